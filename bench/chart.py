#!/usr/bin/env python3
"""Usage: huff-bench -t FILE... | bench/chart.py > chart.svg

Draws size against speed: a row for each file, with compression on the left and expansion on the
right.
"""
import math
import sys
from html import escape
from typing import NamedTuple

WIDTH, HEIGHT = 430, 250  # Of a panel, with its margins.
LEFT, RIGHT, TOP, BOTTOM = 52, 18, 34, 34
LINE = 13
OURS, PEER, GRID = "#c2410c", "#334155", "#e2e8f0"


class Result(NamedTuple):
    coder: str
    share: float  # Compressed size, in percent.
    speeds: tuple[float, float]  # Compress and expand, in MB/s.


class Scale(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    def place(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def read_results() -> dict[str, list[Result]]:
    files: dict[str, list[Result]] = {}
    for line in sys.stdin:
        _, file, coder, size, packed, compress, expand = line.split("\t")
        speeds = (max(float(compress), 0.1), max(float(expand), 0.1))
        files.setdefault(file, []).append(Result(coder, 100 * int(packed) / int(size), speeds))
    return files


def text(x: float, y: float, content: str, anchor: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{style}>{escape(content)}</text>'


def axes(across: Scale, up: Scale, step: int) -> list[str]:
    parts = []
    for power in range(int(across.low), int(across.high) + 1):
        x = across.place(power)
        parts.append(f'<path d="M{x:.0f} {up.start}V{up.end}" stroke="{GRID}"/>')
        parts.append(text(x, up.start + 16, f"{10.0**power / 1000:g}", "middle"))
    for share in range(int(up.low), int(up.high) + 1, step):
        y = up.place(share)
        parts.append(f'<path d="M{across.start} {y:.0f}H{across.end}" stroke="{GRID}"/>')
        parts.append(text(across.start - 6, y + 4, f"{share}%", "end"))
    return parts


def label(x: float, y: float, name: str, style: str, taken: list[tuple[float, float]]) -> str:
    """Puts the name on the side of its point that is furthest from the other marks."""
    half = 3.5 * len(name) + 7

    def marks(middle: tuple[float, float]) -> list[tuple[float, float]]:
        return [(middle[0] + half * i / 4, middle[1]) for i in range(-3, 4)]

    def room(middle: tuple[float, float]) -> float:
        if middle[0] - half < LEFT - 4:
            return 0  # It would cover the axis's numbers.
        gaps = [math.dist(a, b) for a in marks(middle) for b in taken if b != (x, y)]
        return min([*gaps, 1.2 * LINE])

    best = max([(x + half, y), (x - half, y), (x, y - LINE), (x, y + LINE)], key=room)
    taken += marks(best)
    return text(best[0], best[1] + 4, name, "middle", style)


def panel(title: str, results: list[Result], way: int) -> list[str]:
    powers = [math.log10(result.speeds[way]) for result in results]
    shares = [result.share for result in results]
    step = 5 if max(shares) - min(shares) < 25 else 10
    across = Scale(math.floor(min(powers)), math.ceil(max(powers) + 0.3), LEFT, WIDTH - RIGHT)
    low, high = math.floor(min(shares) / step - 0.2), math.ceil(max(shares) / step + 0.2)
    up = Scale(low * step, high * step, HEIGHT - BOTTOM, TOP)
    parts = [text(LEFT, TOP - 12, title, "start", ' font-weight="bold"'), *axes(across, up, step)]
    points = [(across.place(math.log10(r.speeds[way])), up.place(r.share)) for r in results]
    taken = list(points)
    for (x, y), result in zip(points, results):
        is_ours = result.coder.split("-")[0] == "huff"
        style = f' fill="{OURS}" font-weight="bold"' if is_ours else ""
        parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4"{style}/>')
        parts.append(label(x, y, result.coder, style, taken))
    return parts


def main() -> None:
    files = read_results()
    if not files:
        sys.exit(__doc__)
    width, height = 2 * WIDTH, HEIGHT * len(files) + 20
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"', end=" ")
    print(f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="{PEER}">')
    print('<rect width="100%" height="100%" fill="#fff"/>')
    for row, (file, results) in enumerate(files.items()):
        for way, verb in enumerate(["Compress", "Expand"]):
            print(f'<g transform="translate({way * WIDTH} {row * HEIGHT})">')
            print("\n".join(panel(f"{verb} {file}", results, way)), "</g>", sep="\n")
    caption = "Compressed size against speed in GB/s. Lower and further right is better."
    print(text(WIDTH, height - 12, caption, "middle"), "</svg>", sep="\n")


if __name__ == "__main__":
    main()
