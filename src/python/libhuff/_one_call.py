"""Whole buffers in memory."""

from __future__ import annotations

import operator
import sys
from typing import Any, Self, overload

from . import _native
from ._base import Base, BaseLike, handle_of, keep_base, load_base
from ._layout import Layout, Shape, find_layout
from ._memory import Memory, bytes_of
from ._options import DEFAULT_LEVEL, check_coding, thread_count
from ._pool import Pool


class _Coder:
    _pool: Pool | None
    _base: Base | None

    def close(self) -> None:
        """Let go of the memory, the threads and the base now, and not when the object is freed."""
        self._pool = self._base = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _contexts(self) -> Pool:
        if (pool := self._pool) is None:
            raise ValueError(f"the {type(self).__name__} is closed")
        return pool


class Compressor(_Coder):
    """compress(), with the same options, for many calls: it keeps its memory and its threads.

    Each call gives whole .huf data, the same as compress() does. Threads may share it. It
    takes `base` as Base() does.
    """

    def __init__(
        self,
        level: int = DEFAULT_LEVEL,
        *,
        filter: str = "auto",
        threads: int = 0,
        base: BaseLike = None,
        long: bool = False,
    ) -> None:
        check_coding(level, filter)
        threads = thread_count(threads)
        self._filter = filter
        self._base = keep_base(base)
        self._pool = Pool(_native.encoder, level, filter, threads, handle_of(self._base), long)

    def compress(self, data: Memory, *, dtype: Any = None, shape: Shape | None = None) -> bytes:
        with bytes_of(data) as view:
            layout = find_layout(data, dtype, shape, self._filter)
            if (base := self._base) is None:
                return self._contexts().run(_native.compress, view, layout)
            return self._contexts().run(_compress_against, base, view, layout)


def _compress_against(
    encoder: _native.Context, base: Base, view: memoryview, layout: Layout | None
) -> bytes:
    packed = _native.compress(encoder, view, layout)
    base._check_files(encoder)
    return packed


class Decompressor(_Coder):
    """decompress(), with the same options, for many calls. Threads may share it."""

    def __init__(self, *, threads: int = 0, base: BaseLike = None) -> None:
        threads = thread_count(threads)
        self._base = keep_base(base)
        self._pool = Pool(_native.decoder, threads, handle_of(self._base))

    @overload
    def decompress(self, data: Memory, *, out: None = ..., max_size: int | None = ...) -> bytes: ...
    @overload
    def decompress(self, data: Memory, *, out: Memory, max_size: int | None = ...) -> int: ...
    def decompress(
        self, data: Memory, *, out: Memory | None = None, max_size: int | None = None
    ) -> bytes | int:
        limit = sys.maxsize if max_size is None else min(operator.index(max_size), sys.maxsize)
        if limit < 0:
            raise ValueError(f"max_size must be 0 or more, not {max_size}")
        with bytes_of(data) as view:
            if out is None:
                return self._contexts().run(_native.decompress, view, None, limit)
            with bytes_of(out, writable=True) as room:
                return self._contexts().run(_native.decompress, view, room, limit)


def compress(
    data: Memory,
    level: int = DEFAULT_LEVEL,
    *,
    filter: str = "auto",
    threads: int = 0,
    base: BaseLike = None,
    long: bool = False,
    dtype: Any = None,
    shape: Shape | None = None,
) -> bytes:
    """Compress a buffer, an array or a tensor to .huf data. It must be contiguous, in C or Fortran
    order, and its bytes are taken as they lie in memory.

    level    From 1, the fastest, to 9, the smallest.
    filter   What the data holds, such as "bf16" or "s16x2". "auto" works that out.
    threads  The most to use. 0 means one for each CPU, up to 16.
    base     Similar content, which decompress() will need too: a Base, or what Base() takes.
    long     Whether the data's own earlier content serves as a base too, at any distance.
    dtype    The type of the elements: one of NumPy's or PyTorch's, or a name like "bfloat16".
    shape    The lengths of the axes, slowest first. An array gives its own type and shape. They
             only guide the coding, and are not stored.
    """
    if base is None and dtype is None and shape is None and type(data) is bytes:
        check_coding(level, filter)  # The same, without the objects that would slow a small call.
        encoder = _native.encoder(level, filter, thread_count(threads), None, long)
        return _native.compress(encoder, data, None)
    with Compressor(
        level, filter=filter, threads=threads, base=load_base(base), long=long
    ) as compressor:
        return compressor.compress(data, dtype=dtype, shape=shape)


@overload
def decompress(
    data: Memory,
    *,
    out: None = ...,
    max_size: int | None = ...,
    threads: int = ...,
    base: BaseLike = ...,
) -> bytes: ...
@overload
def decompress(
    data: Memory,
    *,
    out: Memory,
    max_size: int | None = ...,
    threads: int = ...,
    base: BaseLike = ...,
) -> int: ...
def decompress(
    data: Memory,
    *,
    out: Memory | None = None,
    max_size: int | None = None,
    threads: int = 0,
    base: BaseLike = None,
) -> bytes | int:
    """Expand and verify .huf data, and return its content.

    With `out`, a writable buffer, array or tensor, put the content at the start of its memory and
    return the number of bytes. Content longer than `out` or `max_size` raises HuffError before any
    of it is expanded, and so does bad data when it is met. `threads` and `base` are as for
    compress().
    """
    if base is None and out is None and max_size is None and type(data) is bytes:
        decoder = _native.decoder(thread_count(threads), None)
        return _native.decompress(decoder, data, None, sys.maxsize)
    with Decompressor(threads=threads, base=load_base(base)) as decompressor:
        return decompressor.decompress(data, out=out, max_size=max_size)
