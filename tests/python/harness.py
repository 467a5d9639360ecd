"""What the package's tests share. CMakeLists.txt sets the environment."""

import contextlib
import os
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import libhuff

ROOT = Path(__file__).resolve().parents[2]
HUFF = os.environ["HUFF"]
CHUNK = 256 * 1024
_HEADER = (ROOT / "include/huff.h").read_text()
VERSION = re.search(r'#define HUFF_VERSION "(.*)"', _HEADER)[1]
STATUS = {name: int(number) for name, number in re.findall(r"HUFF_ERROR_(\w+) = (\d+)", _HEADER)}


def text(size, seed=1):
    return random.Random(seed).randbytes(size).translate(b"eeeettaaoinshr \n" * 16)


def flipped(data, place):
    damaged = bytearray(data)
    damaged[place] ^= 0x10
    return bytes(damaged)


def code_blocks(page, language):
    markdown = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", markdown, re.M | re.S)


def first_examples():
    """Those that need nothing but the package, each by itself."""
    return [code_blocks("docs/python.md", "python")[0], *code_blocks("README.md", "python")]


class Case(unittest.TestCase):
    def setUp(self):
        scratch = self.enterContext(tempfile.TemporaryDirectory(prefix="huff-test-"))
        self.enterContext(contextlib.chdir(scratch))

    def output(self, *command, **options):
        options.setdefault("input", b"")
        result = subprocess.run(command, capture_output=True, timeout=600, **options)
        report = (result.stdout[-4000:] + result.stderr[-4000:]).decode(errors="replace")
        self.assertEqual(result.returncode, 0, report)
        return result.stdout

    def assertSame(self, first, second):
        """assertEqual, without a difference of megabytes in the report."""
        self.assertEqual(len(first), len(second))
        self.assertTrue(first == second, "the bytes differ")

    @contextlib.contextmanager
    def assertFails(self, *causes):
        with self.assertRaises(libhuff.HuffError) as caught:
            yield caught
        self.assertIn(caught.exception.status, [STATUS[c] for c in causes], caught.exception)
