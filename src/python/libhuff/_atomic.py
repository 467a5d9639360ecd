"""Writing a file so that its name holds the older content or all of the new, and never a part."""

from __future__ import annotations

import contextlib
import io
import os
import secrets
import stat
from collections.abc import Iterator

from ._options import Path


@contextlib.contextmanager
def replacing(path: Path, sync: bool = True) -> Iterator[io.FileIO]:
    """A new file, which takes the name `path` if the block ends well, and is otherwise removed.

    It has the permissions of the file that it replaces. A symbolic link is replaced, not followed:
    its target may be shared, as in a Hugging Face cache.
    """
    path = os.fsdecode(path)
    folder = os.path.dirname(os.path.abspath(path))
    try:
        older = os.stat(path)
    except FileNotFoundError:
        older = None
    if older is not None and not stat.S_ISREG(older.st_mode):
        raise ValueError(f"{path!r} is not a regular file")
    temporary = os.path.join(folder, f".huff-{secrets.token_hex(8)}")
    mode = 0o666 if older is None else 0o600
    try:
        file = io.FileIO(temporary, "x", opener=lambda name, flags: os.open(name, flags, mode))
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    try:
        with file:
            yield file
            if older is not None:
                _inherit(file.fileno(), older)
            if sync:
                os.fsync(file.fileno())
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise
    if sync:
        _sync_folder(folder)


def _inherit(descriptor: int, older: os.stat_result) -> None:
    """If the group cannot be kept, the new one gains nothing. Some file systems have no modes."""
    mode = older.st_mode & 0o777
    try:
        os.fchown(descriptor, -1, older.st_gid)
    except OSError:
        mode &= ~0o070 | (mode & 0o007) << 3
    with contextlib.suppress(OSError):
        os.fchmod(descriptor, mode)


def _sync_folder(folder: str) -> None:
    """The file is in place by now, and not every folder can be opened or synced."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
