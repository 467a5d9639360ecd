"""The folders and files in a store, in the manner of zipfile.Path."""

from __future__ import annotations

import errno
import fnmatch
import io
import os
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO, TYPE_CHECKING, Any, Literal, cast, overload

from . import _native
from ._content import CHUNK_SIZE
from ._file import HuffFile
from ._inflow import Inflow
from ._reader import Reader

if TYPE_CHECKING:
    from ._store import Store


class StorePath:
    """What `store / "name" / "file"` gives. `at` is its place: "name/file", or "" for the store.

    Links are followed while they stay in their entry. It is no os.PathLike, since there is no such
    file on disk: use open(), or give it to libhuff.safetensors or libhuff.transformers.
    """

    def __init__(self, store: Store, at: str = "") -> None:
        self.store = store
        self._pure = PurePosixPath("/", at.lstrip("/"))

    @property
    def at(self) -> str:
        return str(self._pure)[1:]

    @property
    def name(self) -> str:
        return self._pure.name or self.store.path.name

    @property
    def suffix(self) -> str:
        return self._pure.suffix

    @property
    def suffixes(self) -> list[str]:
        return self._pure.suffixes

    @property
    def stem(self) -> str:
        return self._pure.stem

    @property
    def parent(self) -> StorePath:
        return StorePath(self.store, str(self._pure.parent))

    def joinpath(self, *others: str | os.PathLike[str]) -> StorePath:
        return StorePath(self.store, str(self._pure.joinpath(*others)))

    def __truediv__(self, other: str | os.PathLike[str]) -> StorePath:
        return self.joinpath(other)

    def relative_to(self, other: StorePath) -> str:
        return str(self._pure.relative_to(other._pure))

    def match(self, pattern: str) -> bool:
        return self._pure.match(pattern)

    def exists(self) -> bool:
        return self._look()[0] != ""

    def is_dir(self) -> bool:
        return self._look()[0] == "d"

    def is_file(self) -> bool:
        return self._look()[0] == "f"

    def is_symlink(self) -> bool:
        return self._look(follows=False)[0] == "l"

    def iterdir(self) -> Iterator[StorePath]:
        kind, names = self._look(lists=True)
        if kind != "d":
            error = errno.ENOTDIR if kind else errno.ENOENT
            raise OSError(error, os.strerror(error), str(self))
        return map(self.joinpath, names)

    def glob(self, pattern: str) -> Iterator[StorePath]:
        """As pathlib's. `**` does not go through links."""
        if not (parts := PurePosixPath(pattern).parts) or parts[0] == "/":
            raise ValueError(f"unacceptable pattern: {pattern!r}")
        return iter(dict.fromkeys(self._select(parts)))

    def rglob(self, pattern: str) -> Iterator[StorePath]:
        return self.glob(f"**/{pattern}")

    @overload
    def open(self, mode: Literal["rb"]) -> HuffFile: ...
    @overload
    def open(self, mode: Literal["r", "rt"] = "r", *arguments: Any, **options: Any) -> IO[str]: ...
    def open(self, mode: str = "r", *arguments: Any, **options: Any) -> HuffFile | IO[Any]:
        """A seekable file, which outlives the entry's removal. "r" is text, and takes the rest of
        the arguments of io.TextIOWrapper."""
        if mode not in ("r", "rt", "rb"):
            raise ValueError(f"a file in a store can only be read, and the mode is {mode!r}")
        if mode == "rb" and (arguments or options):
            raise ValueError("binary mode takes no text options")
        file = _StoredFile(self)
        if mode == "rb":
            return file
        return io.TextIOWrapper(cast(IO[bytes], file), *arguments, **options)

    def read_bytes(self) -> bytes:
        with self.open("rb") as file:
            return file.read()

    def read_text(self, *arguments: Any, **options: Any) -> str:
        with self.open("r", *arguments, **options) as file:
            return file.read()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StorePath) and str(self) == str(other) and self.at == other.at

    def __hash__(self) -> int:
        return hash(self._pure)

    def __str__(self) -> str:
        return str(self.store.path / self.at)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.store!r}, {self.at!r})"

    def _look(self, *, follows: bool = True, lists: bool = False) -> tuple[str, list[str]]:
        name, _, path = self.at.partition("/")
        if not name:
            return "d", list(self.store) if lists else []
        try:
            entry = self.store._entry(name)
        except FileNotFoundError:
            return "", []
        return _native.entry_look(entry, os.fsencode(path), follows, lists)

    def _select(self, parts: tuple[str, ...]) -> Iterator[StorePath]:
        if not parts:
            yield self
        elif self.is_dir():
            if parts[0] == "**":
                yield from self._select(parts[1:])
            for child in self.iterdir():
                if parts[0] == "**":
                    if child._look(follows=False)[0] == "d":
                        yield from child._select(parts)
                elif fnmatch.fnmatchcase(child.name, parts[0]):
                    yield from child._select(parts[1:])


class _StoredContent:
    """As much of an Inflow as a Reader uses. The Reader's lock keeps calls apart."""

    def __init__(self, path: StorePath) -> None:
        if not path.at:
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
        self._file, self._size = _native.store_open(path.store._call(), os.fsencode(path.at))

    def seekable(self) -> bool:
        return True

    def content(self) -> _StoredContent:
        return self

    def size(self) -> int:
        return self._size

    def expected_size(self) -> int:
        return self._size

    def read_some(self, out: memoryview, offset: int) -> int:
        end = offset + len(out)
        # Stopping where a chunk ends saves the next read from decoding that chunk again.
        if end < self._size and end % CHUNK_SIZE < len(out):
            end -= end % CHUNK_SIZE
        count = max(min(end, self._size) - offset, 0)
        if count > 0:
            _native.store_read(self._file, offset, out[:count])
        return count


class _StoredFile(HuffFile):
    def __init__(self, path: StorePath) -> None:
        self._reads = True
        self._name = str(path)
        self._reader = Reader(cast(Inflow, _StoredContent(path)))

    @property
    def name(self) -> str:
        return self._name
