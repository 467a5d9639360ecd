#!/usr/bin/env python3
"""Measures huff beside ZipNN, OpenZL, lmz, Blosc2, pcodec and zstd, and verifies every result.

It installs them into build/peers, prints a tab-separated line for each input and setting, and then
writes a summary in Markdown. chart.py draws the lines.
"""

import argparse
import contextlib
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from importlib import metadata
from pathlib import Path

import peer_setup
from peer_results import COLUMNS, Result, distinct_names, files_summary, model_summary, plain
from peer_timing import Effort, Timing, add_options, in_turn, measure, side_by_side


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE")
    add("--table", type=Path, help="a tab-separated table, whose column `file` names more files")
    add(
        "--types",
        type=Path,
        default=Path(__file__).with_name("element_types.tsv"),
        help="a table of the files' element types; a safetensors file needs no row",
    )
    add("--model", action="append", default=[], help="from Hugging Face; also cast to bf16")
    add("--skip", action="append", default=[], metavar="NAME", help="settings that start thus")
    add(
        "--slow-below",
        type=float,
        default=16,
        metavar="MB",
        help="run the slowest settings only on inputs under this size (default: 16)",
    )
    add("--summary", type=Path, help="where the summary goes (default: standard error)")
    add_options(parser)
    arguments = parser.parse_args()
    if not (arguments.files or arguments.table or arguments.model):
        parser.error("name a file, a table or a model")
    if arguments.threads < 1:
        parser.error("--threads must be 1 or more")
    return arguments


if __name__ == "__main__":
    ARGUMENTS = parse_arguments()
    peer_setup.enter()

# These need the environment.
import peer_inputs  # noqa: E402
from peer_coders import Setting, settings_for  # noqa: E402
from peer_inputs import Input  # noqa: E402


def shares_of(source: Input, count: int) -> list[Input]:
    rows = (len(source.data) - source.start) // source.row_size
    cuts = [source.start + rows * i // count * source.row_size for i in range(1, count)]
    return [
        source._replace(data=source.data[start:end], start=0 if start else source.start)
        for start, end in zip([0, *cuts], [*cuts, None])
    ]


def timings(source: Input, settings: list[Setting]) -> Iterator[tuple[Setting, Timing | str]]:
    def run(setting: Setting, share: Input, threads: int) -> Timing:
        effort = Effort(ARGUMENTS.rounds, ARGUMENTS.seconds)
        return measure(setting.job(share, threads), share.data, effort)

    threads = ARGUMENTS.threads
    heap_size = 3 * len(source.data) + 2**26  # For a copy, the compressed bytes and the result.
    apart = [setting for setting in settings if setting.needs_processes and threads > 1]
    together = [setting for setting in settings if setting not in apart]
    results = in_turn([partial(run, setting, source, threads) for setting in together], heap_size)
    yield from zip(together, results, strict=True)
    shares = shares_of(source, threads) if apart else []
    for setting in apart:
        tasks = [partial(run, setting, share, 1) for share in shares]
        yield setting, side_by_side(list(tasks), heap_size // threads)


def contest(source: Input, failures: dict[tuple[str, str], list[str]]) -> list[Result]:
    size = len(source.data)
    if size == 0:
        sys.exit(f"{source.name!r} is empty")
    settings = [
        setting
        for setting in settings_for(source)
        if not (setting.is_slow and size >= ARGUMENTS.slow_below * 1e6)
        and not setting.name.startswith(tuple(ARGUMENTS.skip))
    ]
    results = []
    with tempfile.TemporaryDirectory(dir=ARGUMENTS.scratch) as folder, contextlib.chdir(folder):
        for setting, timing in timings(source, settings):
            if isinstance(timing, str):
                failures.setdefault((setting.name, timing), []).append(source.name)
                continue
            speeds = size / timing.compress / 1e6, size / timing.expand / 1e6
            result = Result(
                source.name, setting.name, ARGUMENTS.threads, size, timing.packed, *speeds
            )
            print(result.line(), flush=True)
            results.append(result)
    return results


def versions() -> str:
    found = []
    for name in ("libhuff", *peer_setup.PEERS):
        with contextlib.suppress(metadata.PackageNotFoundError):
            found.append(f"{name} {metadata.version(name)}")
    return ", ".join(found)


def main() -> None:
    paths = ARGUMENTS.files
    if ARGUMENTS.table:
        paths += [ARGUMENTS.table.parent / r["file"] for r in peer_inputs.rows_of(ARGUMENTS.table)]
    # Each input has a new process, which would import these again. One that fails is named later.
    for module in ("zipnn", "openzl.ext", "lmz", "blosc2", "pcodec", "zstandard"):
        with contextlib.suppress(Exception):
            __import__(module)

    print(COLUMNS, flush=True)
    failures: dict[tuple[str, str], list[str]] = {}
    lines = []
    for model in dict.fromkeys(ARGUMENTS.model):
        forms = {model: peer_inputs.published, f"{model} as bf16": peer_inputs.cast_to_bf16}
        for name, find in forms.items():
            results = contest(peer_inputs.from_safetensors(name, find(model)), failures)
            lines += model_summary(results) if results else []
    results = [
        result
        for name, path in distinct_names(paths).items()
        for result in contest(peer_inputs.from_file(name, path, ARGUMENTS.types), failures)
    ]
    lines += files_summary(results) if results else []
    for (setting, reason), names in failures.items():
        lines.append(f"- {setting} did not run on {plain(', '.join(names))}: {plain(reason)}")
    lines.append(f"\n{versions()}.\n")
    if ARGUMENTS.summary:
        ARGUMENTS.summary.write_text("\n".join(lines))
    else:
        sys.stderr.write("\n".join(lines))
    if any(setting.startswith("huff") for setting, _ in failures):
        sys.exit("huff failed")


if __name__ == "__main__":
    main()
