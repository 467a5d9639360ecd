"""-c means compress here and standard output in gzip. Neither habit may lose data."""

import shutil

from harness import LARGE, SMALL, Case, main, names, read, write
from wanting import needs


class Habits(Case):
    def test_c_always_writes_the_file(self):
        write("f")
        result = self.huff("-c", "f")
        self.assertEqual(result.out, b"")
        self.assertNotIn("hint", result.err)
        self.assertEqual(names(), ["f", "f.huf"])

    def test_hint_when_stdout_is_an_empty_file(self):
        write("f")
        self.assertRegex(self.shell("huff -c f > out").err, "hint.*f.huf.*--stdout")
        self.assertEqual((read("out"), self.unpack(read("f.huf"))), (b"", SMALL))

    def test_hint_when_stdout_is_the_output(self):
        write("f")
        self.assertRegex(self.shell("! huff -c f > f.huf").err, "hint.*--stdout")

    def test_no_hint_otherwise(self):
        write("f")
        write("log", b"earlier lines")
        script = "huff -c f >> log; huff -f f > a; huff -c --stdout f > b; huff -c < f > c"
        self.assertNotIn("hint", self.shell(script).err)

    def test_d_with_c_expands_to_stdout(self):
        write("f.huf", self.pack())
        for flags in ("-dc", "-cd", "-c -d", "--decompress --stdout"):
            self.assertEqual(self.huff(*flags.split(), "f.huf").out, SMALL)
        self.assertEqual(names(), ["f.huf"])

    def test_dcf_passes_plain_data_through(self):
        write("packed.huf", self.pack())
        for data in (b"", b"x", LARGE):
            write("plain", data)
            self.assertTrue(self.huff("-dcf", "plain", "packed.huf").out == data + SMALL)
            self.assertTrue(self.huff("-dcf", data=data).out == data)
            self.refused("-dc", "plain", says="plain: ")
            self.refused("-df", "plain", "-o", "out", says="plain: ")
            self.refused("-tf", "plain", says="plain: ")

    def test_dcf_does_not_pass_damage_through(self):
        self.refused("-dcf", data=self.pack()[:-1], says="stdin: ")

    def test_d_beside_t_or_l(self):
        write("f.huf", self.pack())
        self.assertEqual(self.huff("-dt", "f.huf").out, b"")
        self.assertIn(b"f.huf", self.huff("-ld", "f.huf").out)
        self.assertEqual(names(), ["f.huf"])

    def test_n_changes_nothing(self):
        for kind in ("--format=huf", "--format=gzip"):
            self.assertEqual(self.pack(SMALL, kind, "-n", "--no-name"), self.pack(SMALL, kind))
        self.assertEqual(self.unpack(self.pack(), "-n"), SMALL)

    def test_z_compresses_as_in_xz(self):
        write("f")
        for flags in ("-zc", "-cz", "-dzc"):
            self.assertEqual(self.huff(flags, "f").out, self.pack())
        self.assertEqual(names(), ["f"])
        self.huff("-z", "--rm", "f")
        self.huff("-z", "-d", "f.huf")
        self.assertEqual((names(), read("f")), (["f", "f.huf"], SMALL))

    @needs(shutil.which("tar"), "tar")
    def test_tar(self):
        write("tree/f", LARGE)
        for program in ("huff", "huff -c", "huff -9 --format=gzip"):
            tar = f"tar --use-compress-program='{program}'"
            result = self.shell(
                f"rm -rf out; mkdir out; {tar} -cf a tree; {tar} -tf a; {tar} -xf a -C out; huff -t a"
            )
            self.assertEqual((result.out, result.err), (b"tree/\ntree/f\n", ""))
            self.assertTrue(read("out/tree/f") == LARGE)


if __name__ == "__main__":
    main()
