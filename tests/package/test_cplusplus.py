"""A C++ program can include the headers and link to the library."""

import os
import shutil
import unittest

from harness import ROOT, WARNINGS, WITH_LIBRARY, Case
from wanting import exit_for_want_of

COMPILER = os.environ.get("CXX", "c++")


class CPlusPlus(Case):
    def test_round_trip(self):
        source = ["-x", "c++", ROOT / "tests/package/consumer/main.c", "-x", "none"]
        for standard in ("-std=c++11", "-std=c++20"):
            self.output(COMPILER, standard, *WARNINGS, *source, "-o", "program", *WITH_LIBRARY)
            self.output("./program")


if __name__ == "__main__":
    if not shutil.which(COMPILER):
        exit_for_want_of("a C++ compiler")
    unittest.main()
