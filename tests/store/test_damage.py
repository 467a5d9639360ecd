"""Damage is named, spreads no further than it must, and never costs anything that is sound."""

import os
import re
import shutil
from pathlib import Path

from stores import KIB, StoreCase, object_of, objects, stepped, twin

from harness import SMALL, main, names, noise, weights, write

FIRST, OTHER = weights(300 * KIB), weights(64 * KIB, 2)
SECOND = stepped(FIRST, 1)


def flip(path, at):
    data = bytearray(path.read_bytes())
    data[at] ^= 0x10
    path.write_bytes(data)


class Damage(StoreCase):
    def setUp(self):
        super().setUp()
        for name, data in {"a/m": FIRST, "a/n": SMALL, "b/m": SECOND, "c": OTHER}.items():
            write(name, data)
        self.store("add", "a", "b", "c")

    def hurt(self):
        result = self.store("check", status=1)
        self.assertRegex(result.err, r"s: damage affects \d files?\n$")
        return re.findall(r"^huff-store: (.*?): ", result.err, re.M)[:-1]

    def test_any_byte_of_an_object(self):
        for data, expected in ((FIRST, ["a/m", "b/m"]), (SECOND, ["b/m"]), (SMALL, ["a/n"])):
            path = object_of(data)
            for at in (0, 7, 12, 20, 1000, -3):
                flip(path, at)
                self.assertIn(self.hurt(), (expected, expected[:1]) if at < 0 else (expected,))
                flip(path, at)
        self.store("check")

    def test_bytes_that_the_decoder_would_let_pass(self):
        with object_of(OTHER).open("ab") as file:
            file.write(b"\0")
        self.assertEqual(self.hurt(), ["c"])
        self.holds("c", OTHER)

    def test_an_object_under_the_name_of_another(self):
        object_of(SMALL).write_bytes(object_of(OTHER).read_bytes())
        self.assertEqual(self.hurt(), ["a/n"])
        self.refused("get", "s", "a/n", says="does not hold the content")

    def test_get_leaves_nothing_and_adding_the_content_again_mends(self):
        for harm in (lambda path: flip(path, 1000), lambda path: os.truncate(path, 9), os.remove):
            harm(object_of(FIRST))
            self.assertEqual(self.hurt(), ["a/m", "b/m"])
            self.refused("get", "s", "b", "-o", "out", says="damaged|missing")
            self.holds("c", OTHER)
            self.store("add", "a", "-f")
            self.store("check")
            self.assert_tidy()
        self.store("rm", "a")
        self.holds("b/m", SECOND)

    def test_the_cache_of_an_earlier_generation_costs_no_base(self):
        """The two generations of `part` differ only in their references, and so have one CRC."""
        part = weights(128 * KIB, 3)
        self.put("first", part + noise(9 * KIB, 1))
        self.put("second", part + noise(9 * KIB, 2))
        self.put("part", part)
        shutil.copytree("s/cache", "early")
        before = object_of(part)
        self.store("rm", "second")
        self.assertEqual(object_of(part).name, before.name.replace("-0-", "-1-"))
        shutil.copytree("early", "s/cache", dirs_exist_ok=True)
        self.store("rm", "first")
        self.holds("part", part)

    def test_other_bytes_with_the_same_id_do_not_take_the_place_of_damaged_ones(self):
        other = FIRST[:-100] + twin(FIRST[-100:])
        flip(object_of(FIRST), 1000)
        self.put("d", other)
        self.holds("d", other)
        self.assertEqual(self.hurt(), ["a/m", "b/m"])
        self.store("add", "a", "-f")
        self.holds("a/m", FIRST)

    def test_nothing_new_rests_on_damage(self):
        flip(object_of(FIRST), 1000)
        self.put("d", stepped(SECOND, 2), "--rm")
        self.holds("d", stepped(SECOND, 2))
        self.assertIn("damaged", self.store("add", "b", "--rm", status=1).err)
        self.assertEqual(names("b"), ["m"])

    def test_damaged_entries_can_be_removed_in_any_order(self):
        flip(object_of(FIRST), 1000)
        self.store("rm", "a")
        self.assertEqual(self.hurt(), ["b/m", str(object_of(FIRST))])
        self.store("rm", "b")
        self.assertEqual(objects(), [object_of(OTHER)])

    def test_while_an_entry_cannot_be_read_no_object_goes(self):
        flip(Path("s/entries/b"), 30)
        self.assertEqual(self.hurt(), ["b"])
        self.assertIn(b"  c\n", self.store("ls", status=1).out)
        before = objects()
        self.assertIn("not yet freed", self.store("rm", "a", status=1).err)
        self.assertEqual(objects(), before)
        self.store("rm", "b")
        self.assertEqual(objects(), [object_of(OTHER)])
        self.assert_tidy()

    def test_a_half_removed_source_does_not_replace_its_entry(self):
        os.mkfifo("a/fifo")
        self.store("add", "a", "--rm", status=1)
        self.assertEqual(names("a"), ["fifo"])
        os.remove("a/fifo")
        write("a/late", SMALL)
        for flags in (["-f"], ["-f", "--rm"]):
            self.refused("add", "s", "a", *flags, says="unfinished --rm")
        self.holds("a/m", FIRST)
        self.store("rm", "a")
        self.store("add", "a", "--rm")

    def test_without_the_folder_of_entries_nothing_is_written(self):
        os.rename("s/entries", "elsewhere")
        self.refused("add", "s", "c", says="entries: cannot open")


if __name__ == "__main__":
    main()
