"""The content of a seekable .huf file, at any offset."""

from __future__ import annotations

import contextlib
import io
import os
import stat
import threading
from typing import IO, Any

from . import _native
from ._base import Base, handle_of
from ._pool import Pool

CHUNK_SIZE = 256 * 1024  # Chunks start at its multiples, unless the writer flushed or appended.
_MOST_AT_ONCE = 32 * CHUNK_SIZE  # Of the content, from a file object: its data waits in memory.


class OwnFile(io.FileIO):
    def __del__(self) -> None:
        """Whatever opened it closes it. The garbage collector finalises in any order, and might
        close this file before the last of a writer's data is in it."""


def temporary_file() -> OwnFile:
    """A private one with no name, in TMPDIR."""
    import tempfile

    with tempfile.TemporaryFile(buffering=0) as file:
        return OwnFile(os.dup(file.fileno()), "r+")


class Content:
    """Any number of threads may read at once. The compressed data runs from `start` to the end of
    the file. A file object is called only by the thread that asked, and by one at a time."""

    def __init__(self, file: IO[bytes], threads: int, base: Base | None, start: int = 0) -> None:
        self._few_chunks = self._many_chunks = Pool(_native.decoder, threads, handle_of(base))
        self._start = start
        # pread needs no interpreter lock, and no position that a forked process would share.
        self._origin: io.FileIO | _Foreign = regular_file_under(file) or _Foreign(file)
        self._known: _native.Source | None = None
        if isinstance(self._origin, _Foreign) and threads > 1:
            # Handing each read over to the calling thread must be worth its time.
            self._few_chunks = Pool(_native.decoder, 1, handle_of(base))

    def size(self) -> int:
        return self._few_chunks.run(_native.content_size, self._source())

    def read_some(self, out: memoryview, offset: int) -> int:
        """As read_into(), but stop short of a fault, unless that is where `offset` lies. It may
        also stop early when `out` is large."""
        source = self._source()
        if isinstance(self._origin, _Foreign) and self._origin.is_dear:
            out = out[:_MOST_AT_ONCE]
            with contextlib.suppress(_native.HuffError):  # Reading will meet it in its place.
                position, size = self._few_chunks.run(_native.locate, source, offset, len(out))
                self._origin.fetch(self._start + position, min(size, 2 * _MOST_AT_ONCE))
        pool = self._many_chunks if len(out) > 2 * CHUNK_SIZE else self._few_chunks
        return pool.run(_native.read_range, source, offset, out)

    def read_into(self, out: memoryview, offset: int) -> int:
        """Fill `out`, unless the content ends first, and return the count."""
        done = 0
        while done < len(out) and (count := self.read_some(out[done:], offset + done)):
            done += count
        return done

    def read_compressed(self, offset: int, size: int) -> bytes:
        if isinstance(self._origin, _Foreign):
            return self._origin(self._start + offset, size)
        return os.pread(self._origin.fileno(), size, self._start + offset)

    def _source(self) -> _native.Source:
        """What seeks have found is kept, until the file grows."""
        origin, known = self._origin, self._known
        end = origin.size if isinstance(origin, _Foreign) else os.fstat(origin.fileno()).st_size
        size = max(end - self._start, 0)
        if known is None or known[2] != size:
            known = self._known = (origin, self._start, size, _native.map())
        return known


class _Foreign:
    """A caller's file object. Each of its reads may be a request to a far-away object store."""

    def __init__(self, file: IO[bytes]) -> None:
        file.seek(0, os.SEEK_END)
        self.size = file.tell()
        self.is_dear = type(file) is not io.BytesIO
        self._file = file
        self._lock = threading.RLock()
        self._fetched = (0, b"")  # Some bytes of the file, after their offset.

    def fetch(self, offset: int, size: int) -> None:
        """Get in one read what would otherwise take many."""
        start, fetched = self._fetched
        held = memoryview(fetched)[offset - start :] if start <= offset else b""
        if len(held) < size:
            rest = self._read(offset + len(held), size - len(held))
            self._fetched = (offset, b"".join((held, rest)) if held else rest)

    def __call__(self, offset: int, size: int) -> bytes:
        start, fetched = self._fetched
        if 0 <= offset - start < len(fetched):
            return fetched[offset - start : offset - start + size]
        return self._read(offset, size)

    def _read(self, offset: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(offset)
            return self._file.read(size)


def regular_file_under(file: Any) -> io.FileIO | None:
    """Only for what the built-in open() gives. Another object's fileno() may hold other bytes."""
    raw = file.raw if type(file) is io.BufferedReader else file
    is_real = type(raw) in (io.FileIO, OwnFile)
    return raw if is_real and stat.S_ISREG(os.fstat(raw.fileno()).st_mode) else None
