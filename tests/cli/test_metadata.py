"""The mode, owner and times of an output."""

import errno
import os
import unittest

from harness import SMALL, Case, main, mode, write

STRANGER = 12345
as_root = unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")


class Metadata(Case):
    def setUp(self):
        super().setUp()
        write("f")

    def give_away(self, bits):
        try:
            os.chown("f", STRANGER, STRANGER)
        except OSError:
            self.skipTest("no other user here")
        os.chmod("f", bits)

    def test_mode_and_times_survive_both_ways(self):
        for bits in (0o400, 0o666, 0o4751):
            os.chmod("f", bits)
            os.utime("f", ns=(1_000_000_000_123_456_789, 1_100_000_000_987_654_321))
            before = os.stat("f")
            for args, output in ((["f"], "f.huf"), (["-d", "f.huf"], "f")):
                self.huff("--rm", *args, umask=0o077)
                after = os.stat(output)
                self.assertEqual(mode(output), bits)
                self.assertEqual(after.st_mtime_ns, before.st_mtime_ns)
                self.assertEqual(after.st_atime_ns, before.st_atime_ns)

    def test_from_a_pipe_the_umask_rules(self):
        for umask in (0o000, 0o027):
            self.huff("-fo", "out", data=SMALL, umask=umask)
            self.assertEqual(mode("out"), 0o666 & ~umask)

    def test_a_redirected_private_file_stays_private(self):
        os.chmod("f", 0o600)
        self.shell("huff -o out < f")
        self.assertEqual(mode("out"), 0o600)

    def test_a_file_system_without_modes_gets_a_warning(self):
        self.assertIn("warning", self.huff("f", faults=f"chmod:0:error:{errno.EPERM}").err)
        self.assertEqual(mode("f.huf"), 0o600)

    @as_root
    def test_owner_is_kept(self):
        self.give_away(0o6750)
        self.huff("f")
        output = os.stat("f.huf")
        self.assertEqual((output.st_uid, output.st_gid, mode("f.huf")), (STRANGER, STRANGER, 0o6750))

    @as_root
    def test_nobody_gains_when_the_owner_cannot_be_kept(self):
        for bits, expected in ((0o6755, 0o755), (0o660, 0o600), (0o604, 0o600)):
            self.give_away(bits)
            self.huff("-f", "f", faults=f"chown:0:error:{errno.EPERM}")
            self.assertEqual(mode("f.huf"), expected)


if __name__ == "__main__":
    main()
