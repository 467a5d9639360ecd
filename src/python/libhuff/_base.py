"""A base, and noticing that it has changed."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from typing import Self, TypeAlias, TypeGuard

from . import _native
from ._memory import Memory, bytes_of

_Part: TypeAlias = "Memory | str | os.PathLike[str] | os.PathLike[bytes]"
BaseLike: TypeAlias = "Base | _Part | Sequence[_Part] | None"


class Base:
    """Content that other content resembles, made ready once for any number of calls and threads.

    `source` is a path, a buffer, an array or a tensor, or a list of those. A path may be a folder,
    which stands for the files that are under it now. Each part may be plain or .huf, and a .huf
    part may itself need other parts.

    Memory that could change is copied, so the base stays as it is now. Files are not: compressing
    against one that has changed since raises HuffError.
    """

    def __init__(self, source: _Part | Sequence[_Part]) -> None:
        parts = _parts_of(source)
        self._load([memoryview(bytes(part)) if _can_change(part) else part for part in parts])

    @classmethod
    def _borrowing(cls, source: _Part | Sequence[_Part]) -> Self:
        """For one job, which is not worth a copy."""
        self = cls.__new__(cls)
        self._load(_parts_of(source))
        return self

    def _load(self, parts: list[str | memoryview]) -> None:
        self._handle = _native.base(tuple(parts))
        self._borrowed = [part for part in parts if _can_change(part)]
        self._paths = _native.part_paths(self._handle)
        self._files: dict[int, os.stat_result] = {}
        for number, path in enumerate(self._paths):
            if path is not None:
                with contextlib.suppress(FileNotFoundError):  # A folder's files come and go.
                    self._files[number] = os.stat(path)

    def _holds(self, file: os.stat_result) -> bool:
        return any(os.path.samestat(file, known) for known in self._files.values())

    def _check_files(self, encoder: _native.Context) -> None:
        """Raise if a file that the encoder's latest job used has changed."""
        for number in _native.used_parts(encoder):
            if (path := self._paths[number]) is not None and not self._is_same(number, path):
                raise _changed(repr(path))

    def _is_same(self, number: int, path: str) -> bool:
        try:
            known, now = self._files[number], os.stat(path)
        except (KeyError, FileNotFoundError):
            return False
        if _version(now) != _version(known):
            return False
        if now.st_ctime_ns != known.st_ctime_ns:
            # A chmod or a new link does that, but so does a rewrite that sets the time back.
            content = _native.identify_part(_native.base((path,)), 0)
            if content != _native.identify_part(self._handle, number):
                return False
            self._files[number] = now
        return True

    def _watch(self) -> Callable[[_native.Context], None]:
        """For a job that spans many calls: as _check_files(), and for borrowed memory too."""
        checksums = list(map(_native.checksum, self._borrowed))

        def check(encoder: _native.Context) -> None:
            self._check_files(encoder)
            if list(map(_native.checksum, self._borrowed)) != checksums:
                raise _changed("in memory")

        return check


def load_base(base: BaseLike) -> Base | None:
    """For one job."""
    return base if base is None or isinstance(base, Base) else Base._borrowing(base)


def keep_base(base: BaseLike) -> Base | None:
    """For any number of jobs."""
    return base if base is None or isinstance(base, Base) else Base(base)


def handle_of(base: Base | None) -> _native.Base | None:
    return None if base is None else base._handle


def _parts_of(source: object) -> list[str | memoryview]:
    return list(map(_part, source if isinstance(source, list | tuple) else [source]))


def _part(source: object) -> str | memoryview:
    """A file object is refused: if its owner moved it between a seek and a read, we would code
    against the wrong bytes, and nothing could expand the result."""
    if isinstance(source, str | os.PathLike):
        # Files are opened when they are needed, perhaps after a change of folder.
        path = os.fsdecode(source)
        return path if os.path.isabs(path) or not path else os.path.join(os.getcwd(), path)
    if hasattr(source, "read") and not hasattr(source, "__getitem__"):
        raise TypeError(f"base must be a path or a buffer, not {type(source).__name__}")
    return bytes_of(source)


def _can_change(part: str | memoryview) -> TypeGuard[memoryview]:
    """Even a read-only view can, through the object that it shows."""
    return isinstance(part, memoryview) and not isinstance(part.obj, bytes)


def _version(file: os.stat_result) -> tuple[int, ...]:
    return file.st_dev, file.st_ino, file.st_size, file.st_mtime_ns


def _changed(which: str) -> _native.HuffError:
    error = _native.HuffError(f"the base {which} changed while it was in use")
    error.status = _native.BASE_WRONG
    return error
