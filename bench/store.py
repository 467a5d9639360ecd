#!/usr/bin/env python3
"""Measures huff-store, and prints Markdown. It needs Linux and a build; every result is verified.

With folders, it adds the members of each to a store, one command at a time, and gets them back. It
does the same with lmz (pip install lmzip zstandard), which takes each folder whole. With --limits,
it makes its own data, and measures what the store promises about long histories and large entries.
"""

import argparse
import filecmp
import json
import os
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

MIB = 2**20
HISTORIES = ["sparse", "dense", "shuffled"]


@dataclass
class Cost:
    user: float = 0
    wall: float = 0
    memory: int = 0  # The peak. A child's is never less than this script's own.
    read: int = 0

    def run(self, *command: str | Path, check: bool = True) -> bool:
        def bytes_read() -> int:  # It takes in those of each child that has ended.
            return int(Path("/proc/self/io").read_text().split()[1])

        before, start = bytes_read(), time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        self.wall += time.perf_counter() - start
        self.user += usage.ru_utime
        self.memory = max(self.memory, usage.ru_maxrss * 1024)
        self.read += bytes_read() - before
        if check and status != 0:
            raise subprocess.CalledProcessError(process.returncode, command)
        return status == 0

    def store(self, *arguments: str | Path) -> "Cost":
        self.run(ARGUMENTS.build / "huff-store", "-q", f"-T{ARGUMENTS.threads}", *arguments)
        return self


def files_of(top: Path) -> list[Path]:
    return [top] if top.is_file() else sorted(path for path in top.rglob("*") if path.is_file())


def size_of(top: Path) -> int:
    return sum(path.stat().st_size for path in files_of(top))


def is_same(original: Path, copy: Path) -> bool:
    pairs = ((path, copy / path.relative_to(original)) for path in files_of(original))
    return all(b.is_file() and filecmp.cmp(a, b, shallow=False) for a, b in pairs)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def with_store(folder: Path, work: Path) -> tuple[int, Cost, Cost | None]:
    adding, getting = Cost(), Cost()
    for member in sorted(folder.iterdir()):
        adding.store("add", work / "s", member)
    for member in sorted(folder.iterdir()):
        getting.store("get", work / "s", member.name, "-o", work / member.name)
        if not is_same(member, work / member.name):
            raise SystemExit(f"{member} did not come back the same")
    return size_of(work / "s"), adding, getting


def with_lmz(folder: Path, work: Path) -> tuple[int, Cost, Cost | None]:
    adding, getting, options = Cost(), Cost(), ("-q", f"-j{ARGUMENTS.threads}")
    adding.run(ARGUMENTS.lmz, "compress", *options, folder, work / "a.lmz")
    expand = (ARGUMENTS.lmz, "decompress", *options, work / "a.lmz", work / "out")
    is_back = getting.run(*expand, check=False) and is_same(folder, work / "out")
    return size_of(work / "a.lmz"), adding, getting if is_back else None


def contest(folders: list[Path]) -> None:
    print("| Folder | Coder | Size | Adding, user s | Getting, user s | Peak MiB |")
    print("|---|---|--:|--:|--:|--:|")
    coders = {"huff-store": with_store} | ({"lmz": with_lmz} if ARGUMENTS.lmz else {})
    totals = {name: [0.0, 0.0] for name in coders}
    for folder in folders:
        results = {}
        for name, coder in coders.items():
            with tempfile.TemporaryDirectory() as work:
                size, adding, getting = results[name] = coder(folder, Path(work))
            memory = max(adding.memory, getting.memory if getting else 0) // MIB
            back = f"{getting.user:.1f}" if getting else "fails"
            row(
                folder.name,
                name,
                f"{size / size_of(folder):.2%}",
                f"{adding.user:.1f}",
                back,
                memory,
            )
        for name, (_, adding, getting) in results.items():
            totals[name][0] += adding.user
            if getting and all(result[2] for result in results.values()):
                totals[name][1] += getting.user
    if ARGUMENTS.lmz:
        ours, theirs = totals.values()
        shares = [f"{a / b:.2f}" if b else "no part" for a, b in zip(ours, theirs)]
        print(f"\nOf lmz's user time, adding takes {shares[0]} and getting {shares[1]}.")


def weights(size: int, draw: random.Random) -> bytearray:
    """Like bfloat16 weights: a few exponents, and noise in the other bits."""
    exponents = bytes([0x3C, 0xBC] * 80 + [0x3D, 0xBD] * 24 + [0x3B, 0xBB] * 22 + [0x3A, 0xBA] * 2)
    data = bytearray(draw.randbytes(size))
    data[1::2] = data[1::2].translate(exponents)
    return data


def made_steps(size: int, count: int, kind: str) -> Iterator[bytearray]:
    """A step moves one weight in 300 by a unit, or if it is dense, five bits of every weight.

    A shuffled one also puts the content in a new order, in pieces of 32 KiB to 1 MiB.
    """
    draw = random.Random(1)
    data = weights(size, draw)
    for _ in range(count):
        yield data
        if kind == "shuffled":
            piece = 2 ** draw.randrange(15, 21)
            pieces = [data[start : start + piece] for start in range(0, size, piece)]
            data = bytearray().join(draw.sample(pieces, len(pieces)))
        if kind == "dense":
            changes = draw.randbytes(size // 2).translate(bytes(range(32)) * 8)
            low = int.from_bytes(data[::2], "little") ^ int.from_bytes(changes, "little")
            data[::2] = low.to_bytes(size // 2, "little")
        else:
            for at in draw.choices(range(0, size, 2), k=size // 600):
                data[at] = (data[at] + draw.choice((1, 255))) % 256


def depth_of(store: Path) -> int:
    command = [ARGUMENTS.build / "huff", "-l", "--json", *(store / "objects").iterdir()]
    listing = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    parts = {file["crc32"]: [part["crc32"] for part in file["parts"]] for file in listing}

    def depth(content: str) -> int:
        return 1 + max(map(depth, parts[content]), default=0)

    return max(map(depth, parts))


def history(work: Path, kind: str) -> None:
    size, names = 4 * MIB, [f"{step:03}" for step in range(200)]
    for name, data in zip(names, made_steps(size, len(names), kind)):
        (work / name).write_bytes(data)
        Cost().store("add", work / "all", work / name)
    removals = {
        "none": [],
        "the oldest 180, in turn": [[name] for name in names[:180]],
        "all but every tenth": [[name for name in names if not name.endswith("9")]],
        "100 at random, in turn": [[name] for name in random.Random(2).sample(names, 100)],
    }
    for label, commands in removals.items():
        store, afresh = shutil.copytree(work / "all", work / "s"), work / "afresh"
        for victims in commands:
            Cost().store("rm", store, *victims)
        left, most = sorted(os.listdir(store / "entries")), 0
        for name in left:
            most = max(most, Cost().store("get", store, name, "-fo", work / "out").read)
            if not is_same(work / name, work / "out"):
                raise SystemExit(f"step {name} did not come back the same")
        Cost().store("add", afresh, *(work / name for name in left))
        sizes = (
            f"{size_of(store) / size / len(left):.2%}",
            f"{size_of(store) / size_of(afresh):.3f}",
        )
        row(kind, label, *sizes, depth_of(store), f"{most / size:.2f}")
        shutil.rmtree(store)
        shutil.rmtree(afresh)


def many_entries(work: Path) -> None:
    times = []
    (work / "in").mkdir()
    for step, data in enumerate(made_steps(MIB, 1000, "sparse")):
        (work / "in" / "model").write_bytes(data)
        (work / "in" / "state").write_text(str(step))
        times.append(Cost().store("add", work / "s", work / "in", "--as", str(step)).wall)
    print(f"The 1st entry takes {times[0]:.3f} s to add, and the 1,000th {times[-1]:.3f} s.")


def many_files(work: Path) -> None:
    draw = random.Random(1)
    for number in range(50_000):
        (folder := work / "in" / str(number // 500)).mkdir(parents=True, exist_ok=True)
        (folder / str(number)).write_bytes(weights(2 * draw.randrange(50, 2000), draw))
    os.sync()
    ours, plain = Cost().store("add", work / "s", work / "in"), Cost()
    plain.run(ARGUMENTS.build / "huff", "-qr", work / "in", "--output-dir", work / "out")
    print(
        f"50,000 small files take {ours.wall:.1f} s and {ours.memory // MIB} MiB to add and sync. "
        f"`huff -r` takes {plain.wall:.1f} s, and does not sync."
    )


def limits(chosen: list[str]) -> None:
    if set(HISTORIES) & set(chosen):
        print("| 200 steps | Removed | Size | Over a new store's | Depth | Most read, over size |")
        print("|---|---|--:|--:|--:|--:|")
    for name in chosen:
        with tempfile.TemporaryDirectory() as work:
            if name in HISTORIES:
                history(Path(work), name)
            else:
                print()
                (many_entries if name == "entries" else many_files)(Path(work))


def parse_arguments() -> argparse.Namespace:
    every = [*HISTORIES, "entries", "files"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--limits", nargs="*", choices=every, help="(default: all of them)")
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[1] / "build")
    parser.add_argument("--lmz", default=shutil.which("lmz"), help="the command (default: on PATH)")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    if not arguments.folders and arguments.limits is None:
        parser.error("give folders, or --limits")
    arguments.limits = every if arguments.limits == [] else arguments.limits or []
    return arguments


if __name__ == "__main__":
    ARGUMENTS = parse_arguments()
    if ARGUMENTS.folders:
        contest(ARGUMENTS.folders)
    limits(ARGUMENTS.limits)
