"""Storage for torch.distributed.checkpoint: PyTorch's own layout, with each data file compressed.

PyTorch's writer and reader reach their files through a FileSystemBase, which is also how its
FsspecWriter plugs in.
"""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from torch.distributed.checkpoint import FileSystemReader, FileSystemWriter
from torch.distributed.checkpoint.filesystem import FileSystem

from ._atomic import replacing
from ._file import HuffFile
from ._options import DEFAULT_LEVEL, check_coding, thread_count

if TYPE_CHECKING:
    from typing_extensions import Buffer

_DATA_SUFFIX = ".distcp"


class Writer(FileSystemWriter):  # type: ignore[misc]
    """A FileSystemWriter with which each rank compresses its own shards.

    `level` and `threads` are as for libhuff.compress(), for each file. The other keywords are
    FileSystemWriter's. `huff -d -r` turns the folder into an ordinary checkpoint.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        level: int = DEFAULT_LEVEL,
        threads: int = 0,
        sync_files: bool = True,
        **options: Any,
    ) -> None:
        check_coding(level, "auto")
        # PyTorch would sync before the end mark is written, so the file system does it instead.
        super().__init__(path, sync_files=False, **options)
        self.fs = _Compressed(threads, level, sync_files)


class Reader(FileSystemReader):  # type: ignore[misc]
    """A FileSystemReader for what Writer or `huff -r` makes, and for plain checkpoints too."""

    def __init__(self, path: str | os.PathLike[str], *, threads: int = 0) -> None:
        super().__init__(path)
        self.fs = _Compressed(threads)


class _Compressed(FileSystem):  # type: ignore[misc]
    """Keeps NAME as NAME.huf. The metadata stays plain, since tools know a checkpoint by it."""

    def __init__(self, threads: int, level: int = DEFAULT_LEVEL, sync: bool = True) -> None:
        thread_count(threads)  # Checked here, but counted in the process that does the work.
        self._threads = threads
        self._level = level
        self._sync = sync

    @contextlib.contextmanager
    def create_stream(self, path: str | os.PathLike[str], mode: str) -> Iterator[io.IOBase]:
        plain, packed = Path(path), _packed(path)
        if mode == "rb":
            if plain.exists() or not packed.exists():
                with plain.open("rb") as stream:
                    yield stream
            else:
                with HuffFile(packed, threads=self._threads) as stream:
                    yield stream
        elif plain.suffix == _DATA_SUFFIX:
            with (
                replacing(packed, self._sync) as file,
                HuffFile(file, "w", level=self._level, threads=self._threads) as stream,
            ):
                yield _Unbroken(stream)
            plain.unlink(missing_ok=True)  # An earlier checkpoint's, which a reader would prefer.
        else:
            with replacing(plain, self._sync) as file:
                buffered = io.BufferedWriter(file)
                yield buffered
                buffered.detach()

    def exists(self, path: str | os.PathLike[str]) -> bool:
        return Path(path).exists() or _packed(path).exists()

    def rm_file(self, path: str | os.PathLike[str]) -> None:
        Path(path).unlink(missing_ok=True)
        _packed(path).unlink(missing_ok=True)


class _Unbroken(io.RawIOBase):
    """Passes writes on, but not the flush after each tensor, which would end a chunk, nor the
    close, which would end the file even after a failure."""

    def __init__(self, stream: HuffFile) -> None:
        self._stream = stream

    def writable(self) -> bool:
        return True

    def write(self, data: Buffer, /) -> int:
        return self._stream.write(data)

    def tell(self) -> int:
        return self._stream.tell()


def _packed(path: str | os.PathLike[str]) -> Path:
    return Path(f"{os.fspath(path)}.huf")
