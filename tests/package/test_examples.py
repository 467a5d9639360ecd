"""The C examples in docs/library.md build without warnings and do what the page says."""

import os
import re
import shlex
import unittest
from pathlib import Path

from harness import HUFF, WARNINGS, WITH_LIBRARY, Case, code_blocks, text

EXAMPLES = {re.match(r"/\* (\w+)\.c \*/", code)[1]: code for code in code_blocks("library.md", "c")}


class Examples(Case):
    def build(self, name):
        Path(f"{name}.c").write_text(EXAMPLES[name])
        flags = [*shlex.split(os.environ["CFLAGS"]), "-std=c99", *WARNINGS]
        self.output(os.environ["CC"], *flags, f"{name}.c", "-o", name, *WITH_LIBRARY)
        return f"./{name}"

    def numbers(self, name):
        return map(int, re.findall(rb"\d+", self.output(self.build(name))))

    def test_every_example_has_a_test(self):
        self.assertEqual([name for name in EXAMPLES if not hasattr(self, f"test_{name}")], [])

    def test_one_call(self):
        size, packed = self.numbers("one_call")
        self.assertEqual(size, 200000)
        self.assertLess(packed, size / 4)

    def test_layout(self):
        packed, size = self.numbers("layout")
        self.assertLess(packed, size / 4)

    def test_buffers(self):
        program = self.build("buffers")
        for size in (0, 1, 1 << 16, 1000000):
            data = text(size)
            self.assertEqual(self.output(program, input=data), self.output(HUFF, input=data))

    def test_range(self):
        program, data = self.build("range"), text(1000000)
        Path("data.huf").write_bytes(self.output(HUFF, input=data))
        with open("data.huf", "rb") as file:
            self.assertEqual(self.output(program, "200000", "500000", stdin=file), data[200000:700000])
            self.assertEqual(self.output(program, "999999", "2", stdin=file, status=1), b"")

    def test_table(self):
        with_table, without = self.numbers("table")
        self.assertLess(with_table, without)

    def test_base(self):
        with_base, without = self.numbers("base")
        self.assertLess(with_base, without / 4)

    def test_salvage(self):
        program, data = self.build("salvage"), text(1000000)
        packed = bytearray(self.output(HUFF, "-1", input=data))
        self.assertEqual(self.output(program, input=packed), data)
        packed[1000] ^= 1
        chunk = 256 * 1024
        self.assertEqual(self.output(program, input=packed, status=1), bytes(chunk) + data[chunk:])

    def test_code(self):
        lines = self.output(self.build("code")).decode().splitlines()
        self.assertEqual(lines, ["a 0", "b 101", "c 100", "d 111", "e 1101", "f 1100"])


if __name__ == "__main__":
    unittest.main()
