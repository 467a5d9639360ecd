"""The position and the buffer of a HuffFile that reads."""

from __future__ import annotations

import errno
import io
import operator
import os
import threading
from collections.abc import Callable

from . import _native
from ._content import CHUNK_SIZE
from ._inflow import MOST_INPUT, Inflow


class Reader:
    """A call that fails takes nothing, since moving the position is the last thing that it does.

    This is no io.BufferedReader over a raw stream. That keeps its own idea of the raw position,
    which goes wrong when an exception, such as KeyboardInterrupt, comes out of the raw stream.
    """

    def __init__(self, inflow: Inflow) -> None:
        self.cursor = _native.Cursor()  # Small reads may go straight to it, with no lock.
        self._inflow = inflow
        self._window = (0, b"")  # The latest content, and its offset.
        self._lock = threading.RLock()

    def seekable(self) -> bool:
        return self._inflow.seekable()

    def tell(self) -> int:
        with self._lock:
            position = self.cursor.hold()
            self.cursor.move(position, self._window)
            return position

    def seek(self, offset: int, whence: int) -> int:
        offset = operator.index(offset)
        with self._lock:
            if not self.seekable():
                raise io.UnsupportedOperation("the underlying file cannot seek")
            if whence == os.SEEK_CUR:
                offset += self.cursor.hold()
            elif whence == os.SEEK_END:
                offset += self._inflow.content().size()
            elif whence != os.SEEK_SET:
                raise ValueError(f"whence must be 0, 1 or 2, not {whence}")
            if not 0 <= offset < 2**63:
                raise OSError(errno.EINVAL, f"cannot seek to {offset}")
            self.cursor.move(offset, self._window)
            return offset

    def peek(self) -> bytes:
        with self._lock:
            at, window = self._window_at(self.cursor.hold())
            return window[at:]

    def read1(self, size: int) -> bytes:
        return self._take(self._read_window, size)

    def read(self, size: int | None) -> bytes:
        return self._take(self._read_rest if size is None or size < 0 else self._read_exactly, size)

    def readline(self, size: int | None) -> bytes:
        return self._take(self._read_line, size)

    def readinto(self, out: memoryview) -> int:
        with self._lock:
            position = self.cursor.hold()
            count = self._fill(out, position)
            self.cursor.move(position + count, self._window)
            return count

    def _take(self, read: Callable[[int, int], bytes], size: int | None) -> bytes:
        size = -1 if size is None else operator.index(size)
        with self._lock:
            position = self.cursor.hold()
            data = read(position, size if size >= 0 else 2**63) if size else b""
            self.cursor.move(position + len(data), self._window)
            return data

    def _read_window(self, offset: int, size: int) -> bytes:
        at, window = self._window_at(offset)
        return window[at : at + size]

    def _read_exactly(self, offset: int, size: int) -> bytes:
        return _new_bytes(size, self._fill, offset)

    def _window_at(self, offset: int) -> tuple[int, bytes]:
        """Content that holds `offset`, unless that is past the end, and where in it that lies."""
        start, window = self._window
        if 0 <= offset - start < len(window):
            return offset - start, window
        if window := _new_bytes(CHUNK_SIZE, self._inflow.read_some, offset):
            self._window = (offset, window)
        return 0, window

    def _fill(self, out: memoryview, offset: int) -> int:
        done = 0
        while left := len(out) - done:
            start, window = self._window
            if left >= CHUNK_SIZE and not 0 <= offset + done - start < len(window):
                count = self._inflow.read_some(out[done:], offset + done)
            else:
                at, window = self._window_at(offset + done)
                count = min(len(window) - at, left)
                out[done : done + count] = memoryview(window)[at : at + count]
            if count == 0:
                break
            done += count
        return done

    def _read_rest(self, offset: int, size: int) -> bytes:
        try:  # A byte more than is expected makes the stream reach its end mark, and check that.
            size = max(self._inflow.expected_size() - offset, 0) + 1
            draft = _native.Draft(size)
        except (MemoryError, OverflowError):  # Damage can claim any size.
            size, draft = 1, _native.Draft(1)
        start = draft.finish(self._fill(memoryview(draft), offset))
        if len(start) < size:
            return start
        whole = io.BytesIO()  # It grows in place, where joining pieces would take twice the memory.
        whole.write(start)
        piece = memoryview(bytearray(CHUNK_SIZE))
        while count := self._fill(piece, offset + whole.tell()):
            whole.write(piece[:count])
            if count == len(piece) < MOST_INPUT:
                piece = memoryview(bytearray(MOST_INPUT))
        return whole.getvalue()

    def _read_line(self, offset: int, size: int) -> bytes:
        line = io.BytesIO()
        while left := size - line.tell():
            at, window = self._window_at(offset + line.tell())
            limit = min(at + left, len(window))
            end = window.find(b"\n", at, limit) + 1
            line.write(window[at : end or limit])
            if end or not window:
                break
        return line.getvalue()


def _new_bytes(size: int, fill: Callable[[memoryview, int], int], offset: int) -> bytes:
    draft = _native.Draft(size)
    return draft.finish(fill(memoryview(draft), offset))
