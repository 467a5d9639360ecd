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
