"""The default number of threads, on the pretended machine of tests/cli/machine.c."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

from harness import Case

SCRIPT = """if True:
    import importlib.util, os, sys
    spec = importlib.util.spec_from_file_location("libhuff._native", os.environ["HUFF_GUEST"])
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    import libhuff
    libhuff.compress(b"")
"""


class Quota(Case):
    def test_it_follows_the_cgroup(self):
        os.makedirs("root/proc/self")
        os.makedirs("root/cg")
        Path("root/proc/self/cgroup").write_text("0::/\n")
        Path("root/proc/self/mountinfo").write_text("42 32 0:39 / /cg rw - cgroup2 cgroup2 rw\n")
        for cpus, limit, expected in [(8, "max 1", 8), (8, "250000 100000", 3), (99, "max 1", 16)]:
            Path("root/cg/cpu.max").write_text(limit + "\n")
            env = os.environ | {"HUFF_FAULT_ROOT": "root", "HUFF_FAULT_CPUS": str(cpus)}
            result = subprocess.run([sys.executable, "-c", SCRIPT], env=env, capture_output=True)
            self.assertEqual(result.stderr.decode(), f"threads={expected}\n")


if __name__ == "__main__":
    unittest.main()
