"""The content of a file that may be compressed or plain. Its first bytes decide, not its name."""

from __future__ import annotations

import io
import os
import threading
import weakref
from typing import IO, Any, Protocol

from ._base import Base
from ._content import Content, regular_file_under
from ._options import Path

FRAME_MAGIC = b"\x89HUF"


class Openable(Protocol):
    """Like zipfile.Path, as a file of a store is."""

    def open(self, mode: Any, /) -> Any: ...


class PlainContent:
    """As Content: any number of threads may read at once."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file: Any = file
        self._raw = regular_file_under(file)
        self._lock = threading.Lock()
        self._size = file.seek(0, os.SEEK_END)

    def size(self) -> int:
        return self._size

    def read_into(self, out: memoryview, offset: int) -> int:
        """Fill `out`, unless the content ends first, and return the count."""
        done = 0
        while done < len(out) and (count := self._read_some(out[done:], offset + done)):
            done += count
        return done

    def _read_some(self, out: memoryview, offset: int) -> int:
        if self._raw is not None:  # A forked process would share the file's position.
            return os.preadv(self._raw.fileno(), [out], offset)
        with self._lock:
            self._file.seek(offset)
            return int(self._file.readinto(out))


def open_content(place: Path | Openable, threads: int, base: Base | None) -> Content | PlainContent:
    """The file stays open for as long as the result lives."""
    if isinstance(place, str | bytes | int | os.PathLike):
        file: IO[bytes] = io.FileIO(place)
    elif hasattr(place, "open"):
        file = place.open("rb")
    else:
        raise TypeError(f"expected a path, not {type(place).__name__}")
    try:
        is_packed = file.read(len(FRAME_MAGIC)) == FRAME_MAGIC
        content = Content(file, threads, base) if is_packed else PlainContent(file)
    except BaseException:
        file.close()
        raise
    weakref.finalize(content, file.close)
    return content
