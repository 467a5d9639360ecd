"""Fast Huffman compression of buffers and files, in the format of the huff command.

The adapters libhuff.safetensors, libhuff.numcodecs and libhuff.zarr are imported separately.
"""

from ._file import HuffFile, open
from ._native import VERSION as _VERSION
from ._native import HuffError
from ._one_call import compress, decompress

__all__ = ["HuffError", "HuffFile", "__version__", "compress", "decompress", "open"]
__version__: str = _VERSION
