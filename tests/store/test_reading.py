"""Restoring a file reads at most 3 times its size. The kernel does the counting."""

import random
import shutil
import unittest
from pathlib import Path

from stores import KIB, StoreCase, object_of, stepped, stored, tuned

from harness import main, noise, text, weights

MODEL = weights(1024 * KIB)
COUNTS = Path("/proc/self/io")  # It takes in those of each child that has ended.


def shuffled(data, piece, seed):
    pieces = [data[start : start + piece] for start in range(0, len(data), piece)]
    random.Random(seed).shuffle(pieces)
    return b"".join(pieces)


@unittest.skipUnless(COUNTS.exists(), "needs the kernel's count of bytes read")
class Reading(StoreCase):
    def setUp(self):
        super().setUp()
        self.files = {}
        self.put("nothing", b"")

    def keep(self, name, data):
        self.files[name] = data
        return self.put(name, data)

    def remove(self, name):
        del self.files[name]
        self.store("rm", name)

    def bytes_read(self, name, threads):
        before = int(COUNTS.read_text().split()[1])
        self.store("get", name, "-fo", "out", f"-T{threads}")
        return int(COUNTS.read_text().split()[1]) - before

    def assert_cheap(self):
        for threads in (1, 8):
            start_up = self.bytes_read("nothing", threads)
            for name, data in self.files.items():
                load = (self.bytes_read(name, threads) - start_up) / len(data)
                self.assertTrue(Path("out").read_bytes() == data, name)
                self.assertTrue(0.5 < load <= 3, f"{name} on {threads} threads: {load:.2f}")

    def test_shuffled_in_every_version(self):
        for piece in (32 * KIB, 128 * KIB):
            data = weights(2048 * KIB, piece)
            for step in range(5):
                self.keep(f"{piece}-{step}", data)
                data = stepped(shuffled(data, piece, step), step, 0.001)
        self.assert_cheap()

    def test_large_pieces_are_still_shared(self):
        data = weights(4096 * KIB)
        alone = self.keep("first", data)
        self.assertLess(self.keep("second", text(77) + shuffled(data, 512 * KIB, 1)), alone / 10)
        self.assert_cheap()

    def test_shuffled_within_one_file(self):
        data = weights(2048 * KIB)
        self.keep("a", data + b"".join(shuffled(data, 32 * KIB, seed) for seed in range(3)))
        self.assert_cheap()

    def test_a_small_part_of_a_large_chunk(self):
        self.keep("model", MODEL)
        for size in (40, 64, 100):
            self.keep(str(size), MODEL[240 * KIB :][: size * KIB])
        self.assert_cheap()

    def test_the_dear_part_of_a_cheap_chain(self):
        data = MODEL[: 256 * KIB]
        for step in range(7):
            self.keep(str(step), (data := tuned(data, step, bits=8)) + bytes(768 * KIB))
        self.keep("part", stepped(data, 1))
        self.files = {"part": self.files["part"]}
        self.assert_cheap()

    def test_a_run_that_shifts_at_each_step_is_shared_and_read_on_one_thread(self):
        data = weights(2048 * KIB)
        for step in range(8):
            self.keep(str(step), text(1000 * (8 - step)) + (data := stepped(data, step, 0.001)))
        self.assertLess(stored(), 0.8 * len(data))
        self.assert_cheap()

    def test_a_dense_run_of_small_files(self):
        data = MODEL[: 40 * KIB]
        for step in range(8):
            self.keep(str(step), data := tuned(data, step, bits=7))
        self.assert_cheap()

    def test_sketches_that_promise_too_much(self):
        def zigzag(seed):
            """Noise that rises and falls by turns, so that a sketch keeps no place in it."""
            data = bytearray(noise(160 * KIB, seed).translate(bytes(range(128)) * 2))
            for lane in range(16):
                data[lane::32] = data[lane::32].translate(bytes(range(128, 256)) * 2)
            return data

        for step in range(6):
            self.keep(str(step), MODEL[: 48 * KIB] + zigzag(step) + bytes(step))
        self.assertLess(stored(), 6 * (160 + 16) * KIB)
        self.assert_cheap()

    def test_a_base_that_is_recoded_cannot_make_its_child_dear(self):
        """Without `old`, `new` is best coded against `mixed`, and is then read in small pieces."""
        old = weights(2048 * KIB)
        self.keep("old", old)
        self.keep("mixed", shuffled(old, 112 * KIB, 1))
        self.keep("new", new := stepped(old, 1, 0.001))
        self.keep("child", child := shuffled(stepped(new, 2, 0.001), 120 * KIB, 2))
        self.assertLess(object_of(child).stat().st_size, len(child) / 5)
        self.remove("old")
        self.assert_cheap()

    def test_costs_are_found_again_without_the_cache(self):
        data = weights(2048 * KIB)
        for step in range(4):
            self.keep(str(step), data := shuffled(data, 128 * KIB, step))
            shutil.rmtree("s/cache")
        self.assert_cheap()


if __name__ == "__main__":
    main()
