"""Tensors that stay in their safetensors files until they are used.

transformers takes a state dict whole, and converts it tensor by tensor. With ordinary tensors, a
load into another dtype or onto a device would hold the model twice.
"""

from __future__ import annotations

import threading
from typing import Any

import torch

from ._content import CHUNK_SIZE
from ._folder import Folder, naming
from ._tensor_header import ELEMENT_TYPES
from .safetensors import safe_open

# A thread needs up to 2 MiB to decode, and a share of the buffer that conversions go through. With
# one thread for each 128 MiB of tensors, that stays near 2% of the model, on any number of cores.
_SIZE_PER_THREAD = 128 << 20
_ROOM_PER_THREAD = 2 * CHUNK_SIZE
_NEED_NO_DATA = {
    *(getattr(torch.Tensor, name).__get__ for name in ("dtype", "itemsize", "ndim", "shape")),
    *(getattr(torch.Tensor, name) for name in ("dim", "element_size", "numel", "size")),
    torch.Tensor.is_floating_point,
}


def lazy_state_dict(folder: Folder, shard_names: list[str]) -> dict[str, Any]:
    shards = _Shards(folder)
    found = {key: tensor for name in shard_names for key, tensor in shards.tensors(name).items()}
    size = sum(tensor.numel() * tensor.itemsize for tensor in found.values())
    shards.use_threads(min(max(size // _SIZE_PER_THREAD, 1), folder.threads))
    return found


class _Shards:
    """One shard is open at a time, and one thread reads, since each would need its own decoder.
    A single read already uses all the threads."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._threads = 1
        self._room = memoryview(b"")
        self._latest: tuple[str, safe_open] | None = None

    def use_threads(self, threads: int) -> None:
        if threads != self._threads:
            self._threads, self._latest = threads, None

    def tensors(self, name: str) -> dict[str, Any]:
        with naming(self._folder.files[name]):
            file = self._open(name)
        tensors = {}
        for key in file.keys():
            part = file.get_slice(key)
            bits, dtype = ELEMENT_TYPES[part.get_dtype()]
            if bits < 8:  # PyTorch's shape is not the file's.
                tensors[key] = self.read(name, key, ...)
            else:
                element = getattr(torch, dtype or "")
                blank = torch.empty(part.get_shape(), dtype=element, device="meta")
                tensors[key] = blank.as_subclass(LazyTensor)
                tensors[key].shards, tensors[key].place = self, (name, key)
        return tensors

    def read(self, name: str, key: str, index: Any) -> Any:
        with self._lock, naming(self._folder.files[name]):
            return self._open(name).get_slice(key)[index]

    def convert(self, name: str, key: str, dtype: Any, result: Any) -> None:
        """All goes through one buffer. Pieces that came and went would leave holes in the heap."""
        with self._lock, naming(self._folder.files[name]):
            self._room = self._room or memoryview(bytearray(self._threads * _ROOM_PER_THREAD))
            rest = result.view(-1)
            for piece in self._open(name).get_slice(key)._pieces(self._room, dtype.itemsize):
                elements = torch.frombuffer(piece, dtype=dtype)
                rest[: len(elements)].copy_(elements)
                rest = rest[len(elements) :]

    def _open(self, name: str) -> safe_open:
        if self._latest is None or self._latest[0] != name:
            self._latest = None
            folder = self._folder
            file = safe_open(folder.files[name], "pt", threads=self._threads, base=folder.base)
            self._latest = name, file
        return self._latest[1]


class LazyTensor(torch.Tensor):  # type: ignore[misc]
    """Any operation that needs the data reads it, and gives an ordinary tensor."""

    shards: _Shards
    place: tuple[str, str]  # The shard's name, and the tensor's.

    device = torch.device("cpu")
    is_meta = False

    @classmethod
    def __torch_function__(
        cls, function: Any, types: Any, args: tuple[Any, ...] = (), kwargs: Any = None
    ) -> Any:
        if function in _NEED_NO_DATA:
            return super().__torch_function__(function, types, args, kwargs)
        return function(*_loaded(args), **{k: _loaded(v) for k, v in (kwargs or {}).items()})

    def __getitem__(self, index: Any) -> Any:
        return self if index is ... else self.shards.read(*self.place, index)

    def to(self, *args: Any, **kwargs: Any) -> Any:
        """Converts a piece at a time, so that the tensor is never whole in both forms."""
        target = torch.empty(0, dtype=self.dtype, device="cpu").to(*args, **kwargs)
        if target.is_cpu and target.dtype == self.dtype:
            return _loaded(self)
        result = target.new_empty(self.shape)
        self.shards.convert(*self.place, self.dtype, result)
        return result


def _loaded(value: Any) -> Any:
    if isinstance(value, LazyTensor):
        return value.shards.read(*value.place, ...)
    return type(value)(map(_loaded, value)) if type(value) in (list, tuple) else value
