from collections.abc import Callable
from io import FileIO
from typing import Final, TypeAlias, type_check_only

from typing_extensions import Buffer

from ._layout import Layout

VERSION: Final[str]
CONTINUE: Final[int]
FLUSH: Final[int]
FINISH: Final[int]
FORMAT: Final[int]
NEWER: Final[int]
DAMAGED: Final[int]
CHECKSUM: Final[int]
BASE_WRONG: Final[int]
READ_BACK: Final[int]
RECORD: Final[int]
INTEGER: Final[int]
FLOAT: Final[int]

class HuffError(Exception):
    status: int

class Cursor:
    """A position in the content, from 0. Its reads give None unless the window has it all."""

    def read(self, size: int | None, /) -> bytes | None: ...
    def readline(self) -> bytes | None: ...
    def hold(self) -> int:
        """The position. Nothing is read until the next move()."""

    def move(self, position: int, window: tuple[int, bytes], /) -> None:
        """The window is some content, after its offset."""

class Draft:
    """A bytes object that is yet to be filled, through this writable buffer."""

    def __init__(self, size: int, /) -> None: ...
    def __buffer__(self, flags: int, /) -> memoryview: ...
    def finish(self, count: int, /) -> bytes: ...

@type_check_only
class Base: ...

@type_check_only
class Map:
    """The places that seeks have found in one run of compressed data. Threads may share it."""

@type_check_only
class Context:
    """An encoder or a decoder. It serves one call at a time."""

# A real file, or a function from an offset and a size to at most that many bytes. Then the start
# and the size of the compressed data in it, and its map. A function is called only on the calling
# thread.
Source: TypeAlias = tuple[FileIO | Callable[[int, int], bytes], int, int, Map]

def base(sources: tuple[str | Buffer, ...], /) -> Base:
    """A str is the path of a file or a folder."""

def part_paths(base: Base, /) -> list[str | None]:
    """In the order of the parts' numbers. None stands for memory."""

def identify_part(base: Base, part: int, /) -> tuple[int, int]:
    """The size and checksum of its content, as they were first found."""

def used_parts(encoder: Context, /) -> list[int]:
    """The numbers of those that expanding its latest job will need."""

def checksum(data: Buffer, /) -> int:
    """What zlib.crc32 gives, from the library's own kernels."""

def compress(encoder: Context, data: Buffer, layout: Layout | None, /) -> bytes: ...
def compress_file(encoder: Context, source: int, size: int, target: int, /) -> None:
    """From the start of one descriptor's file, to another descriptor."""

def is_long(start: Buffer, /) -> bool: ...
def decompress(
    decoder: Context, data: Buffer, out: Buffer | None, limit: int, /
) -> bytes | int: ...
def encoder(
    level: int, filter: str, threads: int, base: Base | None, long: bool = False, /
) -> Context: ...
def decoder(threads: int, base: Base | None, /) -> Context: ...
def set_layout(encoder: Context, layout: Layout | None, /) -> None: ...
def push(context: Context, data: Buffer, out: Buffer, action: int, /) -> tuple[int, int, bool]:
    """huff_encode or huff_decode: the bytes taken, the bytes given, and whether it is done."""

def map() -> Map: ...
def content_size(decoder: Context, source: Source, /) -> int: ...
def locate(decoder: Context, source: Source, offset: int, length: int, /) -> tuple[int, int]:
    """The position and the size of the compressed data that a range will most likely need."""

def read_range(decoder: Context, source: Source, offset: int, out: Buffer, /) -> int:
    """Fills `out`, unless the end of the content or a fault comes first, and returns the count."""

def find_changes(new: Buffer, old: Buffer, width: int, gaps: Buffer, differences: Buffer, /) -> int:
    """Fills the two lists and returns their length, or -1 if they have too little room."""

def add_changes(array: Buffer, width: int, gaps: Buffer, differences: Buffer, /) -> None: ...
def reach_of_gaps(gaps: bytes, /) -> int:
    """The number of elements up to and including the last that is listed."""

def usable_cpus() -> int: ...
def expect_use(buffer: Buffer, /) -> None:
    """Says that all of a new buffer is about to be written, which then takes fewer page faults."""

# A store's path, level, threads, force, share and remove, and what is told of each note.
StoreCall: TypeAlias = tuple[bytes, int, int, bool, bool, bool, Callable[[bytes, bytes], None]]

@type_check_only
class Entry: ...

@type_check_only
class StoreFile:
    """It serves one call at a time."""

def store_add(call: StoreCall, source: bytes, name: bytes | None, /) -> str: ...
def store_get(call: StoreCall, place: bytes, out: bytes, /) -> None: ...
def store_remove(call: StoreCall, places: tuple[bytes, ...], /) -> None: ...
def store_check(call: StoreCall, /) -> list[str]: ...
def store_names(call: StoreCall, /) -> list[str]: ...
def store_entry(call: StoreCall, name: bytes, /) -> Entry: ...
def entry_look(entry: Entry, path: bytes, follows: bool, lists: bool, /) -> tuple[str, list[str]]:
    """What is there: "d", "f", "l", or "" for nothing. Then the names in it, if they are wanted."""

def store_open(call: StoreCall, place: bytes, /) -> tuple[StoreFile, int]:
    """With its size."""

def store_read(file: StoreFile, offset: int, out: Buffer, /) -> None:
    """Fills `out`, which must not reach past the end."""
