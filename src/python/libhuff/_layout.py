"""What is known of an array: its element type and shape, as huff_layout in huff.h has them."""

from __future__ import annotations

import functools
import operator
import re
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from ._memory import is_numpy, is_tensor
from ._native import FLOAT, INTEGER, RECORD


class Element(NamedTuple):
    kind: int
    width: int
    is_big_endian: bool
    axes: tuple[int, ...] = ()  # Within one element: a complex number is two floats.


Layout: TypeAlias = tuple[int, int, bool, tuple[int, ...]]  # An Element's fields, with all axes.
Shape: TypeAlias = int | Sequence[int]

_BYTE = Element(INTEGER, 1, False)
_IS_BIG_ENDIAN = sys.byteorder == "big"
# Each gives the kind's letter, as NumPy has it, and the bits.
_NAME = re.compile(r"(?:b(?=f)|q(?=u?int))?(?=([fiuc]))(?:float|u?int|complex)(\d+)(?:_\w+|x\d)?")
_TYPE_STRING = re.compile(r"([<>=|]?)([biufcmMSUV])(\d+)(?:\[\w+\])?")
_BUFFER_FORMAT = re.compile(r"([<>=@!]?)(?:([?bBhHiIlLqQnN])|([efd])|Z[fd])")
_FILTER_TYPE = re.compile(r"(?:(b?f)|[su])(\d+)(be)?")


def find_layout(data: Any, dtype: Any, shape: Shape | None, filter: str) -> Layout | None:
    """The caller's word counts first, then a filter's name, and then what `data` says of itself."""
    if dtype is None and shape is None:
        if type(data) is bytes:
            return None
        element, axes = _own_layout(data)
        if filter != "auto" and _filter_element(filter) != element:
            return None
    else:
        own, axes = _own_layout(data)
        element = (_filter_element(filter) or own) if dtype is None else element_of(dtype)
        axes = _checked(shape) if shape is not None else axes if element.width == own.width else ()
    axes += element.axes
    if 0 in axes or not 0 < element.width < 2**32 or (element.width == 1 and len(axes) < 2):
        return None
    return element.kind, element.width, element.is_big_endian, axes


def element_of(dtype: Any) -> Element:
    """From a type of NumPy's or PyTorch's, or its name there."""
    if isinstance(dtype, str):
        return _named_element(dtype)
    if isinstance(dtype, getattr(sys.modules.get("torch"), "dtype", ())):
        return _torch_element(dtype)
    if (numpy := sys.modules.get("numpy")) is None:
        raise TypeError(f"dtype must be a name, or a type of NumPy or PyTorch, not {dtype!r}")
    return _numpy_element(numpy.dtype(dtype))


def _own_layout(data: Any) -> tuple[Element, tuple[int, ...]]:
    """The axes are in the order of memory, slowest first."""
    if is_numpy(data):
        element, is_c_order = _numpy_element(data.dtype), data.flags.c_contiguous
    elif is_tensor(data):
        element, is_c_order = _torch_element(data.dtype), data.is_contiguous()
    else:
        with memoryview(data) as view:
            shape = view.shape or ()
            element = _buffer_element(view.format, view.itemsize)
            return element, shape if view.c_contiguous else shape[::-1]
    return element, tuple(data.shape if is_c_order else data.shape[::-1])


def _checked(shape: Shape) -> tuple[int, ...]:
    axes = tuple(map(operator.index, shape if hasattr(shape, "__len__") else (shape,)))  # type: ignore[arg-type]
    if axes[:1] == (-1,):
        axes = (1, *axes[1:])  # The first length does not matter.
    if not all(0 <= length < 2**63 for length in axes):
        raise ValueError(f"shape must hold lengths, of which only the first may be -1: {shape!r}")
    return axes


def _element(letter: str, width: int, order: str = "=") -> Element:
    """`letter` and `order` are as in NumPy's type strings."""
    if letter == "c":
        return _element("f", width // 2, order)._replace(axes=(2,))
    if letter not in "fbiumM" or width > 8:
        return Element(RECORD, width, False)
    is_big_endian = width > 1 and (order in (">", "!") or (order != "<" and _IS_BIG_ENDIAN))
    return Element(FLOAT if letter == "f" else INTEGER, width, is_big_endian)


@functools.lru_cache
def _named_element(name: str) -> Element:
    if name == "bool":
        return _BYTE
    if match := _NAME.fullmatch(name):
        return _element(match[1], (int(match[2]) + 7) // 8)
    # To NumPy "f16" is 16 bytes, but whoever writes it most likely means 16 bits.
    if (match := _TYPE_STRING.fullmatch(name)) and (match[2] not in "fiu" or int(match[3]) <= 8):
        return _element(match[2], int(match[3]) * (4 if match[2] == "U" else 1), match[1])
    raise ValueError(f"unknown dtype {name!r}: give a name like 'float32', 'bfloat16' or '>i2'")


@functools.lru_cache
def _numpy_element(dtype: Any) -> Element:
    if dtype.subdtype is not None:
        inner = _numpy_element(dtype.base)
        return inner._replace(axes=dtype.shape + inner.axes)
    name = _NAME.fullmatch(dtype.name)  # The types of ml_dtypes have no letter of their own.
    return _element(name[1] if name else dtype.kind, dtype.itemsize, dtype.byteorder)


@functools.lru_cache
def _torch_element(dtype: Any) -> Element:
    letter = "c" if dtype.is_complex else "f" if dtype.is_floating_point else "i"
    return _element(letter, dtype.itemsize)


@functools.lru_cache
def _buffer_element(format: str, width: int) -> Element:
    if match := _BUFFER_FORMAT.fullmatch(format):
        return _element("i" if match[2] else "f" if match[3] else "c", width, match[1])
    return _element("V", width)


@functools.lru_cache
def _filter_element(filter: str) -> Element | None:
    """The type that a filter names, if it says nothing more."""
    if match := _FILTER_TYPE.fullmatch(filter):
        return _element("f" if match[1] else "i", int(match[2]) // 8, ">" if match[3] else "<")
    return None
