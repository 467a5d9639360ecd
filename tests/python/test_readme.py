"""The examples that need only the standard library. test_models.py runs the rest."""

import sys
import unittest

from harness import Case, first_examples


class Examples(Case):
    def test_each_runs_by_itself(self):
        for example in first_examples():
            with self.subTest(example):
                self.output(sys.executable, "-S", "-W", "error", "-c", example)


if __name__ == "__main__":
    unittest.main()
