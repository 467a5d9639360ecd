"""--long: repeats at any distance, through files and pipes."""

import json
import os

from harness import CHUNK, Case, main, names, read, weights, write

TIED = weights(2 * CHUNK + 1234)
BETWEEN = weights(3 * CHUNK, seed=2)
CONTENT = TIED + BETWEEN + TIED


class Long(Case):
    def setUp(self):
        super().setUp()
        write("f", CONTENT)

    def test_a_repeat_costs_next_to_nothing(self):
        self.huff("--long", "f")
        self.assertLess(os.path.getsize("f.huf"), len(self.pack(TIED + BETWEEN)) + 1000)
        self.assertTrue(self.huff("-dc", "-T3", "f.huf").out == CONTENT)
        (file,) = json.loads(self.huff("-l", "--json", "f.huf").out)
        self.assertEqual((file["needs_base"], file["parts"], file["long_chunks"]), (False, [], 3))
        self.assertIn(b"a copy of earlier content", self.huff("-lv", "f.huf").out)

    def test_pipes_are_copied_privately(self):
        os.mkdir("spool")
        packed = self.huff("--long", "-T3", data=CONTENT, env={"TMPDIR": "spool"}).out
        self.assertTrue(packed == self.huff("--long", "-1", "-T1", "--stdout", "f").out)
        self.assertTrue(self.huff("-d", data=packed, env={"TMPDIR": "spool"}).out == CONTENT)
        self.assertEqual(names("spool"), [])
        self.assertIn(
            "TMPDIR", self.huff("-d", data=packed, env={"TMPDIR": "absent"}, status=1).err
        )

    def test_a_later_frame_in_a_pipe(self):
        joined = self.pack(b"first") + self.pack(CONTENT, "--long")
        self.assertIn("give --long", self.huff("-t", data=joined, status=1).err)
        self.assertTrue(self.unpack(joined, "--long") == b"first" + CONTENT)

    def test_range(self):
        write("f.huf", self.pack(b"first") + self.pack(CONTENT, "--long"))
        self.assertEqual(
            self.huff("-d", f"--range={len(CONTENT) - 95}", "f.huf").out, CONTENT[-100:]
        )

    def test_salvage_loses_only_what_the_damage_reaches(self):
        packed = self.pack(CONTENT, "--long")
        for start, end in ((3, 4), (0, 1)):
            damaged = bytearray(packed)
            place = len(self.pack(CONTENT[: start * CHUNK])) - 10 if start else 0
            damaged[place + 3 : place + 99] = bytes(96)
            write("f.huf", damaged)
            saved = self.huff("-dc", "--salvage", "f.huf", status=1).out
            self.assertEqual(len(saved), len(CONTENT))
            self.assertTrue(saved[end * CHUNK : 5 * CHUNK] == CONTENT[end * CHUNK : 5 * CHUNK])
            self.assertTrue(saved[-1000:] == CONTENT[-1000:])
            self.assertEqual(saved[-len(TIED) :] == TIED, start > 0)

    def test_with_a_base(self):
        write("old", TIED[:CHUNK] + BETWEEN)
        packed = self.pack(CONTENT, "--long", "--base=old")
        self.assertLess(len(packed), len(self.pack(TIED[CHUNK:])) + 10000)
        self.assertTrue(self.unpack(packed, "--base=old") == CONTENT)

    def test_an_input_that_changes_leaves_no_output(self):
        with self.paused("write:1", "-T1", "--long", "f", status=1) as process:
            write("f", b"x" + CONTENT)
        self.assertIn("changed", process.err)
        self.assertEqual((names(), read("f")[:1]), (["f"], b"x"))


if __name__ == "__main__":
    main()
