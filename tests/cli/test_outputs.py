"""Where output goes, and what it never replaces."""

import errno
import os
import resource
import socket
import stat
from subprocess import PIPE

from harness import LARGE, SMALL, Case, main, mode, names, read, temporary_files, wait_until, write

# Each takes one more way of publishing from huff, as some file systems do.
FILE_SYSTEMS = {
    "renameat2": "",
    "link": f"renameat2:0:error:{errno.EINVAL}",
    "rename": f"renameat2:0:error:{errno.ENOSYS} link:0:error:{errno.EPERM}",
}


class Outputs(Case):
    def setUp(self):
        super().setUp()
        write("f")

    def test_existing_output_needs_force(self):
        write("f.huf", b"older")
        self.refused("f", says="f.huf: already exists.*-f.*-o")
        self.huff("-f", "f")
        self.assertEqual(read("f.huf"), self.pack())

    def test_private_temporary_file_in_the_destination_folder(self):
        os.mkdir("sub")
        process = self.start("-o", "sub/out", stdin=PIPE, umask=0)
        wait_until(temporary_files)
        (temporary,) = temporary_files("sub")
        self.assertEqual(mode(temporary), 0o600)
        self.assertFalse(os.path.exists("sub/out"))
        self.finish(process, data=SMALL)
        self.assertEqual(names("sub"), ["out"])

    def test_publishing_on_every_file_system(self):
        for call, faults in FILE_SYSTEMS.items():
            self.huff("f", faults=faults)
            self.assertIn(call, self.calls())
            self.assertEqual((names(), read("f.huf")), (["f", "f.huf"], self.pack()))
            os.remove("f.huf")

    def test_a_file_that_appears_meanwhile_is_not_replaced(self):
        for faults in FILE_SYSTEMS.values():
            with self.paused("close:1", "--rm", "f", faults=faults, status=1) as process:
                write("f.huf", b"rival")
            self.assertIn("already exists", process.err)
            self.assertEqual((names(), read("f.huf")), (["f", "f.huf"], b"rival"))
            os.remove("f.huf")

    def test_failure_of_each_way_of_publishing(self):
        for call, faults in FILE_SYSTEMS.items():
            self.refused("f", faults=f"{call}:1:error:{errno.ENOSPC} {faults}", says="No space")

    def test_output_that_is_the_input(self):
        os.link("f", "hard")
        os.symlink("f", "soft")
        os.link("f", "f.huf")
        for args in ("f -o f", "f -o ./f", "f -o hard", "f -o soft", "soft -o f", "f"):
            self.refused("-f", *args.split(), says="same file")
        for script in ("huff -f --stdout f >> f", "huff -f < f >> f", "huff -f -o f < f"):
            self.assertIn("same file", self.shell("! " + script).err)
        self.assertEqual(read("f"), SMALL)

    def test_links_are_replaced_and_not_written_through(self):
        write("other", b"precious")
        for make, target in ((os.symlink, "nowhere"), (os.symlink, "other"), (os.link, "other")):
            make(target, "f.huf")
            self.refused("f", says="already exists")
            self.huff("-f", "f")
            self.assertEqual((names(), read("other")), (["f", "f.huf", "other"], b"precious"))
            self.assertEqual(read("f.huf"), self.pack())
            os.remove("f.huf")

    def test_a_link_to_standard_output_is_standard_output(self):
        os.symlink("/dev/fd/1", "link")
        self.shell("huff -f f -o link > out")
        self.assertTrue(os.path.islink("link"))
        self.assertEqual(read("out"), self.pack())

    def test_an_inherited_descriptor_is_written_where_it_stands(self):
        os.mkdir("sub")
        os.symlink("/dev/fd/7", "sub/link")
        os.symlink("link", "sub/chain")
        for args in ("-o /dev/fd/7", "-f --rm -o /dev/fd/7", "-f -o sub/chain"):
            self.shell(f"{{ printf a >&7; huff f {args}; printf z >&7; }} 7> out")
            self.shell(f"huff f {args} 7>> out")
            self.assertEqual(read("out"), b"a" + self.pack() + b"z" + self.pack())
        self.assertEqual(names(), ["f", "out", "sub", "sub/chain", "sub/link"])
        self.assertTrue(os.path.islink("sub/chain"))

    def test_an_inherited_socket(self):
        ours, theirs = socket.socketpair()
        with ours, ours.makefile("rb") as received:
            with theirs:
                self.huff("f", "-o", f"/dev/fd/{theirs.fileno()}", pass_fds=[theirs.fileno()])
            self.assertEqual(received.read(), self.pack())

    def test_a_descriptor_that_must_not_be_written(self):
        write("other", b"precious")
        for ending, message in (("7>> f", "same file"), ("7< other", "cannot write"), ("", "7: ")):
            self.assertIn(message, self.shell(f"! huff -f f -o /dev/fd/7 {ending}").err)
        self.refused("-f", "f", "-o", "/dev/fd/3", says="same file")  # The one that huff opened.
        self.assertEqual((read("f"), read("other")), (SMALL, b"precious"))

    def test_a_link_with_a_number_for_a_name_is_only_a_link(self):
        write("other", b"precious")
        os.symlink("other", "7")
        self.shell("huff -f f -o 7 7>> other")
        self.assertEqual((read("7"), read("other")), (self.pack(), b"precious"))

    def test_output_that_is_a_folder(self):
        os.mkdir("f.huf")
        self.refused("-f", "f", says="f.huf: is a folder")
        self.refused("-f", "f", "-o", "f.huf/", says="is a folder.*--output-dir")
        self.refused("f", "-o", "missing/out", says="missing/out: cannot create")

    def test_fifo_is_written_in_place(self):
        os.mkfifo("fifo", 0o640)
        with open(os.open("fifo", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
            self.assertEqual(self.huff("f", "-o", "fifo").err, "")
            self.huff("-f", "--rm", "f", "-o", "fifo")
            self.assertEqual(self.unpack(reader.read()), SMALL * 2)
        self.assertEqual(os.lstat("fifo").st_mode, stat.S_IFIFO | 0o640)
        self.assertEqual(names(), ["f", "fifo"])

    def test_device_is_written_in_place(self):
        try:
            os.mknod("null", stat.S_IFCHR | 0o620, os.stat(os.devnull).st_rdev)
            open("null", "wb").close()
        except OSError:
            self.skipTest("cannot make a device")
        before = os.lstat("null")
        self.huff("-f", "--rm", "f", "-o", "null")
        self.assertEqual(os.lstat("null")[:2], before[:2])
        self.assertEqual(names(), ["f", "null"])

    def test_fifo_in_the_way_is_left_alone(self):
        os.mkfifo("f.huf")
        self.refused("-f", "f", says="f.huf: is not a regular file")

    def test_longest_names(self):
        longest = os.pathconf(".", "PC_NAME_MAX")
        fits, too_long = "a" * (longest - 4), "b" * longest
        os.rename("f", fits)
        self.huff("--rm", fits)
        self.huff("-d", fits + ".huf", "-o", too_long)
        self.assertEqual(read(too_long), SMALL)
        self.refused("--rm", too_long, says="too long; use -o")
        self.refused(fits + ".huf", "-o", "x/" * 3000, says="too long")

    def test_two_inputs_with_one_output(self):
        write("a/f", b"first")
        write("b/f", b"second")
        err = self.huff("-f", "--rm", "--output-dir=out", "a/f", "b/f", status=1).err
        self.assertIn("out/f.huf: is already the output of another input", err)
        self.assertEqual((self.unpack(read("out/f.huf")), read("b/f")), (b"first", b"second"))

    def test_size_limit(self):
        write("f", LARGE)
        write("f.huf", b"older")
        limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200000, 200000))
        for threads in ("-T1", "-T3"):
            self.refused("-f", threads, "f", preexec_fn=limit, says="f.huf: .*too large")


if __name__ == "__main__":
    main()
