"""Files, in the manner of lzma.open and lzma.LZMAFile."""

from __future__ import annotations

import contextlib
import io
import os
from types import TracebackType
from typing import IO, Any, Literal, Protocol, TypeAlias, cast, overload

from . import _native
from ._append import size_before_appending
from ._base import BaseLike, handle_of, load_base
from ._content import OwnFile
from ._inflow import Inflow
from ._layout import Shape, find_layout
from ._memory import Memory, bytes_of
from ._options import DEFAULT_LEVEL, Path, check_coding, thread_count
from ._reader import Reader
from ._writer import LongWriter, Writer


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


_File: TypeAlias = Path | _Readable | _Writable
_BINARY_MODES = ("r", "rb", "w", "wb", "x", "xb", "a", "ab")
_TEXT_MODES = ("rt", "wt", "xt", "at")


class HuffFile(io.BufferedIOBase):
    """A binary file that holds .huf data.

    `filename` is a path, or a file object, which is used from its present position and left open.
    `mode` is "r", "w", "x" or "a", with or without "b". The other options are those of compress();
    reading uses only `threads` and `base`. Without `dtype` and `shape`, the first array that is
    written gives its own. `file` is another name for `filename`.

    Reading can seek if the file can, at the cost of about one chunk. If the `with` block of a
    writer fails, the data gets no end mark, so that no reader takes it for whole. With `long`, a
    writer keeps the content in a temporary file, and writes nothing until it is closed.
    """

    # close() needs these even if __init__ fails.
    _reader: Reader | None = None
    _writer: Writer | None = None
    _own_file: IO[bytes] | None = None
    _is_whole = True
    _file: IO[bytes]

    def __init__(
        self,
        filename: _File | None = None,
        mode: str = "r",
        *,
        level: int = DEFAULT_LEVEL,
        filter: str = "auto",
        threads: int = 0,
        base: BaseLike = None,
        long: bool = False,
        dtype: Any = None,
        shape: Shape | None = None,
        file: _File | None = None,
    ) -> None:
        if (filename is None) == (file is None):
            raise TypeError("give one path or file object, as filename")
        file = filename if file is None else file
        if mode not in _BINARY_MODES:
            raise ValueError(f"invalid mode: {mode!r}")
        self._reads = mode[0] == "r"
        self._filter = filter
        self._lacks_layout = dtype is None and shape is None
        # Whatever can be wrong with the options shows before the file is emptied.
        check_coding(level, filter)
        threads = thread_count(threads)
        loaded = load_base(base)
        if not self._reads:
            encoder = _native.encoder(level, filter, threads, handle_of(loaded), long)
            _native.set_layout(encoder, find_layout(b"", dtype, shape, filter))
            check_base = None if loaded is None else loaded._watch()

        position = 0
        if isinstance(file, str | bytes | os.PathLike):
            if not self._reads and os.path.isfile(file):
                if loaded is not None and loaded._holds(os.stat(file)):
                    raise ValueError("the file to write is the base, or a part of it")
                if mode[0] == "a" and os.path.getsize(file) > 0:
                    position = size_before_appending(file)
            self._file = self._own_file = OwnFile(os.fspath(file), mode[0])
        elif isinstance(file, io.TextIOBase):
            raise TypeError("the file object must be binary, not text")
        elif hasattr(file, "read" if self._reads else "write"):
            self._file = cast(IO[bytes], file)
        else:
            raise TypeError(f"expected a path or a file object, not {type(file).__name__}")

        if self._reads:
            self._reader = Reader(Inflow(self._file, threads, loaded))
        else:
            is_own = self._own_file is not None
            kind = LongWriter if long else Writer
            self._writer = kind(self._file, encoder, threads, position, is_own, check_base)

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

    def read(self, size: int | None = -1) -> bytes:
        reader = self._reader or self._reading()
        return reader.cursor.read(size) or reader.read(size)

    def read1(self, size: int = -1) -> bytes:
        reader = self._reader or self._reading()
        return reader.cursor.read(size) or reader.read1(size)

    def readinto(self, buffer: Memory, /) -> int:
        with bytes_of(buffer, writable=True, fortran=False) as out:
            return self._reading().readinto(out)

    def readline(self, size: int | None = -1) -> bytes:
        reader = self._reader or self._reading()
        return (size == -1 and reader.cursor.readline()) or reader.readline(size)

    def peek(self, size: int = -1) -> bytes:
        return self._reading().peek()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        return self._reading().tell() if self._reads else self._writing().tell()

    def write(self, data: Memory) -> int:
        writer = self._writing()
        with bytes_of(data, fortran=False) as view:
            if view and self._lacks_layout:
                self._lacks_layout = False
                writer.suggest(find_layout(data, None, None, self._filter))
            return writer.write(view)

    def flush(self) -> None:
        """Make all that was written so far readable. This ends a chunk, so it costs some size."""
        self._check_open()
        if (writer := self._writer) is not None and self._is_whole:
            writer.flush()

    def close(self) -> None:
        with contextlib.ExitStack() as steps:
            steps.callback(super().close)
            if self._own_file is not None:
                steps.callback(self._own_file.close)
            try:
                if (writer := self._writer) is not None:
                    writer.close(self._is_whole)
            finally:
                self._writer = self._reader = None

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._is_whole = _is_success(error)
        self.close()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> Reader:
        if (reader := self._reader) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return reader

    def _writing(self) -> Writer:
        if (writer := self._writer) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return writer


def _is_success(error: BaseException | None) -> bool:
    """Whether a `with` block that ends in this way has written all that it meant to."""
    if isinstance(error, SystemExit):
        return error.code in (None, 0)
    return error is None or isinstance(error, GeneratorExit)


class _UnderText(HuffFile):
    is_detached = False

    def __del__(self) -> None:
        """The text file closes this one, after it has handed over the text that it holds."""
        if self.is_detached:
            self.close()

    def seekable(self) -> bool:
        """TextIOWrapper asks tell() whether a byte order mark is due only if this is true."""
        return self.writable() or super().seekable()


class _TextFile(io.TextIOWrapper):
    def seekable(self) -> bool:
        return self.readable() and super().seekable()

    def detach(self) -> Any:
        binary: Any = super().detach()
        binary.is_detached = True
        return binary

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if isinstance(self.buffer, HuffFile):
            self.buffer._is_whole = _is_success(error)
        self.close()


@overload
def open(
    filename: _File | None = ...,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = ...,
    *,
    level: int = ...,
    filter: str = ...,
    threads: int = ...,
    base: BaseLike = ...,
    long: bool = ...,
    dtype: Any = ...,
    shape: Shape | None = ...,
    file: _File | None = ...,
) -> HuffFile: ...
@overload
def open(
    filename: _File | None = ...,
    mode: Literal["rt", "wt", "xt", "at"] = ...,
    *,
    level: int = ...,
    filter: str = ...,
    threads: int = ...,
    base: BaseLike = ...,
    long: bool = ...,
    dtype: Any = ...,
    shape: Shape | None = ...,
    file: _File | None = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: _File | None = ...,
    mode: str = ...,
    *,
    level: int = ...,
    filter: str = ...,
    threads: int = ...,
    base: BaseLike = ...,
    long: bool = ...,
    dtype: Any = ...,
    shape: Shape | None = ...,
    file: _File | None = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
) -> HuffFile | io.TextIOWrapper: ...
def open(
    filename: _File | None = None,
    mode: str = "rb",
    *,
    level: int = DEFAULT_LEVEL,
    filter: str = "auto",
    threads: int = 0,
    base: BaseLike = None,
    long: bool = False,
    dtype: Any = None,
    shape: Shape | None = None,
    file: _File | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> HuffFile | io.TextIOWrapper:
    """Open a path or a file object as a HuffFile, or with "t" in the mode, as text over one."""
    options: dict[str, Any] = dict(
        level=level,
        filter=filter,
        threads=threads,
        base=base,
        long=long,
        dtype=dtype,
        shape=shape,
        file=file,
    )
    if mode not in _TEXT_MODES:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline are only for the text modes")
        return HuffFile(filename, mode, **options)
    encoding = io.text_encoding(encoding)
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # Fails before the file is emptied.
    binary = _UnderText(filename, mode[0], **options)
    return _TextFile(binary, encoding, errors, newline)
