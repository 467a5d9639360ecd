from collections.abc import Callable
from io import FileIO
from typing import Final, TypeAlias, type_check_only

from typing_extensions import Buffer

VERSION: Final[str]
CONTINUE: Final[int]
FLUSH: Final[int]
FINISH: Final[int]

class HuffError(Exception):
    status: int

@type_check_only
class Base: ...

@type_check_only
class Context:
    """An encoder or a decoder. It serves one call at a time."""

# A real file, or a function from an offset and a size to at most that many bytes.
Source: TypeAlias = FileIO | Callable[[int, int], bytes]

def base_from_buffer(data: Buffer, /) -> Base: ...
def base_from_file(descriptor: int, size: int, /) -> Base:
    """The base keeps a descriptor of its own."""

def compress(
    data: Buffer, level: int, filter: str, threads: int, base: Base | None, /
) -> bytes: ...
def decompress(
    data: Buffer, out: Buffer | None, limit: int, threads: int, base: Base | None, /
) -> bytes | int: ...
def encoder(level: int, filter: str, threads: int, base: Base | None, /) -> Context: ...
def decoder(threads: int, base: Base | None, /) -> Context: ...
def push(context: Context, data: Buffer, out: Buffer, action: int, /) -> tuple[int, int, bool]:
    """huff_encode or huff_decode: the bytes taken, the bytes given, and whether it is done."""

def content_size(decoder: Context, source: Source, source_size: int, /) -> int: ...
def read_range(
    decoder: Context, source: Source, source_size: int, offset: int, out: Buffer, /
) -> int:
    """Fills `out`, unless the content ends first, and returns the count."""

def expect_use(buffer: Buffer, /) -> None:
    """Says that all of a new buffer is about to be written, which then takes fewer page faults."""
