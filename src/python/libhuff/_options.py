"""The options that all the entry points share, checked and made ready for the C library."""

from __future__ import annotations

import operator
import os
from typing import TYPE_CHECKING, TypeAlias

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Buffer

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Base: TypeAlias = "Buffer | str | os.PathLike[str] | os.PathLike[bytes] | None"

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
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cpus or 1, _MOST_DEFAULT_THREADS)


def load_base(base: Base) -> _native.Base | None:
    """A file object is refused: if its owner moved it between a seek and a read, we would code
    against the wrong bytes, and nothing could expand the result."""
    if base is None:
        return None
    if isinstance(base, str | os.PathLike):
        with open(base, "rb", buffering=0) as file:
            return _native.base_from_file(file.fileno(), file.seek(0, os.SEEK_END))
    try:
        return _native.base_from_buffer(base)
    except TypeError:
        raise TypeError(f"base must be a path or a buffer, not {type(base).__name__}") from None
