"""Tensors from a compressed safetensors file, in the manner of the safetensors package."""

from __future__ import annotations

import io
import numbers
from typing import Any, Self

from . import _native
from ._content import CHUNK_SIZE, Content
from ._frameworks import find_framework
from ._options import Base, Path, load_base, thread_count
from ._tensor_header import ELEMENT_TYPES, Entry, read_header

__all__ = ["TensorSlice", "load_file", "safe_open"]


def load_file(
    filename: Path,
    device: Any = "cpu",
    *,
    framework: str = "pt",
    threads: int = 0,
    base: Base = None,
) -> dict[str, Any]:
    """Load all the tensors of a .safetensors.huf file. The options are those of safe_open."""
    with safe_open(filename, framework, device, threads=threads, base=base) as file:
        return file.get_tensors()


class safe_open:
    """An open .safetensors.huf file, which decodes only what is asked for.

    `framework` is "pt" for PyTorch or "np" for NumPy, and `device` is where PyTorch puts the
    tensors. `threads` and `base` are as for libhuff.compress(). Each tensor has memory of its own.
    Any number of threads may read at once.
    """

    def __init__(
        self,
        filename: Path,
        framework: str,
        device: Any = "cpu",
        *,
        threads: int = 0,
        base: Base = None,
    ) -> None:
        self._framework = find_framework(framework, device)
        self._latest_chunk = (-1, memoryview(b""))
        self._file = io.FileIO(filename)
        try:
            content = Content(self._file, thread_count(threads), load_base(base))
            self._entries, self._metadata = read_header(content)
        except BaseException:
            self._file.close()
            raise
        self._content: Content | None = content

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._content = None
        self._file.close()

    def keys(self) -> list[str]:
        """The tensors' names, sorted."""
        return sorted(self._entries)

    def offset_keys(self) -> list[str]:
        """The tensors' names, in the order of the file."""
        return list(self._entries)

    def metadata(self) -> dict[str, str] | None:
        return None if self._metadata is None else dict(self._metadata)

    def get_tensor(self, name: str) -> Any:
        return self._framework.deliver(self._load(self._entries[name]))

    def get_tensors(self) -> dict[str, Any]:
        return {name: self.get_tensor(name) for name in self._entries}

    def get_slice(self, name: str) -> TensorSlice:
        return TensorSlice(self, self._entries[name])

    def _load(self, entry: Entry, rows: range | None = None) -> Any:
        """The whole tensor, or those rows of its leading axis."""
        shape = entry.shape if rows is None else (len(rows), *entry.shape[1:])
        tensor, memory = self._framework.empty(entry.dtype, shape)
        _native.expect_use(memory)
        if rows is None:
            self._read(memory, entry.start)
        elif memory:
            row_size = len(memory) // len(rows)
            if rows.step == 1:
                self._read(memory, entry.start + rows.start * row_size)
            else:
                for place, row in zip(range(0, len(memory), row_size), rows):
                    self._read(memory[place : place + row_size], entry.start + row * row_size)
        return tensor

    def _read(self, out: memoryview, offset: int) -> None:
        content = self._content
        if content is None:
            raise ValueError("I/O operation on closed file")
        number, start = divmod(offset, CHUNK_SIZE)
        if out and start + len(out) <= CHUNK_SIZE:
            # Small tensors and rows come many to a chunk, which is then decoded once for them all.
            latest, chunk = self._latest_chunk
            if latest != number:
                chunk = memoryview(bytearray(CHUNK_SIZE))
                chunk = chunk[: content.read_into(chunk, offset - start)]
                self._latest_chunk = (number, chunk)
            part = chunk[start : start + len(out)]
            count = len(part)
            out[:count] = part
        else:
            count = content.read_into(out, offset)
        if count != len(out):
            raise _native.HuffError("the file changed while it was read")


class TensorSlice:
    """What get_slice() gives. Index it as you would the tensor: an integer or a slice on the
    leading axis decodes only those rows."""

    def __init__(self, file: safe_open, entry: Entry) -> None:
        self._file = file
        self._entry = entry

    def get_shape(self) -> list[int]:
        return list(self._entry.shape)

    def get_dtype(self) -> str:
        return self._entry.dtype

    def __getitem__(self, index: Any) -> Any:
        index = index if isinstance(index, tuple) else (index,)
        shape = self._entry.shape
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
        framework = self._file._framework
        return framework.deliver(framework.pick(self._file._load(self._entry, rows), index))


def _is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)
