"""--range."""

import gzip

from harness import CHUNK, LARGE, SMALL, Case, main, names, read, write

CONTENT = LARGE + SMALL


class Ranges(Case):
    def setUp(self):
        super().setUp()
        self.joined = self.pack(LARGE) + self.pack(b"") + self.pack(SMALL)
        write("f.huf", self.joined)

    def test_by_file_and_by_pipe(self):
        for given, part in {
            "0": CONTENT,
            "7:0": b"",
            "4K:1k": CONTENT[4096:5120],
            "255KiB:2K": CONTENT[CHUNK - 1024 : CHUNK + 1024],
            f"{len(LARGE) - 3}:6": CONTENT[len(LARGE) - 3 : len(LARGE) + 3],
            f"{len(CONTENT) - 1}": CONTENT[-1:],
            f"{len(CONTENT)}": b"",
        }.items():
            self.assertTrue(self.huff("-d", f"--range={given}", "f.huf").out == part, given)
            self.assertTrue(self.unpack(self.joined, f"--range={given}") == part, given)
        self.assertEqual(names(), ["f.huf"])

    def test_to_a_file(self):
        self.huff("-d", "--range=5:10", "f.huf", "-o", "part")
        self.assertEqual(read("part"), CONTENT[5:15])

    def test_past_the_end_gives_the_real_size(self):
        says = f" {len(CONTENT)} bytes"
        for given in ("1M", "1G:1", "8388607T:8388607T", f"1:{len(CONTENT)}"):
            self.assertEqual(self.refused("-d", f"--range={given}", "f.huf", says=says).out, b"")
            self.refused("-d", f"--range={given}", "-o", "part", data=self.joined, says=says)

    def test_only_the_chunks_needed_are_verified(self):
        write("f.huf", self.joined[:5000] + b"damage" + self.joined[5006:])
        self.assertEqual(self.huff("-d", f"--range={CHUNK}:9", "f.huf").out, CONTENT[CHUNK:][:9])
        self.huff("-t", f"--range={CHUNK}", "f.huf")
        self.assertEqual(self.refused("-d", "--range=0:1", "f.huf", says="f.huf: ").out, b"")

    def test_other_formats_have_no_ranges(self):
        self.refused("-d", "--range=0:1", data=gzip.compress(SMALL), says="needs the huf format")
        self.refused("-dcf", "--range=0:1", data=SMALL, says="not in huf")

    def test_bad_syntax(self):
        for given in ("", ":1", "1:", "-1", "1.5K", "1KB", "1:2:3", " 1", "8388608T", str(2**63)):
            self.refused("-d", f"--range={given}", "f.huf", status=2, says="--range takes")


if __name__ == "__main__":
    main()
