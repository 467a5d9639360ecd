"""Content of over 4 GiB. Nearly all of it is in pages never touched, which take no memory."""

import mmap
import os
import resource
import unittest

import libhuff
from harness import Case
from wanting import needs

SIZE = 2**32 + 12345


def available_memory():
    with open("/proc/meminfo") as lines:
        return next(int(line.split()[1]) * 1024 for line in lines if "MemAvailable" in line)


class Large(Case):
    @classmethod
    def setUpClass(cls):
        try:
            cls.data = mmap.mmap(-1, SIZE, flags=mmap.MAP_PRIVATE)
        except (OSError, OverflowError) as error:
            raise unittest.SkipTest(f"cannot map 4 GiB: {error}") from None
        cls.data.madvise(mmap.MADV_HUGEPAGE)
        cls.data[-4:] = b"last"
        cls.packed = libhuff.compress(cls.data, level=1)
        cls.peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024

    def test_compress_makes_no_copy(self):
        self.assertLess(self.peak, SIZE // 16)

    def test_file(self):
        with libhuff.open("large.huf", "w", level=1) as file:
            self.assertEqual(file.write(self.data), SIZE)
        with open("large.huf", "rb") as file:
            self.assertSame(file.read(), self.packed)
        with libhuff.open("large.huf") as file:
            self.assertEqual(file.seek(-6, 2), SIZE - 6)
            self.assertEqual(file.read(), b"\0\0last")

    @needs(os.environ.get("HUFF_TEST_VENV"), "scripts/test --all, as it fills 4 GiB")
    def test_decompress(self):
        if available_memory() < 2 * SIZE:
            self.skipTest("needs 8 GiB of free memory")
        content = libhuff.decompress(self.packed)
        self.assertEqual((len(content), content[-6:]), (SIZE, b"\0\0last"))


if __name__ == "__main__":
    unittest.main()
