"""SVG and DOT, read back by real parsers and measured."""

import json
import random
import shutil
import subprocess
import unittest
from collections import namedtuple
from itertools import combinations
from xml.etree import ElementTree

from harness import PATIENCE, SIX, Case, codewords, fibonacci, width
from wanting import needs

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = r"""<=1,&=2,"=3,\\=4,\x00=5,\x1b=6,\uffff=7,&lt;=8,]]>=9,\\N=10,\\"=11,'=12,日=13"""
AWKWARD_LABELS = {
    "<",
    "&",
    '"',
    "\\",
    r"\x00",
    r"\x1b",
    r"\uffff",
    "&lt;",
    "]]>",
    r"\N",
    r"\"",
    "'",
    "日",
}
NINETY = b"".join(
    bytes([32 + i]) * (1 + int(3000 * random.Random(i).random() ** 5)) for i in range(90)
)
# Command lines, with their standard input.
TREES = [
    (("--weights", SIX), b""),
    (("--weights", AWKWARD), b""),
    (("--weights", fibonacci(85)), b""),
    (("--weights", "a_long_name=1/3,b=1/7,c=100/21"), b""),
    (("--code", "a=1,b=110,c=10,d=111,e=111,word=0001"), b""),
    (("--code", ",".join(f"s{i}={i:b}" for i in range(1, 60, 2))), b""),
    ((), b""),
    ((), b"a"),
    ((), NINETY),
    ((), bytes(range(256))),
]


class Box(namedtuple("Box", "left top right bottom fill")):
    def meets(self, other):
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )

    def holds(self, other):
        return (
            self.left <= other.left
            and other.right <= self.right
            and self.top <= other.top
            and other.bottom <= self.bottom
        )


def dot_at(x, y):
    return Box(x, y, x, y, None)


def numbers(element, *names):
    return [float(element.get(name)) for name in names]


class Picture:
    def __init__(self, source):
        root = ElementTree.fromstring(source)
        size = float(root.get("font-size"))
        self.page = Box(0, 0, *numbers(root, "width", "height"), None)
        self.nodes, self.bits, self.texts = [], [], []
        for rect in root.iter(SVG + "rect"):
            x, y, w, h = numbers(rect, "x", "y", "width", "height")
            self.nodes.append(Box(x, y, x + w, y + h, rect.get("fill")))
        for circle in root.iter(SVG + "circle"):
            x, y, r = numbers(circle, "cx", "cy", "r")
            self.bits.append(Box(x - r, y - r, x + r, y + r, circle.get("fill")))
        for text in root.iter(SVG + "text"):
            (x, y), half = numbers(text, "x", "y"), width(text.text) * 0.62 * size / 2
            fill = text.get("fill", root.get("fill"))
            place = Box(x - half, y - 0.8 * size, x + half, y + 0.25 * size, fill)
            self.texts.append((place, text.text))
        lines = list(root.iter(SVG + "polyline"))
        self.strokes = {line.get("stroke") for line in lines}
        self.edges = [
            [tuple(map(float, point.split(","))) for point in line.get("points").split()]
            for line in lines
        ]

    def words_in(self, box):
        return [words for place, words in self.texts if box.holds(place)]

    def ends_of(self, edge):
        return [next(node for node in self.nodes if node.holds(dot_at(*edge[i]))) for i in (0, -1)]


def points_along(edge):
    for (x0, y0), (x1, y1) in zip(edge, edge[1:]):
        steps = int(max(abs(x1 - x0), abs(y1 - y0))) // 8 + 1
        for i in range(steps):
            yield dot_at(x0 + (x1 - x0) * i / steps, y0 + (y1 - y0) * i / steps)


def contrast(*colours):
    """As the Web Content Accessibility Guidelines define it."""

    def luminance(colour):
        parts = [value / 255 for value in bytes.fromhex(colour[1:])]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return sum(share * c for share, c in zip((0.2126, 0.7152, 0.0722), linear))

    dark, light = sorted(map(luminance, colours))
    return (light + 0.05) / (dark + 0.05)


class Svg(Case):
    def test_nothing_overlaps_and_all_is_legible(self):
        for words, data in TREES:
            with self.subTest(words=words, size=len(data)):
                picture = Picture(self.explain("--svg", *words, data=data))
                shapes = picture.nodes + picture.bits
                texts = [place for place, _ in picture.texts]
                self.assertTrue(texts)
                self.assertEqual([s for s in shapes if not picture.page.holds(s)], [])
                for boxes in (shapes, texts):
                    self.assertEqual([(a, b) for a, b in combinations(boxes, 2) if a.meets(b)], [])
                for text in texts:
                    (ground,) = [shape for shape in shapes if shape.holds(text)]
                    self.assertGreaterEqual(contrast(text.fill, ground.fill), 4.5)
                for stroke in picture.strokes:
                    for page in ("#ffffff", "#0d1117"):
                        self.assertGreaterEqual(contrast(stroke, page), 3)
                for edge, bit in zip(picture.edges, picture.bits):
                    xs, ys = zip(*edge)
                    reach = Box(min(xs), min(ys), max(xs), max(ys), None)
                    near = {s for s in shapes if s.meets(reach)} - {bit, *picture.ends_of(edge)}
                    crossed = [s for s in near if any(map(s.meets, points_along(edge)))]
                    self.assertEqual(crossed, [])

    def test_edges_spell_the_codewords(self):
        for words, data in ((("--weights", SIX), b""), ((), NINETY)):
            picture = Picture(self.explain("--svg", *words, data=data))
            above = {}
            for edge, bit in zip(picture.edges, picture.bits):
                parent, child = picture.ends_of(edge)
                above[child] = (parent, *picture.words_in(bit))

            def path(node):
                return path(above[node][0]) + above[node][1] if node in above else ""

            leaves = set(picture.nodes) - {parent for parent, _ in above.values()}
            expected = [
                [s["symbol"].replace(" ", "␣"), str(s["weight"]), s["code"], s["code"]]
                for s in self.report(*words, data=data)["symbols"]
            ]
            drawn = [[*picture.words_in(leaf), path(leaf)] for leaf in leaves]
            self.assertCountEqual(drawn, expected)

    def test_symbols_stay_text(self):
        picture = Picture(self.explain("--svg", "--weights", AWKWARD))
        self.assertLessEqual(AWKWARD_LABELS, {words for _, words in picture.texts})


@needs(shutil.which("dot"), "Graphviz")
class Dot(Case):
    def graphviz(self, form, *words, **options):
        source = self.launch("--dot", *words, **options).stdout
        done = subprocess.run(
            ["dot", f"-T{form}"], input=source, capture_output=True, check=True, timeout=PATIENCE
        )
        self.assertNotIn(b"stdin", done.stderr)
        return done.stdout

    def test_every_tree_is_accepted(self):
        for words, data in TREES:
            graph = json.loads(self.graphviz("json0", *words, data=data))
            self.assertEqual(len(graph.get("edges", [])), max(0, len(graph.get("objects", [])) - 1))

    def test_edges_spell_the_codewords(self):
        graph = json.loads(self.graphviz("json0", "--weights", SIX))
        paths = {0: ""}
        for edge in sorted(graph["edges"], key=lambda edge: edge["head"]):
            paths[edge["head"]] = paths[edge["tail"]] + edge["label"]
        leaves = {
            node["label"][0]: paths[node["_gvid"]]
            for node in graph["objects"]
            if node.get("shape") == "box"
        }
        self.assertEqual(leaves, codewords(self.report("--weights", SIX)))

    def test_symbols_stay_text(self):
        drawn = ElementTree.fromstring(self.graphviz("svg", "--weights", AWKWARD))
        self.assertLessEqual(AWKWARD_LABELS, {text.text for text in drawn.iter(SVG + "text")})


if __name__ == "__main__":
    unittest.main()
