"""Each command, on what users give it."""

import errno
import os
import shutil
import signal
import threading
from pathlib import Path

from stores import KIB, StoreCase, objects, stored, tree, tuned

from harness import SMALL, main, mode, names, read, text, weights, write

ODD_NAMES = [b"a b", b"new\nline", b"\xff\xfe", b"100%41", b"-x", b"...", b"\x1b[31m", b"n" * 255]


def make_folder():
    write("f/weights", weights(300 * KIB))
    write("f/a/empty", b"")
    write("f/a.b/copy", SMALL)
    write("f/a/c/copy", SMALL)
    write("f/packed.huf", b"\x89HUF\x01\x00" + text(40 * KIB))
    for name in ODD_NAMES:
        write(b"f/odd/" + name, name)
    os.mkdir("f/void", 0o750)
    os.symlink("a/c/copy", "f/link")
    os.symlink("../a/c", "f/odd/to a folder")
    os.symlink(b"no\nwhere", b"f/dangling")
    os.symlink("loop", "f/loop")
    os.chmod("f/weights", 0o4751)
    os.utime("f/a/empty", ns=(5, -1_500_000_001))
    os.utime("f/link", ns=(7, 9), follow_symlinks=False)
    os.chmod("f/a/c", 0o555)


def make_cache():
    write("hub/blobs/1f", SMALL)
    write("hub/refs/main", b"abc")
    os.makedirs("hub/snapshots/abc")
    os.symlink("../../blobs/1f", "hub/snapshots/abc/config.json")


class Add(StoreCase):
    def test_a_folder_comes_back_as_it_was(self):
        make_folder()
        self.assertRegex(self.store("add", "f/").err, r"^f: [\d.]+ KiB -> [\d.]+ KiB \(\d+")
        self.store("get", "f", "-o", "g")
        self.assertEqual(os.stat("g/a/empty").st_atime_ns, 5)
        self.assertEqual(tree("g"), tree("f"))
        self.assertEqual(self.store("check").err, "s: OK\n")
        self.assert_tidy()

    def test_any_name_can_be_an_entry(self):
        for name in ODD_NAMES:
            write(b"in/" + name, name)
        self.store("add", "--", *(b"in/" + name for name in ODD_NAMES))
        for name in ODD_NAMES:
            self.store("get", "--", name)
            self.assertEqual(tree(name), tree(b"in/" + name))
        self.assertEqual(len(self.rows()), len(ODD_NAMES))
        listing = self.store("ls").out
        self.assertEqual(listing.count(b"\n"), len(ODD_NAMES) + 2)
        self.assertNotIn(b"\x1b", listing)

    def test_a_dot_takes_the_folders_name_and_skips_the_store(self):
        write("f")
        self.assertIn("skipped: it is the store", self.store("add", ".").err)
        self.assertEqual(list(self.rows("work")), ["work/f"])
        self.refused("add", "s", "s/objects", says="part of the store")

    def test_the_same_again_is_harmless_and_other_content_needs_force(self):
        write("f/a")
        self.store("add", "f")
        self.assertIn("already in the store", self.store("add", "f").err)
        for change in (lambda: write("f/a", SMALL[::-1]), lambda: write("f/b")):
            change()
            self.refused("add", "s", "f", says="other content by this name; -f replaces")
            self.store("add", "f", "-f")
        os.remove("f/a")
        self.refused("add", "s", "f", "--rm", says="other content")
        self.store("add", "f", "-f", "--rm")
        self.assertEqual((list(self.rows("f")), len(objects())), (["f/b"], 1))

    def test_one_path_does_not_replace_another_of_the_same_command(self):
        write("a/model", b"a")
        write("b/model", b"b")
        self.refused("add", "s", "a/model", "b/model/", "-f", "--rm", says="two paths have this")

    def test_one_bad_path_does_not_stop_the_rest(self):
        self.refused("add", "s", "absent", says="absent: cannot add: No such")
        write("f")
        self.store("add", "absent", "f", status=1)
        self.holds("f", SMALL)

    def test_a_cache_keeps_its_links_and_one_snapshot_gets_the_content(self):
        make_cache()
        self.store("add", "hub")
        self.assertIn("stored as its content", self.store("add", "hub/snapshots/abc").err)
        self.store("get", "hub", "-o", "whole")
        self.assertEqual(tree("whole"), tree("hub"))
        self.holds("hub/snapshots/abc/config.json", SMALL)
        for number, place in enumerate(("abc", "hub/snapshots/abc")):
            self.store("get", place, "-o", str(number))
            self.assertEqual(tree(f"{number}/config.json"), tree("hub/blobs/1f"))

    def test_rm_removes_links_and_not_what_they_lead_to(self):
        make_cache()
        os.symlink("hub/blobs", "alias")
        self.store("add", "hub/snapshots/abc", "alias/", "--rm")
        self.assertEqual(names("hub"), ["blobs", "blobs/1f", "refs", "refs/main", "snapshots"])
        self.assertFalse(os.path.lexists("alias"))
        self.holds("alias/1f", SMALL)

    def test_rm_follows_links_between_paths_before_it_removes(self):
        make_cache()
        os.symlink("hub/refs", "latest")
        self.store("add", "hub/blobs", "hub/refs", "hub/snapshots", "latest", "--rm")
        self.holds("snapshots/abc/config.json", SMALL)
        self.holds("latest/main", b"abc")
        for here, there in ("ab", "ba"):
            write(f"{here}/file")
            os.symlink(f"../{there}/file", f"{here}/link")
        self.refused("add", "s", "a", "b", "--rm", says="links both to and from")

    def test_rm_of_a_path_that_ends_in_dots(self):
        write("d/sub/a")
        write("d/m")
        self.store("add", "d/sub/..", "--rm")
        self.assertEqual((os.path.exists("d"), list(self.rows("d"))), (False, ["d/m", "d/sub/a"]))

    def test_a_fifo_is_skipped_and_so_not_removed(self):
        write("f/a")
        os.mkfifo("f/pipe")
        self.assertIn("skipped", self.store("add", "f", "--rm", status=1).err)
        self.assertEqual(names("f"), ["pipe"])
        self.refused("add", "s", "f/pipe", says="not a file or a folder")

    def test_a_source_that_changes_is_neither_stored_nor_removed(self):
        write("f/a", weights(300 * KIB))
        self.put("other", b"")
        with self.paused("write:1", "add", "s", "f", "--rm", "-T1", status=1) as process:
            write("f/a", weights(300 * KIB, 2))
        self.assertIn("changed while it was read", process.err)
        self.assertEqual((list(self.rows()), len(objects())), (["other"], 1))
        write("f/b")
        with self.paused("sync:5", "add", "s", "f", "--rm", status=1) as process:
            write("f/late")
        self.assertEqual(names("f"), ["late"])

    def test_other_folders_are_not_taken_for_stores(self):
        write("s/tmp/mine")
        write("f")
        for command in (("add", "s", "f"), ("ls", "s"), ("rm", "s", "f"), ("check", "s")):
            self.refused(*command, says="not a store")
        self.refused("ls", "absent", says="cannot open the store")
        os.mkdir("empty")
        self.assertEqual(self.rows(at="empty"), {})
        for at in ("empty", "deep/er/s/"):
            self.store("add", "f", at=at)

    def test_a_signal_stops_it_and_leaves_nothing(self):
        self.put("other", b"")
        write("f", weights(600 * KIB))
        rule = f"write:2:signal:{signal.SIGTERM.value}"
        self.store("add", "f", "-T1", faults=rule, status=-signal.SIGTERM)
        self.assertEqual(len(objects()), 1)
        self.assert_tidy()
        self.store("add", "f")
        before = names()
        self.store("get", "f", "-og", "-T1", faults=rule, status=-signal.SIGTERM)
        self.assertEqual(names(), before)


class Get(StoreCase):
    def setUp(self):
        super().setUp()
        write("f/a/b")
        write("f/c", b"c")
        self.store("add", "f")

    def test_a_part_takes_its_own_name(self):
        self.store("get", "f/a/")
        self.store("get", "f/c")
        self.assertEqual((tree("a"), tree("c")), (tree("f/a"), tree("f/c")))

    def test_refusals(self):
        os.symlink("nowhere", "c")
        self.refused("get", "s", "f", says="f: already exists; -f")
        self.refused("get", "s", "f/c", says="c: already exists; -f")
        self.refused("get", "s", "f/c", "-of", "-f", says="is a folder")
        self.refused("get", "s", "f", "-o-", says="a folder, where one file")
        self.refused("get", "s", "f", "-ono/where", says="cannot write")
        for place in ("g", "..", "../format", "/f", ""):
            self.refused("get", "s", place, "-ox", says="no such entry")
        for place in ("f/d", "f/c/d", "f/../f"):
            self.refused("get", "s", place, "-ox", says="no such file")

    def test_force_keeps_other_files_and_follows_no_link(self):
        write("out/mine")
        write("elsewhere/c", b"safe")
        os.symlink("../elsewhere", "out/a")
        os.symlink("../elsewhere/c", "out/c")
        before = tree("elsewhere")
        self.store("get", "f", "-o", "out", "-f")
        self.assertEqual(tree("elsewhere"), before)
        self.assertEqual(names("out"), ["a", "a/b", "c", "mine"])
        self.assertEqual((tree("out/a"), read("out/c")), (tree("f/a"), b"c"))

    def test_the_store_itself_is_not_written_into(self):
        write("e/s/format", b"other")
        self.store("add", "e")
        for place, out in (
            ("e/s", "s"),
            ("e/s/format", "s/format"),
            ("e", "s/entries/x"),
            ("e", "."),
        ):
            self.refused("get", "s", place, "-f", "-o", out, says="into the store itself")

    def test_an_empty_folder_is_filled(self):
        os.mkdir("out")
        self.store("get", "f", "-o", "out")
        self.assertEqual(tree("out"), tree("f"))

    def test_a_fifo_is_written_to(self):
        os.mkfifo("pipe")
        got = []
        reader = threading.Thread(target=lambda: got.append(read("pipe")), daemon=True)
        reader.start()
        self.store("get", "f/a/b", "-o", "pipe", "-f")
        reader.join(60)
        self.assertEqual((got, Path("pipe").is_fifo()), ([SMALL], True))

    def test_holes(self):
        self.put("zeros", b"x" + bytes(2000 * KIB))
        self.store("get", "zeros")
        self.assertEqual(read("zeros"), read("input"))
        with open("probe", "wb") as probe:
            probe.truncate(2000 * KIB)
        self.assertLessEqual(os.stat("zeros").st_blocks, os.stat("probe").st_blocks + 256)

    def test_a_closed_pipe_ends_it_quietly(self):
        rule = f"write:1:error:{errno.EPIPE}"
        self.assertEqual(self.store("get", "f/c", "-o-", faults=rule, status=None).err, "")


class ListAndRemove(StoreCase):
    def setUp(self):
        super().setUp()
        self.first = weights(512 * KIB)
        for name, data in (("a", self.first), ("b", tuned(self.first, 2))):
            write(f"{name}/model", data)
            write(f"{name}/state/moments", weights(50 * KIB, ord(name)))
            write(f"{name}/config")
        self.store("add", "a", "b")

    def test_sizes_add_up_and_removal_frees_about_what_was_said(self):
        rows = self.rows()
        self.assertEqual([row["size"] for row in rows.values()], [562 * KIB + len(SMALL)] * 2)
        self.assertEqual(sum(row["stored"] for row in rows.values()), stored())
        self.assertEqual(sum(row["stored"] for row in self.rows("b").values()), rows["b"]["stored"])
        self.assertEqual([row["frees_is_estimate"] for row in rows.values()], [True, False])
        for name, error in (("a", 0.35), ("b", 0)):
            shutil.copytree("s", name + ".store")
            self.store("rm", name, at=name + ".store")
            freed = stored() - stored(name + ".store")
            self.assertAlmostEqual(rows[name]["frees"], freed, delta=error * freed)
        self.assertRegex(self.store("ls").out.decode(), r"frees.*\n.*~.* 3  a\n.* b\n.*\(total\)")

    def test_parts(self):
        self.store("rm", "a/state", "a/state/moments", "b/config")
        self.assertEqual(list(self.rows("a")), ["a/config", "a/model"])
        self.assertEqual(list(self.rows("b/state")), ["b/state/moments"])
        self.assertEqual(len(objects()), 4)
        self.store("rm", "a/", "b")
        self.assertEqual((self.rows(), objects(), self.store("ls").out), ({}, [], b""))
        self.assertEqual([path.stat().st_size for path in Path("s/cache").iterdir()], [0])

    def test_nothing_is_removed_unless_all_is_there(self):
        self.refused("rm", "s", "a", "c", says="c: no such entry")
        self.refused("rm", "s", "a", "b/absent", says="no such file")
        self.refused("rm", "s", "a/state/..", says=r"will not remove \. or")


class Habits(StoreCase):
    def test_misuse(self):
        write("f")
        for line, says in {
            "": "give a command",
            "put s f": "unknown command",
            "add s": "usage: huff-store add",
            "get s a b": "usage: huff-store get",
            "add s f f --as x": "names one entry",
            "add s f --as a/b": "no '/'",
            "add s f -o x": "-o is for get",
            "get s f --rm": "--rm is for add",
            "rm s f -f": "-f is for add and get",
            "add s f -T many": "-T takes",
            "add s f --as": "needs a value",
            "ls s --bad": "unknown",
        }.items():
            self.refused(*line.split(), says=says, status=2)

    def test_quiet_progress_levels_and_threads(self):
        write("f", weights(900 * KIB))
        self.assertEqual(self.store("add", "f", "-q", "-T1").err, "")
        self.assertRegex(self.store("add", "f", "--progress", "-T3", at="t").err, r"\r\[.*%")
        self.store("add", "f", "-1", at="u")
        self.assertEqual(objects()[0].name, objects("t")[0].name)
        self.assertGreater(stored("u"), stored())
        self.assertEqual(mode("s"), 0o700)


if __name__ == "__main__":
    main()
