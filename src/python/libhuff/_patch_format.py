"""The bytes of a patch, as docs/pytorch.md gives them. Nothing in them is trusted."""

from __future__ import annotations

import json
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from . import _native
from ._any_content import FRAME_MAGIC
from ._memory import Memory, bytes_of

MOST_SEGMENT_SIZE = 4 << 20

_MAGIC = b"\x89HUP"
_VERSION = 1
_MOST_TABLE_SIZE = 100_000_000
_MOST_LISTED = 8
_HEAD = struct.Struct("<4sBI")  # Magic, version, size of the table.
_SEGMENT_HEAD = struct.Struct("<III")  # Size, old check, size of the data.
_CHECK = struct.Struct("<I")


class Entry(NamedTuple):
    names: list[str]  # Of tensors that are equal before the patch and after it.
    dtype: str
    shape: tuple[int, ...]


class Segment(NamedTuple):
    size: int
    old_check: int
    data: bytes | memoryview  # What makes the new bytes from the old. Empty if they are equal.


class Patch(NamedTuple):
    new_check: int  # check_of_checks() of the segments' new bytes.
    entries: list[Entry]
    segments: list[Segment]


def error(status: int, message: str) -> _native.HuffError:
    made = _native.HuffError(message)
    made.status = status
    return made


def damaged(reason: str) -> _native.HuffError:
    return error(_native.DAMAGED, f"the patch is damaged: {reason}")


def listed(phrases: list[str]) -> str:
    more = len(phrases) - _MOST_LISTED
    return ", ".join(phrases[:_MOST_LISTED]) + (f", and {more} more" if more > 0 else "")


def check_of_checks(checks: Iterable[int]) -> int:
    return _native.checksum(b"".join(map(_CHECK.pack, checks)))


def as_base(old: memoryview) -> memoryview | None:
    """The library would take bytes that start like .huf data for a compressed base."""
    return None if old[: len(FRAME_MAGIC)] == FRAME_MAGIC else old


def pack(patch: Patch) -> bytes:
    fields = {"new_check": patch.new_check, "tensors": [entry._asdict() for entry in patch.entries]}
    table = zlib.compress(json.dumps(fields, separators=(",", ":")).encode(), 9)
    parts: list[bytes | memoryview] = [_HEAD.pack(_MAGIC, _VERSION, len(table)), table]
    for size, old_check, data in patch.segments:
        parts += _SEGMENT_HEAD.pack(size, old_check, len(data)), data
    check = 0
    for part in parts:
        check = zlib.crc32(part, check)
    return b"".join([*parts, _CHECK.pack(check)])


def unpack(packed: Memory) -> Patch:
    """The segments' data are views of `packed`."""
    whole = bytes_of(packed, fortran=False)
    if whole[: len(_MAGIC)] != _MAGIC:
        raise error(_native.FORMAT, "not a patch from libhuff.torch.diff")
    body, check = whole[: -_CHECK.size], whole[-_CHECK.size :]
    if len(body) < _HEAD.size or _CHECK.pack(_native.checksum(body)) != check:
        raise error(_native.CHECKSUM, "the patch is damaged or cut short")
    _, version, table_size = _HEAD.unpack_from(body)
    if version > _VERSION:
        raise error(_native.NEWER, f"the patch has version {version}, which needs a newer libhuff")
    if version == 0:
        raise damaged("its version is 0")
    table, rest = _split(body[_HEAD.size :], table_size)
    match _parse_table(table):
        case {"new_check": int(new_check), "tensors": list(tensors)}:
            entries = [_entry(fields) for fields in tensors]
        case _:
            raise damaged("its table lacks a field")
    names = [name for entry in entries for name in entry.names]
    if len(set(names)) != len(names):
        raise damaged("its table repeats a name")
    return Patch(new_check, entries, list(_segments(rest)))


def _split(data: memoryview, size: int) -> tuple[memoryview, memoryview]:
    if size > len(data):
        raise damaged("a part of it reaches past its end")
    return data[:size], data[size:]


def _parse_table(table: memoryview) -> Any:
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(table, _MOST_TABLE_SIZE)
        if not inflater.eof or inflater.unused_data:
            raise ValueError("it has the wrong size")
        return json.loads(text.decode())
    except (zlib.error, ValueError, RecursionError) as cause:
        raise damaged(f"its table cannot be read: {cause}") from None


def _entry(fields: object) -> Entry:
    match fields:
        case {"names": [_, *_] as names, "dtype": str(dtype), "shape": list(shape)}:
            has_valid_parts = all(type(name) is str for name in names) and dtype.isidentifier()
            if has_valid_parts and all(type(size) is int for size in shape):
                return Entry(list(names), dtype, tuple(shape))
    raise damaged("its table has a tensor with no valid names, dtype or shape")


def _segments(rest: memoryview) -> Iterator[Segment]:
    while rest:
        head, rest = _split(rest, _SEGMENT_HEAD.size)
        size, old_check, data_size = _SEGMENT_HEAD.unpack(head)
        if not 0 < size <= MOST_SEGMENT_SIZE:
            raise damaged(f"it has a segment of {size} bytes")
        data, rest = _split(rest, data_size)
        yield Segment(size, old_check, data)
