"""The options that all the entry points share, checked and made ready for the C library."""

from __future__ import annotations

import functools
import operator
import os
import time
from typing import TypeAlias

from . import _native

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

DEFAULT_LEVEL = 5
_MOST_DEFAULT_THREADS = 16
_MOST_THREADS = 256


def check_coding(level: int, filter: str) -> None:
    """The library itself checks the filter's name."""
    if not 1 <= operator.index(level) <= 9:
        raise ValueError(f"level must be from 1 to 9, not {level}")
    if not isinstance(filter, str):
        raise TypeError(f"filter must be a str, not {type(filter).__name__}")


def thread_count(threads: int) -> int:
    if operator.index(threads) < 0:
        raise ValueError(f"threads must be 0 or more, not {threads}")
    if threads > 0:
        return min(threads, _MOST_THREADS)
    return _default_threads(time.monotonic() // 1)


@functools.lru_cache(maxsize=1)
def _default_threads(second: float) -> int:
    """Reading the CPU quota takes longer than a small call, so it is done once a second."""
    return min(_native.usable_cpus(), _MOST_DEFAULT_THREADS)
