"""Saving and loading compressed safetensors files, in the manner of the safetensors package."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from typing import Any, Self

from . import _native
from ._any_content import Openable, PlainContent, open_content
from ._base import BaseLike, load_base
from ._content import CHUNK_SIZE, Content
from ._frameworks import Framework, find_framework
from ._options import Path, thread_count
from ._save import save_file
from ._tensor_header import ELEMENT_TYPES, Entry, read_header

__all__ = ["TensorSlice", "load_file", "safe_open", "save_file"]


def load_file(
    filename: Path | Openable,
    device: Any = "cpu",
    *,
    framework: str = "pt",
    threads: int = 0,
    base: BaseLike = None,
    backend: str = "mmap",
) -> dict[str, Any]:
    """Load all the tensors of a file, compressed or plain. The options are those of safe_open."""
    with safe_open(
        filename, framework, device, threads=threads, base=base, backend=backend
    ) as file:
        return file.get_tensors()


class safe_open:
    """An open safetensors file, compressed or plain, which reads only what is asked for.

    `filename` is a path, or a file of a store. `framework` is "pt" for PyTorch or "np" for NumPy,
    and `device` is where PyTorch puts the tensors. `threads` and `base` are as for
    libhuff.compress(). Any number of threads may read at once. Each tensor has memory of its own,
    so `backend` is checked and changes nothing.
    """

    def __init__(
        self,
        filename: Path | Openable,
        framework: str,
        device: Any = "cpu",
        *,
        threads: int = 0,
        base: BaseLike = None,
        backend: str = "mmap",
    ) -> None:
        if backend not in ("mmap", "pread"):
            raise ValueError(f"backend must be 'mmap' or 'pread', not {backend!r}")
        maker = find_framework(framework, device)
        content = open_content(filename, thread_count(threads), load_base(base))
        self._entries, self._metadata = read_header(content)
        self._loader: _Loader | None = _Loader(content, maker)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        """The file is closed now, or when the last of its slices is freed."""
        self._loader = None

    def keys(self) -> list[str]:
        """The tensors' names, sorted."""
        return sorted(self._entries)

    def offset_keys(self) -> list[str]:
        """The tensors' names, in the order of the file."""
        return list(self._entries)

    def metadata(self) -> dict[str, str] | None:
        return None if self._metadata is None else dict(self._metadata)

    def get_tensor(self, name: str) -> Any:
        loader = self._open_loader()
        return loader.framework.deliver(loader.load(self._entries[name]))

    def get_tensors(self) -> dict[str, Any]:
        return {name: self.get_tensor(name) for name in self._entries}

    def get_slice(self, name: str) -> TensorSlice:
        return TensorSlice(self._open_loader(), self._entries[name])

    def _open_loader(self) -> _Loader:
        if (loader := self._loader) is None:
            raise ValueError("I/O operation on closed file")
        return loader


class _Loader:
    def __init__(self, content: Content | PlainContent, framework: Framework) -> None:
        self.framework = framework
        self._content = content
        self._latest_chunk = (-1, memoryview(b""))

    def load(self, entry: Entry, rows: range | None = None) -> Any:
        """The whole tensor, or those rows of its leading axis."""
        shape = entry.shape if rows is None else (len(rows), *entry.shape[1:])
        tensor, memory = self.framework.empty(entry.dtype, shape)
        _native.expect_use(memory)
        if rows is None:
            self.read(memory, entry.start)
        elif memory:
            row_size = len(memory) // len(rows)
            if rows.step == 1:
                self.read(memory, entry.start + rows.start * row_size)
            else:
                for place, row in zip(range(0, len(memory), row_size), rows):
                    self.read(memory[place : place + row_size], entry.start + row * row_size)
        return tensor

    def read(self, out: memoryview, offset: int) -> None:
        number, start = divmod(offset, CHUNK_SIZE)
        if out and start + len(out) <= CHUNK_SIZE:
            # Small tensors and rows come many to a chunk, which is then decoded once for them all.
            latest, chunk = self._latest_chunk
            if latest != number:
                chunk = memoryview(bytearray(CHUNK_SIZE))
                chunk = chunk[: self._content.read_into(chunk, offset - start)]
                self._latest_chunk = (number, chunk)
            part = chunk[start : start + len(out)]
            count = len(part)
            out[:count] = part
        else:
            count = self._content.read_into(out, offset)
        if count != len(out):
            raise _native.HuffError("the file changed while it was read")


class TensorSlice:
    """What get_slice() gives. Index it as you would the tensor: an integer or a slice on the
    leading axis decodes only those rows. It outlives the file's `with` block."""

    def __init__(self, loader: _Loader, entry: Entry) -> None:
        self._loader = loader
        self._entry = entry

    def get_shape(self) -> list[int]:
        return list(self._entry.shape)

    def get_dtype(self) -> str:
        return self._entry.dtype

    def __getitem__(self, index: Any) -> Any:
        index = index if isinstance(index, tuple) else (index,)
        shape = self._entry.shape
        if self._entry.dtype == "F4":
            index = _index_of_pairs(index, shape)
        rows = None
        # The rows of a vector of packed elements are not whole bytes.
        if index and len(shape) > (ELEMENT_TYPES[self._entry.dtype].bits < 8):
            first = index[0]
            if isinstance(first, slice):
                rows, index = range(shape[0])[first], (slice(None), *index[1:])
            elif _is_integer(first):
                if not -shape[0] <= first < shape[0]:
                    raise IndexError(f"index {first} is outside an axis of size {shape[0]}")
                row = int(first) % shape[0]
                rows, index = range(row, row + 1), (0, *index[1:])
        framework = self._loader.framework
        return framework.deliver(framework.pick(self._loader.load(self._entry, rows), index))

    def _pieces(self, room: memoryview, width: int) -> Iterator[memoryview]:
        """All of its elements, as many at a time as fit in `room`, which is whole chunks long."""
        place, end = self._entry.start, self._entry.end
        while place < end:
            size = min(len(room) - place % CHUNK_SIZE, end - place)  # No chunk is decoded twice.
            piece = room[: size - size % width]
            self._loader.read(piece, place)
            place += len(piece)
            yield piece


def _index_of_pairs(index: tuple[Any, ...], shape: tuple[int, ...]) -> tuple[Any, ...]:
    """get_shape() counts 4-bit elements, but along the last axis PyTorch counts pairs of them."""
    if not all(item is ... or isinstance(item, slice) or _is_integer(item) for item in index):
        raise IndexError("an F4 tensor takes only integers, slices and an ellipsis")
    if ... in index:
        place = index.index(...)
        index = (
            *index[:place],
            *[slice(None)] * (len(shape) + 1 - len(index)),
            *index[place + 1 :],
        )
    if len(index) < len(shape):
        return index
    if len(index) > len(shape) or ... in index:
        raise IndexError(f"too many indices for a tensor of {len(shape)} dimensions")
    taken = (range(shape[-1])[index[-1]] or range(0)) if isinstance(index[-1], slice) else None
    if taken is None or taken.step != 1 or taken.start % 2 or taken.stop % 2:
        raise IndexError("a slice of an F4 tensor must take whole pairs along its last axis")
    return (*index[:-1], slice(taken.start // 2, taken.stop // 2))


def _is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)
