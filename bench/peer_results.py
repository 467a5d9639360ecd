"""The rows of peers.py, as tab-separated lines and as Markdown."""

import re
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

COLUMNS = "input\tcoder\tthreads\tbytes\tpacked\tcompress MB/s\texpand MB/s"
ON_FILES = " (files)"  # Ends the name of a setting whose times include reading and writing files.
NEAR_SIZE, LEAD, BEST_SIZE = 1.02, 2.5, 1.005


class Result(NamedTuple):
    input: str
    setting: str
    threads: int
    size: int
    packed: int
    compress: float  # In MB/s.
    expand: float

    @property
    def coder(self) -> str:
        return self.setting.split()[0]

    def line(self) -> str:
        names = (printable(self.input), self.setting)
        return "\t".join(map(str, (*names, *self[2:5], *(f"{s:.1f}" for s in self[5:]))))


def read_results(lines: Iterable[str]) -> list[Result]:
    rows = (line.rstrip("\n").split("\t") for line in lines if line.rstrip("\n") != COLUMNS)
    return [
        Result(name, setting, int(threads), int(size), int(packed), float(compress), float(expand))
        for name, setting, threads, size, packed, compress, expand in rows
    ]


def by_input(results: Iterable[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.input, []).append(result)
    return groups


def distinct_names(paths: Iterable[Path]) -> dict[str, Path]:
    """Each file once, under its name, with as many of its folders as tell it from the others."""
    files = list(dict.fromkeys(path.absolute() for path in paths))

    def ending(path: Path, parts: int) -> str:
        return printable(str(Path(*path.parts[-parts:])))

    named: dict[str, Path] = {}
    for path in files:
        for parts in range(1, len(path.parts) + 1):
            name = ending(path, parts)
            if all(ending(other, parts) != name for other in files if other != path):
                break
        named[f"{name} ({len(named) + 1})" if name in named else name] = path
    return named


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in text)


def plain(text: str) -> str:
    """The text as Markdown that holds no markup."""
    return re.sub(r"([\\`*_<>\[\]|&])", r"\\\1", printable(text))


def verdict(holds: bool) -> str:
    return "**met**" if holds else "**missed**"


def model_summary(results: list[Result]) -> list[str]:
    first, named = results[0], {result.setting: result for result in results}
    lines = [
        f"### {plain(first.input)}: {first.size / 1e6:,.0f} MB, threads: {first.threads}\n",
        "| Coder | Size | Compress, MB/s | Expand, MB/s |\n|---|--:|--:|--:|",
        *(
            f"| {r.setting} | {r.packed / r.size:.2%} | {r.compress:,.0f} | {r.expand:,.0f} |"
            for r in sorted(results, key=lambda result: result.packed)
        ),
        "",
    ]
    peers = [result for result in results if result.coder != "huff"]
    if not peers or not {"huff", "huff -9", "huff" + ON_FILES} <= named.keys():
        return lines
    leads = {}
    for peer in peers:
        ours = named["huff" + ON_FILES if peer.setting.endswith(ON_FILES) else "huff"]
        if peer.packed <= NEAR_SIZE * ours.packed:
            leads[peer.setting] = (ours.compress / peer.compress, ours.expand / peer.expand)
    details = "; ".join(f"{name} {a:.1f} / {b:.1f}" for name, (a, b) in leads.items())
    smallest, best = min(peers, key=lambda peer: peer.packed), named["huff -9"]
    return [
        *lines,
        f"- The default is {LEAD} times as fast, both ways, as every peer that is smaller or within"
        f" {NEAR_SIZE - 1:.0%} of its size: {verdict(all(min(x) >= LEAD for x in leads.values()))}."
        f" Compress / expand: {details or 'there is no such peer'}.",
        f"- `-9` is within {BEST_SIZE - 1:.1%} of the smallest:"
        f" {verdict(best.packed <= BEST_SIZE * smallest.packed)}."
        f" It is {best.packed / smallest.packed - 1:+.2%} from {smallest.setting}.\n",
    ]


def files_summary(results: list[Result]) -> list[str]:
    """A row for each setting, and for each peer at its smallest setting on every file."""
    pairs: dict[str, list[tuple[Result, Result]]] = {}
    groups = by_input(results)
    for group in groups.values():
        for ours in (result for result in group if result.setting == "huff"):
            for result in group:
                pairs.setdefault(result.setting, []).append((result, ours))
            for coder in {result.coder for result in group} - {"huff", "lmz", "ZipNN"}:
                best = min((r for r in group if r.coder == coder), key=lambda r: r.packed)
                pairs.setdefault(f"{coder}, smallest for each file", []).append((best, ours))
    lines = [
        f"### {len(groups)} files, threads: {results[0].threads}\n",
        "Geometric means, as multiples of huff's default on the same files.\n",
        "| Coder | Files | Smaller on | Size | Compress | Expand |\n|---|--:|--:|--:|--:|--:|",
    ]
    for name in sorted(pairs, key=str.lower):
        size, compress, expand = (
            geometric_mean(getattr(a, field) / getattr(b, field) for a, b in pairs[name])
            for field in ("packed", "compress", "expand")
        )
        wins = sum(a.packed < b.packed for a, b in pairs[name])
        lines.append(
            f"| {name} | {len(pairs[name])} | {wins} | {size:.3f} | {compress:.3f} | {expand:.3f} |"
        )
    return [*lines, ""]
