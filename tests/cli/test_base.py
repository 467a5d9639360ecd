"""--base: small outputs, plain errors, and a base that nothing can harm."""

import errno
import json
import os
import random

from harness import CHUNK, SMALL, Case, main, names, noise, read, weights, write

OLD = weights(8 * CHUNK)


def nudged(data, share):
    """A share of the 16-bit values moved by a step or two."""
    dice = random.Random(2)
    values = memoryview(bytearray(data)).cast("H")
    for index in dice.sample(range(len(values)), int(share * len(values))):
        values[index] += dice.choice((-2, -1, 1, 2))
    return values.tobytes()


def retrained(data):
    """The last four bits of every value are new, so no long string is shared."""
    mask = int.from_bytes(b"\x0f\x00" * (len(data) // 2), "little")
    change = int.from_bytes(noise(len(data), seed=3), "little") & mask
    return (int.from_bytes(data, "little") ^ change).to_bytes(len(data), "little")


NEW = nudged(OLD, 0.01)


class WithBase(Case):
    def setUp(self):
        super().setUp()
        write("old", OLD)
        write("new", NEW)

    def size(self, content, base="old"):
        packed = self.pack(content, "--base", base)
        self.assertTrue(self.unpack(packed, "--base", base) == content)
        return len(packed)


class Sizes(WithBase):
    def test_one_value_in_a_hundred_moved(self):
        self.assertLessEqual(self.size(NEW), 0.01 * len(NEW))

    def test_a_file_against_itself(self):
        self.assertLessEqual(self.size(OLD), 0.0005 * len(OLD))

    def test_an_unrelated_base(self):
        write("other", weights(len(OLD), seed=7))
        write("empty", b"")
        for base in ("other", "empty"):
            self.assertLessEqual(self.size(NEW, base), 1.002 * len(self.pack(NEW)))

    def test_the_files_need_not_line_up(self):
        content = retrained(OLD)
        aligned = self.size(content)
        self.assertLess(aligned, 0.6 * len(self.pack(content)))
        for count in (1, 64, 5000):
            shifted = content[:100] + b" " * count + content[100:]
            self.assertLess(self.size(shifted), 1.02 * aligned, count)


class Use(WithBase):
    def test_round_trip_and_what_is_said(self):
        said = self.huff("--base", "old", "--rm", "new").err
        self.assertRegex(said, r"new\.huf; needs the base old\n$")
        self.assertRegex(self.huff("-l", "new.huf").out.decode(), r"new\.huf +\(needs a base\)\n$")
        self.assertRegex(self.huff("-lv", "new.huf").out.decode(), "base: +needed in 8 chunks")
        (file,) = json.loads(self.huff("-l", "--json", "new.huf").out)
        self.assertEqual((file["needs_base"], file["base_chunks"]), (True, 8))
        self.huff("-t", "--base=old", "new.huf")
        self.huff("-d", "--patch-from", "old", "new.huf")
        self.assertTrue((read("new"), read("old")) == (NEW, OLD))

    def test_a_base_that_is_no_help_is_not_needed(self):
        write("f")
        self.assertIn("does not need the base old", self.huff("--base=old", "f").err)
        self.assertNotIn(b"base", self.huff("-lv", "f.huf").out)
        self.assertEqual(self.unpack(read("f.huf")), SMALL)

    def test_the_same_bytes_however_it_is_run(self):
        expected = self.pack(NEW, "--base=old", "-T1")
        for args in (["-T1"], ["-T3"], ["-1"]):
            self.assertTrue(self.huff("--base=old", "--stdout", *args, "new").out == expected)
        self.assertTrue(self.pack(NEW, "--patch-from=old", "-T3") == expected)

    def test_a_compressed_base_means_its_content(self):
        write("old.huf", self.pack(OLD[:1001]) + self.pack(OLD[1001:]))
        packed = self.pack(NEW, "--base=old.huf")
        self.assertTrue(packed == self.pack(NEW, "--base=old"))
        for base in ("old", "old.huf"):
            self.assertTrue(self.unpack(packed, "--base", base) == NEW)

    def test_range(self):
        self.huff("--base=old", "new")
        part = self.huff("-d", "--base=old", f"--range={3 * CHUNK - 5}:99", "new.huf").out
        self.assertEqual(part, NEW[3 * CHUNK - 5 :][:99])

    def test_salvage(self):
        damaged = bytearray(self.pack(NEW, "--base=old"))
        damaged[len(damaged) * 5 // 16] ^= 1
        write("f.huf", damaged)
        self.assertNotIn("base", self.refused("-t", "--base=old", "f.huf", says="damaged").err)
        self.refused("-d", "--salvage", "f.huf", says="name it with --base")
        self.huff("-d", "--salvage", "--base=old", "f.huf", status=1)
        self.assertTrue(read("f") == NEW[: 2 * CHUNK] + bytes(CHUNK) + NEW[3 * CHUNK :])

    def test_a_tree_that_holds_its_base_can_be_restored_from_its_outputs(self):
        write("tree/a", NEW)
        write("tree/b", OLD)
        write("tree/c", NEW)
        self.huff("-r", "--base=tree/b", "tree", "--output-dir=packed")
        self.assertLess(len(read("packed/tree/c.huf")), len(NEW) // 50)
        self.huff("-dr", "--base=packed/tree/b.huf", "packed/tree", "--output-dir=back")
        self.assertTrue([read(f"back/tree/{name}") for name in "abc"] == [NEW, OLD, NEW])

    def test_missing_or_wrong_base(self):
        write("f.huf", self.pack(NEW, "--base=old"))
        write("short", OLD[:-1])
        write("flipped", OLD[:-1] + bytes([OLD[-1] ^ 1]))
        for args, message in (
            ([], "f.huf: needs the base .*--base"),
            (["--base=new"], "f.huf: needs a different base .*new"),
            (["--base=short"], "f.huf: needs a different base"),
            (["--base=flipped"], "f.huf: needs a different base"),
            (["--base=absent"], "absent: cannot open the base"),
        ):
            for task in ("-d", "-t"):
                result = self.refused(task, "--rm", *args, "f.huf", says=message)
                self.assertNotRegex(result.err, "damage|salvage")

    def test_what_cannot_be_a_base(self):
        os.mkfifo("fifo")
        write("chained.huf", self.pack(NEW, "--base=old"))
        write("cut.huf", self.pack(OLD)[:-1])
        for base, message in (
            ("fifo", "regular file.*seek"),
            ("chained.huf", "itself needs a base"),
            ("cut.huf", "damaged"),
        ):
            self.refused("--base", base, "new", says=f"^huff: {base}: .*{message}")


class Safety(WithBase):
    def test_the_base_is_never_an_output(self):
        os.link("old", "hard")
        os.symlink("old", "soft")
        os.link("old", "new.huf")
        write("old.huf", self.pack(NEW, "--base=old"))
        for line in (
            "--base=old new -o old",
            "--base=old new -o hard",
            "--base=old new -o soft",
            "--base=soft new -o soft",
            "--base=soft new -o old",
            "--base=old new -o /dev/fd/3",  # The descriptor that huff opened it as.
            "--base=. new -o old",
            "--base=new.huf new",
            "--base=old -d old.huf",
            "--base=old -d --salvage old.huf",
        ):
            self.refused("-f", *line.split(), says="(same file as|a folder of) the base")
        for ending in ("--stdout >> old", "--stdout 1<> hard", "-o /dev/fd/7 7>> old"):
            self.assertIn(
                "same file as the base", self.shell(f"! huff -f --base=old new {ending}").err
            )
        self.assertTrue(read("old") == OLD)

    def test_the_base_is_never_removed(self):
        os.link("old", "hard")
        self.assertEqual(self.huff("--base=old", "-r", "--rm", ".").err.count("it is the base"), 2)
        self.assertEqual(names(), ["hard", "hard.huf", "new.huf", "old", "old.huf"])
        self.huff("-df", "--rm", "--base=old.huf", "old.huf", "new.huf")
        self.assertEqual(names(), ["hard", "hard.huf", "new", "old", "old.huf"])

    def test_a_file_that_is_its_own_base(self):
        self.assertRegex(self.huff("--base=old", "old").err, "warning: .*own base")
        self.assertTrue(self.huff("-dc", "--base=old", "old.huf").out == OLD)
        self.assertRegex(self.huff("--base=old", "-f", "--rm", "old").err, "not need.*\n.*kept")
        self.assertTrue(self.huff("-dc", "old.huf").out == OLD)

    def test_a_base_that_changes_meanwhile_leaves_no_output(self):
        def replace():
            write("next", OLD)
            os.rename("next", "old")

        for change in (lambda: write("old", NEW + b"x"), replace, lambda: os.remove("old")):
            write("old", OLD)
            with self.paused("write:3", "-T1", "--base=old", "--rm", "new", status=1) as process:
                change()
            self.assertRegex(process.err, "^huff: old: .*base.* change")
            self.assertEqual(set(names()) - {"old"}, {"new"})

    def test_a_base_that_changes_meanwhile_leaves_a_stream_without_its_end(self):
        write("short", NEW[:20000])
        for name in ("new", "short"):
            write("old", OLD)
            with self.paused("write:1", "-T1", "--base=old", "--stdout", name, status=1) as process:
                write("old", OLD + b"x")
            write("old", OLD)
            self.assertNotEqual(process.out, b"")
            self.assertIn(
                "truncated", self.huff("-t", "--base=old", data=process.out, status=1).err
            )

    def test_the_base_is_synced_before_the_source_goes(self):
        faults = f"sync:3:error:{errno.EIO}"
        result = self.huff("--base=old", "--rm", "new", faults=faults, status=1)
        self.assertIn("old: cannot sync the base", result.err)
        self.assertEqual(names(), ["new", "new.huf", "old"])


if __name__ == "__main__":
    main()
