#!/usr/bin/env python3
"""Usage: bench/command.py HUFF TEXT FOLDER

Times the huff command beside its peers, on 256 MB made by repeating the file TEXT, and prints a
Markdown table. FOLDER should be a tmpfs with 2 GB free. It needs hyperfine, zstd, lz4, gzip and
pigz.
"""
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

BIG_SIZE = 256_000_000
SMALL_SIZE = 4096
SMALL_FILES = 5000
ROUNDS = 11


class Contest(NamedTuple):
    task: str
    ours: str
    peers: list[str]
    before: str = "true"  # Runs before each command, untimed.
    runs: int = 1  # In each round.


CLEAR = "rm -f out"
CLEAR_TREE = "find tree ( -name *.huf -o -name *.gz ) -delete"
CONTESTS = [
    Contest("Compress to a file", "huff -q big -o out", ["dd if=big of=out bs=256k"], CLEAR),
    Contest("Expand to a file", "huff -qd big.huf -o out", ["dd if=big of=out bs=256k"], CLEAR),
    Contest("Compress", "huff --stdout big", ["zstd -1 -T2 -c big", "lz4 -c big"]),
    Contest("Expand", "huff -dc big.huf", ["zstd -dc big.zst", "lz4 -dc big.lz4"]),
    Contest("Two threads", "huff -T2 --stdout big", ["huff -T1 --stdout big"]),
    Contest("Ten times the input", "huff --stdout big", ["huff --stdout tenth"]),
    Contest("Pipes", "sh -c 'cat big | huff | huff -d'", ["sh -c 'cat big | cat | cat'"]),
    Contest("Write gzip", "huff --format=gzip --stdout big", ["pigz -H -c big"]),
    Contest("Last 4 KiB of 1 GiB", "huff -d --range=1048572K huge.huf", ["huff -t huge.huf"]),
    Contest("Compress 4 KiB", "huff -q small", ["gzip -k small"], "rm -f small.huf small.gz", 40),
    Contest("Expand 4 KiB", "huff -qd one.huf", ["gzip -dk one.gz"], "rm -f one", 40),
    Contest(f"{SMALL_FILES:,} files of 4 KiB", "huff -qr tree", ["gzip -kr tree"], CLEAR_TREE),
]


def make_inputs(text: bytes) -> None:
    big = (text * (BIG_SIZE // len(text) + 1))[:BIG_SIZE]
    Path("big").write_bytes(big)
    Path("tenth").write_bytes(big[: BIG_SIZE // 10])
    Path("small").write_bytes(big[:SMALL_SIZE])
    Path("tree").mkdir()
    for i in range(SMALL_FILES):
        Path("tree", str(i)).write_bytes(big[i * SMALL_SIZE : (i + 1) * SMALL_SIZE])
    script = """
        huff -q big; zstd -q -1 big; lz4 -q big big.lz4
        huff < small > one.huf; gzip < small > one.gz
        cat big big big big big | head -c 1G | huff > huge.huf
    """
    subprocess.run(["sh", "-ec", script], check=True)


def median_times(contest: Contest) -> list[float]:
    """The commands take turns, so that a slow spell of the machine falls on all of them."""
    hyperfine = ["hyperfine", "-N", "--style=none", "--warmup=1", f"--runs={contest.runs}"]
    hyperfine += ["--prepare", contest.before, "--export-json=times.json"]
    rounds = []
    for _ in range(ROUNDS):
        done = subprocess.run([*hyperfine, contest.ours, *contest.peers], capture_output=True)
        if done.returncode != 0:
            sys.exit(f"{shlex.join(done.args)}\n{done.stderr.decode()}")
        results = json.loads(Path("times.json").read_text())["results"]
        rounds.append([result["median"] for result in results])
    return [statistics.median(times) for times in zip(*rounds)]


def report(contest: Contest) -> None:
    ours, *peers = median_times(contest)
    for command, theirs in zip(contest.peers, peers):
        cells = [contest.task, f"`{contest.ours}`", f"{ours * 1000:.1f}", f"`{command}`"]
        cells += [f"{theirs * 1000:.1f}", f"{theirs / ours:.2f}"]
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)


def main(arguments: list[str]) -> None:
    if len(arguments) != 3 or Path(arguments[0]).name != "huff":
        sys.exit(__doc__)
    huff, text, folder = (Path(argument).absolute() for argument in arguments)
    os.environ["PATH"] = f"{huff.parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        os.chdir(scratch)
        make_inputs(text.read_bytes())
        print("| Task | Command | ms | Beside | ms | Times as fast |\n|---|---|--:|---|--:|--:|")
        for contest in CONTESTS:
            report(contest)


if __name__ == "__main__":
    main(sys.argv[1:])
