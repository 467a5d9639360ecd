"""-r and --output-dir."""

import os
import unittest

from harness import SMALL, Case, main, mode, names, read, write


class Folders(Case):
    def setUp(self):
        super().setUp()
        write("tree/a")
        write("tree/sub/.b", b"hidden")

    def test_in_place_both_ways(self):
        self.huff("-r", "--rm", "tree")
        self.assertEqual(names("tree"), ["a.huf", "sub", "sub/.b.huf"])
        write("tree/notes")
        self.assertEqual(self.huff("-tr", "tree").err, "")
        self.huff("-dr", "--rm", "tree/")
        self.assertEqual(names("tree"), ["a", "notes", "sub", "sub/.b"])
        self.assertEqual((read("tree/a"), read("tree/sub/.b")), (SMALL, b"hidden"))

    def test_a_second_run_skips_the_outputs_of_the_first(self):
        self.huff("-r", "tree")
        self.assertEqual(self.huff("-rf", "tree").err.count("\n"), 2)
        self.assertEqual(names("tree"), ["a", "a.huf", "sub", "sub/.b", "sub/.b.huf"])

    def test_links_and_special_files_are_skipped(self):
        write("outside/secret")
        os.symlink("../outside", "tree/folder-link")
        os.symlink("../outside/secret", "tree/file-link")
        os.symlink(".", "tree/loop")
        os.mkfifo("tree/fifo")
        self.assertEqual(self.huff("-r", "--rm", "tree").err.count("skipped"), 4)
        self.assertEqual([n for n in names() if ".huf" in n], ["tree/a.huf", "tree/sub/.b.huf"])
        self.assertEqual(names("outside"), ["secret"])

    def test_links_that_rm_breaks_are_counted(self):
        os.symlink("a", "tree/.before")
        os.symlink("../.before", "tree/sub/chained")
        os.symlink("absent", "tree/dangled-already")
        os.symlink("sub", "tree/folder")
        self.assertNotIn("dangling", self.huff("-r", "tree").err)
        self.assertIn(
            "2 symbolic links dangling, such as tree/.before", self.huff("-rf", "--rm", "tree").err
        )
        self.assertNotIn("dangling", self.huff("-dr", "--rm", "tree").err)
        self.assertEqual(read("tree/sub/chained"), SMALL)

    def test_nothing_to_do_is_said(self):
        os.mkdir("bare")
        self.assertIn("bare: nothing to do: it holds no files", self.huff("-r", "bare").err)
        os.symlink("../tree/a", "bare/link")
        self.assertIn("only 1 symbolic link", self.huff("-r", "bare").err)
        for task in ("-d", "-t", "-l"):
            self.assertIn("tree: nothing to do: 2 files", self.huff(task, "-r", "tree").err)
        self.assertNotIn("nothing", self.huff("-r", "--rm", "tree").err)
        self.assertIn("nothing to do: 2 files", self.huff("-r", "tree").err)
        self.assertEqual(self.huff("-rq", "tree").err, "")

    def test_an_interrupted_run_is_resumed(self):
        self.huff("tree/a")
        first = os.stat("tree/a.huf").st_ino
        self.assertRegex(self.huff("-r", "--skip-existing", "tree").err, "^tree/sub/.b: .*\n$")
        self.assertEqual(os.stat("tree/a.huf").st_ino, first)
        os.remove("tree/sub/.b")
        self.assertIn(
            "a.huf: skipped and kept", self.huff("-dr", "--rm", "--skip-existing", "tree").err
        )
        self.assertEqual(names("tree"), ["a", "a.huf", "sub", "sub/.b"])
        os.utime("tree/a.huf", (0, 0))
        self.assertIn("newer than tree/a.huf", self.huff("--skip-existing", "tree/a").err)

    def test_skip_existing_does_not_hide_two_inputs_with_one_output(self):
        write("other/a", b"other")
        result = self.huff("--skip-existing", "--output-dir=out", "tree/a", "other/a", status=1)
        self.assertIn("already the output of another input", result.err)

    def test_names_from_a_list(self):
        for name in ("-", " x\ny", "-v"):
            write(name, name.encode())
        write("list", b"tree/a\n\n-\n-v")
        joined = self.huff("--stdout", "--files-from=list", "tree/sub/.b").out
        self.assertEqual(self.unpack(joined), b"hidden" + SMALL + b"--v")
        self.huff("--files-from=-", "--null", "-r", data=b" x\ny\0tree/sub\0")
        self.assertEqual([n for n in names() if ".huf" in n], [" x\ny.huf", "tree/sub/.b.huf"])
        self.refused("--files-from=-", data=b"tree/a\0", says="add --null")
        self.refused("--files-from=absent", "tree/a", says="absent: cannot open")
        self.assertEqual(
            self.refused("--files-from=-", data=b"", status=0, says="no file").out, b""
        )

    def test_a_file_swapped_for_a_link_is_not_followed(self):
        write("secret")
        with self.paused("open:1", "-r", "tree", status=1):
            os.remove("tree/a")
            os.symlink("../secret", "tree/a")
        self.assertNotIn("a.huf", names("tree"))

    def test_named_link_to_a_folder_is_followed(self):
        os.symlink("tree", "link")
        self.huff("-r", "link")
        self.assertIn("a.huf", names("tree"))

    def test_stdout_joins_the_files_in_order(self):
        self.assertEqual(self.unpack(self.huff("-r", "--stdout", "tree").out), SMALL + b"hidden")

    def test_format_narrows_what_is_expanded(self):
        write("only/a.gz", self.pack(SMALL, "--format=gzip"))
        write("only/b.huf", self.pack())
        self.huff("-dr", "--rm", "--format=huf", "only")
        self.assertEqual(names("only"), ["a.gz", "b"])
        self.huff("-dr", "--rm", "only")
        self.assertEqual(names("only"), ["a", "b"])

    def test_mirror_both_ways(self):
        os.mkdir("tree/empty")
        os.chmod("tree/sub", 0o700)
        self.huff("-r", "tree", "--output-dir", "new/packed")
        self.assertEqual(names("new/packed/tree"), ["a.huf", "empty", "sub", "sub/.b.huf"])
        self.huff("-dr", "new/packed/.", "--output-dir", "back/")
        self.assertEqual(names("back/tree"), names("tree"))
        self.assertEqual(read("back/tree/a"), SMALL)
        self.assertEqual((mode("back/tree"), mode("back/tree/sub")), (0o755, 0o700))

    def test_mirror_never_leaves_its_folder(self):
        for index, (source, expected) in enumerate(
            (
                ("..", "sub/.b.huf"),
                ("../sub//", "sub/.b.huf"),
                ("../a", "a.huf"),
                (self.folder / "tree", "tree/a.huf"),
            )
        ):
            self.huff("-r", source, f"--output-dir=../../{index}", cwd="tree/sub")
            self.assertIn(expected, names(str(index)))
        self.assertEqual(names("tree"), ["a", "sub", "sub/.b"])

    def test_output_folder_inside_the_tree(self):
        for _ in range(2):
            self.huff("-rf", "tree", "--output-dir=tree/sub/out")
        outputs = [name for name in names("tree/sub/out") if ".huf" in name]
        self.assertEqual(outputs, ["tree/a.huf", "tree/sub/.b.huf"])

    def test_an_output_is_not_taken_for_an_input(self):
        write("twice/f.huf.huf", self.pack(self.pack()))
        self.huff("-dr", "--rm", "twice", "twice")
        self.assertEqual(names("twice"), ["f.huf"])

    def test_folders_made_for_a_failed_file_are_removed(self):
        write("bad/deep/f.huf", self.pack()[:-1])
        os.mkdir("out")
        self.refused("-dr", "bad", "--output-dir=out/x/../y", says="bad/deep/f.huf: ")

    def test_output_folder_that_is_a_file(self):
        self.refused("-r", "tree", "--output-dir=tree/a", says="tree/a: .*Not a directory")

    @unittest.skipIf(os.geteuid() == 0, "root reads everything")
    def test_unreadable_folder_does_not_stop_the_rest(self):
        os.mkdir("tree/closed", 0)
        self.assertIn("tree/closed: cannot read", self.huff("-r", "tree", status=1).err)
        os.rmdir("tree/closed")
        self.assertIn("sub/.b.huf", names("tree"))


if __name__ == "__main__":
    main()
