"""Fast Huffman compression of buffers and files, in the format of the huff command.

The adapters for other packages, such as libhuff.hdf5 and libhuff.torch, are imported separately.
"""

from ._base import Base
from ._file import HuffFile, open
from ._native import VERSION as _VERSION
from ._native import HuffError
from ._one_call import Compressor, Decompressor, compress, decompress
from ._store import Store
from ._store_path import StorePath

__all__ = [
    "Base",
    "Compressor",
    "Decompressor",
    "HuffError",
    "HuffFile",
    "Store",
    "StorePath",
    "__version__",
    "compress",
    "decompress",
    "open",
]
__version__: str = _VERSION
