"""Writing a safetensors file straight into the compressor."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ._atomic import replacing
from ._base import BaseLike, load_base
from ._file import HuffFile
from ._memory import is_numpy, is_tensor
from ._options import DEFAULT_LEVEL, Path, thread_count
from ._tensor_header import ELEMENT_TYPES, MOST_HEADER_SIZE

_MOST_DEFAULT_THREADS = 4  # Each takes about 5 MiB, and these already outrun most disks.
_PIECE_SIZE = 4 << 20
_DTYPES = {element.name: dtype for dtype, element in ELEMENT_TYPES.items()}
# The order of the safetensors package. Wide types come first, which keeps every tensor aligned.
_ORDER = (
    "U64 I64 F64 C64 F32 U32 I32 BF16 F16 U16 I16 F8_E5M2FNUZ F8_E4M3FNUZ F8_E8M0 F8_E4M3 F8_E5M2 "
    "I8 U8 F4 BOOL"
).split()


class _Tensor(NamedTuple):
    name: str
    dtype: str
    shape: tuple[int, ...]
    size: int
    pieces: Iterator[Any]  # Of its bytes. Each is made only when its turn comes.


def save_file(
    tensors: Mapping[str, Any],
    path: Path | None = None,
    metadata: Mapping[str, str] | None = None,
    base: BaseLike = None,
    *,
    level: int = DEFAULT_LEVEL,
    threads: int = 0,
    filename: Path | None = None,
) -> None:
    """Save PyTorch tensors or NumPy arrays as a compressed safetensors file, at exactly `path`.

    The file is replaced only when the new one is whole and synced. As in safetensors, PyTorch's
    tensors must be contiguous and share no memory, and `filename` is another name for `path`.
    The rest is as for libhuff.compress(), but that `threads=0` uses at most 4.
    """
    if (path is None) == (filename is None):
        raise TypeError("give one path to save to")
    target = os.fsdecode(path or filename or "")
    described = sorted(_describe(tensors), key=lambda each: (_ORDER.index(each.dtype), each.name))
    header = _header(described, metadata)
    threads = threads or min(thread_count(0), _MOST_DEFAULT_THREADS)
    loaded = load_base(base)
    if loaded is not None and os.path.exists(target) and loaded._holds(os.stat(target)):
        raise ValueError("the file to write is the base")
    with (
        replacing(target) as file,
        HuffFile(file, "w", level=level, threads=threads, base=loaded) as stream,
    ):
        stream.write(header)
        for tensor in described:
            for piece in tensor.pieces:
                stream.write(piece)


def _describe(tensors: Mapping[str, Any]) -> list[_Tensor]:
    if not isinstance(tensors, Mapping):
        raise ValueError(f"tensors must map names to tensors, not be a {type(tensors).__name__}")
    for name, value in tensors.items():
        if not isinstance(name, str) or name == "__metadata__":
            raise ValueError(f"a tensor cannot have the name {name!r}")
        if not is_numpy(value) and not is_tensor(value):
            raise ValueError(f"{name!r} must be a tensor or an array, not {type(value).__name__}")
    described = [_from_numpy(name, value) for name, value in tensors.items() if is_numpy(value)]
    if pytorch := {name: value for name, value in tensors.items() if is_tensor(value)}:
        described += _from_pytorch(pytorch)
    return described


def _from_numpy(name: str, array: Any) -> _Tensor:
    import numpy

    array = numpy.asarray(array)
    little = array.dtype.newbyteorder("<") if array.dtype.byteorder != "|" else array.dtype
    elements = array.reshape(-1) if array.flags.c_contiguous else array.flat
    dtype, step = _dtype(name, array.dtype.name), _PIECE_SIZE // max(array.itemsize, 1)
    pieces = (
        elements[start : start + step].astype(little, copy=False).view("u1").data
        for start in range(0, array.size, step)
    )
    return _Tensor(name, dtype, array.shape, array.nbytes, pieces)


def _from_pytorch(tensors: dict[str, Any]) -> Iterator[_Tensor]:
    from ._tensor_bytes import TensorBytes, overlapping

    try:
        sources = [TensorBytes(name, tensor) for name, tensor in tensors.items()]
    except TypeError as error:
        raise ValueError(*error.args) from None  # Which is what safetensors raises.
    if shared := [f"{a.name!r} and {b.name!r}" for a, b in overlapping(sources)]:
        raise RuntimeError(
            f"some tensors share memory, and would be loaded apart: {', '.join(shared)}. "
            "Leave out or clone one of each pair."
        )
    for source in sources:
        name, shape = source.name, source.shape
        if not source.tensor.is_contiguous():
            raise ValueError(f"{name!r} is a non contiguous tensor: call .contiguous() on it first")
        dtype = _dtype(name, source.dtype)
        if dtype == "F4":  # PyTorch counts pairs of them.
            if not shape:
                raise ValueError(f"{name!r} is a pair of 4-bit floats, which needs a dimension")
            shape = (*shape[:-1], 2 * shape[-1])
        yield _Tensor(name, dtype, shape, source.size, source.pieces(_PIECE_SIZE))


def _dtype(name: str, element: str) -> str:
    if element not in _DTYPES:
        raise ValueError(f"{name!r} holds {element}, for which safetensors has no type")
    return _DTYPES[element]


def _header(tensors: list[_Tensor], metadata: Mapping[str, str] | None) -> bytes:
    fields: dict[str, object] = {}
    if metadata is not None:
        is_mapping = isinstance(metadata, Mapping)
        if not is_mapping or not all(isinstance(x, str) for x in [*metadata, *metadata.values()]):
            raise TypeError("metadata must map strings to strings")
        fields["__metadata__"] = dict(metadata)
    start = 0
    for name, dtype, shape, size, _ in tensors:
        fields[name] = {"dtype": dtype, "shape": shape, "data_offsets": (start, start + size)}
        start += size
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 8)
    if len(text) > MOST_HEADER_SIZE:
        raise ValueError(f"a header of {len(text)} bytes is more than safetensors can read")
    return len(text).to_bytes(8, "little") + text
