#!/usr/bin/env python3
"""Usage: bench/sizes.py HUFF FILE...

Prints a Markdown table of each file's compressed size under huff and its peers, as a percentage of
the original, with the smallest in bold. It needs pigz, zstd, xz and flac.
"""
import subprocess
import sys
from pathlib import Path

PEERS = {
    "pigz -H": ["pigz", "-H", "-n"],
    "zstd -3": ["zstd", "-3"],
    "zstd -19": ["zstd", "-19"],
    "xz -6": ["xz", "-6", "-T1"],
    "flac": ["flac", "--totally-silent", "--no-padding", "--no-seektable"],
}


def compressed_size(command: list[str], file: Path) -> int | None:
    is_flac = command[0] == "flac"  # It takes only audio, and only up to eight channels.
    if is_flac and file.suffix != ".wav":
        return None
    arguments = [*command, "--stdout", str(file)]
    done = subprocess.run(arguments, stdout=subprocess.PIPE, check=not is_flac)
    return None if done.returncode else len(done.stdout)


def cell(size: int | None, least: int, original: int) -> str:
    if size is None:
        return ""
    share = f"{100 * size / original:.1f}"
    return f"**{share}**" if size == least else share


def main(arguments: list[str]) -> None:
    if len(arguments) < 2:
        sys.exit(__doc__)
    coders = {"huff": [arguments[0]], "huff -9": [arguments[0], "-9"], **PEERS}
    print("| File | Bytes | " + " | ".join(coders) + " |")
    print("|---|" + "--:|" * (1 + len(coders)))
    for file in map(Path, arguments[1:]):
        original = file.stat().st_size
        if original == 0:
            sys.exit(f"{str(file)!r} is empty")
        sizes = [compressed_size(command, file.absolute()) for command in coders.values()]
        least = min(size for size in sizes if size is not None)
        name = "".join(c if c.isprintable() and c not in "`|" else "?" for c in file.name)
        cells = " | ".join(cell(size, least, original) for size in sizes)
        print(f"| `{name}` | {original:,} | {cells} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
