"""The raw stream under a HuffFile that reads."""

from __future__ import annotations

import errno
import io
import os
from typing import IO, TYPE_CHECKING

from . import _native
from ._content import CHUNK_SIZE, Content

if TYPE_CHECKING:
    from typing_extensions import Buffer

_MOST_INPUT = 16 * CHUNK_SIZE  # In one read: enough for every thread, and small beside the cache.


class Reader(io.RawIOBase):
    """Reading from the start follows the stream, which works on a pipe and verifies every byte of
    the file. Reading anywhere else goes through the index. A BufferedReader does the locking."""

    def __init__(self, file: IO[bytes], threads: int, base: _native.Base | None) -> None:
        self._position = 0
        self._file = file
        is_seekable = hasattr(file, "seekable") and file.seekable()
        self._content = Content(file, threads, base) if is_seekable else None
        self._decoder = _native.decoder(threads, base)
        self._input = memoryview(b"")
        self._input_ended = False
        self._fetched = 0  # Of the compressed data.
        self._streamed = 0  # Of the content.
        self._needs_input = True
        self._is_finished = False

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._content is not None

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        assert self._content is not None
        if whence == os.SEEK_CUR:
            offset += self._position
        elif whence == os.SEEK_END:
            offset += self._content.size()
        elif whence != os.SEEK_SET:
            raise ValueError(f"whence must be 0, 1 or 2, not {whence}")
        if not 0 <= offset < 2**63:
            raise OSError(errno.EINVAL, f"cannot seek to {offset}")
        self._position = offset
        return offset

    def readinto(self, buffer: Buffer, /) -> int:
        out = memoryview(buffer)
        if self._content is None or self._position == self._streamed:
            count = self._read_stream(out)
        else:
            # Stopping where a chunk ends saves the next read from decoding that chunk again.
            beyond = (self._position + len(out)) % CHUNK_SIZE
            wanted = len(out) - beyond if beyond < len(out) else len(out)
            count = self._content.read_into(out[:wanted], self._position)
        self._position += count
        return count

    def readall(self) -> bytes:
        whole = io.BytesIO()  # It grows in place, where joining pieces would take twice the memory.
        piece = memoryview(bytearray(CHUNK_SIZE))
        while count := self.readinto(piece):
            whole.write(piece[:count])
            if count == len(piece) < _MOST_INPUT:
                piece = memoryview(bytearray(_MOST_INPUT))
        return whole.getvalue()

    def _read_stream(self, out: memoryview) -> int:
        count = 0
        while count == 0 and len(out) > 0 and not self._is_finished:
            if self._needs_input:
                self._fetch(min(max(len(out), CHUNK_SIZE), _MOST_INPUT))
            action = _native.FINISH if self._input_ended else _native.CONTINUE
            self._needs_input = False
            taken, count, is_done = _native.push(self._decoder, self._input, out, action)
            self._input = self._input[taken:]
            self._is_finished = is_done and self._input_ended
            self._needs_input = is_done
        self._streamed += count
        return count

    def _fetch(self, size: int) -> None:
        if self._content is not None:
            data = self._content.read_compressed(self._fetched, size)
        else:
            # read1 does not wait for more than a pipe has.
            data = getattr(self._file, "read1", self._file.read)(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, "the file must be in blocking mode")
        self._input = memoryview(data)
        self._input_ended = len(data) == 0
        self._fetched += len(data)
