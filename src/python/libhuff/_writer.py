"""The stream under a HuffFile that writes."""

from __future__ import annotations

import errno
import io
import os
import threading
from collections.abc import Callable
from typing import IO, Any

from . import _native
from ._content import CHUNK_SIZE, temporary_file
from ._layout import Layout
from ._outlet import Outlet


class _Gathered(io.BytesIO):
    def __del__(self) -> None:
        """It must outlast the file's own finaliser, which may be called later."""


class Writer:
    """Gathers small writes until there is work for every thread, and codes large ones in place.

    This is no io.BufferedWriter over a raw stream, since the garbage collector may close the inner
    of two streams first, and that would put an end mark on content that is not whole.
    """

    def __init__(
        self,
        file: IO[bytes],
        encoder: _native.Context,
        threads: int,
        position: int,
        is_own: bool,
        check_base: Callable[[_native.Context], None] | None,
    ) -> None:
        self._encoded = position
        self._check_base = check_base
        self._outlet = Outlet(file)
        # The caller may use a file of its own between writes, and a pipe may block for ever.
        self._writes_behind = threads > 1 and is_own and os.path.isfile(file.fileno())
        self._encoder = encoder
        self._batch_size = min(8 * threads, 64) * CHUNK_SIZE
        self._gathered = _Gathered()
        self._output = self._spare = memoryview(bytearray())
        self._lock = threading.RLock()
        self._is_sound = True  # All that was taken so far has reached the encoder and the file.
        self._has_begun = False
        self._is_closed = False
        self._process = os.getpid()  # The last to write.

    def tell(self) -> int:
        with self._lock:
            self._check()
            return self._encoded + self._gathered.tell()

    def suggest(self, layout: Layout | None) -> None:
        """An encoder takes a layout only before its job has begun."""
        with self._lock:
            if not self._has_begun:
                _native.set_layout(self._encoder, layout)

    def write(self, view: memoryview) -> int:
        with self._lock:
            self._check()
            self._process = os.getpid()
            if view.nbytes >= self._batch_size // 4:
                self._drain(_native.CONTINUE)
                self._encode(view, _native.CONTINUE)
            else:
                self._gathered.write(view)
                if self._gathered.tell() >= self._batch_size:
                    self._drain(_native.CONTINUE)
            return view.nbytes

    def flush(self) -> None:
        if self._process == os.getpid() and not self._is_closed:
            with self._lock:
                self._check()
                self._drain(_native.FLUSH)

    def close(self, is_whole: bool) -> None:
        """A forked process that only inherited the writer leaves the file to its parent."""
        if self._process != os.getpid():
            return
        with self._lock:
            try:
                if self._is_closed or not (is_whole or self._is_sound):
                    return
                self._check()
                self._drain(_native.FINISH if is_whole else _native.FLUSH)
            finally:
                self._is_closed = True
                self._outlet.settle()

    def _check(self) -> None:
        if self._is_closed:
            raise ValueError("I/O operation on closed file")
        if not self._is_sound:
            raise OSError(errno.EIO, "an earlier write did not finish, so the file is incomplete")

    def _vouch_for_base(self) -> None:
        """The end mark is held back until this has passed."""
        if self._check_base is not None:
            self._check_base(self._encoder)

    def _drain(self, action: int) -> None:
        self._is_sound = False
        size = self._gathered.tell()
        self._gathered.seek(0)
        self._encode(memoryview(self._gathered.getvalue())[:size], action)

    def _encode(self, data: memoryview, action: int) -> None:
        """After CONTINUE, a write may still be running. Any other action flushes the file."""
        self._is_sound = False
        self._has_begun = True
        self._encoded += len(data)
        room = min(len(data) + CHUNK_SIZE, self._batch_size)
        is_done = False
        while not is_done:
            if len(self._output) < room:
                self._output = memoryview(bytearray(room))
            taken, count, is_done = _native.push(self._encoder, data, self._output, action)
            data = data[taken:]
            if is_done and action == _native.FINISH:
                self._vouch_for_base()
            if self._writes_behind and action == _native.CONTINUE and count >= CHUNK_SIZE:
                self._outlet.put_in_background(self._output[:count])
                self._output, self._spare = self._spare, self._output
            elif count > 0:
                self._outlet.put(self._output[:count])
        if action != _native.CONTINUE:
            self._outlet.flush()
        self._is_sound = True


class LongWriter(Writer):
    """Long mode reads back, so the content waits in a temporary file until the end."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._spool = temporary_file()
        self._packed = temporary_file()  # A writer may be closed too late to make one, at exit.

    def close(self, is_whole: bool) -> None:
        try:
            super().close(is_whole)
        finally:
            self._spool.close()
            self._packed.close()

    def _encode(self, data: memoryview, action: int) -> None:
        self._is_sound = False
        self._has_begun = True
        self._encoded += len(data)
        Outlet(self._spool).put(data)
        if action == _native.FINISH:
            self._finish()
        self._is_sound = True

    def _finish(self) -> None:
        """The library writes from any thread, and a caller's file must stay on the calling one."""
        spool, packed = self._spool, self._packed
        _native.compress_file(self._encoder, spool.fileno(), spool.tell(), packed.fileno())
        spool.close()
        self._vouch_for_base()
        packed.seek(0)
        while piece := packed.read(4 * CHUNK_SIZE):
            self._outlet.put(memoryview(piece))
        self._outlet.flush()
