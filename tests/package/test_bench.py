"""The benchmark's bookkeeping, which needs none of the peers."""

import sys
import unittest
from pathlib import Path

from harness import ROOT

sys.path.append(str(ROOT / "bench"))
from peer_results import Result, distinct_names, files_summary


class Names(unittest.TestCase):
    def test_files_of_one_name_stay_apart(self):
        paths = [Path(p) for p in ("/a/x/model", "/b/x/model", "/b/y/model", "/b/notes", "/b/notes")]
        names = distinct_names(paths)
        self.assertEqual(list(names), ["a/x/model", "b/x/model", "y/model", "notes"])
        results = [
            Result(name, setting, 1, 1000, packed * (i + 1), 1, 1)
            for i, name in enumerate(names)
            for setting, packed in (("huff", 10), ("lmz", 20))
        ]
        self.assertIn("| lmz | 4 | 0 | 2.000 | 1.000 | 1.000 |", files_summary(results))

    def test_names_that_print_alike_stay_apart(self):
        self.assertEqual(len(distinct_names([Path("/a\t"), Path("/a\n")])), 2)


if __name__ == "__main__":
    unittest.main()
