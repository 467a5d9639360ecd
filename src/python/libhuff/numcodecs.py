"""The numcodecs codec "libhuff", which also serves Zarr's format 2."""

from __future__ import annotations

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._chunks import compress_chunk, compressor, decompressor
from ._options import DEFAULT_LEVEL

__all__ = ["Huff"]


class Huff(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """`level` and `filter` are as for libhuff.compress(). Each chunk is coded on one thread, since
    callers run many chunks at once."""

    codec_id = "libhuff"

    def __init__(self, level: int = DEFAULT_LEVEL, filter: str = "auto") -> None:
        compressor(level, filter, False)  # Bad options fail now, before they are stored.
        self.level = int(level)
        self.filter = filter

    def encode(self, buf: Any) -> bytes:
        return compress_chunk(
            ensure_contiguous_ndarray(buf, flatten=False), self.level, self.filter
        )

    def decode(self, buf: Any, out: Any = None) -> Any:
        data = ensure_contiguous_ndarray(buf)
        if out is None:
            return decompressor().decompress(data)
        memory = ensure_contiguous_ndarray(out)
        if (size := decompressor().decompress(data, out=memory)) != memory.nbytes:
            raise ValueError(f"out has {memory.nbytes} bytes, and the content only {size}")
        return out
