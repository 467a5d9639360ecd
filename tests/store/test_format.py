"""docs/store-format.md: a golden store, a reader that follows the page, and unsound entries."""

import hashlib
import os
import re
import shutil
import subprocess
import zlib
from pathlib import Path
from urllib.parse import unquote_to_bytes

from stores import KIB, StoreCase, objects, sealed, stepped

from harness import HUFF, main, read, weights, write

GOLDEN = Path(__file__).with_name("golden").absolute()
PAGE = Path(__file__).resolve().parents[2] / "docs" / "store-format.md"
SUMS = {line[66:]: line[:64] for line in GOLDEN.with_suffix(".sha256").read_text().splitlines()}
FIELDS = "0644 0 0 0:000000000 0:000000000"
TOP = f"d {FIELDS} ."
EMPTY = "0 0-00000000"


def read_by_the_page(store, name):
    """The files of an entry, with nothing but huff."""
    text = Path(store, "entries", name).read_bytes()
    first, *lines, last = text.decode("ascii").splitlines()
    assert (first, last) == ("huff-store entry 1", f"end {zlib.crc32(text[:-13]):08x}")
    for *_, path, size, content in (line.split() for line in lines if line[0] == "f"):
        versions = Path(store, "objects").glob(f"{content}-*.huf")
        latest = max(versions, key=lambda file: list(map(int, file.name.split("-")[2:4])))
        assert latest.stem.endswith(f"{zlib.crc32(latest.read_bytes()):08x}")
        command = [HUFF, "-d", "--stdout", "--base", Path(store, "objects"), latest]
        data = subprocess.run(command, capture_output=True, check=True).stdout
        assert content == f"{len(data)}-{zlib.crc32(data):08x}"
        yield os.path.normpath(f"{name}/{os.fsdecode(unquote_to_bytes(path))}"), data[: int(size)]


class Golden(StoreCase):
    def setUp(self):
        super().setUp()
        shutil.copytree(GOLDEN, "s")

    def test_it_opens(self):
        self.store("check")
        for name in self.rows():
            self.store("get", name)
        self.assertEqual({path: hashlib.sha256(read(path)).hexdigest() for path in SUMS}, SUMS)
        self.assertEqual(os.readlink("second/latest"), "model.bin")
        self.assertEqual(os.listdir("second/empty"), [])
        file = os.stat("second/100% notes")
        self.assertEqual((file.st_mode & 0o7777, file.st_mtime_ns), (0o600, 1_700_000_000 * 10**9))

    def test_the_page_is_enough(self):
        found = dict(pair for name in self.rows() for pair in read_by_the_page("s", name))
        self.assertEqual({path: hashlib.sha256(found[path]).hexdigest() for path in found}, SUMS)
        example = re.search(r"^```\n(huff-store entry 1\n.*?)```", PAGE.read_text(), re.M | re.S)
        self.assertEqual(example[1].encode(), read("s/entries/second"))

    def test_the_commands_on_the_page_get_a_padded_file(self):
        script = re.search(r"^```sh\n(.*?)```", PAGE.read_text(), re.M | re.S)[1]
        for theirs, ours in (
            ("STORE", "s"),
            ("NAME", "second"),
            ("model.safetensors", "twin"),
            ("269060552-4bd6e9c1", "38-1b2ff8a0"),
            ("269060552", "37"),
        ):
            script = script.replace(theirs, ours)
        write("s/objects/38-1b2ff8a0-4-0-00000000.huf", b"an earlier one")
        self.shell(script)
        self.assertEqual(hashlib.sha256(read("twin")).hexdigest(), SUMS["second/twin"])

    def test_it_can_be_written_to(self):
        model = self.store("get", "second/model.bin", "-o-").out
        self.assertLess(self.put("more", stepped(model, 1), "--share"), len(model) / 10)
        self.store("rm", "second")
        self.assertEqual(dict(read_by_the_page("s", "more")), {"more": stepped(model, 1)})


class Layout(StoreCase):
    def test_objects_never_change(self):
        data, seen = weights(64 * KIB), {}
        for step in range(5):
            self.put(str(step), data := stepped(data, step))
            if step > 1:
                self.store("rm", str(step - 2))
            for path in objects():
                self.assertTrue(seen.setdefault(path, read(path)) == read(path))
        self.assertGreater(len(seen), 5)

    def test_newer_versions_are_refused(self):
        self.put("a", b"")
        write("s/entries/a", sealed(TOP, first="huff-store entry 2"))
        self.refused("get", "s", "a", says="newer huff-store")
        write("s/format", b"huff-store 2\n")
        for command in (("ls", "s"), ("add", "s", "input"), ("rm", "s", "a")):
            self.refused(*command, says="newer huff-store")

    def test_no_entry_leads_out_of_its_folder(self):
        self.put("a", b"")
        write("s/entries/a", sealed(TOP, f"d {FIELDS} x", f"f {FIELDS} x/y {EMPTY}"))
        self.store("get", "a", "-o", "sound")
        paths = ("../x", f"{self.folder}/x", "/x", "..", ".", "x/", "x/y", "%2e%2e", "a%00", "a%2")
        for lines in (
            *((TOP, f"f {FIELDS} {path} {EMPTY}") for path in (*paths, "%41", "x" * 5000)),
            (TOP, f"l {FIELDS} x ..", f"f {FIELDS} x/y {EMPTY}"),
            (TOP, f"l {FIELDS} x ../y", f"f {FIELDS} x {EMPTY}"),
            (TOP, f"d {FIELDS} x", f"f {FIELDS} x/.. {EMPTY}"),
            (TOP, f"d {FIELDS} y", f"d {FIELDS} x"),
            (TOP, f"f {FIELDS} x 1 0-00000000"),
            (TOP, f"f {FIELDS} x 0 ../format"),
            (TOP, f"p {FIELDS} x"),
            (f"f {FIELDS} . {EMPTY}", f"d {FIELDS} x"),
            (f"l {FIELDS} . ..",),
            (f"d {FIELDS} x",),
            (),
        ):
            with self.subTest(lines):
                write("s/entries/a", sealed(*lines))
                self.refused("get", "s", "a", "-o", "out", "-f", says="not a sound entry")


if __name__ == "__main__":
    main()
