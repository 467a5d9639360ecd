"""Real files, when they are there: whole at every CPU level, and as small as their targets."""

import csv
import gzip
import os
import shutil
import subprocess
import sys

from harness import CPU_LEVELS, HUFF, SHARED, Case, main, read
from wanting import needs

SIZES = SHARED / "corpus" / "SIZES.tsv"
FIELD = SHARED / "field"


@needs(SIZES.exists(), "the shared corpus")
class Corpus(Case):
    def files(self):
        rows = list(csv.DictReader(SIZES.read_text().splitlines(), delimiter="\t"))
        self.assertTrue(rows)
        for row in rows:
            shutil.copyfile(SIZES.parent / row["file"], "f")
            yield row, read("f")

    def test_by_file_and_by_pipe_at_every_cpu_level(self):
        for row, data in self.files():
            expected = self.pack(data, "-T1")
            for level in CPU_LEVELS:
                with self.subTest(file=row["file"], level=level):
                    env = {"HUFF_CPU": level}
                    self.huff("--rm", "f", env=env)
                    self.assertTrue(read("f.huf") == expected)
                    self.huff("-d", "f.huf", env=env)
                    self.assertTrue(read("f") == data)
                    os.remove("f.huf")
                    self.assertTrue(self.huff(data=data, env=env).out == expected)
                    self.assertTrue(self.huff("-d", data=expected, env=env).out == data)

    def test_sizes_at_each_level(self):
        for row, data in self.files():
            with self.subTest(file=row["file"]):
                fast, default, best = (self.pack(data, level) for level in ("-1", "-5", "-9"))
                self.assertLessEqual(len(default), int(row["target_default"]))
                self.assertLessEqual(len(best), int(row["target_best"]))
                self.assertLessEqual(len(best), len(default))
                self.assertLessEqual(len(default), len(fast) * 1.001)
                self.assertTrue(self.unpack(fast + best) == data + data)

    def test_gzip(self):
        for row, data in self.files():
            packed = self.huff("--format=gzip", "--stdout", "f").out
            self.assertTrue(gzip.decompress(packed) == data, row["file"])

    def test_algs4_files_of_the_textbook_program(self):
        originals = sorted((SHARED / "algs4").glob("*.algs4"))
        self.assertTrue(originals)
        for theirs in originals:
            plain = theirs.with_suffix("")
            self.assertEqual(self.huff("-dc", theirs).out, read(plain))
            ours = self.huff("--format=algs4", "--stdout", plain).out
            self.assertEqual(len(ours), len(read(theirs)))

    def test_trained_table_on_short_pieces(self):
        general = SIZES.parent / "general"
        self.huff("--train", general / "lcet10.txt", "-o", "table")
        self.shell(f"mkdir pieces; head -c 152000 '{general}/alice29.txt' | split -b 200 - pieces/")
        packed = self.huff("--table=table", "-r", "--stdout", "pieces").out
        self.assertLessEqual(len(packed), 0.8 * 152000)
        self.assertEqual(
            self.unpack(packed, "--table=table"), read(general / "alice29.txt")[:152000]
        )


@needs((FIELD / "score").exists(), "the shared field files")
class Field(Case):
    def test_score(self):
        command = [sys.executable, FIELD / "score", HUFF]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_checkpoints_against_the_ones_before(self):
        for name, before, most in (
            ("series-ngfaco-adam-e13.pt", "series-ngfaco-adam-e12.pt", 0.695),
            ("series-xception-e11.hdf5", "series-xception-e10.hdf5", 0.639),
        ):
            (path,) = FIELD.glob(f"*/{name}")
            data, base = read(path), f"--base={FIELD / 'bases' / before}"
            sizes = []
            for count in (0, 1, 64, 5000):
                content = data[:100] + b" " * count + data[100:]
                packed = self.pack(content, base)
                self.assertTrue(self.unpack(packed, base) == content)
                sizes.append(len(packed))
            self.assertLessEqual(sizes[0], most * len(data), name)
            self.assertLess(max(sizes), 1.02 * sizes[0], name)


if __name__ == "__main__":
    main()
