"""The codec "libhuff" for Zarr's format 3."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from zarr.abc.codec import BytesBytesCodec

from ._one_call import compress, decompress
from ._options import DEFAULT_LEVEL

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer
    from zarr.core.array_spec import ArraySpec

__all__ = ["HuffCodec"]

_NAME = "libhuff"


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """`level` and `filter` are as for libhuff.compress(). Each chunk is coded on one thread, since
    Zarr runs many chunks at once."""

    is_fixed_size = False

    level: int = DEFAULT_LEVEL
    filter: str = "auto"

    def __post_init__(self) -> None:
        compress(b"", self.level, filter=self.filter)  # Bad options fail before they are stored.

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        if data.get("name") != _NAME:
            raise ValueError(f"expected the codec {_NAME!r}, not {data.get('name')!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": _NAME, "configuration": {"level": int(self.level), "filter": self.filter}}

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        packed = await asyncio.to_thread(
            compress, chunk.as_numpy_array().data, self.level, filter=self.filter, threads=1
        )
        return spec.prototype.buffer.from_bytes(packed)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        content = await asyncio.to_thread(decompress, chunk.as_numpy_array().data, threads=1)
        return spec.prototype.buffer.from_bytes(content)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the compressed size depends on the content")
