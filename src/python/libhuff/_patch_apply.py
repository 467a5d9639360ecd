"""Applying a patch: everything is checked first, and only then is anything written."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import torch

from . import _native
from ._memory import Memory
from ._one_call import Decompressor, decompress
from ._options import thread_count
from ._patch_format import Entry, Segment, as_base, check_of_checks, damaged, error, listed, unpack
from ._patch_segments import Crew, Worker, is_one_run, locate
from ._patch_sparse import Changes, is_sparse, unpack_changes
from ._tensor_bytes import TensorBytes, overlapping

_MOST_KEPT_SIZE = 8 << 20  # Of the lists of changes that the first pass leaves for the second.


def apply_(tensors: Mapping[str, Any], patch: Memory, *, threads: int = 0) -> None:
    """Change the tensors in place, from the `old` that diff() was given to its `new`.

    `patch` is bytes, or any buffer, array or tensor that holds those bytes.
    A damaged patch, other values than `old`, or a second application raises HuffError. Other
    dtypes or shapes, or missing tensors, raise ValueError. In those cases nothing has changed.
    Tensors that the patch does not name are left alone. `threads` is as for libhuff.compress().
    """
    new_check, entries, segments = unpack(patch)
    job = _Job(_find_tensors(tensors, entries), segments)
    copies, firsts, places = job.copies, job.firsts, job.places
    every = [tensor for group in copies for tensor in group]
    crew = Crew(thread_count(threads), every)

    checks = crew.map(job.check, len(segments))
    for found, segment, pieces in zip(checks, segments, places):
        if found != segment.old_check:
            if check_of_checks(checks) == new_check:
                raise error(_native.BASE_WRONG, "the patch has been applied already")
            raise _other_values([firsts[piece.number] for piece in pieces])
    for first, *others in copies:
        if not all(first.has_same_bytes(other) for other in others):
            raise _other_values(others)

    torch.autograd.graph.increment_version([each.tensor for each in every])
    try:
        crew.map(job.write, len(segments))
    except BaseException as failure:
        failure.add_note("The tensors may be partly patched. Load them again.")
        raise


class _Job:
    """The two passes over the segments. Any number of threads may work on different ones."""

    def __init__(self, copies: list[list[TensorBytes]], segments: list[Segment]) -> None:
        self.copies = copies
        self.firsts = [group[0] for group in copies]
        self.places = locate((segment.size for segment in segments), self.firsts)
        self._segments = segments
        self._decompressor = Decompressor(threads=1)
        self._kept: dict[int, Changes] = {}
        self._kept_share = _MOST_KEPT_SIZE // max(len(segments), 1)

    def check(self, worker: Worker, index: int) -> int:
        """Returns the checksum of the segment's present bytes. Raises if its data is unusable."""
        size, old_check, data = self._segments[index]
        old = worker.gather("old", self.places[index], self.firsts)
        found = _native.checksum(old)
        if is_sparse(data):
            changes = unpack_changes(data, size, self._decompressor)
            if len(changes.gaps) + len(changes.differences) <= self._kept_share:
                self._kept[index] = changes
        elif data and found == old_check:
            _expanded(data, old, worker)
        return found

    def write(self, worker: Worker, index: int) -> None:
        (size, _, data), pieces = self._segments[index], self.places[index]
        if not data:
            return
        content = worker.gather("old", pieces, self.firsts)
        done = 0  # How many of a tensor's copies have been patched in place.
        if is_sparse(data):
            changes = self._kept.pop(index, None) or unpack_changes(data, size, self._decompressor)
            _native.add_changes(content, *changes)
            done = int(is_one_run(pieces, self.firsts))
        else:
            content = _expanded(data, content, worker)
        for piece in pieces:
            for tensor in self.copies[piece.number][done:]:
                tensor.write(content[piece.place], piece.start)


def _expanded(data: bytes | memoryview, old: memoryview, worker: Worker) -> memoryview:
    new = worker.buffer("new", len(old))
    if decompress(data, out=new, threads=worker.threads, base=as_base(old)) != len(old):
        raise damaged("a segment has the wrong size")
    return new


def _other_values(suspects: list[TensorBytes]) -> _native.HuffError:
    names = listed([repr(tensor.name) for tensor in suspects])
    where = names if len(suspects) == 1 else f"one of {names}"
    return error(_native.BASE_WRONG, f"the patch was made from other values of {where}")


def _find_tensors(tensors: Mapping[str, Any], entries: list[Entry]) -> list[list[TensorBytes]]:
    """For each entry, the tensors that have its names. Of several that are tied, only one."""
    if not isinstance(tensors, Mapping):
        raise TypeError("tensors must map names to tensors, as a state_dict() does")
    copies, faults = [], []
    for names, dtype, shape in entries:
        group: list[TensorBytes] = []
        for found in (TensorBytes(name, tensors[name]) for name in names if name in tensors):
            if (found.dtype, found.shape) != (dtype, shape):
                here = f"{found.dtype} {list(found.shape)}"
                faults.append(f"{found.name!r} is {here}, not {dtype} {list(shape)}")
            elif found.may_overlap_itself():
                faults.append(f"{found.name!r} is a view whose elements may share memory")
            if not any(found.is_same_view(other) for other in group):
                group.append(found)
        if not group:
            faults.append(f"{names[0]!r} is missing")
        copies.append(group)
    for a, b in overlapping([tensor for group in copies for tensor in group]):
        faults.append(f"{a.name!r} and {b.name!r} share memory, but are patched apart")
    if faults:
        raise ValueError(f"the patch does not fit the tensors: {listed(faults)}")
    return copies
