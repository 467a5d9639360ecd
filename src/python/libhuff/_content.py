"""The content of a seekable .huf file, at any offset."""

from __future__ import annotations

import functools
import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from . import _native

CHUNK_SIZE = 256 * 1024  # Chunks start at its multiples, unless the writer flushed or appended.


class Content:
    """Any number of threads may read at once, each with a decoder of its own.

    The compressed data runs from the file's present position to its end.
    """

    def __init__(self, file: IO[bytes], threads: int, base: _native.Base | None) -> None:
        start = file.tell()
        file.seek(0, os.SEEK_END)
        self._source_size = max(file.tell() - start, 0)
        self._source: _native.Source
        if type(file) is io.FileIO and start == 0:
            # pread needs no interpreter lock, and no position that a forked process would share.
            self._source = file
        else:
            self._source = functools.partial(_seek_and_read, file, threading.Lock(), start)
        self._new_decoder = functools.partial(_native.decoder, threads, base)
        self._idle: list[_native.Context] = []

    @contextmanager
    def _decoder(self) -> Iterator[_native.Context]:
        try:
            decoder = self._idle.pop()
        except IndexError:
            decoder = self._new_decoder()
        yield decoder
        self._idle.append(decoder)

    def size(self) -> int:
        with self._decoder() as decoder:
            return _native.content_size(decoder, self._source, self._source_size)

    def read_into(self, out: memoryview, offset: int) -> int:
        """Fill `out`, unless the content ends first, and return the count."""
        with self._decoder() as decoder:
            return _native.read_range(decoder, self._source, self._source_size, offset, out)

    def read_compressed(self, offset: int, size: int) -> bytes:
        if isinstance(self._source, io.FileIO):
            return os.pread(self._source.fileno(), size, offset)
        return self._source(offset, size)


def _seek_and_read(
    file: IO[bytes], lock: threading.Lock, start: int, offset: int, size: int
) -> bytes:
    with lock:
        file.seek(start + offset)
        return file.read(size)
