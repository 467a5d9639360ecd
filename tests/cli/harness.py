"""Runs huff in a scratch folder. CMakeLists.txt sets the environment variables."""

import contextlib
import os
import random
import re
import signal
import stat
import struct
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from subprocess import DEVNULL, PIPE

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))  # For wanting.py.

HUFF = os.path.abspath(os.environ["HUFF"])
FAULTY = os.environ.get("HUFF_FAULTY")
SHARED = Path(os.environ.get("HUFF_SHARED_DIR", "absent")).absolute()
CHUNK = 256 * 1024
CPU_LEVELS = ("portable", "avx2", "avx512", "neon")
PATIENCE = 60  # Seconds before a run counts as hung.

os.environ.pop("HUFF_THREADS", None)


def text(size, seed=1):
    """Skewed bytes, which compress to about half."""
    letters = (b"eeeeeeettttaaaooiinnsshrdlu     \n" * 8)[:256]
    return noise(size, seed).translate(letters)


def noise(size, seed=1):
    return random.Random(seed).randbytes(size)


def samples(count, seed=1):
    """A random walk in 16 bits, which only a filter compresses well."""
    value, values = 0, []
    for step in noise(count, seed):
        value = (value + step % 16 - 7) % 65536
        values.append(value)
    return struct.pack(f"<{count}H", *values)


def weights(size, seed=1):
    """Like bf16 weights: a few exponents, and noise in the other bits."""
    exponents = bytes([0x3C, 0xBC] * 80 + [0x3D, 0xBD] * 24 + [0x3B, 0xBB] * 22 + [0x3A, 0xBA] * 2)
    data = bytearray(noise(size, seed))
    data[1::2] = data[1::2].translate(exponents)
    return bytes(data)


SMALL = text(5000)
LARGE = text(3 * CHUNK + 1000)


def write(name, data=SMALL):
    path = Path(os.fsdecode(name))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def read(name):
    return Path(os.fsdecode(name)).read_bytes()


def mode(name):
    return stat.S_IMODE(os.stat(name).st_mode)


def names(folder="."):
    """Every path under the folder, hidden ones too."""
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*"))


def snapshot():
    def describe(name):
        kind = os.lstat(name).st_mode
        if stat.S_ISLNK(kind):
            return os.readlink(name)
        return (kind, read(name) if stat.S_ISREG(kind) else None)

    return {name: describe(name) for name in names()}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.002)


def temporary_files(folder="."):
    return list(Path(folder).rglob(".huff-*"))


class Case(unittest.TestCase):
    program, faulty = HUFF, FAULTY

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="huff-test-")
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        self.log = Path(scratch.name, "calls")
        self.folder = Path(scratch.name, "work")
        self.folder.mkdir()
        os.chdir(self.folder)
        os.umask(0o022)

    def start(self, *args, faults=None, env=None, **options):
        """With `faults`, a string of rules for faults.c, it runs the build that obeys them."""
        env = {**os.environ, **(env or {})}
        if faults is not None:
            if not self.faulty:
                self.skipTest("no build with fault injection")
            self.log.write_bytes(b"")
            env.update(HUFF_FAULTS=faults, HUFF_FAULT_LOG=str(self.log))
        program = self.program if faults is None else self.faulty
        streams = {"stdin": DEVNULL, "stdout": PIPE, "stderr": PIPE}
        process = subprocess.Popen([program, *args], env=env, **{**streams, **options})
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0, data=None):
        """Checks the exit status, unless that is None. The result has status, out and err."""
        process.out, err = process.communicate(data, timeout=PATIENCE)
        process.err = (err or b"").decode(errors="replace")
        process.status = process.returncode
        self.assertIsNone(re.search("Sanitizer|runtime error", process.err), process.err)
        if status is not None:
            self.assertEqual(process.status, status, f"{process.args}: {process.err}")
        return process

    def huff(self, *args, data=None, status=0, **options):
        """`data` is sent through a pipe."""
        if data is not None:
            options["stdin"] = PIPE
        return self.finish(self.start(*args, **options), status, data)

    def shell(self, script):
        env = {**os.environ, "PATH": os.path.dirname(HUFF) + os.pathsep + os.environ["PATH"]}
        command = ["bash", "-e", "-o", "pipefail", "-c", script]
        return self.finish(
            subprocess.Popen(command, env=env, stdin=DEVNULL, stdout=PIPE, stderr=PIPE)
        )

    def pack(self, data=SMALL, *args):
        return self.huff(*args, data=data).out

    def unpack(self, data, *args):
        return self.huff("-d", *args, data=data).out

    def refused(self, *args, says, status=1, **options):
        """The run fails with a message that matches `says`, and changes no file."""
        before = snapshot()
        result = self.huff(*args, status=status, **options)
        self.assertRegex(result.err, says)
        self.assert_unchanged(before)
        return result

    def assert_unchanged(self, before):
        after = snapshot()
        self.assertEqual(sorted(after), sorted(before))
        self.assertEqual([name for name in before if after[name] != before[name]], [])

    def calls(self):
        """What the last run with `faults` called, in order."""
        return self.log.read_text().split()

    @contextlib.contextmanager
    def paused(self, call, *args, status=0, faults="", **options):
        """Runs the body while huff is stopped just before a call such as "write:1"."""
        rules = f"{call}:signal:{signal.SIGSTOP.value} {faults}"
        process = self.start(*args, faults=rules, **options)
        event = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        self.assertEqual(event.si_code, os.CLD_STOPPED, f"huff never reached {call}")
        yield process
        process.send_signal(signal.SIGCONT)
        self.finish(process, status)


def main():
    result = unittest.main(exit=False).result
    if not result.wasSuccessful():
        sys.exit(1)
    sys.exit(77 if len(result.skipped) >= result.testsRun else 0)
