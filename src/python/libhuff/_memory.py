"""The bytes of a buffer, a NumPy array or a PyTorch tensor, without a copy.

Neither package is imported here: whoever has such an object has imported it already.
"""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    from typing_extensions import Buffer


class _Array(Protocol):
    def __array__(self) -> Any: ...


Memory: TypeAlias = "Buffer | _Array"

_FIELD_NAME = re.compile(r":[^:]*:")  # In the format of a buffer of records.
_HAS_OBJECTS = "an array of Python objects holds pointers, which cannot be stored or restored"


def bytes_of(data: Any, *, writable: bool = False, fortran: bool = True) -> memoryview:
    """All of its bytes as they lie in memory, in C order or, if allowed, in Fortran order."""
    if type(data) in (bytes, bytearray):
        view = memoryview(data)
    elif is_numpy(data):
        view = _array_bytes(sys.modules["numpy"].asarray(data), writable, fortran)
    elif is_tensor(data):
        view = _tensor_bytes(data, writable, fortran)
    else:
        view = _buffer_bytes(data, fortran)
    if writable and view.readonly:
        raise BufferError("the buffer is not writable")
    return view


def is_numpy(data: object) -> bool:
    numpy: Any = sys.modules.get("numpy")
    return hasattr(numpy, "ndarray") and isinstance(data, (numpy.ndarray, numpy.generic))


def is_tensor(data: object) -> bool:
    return isinstance(data, getattr(sys.modules.get("torch"), "Tensor", ()))


def _buffer_bytes(data: Buffer, fortran: bool) -> memoryview:
    with memoryview(data) as view:
        if "O" in view.format and "O" in _FIELD_NAME.sub("", view.format):
            raise TypeError(_HAS_OBJECTS)
        if view.nbytes == 0:
            return memoryview(bytearray())
        if view.c_contiguous:
            return view.cast("B")
        if not (fortran and view.f_contiguous):
            raise BufferError("the buffer is not C-contiguous")
        import pickle

        return pickle.PickleBuffer(data).raw()


def _array_bytes(array: Any, writable: bool, fortran: bool) -> memoryview:
    """NumPy gives no memoryview of dates or of ml_dtypes' types, so this asks for plain bytes."""
    if array.dtype.hasobject:
        raise TypeError(_HAS_OBJECTS)
    flags = array.flags
    if writable and not flags.writeable:
        raise ValueError("the array is read-only")
    if not flags.c_contiguous:
        if not fortran:
            raise BufferError("the array is not C-contiguous")
        if not flags.f_contiguous:
            raise ValueError("the array is not contiguous")
        array = array.T
    return memoryview(sys.modules["numpy"].frombuffer(array, "u1") if array.nbytes else bytearray())


def _tensor_bytes(tensor: Any, writable: bool, fortran: bool) -> memoryview:
    import ctypes

    torch = sys.modules["torch"]
    if tensor.layout != torch.strided or tensor.is_nested:
        raise TypeError("a sparse or nested tensor is not one run of bytes")
    if not tensor.is_contiguous():
        if not (fortran and tensor.permute(*reversed(range(tensor.ndim))).is_contiguous()):
            raise ValueError("the tensor is not contiguous")
    if not (tensor.is_cpu or tensor.is_meta) or tensor.is_conj() or tensor.is_neg():
        if writable:
            raise ValueError("a tensor to fill must be on the CPU, and no conjugated view")
        tensor = tensor.detach().resolve_conj().resolve_neg().cpu()

    # A fake, meta or distributed tensor has a shape, but no such memory. Nor has a freed one.
    size = tensor.numel() * tensor.element_size()
    if size == 0:
        return memoryview(bytearray())
    storage = tensor.untyped_storage()
    end = tensor.storage_offset() * tensor.element_size() + size
    if storage.device.type != "cpu" or tensor.data_ptr() == 0 or storage.nbytes() < end:
        raise TypeError(f"this {type(tensor).__name__} has no memory that holds its elements")
    if writable and not tensor.is_inference():
        torch.autograd.graph.increment_version(tensor)  # So that autograd notices.
    # A tensor is no buffer, and .numpy() would need NumPy, and a type that NumPy has.
    memory: Any = (ctypes.c_ubyte * size).from_address(tensor.data_ptr())
    memory.owner = storage
    return memoryview(memory).cast("B")
