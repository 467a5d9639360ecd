"""A segment in which few elements change, as a list of the changes.

Applying it touches only those elements. Expanding against a base rewrites them all.
"""

from __future__ import annotations

import struct
from typing import NamedTuple

from . import _native
from ._one_call import Compressor, Decompressor
from ._patch_format import damaged
from ._patch_segments import Worker

_MARK = b"S"
_HEAD = struct.Struct("<cBI")  # Mark, width of an element, size of the compressed gaps.
_GAP_WIDTH = 2
_LEAST_SPACING = 16  # A list holds at most one element in so many, which bounds its memory.


class Changes(NamedTuple):
    width: int
    gaps: bytes
    differences: bytes


def is_sparse(data: bytes | memoryview) -> bool:
    return data[:1] == _MARK


def pack_changes(
    new: memoryview, old: memoryview, width: int, worker: Worker, coder: Compressor
) -> bytes | None:
    """Empty if nothing changes, and None if too much does."""
    most = len(new) // width // _LEAST_SPACING
    gaps = worker.buffer("gaps", most * _GAP_WIDTH)
    differences = worker.buffer("differences", most * width)
    count = _native.find_changes(new, old, width, gaps, differences)
    if count <= 0:
        return None if count < 0 else b""
    first = coder.compress(gaps[: count * _GAP_WIDTH], dtype="uint16")
    second = coder.compress(differences[: count * width], dtype=f"uint{8 * width}")
    return _HEAD.pack(_MARK, width, len(first)) + first + second


def unpack_changes(data: bytes | memoryview, size: int, coder: Decompressor) -> Changes:
    """They are sure to fit a segment of `size` bytes."""
    if len(data) < _HEAD.size or data[1] not in (1, 2, 4, 8) or size % data[1]:
        raise damaged("a list of changes has no valid head")
    _, width, split = _HEAD.unpack_from(data)
    lists, most = data[_HEAD.size :], size // width // _LEAST_SPACING
    try:
        gaps = coder.decompress(lists[:split], max_size=most * _GAP_WIDTH)
        differences = coder.decompress(lists[split:], max_size=most * width)
    except _native.HuffError as cause:
        if cause.status == _native.NEWER:
            raise
        raise damaged(f"a list of changes cannot be read: {cause}") from None
    count, rest = divmod(len(gaps), _GAP_WIDTH)
    if rest or count * width != len(differences) or _native.reach_of_gaps(gaps) * width > size:
        raise damaged("a list of changes does not fit its segment")
    return Changes(width, gaps, differences)
