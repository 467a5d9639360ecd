"""A folder whose files are compressed, plain or some of each, seen as if all were plain."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Callable, Iterator
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import IO, cast

from ._any_content import FRAME_MAGIC
from ._base import Base
from ._file import HuffFile
from ._native import HuffError

_SUFFIX = ".huf"
_PIECE_SIZE = 4 << 20


class Folder:
    """`place` is a pathlib.Path or anything like zipfile.Path, such as an entry of a store."""

    def __init__(self, place: Traversable, threads: int, base: Base | None) -> None:
        self.place = place
        self.threads = threads
        self.base = base
        self.files: dict[str, Traversable] = {}  # By their plain names.
        self._packed: set[str] = set()
        self._folders: list[Traversable] = []
        # NAME sorts before NAME.huf, so where both are there, the plain one is used.
        for child in sorted(place.iterdir(), key=lambda child: child.name):
            name = child.name.removesuffix(_SUFFIX)
            if name in ("", ".", "..") or "/" in name:  # No path may lead out of a folder.
                continue
            if child.is_dir():
                self._folders.append(child)
            elif name not in self.files and (file := _file_behind(child)) is not None:
                self.files[name] = file
                if _is_packed(file):
                    self._packed.add(name)

    def is_plain_on_disk(self) -> bool:
        return isinstance(self.place, Path) and not self._packed

    def subfolders(self) -> Iterator[Folder]:
        """Those that are not hidden, and may be listed."""
        for place in self._folders:
            if not place.name.startswith("."):
                with contextlib.suppress(PermissionError):
                    yield Folder(place, self.threads, self.base)

    @contextlib.contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        with naming(self.files[name]), self.files[name].open("rb") as file:
            if name in self._packed:
                with HuffFile(file, threads=self.threads, base=self.base) as expanded:
                    yield cast(IO[bytes], expanded)
            else:
                yield file

    def lay_out(self, target: Path, is_wanted: Callable[[str], bool], most_size: int) -> None:
        """Give `target` the wanted files as plain ones, apart from copies over `most_size`."""
        target.mkdir(exist_ok=True)
        for name in filter(is_wanted, self.files):
            source = self.files[name]
            if isinstance(source, Path) and name not in self._packed:
                (target / name).symlink_to(source.absolute())
                continue
            with self.open(name) as file:
                if file.seek(0, os.SEEK_END) <= most_size:
                    file.seek(0)
                    with (target / name).open("xb") as copy:
                        shutil.copyfileobj(file, copy)

    @contextlib.contextmanager
    def in_memory(self, target: Path, names: list[str]) -> Iterator[None]:
        """For the block, give `target` links to these files as plain ones, which no disk holds."""
        with contextlib.ExitStack() as stack:
            for name in names:
                copy = stack.enter_context(open(os.memfd_create("libhuff"), "wb"))
                with self.open(name) as file:
                    shutil.copyfileobj(file, copy, _PIECE_SIZE)
                copy.flush()
                (target / name).symlink_to(f"/proc/self/fd/{copy.fileno()}")
                stack.callback((target / name).unlink)
            yield


@contextlib.contextmanager
def naming(file: Traversable) -> Iterator[None]:
    """The library's messages do not say which file they are about."""
    try:
        yield
    except HuffError as error:
        error.args = (f"{str(file)!r}: {error}",)
        raise


def _is_packed(file: Traversable) -> bool:
    """save_file() adds no suffix, and no plain safetensors file starts with the magic."""
    if file.name.endswith(".safetensors"):
        with contextlib.suppress(OSError, HuffError), file.open("rb") as start:
            return start.read(len(FRAME_MAGIC)) == FRAME_MAGIC
    return file.name.endswith(_SUFFIX)


def _file_behind(child: Traversable) -> Traversable | None:
    """In a Hugging Face cache, compressing the blobs leaves each link pointing at a plain name."""
    if child.is_file():
        return child
    if isinstance(child, Path) and child.is_symlink():
        packed = Path(os.path.realpath(child) + _SUFFIX)
        return packed if packed.is_file() else None
    return None
