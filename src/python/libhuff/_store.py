"""A store, as huff-store keeps it."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterator

from . import _native
from ._options import DEFAULT_LEVEL, Path, check_coding, thread_count
from ._store_path import StorePath

_LARGE_ENTRY = 64 * 1024  # Of its text. Reading a smaller one again costs nothing much.


class Store:
    """A folder that keeps files and folders by name, and stores what they have in common once.

    `path` is made by the first add(); until then the store is empty. `level` and `threads` are as
    for compress(). Any threads and processes may use a store at once, and writers wait their turn.
    A *place* is "name", "name/path", or a path made with `/`. What huff-store would note on
    standard error is logged as a warning, by the logger "libhuff".
    """

    def __init__(self, path: Path, *, level: int = DEFAULT_LEVEL, threads: int = 0) -> None:
        check_coding(level, "auto")
        thread_count(threads)
        if not os.fspath(path):
            raise ValueError("the store's path is empty")
        self._path = pathlib.Path(os.fsdecode(path)).absolute()
        self._level = level
        self._threads = threads
        self._latest: tuple[tuple[object, ...], _native.Entry] | None = None

    @property
    def path(self) -> pathlib.Path:
        return self._path

    def add(
        self,
        path: Path,
        name: str | None = None,
        *,
        remove: bool = False,
        force: bool = False,
        share: bool = False,
    ) -> str:
        """Add a file or a folder, by default under its own name, and return the name.

        A name that has other content raises FileExistsError, unless `force` replaces it. `remove`
        deletes the source once the entry is synced and has been read back. If other users can read
        the store, what they cannot read now raises PermissionError, unless `share` is true.
        """
        call = self._call(force=force, share=share, remove=remove)
        return _native.store_add(
            call, os.fsencode(path), None if name is None else os.fsencode(name)
        )

    def get(
        self, place: str | StorePath, out: Path | None = None, *, force: bool = False
    ) -> pathlib.Path:
        """Restore an entry, or a part of one, as `out`: by default, here under its own name.

        Nothing is overwritten unless `force` is true. Return where it went.
        """
        place = self._place(place)
        result = pathlib.Path(
            pathlib.PurePosixPath(place).name if out is None else os.fsdecode(out)
        )
        _native.store_get(self._call(force=force), os.fsencode(place), os.fsencode(result))
        return result

    def remove(self, *places: str | StorePath) -> None:
        """Remove entries, or parts of them. If any is not there, none is removed."""
        if places:
            encoded = tuple(os.fsencode(self._place(place)) for place in places)
            _native.store_remove(self._call(), encoded)

    def check(self) -> list[str]:
        """Verify every byte, and return the places that damage affects. Empty means sound."""
        return _native.store_check(self._call())

    def __iter__(self) -> Iterator[str]:
        return iter(_native.store_names(self._call()))

    def __len__(self) -> int:
        return len(_native.store_names(self._call()))

    def __bool__(self) -> bool:
        """True even if it is empty, so that `if store:` tells a store from None."""
        return True

    def __contains__(self, name: object) -> bool:
        return name in _native.store_names(self._call())

    def __truediv__(self, place: str | os.PathLike[str]) -> StorePath:
        return StorePath(self) / place

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self._path)!r})"

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_latest": None}

    def _call(
        self, *, force: bool = False, share: bool = False, remove: bool = False
    ) -> _native.StoreCall:
        threads = thread_count(self._threads)
        return os.fsencode(self._path), self._level, threads, force, share, remove, _log

    def _place(self, place: str | StorePath) -> str:
        if not isinstance(place, StorePath):
            return os.fsdecode(place)
        if place.store.path != self._path:
            raise ValueError(f"{place} is in another store")
        return place.at

    def _entry(self, name: str) -> _native.Entry:
        """A large one is kept until its file changes, so that a walk reads it once."""
        file = os.stat(self._path / "entries" / name)
        version = (name, file.st_ino, file.st_size, file.st_mtime_ns, file.st_ctime_ns)
        if (latest := self._latest) is not None and latest[0] == version:
            return latest[1]
        entry = _native.store_entry(self._call(), os.fsencode(name))
        if file.st_size >= _LARGE_ENTRY:
            self._latest = (version, entry)
        return entry


def _log(subject: bytes, text: bytes) -> None:
    import logging  # It takes longer to import than this package does.

    logging.getLogger("libhuff").warning("%r: %s", os.fsdecode(subject), os.fsdecode(text))
