#!/usr/bin/env python3
"""Usage: bench/peers.py ... | bench/chart.py > chart.svg

Draws size against speed: a row for each input, with compression on the left and expansion on the
right.
"""

import math
import sys
from html import escape
from typing import NamedTuple

from peer_results import Result, by_input, printable, read_results

WIDTH, HEIGHT = 480, 300  # Of a panel, with its margins.
LEFT, RIGHT, TOP, BOTTOM = 48, 14, 34, 30
LETTER, LINE, DOT = 6.2, 12, 4  # The room that a label's letter and line take, and a dot's radius.
INK, GRID = "#334155", "#e2e8f0"
COLOURS = {
    "huff": "#c2410c",
    "ZipNN": "#1d4ed8",
    "OpenZL": "#047857",
    "lmz": "#7e22ce",
    "pcodec": "#0e7490",
    "Blosc2": "#854d0e",
}

Point = tuple[float, float]


class Scale(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    def place(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


class Box(NamedTuple):
    x: float  # Of its middle.
    y: float
    half_width: float
    half_height: float

    def overlap(self, other: "Box") -> float:
        across = self.half_width + other.half_width - abs(self.x - other.x)
        up = self.half_height + other.half_height - abs(self.y - other.y)
        return max(across, 0) * max(up, 0)

    def nearest(self, point: Point) -> Point:
        return (
            min(max(point[0], self.x - self.half_width), self.x + self.half_width),
            min(max(point[1], self.y - self.half_height), self.y + self.half_height),
        )


def text(x: float, y: float, content: str, anchor: str, style: str = "") -> str:
    content = escape(printable(content))
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{style}>{content}</text>'


def line(start: Point, end: Point, colour: str, width: float = 1) -> str:
    path = f"M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}"
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>'


def axes(across: Scale, up: Scale, step: int) -> list[str]:
    parts = []
    for power in range(math.floor(across.low), math.ceil(across.high)):
        for speed in (10.0**power * factor for factor in (1, 2, 5)):
            if across.low <= math.log10(speed) <= across.high:
                x = across.place(math.log10(speed))
                parts.append(line((x, up.start), (x, up.end), GRID))
                parts.append(text(x, up.start + 15, f"{speed / 1000:g}", "middle"))
    for share in range(max(math.ceil(up.low / step), 0) * step, math.floor(up.high) + 1, step):
        y = up.place(share)
        parts.append(line((across.start, y), (across.end, y), GRID))
        parts.append(text(across.start - 6, y + 4, f"{share}%", "end"))
    return parts


def place_label(point: Point, name: str, taken: list[Box]) -> Box:
    """The nearest free place within the panel. The line that leads there is then taken too."""
    half = LETTER * len(name) / 2

    def leader(box: Box) -> list[Box]:
        x, y = box.nearest(point)
        count = int(math.dist(point, (x, y)) / 5)
        steps = (i / count for i in range(2, count))
        return [
            Box(point[0] + t * (x - point[0]), point[1] + t * (y - point[1]), 1, 1) for t in steps
        ]

    def cost(box: Box) -> float:
        is_inside = LEFT + half <= box.x <= WIDTH - half and TOP <= box.y <= HEIGHT - BOTTOM - 5
        covered = sum(part.overlap(other) for part in (box, *leader(box)) for other in taken)
        return 1e6 * (not is_inside) + 10 * covered + math.dist(point, box.nearest(point))

    candidates = [
        Box(point[0] + side * (half + DOT + gap), point[1] + rise * LINE / 2, half, LINE / 2)
        for side in (1, -1, 0)
        for gap in (2, 16, 32)
        for rise in sorted(range(-14, 15), key=abs)
    ]
    best = min(candidates, key=cost)
    taken += [best, *leader(best)]
    return best


def panel(title: str, results: list[Result], speeds: list[float]) -> list[str]:
    powers = [math.log10(max(speed, 0.1)) for speed in speeds]
    shares = [100 * result.packed / result.size for result in results]
    span = max(max(shares) - min(shares), 4)
    across = Scale(min(powers) - 0.3, max(powers) + 0.3, LEFT, WIDTH - RIGHT)
    up = Scale(min(shares) - span / 4, min(shares) + span * 1.05, HEIGHT - BOTTOM, TOP)
    step = next((step for step in (1, 2, 5, 10) if span < 6 * step), 20)
    parts = [text(LEFT, TOP - 12, title, "start", ' font-weight="bold"'), *axes(across, up, step)]
    points = [(across.place(power), up.place(share)) for power, share in zip(powers, shares)]
    taken = [Box(*point, DOT + 1, DOT + 1) for point in points]
    for point, result in zip(points, results):
        colour = COLOURS.get(result.coder, INK)
        box = place_label(point, result.setting, taken)
        if math.dist(point, box.nearest(point)) > 2 * DOT:
            parts.append(line(point, box.nearest(point), colour, 0.6))
        style = f' fill="{colour}"' + ' font-weight="bold"' * (result.coder == "huff")
        parts.append(f'<circle cx="{point[0]:.1f}" cy="{point[1]:.1f}" r="{DOT}" fill="{colour}"/>')
        parts.append(text(box.x, box.y + 4, result.setting, "middle", style))
    return parts


def main() -> None:
    try:
        inputs = by_input(read_results(sys.stdin))
    except ValueError:
        sys.exit("chart.py: the input is not the output of peers.py")
    if not inputs:
        sys.exit(__doc__)
    width, height = 2 * WIDTH, HEIGHT * len(inputs) + 24
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"', end=" ")
    print(f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="{INK}">')
    print('<rect width="100%" height="100%" fill="#fff"/>')
    for row, (name, results) in enumerate(inputs.items()):
        ways = {"Compress": [r.compress for r in results], "Expand": [r.expand for r in results]}
        for column, (verb, speeds) in enumerate(ways.items()):
            print(f'<g transform="translate({column * WIDTH} {row * HEIGHT})">')
            print(*panel(f"{verb} {name}", results, speeds), "</g>", sep="\n")
    caption = "Compressed size against speed in GB/s. Lower and further right is better."
    print(text(WIDTH, height - 10, caption, "middle"), "</svg>", sep="\n")


if __name__ == "__main__":
    main()
