"""The three ways to install, each into a new environment outside the checkout."""

import json
import re
import sys
import unittest
import venv
import zipfile
from pathlib import Path

from harness import ROOT, VERSION, Case, first_examples

# scripts/venv builds these.
(WHEEL,) = Path(sys.prefix, "dist").glob("*.whl")
(ARCHIVE,) = Path(sys.prefix, "dist").glob("*.tar.gz")


class Install(Case):
    def check(self, requirement):
        venv.create("new")
        python = "new/bin/python"
        self.output(sys.executable, "-m", "pip", "--python", python, "install", requirement)
        installed = [path.name for path in Path("new").glob("lib/*/site-packages/*.dist-info")]
        self.assertEqual(installed, [f"libhuff-{VERSION}.dist-info"])
        for example in first_examples():
            self.output(python, "-I", "-c", example)
        script = "import libhuff.hdf5, os; print(*os.listdir(libhuff.hdf5.PLUGIN_PATH))"
        self.assertEqual(self.output(python, "-I", "-c", script), b"libh5huff.so\n")
        self.assertIn(VERSION.encode(), self.output("new/bin/huff-store", "--version"))
        packed = self.output("new/bin/huff", input=b"from the command")
        script = "import libhuff, sys; print(libhuff.open(sys.stdin.buffer, 'rt').read())"
        self.assertEqual(
            self.output(python, "-I", "-c", script, input=packed), b"from the command\n"
        )

    def test_wheel(self):
        self.check(WHEEL)

    def test_source_archive(self):
        self.check(ARCHIVE)

    def test_git(self):
        # The checkout may be shallow or on no branch, so its commit gets a repository of ours.
        self.output("git", "init", "--bare", "--initial-branch=main", "huff.git")
        self.output("git", "-C", "huff.git", "fetch", "--update-shallow", ROOT, "HEAD:main")
        self.check("git+" + Path("huff.git").resolve().as_uri())


class Wheel(Case):
    def test_contents(self):
        self.assertIn("-cp311-abi3-", WHEEL.name)
        with zipfile.ZipFile(WHEEL) as wheel:
            names = {name for name in wheel.namelist() if not re.search(r"\.dist-info/|/$", name)}
            module = wheel.extract("libhuff/_native.abi3.so")
        sources = {f"libhuff/{path.name}" for path in ROOT.glob("src/python/libhuff/*.*")}
        built = {"libhuff/_native.abi3.so", f"libhuff-{VERSION}.data/scripts/huff"}
        built |= {"libhuff/hdf5_plugin/libh5huff.so", f"libhuff-{VERSION}.data/scripts/huff-store"}
        self.assertEqual(names, sources | built)
        exports = self.output("nm", "--dynamic", "--defined-only", "--just-symbols", module)
        self.assertEqual(exports.split(), [b"PyInit__native"])

    def test_auditwheel(self):
        report = json.loads(
            self.output(sys.executable, "-m", "auditwheel", "show", "--json", WHEEL)
        )
        self.assertRegex(report["overall_tag"], "^(many|musl)linux_")
        self.assertEqual(report["external_libs"], {})

    def test_abi3audit(self):
        self.output(sys.executable, "-m", "abi3audit", "--strict", WHEEL)


if __name__ == "__main__":
    unittest.main()
