"""Fails the Nth call of each kind, for every N. The result is right, or an error with no trace."""

import errno
import gzip
import itertools
import os
import re
import shutil
import stat

from harness import CHUNK, LARGE, SMALL, Case, main, names, read, snapshot, weights, write

DATA = LARGE[: CHUNK + 3000]
ERRORS = {
    "alloc": errno.ENOMEM,
    "thread": errno.EAGAIN,
    "open": errno.EMFILE,
    "stat": errno.EIO,
    "mkdir": errno.ENOSPC,
    "read": errno.EIO,
    "write": errno.ENOSPC,
    "sync": errno.EIO,
    "close": errno.EDQUOT,
    "rename": errno.EIO,
    "renameat2": errno.EIO,
}
ALWAYS = {"alloc", "read", "write", "close"}


def restore(files):
    for name in os.listdir():
        (shutil.rmtree if os.path.isdir(name) else os.remove)(name)
    for name, (kind, content) in files.items():
        if stat.S_ISREG(kind):
            write(name, content)


class Faults(Case):
    def sweep(self, line, reaches=(), data=None):
        """`reaches` names kinds of call that the job must make, so that the sweep means something."""
        args = ["-qT2", *line.split()]
        before = snapshot()
        expected = self.huff(*args, faults="", data=data).out
        after = snapshot()
        made = set(self.calls()) & set(ERRORS)
        self.assertLessEqual(set(reaches), made)
        for kind in sorted(made):
            for nth in itertools.count(1):
                restore(before)
                rule = f"{kind}:{nth}:error:{ERRORS[kind]}"
                result = self.huff(*args, faults=rule, data=data, status=None)
                with self.subTest(line=line, rule=rule, said=result.err):
                    self.judge(result, kind, expected, before, after)
                if f"{kind}!" not in self.calls():
                    break
        restore(before)

    def judge(self, result, kind, expected, before, after):
        if result.status == 0:
            self.assertTrue(result.out == expected)
            self.assert_unchanged(after)
            self.assertFalse({"write!", "sync!"} & set(self.calls()))
            return
        self.assertEqual(result.status, 1)
        cause = "memory" if kind == "alloc" else os.strerror(ERRORS[kind])
        self.assertRegex(result.err, f"^huff: .*{cause}")
        self.assertTrue(expected.startswith(result.out))
        if re.search("check for changes|cannot remove|is complete|sync the base", result.err):
            self.assert_unchanged({**before, **after})
        else:
            self.assert_unchanged(before)

    def test_compress(self):
        write("f", DATA)
        self.sweep("--rm f", ALWAYS | {"thread", "sync", "renameat2"})
        self.sweep("-9 -o out", ALWAYS, data=SMALL)

    def test_expand_over_an_older_file(self):
        write("f.huf", self.pack(DATA))
        write("f", b"older")
        self.sweep("-df f.huf", ALWAYS | {"rename"})

    def test_pipes(self):
        self.sweep("-d", ALWAYS, data=self.pack(DATA))
        self.sweep("-dcf", {"read", "write"}, data=SMALL)

    def test_mirror(self):
        write("tree/f")
        self.sweep("-r tree --output-dir=out", ALWAYS | {"mkdir"})

    def test_gzip(self):
        write("f", DATA)
        self.sweep("--format=gzip f", ALWAYS | {"thread"})
        write("g.gz", gzip.compress(SMALL) * 2)
        self.sweep("-d g.gz", ALWAYS)

    def test_algs4(self):
        self.sweep("--format=algs4 -o out", ALWAYS, data=SMALL)
        write("f.algs4", self.pack(SMALL, "--format=algs4"))
        self.sweep("-d f.algs4", ALWAYS)

    def test_tables(self):
        write("f")
        self.sweep("--train f -o table", ALWAYS)
        self.huff("--train", "f", "-o", "table")
        self.sweep("--table=table", ALWAYS, data=SMALL[:200])
        self.sweep("--table=table -d", ALWAYS, data=self.pack(SMALL[:200], "--table=table"))

    def test_range_and_list(self):
        write("f.huf", self.pack(DATA))
        self.sweep(f"-d --range={CHUNK - 5}:10 f.huf -o part", ALWAYS)
        self.sweep("-lv f.huf", {"alloc", "read"})

    def test_base(self):
        old = weights(20000)
        write("old", old)
        write("old.huf", self.pack(old[:9000]) + self.pack(old[9000:]))
        write("f", old[10:])
        write("g.huf", self.pack(old[10:], "--base=old"))
        self.assertLess(len(read("g.huf")), len(old) // 10)
        self.sweep("--base=old --rm f", ALWAYS | {"sync"})
        self.sweep("--base=old.huf", ALWAYS, data=old[10:])
        self.sweep("-d --base=old g.huf", ALWAYS)
        self.sweep("-d --base=old.huf g.huf", ALWAYS)

    def test_salvage(self):
        write("f.huf", self.pack(DATA))
        self.sweep("-d --salvage f.huf", ALWAYS)

    def test_no_thread_starts(self):
        result = self.huff("-T4", data=LARGE, faults=f"thread:0:error:{errno.EAGAIN}")
        self.assertIn("thread!", self.calls())
        self.assertTrue(result.out == self.pack(LARGE))

    def test_failed_close_of_an_output_is_an_error(self):
        write("f")
        self.refused("f", faults=f"close:1:error:{errno.EIO}", says="f.huf: cannot close")
        self.refused("--stdout", "f", faults=f"close:0:error:{errno.EIO}", says="stdout: cannot close")

    def test_interrupted_calls_are_repeated(self):
        write("f")
        self.huff("f", faults=f"read:1:error:{errno.EINTR} write:1:error:{errno.EINTR}")
        self.assertEqual((names(), read("f.huf")), (["f", "f.huf"], self.pack()))


if __name__ == "__main__":
    main()
