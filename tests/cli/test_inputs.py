"""What huff reads, skips and refuses."""

import errno
import os

from harness import CHUNK, LARGE, SMALL, Case, main, names, read, write


class Inputs(Case):
    def test_named_symlink_is_read(self):
        write("f")
        os.symlink("f", "link")
        self.huff("link")
        self.assertEqual(self.unpack(read("link.huf")), SMALL)

    def test_process_substitution(self):
        write("f")
        self.shell("huff --stdout <(cat f) > a; huff -d <(cat a) -o b")
        self.assertEqual(read("b"), SMALL)
        self.assertRegex(self.shell("! huff <(:)").err, "--stdout or -o")

    def test_fifo_with_no_writer_is_refused_at_once(self):
        os.mkfifo("fifo")
        self.refused("fifo", says="fifo: is not a regular file")

    def test_compressed_files_are_skipped(self):
        write("a.huf")
        write("b.HUF")
        self.refused("a.huf", "b.HUF", status=0, says="a.huf: skipped.*\n.*b.HUF: skipped")
        self.assertEqual(self.unpack(self.huff("--stdout", "a.huf").out), SMALL)

    def test_suffix_in_capitals(self):
        write("F.HUF", self.pack())
        self.huff("-d", "F.HUF")
        self.assertEqual(read("F"), SMALL)

    def test_expanding_needs_a_suffix_or_an_output(self):
        for name in ("packed", ".huf", "a.huf/packed"):
            write(name, self.pack())
            self.refused("-d", name, says="does not end in .huf.*-o.*--stdout")
        write("..huf", self.pack())
        self.refused("-df", "..huf", says="is a folder")

    def test_redirected_file_is_read_from_its_offset_to_its_end(self):
        for args, data, expected in (([], LARGE, self.pack(LARGE)), (["-d"], self.pack(), SMALL)):
            write("f", b"header" + data)
            with open("f", "rb", buffering=0) as stdin:
                stdin.seek(len("header"))
                self.assertTrue(self.huff(*args, stdin=stdin).out == expected)
                self.assertEqual(stdin.read(), b"")

    def test_file_that_claims_to_be_empty(self):
        if not os.path.exists("/proc/version"):
            self.skipTest("no /proc")
        packed = self.huff("--stdout", "/proc/version").out
        self.assertEqual(self.unpack(packed), read("/proc/version"))

    def test_source_that_changes_gives_what_was_read(self):
        rewritten = LARGE[:-4] + b"edit"
        for changed in (LARGE + SMALL, LARGE[: 2 * CHUNK + 9], rewritten):
            write("f", LARGE)
            os.utime("f", (1, 1))
            with self.paused("read:2", "-fT1", "--rm", "f", status=1) as process:
                write("f", changed)
            self.assertIn("f: warning: it changed while it was read", process.err)
            self.assertTrue(self.unpack(read("f.huf")) == changed)
            self.assertEqual(names(), ["f", "f.huf"])

    def test_read_error_leaves_no_end_mark(self):
        write("f", LARGE)
        for args in (["--format=huf"], ["--format=gzip"]):
            faults = f"read:3:error:{errno.EIO}"
            result = self.refused("-T1", "--stdout", *args, "f", faults=faults, says="f: cannot read")
            self.assertTrue(result.out)
            self.refused("-t", data=result.out, says="cut|truncated|ends")


if __name__ == "__main__":
    main()
