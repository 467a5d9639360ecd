"""Zeros become holes in a file that huff makes, and never where older bytes may lie."""

import errno
import gzip
import os

from harness import CHUNK, SMALL, Case, main, read, text, write

MIB = 1 << 20
IMAGE = bytes(3 * MIB + 5) + SMALL + bytes(2 * MIB)


def on_disk(name):
    return os.stat(name).st_blocks * 512


class Holes(Case):
    def setUp(self):
        super().setUp()
        with open("probe", "wb") as probe:
            probe.truncate(MIB)
        if on_disk("probe") >= MIB:
            self.skipTest("this file system has no holes")
        write("image.huf", self.pack(IMAGE))

    def assert_sparse(self, name, content=IMAGE):
        self.assertTrue(read(name) == content)
        self.assertLess(on_disk(name), CHUNK)

    def test_round_trip_of_a_disk_image(self):
        with open("disk", "wb") as disk:
            disk.seek(200 * MIB)
            disk.write(b"x\n")
        os.utime("disk", (1000, 1000))
        before = on_disk("disk")
        self.huff("--rm", "disk")
        self.huff("-d", "disk.huf")
        after = os.stat("disk")
        self.assertEqual((after.st_size, after.st_mtime), (200 * MIB + 2, 1000))
        self.assertLessEqual(on_disk("disk"), before)

    def test_every_format_and_a_range(self):
        write("a.gz", gzip.compress(IMAGE, 1))
        write("b.algs4", self.pack(IMAGE, "--format=algs4"))
        os.utime("image.huf", (1000, 1000))
        self.huff("-d", "image.huf", "a.gz", "b.algs4")
        for name in ("image", "a", "b"):
            self.assert_sparse(name)
        self.assertEqual(os.stat("image").st_mtime, 1000)
        self.huff("-d", "--range=77:4M", "image.huf", "-o", "part")
        self.assert_sparse("part", IMAGE[77 : 77 + 4 * MIB])

    def test_one_byte_at_each_edge_of_a_block(self):
        for size in (1, 4095, 4096, 4097, CHUNK + 4096):
            for position in {0, size // 2, size - 1, min(size - 1, 4095), None}:
                content = bytearray(size)
                if position is not None:
                    content[position] = 1
                self.huff("-dfo", "out", data=self.pack(content))
                self.assertTrue(read("out") == content, (size, position))

    def test_standard_output_at_the_end_of_a_file(self):
        self.shell("{ printf a; huff -dc image.huf image.huf; printf z; } > out")
        self.assert_sparse("out", b"a" + IMAGE + IMAGE + b"z")

    def test_older_bytes_are_overwritten(self):
        older = text(len(IMAGE) + 9)
        for line in ("huff -dc image.huf 1<> out", "huff -d image.huf -o /dev/fd/3 3<> out"):
            write("out", older)
            self.shell(line)
            self.assertTrue(read("out") == IMAGE + older[-9:])

    def test_appending(self):
        self.shell("huff -dc image.huf >> out; huff -dc image.huf >> out")
        self.assertTrue(read("out") == IMAGE + IMAGE)

    def test_standard_output_keeps_the_zeros_before_a_failure(self):
        self.shell("! { cat image.huf; echo junk; } | huff -d > out")
        self.assert_sparse("out")

    def test_no_sparse(self):
        self.huff("-d", "--no-sparse", "image.huf", faults="")
        self.assertTrue(read("image") == IMAGE)
        self.assertFalse({"seek", "truncate"} & set(self.calls()))
        self.assertGreaterEqual(self.calls().count("write"), len(IMAGE) // MIB)

    def test_dense_content_takes_no_more_writes(self):
        write("f.huf", self.pack(text(4 * CHUNK)))
        counts = []
        for args in ([], ["--no-sparse"]):
            self.huff("-dfT1", *args, "f.huf", faults="")
            counts.append(self.calls().count("write"))
        self.assertEqual(counts[0], counts[1])

    def test_a_failure_to_make_a_hole_is_a_failure_to_write(self):
        for call in ("seek:2", "seek:3", "truncate:1"):
            faults = f"{call}:error:{errno.EFBIG}"
            self.refused("-d", "image.huf", faults=faults, says="image: cannot write: .*too large")


if __name__ == "__main__":
    main()
