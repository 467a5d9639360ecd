"""--train and --table."""

import json
import zlib

from harness import SMALL, Case, main, names, noise, read, text, write

MESSAGE = text(200, seed=2)


class Tables(Case):
    def setUp(self):
        super().setUp()
        write("sample")
        self.said = self.huff("--train", "sample", "-o", "table").err

    def test_short_message_gains(self):
        write("m", MESSAGE)
        self.huff("--table", "table", "--rm", "m")
        self.assertLess(len(read("m.huf")), len(self.pack(MESSAGE)))
        listed = json.loads(self.huff("-l", "--json", "m.huf").out)[0]
        self.assertIn(f"table {listed['table']}", self.said)
        self.huff("-d", "--table", "table", "m.huf")
        self.assertEqual(read("m"), MESSAGE)

    def test_any_bytes_can_be_coded(self):
        data = MESSAGE + b"\x00\xff" + noise(3)
        self.assertEqual(self.unpack(self.pack(data, "--table=table"), "--table=table"), data)

    def test_other_files_ignore_the_table(self):
        for args in ([], ["--format=gzip"]):
            self.assertEqual(self.unpack(self.pack(SMALL, *args), "--table=table"), SMALL)

    def test_samples_add_up_however_they_come(self):
        write("parts/a", SMALL[:100])
        write("parts/b", SMALL[100:])
        for line in ("parts/a parts/b", "-r parts", "-"):
            trained = self.huff("--train", "--stdout", *line.split(), data=SMALL).out
            self.assertEqual(trained, read("table"))

    def test_missing_wrong_or_damaged_table(self):
        write("m.huf", self.pack(MESSAGE, "--table=table"))
        self.huff("--train", "-o", "other", data=noise(1000))
        table = read("table")
        write("cut", table[:-1])
        write("longer", table + b"x")
        write("flipped", table[:99] + bytes([table[99] ^ 1]) + table[100:])
        newer = table[:4] + b"\x02" + bytes(1000)
        write("later", newer + zlib.crc32(newer).to_bytes(4, "little"))
        for args, message in (
            (["--table=later"], "later: .*newer"),
            ([], "m.huf: .*table.*--table"),
            (["--table=other"], "m.huf: .*(different|wrong|another).* table"),
            (["--table=absent"], "absent: cannot open"),
            (["--table=cut"], "cut: .*table"),
            (["--table=longer"], "longer: .*table"),
            (["--table=flipped"], "flipped: .*table"),
        ):
            self.refused("-d", *args, "m.huf", says=message)
            self.assertEqual(self.refused("-dcf", *args, "m.huf", says=message).out, b"")

    def test_training_needs_every_sample(self):
        self.refused("--train", "sample", "absent", "-o", "new", says="absent: (.|\n)*no table")
        self.refused("--train", "-o", "new", data=b"", says="nothing to train on")

    def test_training_replaces_no_table_and_no_sample(self):
        self.refused("--train", "sample", "-o", "table", says="already exists")
        self.refused("--train", "-f", "sample", "table", "-o", "sample", says="same file")

    def test_the_table_is_never_replaced_or_removed(self):
        self.refused("-f", "--table=table", "sample", "-o", "table", says="same file")
        self.assertIn("table: kept", self.huff("--table=table", "-r", "--rm", ".").err)
        self.assertEqual(names(), ["sample.huf", "table", "table.huf"])


if __name__ == "__main__":
    main()
