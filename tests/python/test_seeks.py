"""What seeks and appends cost, counted in reads and bytes."""

import io
import os
import random
import unittest
from pathlib import Path
from unittest import mock

import libhuff
from harness import CHUNK, Case, text
from libhuff import compress


class Remote(io.BytesIO):
    """As in an object store, where each read is a request."""

    reads = given = 0

    def read(self, size=-1):
        data = super().read(size)
        self.reads += 1
        self.given += len(data)
        return data


class Seeks(Case):
    def test_a_first_read_takes_few_requests(self):
        data = text(CHUNK + 1) * 100
        packed = compress(data, 1)
        for place in (0, 5, 15 * CHUNK + 9, 48 * CHUNK - 20, len(data) - 4096):
            with self.subTest(place), libhuff.open(source := Remote(packed)) as file:
                file.seek(place)
                self.assertEqual(file.read(4096), data[place : place + 4096])
                self.assertLessEqual(source.reads, 6)
                self.assertLess(source.given, len(packed) // 4)

    def test_reading_after_a_seek_in_joined_frames_is_linear(self):
        lines = [text(999, number) + b"\n" for number in range(40)] * 100
        data, packed = b"".join(lines), b"".join(map(compress, lines[:40])) * 100
        with libhuff.open(source := Remote(packed)) as file:
            file.seek(1)
            self.assertSame(b"".join(iter(lambda: file.read(5000), b"")), data[1:])
            self.assertLess(source.given, 3 * len(packed))
            source.given = 0
            for place in random.Random(1).sample(range(len(data) - 9), 20):
                file.seek(place)
                self.assertEqual(file.read(9), data[place : place + 9])
            self.assertLess(source.given, 20 * 2 * CHUNK)

    def test_a_file_that_grows(self):
        Path("a.huf").write_bytes(compress(b"one"))
        with libhuff.open("a.huf") as reader:
            self.assertEqual(reader.seek(0, os.SEEK_END), 3)
            with libhuff.open("a.huf", "a") as writer:
                writer.write(b"two")
            self.assertEqual(
                (reader.seek(0, os.SEEK_END), reader.seek(4), reader.read()), (6, 4, b"wo")
            )


class Appends(Case):
    def append(self, data):
        with libhuff.open("a.huf", "a") as file:
            start = file.tell()
            file.write(data)
        return start

    def test_each_frame_is_checked_once(self):
        size = libhuff._native.content_size
        with mock.patch.object(libhuff._native, "content_size", wraps=size) as spy:
            starts = [self.append(b"%03d" % number) for number in range(200)]
        self.assertEqual(starts, list(range(0, 600, 3)))
        checked = sum(size for (_, (_, _, size, _)), _ in spy.call_args_list)
        self.assertEqual(checked, os.path.getsize("a.huf") - len(compress(b"199")))

    def test_what_others_did_to_the_file_is_noticed(self):
        for _ in range(3):
            self.append(b"abc")
        Path("a.huf").write_bytes(compress(bytes(5000)) * 9)
        self.assertEqual(self.append(b"abc"), 45_000)
        with open("a.huf", "ab") as file:
            file.write(compress(b"cut")[:-1])
        with self.assertFails("TRUNCATED"):
            self.append(b"abc")


if __name__ == "__main__":
    unittest.main()
