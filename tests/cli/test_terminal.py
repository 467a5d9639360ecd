"""Behaviour on a pseudo-terminal."""

import fcntl
import os
import pty
import select
import struct
import termios
import time
from subprocess import DEVNULL, PIPE

from harness import LARGE, SMALL, Case, main, names, read, write


class Terminal(Case):
    def setUp(self):
        super().setUp()
        try:
            self.keyboard, self.terminal = pty.openpty()
        except OSError:
            self.skipTest("no pseudo-terminal")
        self.addCleanup(os.close, self.keyboard)
        self.addCleanup(os.close, self.terminal)

    def screen(self):
        """What has been shown since the last call. A mark tells when all of it has come."""
        os.write(self.terminal, b"<mark>")
        shown = b""
        while not shown.endswith(b"<mark>"):
            self.assertTrue(select.select([self.keyboard], [], [], 60)[0])
            shown += os.read(self.keyboard, 4096)
        return shown[: -len("<mark>")].decode(errors="replace")

    def answer(self, typed, status):
        write("f")
        write("f.huf", b"older")
        os.write(self.keyboard, typed)
        self.huff("f", stdin=self.terminal, stderr=self.terminal, status=status)
        self.assertIn("f.huf: already exists; replace it? [y/N]", self.screen())
        self.assertEqual(names(), ["f", "f.huf"])
        return read("f.huf")

    def test_yes_replaces(self):
        self.assertEqual(self.unpack(self.answer(b"yes\n", 0)), SMALL)

    def test_anything_else_does_not(self):
        for typed in (b"n\n", b"\n", b"okay\n", b"\x04"):
            self.assertEqual(self.answer(typed, 1), b"older")

    def test_piped_data_is_not_an_answer(self):
        write("out", b"older")
        self.huff("-o", "out", data=b"y\n", stderr=self.terminal, status=1)
        self.assertRegex(self.screen(), "-f.*-o")
        self.assertEqual(read("out"), b"older")

    def test_compressed_data_is_not_written(self):
        write("f", b"tiny")
        for args in ([], ["--stdout", "f"], ["f", "-o", os.ttyname(self.terminal)]):
            self.refused(*args, stdout=self.terminal, says="terminal; use -f")
            self.assertEqual(self.screen(), "")
        self.huff("-f", "--stdout", "f", stdout=self.terminal)
        self.assertIn("tiny", self.screen())

    def test_compressed_data_is_not_read(self):
        for flag in ("-d", "-t", "-l"):
            self.refused(flag, stdin=self.terminal, says="terminal; use -f")
        os.write(self.keyboard, b"hi\n\x04")
        self.assertEqual(self.huff("-df", stdin=self.terminal).out, b"hi\n")

    def test_plain_data_is_read_and_written(self):
        os.write(self.keyboard, b"typed\n\x04")
        packed = self.huff(stdin=self.terminal).out
        self.screen()
        self.huff("-d", data=packed, stdout=self.terminal)
        self.assertEqual(self.screen(), "typed\r\n")

    def slowly(self, *args):
        """Compresses a file in more than a second, and returns the screen."""
        write("f", LARGE)
        with self.paused("read:2", "-fT1", *args, "f", stderr=self.terminal):
            time.sleep(1.1)
        return self.screen()

    def test_bar_after_a_second_is_erased_at_the_end(self):
        shown = self.slowly()
        self.assertRegex(shown, r"\r\[#+\.*\] +\d+%  [\d.]+ \w+/s  \d+:\d\d left  f")
        self.assertRegex(shown, r"\r +\rf: .*f\.huf\r\n$")

    def test_no_bar_when_unwanted(self):
        write("f", LARGE)
        runs = [["--no-progress", "-o", "a"], ["-q", "-o", "b"], ["--stdout"]]
        processes = [self.start(*a, stdin=PIPE, stdout=DEVNULL, stderr=self.terminal) for a in runs]
        processes.append(self.start("-o", "c", stdin=PIPE))
        for process in processes:
            process.stdin.write(LARGE * 3)
        time.sleep(1.1)
        for process in processes:
            self.assertNotIn("/s", self.finish(process, data=LARGE).err)
        self.assertNotIn("/s", self.screen())

    def test_progress_forces_the_bar(self):
        self.assertRegex(self.huff("--progress", data=SMALL).err, r"^\r4\.9 KiB  .*/s  stdin")

    def test_bar_fits_a_narrow_terminal(self):
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 30, 0, 0))
        write("f")
        self.huff("-q", "--progress", "f", stderr=self.terminal)
        self.assertEqual(max(map(len, self.screen().split("\r"))), 29)


if __name__ == "__main__":
    main()
