"""What the package's tests share. CMakeLists.txt sets the environment."""

import contextlib
import io
import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import libhuff

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))  # For wanting.py.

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
    return code_blocks("docs/python.md", "python")[:1]


class Pipe(io.RawIOBase):
    """Like a socket: it cannot seek, and moves at most so many bytes at a time."""

    def __init__(self, data=b"", most=100_000):
        self.inner = io.BytesIO(data)
        self.most = most

    def readinto(self, buffer):
        return self.inner.readinto(memoryview(buffer)[: self.most])

    def write(self, data):
        return self.inner.write(data[: self.most])


@contextlib.contextmanager
def layouts_given():
    """A list of the layouts that reach the C library, each like "<float4 (3, 5)", or None."""
    given = []

    def spy(function):
        def call(*arguments):
            if (layout := arguments[-1]) is not None:
                kind, width, is_big_endian, shape = layout
                layout = (
                    f"{'<>'[is_big_endian]}{('record', 'integer', 'float')[kind]}{width} {shape}"
                )
            given.append(layout)
            return function(*arguments)

        return mock.patch.object(libhuff._native, function.__name__, call)

    with spy(libhuff._native.compress), spy(libhuff._native.set_layout):
        yield given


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
