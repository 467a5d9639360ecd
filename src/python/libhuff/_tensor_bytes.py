"""The bytes of a PyTorch tensor in row-major order, whatever its strides and its device."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from typing import Any

import torch

from ._memory import bytes_of

_INTEGERS = {1: torch.uint8, 2: torch.int16, 4: torch.int32, 8: torch.int64}
_COMPARED_AT_ONCE = 256 * 1024


class TensorBytes:
    """Every offset and size is in bytes, and must be a multiple of the element's size.

    A contiguous tensor on the CPU is used where it lies. Any other is copied a piece at a time.
    """

    def __init__(self, name: str, tensor: Any) -> None:
        if sys.byteorder != "little":
            raise NotImplementedError("tensors can be used only on a little-endian machine")
        if not isinstance(tensor, torch.Tensor):
            raise TypeError(f"{name!r} must be a tensor, not {type(tensor).__name__}")
        if fault := _why_unusable(tensor):
            raise TypeError(f"tensor {name!r} {fault}")
        self.name = name
        self.tensor = tensor.detach()
        self.dtype = str(tensor.dtype).removeprefix("torch.")
        self.shape: tuple[int, ...] = tuple(tensor.shape)
        self.size: int = tensor.nbytes
        self.width: int = tensor.itemsize
        self.memory: memoryview | None = None
        if self.size == 0 or (tensor.is_cpu and tensor.is_contiguous()):
            self.memory = bytes_of(self.tensor)

    def read(self, start: int, size: int) -> memoryview:
        """The tensor's own memory where that will do, and otherwise a copy."""
        if self.memory is not None:
            return self.memory[start : start + size]
        copy = memoryview(bytearray(size))
        self.read_into(copy, start)
        return copy

    def pieces(self, most: int) -> Iterator[memoryview]:
        return (self.read(start, size) for start, size in runs(self.size, most))

    def read_into(self, out: memoryview, start: int) -> None:
        if self.memory is not None:
            out[:] = self.memory[start : start + len(out)]
        else:
            for own, outside in self._paired_with(out, start):
                outside.copy_(own)

    def write(self, data: memoryview, start: int) -> None:
        if self.memory is not None:
            self.memory[start : start + len(data)] = data
        else:
            with torch.inference_mode():  # Tensors that were made in it change only in it.
                for own, outside in self._paired_with(data, start):
                    own.copy_(outside)

    def is_same_view(self, other: TensorBytes) -> bool:
        """Whether the two are tied: the same elements of the same memory."""
        a, b = self.tensor, other.tensor
        if (a.device, a.data_ptr(), a.dtype, a.shape) != (b.device, b.data_ptr(), b.dtype, b.shape):
            return False
        return bool(a.data_ptr() != 0 and a.stride() == b.stride())

    def may_overlap_itself(self) -> bool:
        """As after expand() or unfold(): a step along one axis does not clear the faster axes."""
        covered = 1  # In elements.
        for stride, length in sorted(zip(self.tensor.stride(), self.shape)):
            if length > 1 and stride < covered:
                return self.size > 0
            covered += (length - 1) * stride
        return False

    def has_same_bytes(self, other: TensorBytes) -> bool:
        if self.size != other.size:
            return False
        pairs = zip(self.pieces(_COMPARED_AT_ONCE), other.pieces(_COMPARED_AT_ONCE))
        return self.is_same_view(other) or all(bytes(a) == bytes(b) for a, b in pairs)

    def _paired_with(self, buffer: memoryview, start: int) -> Iterator[tuple[Any, Any]]:
        """Views of the tensor, each with a view of the same shape on its place in `buffer`."""
        # Integers are copied bit for bit, and on every device.
        tensor = self.tensor.view(_INTEGERS.get(self.width, self.tensor.dtype))
        flat = torch.frombuffer(buffer, dtype=tensor.dtype)
        first = start // self.width
        done = 0
        for block in _blocks(tensor, first, first + len(flat)):
            yield block, flat[done : done + block.numel()].view(block.shape)
            done += block.numel()


def runs(total: int, most: int) -> Iterator[tuple[int, int]]:
    """The start and the size of each run, when `total` bytes are cut into runs of `most`."""
    return ((start, min(most, total - start)) for start in range(0, total, most))


def overlapping(tensors: list[TensorBytes]) -> Iterator[tuple[TensorBytes, TensorBytes]]:
    """The pairs that may have memory in common."""
    spans = [
        (str(each.tensor.device), each.tensor.data_ptr(), _reach(each.tensor), each)
        for each in tensors
        if each.size and each.tensor.data_ptr()
    ]
    spans.sort(key=lambda span: span[:2])
    for index, (device, start, reach, first) in enumerate(spans):
        for later in range(index + 1, len(spans)):
            other_device, other_start, _, second = spans[later]
            if other_device != device or other_start >= start + reach:
                break
            if not _are_other_columns(first.tensor, second.tensor, other_start - start):
                yield first, second


def _are_other_columns(left: Any, right: Any, distance: int) -> bool:
    """Whether each row of `right` lies in the gap between two rows of `left`."""
    if min(left.ndim, right.ndim) == 0:
        return False
    pitch = left.stride(0) * left.itemsize
    if pitch == 0 or pitch != right.stride(0) * right.itemsize:
        return False
    return bool(_reach(left[0]) <= distance % pitch <= pitch - _reach(right[0]))


def _reach(tensor: Any) -> int:
    """The bytes from the start of the first element to the end of the last."""
    last = sum((size - 1) * stride for size, stride in zip(tensor.shape, tensor.stride()))
    return int((last + 1) * tensor.itemsize)


def _why_unusable(tensor: Any) -> str | None:
    if type(tensor).__torch_dispatch__ is not torch.Tensor.__torch_dispatch__:
        return f"is a {type(tensor).__name__}, which has no memory of its own"
    if tensor.layout != torch.strided or tensor.is_nested or tensor.is_quantized:
        return "is sparse, nested or quantized, and not a plain array"
    if tensor.is_meta:
        return "is on the meta device, and has no data"
    if tensor.is_conj() or tensor.is_neg():
        return "is a lazy view; call resolve_conj() or resolve_neg() first"
    end = tensor.storage_offset() * tensor.itemsize + _reach(tensor)
    if tensor.numel() and end > tensor.untyped_storage().nbytes():
        return "has had its storage freed"
    return None


def _blocks(tensor: Any, start: int, stop: int) -> Iterator[Any]:
    """Views that hold elements `start` to `stop` in turn: the end of a row, whole rows, and the
    start of a row."""
    if tensor.is_contiguous() or tensor.ndim == 1:
        yield tensor.view(-1)[start:stop]
        return
    row_size = math.prod(tensor.shape[1:])
    while start < stop:
        row, within = divmod(start, row_size)
        if within == 0 and (rows := (stop - start) // row_size):
            yield tensor[row : row + rows]
            start += rows * row_size
        else:
            count = min(row_size - within, stop - start)
            yield from _blocks(tensor[row], within, within + count)
            start += count
