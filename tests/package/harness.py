"""Uses the built library and the docs as a reader would. CMakeLists.txt sets the environment."""

import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))  # For wanting.py.

ROOT = Path(__file__).resolve().parents[2]
HUFF = Path(os.environ["HUFF"])
SHARED = Path(os.environ["HUFF_SHARED"])
STATIC = Path(os.environ["HUFF_STATIC"])
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
WITH_LIBRARY = [f"-I{ROOT / 'include'}", SHARED, f"-Wl,-rpath,{SHARED.parent}"]


def code_blocks(page, language):
    markdown = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", markdown, re.M | re.S)


def text(size):
    return random.Random(1).randbytes(size).translate((b"eeeettaaoinshr \n") * 16)


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="huff-test-")
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)

    def output(self, *command, status=0, **options):
        if "stdin" not in options:
            options.setdefault("input", b"")
        result = subprocess.run(command, capture_output=True, timeout=120, **options)
        self.assertEqual(result.returncode, status, result.stderr.decode(errors="replace"))
        return result.stdout
