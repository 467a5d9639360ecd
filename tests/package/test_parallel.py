"""The commands in docs/parallel.md, with small parts and with local jobs in place of hosts."""

import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import HUFF, Case, code_blocks, text
from wanting import exit_for_want_of

PART = 300000
_, COMPRESS, VERIFY, LIST, EXPAND, HOSTS_COMPRESS, HOSTS_EXPAND, HOSTS_READ = code_blocks(
    "parallel.md", "sh"
)


class Parallel(Case):
    def shell(self, script, status=0):
        script = script.replace("-S host1,host2", "-S :")
        self.assertIsNone(re.search(r"-S (?!: )|--ssh|host", script), "only local jobs may run")
        path = os.pathsep.join([str(HUFF.parent), os.environ["PATH"]])
        env = {"PATH": path, "HOME": os.getcwd(), "PARALLEL_SHELL": "sh", "part": str(PART)}
        self.output("bash", "-e", "-o", "pipefail", "-c", script, env=env, status=status)

    def round_trip(self, compress, expand, size):
        data = text(size)
        Path("data").write_bytes(data)
        self.shell(compress + VERIFY + LIST + expand)
        self.assertEqual(Path("restored").read_bytes(), data)
        (listing,) = json.loads(self.output(HUFF, "-l", "--json", "data.huf"))
        self.assertEqual(listing["frames"], -(-size // PART))

    def test_one_machine(self):
        for size in (1, 2 * PART, 3 * PART + 1234):
            with self.subTest(size):
                self.round_trip(COMPRESS, EXPAND, size)

    def test_forms_for_several_hosts(self):
        for compress in (HOSTS_COMPRESS, HOSTS_READ):
            with self.subTest(compress):
                self.round_trip(compress, HOSTS_EXPAND, 2 * PART + 1234)

    def test_a_failed_job_fails_the_command(self):
        damaged = bytearray(self.output(HUFF, input=text(3 * PART)))
        damaged[len(damaged) // 2] ^= 1
        Path("data.huf").write_bytes(damaged)
        self.shell(LIST)
        self.shell(EXPAND, status=1)


def has_gnu_parallel():
    """moreutils has another program of the same name."""
    if not shutil.which("parallel"):
        return False
    return b"GNU parallel" in subprocess.run(["parallel", "--version"], capture_output=True).stdout


if __name__ == "__main__":
    if not has_gnu_parallel():
        exit_for_want_of("GNU parallel")
    unittest.main()
