"""The stream under a HuffFile that writes."""

from __future__ import annotations

import errno
import io
import os
import threading
from typing import IO, TYPE_CHECKING

from . import _native
from ._content import CHUNK_SIZE
from ._outlet import Outlet

if TYPE_CHECKING:
    from typing_extensions import Buffer


class Writer:
    """Gathers small writes until there is work for every thread, and codes large ones in place.

    This is no io.BufferedWriter over a raw stream, since the garbage collector may close the inner
    of two streams first, and that would put an end mark on content that is not whole.
    """

    def __init__(
        self, file: IO[bytes], encoder: _native.Context, threads: int, position: int, is_own: bool
    ) -> None:
        self.position = position
        self._outlet = Outlet(file)
        # The caller may use a file of its own between writes, and a pipe may block for ever.
        self._writes_behind = threads > 1 and is_own and os.path.isfile(file.fileno())
        self._encoder = encoder
        self._batch_size = min(8 * threads, 64) * CHUNK_SIZE
        self._gathered = io.BytesIO()
        self._output = self._spare = memoryview(bytearray())
        self._lock = threading.RLock()
        self._is_sound = True  # All that was taken so far has reached the encoder and the file.
        self._is_closed = False
        self._process = os.getpid()  # The last to write.

    def write(self, data: Buffer) -> int:
        with memoryview(data) as view, self._lock:
            if not view.c_contiguous:
                raise BufferError("the buffer is not C-contiguous")
            self._check()
            self._process = os.getpid()
            if view.nbytes >= self._batch_size // 4:
                self._drain(_native.CONTINUE)
                self._encode(view.cast("B"), _native.CONTINUE)
            else:
                self._gathered.write(view)
                if self._gathered.tell() >= self._batch_size:
                    self._drain(_native.CONTINUE)
            self.position += view.nbytes
            return view.nbytes

    def flush(self) -> None:
        if self._process == os.getpid():
            with self._lock:
                self._check()
                self._drain(_native.FLUSH)

    def close(self, is_whole: bool) -> None:
        """A forked process that only inherited the writer leaves the file to its parent."""
        if self._process != os.getpid():
            return
        with self._lock:
            if self._is_closed or not (is_whole or self._is_sound):
                return
            try:
                self._check()
                self._drain(_native.FINISH if is_whole else _native.FLUSH)
            finally:
                self._is_closed = True

    def _check(self) -> None:
        if self._is_closed:
            raise ValueError("I/O operation on closed file")
        if not self._is_sound:
            raise OSError(errno.EIO, "an earlier write did not finish, so the file is incomplete")

    def _drain(self, action: int) -> None:
        self._is_sound = False
        size = self._gathered.tell()
        self._gathered.seek(0)
        self._encode(memoryview(self._gathered.getvalue())[:size], action)

    def _encode(self, data: memoryview, action: int) -> None:
        """After CONTINUE, a write may still be running. Any other action flushes the file."""
        self._is_sound = False
        room = min(len(data) + CHUNK_SIZE, self._batch_size)
        is_done = False
        while not is_done:
            if len(self._output) < room:
                self._output = memoryview(bytearray(room))
            taken, count, is_done = _native.push(self._encoder, data, self._output, action)
            data = data[taken:]
            if self._writes_behind and action == _native.CONTINUE and count >= CHUNK_SIZE:
                self._outlet.put_in_background(self._output[:count])
                self._output, self._spare = self._spare, self._output
            elif count > 0:
                self._outlet.put(self._output[:count])
        if action != _native.CONTINUE:
            self._outlet.flush()
        self._is_sound = True
