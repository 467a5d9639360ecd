#!/usr/bin/env python3
"""Codes fine-tuned models against their bases, with huff and its peers, and prints Markdown.

Every result is verified. It runs in the environment of peers.py, and also needs the zstd command.
"""

import argparse
import contextlib
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import peer_setup
from peer_results import plain, verdict
from peer_timing import Effort, Job, Parts, Timing, add_options, in_turn, measure

PAIRS = [
    ("dslim/bert-base-NER", "google-bert/bert-base-cased"),
    (
        "distilbert/distilbert-base-uncased-finetuned-sst-2-english",
        "distilbert/distilbert-base-uncased",
    ),
]
NEAR_SIZE, LEAST_SPEED = 1.02, 0.5


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pair",
        nargs=2,
        action="append",
        metavar=("NEW", "BASE"),
        help="models from Hugging Face, or safetensors files (default: two fine-tunes of BERT)",
    )
    add_options(parser)
    return parser.parse_args()


if __name__ == "__main__":
    ARGUMENTS = parse_arguments()
    peer_setup.enter()

# These need the environment.
import peer_coders  # noqa: E402
from peer_inputs import Input, from_safetensors, published, tensors_of  # noqa: E402

import libhuff  # noqa: E402

Span = tuple[memoryview, memoryview | None]


def lined_up(new: bytes, base: bytes) -> Iterator[Span]:
    """The header and then each tensor, with the base's tensor of the same name and size, if any."""

    def tensors(data: bytes) -> Iterator[tuple[str, memoryview]]:
        start, entries = tensors_of(data)
        for name, entry in entries.items():
            # Older BERT files call a layer norm's weight and bias gamma and beta.
            name = name.replace(".gamma", ".weight").replace(".beta", ".bias")
            yield name, memoryview(data)[start:][slice(*entry["data_offsets"])]

    known = dict(tensors(base))
    yield memoryview(new)[: tensors_of(new)[0]], None
    for name, tensor in tensors(new):
        other = known.get(name)
        yield tensor, other if other is not None and len(other) == len(tensor) else None


def huff_by_name(spans: list[Span], threads: int) -> Job:
    return Job(
        lambda: [libhuff.compress(new, threads=threads, base=old) for new, old in spans],
        lambda packed: [
            libhuff.decompress(part, threads=threads, base=old)
            for part, (_, old) in zip(packed, spans)
        ],
    )


def zipnn_by_name(new: Input, spans: list[Span], threads: int) -> Job:
    base = b"".join(bytes(len(tensor)) if old is None else old for tensor, old in spans)
    return peer_coders.zipnn(new, threads, base)


def zstd_patch(new: Input, threads: int) -> Job:
    zstd = partial(peer_coders.command, "zstd", "--patch-from=base", "--long=31")
    return peer_coders.on_files(new, zstd(f"-T{threads}"), zstd("-d"))


def lmz_append(new: Input, threads: int) -> Job:
    """lmz codes a file against those already in an archive. Its size is the archive's growth."""
    import lmz

    Path("input").write_bytes(new.data)
    lmz.compress("base", "base.lmz", workers=threads)

    def compress() -> Parts:
        lmz.append("both.lmz", "input", workers=threads)
        return [Path("both.lmz")]

    def expand(_: Parts) -> Parts:
        lmz.extract("both.lmz", "input", "expanded", overwrite=True, workers=threads)
        return [Path("expanded")]

    prepare = partial(shutil.copyfile, "base.lmz", "both.lmz")
    return Job(compress, expand, prepare, Path("base.lmz").stat().st_size)


def contest(new: Input, base: Input, threads: int, effort: Effort) -> None:
    Path("base").write_bytes(base.data)
    spans = list(lined_up(new.data, base.data))
    jobs: dict[str, Callable[[], Job]] = {
        "`huff --base`": partial(peer_coders.huff_command, new, threads, "--base=base"),
        "`huff`, no base": partial(peer_coders.huff_command, new, threads),
        "`zstd --patch-from`": partial(zstd_patch, new, threads),
        "lmz, added to the base's archive": partial(lmz_append, new, threads),
        "huff in memory": partial(peer_coders.huff, 5, new, threads, base.data),
        "huff in memory, no base": partial(peer_coders.huff, 5, new, threads),
        "huff in memory, lined up by name": partial(huff_by_name, spans, threads),
        "ZipNN in memory": partial(peer_coders.zipnn, new, threads, base.data),
        "ZipNN in memory, lined up by name": partial(zipnn_by_name, new, spans, threads),
    }

    def run(make: Callable[[], Job]) -> Timing:
        return measure(make(), new.data, effort)

    size = len(new.data)
    paired = sum(len(tensor) for tensor, old in spans if old is not None)
    print(f"### {plain(new.name)} against {plain(base.name)}\n")
    print(f"{size:,} bytes, of which {paired / size:.2%} pair up by name. Threads: {threads}.\n")
    print("| Coder | Bytes | Size | Compress | Expand |\n|---|--:|--:|--:|--:|")
    results = in_turn([partial(run, make) for make in jobs.values()], 5 * size)
    timings, failures = {}, {}
    for name, result in zip(jobs, results, strict=True):
        if isinstance(result, str):
            failures[name] = result
            continue
        timings[name] = result
        times = f"{result.compress:.2f} s | {result.expand:.2f} s"
        print(f"| {name} | {result.packed:,} | {result.packed / size:.2%} | {times} |", flush=True)
    print()
    for name, reason in failures.items():
        print(f"- {name} did not take the pair: {plain(reason)}")
    if any("huff" in name for name in failures):
        sys.exit("huff failed")

    ratio = timings["`huff --base`"].packed / timings["huff in memory, lined up by name"].packed
    print(
        f"- The command is within {NEAR_SIZE - 1:.0%} of the size when lined up by name:"
        f" {verdict(ratio <= NEAR_SIZE)}, at {ratio - 1:+.2%}."
    )
    ours, alone = timings["huff in memory"], timings["huff in memory, no base"]
    speeds = alone.compress / ours.compress, alone.expand / ours.expand
    print(
        f"- In memory, a base leaves at least {LEAST_SPEED} of the speed:"
        f" {verdict(min(speeds) >= LEAST_SPEED)}, at {speeds[0]:.2f} / {speeds[1]:.2f}.\n",
        flush=True,
    )


def main() -> None:
    for names in ARGUMENTS.pair or PAIRS:
        new, base = (
            from_safetensors(name, Path(name) if Path(name).is_file() else published(name))
            for name in names
        )
        with tempfile.TemporaryDirectory(dir=ARGUMENTS.scratch) as folder, contextlib.chdir(folder):
            contest(new, base, ARGUMENTS.threads, Effort(ARGUMENTS.rounds, ARGUMENTS.seconds))


if __name__ == "__main__":
    main()
