"""A test that lacks something is skipped for a user, and fails in CI."""

import os
import sys
import unittest
from pathlib import Path

from harness import ROOT, Case

SUPPORT = ROOT / "tests" / "support"
BODIES = (
    "class T(unittest.TestCase):\n @needs(False, 'x')\n def test(self): pass",
    "@needs(False, 'x')\nclass T(unittest.TestCase):\n def test(self): pass",
    "class T(unittest.TestCase):\n def test(self): skip_for_want_of('x')",
)


class Wanting(Case):
    def test_only_ci_fails(self):
        for ci, status in (("", 0), ("true", 1)):
            env = {**os.environ, "CI": ci, "PYTHONPATH": str(SUPPORT)}
            for body in BODIES:
                Path("t.py").write_text(f"import unittest\nfrom wanting import *\n{body}\nunittest.main()")
                self.output(sys.executable, "t.py", env=env, status=status)
            self.output("cmake", "-DWHY=x", "-P", SUPPORT / "wanting.cmake", env=env, status=status)


if __name__ == "__main__":
    unittest.main()
