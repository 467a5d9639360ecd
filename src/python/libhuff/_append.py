"""Checking a file before more frames go on its end."""

from __future__ import annotations

import os
from typing import NamedTuple

from . import _native
from ._content import Content
from ._options import Path

_MOST_REMEMBERED = 4096
_TAIL_SIZE = 4096


class _Checked(NamedTuple):
    """The start of a file, which holds whole frames."""

    end: int
    content_size: int
    tail: int  # The checksum of its last bytes, which tells a file that has been written anew.


# Only a walk from the start shows where frames end, since a chunk may hold what looks like one.
# Going on from the last walk keeps a loop of appends linear.
_checked: dict[tuple[int, int], _Checked] = {}


def size_before_appending(path: Path) -> int:
    """No reader would get past foreign data, an unfinished frame or padding, so those raise."""
    with open(path, "rb", buffering=0) as file:
        status = os.fstat(file.fileno())

        def tail(end: int) -> bytes:
            return os.pread(file.fileno(), min(end, _TAIL_SIZE), max(end - _TAIL_SIZE, 0))

        key, end = (status.st_dev, status.st_ino), status.st_size
        known = _checked.pop(key, None)
        if known is None or known.end > end or known.tail != _native.checksum(tail(known.end)):
            known = _Checked(0, 0, 0)
        size = known.content_size
        if known.end < end:
            size += Content(file, 1, None, known.end).size()
        last = tail(end)
        if last.endswith(b"\0"):
            raise _native.HuffError("cannot append to a file that is padded with zeros")
        if len(_checked) >= _MOST_REMEMBERED:
            _checked.clear()
        if os.fstat(file.fileno()).st_size == end:  # Or else the walk may have gone further.
            _checked[key] = _Checked(end, size, _native.checksum(last))
    return size
