"""--salvage, and the error that points to it."""

import gzip
import re

from harness import CHUNK, LARGE, SMALL, Case, main, names, noise, read, text, write

CONTENT = text(8 * CHUNK + 1000)


def overwrite(data, position, size=4096):
    return data[:position] + noise(size, seed=9) + data[position + size :]


def losses(result):
    found = re.findall(r"lost (\d+) bytes? at offset (\d+)", result.err)
    return [(int(offset), int(length)) for length, offset in found]


def without(content, lost):
    kept = bytearray(content)
    for offset, length in lost:
        kept[offset : offset + length] = bytes(length)
    return kept


class Salvage(Case):
    def setUp(self):
        super().setUp()
        self.whole = self.pack(CONTENT)
        self.middle = len(self.whole) // 2 + 30000
        write("f.huf", overwrite(self.whole, self.middle))

    def salvage(self, damaged, content=CONTENT):
        """Returns how many bytes were lost. All the others must be in their places."""
        write("f.huf", damaged)
        result = self.huff("-dqf", "--rm", "--salvage", "f.huf", status=1)
        self.assertTrue(read("f") == without(content, losses(result)))
        self.assertTrue(read("f.huf") == damaged)
        piped = self.huff("-d", "--salvage", "--format=huf", data=damaged, status=1)
        self.assertTrue((piped.out, losses(piped)) == (read("f"), losses(result)))
        return sum(length for _, length in losses(result))

    def test_a_bad_sector_costs_at_most_two_chunks(self):
        content = text(20 << 20)
        whole = self.pack(content)
        self.assertIn(self.salvage(overwrite(whole, len(whole) // 2), content), (CHUNK, 2 * CHUNK))

    def test_missing_and_inserted_bytes(self):
        before, after = self.whole[: self.middle], self.whole[self.middle :]
        self.assertEqual(self.salvage(before + after[777:]), CHUNK)
        self.assertEqual(self.salvage(before + noise(777) + after), CHUNK)

    def test_a_lost_start(self):
        for start in (b"", bytes(512), gzip.compress(b"")):
            self.assertEqual(self.salvage(start + self.whole[512:]), CHUNK)

    def test_a_lost_end(self):
        result = self.huff("-d", "--salvage", data=self.whole[: self.middle], status=1)
        self.assertTrue(result.out == CONTENT[: 4 * CHUNK])
        self.assertIn(f"lost an unknown number of bytes at offset {4 * CHUNK}", result.err)

    def test_joined_files(self):
        self.assertEqual(self.salvage(read("f.huf") * 2, CONTENT * 2), 2 * CHUNK)

    def test_a_sound_file_succeeds_and_stays(self):
        write("f.huf", self.whole)
        self.assertIn("f.huf: kept", self.huff("-d", "--rm", "--salvage", "f.huf").err)
        self.assertTrue((names(), read("f")) == (["f", "f.huf"], CONTENT))

    def test_t_only_lists(self):
        result = self.refused("-tv", "--salvage", "f.huf", says="256.0 KiB of lost content")
        self.assertEqual((result.out, losses(result)), (b"", [(4 * CHUNK, CHUNK)]))
        self.assertNotIn("OK", result.err)

    def test_each_file_has_its_own_losses(self):
        write("g.huf", self.pack())
        err = self.huff("-drq", "--salvage", ".", status=1).err
        self.assertEqual((err.count("f.huf: "), err.count("g.huf"), read("g")), (2, 0, SMALL))

    def test_a_loss_is_not_printed_over_the_bar(self):
        err = self.huff("-t", "--salvage", "--progress", "f.huf", status=1).err
        self.assertRegex(err, r"\r +\rhuff: f.huf: lost")

    def test_what_cannot_be_salvaged(self):
        write("noise.huf", noise(5000))
        write("empty.huf", b"")
        write("g.gz", gzip.compress(LARGE)[:-9])
        for name, message in (
            ("noise.huf", "nothing to salvage"),
            ("empty.huf", "truncated"),
            ("g.gz", "--salvage needs the huf format"),
        ):
            self.refused("-d", "--salvage", name, says=message)
            self.assertEqual(self.refused("-dcf", "--salvage", name, says=message).out, b"")

    def test_an_older_output_needs_force(self):
        write("f", CONTENT)
        self.refused("-d", "--salvage", "f.huf", says="already exists")

    def test_an_ordinary_error_gives_the_place_and_the_remedy(self):
        place = rf"\(at byte (\d+), content offset {4 * CHUNK}\); huff -d --salvage"
        starts = set()
        for line in ("-dT1 f.huf", "-tT3 f.huf", "-t -", "-t --range=1M f.huf"):
            result = self.refused(*line.split(), data=read("f.huf"), says=place)
            starts.add(int(re.search(place, result.err)[1]))
        (start,) = starts
        self.assertIn(self.middle - start, range(CHUNK // 2))

    def test_other_errors_name_it_only_where_it_may_help(self):
        write("start.huf", self.whole[1:])
        write("cut.huf", self.whole[:-1])
        self.refused("-d", "start.huf", says="not in huf .*--salvage")
        self.refused("-l", "cut.huf", says="truncated.*--salvage")
        for data in (b"", SMALL, gzip.compress(SMALL)[:-1]):
            self.assertNotIn("salvage", self.huff("-t", data=data, status=1).err)


if __name__ == "__main__":
    main()
