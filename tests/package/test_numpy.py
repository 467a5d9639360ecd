"""The Python example in docs/library.md."""

import os
import re
import subprocess
import sys
import unittest

from harness import SHARED, Case, code_blocks, skip

MORE_CASES = """
for array in (weights.T, weights[::3, 1::2], weights[:0]):
    assert np.array_equal(decompress(compress(array), array.shape, array.dtype), array)
for data, shape in ((packed[:-1], (1000, 1000)), (packed, (999, 1000)), (packed, (1001, 1000))):
    try:
        decompress(data, shape, weights.dtype)
    except ValueError:
        continue
    raise AssertionError(shape)
"""


def python_with_numpy():
    """The first Python on the PATH is often not the one that the system's NumPy is for."""
    for python in (sys.executable, *(os.path.join(d, "python3") for d in os.get_exec_path())):
        if os.access(python, os.X_OK):
            if subprocess.run([python, "-c", "import numpy"], capture_output=True).returncode == 0:
                return python
    return None


class Example(Case):
    def test_arrays(self):
        (code,) = code_blocks("library.md", "python")
        env = {**os.environ, "LD_LIBRARY_PATH": str(SHARED.parent)}
        printed = self.output(PYTHON, "-c", code + MORE_CASES, env=env)
        size, packed = map(int, re.findall(rb"\d+", printed))
        self.assertEqual(size, 4000000)
        self.assertLess(packed, 0.85 * size)


if __name__ == "__main__":
    if SHARED.suffix == ".dylib":
        skip("the example names an ELF library")
    PYTHON = python_with_numpy() or skip("no NumPy")
    unittest.main()
