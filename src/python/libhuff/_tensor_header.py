"""The header of a safetensors file: its length in 8 bytes, then JSON. Nothing in it is trusted."""

from __future__ import annotations

import json
from typing import Any, NamedTuple, NoReturn, TypeGuard

from ._any_content import PlainContent
from ._content import Content
from ._native import HuffError

MOST_HEADER_SIZE = 100_000_000
_MOST_DEPTH = 127
_NUMBER_LIMIT = 2**64


class ElementType(NamedTuple):
    bits: int
    name: str | None  # In PyTorch, and in NumPy or ml_dtypes.


ELEMENT_TYPES = {
    "BOOL": ElementType(8, "bool"),
    **{f"U{bits}": ElementType(bits, f"uint{bits}") for bits in (8, 16, 32, 64)},
    **{f"I{bits}": ElementType(bits, f"int{bits}") for bits in (8, 16, 32, 64)},
    **{f"F{bits}": ElementType(bits, f"float{bits}") for bits in (16, 32, 64)},
    "BF16": ElementType(16, "bfloat16"),
    "C64": ElementType(64, "complex64"),
    "F8_E4M3": ElementType(8, "float8_e4m3fn"),
    "F8_E4M3FNUZ": ElementType(8, "float8_e4m3fnuz"),
    "F8_E5M2": ElementType(8, "float8_e5m2"),
    "F8_E5M2FNUZ": ElementType(8, "float8_e5m2fnuz"),
    "F8_E8M0": ElementType(8, "float8_e8m0fnu"),
    "F6_E2M3": ElementType(6, None),
    "F6_E3M2": ElementType(6, None),
    "F4": ElementType(4, "float4_e2m1fn_x2"),
}


class Entry(NamedTuple):
    start: int  # In the content.
    end: int
    dtype: str
    shape: tuple[int, ...]


class Header(NamedTuple):
    entries: dict[str, Entry]  # In the order of their bytes.
    metadata: dict[str, str] | None


def read_header(content: Content | PlainContent) -> Header:
    total = content.size()
    prefix = bytearray(8)
    content.read_into(memoryview(prefix), 0)
    size = int.from_bytes(prefix, "little")
    if size > MOST_HEADER_SIZE or 8 + size > total:
        _refuse(f"a header of {size} bytes is too large")
    text = bytearray(size)
    content.read_into(memoryview(text), 8)
    fields = _parse(text)

    metadata = fields.pop("__metadata__", None)
    if metadata is not None and not (
        isinstance(metadata, dict) and all(isinstance(value, str) for value in metadata.values())
    ):
        _refuse("the metadata must map strings to strings")

    entries = {name: _entry(name, value, 8 + size) for name, value in fields.items()}
    entries = dict(sorted(entries.items(), key=lambda item: (item[1].start, item[1].end)))
    position = 8 + size
    for name, entry in entries.items():
        if entry.start != position:
            _refuse(f"tensor {name!r} overlaps another or follows a gap")
        position = entry.end
    if position != total:
        _refuse(f"the tensors end at byte {position}, and the content at byte {total}")
    return Header(entries, metadata)


def _refuse(reason: str) -> NoReturn:
    raise HuffError(f"not a valid safetensors file: {reason}") from None


def _parse(text: bytearray) -> dict[str, Any]:
    try:
        fields = json.loads(text.decode(), object_pairs_hook=_unique, parse_int=_integer)
        # Python's parser lets NaN, Infinity and halves of surrogate pairs through.
        json.dumps(fields, allow_nan=False, ensure_ascii=False).encode()
    except (ValueError, RecursionError) as error:
        _refuse(f"the header is not JSON: {error}")
    if not isinstance(fields, dict):
        _refuse("the header is not a JSON object")
    level: list[Any] = [fields]
    for _ in range(_MOST_DEPTH):
        inner = (v for x in level for v in (x.values() if isinstance(x, dict) else x))
        level = [value for value in inner if isinstance(value, dict | list)]
    if level:
        _refuse("the header is nested too deeply")
    return fields


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) != len(pairs):
        _refuse("the header repeats a key")
    return fields


def _integer(digits: str) -> int | float:
    return -0.0 if digits == "-0" else int(digits)


def _are_sizes(value: object) -> TypeGuard[list[int]]:
    return isinstance(value, list) and all(type(n) is int and 0 <= n < _NUMBER_LIMIT for n in value)


def _entry(name: str, fields: object, data_start: int) -> Entry:
    if not isinstance(fields, dict):
        _refuse(f"tensor {name!r} is not a JSON object")
    dtype, shape, offsets = (fields.get(key) for key in ("dtype", "shape", "data_offsets"))
    if not isinstance(dtype, str) or dtype not in ELEMENT_TYPES:
        _refuse(f"tensor {name!r} has no known dtype")
    if not _are_sizes(shape):
        _refuse(f"tensor {name!r} has no valid shape")
    if not _are_sizes(offsets) or len(offsets) != 2:
        _refuse(f"tensor {name!r} has no valid data_offsets")
    bits = 1
    for factor in (*shape, ELEMENT_TYPES[dtype].bits):
        bits *= factor
        if bits >= _NUMBER_LIMIT:
            _refuse(f"the size of tensor {name!r} overflows")
    if bits != 8 * (offsets[1] - offsets[0]):
        _refuse(f"the shape and dtype of tensor {name!r} do not match its data_offsets")
    return Entry(data_start + offsets[0], data_start + offsets[1], dtype, tuple(shape))
