"""Making a patch."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from . import _native
from ._content import CHUNK_SIZE
from ._one_call import Compressor, compress
from ._options import DEFAULT_LEVEL, check_coding, thread_count
from ._patch_format import Entry, Patch, Segment, as_base, check_of_checks, listed, pack
from ._patch_segments import Crew, Worker, locate
from ._patch_sparse import pack_changes
from ._tensor_bytes import TensorBytes, runs

_SEGMENT_SIZE = 2 << 20  # Shorter ones stay in the cache, and longer ones need fewer headers.
_SMALL_SIZE = CHUNK_SIZE  # Tensors under this share segments, at the cost of one more copy.
_SAMPLE_SIZE = 4096
_LEAST_THOROUGH_LEVEL = 8  # From here on, a segment is coded both ways and the smaller is kept.


class _Change(NamedTuple):
    names: list[str]
    new: TensorBytes
    old: TensorBytes


def diff(
    new: Mapping[str, Any],
    old: Mapping[str, Any],
    *,
    level: int = DEFAULT_LEVEL,
    threads: int = 0,
) -> bytes:
    """Return a patch with which apply_() turns the tensors of `old` into those of `new`, exactly.

    The two must have the same names, dtypes and shapes; ValueError names the tensors that differ.
    Tied tensors are stored once. `level` and `threads` are as for libhuff.compress().
    """
    check_coding(level, "auto")
    # The fastest levels would not split the lists into planes, and would save no time.
    compressor = Compressor(max(level, DEFAULT_LEVEL), threads=1)
    changes = _without_repeats(_pair_up(new, old))
    # Small tensors go last, and the widest first, which keeps their elements in line.
    changes.sort(key=lambda c: (1, -c.new.width) if c.new.size < _SMALL_SIZE else (0, 0))
    news, olds = [change.new for change in changes], [change.old for change in changes]
    places = locate(_segment_sizes(news), news)

    def code(worker: Worker, index: int) -> tuple[Segment, int]:
        before = worker.gather("old", places[index], olds)
        after = worker.gather("new", places[index], news)
        old_check, new_check = _native.checksum(before), _native.checksum(after)
        width = math.gcd(len(after), news[places[index][0].number].width, 8)
        data = pack_changes(after, before, width, worker, compressor)
        if data is None or (data and level >= _LEAST_THOROUGH_LEVEL):
            whole = compress(after, level, threads=worker.threads, base=as_base(before))
            data = min(data or whole, whole, key=len)
        return Segment(len(after), old_check, data), new_check

    coded = Crew(thread_count(threads), news + olds).map(code, len(places))
    entries = [Entry(change.names, change.new.dtype, change.new.shape) for change in changes]
    new_check = check_of_checks(check for _, check in coded)
    return pack(Patch(new_check, entries, [segment for segment, _ in coded]))


def _pair_up(new: Mapping[str, Any], old: Mapping[str, Any]) -> list[_Change]:
    for tensors in (new, old):
        if not isinstance(tensors, Mapping) or not all(isinstance(name, str) for name in tensors):
            raise TypeError("new and old must map names to tensors, as a state_dict() does")
    changes = [
        _Change([name], TensorBytes(name, tensor), TensorBytes(name, old[name]))
        for name, tensor in new.items()
        if name in old
    ]
    faults = [f"{name!r} was added" for name in new if name not in old]
    faults += [f"{name!r} was removed" for name in old if name not in new]
    faults += [
        f"{a.name!r} was {b.dtype} {list(b.shape)} and is {a.dtype} {list(a.shape)}"
        for _, a, b in changes
        if (a.dtype, a.shape) != (b.dtype, b.shape)
    ]
    if faults:
        raise ValueError(f"a patch changes only values, but {listed(faults)}")
    return changes


def _without_repeats(changes: list[_Change]) -> list[_Change]:
    """Ties are found by content, since a copy of a state dict or a cast of it has lost them."""
    kept: list[_Change] = []
    alike: dict[object, list[_Change]] = defaultdict(list)
    for change in changes:
        names, new, old = change
        candidates = alike[new.dtype, new.shape, _sample(new), _sample(old)]
        for other in candidates:
            if new.has_same_bytes(other.new) and old.has_same_bytes(other.old):
                other.names.extend(names)
                break
        else:
            candidates.append(change)
            kept.append(change)
    return kept


def _sample(tensor: TensorBytes) -> int:
    return _native.checksum(tensor.read(0, min(tensor.size, _SAMPLE_SIZE)))


def _segment_sizes(tensors: list[TensorBytes]) -> Iterator[int]:
    small = sum(tensor.size for tensor in tensors if tensor.size < _SMALL_SIZE)
    for total in [*(tensor.size for tensor in tensors if tensor.size >= _SMALL_SIZE), small]:
        yield from (size for _, size in runs(total, _SEGMENT_SIZE))
