"""Working on the joined bytes of many tensors, one segment at a time and on several threads."""

from __future__ import annotations

import contextlib
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from ._patch_format import damaged
from ._tensor_bytes import TensorBytes

# These bound the memory: a worker holds up to two segments, and each thread a context.
_MOST_WORKERS = 4
_MOST_THREADS = 8

_Result = TypeVar("_Result")


class Piece(NamedTuple):
    """The part of one tensor that lies in one segment."""

    number: int  # Of the tensor.
    start: int  # In the tensor.
    place: slice  # In the segment.


def locate(sizes: Iterable[int], tensors: Sequence[TensorBytes]) -> list[list[Piece]]:
    """The pieces of each segment, given the segments' sizes."""
    segments = []
    number = start = 0
    for size in sizes:
        pieces = []
        filled = 0
        while filled < size:
            if number == len(tensors):
                raise damaged("its segments are longer than its tensors")
            tensor = tensors[number]
            if count := min(tensor.size - start, size - filled):
                if filled % tensor.width or count % tensor.width:
                    raise damaged("an element is out of line in its segment")
                pieces.append(Piece(number, start, slice(filled, filled + count)))
            filled += count
            start += count
            if start == tensor.size:
                number, start = number + 1, 0
        segments.append(pieces)
    if any(tensor.size for tensor in tensors[number:]):
        raise damaged("its segments are shorter than its tensors")
    return segments


def is_one_run(pieces: list[Piece], tensors: Sequence[TensorBytes]) -> bool:
    return len(pieces) == 1 and tensors[pieces[0].number].memory is not None


class Worker:
    """One thread's share of the work, with the buffers that it uses again and again."""

    def __init__(self, threads: int) -> None:
        self.threads = threads  # For each call of the coder.
        self._buffers: dict[str, bytearray] = defaultdict(bytearray)

    def buffer(self, use: str, size: int) -> memoryview:
        if len(self._buffers[use]) < size:
            self._buffers[use] = bytearray(size)
        return memoryview(self._buffers[use])[:size]

    def gather(self, side: str, pieces: list[Piece], tensors: Sequence[TensorBytes]) -> memoryview:
        """A segment's bytes: where they lie if that is one run of memory, and else in a buffer."""
        size = pieces[-1].place.stop
        if is_one_run(pieces, tensors):
            return tensors[pieces[0].number].read(pieces[0].start, size)
        buffer = self.buffer(side, size)
        for piece in pieces:
            tensors[piece.number].read_into(buffer[piece.place], piece.start)
        return buffer


class Crew:
    """Shares segments out among workers. Copies by PyTorch are made on the calling thread alone,
    since a device's current stream belongs to the thread."""

    def __init__(self, threads: int, tensors: Iterable[TensorBytes]) -> None:
        threads = min(threads, _MOST_THREADS)
        is_all_in_memory = all(tensor.memory is not None for tensor in tensors)
        count = min(threads, _MOST_WORKERS) if is_all_in_memory else 1
        self._workers = [Worker(threads // count) for _ in range(count)]

    def map(self, job: Callable[[Worker, int], _Result], count: int) -> list[_Result]:
        """job(worker, index) for each index below `count`. No job outlives this call."""
        waiting = deque(range(count))
        results: dict[int, _Result] = {}

        def work(worker: Worker) -> None:
            try:
                while (index := _take(waiting)) is not None:
                    results[index] = job(worker, index)
            finally:
                waiting.clear()

        with ThreadPoolExecutor(len(self._workers), "libhuff patch") as pool:
            others = [pool.submit(work, worker) for worker in self._workers[1:count]]
            work(self._workers[0])
        for other in others:
            other.result()
        return [results[index] for index in range(count)]


def _take(waiting: deque[int]) -> int | None:
    with contextlib.suppress(IndexError):
        return waiting.popleft()
    return None
