"""Getting a file's content: by following the stream where possible, and by the index elsewhere."""

from __future__ import annotations

import errno
import io
import weakref
from typing import IO

from . import _native
from ._base import Base, handle_of
from ._content import CHUNK_SIZE, Content, regular_file_under, temporary_file
from ._outlet import Outlet

MOST_INPUT = 16 * CHUNK_SIZE  # In one read: enough for every thread, and small beside the cache.
_HEADER_SIZE = 6  # Enough to tell whether a frame is in long mode.


class Inflow:
    """Following the stream needs only read(), and verifies every byte of the file. So nothing else
    is asked of a file until some read leaves the stream.

    An exception may come between any two instructions, as KeyboardInterrupt does. So a count is
    None while what it counts is moving, and stays so if that is cut short. It is not for threads.
    """

    def __init__(self, file: IO[bytes], threads: int, base: Base | None) -> None:
        self._file = file
        self._threads = threads
        self._base = base
        self._decoder = _native.decoder(threads, handle_of(base))
        self._input = memoryview(b"")
        self._input_ended = False
        self._needs_input = True
        self._is_finished = False
        self._failure: _native.HuffError | None = None
        self._fetched: int | None = 0  # Of the compressed data.
        self._streamed: int | None = 0  # Of the content.
        self._start: int | None = None  # Of the compressed data in the file.
        self._content: Content | None = None
        raw = regular_file_under(file)
        if raw is not None or type(file) is io.BytesIO:
            self._start = file.tell()
        if raw is file:
            self.content()

    def seekable(self) -> bool:
        if not hasattr(self._file, "seekable"):  # As with a sqlite3 blob, or an mmap.
            return hasattr(self._file, "seek") and hasattr(self._file, "tell")
        try:
            return self._start is not None or self._file.seekable()
        except AttributeError:  # It wraps something that has no such method.
            return False

    def content(self) -> Content:
        if self._content is None:
            if self._start is None:
                if self._fetched is None or not self.seekable():
                    raise self._failure or OSError(
                        errno.EIO, "an earlier read did not finish, and the file cannot go back"
                    )
                self._start = self._file.tell() - self._fetched
            streamed, self._streamed = self._streamed, None  # The file's position is about to move.
            self._content = Content(self._file, self._threads, self._base, self._start)
            self._streamed = streamed
        return self._content

    def expected_size(self) -> int:
        """Of the content, or 0 unless it can be had without moving the caller's file."""
        if regular_file_under(self._file) is not self._file:
            return 0
        try:
            return self.content().size()
        except _native.HuffError:  # Reading will meet it in its place.
            return 0

    def read_some(self, out: memoryview, offset: int) -> int:
        """Put some of the content from `offset` on into `out`. A count of 0 means its end."""
        if offset == self._streamed:
            try:
                return self._follow_stream(out, offset)
            except _native.HuffError as error:
                if error.status != _native.READ_BACK or not self.seekable():
                    raise
                self._streamed = self._failure = None  # Only ranges can follow long mode.
        # Stopping where a chunk ends saves the next read from decoding that chunk again.
        beyond = (offset + len(out)) % CHUNK_SIZE
        wanted = len(out) - beyond if beyond < len(out) else len(out)
        if self._streamed is not None and offset < self._streamed:
            wanted = min(wanted, self._streamed - offset)
        return self.content().read_some(out[:wanted], offset)

    def _follow_stream(self, out: memoryview, offset: int) -> int:
        count = 0
        while count == 0 and not self._is_finished:
            if self._needs_input:
                self._fetch(min(max(len(out), CHUNK_SIZE), MOST_INPUT))
            action = _native.FINISH if self._input_ended else _native.CONTINUE
            self._streamed = None
            self._needs_input = False
            try:
                taken, count, is_done = _native.push(self._decoder, self._input, out, action)
            except _native.HuffError as error:  # The decoder will raise it again.
                self._failure, self._streamed = error, offset
                raise
            self._input = self._input[taken:]
            self._is_finished = is_done and self._input_ended
            self._needs_input = is_done
            self._streamed = offset + count
        return count

    def _fetch(self, size: int) -> None:
        fetched, streamed = self._fetched, self._streamed
        assert fetched is not None
        self._streamed = None
        self._fetched = None
        if self._content is not None:
            data = self._content.read_compressed(fetched, size)
        elif self.seekable():
            data = self._file.read(size)
        else:
            data = self._read_pipe(size, is_first=fetched == 0)
        if data is None:
            self._fetched, self._streamed = fetched, streamed
            raise BlockingIOError(errno.EAGAIN, "the file must be in blocking mode")
        self._input = memoryview(data)
        self._input_ended = len(data) == 0
        self._needs_input = False
        self._fetched, self._streamed = fetched + len(data), streamed

    def _read_pipe(self, size: int, is_first: bool) -> bytes:
        read = getattr(self._file, "read1", self._file.read)  # read1 takes what a pipe has.
        data: bytes = read(size)
        if not is_first or not data:
            return data
        while len(data) < _HEADER_SIZE and (more := read(size)):
            data = b"".join((data, more))
        if _native.is_long(data):  # It refers back, so all of it goes to a file that can.
            spool = temporary_file()
            weakref.finalize(self, spool.close)
            piece = data
            while piece:
                Outlet(spool).put(memoryview(piece))
                if (piece := read(MOST_INPUT)) is None:
                    raise BlockingIOError(errno.EAGAIN, "the file must be in blocking mode")
            self._content = Content(spool, self._threads, self._base)
            self._start = 0
        return data
