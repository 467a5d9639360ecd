"""The store finds what is shared, from content alone, and keeps reading cheap."""

import json
import os
import random
import shutil
import subprocess
import zlib
from pathlib import Path

from stores import KIB, THOROUGH, StoreCase, object_of, objects, stepped, stored, tuned, twin

from harness import HUFF, main, text, weights, write

MODEL = weights(1024 * KIB)
PIECES = [MODEL[start : start + 256 * KIB] for start in range(0, len(MODEL), 256 * KIB)]


def chains():
    """For each object: how many deep it is, and the bytes of it and of all beneath it."""
    listing = subprocess.run([HUFF, "-l", "--json", *objects()], capture_output=True, check=True)
    files = {(row["content_size"], row["crc32"]): row for row in json.loads(listing.stdout)}

    def measure(key):
        beneath = [measure((part["content_size"], part["crc32"])) for part in files[key]["parts"]]
        depth = 1 + max((depth for depth, _ in beneath), default=0)
        return depth, files[key]["compressed_size"] + sum(size for _, size in beneath)

    return [measure(key) for key in files]


class Sharing(StoreCase):
    def test_copies_in_other_containers_and_shards_cost_almost_nothing(self):
        forms = {
            "whole": [MODEL],
            "padded": [b"".join(text(77 + i) + piece for i, piece in enumerate(PIECES[::-1]))],
            "shards": [text(13) + piece for piece in PIECES],
        }
        for name, files in forms.items():
            for number, data in enumerate(files):
                write(f"{name}/{number}", data)
        alone = self.put("alone", MODEL, at="alone")
        for order in (("whole", "padded", "shards"), ("shards", "padded", "whole")):
            self.store("add", *order, at=order[0] + ".store")
            self.assertLess(stored(order[0] + ".store"), 1.04 * alone)
            for name, files in forms.items():
                self.holds(f"{name}/0", files[0], at=order[0] + ".store")

    def test_one_file_draws_on_many_small_shards(self):
        shards = [weights(128 * KIB, seed) for seed in range(30)]
        for number, data in enumerate(shards):
            write(f"shards/{number}", b"header" + data)
        self.store("add", "shards")
        self.assertLess(self.put("whole", b"".join(shards)), 0.1 * 30 * 128 * KIB)

    def test_the_nearest_of_many_is_found(self):
        alone = self.put("model", MODEL)
        tunes = [tuned(MODEL, seed) for seed in range(2, 5)]
        for number, data in enumerate(tunes):
            self.put(f"other-{number}", weights(len(MODEL), 10 + number))
            self.assertLess(self.put(f"tune-{number}", text(number) + data), 0.5 * alone)
        self.assertLess(self.put("step", stepped(tunes[1], 1)), 0.05 * alone)

    def test_within_an_entry_and_within_a_file(self):
        alone = self.put("alone", MODEL, at="alone")
        write("f/a", MODEL)
        write("f/b", stepped(MODEL, 1))
        self.store("add", "f")
        self.assertLess(stored(), 1.05 * alone)
        for number, (second, most) in enumerate(((MODEL, 1.1), (tuned(MODEL, 2), 1.6))):
            tied = MODEL + text(1001) + second
            self.assertLess(self.put("tied", tied, at=f"tied{number}"), most * alone)
            self.holds("tied", tied, at=f"tied{number}")

    def test_many_files_each_find_their_own(self):
        tensors = [weights(40 * KIB, seed) for seed in range(70)]
        sizes = []
        for step in range(2):
            for number, data in enumerate(tensors):
                write(f"{step}/{number}", stepped(data, number) if step else data)
            self.store("add", str(step))
            sizes.append(stored())
        self.assertLess(sizes[1], 1.15 * sizes[0])

    def test_files_with_one_checksum_are_told_apart(self):
        for data in (text(100), weights(64 * KIB)):
            shutil.rmtree("s", ignore_errors=True)
            self.assertEqual(zlib.crc32(twin(data)), zlib.crc32(data))
            self.put("a", data)
            self.put("b", twin(data))
            self.assertEqual(self.put("c", twin(data), "--rm"), 0)
            self.holds("a", data)
            self.store("rm", "a")
            self.holds("b", twin(data))

    def test_a_long_run_stays_shallow_and_small(self):
        data, count = weights(128 * KIB), 200 if THOROUGH else 40
        for step in range(count):
            write(f"run/{step:03}", data := stepped(data, step, 0.005))
        self.store("add", *sorted(Path("run").iterdir()))
        self.assertEqual(max(depth for depth, _ in chains()), 8)
        self.assertLess(stored(), (0.7 + 0.03 * count) * len(data))
        self.holds(f"{count - 1:03}", data)

    def test_a_dense_run_reads_at_most_three_times_its_size(self):
        data = weights(128 * KIB)
        for step in range(12):
            write(f"run/{step:03}", data := tuned(data, step, bits=8))
        self.store("add", *sorted(Path("run").iterdir()))
        self.assertGreater(max(depth for depth, _ in chains()), 2)
        for victim in ("004", "000", "007", None):
            self.assertLess(max(size for _, size in chains()), 3 * len(data))
            if victim:
                self.store("rm", victim)

    def test_removing_the_oldest_frees_it(self):
        second = tuned(MODEL, 2)
        self.put("first", MODEL)
        self.put("second", second)
        self.put("third", stepped(second, 3))
        untouched = object_of(stepped(second, 3))
        self.store("rm", "first")
        self.assertEqual(set(objects()), {object_of(second), untouched})
        self.holds("third", stepped(second, 3))

    def test_a_base_stays_if_its_children_would_take_more_without_it(self):
        model = weights(64 * KIB)
        self.put("model", model)
        for number in range(12):
            write(f"tunes/{number}", stepped(model, number, 0.2))
        self.store("add", "tunes")
        before = objects()
        self.store("rm", "model")
        self.assertEqual(objects(), before)
        self.assertEqual(self.rows()["tunes"]["stored"], stored())
        self.store("rm", *(f"tunes/{number}" for number in range(1, 12)))
        self.assertEqual(len(objects()), 1)

    def test_the_cache_may_be_lost_or_damaged(self):
        alone = self.put("model", MODEL)
        (cache,) = Path("s/cache").iterdir()
        harms = (
            lambda: shutil.rmtree("s/cache"),
            lambda: os.truncate(cache, 100),
            lambda: cache.write_bytes(random.Random(1).randbytes(5000)),
        )
        for number, harm in enumerate(harms):
            harm()
            self.assertIn("model", self.rows())
            self.assertLess(self.put(str(number), b"x" + stepped(MODEL, number)), 0.05 * alone)


if __name__ == "__main__":
    main()
