"""The codec "libhuff" for Zarr's format 3."""

from __future__ import annotations

import asyncio
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from zarr.abc.codec import BytesBytesCodec

from ._chunks import compress_chunk, compressor, decompressor
from ._options import DEFAULT_LEVEL

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer
    from zarr.core.array_spec import ArraySpec

__all__ = ["HuffCodec"]

_NAME = "libhuff"
_MIGRATED_NAME = "numcodecs.libhuff"  # Migration from format 2 asks for it, and stores to_dict().


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """`level` and `filter` are as for libhuff.compress(). Each chunk is coded on one thread, since
    Zarr runs many chunks at once."""

    is_fixed_size = False

    level: int = DEFAULT_LEVEL
    filter: str = "auto"

    def __post_init__(self) -> None:
        compressor(self.level, self.filter, False)  # Bad options fail before they are stored.

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        options = dict(data.get("configuration", {}))
        if data.get("name") == _MIGRATED_NAME:
            options.pop("id", None)
        elif data.get("name") != _NAME:
            raise ValueError(f"expected the codec {_NAME!r}, not {data.get('name')!r}")
        return cls(**options)

    def to_dict(self) -> dict[str, Any]:
        return {"name": _NAME, "configuration": {"level": int(self.level), "filter": self.filter}}

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        packed = compress_chunk(_as_array(chunk, spec), self.level, self.filter)
        return spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(decompressor().decompress(chunk.as_numpy_array()))

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the compressed size depends on the content")


def _as_array(chunk: Buffer, spec: ArraySpec) -> Any:
    """With its type and shape, unless an earlier codec has made something else of it.

    A codec is not told the byte order. It is little-endian unless the user chose another.
    """
    data = chunk.as_numpy_array()
    dtype: Any = spec.dtype  # Before Zarr 3.1, it is NumPy's already.
    dtype = dtype.to_native_dtype() if hasattr(dtype, "to_native_dtype") else dtype
    if dtype.hasobject or not 0 < data.nbytes == math.prod(spec.shape) * dtype.itemsize:
        return data
    return data.view(dtype.newbyteorder("<")).reshape(spec.shape)
