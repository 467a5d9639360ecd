"""The numcodecs codec "libhuff", which also serves Zarr's format 2."""

from __future__ import annotations

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._one_call import compress, decompress
from ._options import DEFAULT_LEVEL

__all__ = ["Huff"]


class Huff(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """`level` and `filter` are as for libhuff.compress(). Each chunk is coded on one thread, since
    callers run many chunks at once."""

    codec_id = "libhuff"

    def __init__(self, level: int = DEFAULT_LEVEL, filter: str = "auto") -> None:
        compress(b"", level, filter=filter)  # Bad options fail now, before they are stored.
        self.level = int(level)
        self.filter = filter

    def encode(self, buf: Any) -> bytes:
        return compress(ensure_contiguous_ndarray(buf), self.level, filter=self.filter, threads=1)

    def decode(self, buf: Any, out: Any = None) -> Any:
        data = ensure_contiguous_ndarray(buf)
        if out is None:
            return decompress(data, threads=1)
        memory = ensure_contiguous_ndarray(out)
        if (size := decompress(data, out=memory, threads=1)) != memory.nbytes:
            raise ValueError(f"out has {memory.nbytes} bytes, and the content only {size}")
        return out
