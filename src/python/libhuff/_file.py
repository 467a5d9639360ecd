"""Files, in the manner of lzma.open and lzma.LZMAFile."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
from types import TracebackType
from typing import IO, TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, cast, overload

from . import _native
from ._content import CHUNK_SIZE, Content
from ._options import DEFAULT_LEVEL, Base, Path, check_coding, load_base, thread_count
from ._reader import Reader
from ._writer import Writer

if TYPE_CHECKING:
    from typing_extensions import Buffer


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


_File: TypeAlias = Path | _Readable | _Writable
_BINARY_MODES = ("r", "rb", "w", "wb", "x", "xb", "a", "ab")
_TEXT_MODES = ("rt", "wt", "xt", "at")


class HuffFile(io.BufferedIOBase):
    """A binary file that holds .huf data.

    `file` is a path, or a file object, which is used from its present position and left open.
    `mode` is "r", "w", "x" or "a", with or without "b". The other options are those of compress();
    reading ignores `level` and `filter`.

    Reading can seek if `file` can, at the cost of about one chunk. If the `with` block of a writer
    fails, the data gets no end mark, so that no reader takes it for whole.
    """

    # close() needs these even if __init__ fails.
    _reader: io.BufferedReader | None = None
    _writer: Writer | None = None
    _own_file: IO[bytes] | None = None
    _is_whole = True

    def __init__(
        self,
        file: _File,
        mode: str = "r",
        *,
        level: int = DEFAULT_LEVEL,
        filter: str = "auto",
        threads: int = 0,
        base: Base = None,
    ) -> None:
        if mode not in _BINARY_MODES:
            raise ValueError(f"invalid mode: {mode!r}")
        self._reads = mode[0] == "r"
        # Whatever can be wrong with the options shows before the file is emptied.
        check_coding(level, filter)
        threads = thread_count(threads)
        loaded = load_base(base)
        encoder = None if self._reads else _native.encoder(level, filter, threads, loaded)

        position = 0
        if isinstance(file, str | bytes | os.PathLike):
            if not self._reads and os.path.isfile(file):
                if isinstance(base, str | os.PathLike) and os.path.samefile(file, base):
                    raise ValueError("the file to write is the base")
                if mode[0] == "a" and os.path.getsize(file) > 0:
                    position = _size_before_appending(file)
            self._file = self._own_file = builtins.open(file, mode[0] + "b", buffering=0)
        elif isinstance(file, io.TextIOBase):
            raise TypeError("the file object must be binary, not text")
        elif hasattr(file, "read" if self._reads else "write"):
            self._file = cast(IO[bytes], file)
        else:
            raise TypeError(f"file must be a path or a file object, not {type(file).__name__}")

        if encoder is None:
            self._reader = io.BufferedReader(Reader(self._file, threads, loaded), CHUNK_SIZE)
        else:
            self._writer = Writer(
                self._file, encoder, threads, position, self._own_file is not None
            )

    @property
    def name(self) -> Any:
        return self._file.name

    @property
    def mode(self) -> str:
        return "rb" if self._reads else "wb"

    def readable(self) -> bool:
        self._check_open()
        return self._reads

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._reading().seekable()

    def fileno(self) -> int:
        """Raise io.UnsupportedOperation: a caller with the descriptor would bypass the coder."""
        raise io.UnsupportedOperation("a HuffFile has no descriptor for its content")

    def read(self, size: int | None = -1, /) -> bytes:
        return self._reading().read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._reading().read1(size)

    def readinto(self, buffer: Buffer, /) -> int:
        return self._reading().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._reading().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        return self._reading().peek(size)

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        return self._reading().tell() if self._reads else self._writing().position

    def write(self, data: Buffer, /) -> int:
        return self._writing().write(data)

    def flush(self) -> None:
        """Make all that was written so far readable. This ends a chunk, so it costs some size."""
        self._check_open()
        if (writer := self._writer) is not None and self._is_whole:
            writer.flush()

    def close(self) -> None:
        writer, self._writer, self._reader = self._writer, None, None
        with contextlib.ExitStack() as steps:
            steps.callback(super().close)
            if self._own_file is not None:
                steps.callback(self._own_file.close)
            if writer is not None:
                writer.close(self._is_whole)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._is_whole = kind is None
        self.close()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> io.BufferedReader:
        if (reader := self._reader) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return reader

    def _writing(self) -> Writer:
        if (writer := self._writer) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return writer


def _size_before_appending(path: Path) -> int:
    """No reader would get past foreign data, an unfinished frame or padding, so those raise."""
    with builtins.open(path, "rb", buffering=0) as existing:
        size = Content(existing, 1, None).size()
        existing.seek(-1, os.SEEK_END)
        if existing.read(1) == b"\0":
            raise _native.HuffError("cannot append to a file that is padded with zeros")
    return size


class _UnderText(HuffFile):
    def seekable(self) -> bool:
        """TextIOWrapper asks tell() whether a byte order mark is due only if this is true."""
        return self.writable() or super().seekable()


class _TextFile(io.TextIOWrapper):
    def seekable(self) -> bool:
        return self.readable() and super().seekable()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if isinstance(self.buffer, HuffFile):
            self.buffer._is_whole = kind is None
        self.close()


@overload
def open(
    file: _File,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = ...,
    *,
    level: int = ...,
    filter: str = ...,
    threads: int = ...,
    base: Base = ...,
) -> HuffFile: ...
@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    level: int = ...,
    filter: str = ...,
    threads: int = ...,
    base: Base = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
) -> io.TextIOWrapper: ...
@overload
def open(
    file: _File,
    mode: str,
    *,
    level: int = ...,
    filter: str = ...,
    threads: int = ...,
    base: Base = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
) -> HuffFile | io.TextIOWrapper: ...
def open(
    file: _File,
    mode: str = "rb",
    *,
    level: int = DEFAULT_LEVEL,
    filter: str = "auto",
    threads: int = 0,
    base: Base = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> HuffFile | io.TextIOWrapper:
    """Open a path or a file object as a HuffFile, or with "t" in the mode, as text over one."""
    if mode not in _TEXT_MODES:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline are only for the text modes")
        return HuffFile(file, mode, level=level, filter=filter, threads=threads, base=base)
    encoding = io.text_encoding(encoding)
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # Fails before the file is emptied.
    binary = _UnderText(file, mode[0], level=level, filter=filter, threads=threads, base=base)
    return _TextFile(binary, encoding, errors, newline)
