"""--format=gzip and --format=algs4."""

import gzip
import os

from harness import LARGE, SMALL, Case, main, mode, names, read, write

ALGS4 = "--format=algs4"


class Gzip(Case):
    def test_write_and_read_back(self):
        for data in (b"", LARGE):
            write("f", data)
            self.huff("-9", "--format=gzip", "--rm", "f")
            self.assertTrue(gzip.decompress(read("f.gz")) == data)
            self.huff("-d", "--rm", "f.gz")
            self.assertTrue(read("f") == data)

    def test_known_by_content(self):
        joined = gzip.compress(LARGE) + gzip.compress(SMALL)
        write("no-suffix", joined)
        self.huff("-t", "no-suffix")
        self.assertTrue(self.huff("-dc", "no-suffix").out == LARGE + SMALL)
        self.assertTrue(self.unpack(joined) == LARGE + SMALL)
        trickled = self.huff("-d", data=gzip.compress(b"slow"), faults="read:0:short:1")
        self.assertEqual(trickled.out, b"slow")

    def test_formats_mix_in_one_run(self):
        write("a.tgz", gzip.compress(b"a"))
        write("b.huf", self.pack(b"b"))
        write("c.algs4", self.pack(b"c", ALGS4))
        self.huff("-d", "--rm", *names())
        self.assertEqual({n: read(n) for n in names()}, {"a.tar": b"a", "b": b"b", "c": b"c"})

    def test_damage_keeps_the_older_output(self):
        whole = gzip.compress(SMALL)
        write("f", b"older")
        for damaged in (b"", whole[:-1], whole[:-8] + bytes(8), whole + b"junk"):
            write("f.gz", damaged)
            self.refused("-df", "--rm", "f.gz", says="^huff: f.gz: .")

    def test_only_zeros_may_trail(self):
        whole = gzip.compress(SMALL)
        self.assertEqual(self.unpack(whole + bytes(512)), SMALL)
        self.assertEqual(self.refused("-d", data=whole + b"junk", says="trailing").out, SMALL)

    def test_the_flag_allows_one_format(self):
        self.refused("-d", "--format=huf", data=gzip.compress(SMALL), says="this is a gzip file")
        self.refused("-d", "--format=gzip", data=self.pack(), says="this is a huf file")

    def test_own_suffix_is_skipped(self):
        write("f.gz")
        self.refused("--format=gzip", "f.gz", status=0, says="skipped")
        self.huff("f.gz")
        self.assertEqual(names(), ["f.gz", "f.gz.huf"])


class Algs4(Case):
    def test_by_suffix(self):
        write("f", b"ABRACADABRA!")
        self.huff(ALGS4, "--rm", "f")
        self.assertEqual(8 * len(read("f.algs4")), 120)
        self.huff("-d", "f.algs4")
        self.assertEqual(read("f"), b"ABRACADABRA!")

    def test_by_flag_in_pipes(self):
        for data in (b"", b"aaa", LARGE):
            write("f", data)
            packed = self.pack(data, ALGS4)
            self.assertTrue(packed == self.huff(ALGS4, "--stdout", "f").out)
            self.assertTrue(self.unpack(packed, ALGS4) == data)
        self.refused("-d", data=packed, says="not in huf or gzip format")

    def test_spool_is_private_and_has_no_name(self):
        os.mkdir("spool")
        env = {"TMPDIR": "spool"}
        with self.paused("unlink:1", ALGS4, env=env, umask=0):
            self.assertEqual([mode("spool/" + name) for name in names("spool")], [0o600])
        with self.paused("read:1", ALGS4, env=env):
            self.assertEqual(names("spool"), [])
        self.refused(ALGS4, "-o", "out", data=SMALL, env={"TMPDIR": "absent"}, says="absent.*TMPDIR")

    def test_bad_files_are_refused(self):
        negative_count = bytes([0xB0, 0xFF, 0xFF, 0xFF, 0xFF, 0x80])
        for damaged in (b"", self.pack(SMALL, ALGS4)[:-1], negative_count, bytes(1000)):
            write("f.algs4", damaged)
            self.refused("-d", "--rm", "f.algs4", says="^huff: f.algs4: .")

    def test_source_that_changes_between_passes(self):
        write("f", LARGE)
        with self.paused("write:1", ALGS4, "--rm", "f", status=1) as process:
            write("f", bytes(len(LARGE)))
        self.assertIn("changed", process.err)
        self.assertIn("f", names())


if __name__ == "__main__":
    main()
