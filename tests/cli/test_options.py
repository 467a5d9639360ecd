"""The command line itself."""

import os

from harness import SMALL, Case, main, names, read, write


class Options(Case):
    def test_help_fits_a_screen_and_leads_with_examples(self):
        lines = self.huff("--help").out.decode().splitlines()
        self.assertLess(len(lines), 24)
        self.assertLessEqual(max(map(len, lines)), 80)
        self.assertRegex(lines[2], "^ +huff -c ")
        self.assertEqual(self.huff("-h").out.decode().splitlines(), lines)

    def test_version(self):
        line = self.huff("-V", env={"HUFF_CPU": "portable"}).out.decode()
        self.assertRegex(line, r"^huff \d+\.\d+\.\d+ .*portable.*CRC-32: (huff|zlib)")

    def test_misuse(self):
        write("a")
        write("b")
        for line, message in {
            "--nonsense a": "option '--nonsense'",
            "--f a": "ambiguous",
            "-fZ a": "option '-Z'",
            "--force=yes a": "--force takes no value",
            "a -o": "^huff: -o needs a value",
            "-T": "^huff: -T needs a value",
            "a b --table": "^huff: --table needs a value",
            "--output= a": "empty",
            "-T x a": "-T takes",
            "-T -1 a": "-T takes",
            "-T 257 a": "-T takes",
            "-T 18446744073709551617 a": "-T takes",
            "--filter=f33 a": "filter 'f33'",
            "-f --skip-existing a": "choose one",
            "--null a": "needs --files-from",
            "--files-from=- -": "both the list and a file",
            "--files-from=a --files-from=b": "one list",
            "--files-from=a -o x": "one input",
            "--format=zip a": "not 'zip'",
            "--format=gzip --filter=f32 a": "huf format",
            "--format=algs4 --table=b a": "huf format",
            "--format=gzip --base=b a": "--base.* huf format",
            "-d --format=algs4 --patch-from=b a": "--base.* huf format",
            "--base= a": "empty",
            "--train --base=b a -o x": "takes no .*--base",
            "--format=algs4 --stdout a b": "cannot be joined",
            "-t -l a": "choose one",
            "-t -z a": "choose one",
            "-d --train a": "choose one",
            "-o x --stdout a": "choose one",
            "-o x --output-dir y a": "choose one",
            "-f -o x a b": "one input",
            "-r -o x .": "one input",
            "-t -o x a": "write no file",
            "--json a": "needs -l",
            "--train a": "needs -o",
            "--train --format=gzip a -o x": "takes no",
            "--range=1 a": "needs -d",
            "--salvage a": "needs -d",
            "-d --salvage --range=1 a": "choose one",
            "-d --salvage --format=gzip a": "huf format",
            "-d --range=1 a b": "one file",
        }.items():
            with self.subTest(line):
                result = self.refused(*line.split(), status=2, says=message)
                self.assertIn("huff --help", result.err)
                self.assertEqual(result.out, b"")

    def test_a_bad_filter_gets_its_cause_or_the_name_that_was_meant(self):
        meant = {
            "float32": "f32",
            "FP16": "f16",
            "bfloat16": "bf16",
            "double": "f64",
            "uint16_row512": "u16row512",
            "int16x2": "s16x2",
            "i32": "s32",
            "s16le": "s16",
            "u8be": "u8",
            "s16x1": "s16",
            "s16x2be": "s16bex2",
            "u8row640x3": "u8x3row640",
        }
        causes = {
            "u16row70000": "pixels from 2 to 65536, since two rows must fit",
            "rgbrow": "pixels from 2 to 43690$",
            "s32x99999999999999999999": "channels from 2 to 32768",
            "record300": "bytes from 2 to 256",
            "rgbx2": "rgb cannot be followed by 'x2'",
            "s160": "try auto",
            "x" * 500: "try auto",
        }
        for name, cause in {
            **{n: f"did you mean {m}\\?" for n, m in meant.items()},
            **causes,
        }.items():
            with self.subTest(name):
                self.refused("--filter", name, status=2, says=f"(?m)filter '{name}'.*{cause}")

    def test_abbreviations_of_the_first_release_still_work(self):
        for flag in ("--fi=f32", "--fil=f32"):
            self.assertEqual(self.pack(SMALL, flag), self.pack(SMALL, "--filter=f32"))
        for flag in ("--n", "--no", "--no-"):
            self.assertEqual(self.huff("--progress", flag, data=SMALL).err, "")
        self.assertIn("stdin", self.huff("--p", data=SMALL).err)
        write("f")
        self.assertEqual(self.huff("--s", "f").out, self.pack())
        self.assertEqual(self.pack(SMALL, "--b"), self.pack(SMALL, "--best"))

    def test_double_dash_ends_the_options(self):
        write("-d")
        self.huff("--", "-d")
        self.assertEqual(names(), ["-d", "-d.huf"])

    def test_options_may_follow_files(self):
        write("f")
        self.huff("f", "-o", "out")
        self.assertEqual(self.huff("out", "-d", "-o", "-").out, SMALL)

    def test_one_bad_file_does_not_stop_the_rest(self):
        write("a")
        write("c")
        os.mkdir("d")
        err = self.huff("-q", "a", "b", "d", "", "c", status=1).err
        self.assertRegex(err, r"^huff: b: .*No such file.*\nhuff: d: .*-r.*\nhuff: '': .*\n$")
        self.assertEqual(self.unpack(read("a.huf") + read("c.huf")), SMALL * 2)

    def test_threads_default_to_the_usable_cpus(self):
        if not hasattr(os, "sched_setaffinity"):
            self.skipTest("no CPU affinity")
        write("f", SMALL * 800)
        cpus = sorted(os.sched_getaffinity(0))
        no_quota = {"HUFF_FAULT_ROOT": "absent"}

        def threads_started(allowed, *args):
            confine = lambda: os.sched_setaffinity(0, allowed)
            self.huff("--stdout", "f", *args, faults="", preexec_fn=confine, env=no_quota)
            return self.calls().count("thread")

        self.assertEqual(threads_started(cpus[:1]), 0)
        self.assertEqual(threads_started(cpus[:2]), len(cpus[:2]) - 1)
        self.assertEqual(threads_started(cpus, "-T1"), 0)
        self.assertIn(threads_started(cpus[:1], "-T3"), (1, 2))


if __name__ == "__main__":
    main()
