"""Coding the chunks of an array, for Zarr and numcodecs.

Each chunk takes one thread, since callers run many at once. The contexts are kept here and not in
the codecs, which are pickled, compared, and made anew for every array.
"""

from __future__ import annotations

import functools
from typing import Any

from ._content import CHUNK_SIZE
from ._one_call import Compressor, Decompressor

_LONGEST_ROW = CHUNK_SIZE // 2  # In bytes, of those that a filter can predict from the one before.
_LEAST_LONG_LEVEL = 4  # The levels below are for speed.


@functools.lru_cache(maxsize=8, typed=True)
def compressor(level: int, filter: str, long: bool) -> Compressor:
    return Compressor(level, filter=filter, threads=1, long=long)


@functools.cache
def decompressor() -> Decompressor:
    return Decompressor(threads=1)


def compress_chunk(array: Any, level: int, filter: str) -> bytes:
    """`array` is a contiguous one of NumPy's. Where its frames are too large for a row, long mode
    finds the frame before. The HDF5 filter has the same rule."""
    axes = array.shape if array.flags.c_contiguous else array.shape[::-1]
    frames = next((length for length in axes if length > 1), array.nbytes or 1)
    long = level >= _LEAST_LONG_LEVEL and array.nbytes // frames > _LONGEST_ROW
    return compressor(level, filter, long).compress(array)
