"""--rm removes the source last, and only when nothing can be lost."""

import errno
import os
import shutil
import sys
import unittest

from harness import HUFF, SMALL, Case, main, names, read, write


class Remove(Case):
    def setUp(self):
        super().setUp()
        write("f")

    def test_both_ways(self):
        self.huff("--rm", "f")
        self.assertEqual(names(), ["f.huf"])
        self.huff("-d", "--rm", "f.huf")
        self.assertEqual((names(), read("f")), (["f"], SMALL))

    def test_the_later_of_k_and_rm_wins(self):
        self.huff("--rm", "-k", "f")
        self.assertEqual(names(), ["f", "f.huf"])

    def steps(self, *args):
        self.huff(*args, faults="")
        return [c for c in self.calls() if c in ("mkdir", "sync", "rename", "unlink")]

    def test_syncs_come_first_and_only_with_rm(self):
        self.assertEqual(self.steps("-f", "f"), ["rename"])
        self.assertEqual(self.steps("-f", "--rm", "f"), ["sync", "rename", "sync", "unlink"])

    def test_new_folders_are_synced_too(self):
        steps = self.steps("-f", "--rm", "--output-dir=a/b", "f")
        self.assertEqual(steps, ["mkdir", "sync"] * 2 + ["sync", "rename", "sync", "unlink"])

    def test_never_without_a_whole_output_file(self):
        write("g.huf", self.pack())
        for line in ("--stdout f", "-dc g.huf", "-t g.huf", "-d --range=0 g.huf"):
            self.refused("--rm", *line.split(), status=0, says="kept")
        self.refused("--rm", "-l", "g.huf", status=0, says="^$")
        self.huff("--rm", "-d", "--range=0:9", "g.huf", "-o", "part")
        self.huff("--rm", "--train", "f", "-o", "table")
        self.shell("huff --rm -o out < f")
        self.assertEqual(names(), ["f", "g.huf", "out", "part", "table"])

    def test_symlink_and_its_target_stay(self):
        os.symlink("f", "link")
        self.assertIn("link: kept", self.huff("--rm", "link").err)
        self.assertEqual(names(), ["f", "link", "link.huf"])

    def test_fifo_stays(self):
        os.mkfifo("fifo")
        self.shell("cat f > fifo & huff --rm fifo -o out; wait")
        self.assertEqual(names(), ["f", "fifo", "out"])

    def test_hard_links_are_separate_files(self):
        os.link("f", "g")
        os.link("f", "h")
        self.assertEqual(self.huff("--rm", "f", "g").err.count("other hard links"), 2)
        self.assertEqual((names(), read("h")), (["f.huf", "g.huf", "h"], SMALL))
        self.assertNotIn("warning", self.huff("--rm", "h").err)

    @unittest.skipUnless(sys.platform == "linux", "only Linux can sync a whole file system")
    def test_folder_that_can_be_written_but_not_read(self):
        # Root may read any folder, so it runs a copy of huff as somebody else.
        options = {"executable": shutil.copy(HUFF, ".")}
        os.mkdir("box", 0o300)
        if os.geteuid() == 0:
            options["user"] = 65534
            try:
                for name in (self.folder.parent, ".", "box", "f"):
                    os.chown(name, options["user"], -1)
            except OSError:
                self.skipTest("no other user here")
        self.huff("--rm", "f", "-o", "box/f.huf", **options)
        os.chmod("box", 0o700)
        self.assertEqual((os.path.exists("f"), self.unpack(read("box/f.huf"))), (False, SMALL))

    def test_both_stay_if_the_folder_cannot_be_synced(self):
        for faults in (
            f"sync:2:error:{errno.EIO}",
            f"open:3:error:{errno.EACCES} syncfs:1:error:{errno.EIO}",
        ):
            result = self.huff("--rm", "f", faults=faults, status=1)
            self.assertIn("f.huf: is complete, but cannot sync its folder", result.err)
            self.assertEqual((read("f"), self.unpack(read("f.huf"))), (SMALL, SMALL))
            os.remove("f.huf")

    def test_replaced_source_stays(self):
        with self.paused("sync:2", "--rm", "f", status=1) as process:
            write("new", SMALL[::-1])
            os.rename("new", "f")
        self.assertIn("f: not removed", process.err)
        self.assertEqual((read("f"), self.unpack(read("f.huf"))), (SMALL[::-1], SMALL))

    def test_source_rewritten_under_its_old_time_stays(self):
        before = os.stat("f")
        with self.paused("sync:2", "--rm", "f", status=1):
            write("f", SMALL[::-1])
            while os.stat("f").st_ctime_ns == before.st_ctime_ns:
                os.chmod("f", 0o644)
            os.utime("f", ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertEqual(read("f"), SMALL[::-1])

    def test_failure_to_remove_is_an_error(self):
        result = self.huff("-f", "--rm", "f", faults=f"unlink:1:error:{errno.EROFS}", status=1)
        self.assertIn("f: cannot remove", result.err)
        self.assertEqual(names(), ["f", "f.huf"])


if __name__ == "__main__":
    main()
