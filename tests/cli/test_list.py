"""-l, as a table and as JSON."""

import gzip
import json
import zlib

from harness import CHUNK, LARGE, SMALL, Case, main, noise, read, samples, write


class List(Case):
    def listed(self, *args, **options):
        return json.loads(self.huff("-l", "--json", *args, **options).out.decode())

    def rows(self, *args):
        return [line.split() for line in self.huff("-l", *args).out.decode().splitlines()]

    def test_table(self):
        write("f.huf", self.pack())
        size = len(read("f.huf"))
        ratio = f"{100 * size / len(SMALL):.1f}%"
        row = [str(size), str(len(SMALL)), ratio, f"{zlib.crc32(SMALL):08x}", "huf", "f.huf"]
        heading = ["compressed", "content", "ratio", "crc32", "format", "name"]
        self.assertEqual(self.rows("f.huf"), [heading, row])
        self.assertEqual(self.rows("f.huf", "f.huf")[3][:3], [str(2 * size), "10000", ratio])

    def test_json_of_joined_frames(self):
        joined = self.pack(LARGE) + self.pack(SMALL)
        (file,) = self.listed(data=joined)
        self.assertAlmostEqual(file.pop("ratio"), len(joined) / len(LARGE + SMALL), places=5)
        expected = {
            "name": "-",
            "format": "huf",
            "compressed_size": len(joined),
            "content_size": len(LARGE + SMALL),
            "crc32": f"{zlib.crc32(LARGE + SMALL):08x}",
            "frames": 2,
            "chunks": 5,
            "table": None,
            "needs_base": False,
            "base_chunks": 0,
            "parts": [],
            "long_chunks": 0,
        }
        self.assertEqual(file, expected)

    def test_v_adds_filters_and_blocks(self):
        write("f.huf", self.pack(samples(CHUNK // 2) + noise(CHUNK) + bytes(CHUNK)))
        (file,) = self.listed("-v", "f.huf")
        self.assertEqual(sum(use["chunks"] for use in file["filters"]), 3)
        self.assertIn("16", file["filters"][0]["name"])
        for kind in ("stored", "repeat", "by_node"):
            self.assertGreater(file["blocks"][kind], 0)
        shown = self.huff("-lv", "f.huf").out.decode()
        self.assertRegex(shown, rf"filter: +{file['filters'][0]['name']} \(.*delta\) in 1 chunk")
        self.assertRegex(shown, rf"blocks: +{file['blocks']['stored']} stored")

    def test_v_groups_the_steps(self):
        write("f.huf", self.pack(samples(2000)) + self.pack(noise(100)) + self.pack(samples(2000)))
        (file,) = self.listed("-v", "f.huf")
        self.assertEqual([use["chunks"] for use in file["steps"]], [2, 1])
        self.assertEqual(
            (file["chunks_with_other_steps"], file["chunks_with_other_filters"]), (0, 0)
        )
        shown = self.huff("-lv", "f.huf").out.decode()
        self.assertIn(f"  steps:   {file['steps'][0]['text']}, in 2 chunks\n", shown)

    def test_v_says_what_was_done(self):
        mostly_zeros = noise(20000).translate(bytes(250) + b"abcdef")
        write(
            "f.huf",
            self.pack(samples(2000), "-1", "--filter=s24bex2row50") + self.pack(mostly_zeros),
        )
        (file,) = self.listed("-v", "f.huf")
        self.assertEqual(file["filters"][0]["name"], "s24bex2row50")
        self.assertRegex(file["steps"][0]["text"], "24-bit big-endian.* rows ")
        self.assertGreater(file["maps"], 0)
        self.assertRegex(self.huff("-lv", "f.huf").out.decode(), rf"maps: +{file['maps']}\n")

    def test_v_is_bounded_however_many_filters_there_are(self):
        data = samples(1000)
        frames = [self.pack(data, "-1", "-T1", f"--filter=s16row{row}") for row in range(2, 262)]
        write("f.huf", b"".join(frames + [frames[200]] * 5))
        (file,) = self.listed("-v", "f.huf")
        for key in ("filters", "steps"):
            self.assertEqual((len(file[key]), file[f"chunks_with_other_{key}"]), (256, 4))
            self.assertEqual(sum(use["chunks"] for use in file[key]), file["chunks"] - 4)
        shown = self.huff("-lv", "f.huf").out.decode()
        self.assertEqual((shown.count("filter:"), shown.count("steps:")), (13, 13))
        self.assertRegex(shown, "s16row202 .*in 6 chunks\n +filter: +others in 248 chunks")

    def test_nothing_is_decoded(self):
        whole = self.pack()
        self.assertEqual(
            self.listed(data=whole[:999] + b"damage" + whole[1005:]), self.listed(data=whole)
        )

    def test_other_formats_have_true_sizes(self):
        write("f.gz", gzip.compress(LARGE) + gzip.compress(SMALL))
        write("f.algs4", self.pack(SMALL, "--format=algs4"))
        for name, kind, size in (("f.gz", "gzip", len(LARGE + SMALL)), ("f.algs4", "algs4", 5000)):
            (file,) = self.listed("-v", name)
            self.assertEqual(
                (file["format"], file["content_size"], file["crc32"]), (kind, size, None)
            )
            self.assertEqual(file["compressed_size"], len(read(name)))

    def test_json_stays_valid(self):
        name = 'q"\\\n\x9bé'.encode() + b"\xff.huf"
        write(name, self.pack(b""))
        write("cut.huf", self.pack()[:-1])
        (file,) = self.listed("absent", name, "cut.huf", status=1)
        self.assertEqual((file["name"], file["ratio"]), ('q"\\\n\x9bé\ufffd.huf', None))
        self.assertEqual(self.listed("absent", status=1), [])


if __name__ == "__main__":
    main()
