"""What huff says on standard error, away from a terminal."""

import bz2
import lzma
import os
import tarfile

from harness import SMALL, Case, main, names, read, write


class Messages(Case):
    def test_one_summary_for_each_file(self):
        write("a")
        write("empty", b"")
        first, second = self.huff("a", "empty").err.splitlines()
        ratio = 100 * len(read("a.huf")) / len(SMALL)
        self.assertRegex(first, rf"^a: 4\.9 KiB -> \d\.\d KiB \({ratio:.1f}%\), a\.huf$")
        self.assertRegex(second, r"^empty: 0 B -> \d+ B \(-\), empty\.huf$")
        self.assertRegex(self.huff("-df", "a.huf").err, r"^a\.huf: .* -> 4\.9 KiB .*, a\n$")

    def test_silent_in_a_pipeline_or_with_q(self):
        write("f")
        script = "huff < f | huff -d > g; huff --stdout f > h; huff -q f; huff -q f.huf"
        self.assertEqual(self.shell(script).err, "")

    def test_v_speaks_in_a_pipeline(self):
        self.assertRegex(self.huff("-v", data=SMALL).err, r"^stdin: 4\.9 KiB -> .*stdout\n$")

    def test_q_keeps_errors(self):
        self.refused("-q", "missing", says="^huff: missing: cannot open: No such file")

    def test_names_are_escaped(self):
        name = "\x1b[2J\n\x7f\x9b\u202e\\é".encode() + b"\x9b\xff"
        shown = r"\x1b[2J\x0a\x7f\xc2\x9b\xe2\x80\xae\\é\x9b\xff"
        self.assertIn(shown, self.huff(name, status=1).err)
        self.assertIn(shown, self.huff(b"--" + name, status=2).err)
        self.assertIn(shown, self.huff(b"--filter=" + name, status=2).err)
        write(name)
        self.assertEqual(self.huff(name).err.count(shown), 2)
        self.assertIn(shown, self.huff("-l", name + b".huf").out.decode())
        self.assertNotIn("\x1b", self.huff("-f", "--progress", name).err)

    def test_other_formats_are_named(self):
        write("plain")
        with tarfile.open("tar", "w") as archive:
            archive.add("plain")
        for description, data in {
            "a zstd": b"\x28\xb5\x2f\xfd\x04\x58\x01\x00\x00",
            "an lz4": b"\x04\x22\x4d\x18\x64\x40\xa7",
            "a zip": b"PK\x03\x04\x0a\x00",
            "an xz": lzma.compress(SMALL),
            "a bzip2": bz2.compress(SMALL),
            "a tar": read("tar"),
        }.items():
            write("f.other", data)
            self.refused("-d", "f.other", says=f"f.other: this is {description} file")
            self.refused("-l", data=data, says=f"stdin: this is {description} file")
        self.refused("-t", "plain", says="plain: not in huf or gzip format")

    def test_messages_never_land_in_an_output(self):
        write("f")
        write("f.huf")
        self.shell("huff -fv --progress f <&- >&- 2>&-")
        self.assertEqual(read("f.huf"), self.pack())

    def test_closed_standard_descriptors_are_errors(self):
        write("f")
        self.assertIn("stdout: cannot write", self.shell("! huff --stdout f >&-").err)
        self.assertIn("stdout: cannot write", self.shell("! huff --help >&-").err)
        self.assertIn("stdin: cannot read", self.shell("! huff -o out <&-").err)
        self.assertEqual(names(), ["f"])

    def test_closed_stderr_leaves_nothing_behind(self):
        write("f")
        reader, writer = os.pipe()
        os.close(reader)
        with open(writer, "wb") as broken:
            self.assertLess(self.huff("--progress", "f", stderr=broken, status=None).status, 0)
        self.assertEqual(names(), ["f"])


if __name__ == "__main__":
    main()
