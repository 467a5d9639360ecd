"""Putting compressed bytes into a file, at once or while the caller goes on."""

from __future__ import annotations

import errno
import io
import os
import sys
import threading
from typing import IO

from ._content import OwnFile

_THREAD_NAME = "libhuff writer"


def _wait_for_all() -> None:
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME and thread.is_alive():
            thread.join()


# A child has none of these threads, so it must not inherit a file that one is half way through.
os.register_at_fork(before=_wait_for_all)


class Outlet:
    """Writes in order. An error in the background is raised by the next call."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None

    def put(self, data: memoryview) -> None:
        self.wait()
        self._write(data)

    def put_in_background(self, data: memoryview) -> None:
        """`data` must not change until the next call has returned."""
        self.wait()
        if sys.is_finalizing():  # A new thread would never run.
            return self._write(data)
        thread = threading.Thread(target=self._write_in_background, args=(data,), name=_THREAD_NAME)
        self._thread = thread
        try:
            thread.start()
        except RuntimeError:  # The system has no more threads, or Python is shutting down.
            self._write(data)

    def settle(self) -> None:
        """Wait until the file is no longer in use, but keep any error."""
        if self._thread is not None and self._thread.ident is not None:
            self._thread.join()

    def wait(self) -> None:
        self.settle()
        error, self._thread, self._error = self._error, None, None
        if error is not None:
            raise error

    def flush(self) -> None:
        self.wait()
        if hasattr(self._file, "flush"):
            self._file.flush()

    def _write_in_background(self, data: memoryview) -> None:
        try:
            self._write(data)
        except Exception as error:
            self._error = error

    def _write(self, data: memoryview) -> None:
        while data:
            # Any other file might keep what it is given, and the buffer is about to change.
            is_real = type(self._file) in (io.FileIO, OwnFile)
            count = self._file.write(data if is_real else bytes(data))
            if not count and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the file must be in blocking mode")
            data = data[count or len(data) :]
