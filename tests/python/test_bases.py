"""The `base` option."""

import gc
import io
import os
import random
import unittest
from pathlib import Path

import libhuff
from harness import CHUNK, HUFF, Case
from libhuff import compress, decompress

OLD = random.Random(1).randbytes(5 * CHUNK)
NEW = OLD[:1000] + b"changed" + OLD[1007:]


class Forms(Case):
    def setUp(self):
        super().setUp()
        Path("old").write_bytes(OLD)
        Path("old.huf").write_bytes(compress(OLD))

    def test_any_form_expands_what_any_other_wrote(self):
        forms = [OLD, bytearray(OLD), compress(OLD), "old", Path("old"), "old.huf"]
        for writer, reader in zip(forms, forms[1:] + forms[:1]):
            packed = compress(NEW, base=writer)
            self.assertLess(len(packed), len(NEW) // 50)
            self.assertSame(decompress(packed, base=reader), NEW)

    def test_files_agree_with_the_command(self):
        with libhuff.open("new.huf", "w", base="old") as file:
            file.write(NEW)
        self.assertLess(os.path.getsize("new.huf"), len(NEW) // 50)
        self.assertSame(self.output(HUFF, "-d", "--stdout", "--base", "old", "new.huf"), NEW)
        with libhuff.open("new.huf", base="old.huf") as file:
            self.assertEqual(file.read(2000), NEW[:2000])
            file.seek(3 * CHUNK + 1)
            self.assertSame(file.read(), NEW[3 * CHUNK + 1 :])

    def test_a_file_keeps_its_base_alive_and_then_lets_go(self):
        packed = compress(NEW, base=OLD)
        descriptors = len(os.listdir("/dev/fd"))
        files = [libhuff.open(io.BytesIO(packed), base=base) for base in ("old", bytearray(OLD))]
        os.remove("old")
        gc.collect()
        for file in files:
            with file:
                self.assertSame(file.read(), NEW)
        self.assertEqual(len(os.listdir("/dev/fd")), descriptors)

    def test_a_missing_or_wrong_base_is_told_from_damage(self):
        packed = compress(NEW, base=OLD)
        for base, cause in [
            (None, "BASE_MISSING"),
            (OLD[::-1], "BASE_WRONG"),
            (compress(OLD)[:-1], "BASE_UNUSABLE"),
        ]:
            with self.subTest(cause), self.assertFails(cause):
                decompress(packed, base=base)

    def test_what_is_no_base(self):
        self.assertRaisesRegex(TypeError, "a path or a buffer", compress, NEW, base=io.BytesIO(OLD))
        self.assertRaises(FileNotFoundError, compress, NEW, base="absent")
        self.assertRaises(IsADirectoryError, compress, NEW, base=".")


if __name__ == "__main__":
    unittest.main()
