"""The libraries put no names into a program but their own."""

import re
import shutil
import unittest

from harness import ROOT, SHARED, STATIC, Case
from wanting import exit_for_want_of


class Exports(Case):
    def symbols(self, *args):
        listing = self.output("nm", "--defined-only", *args).decode()
        return set(re.findall(r"^[0-9a-f]+ \w (\S+)$", listing, re.M))

    def test_shared_library_exports_exactly_the_headers(self):
        headers = "".join(path.read_text() for path in (ROOT / "include").glob("*.h"))
        declared = set(re.findall(r"^(?!typedef)\w[^(\n]*\b(huff_\w+)\(", headers, re.M))
        self.assertIn("huff_compress", declared)
        self.assertEqual(self.symbols("--dynamic", SHARED) - {"_init", "_fini"}, declared)

    def test_static_library_has_only_prefixed_names(self):
        names = self.symbols("--extern-only", STATIC)
        self.assertIn("huff_compress", names)
        # Names with two underscores are the compiler's.
        self.assertEqual([name for name in names if not name.startswith(("huff_", "__"))], [])

    def test_soname(self):
        self.assertIn(b"soname: [libhuff.so.1]", self.output("readelf", "--dynamic", SHARED))


if __name__ == "__main__":
    if not SHARED.read_bytes().startswith(b"\x7fELF") or not shutil.which("readelf"):
        exit_for_want_of("ELF and binutils")
    unittest.main()
