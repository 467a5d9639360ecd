"""What docs/pytorch.md describes, in one process, since the frameworks are so slow to import."""

import unittest
from pathlib import Path


def load_tests(loader, tests, pattern):
    return loader.discover(Path(__file__).parent, "cases_*.py")


if __name__ == "__main__":
    unittest.main()
