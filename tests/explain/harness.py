"""Runs huff-explain. CMakeLists.txt sets the environment variables."""

import json
import os
import subprocess
import sys
import unicodedata
import unittest
from fractions import Fraction
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))  # For wanting.py.

EXPLAIN = Path(os.environ["HUFF_EXPLAIN"]).absolute()
SHARED = Path(os.environ.get("HUFF_SHARED_DIR", "absent"))
ROOT = Path(__file__).resolve().parents[2]
SIX = "a=45,b=13,c=12,d=16,e=9,f=5"
MOST_SYMBOLS = 1024
PATIENCE = 120  # Seconds before a run counts as hung.


def rounds(count):
    """Fewer under a sanitizer, where every run is slow to start."""
    return range(count // 8 if os.environ.get("HUFF_SANITIZED") else count)


def listing(values):
    return ",".join(f"{name}={value}" for name, value in values.items())


def fibonacci(count):
    """The weights that give the deepest trie."""
    weights = [1, 1]
    while len(weights) < count:
        weights.append(weights[-1] + weights[-2])
    return listing({f"s{i}": weight for i, weight in enumerate(weights)})


def width(text):
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def codewords(report):
    return {entry["symbol"]: entry["code"] for entry in report["symbols"]}


class Case(unittest.TestCase):
    def launch(self, *words, data=b"", status=0):
        done = subprocess.run([EXPLAIN, *words], input=data, capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, status, (words, done.stderr))
        return done

    def explain(self, *words, **options):
        return self.launch(*words, **options).stdout.decode()

    def report(self, *words, **options):
        """The JSON, with its decimals exact."""
        return json.loads(self.explain("--json", *words, **options), parse_float=Fraction)

    def refused(self, words, problem, before, marked, status=2):
        """The message names the problem, and marks `marked` where it follows `before`."""
        done = self.launch(*words, status=status)
        self.assertEqual(done.stdout, b"")
        first, text, marks = done.stderr.decode().splitlines()
        self.assertRegex(first, rf"^huff-explain: --\w+, position \d+: .*{problem}")
        before = before[-20:]
        self.assertIn(before + marked, text)
        start = text.index(before + marked) + len(before)
        self.assertEqual(marks, " " * width(text[:start]) + "^" * max(1, width(marked)))
