"""Access control lists: nobody may read an output who could not read its source."""

import errno
import os
import struct

from harness import SMALL, Case, main, mode, write

ACCESS, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"
TAGS = {"u": (0x01, 0x02), "g": (0x04, 0x08), "m": (0x10,), "o": (0x20,)}
UNSUPPORTED = f"setacl:0:error:{errno.ENOTSUP}"


def encode(text):
    """From setfacl's short form, with rights as a digit, to the kernel's."""
    entries = []
    for entry in text.split(","):
        kind, name, rights = entry.split(":")
        entries.append(struct.pack("<HHi", TAGS[kind][bool(name)], int(rights), int(name or -1)))
    return struct.pack("<I", 2) + b"".join(entries)


def access(name):
    return mode(name), os.getxattr(name, ACCESS) if ACCESS in os.listxattr(name) else None


class Access(Case):
    def setUp(self):
        super().setUp()
        write("f")
        # The user's own id is the one that every user namespace can name.
        self.user, self.group = f"u:{os.getuid()}", f"g:{os.getgid()}"
        self.private = f"u::6,{self.user}:4,g::0,m::4,o::0"
        self.generous = f"u::7,{self.user}:7,g::7,m::7,o::0"

    def set_list(self, name, text, kind=ACCESS):
        if not hasattr(os, "setxattr"):
            self.skipTest("no extended attributes")
        try:
            os.setxattr(name, kind, encode(text))
        except OSError as error:
            if error.errno != errno.ENOTSUP:
                raise
            self.skipTest("this file system has no access control lists")

    def test_the_list_is_carried_both_ways(self):
        self.set_list("f", self.private)
        expected = access("f")
        self.assertEqual(expected, (0o640, encode(self.private)))
        self.huff("--rm", "f")
        self.assertEqual(access("f.huf"), expected)
        self.shell("huff -d f.huf; huff -o redirected < f")
        self.assertEqual((access("f"), access("redirected")), (expected, expected))

    def test_the_mode_is_narrowed_where_the_list_cannot_go(self):
        for text, expected in (
            (self.private, 0o600),
            (f"u::6,{self.user}:6,g::4,m::6,o::4", 0o644),
            (f"u::6,{self.user}:0,g::4,m::4,o::4", 0o600),
            (f"u::6,g::4,{self.group}:0,m::4,o::4", 0o640),
            (f"u::7,{self.user}:7,g::7,m::4,o::0", 0o740),
        ):
            self.set_list("f", text)
            self.huff("-f", "f", faults=UNSUPPORTED)
            self.assertEqual(access("f.huf"), (expected, None), text)

    def test_the_list_is_not_given_to_another_group(self):
        try:
            os.chown("f", -1, os.getgid() + 1)
        except OSError:
            self.skipTest("no other group here")
        self.set_list("f", f"u::6,{self.user}:6,g::4,m::6,o::0")
        self.huff("f", faults=f"chown:0:error:{errno.EPERM}")
        self.assertEqual(access("f.huf"), (0o600, None))

    def test_a_default_list_does_not_widen_an_output(self):
        os.chmod("f", 0o640)
        self.set_list(".", self.generous, DEFAULT)
        self.huff("f")
        self.assertEqual(access("f.huf"), (0o640, None))
        self.set_list("f", self.private)
        self.huff("-f", "f")
        self.assertEqual(access("f.huf"), access("f"))
        self.huff("-f", "f", faults=UNSUPPORTED)
        self.assertEqual(access("f.huf"), (0o600, None))

    def test_a_list_that_cannot_be_read_or_removed_leaves_the_output_private(self):
        self.set_list(".", self.generous, DEFAULT)
        for call in ("getacl:1", "removeacl:1"):
            result = self.huff("-f", "f", faults=f"{call}:error:{errno.EIO}")
            self.assertIn("f.huf: warning", result.err)
            self.assertEqual(mode("f.huf"), 0o600)

    def test_from_a_pipe_as_from_the_shell(self):
        lists = ("u::7,g::7,o::0", self.generous, f"u::7,{self.user}:7,g::0,m::5,o::4")
        for index, text in enumerate(lists):
            os.mkdir(str(index))
            self.set_list(str(index), text, DEFAULT)
            self.shell(f"cat f > {index}/shell; cat f | huff -o {index}/out")
            self.huff("--train", "f", "-o", f"{index}/table")
            self.assertEqual(access(f"{index}/out"), access(f"{index}/shell"), text)
            self.assertEqual(access(f"{index}/table"), access(f"{index}/shell"), text)
        self.assertEqual(mode("0/out"), 0o660)

    def test_from_a_pipe_a_private_output_stays_private(self):
        os.chmod("f", 0o600)
        self.huff("-fo", "f", data=SMALL)
        self.assertEqual(mode("f"), 0o600)

    def test_mirrored_folders(self):
        write("tree/listed/f")
        write("tree/plain/f")
        self.set_list("tree/listed", f"u::7,{self.user}:5,g::0,m::5,o::0")
        os.chmod("tree/plain", 0o750)
        os.mkdir("out")
        self.set_list("out", self.generous, DEFAULT)
        self.huff("-r", "tree", "--output-dir=out")
        for name in ("tree", "tree/listed", "tree/plain"):
            self.assertEqual(access(f"out/{name}"), access(name), name)
        self.huff("-r", "tree", "--output-dir=bare", faults=UNSUPPORTED)
        self.assertEqual(access("bare/tree/listed"), (0o700, None))


if __name__ == "__main__":
    main()
