"""PyTorch's own files, and all the examples of docs/python.md."""

import os
import unittest

import torch

import libhuff
from harness import Case, code_blocks


class Manual(Case):
    def test_the_examples_run_in_turn(self):
        names = {}
        for example in code_blocks("docs/python.md", "python"):
            exec(example, names)
        self.assertIn("libhuff", names)


class Checkpoints(Case):
    def test_both_of_the_formats_of_torch_save(self):
        state = {"weight": torch.randn(1500, 1000).bfloat16(), "bias": torch.randn(7)}
        for is_zip in (True, False):
            with libhuff.open("a.pt.huf", "wb") as file:
                torch.save(state, file, _use_new_zipfile_serialization=is_zip)
            self.assertLess(os.path.getsize("a.pt.huf"), 0.75 * state["weight"].nbytes)
            with libhuff.open("a.pt.huf") as file:
                torch.testing.assert_close(torch.load(file), state, rtol=0, atol=0)


if __name__ == "__main__":
    unittest.main()
