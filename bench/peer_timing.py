"""Timing and verifying one coder on one input, in a process that may crash."""

import argparse
import ctypes
import multiprocessing
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any, NamedTuple

Parts = list[Any]  # Buffers or paths, whose bytes follow one another.


class Job(NamedTuple):
    compress: Callable[[], Parts]
    expand: Callable[[Parts], Parts]
    prepare: Callable[[], object] = lambda: None  # Before each compression, untimed.
    shared_size: int = 0  # Of the compressed parts, what is not this input's.


class Timing(NamedTuple):
    packed: int
    compress: float  # In seconds.
    expand: float


class Effort(NamedTuple):
    rounds: int
    seconds: float


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, default=1, help="for every coder (default: 1)")
    parser.add_argument("--rounds", type=int, default=5, help="the best one counts (default: 5)")
    parser.add_argument(
        "--seconds", type=float, default=1, help="start no new round after this long (default: 1)"
    )
    parser.add_argument(
        "--scratch",
        default="/dev/shm" if os.path.isdir("/dev/shm") else None,
        help="a tmpfs, for the coders that work on files (default: /dev/shm)",
    )


def best_time(
    task: Callable[[], Parts], effort: Effort, prepare: Callable[[], object]
) -> tuple[float, Parts]:
    times: list[float] = []
    parts: Parts = []
    while not times or (len(times) < effort.rounds and sum(times) < effort.seconds):
        discard(parts)
        prepare()
        start = time.perf_counter()
        parts = task()
        times.append(time.perf_counter() - start)
    return min(times), parts


def discard(parts: Parts) -> None:
    while parts:
        if isinstance(part := parts.pop(), Path):
            part.unlink()


def buffers_of(parts: Parts) -> Iterator[memoryview]:
    for part in parts:
        if isinstance(part, Path):
            with part.open("rb") as file:
                while block := file.read(2**20):
                    yield memoryview(block)
        else:
            yield memoryview(part)


def measure(job: Job, original: bytes, effort: Effort) -> Timing:
    compress_time, packed = best_time(job.compress, effort, job.prepare)
    size = sum(p.stat().st_size if isinstance(p, Path) else memoryview(p).nbytes for p in packed)
    expand_time, expanded = best_time(lambda: job.expand(packed), effort, lambda: None)
    position = 0
    for buffer in buffers_of(expanded):
        if not original.startswith(buffer, position):
            raise ValueError("the result differs from the input")
        position += buffer.nbytes
    if position != len(original):
        raise ValueError("the result is shorter than the input")
    discard(packed)
    discard(expanded)
    return Timing(size - job.shared_size, compress_time, expand_time)


def touch_heap(size: int) -> None:
    """Fault in the pages that malloc will hand out, which peer_setup has it keep."""
    memory = ctypes.create_string_buffer(size)
    ctypes.memset(memory, 1, size)


_tasks: list[Callable[[], Timing]] = []  # Forked processes inherit these, so none is pickled.


def _run(number: int) -> Timing | str:
    try:
        return _tasks[number]()
    except Exception as error:
        return f"{type(error).__name__}: {error}".splitlines()[0]


def _worker(heap_size: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("fork"), touch_heap, (heap_size,))


def in_turn(tasks: list[Callable[[], Timing]], heap_size: int) -> Iterator[Timing | str]:
    """Each task's timing, or why it failed. After a crash, a new process takes the rest."""
    _tasks[:] = tasks
    worker = _worker(heap_size)
    for number in range(len(tasks)):
        try:
            yield worker.submit(_run, number).result()
        except BrokenProcessPool:
            yield "its process crashed"
            worker = _worker(heap_size)
    worker.shutdown()
    _tasks.clear()


def side_by_side(tasks: list[Callable[[], Timing]], heap_size: int) -> Timing | str:
    """Shares of one input, each in a process of its own. The slowest gives the time."""
    _tasks[:] = tasks
    workers = [_worker(heap_size) for _ in tasks]
    try:
        for started in [worker.submit(int) for worker in workers]:
            started.result()
        futures = [worker.submit(_run, number) for number, worker in enumerate(workers)]
        results = [future.result() for future in futures]
    except BrokenProcessPool:
        return "its process crashed"
    finally:
        for worker in workers:
            worker.shutdown()
        _tasks.clear()
    timings = [result for result in results if isinstance(result, Timing)]
    if len(timings) < len(results):
        return next(result for result in results if isinstance(result, str))
    sizes, compress_times, expand_times = zip(*timings)
    return Timing(sum(sizes), max(compress_times), max(expand_times))
