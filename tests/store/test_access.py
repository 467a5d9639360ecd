"""Nobody gains access to a private file through the store."""

import errno
import os
import struct
import subprocess
from pathlib import Path

from stores import KIB, StoreCase, sealed, tree

from harness import SMALL, main, mode, weights, write

ACCESS, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"


def modes():
    return {mode(path) for path in Path("s").rglob("*")}


class Access(StoreCase):
    def open_to(self, change):
        self.put("first", b"", "-f")
        subprocess.run(["chmod", "-R", change, "s"], check=True)

    def give_list(self, path, kind):
        """The owner, one named user who may read, and nobody else."""
        rules = ((1, 7, -1), (2, 4, os.getuid()), (4, 0, -1), (16, 4, -1), (32, 0, -1))
        value = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *rule) for rule in rules)
        try:
            os.setxattr(path, kind, value)
        except (AttributeError, OSError):
            self.skipTest("no access control lists")

    def test_a_store_is_private_even_in_an_open_folder(self):
        os.umask(0)
        os.mkdir("s", 0o777)
        self.put("a", weights(40 * KIB))
        self.assertEqual(modes(), {0o600, 0o700})

    def test_an_opened_store_takes_only_what_its_readers_can_read(self):
        self.open_to("a+rX")
        write("f/open/a")
        self.store("add", "f")
        self.assertEqual(modes(), {0o644, 0o755})
        for path, closed, source in (
            ("f/open/a", 0o640, "f"),
            ("f/open", 0o711, "f"),
            ("f", 0o700, "f/open/a"),
        ):
            before = mode(path)
            os.chmod(path, closed)
            self.refused("add", "s", source, "--as", "x", says="private, and other users")
            self.store("add", source, "--as", "x", "--share")
            self.store("rm", "x")
            os.chmod(path, before)

    def test_a_link_does_not_lead_round_a_private_folder(self):
        self.open_to("a+rX")
        write("secret/a")
        os.chmod("secret", 0o700)
        os.mkdir("f")
        os.symlink("../secret/a", "f/link")
        self.refused("add", "s", "f", says="secret: private")

    def test_a_store_of_one_group(self):
        self.open_to("g+rwX")
        write("f")
        os.chmod("f", 0o640)
        self.store("add", "f")
        self.assertEqual(modes(), {0o660, 0o770})
        self.give_list("f", ACCESS)
        self.refused("add", "s", "f", "--as", "g", says="private")

    def test_lists_are_narrowed_and_none_is_inherited(self):
        write("f/listed")
        write("f/plain")
        self.give_list("f/listed", ACCESS)
        self.assertIn("1 of its modes is narrower", self.store("add", "f").err)
        os.mkdir("out")
        self.give_list("out", DEFAULT)
        self.store("get", "f", "-o", "out/f")
        self.assertEqual((mode("out/f/listed"), mode("out/f/plain")), (0o700, 0o644))
        self.assertNotIn(ACCESS, os.listxattr("out/f/plain"))

    def test_another_owner_and_group_get_no_more_than_everybody(self):
        write("f")
        os.chmod("f", 0o6754)
        self.store("add", "f")
        fields = Path("s/entries/f").read_text().splitlines()[1].split()
        fields[2:4] = [str(os.getuid() + 1), str(os.getgid() + 1)]
        Path("s/entries/f").write_bytes(sealed(" ".join(fields)))
        self.store("get", "f", "-og", faults=f"chown:0:error:{errno.EPERM}")
        self.assertEqual(mode("g"), 0o744)

    def test_nothing_is_open_while_it_is_restored(self):
        write("f/a")
        os.chmod("f", 0o700)
        self.store("add", "f")
        with self.paused("write:1", "get", "s", "f", "-og"):
            self.assertEqual([mode(path) for path in Path().glob(".huff-*")], [0o700])
        os.mkdir("h", 0o755)
        with self.paused("write:1", "get", "s", "f", "-oh"):
            self.assertEqual(mode("h") & 0o011, 0)
        self.assertEqual(tree("h"), tree("f"))

    def test_a_read_only_store_can_be_read(self):
        self.put("a", SMALL)
        write("s/tmp/sweep", b"")
        before = tree("s")
        # Modes do not stop root, so the calls are refused instead.
        frozen = " ".join(f"{kind}:0:error:{errno.EROFS}" for kind in ("create", "mkdir", "unlink"))
        self.holds("a", SMALL, faults=frozen)
        self.assertIn("a", self.rows(faults=f"{frozen} lock:0:error:{errno.ENOLCK}"))
        self.store("check", faults=frozen)
        self.assertIn("Read-only", self.store("rm", "a", faults=frozen, status=1).err)
        self.assertEqual(tree("s"), before)


if __name__ == "__main__":
    main()
