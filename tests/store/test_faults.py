"""Each system call and allocation of each command is made to fail, and the command killed there.

That takes minutes, so without HUFF_THOROUGH only an even sample of them is.
"""

import collections
import errno
import os
import re
import shutil
import signal
from pathlib import Path

from stores import KIB, THOROUGH, StoreCase, objects, stepped, stored, tree, tuned

from harness import main, weights, write

CHANGING = {"create", "write", "mkdir", "rename", "renameat2", "unlink", "symlink", "chmod"}
ERRORS = {"alloc": errno.ENOMEM, "create": errno.ENOSPC, "write": errno.ENOSPC}
SAMPLE = 4


class Faults(StoreCase):
    def setUp(self):
        super().setUp()
        first = weights(40 * KIB)
        models = {"a": first, "b": tuned(first, 2), "c": stepped(tuned(first, 2), 3)}
        for name, data in models.items():
            write(f"start/{name}/model", data)
            write(f"start/{name}/sub/notes", name.encode())
            os.symlink("model", f"start/{name}/link")
        self.trees = {name: tree(f"start/{name}") for name in models}
        self.store("add", "start/a", "start/b", at="start/s")

    def reset(self):
        shutil.rmtree("w", ignore_errors=True)
        shutil.copytree("start", "w", symlinks=True)

    def entries(self, at):
        """What each entry restores to."""
        found = {}
        for name in os.listdir(f"w/{at}/entries") if os.path.isdir(f"w/{at}/entries") else []:
            self.store("get", name, "-o", "out", at=f"w/{at}")
            found[name] = tree("out")
            shutil.rmtree("out")
        return found

    def sweep(self, line, judge=None):
        """After any fault the store is as before or as after, and a second run finishes the job."""
        command = [*line.split(), "-T1"]
        at = command[1]
        self.reset()
        before = self.entries(at)
        self.reset()
        self.huff(*command, cwd="w", faults="")
        calls, after, size = self.calls(), self.entries(at), stored(f"w/{at}")
        beside = sorted(os.listdir("w"))
        counts, errors, kills = collections.Counter(), [], []
        for kind in calls:
            counts[kind] += 1
            errors.append(f"{kind}:{counts[kind]}:error:{ERRORS.get(kind, errno.EIO)}")
            if kind in CHANGING:
                kills.append(f"{kind}:{counts[kind]}:signal:{signal.SIGKILL.value}")
        if not THOROUGH:
            errors, kills = (some[:: len(some) // SAMPLE + 1] for some in (errors, kills))
        for rule in [*errors, *kills, f"write:0:error:{errno.ENOSPC}", "write:0:short:1000"]:
            with self.subTest(rule):
                self.reset()
                first = self.huff(*command, cwd="w", faults=rule, status=None)
                self.assertIn(first.status, (-signal.SIGKILL,) if rule in kills else (0, 1))
                self.assertTrue(first.status != 1 or "huff-store: " in first.err)
                now = self.entries(at)
                self.assertIn(now, (after,) if first.status == 0 else (before, after))
                is_finished = judge(now, first.status) if judge else False
                self.huff(*command, cwd="w", status=int(is_finished))
                self.assertEqual(self.entries(at), after)
                self.assertEqual(sorted(os.listdir("w")), beside)
                if "the disk cannot read it" not in first.err:  # Then it does without a base.
                    self.assertLessEqual(stored(f"w/{at}"), size)
                for left in Path("w", at, "tmp").glob("removing-*"):
                    left.unlink()  # It goes with its entry.
                self.assert_tidy(f"w/{at}")

    def test_first_add(self):
        self.sweep("add new c")

    def test_add_and_remove_the_source(self):
        def judge(now, status):
            self.assertTrue("c" in now or tree("w/c") == self.trees["c"])
            self.assertTrue(status != 0 or not os.path.exists("w/c"))
            return not os.path.exists("w/c")

        self.sweep("add s c --rm -f", judge)

    def test_replace(self):
        self.sweep("add s c --as a -f")

    def test_remove(self):
        self.sweep("rm s a", lambda now, status: "a" not in now)

    def test_remove_a_file(self):
        self.sweep("rm s a/model", lambda now, status: b"/model" not in now["a"])

    def test_get(self):
        def judge(now, status):
            self.assertTrue(status != 0 or os.path.exists("w/got"))
            if os.path.exists("w/got"):
                self.assertEqual(tree("w/got"), self.trees["b"])
            return os.path.exists("w/got")

        self.sweep("get s b -o got", judge)

    def test_check_and_list(self):
        self.sweep("check s")
        self.sweep("ls s")

    def test_a_reader_tidies_too(self):
        self.reset()
        before = objects("w/s")
        kill = f"rename:3:signal:{signal.SIGKILL.value}"
        self.huff("add", "w/s", "w/c", faults=kill, status=-signal.SIGKILL)
        self.assertGreater(len(objects("w/s")), len(before))
        self.store("ls", at="w/s")
        self.assertEqual(objects("w/s"), before)
        self.assert_tidy("w/s")

    def test_all_is_durable_before_anything_rests_on_it(self):
        def order(*command):
            self.huff(*command, cwd="w", faults="")
            letters = {"sync": "S", "rename": "R", "unlink": "u"}
            return re.sub("u+", "u", "".join(letters.get(kind, "") for kind in self.calls()))

        self.reset()
        # Two objects, their folder, the entry, its folder, and only then the source.
        self.assertRegex(order("add", "s", "c", "--rm"), r"^u?SSRRSu?SRSu?SSu$")
        # The entry goes; then its own objects; a new generation comes; and then the old one goes.
        self.assertRegex(order("rm", "s", "a"), r"^uSSSuSRSSSuRu$")


if __name__ == "__main__":
    main()
