"""Whole buffers in memory."""

from __future__ import annotations

import operator
import sys
from typing import TYPE_CHECKING, overload

from . import _native
from ._options import DEFAULT_LEVEL, Base, check_coding, load_base, thread_count

if TYPE_CHECKING:
    from typing_extensions import Buffer


def compress(
    data: Buffer,
    level: int = DEFAULT_LEVEL,
    *,
    filter: str = "auto",
    threads: int = 0,
    base: Base = None,
) -> bytes:
    """Compress a contiguous buffer to .huf data.

    level    From 1, the fastest, to 9, the smallest.
    filter   What the data holds, such as "bf16" or "s16x2". "auto" works that out.
    threads  The most to use. 0 means one for each CPU, up to 16.
    base     A buffer or a path with similar content, which decompress() will need too.
    """
    check_coding(level, filter)
    return _native.compress(data, level, filter, thread_count(threads), load_base(base))


@overload
def decompress(
    data: Buffer,
    *,
    out: None = ...,
    max_size: int | None = ...,
    threads: int = ...,
    base: Base = ...,
) -> bytes: ...
@overload
def decompress(
    data: Buffer, *, out: Buffer, max_size: int | None = ..., threads: int = ..., base: Base = ...
) -> int: ...
def decompress(
    data: Buffer,
    *,
    out: Buffer | None = None,
    max_size: int | None = None,
    threads: int = 0,
    base: Base = None,
) -> bytes | int:
    """Expand and verify .huf data, and return its content.

    With `out`, a writable buffer, put the content at its start and return the number of bytes.
    Content longer than `out` or `max_size` raises HuffError before any of it is expanded, and so
    does bad data when it is met. `threads` and `base` are as for compress().
    """
    limit = sys.maxsize if max_size is None else min(operator.index(max_size), sys.maxsize)
    if limit < 0:
        raise ValueError(f"max_size must be 0 or more, not {max_size}")
    return _native.decompress(data, out, limit, thread_count(threads), load_base(base))
