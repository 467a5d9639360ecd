"""Making tensors in NumPy or PyTorch. Each is imported only when it is asked for."""

from __future__ import annotations

import sys
from typing import Any, Protocol

from ._memory import bytes_of
from ._tensor_header import ELEMENT_TYPES


class Framework(Protocol):
    def empty(self, dtype: str, shape: tuple[int, ...]) -> tuple[Any, memoryview]:
        """A new tensor, and its bytes."""

    def pick(self, tensor: Any, index: tuple[Any, ...]) -> Any:
        """tensor[index], contiguous and holding no memory but its own."""

    def deliver(self, tensor: Any) -> Any:
        """The tensor on the device that was asked for."""


def find_framework(name: str, device: Any) -> Framework:
    if sys.byteorder != "little":
        raise NotImplementedError("tensors can be loaded only on a little-endian machine")
    if name in ("pt", "torch", "pytorch"):
        return _PyTorch(device)
    if name not in ("np", "numpy"):
        raise ValueError(f"framework must be 'pt' or 'np', not {name!r}")
    if device not in ("cpu", None):
        raise ValueError(f"NumPy has no device {device!r}")
    return _NumPy()


class _NumPy:
    def __init__(self) -> None:
        import numpy

        self._numpy = numpy

    def empty(self, dtype: str, shape: tuple[int, ...]) -> tuple[Any, memoryview]:
        bits, name = ELEMENT_TYPES[dtype]
        if name is None or bits < 8:
            raise TypeError(f"NumPy has no type for {dtype}")
        element = name
        if dtype.startswith(("BF", "F8")):
            try:
                import ml_dtypes
            except ImportError as error:
                raise ImportError(f"NumPy needs the ml_dtypes package for {dtype}") from error
            element = getattr(ml_dtypes, name)
        array = self._numpy.empty(shape, element)
        return array, bytes_of(array)

    def pick(self, tensor: Any, index: tuple[Any, ...]) -> Any:
        part = self._numpy.asarray(tensor[index])
        return part if part.size == tensor.size and part.flags.c_contiguous else part.copy()

    def deliver(self, tensor: Any) -> Any:
        return tensor


class _PyTorch:
    def __init__(self, device: Any) -> None:
        import torch

        self._torch = torch
        self._device = torch.device("cpu" if device is None else device)

    def empty(self, dtype: str, shape: tuple[int, ...]) -> tuple[Any, memoryview]:
        element = getattr(self._torch, ELEMENT_TYPES[dtype].name or "", None)
        if element is None:
            raise TypeError(f"this PyTorch has no type for {dtype}")
        if dtype == "F4":  # PyTorch counts pairs of them.
            if shape[-1] % 2:
                raise TypeError("PyTorch needs the last dimension of an F4 tensor to be even")
            shape = (*shape[:-1], shape[-1] // 2)
        tensor = self._torch.empty(shape, dtype=element, device="cpu")
        return tensor, bytes_of(tensor)

    def pick(self, tensor: Any, index: tuple[Any, ...]) -> Any:
        part = tensor[index]
        if part.numel() == tensor.numel():
            return part.contiguous()
        return part.clone(memory_format=self._torch.contiguous_format)

    def deliver(self, tensor: Any) -> Any:
        return tensor.to(self._device)
