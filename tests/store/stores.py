"""What the tests of huff-store share. They build on the harness of huff's own tests."""

import json
import os
import random
import stat
import zlib
from pathlib import Path

from harness import HUFF, Case, noise

KIB = 1024
THOROUGH = bool(os.environ.get("HUFF_THOROUGH"))  # Every fault, and far more random commands.


def stepped(data, seed, share=0.01):
    """One sparse step of training: a few 16-bit weights move by one unit."""
    data, draw = bytearray(data), random.Random(seed)
    for _ in range(int(len(data) // 2 * share)):
        at = 2 * draw.randrange(len(data) // 2)
        data[at] = (data[at] + draw.choice((1, 255))) % 256
    return bytes(data)


def tuned(data, seed, bits=4):
    """A fine-tune: the low bits of every weight change."""
    changes = bytearray(len(data))
    changes[::2] = noise(len(data[::2]), seed).translate(bytes(b % 2**bits for b in range(256)))
    number = int.from_bytes(data, "little") ^ int.from_bytes(changes, "little")
    return number.to_bytes(len(data), "little")


def twin(data):
    """Other bytes with the same size and CRC: this difference is the CRC's own polynomial."""
    return bytes(a ^ b for a, b in zip(data, b"\x41\x06\x71\xdb\x01")) + data[5:]


def tree(top):
    """All that an entry keeps of a file or a folder, but the times of reading."""
    top, found = os.fsencode(top), {}

    def visit(path, name):
        file = os.lstat(path)
        content = None
        if stat.S_ISLNK(file.st_mode):
            content = os.readlink(path)
        elif stat.S_ISREG(file.st_mode):
            with open(path, "rb") as opened:
                content = (file.st_size, zlib.adler32(opened.read()))
        else:
            for child in os.listdir(path):
                visit(os.path.join(path, child), name + b"/" + child)
        found[name] = (file.st_mode, file.st_mtime_ns, content)

    visit(top, b"")
    return found


def objects(store="s"):
    return sorted(Path(store, "objects").iterdir())


def object_of(data, store="s"):
    (path,) = Path(store, "objects").glob(f"{len(data)}-{zlib.crc32(data):08x}-*")
    return path


def stored(store="s"):
    return sum(path.stat().st_size for path in objects(store))


def sealed(*lines, first="huff-store entry 1"):
    """The text of an entry, with the right checksum whatever the lines say."""
    text = "".join(f"{line}\n" for line in (first, *lines)).encode()
    return text + b"end %08x\n" % zlib.crc32(text)


class StoreCase(Case):
    program = os.path.join(os.path.dirname(HUFF), "huff-store")

    def store(self, verb, *args, at="s", **options):
        return self.huff(verb, at, *args, **options)

    def put(self, name, data, *args, **options):
        """Adds one file, and returns how much the objects have grown."""
        at = options.get("at", "s")
        before = stored(at) if Path(at, "objects").exists() else 0
        Path("input").write_bytes(data)
        self.store("add", "input", "--as", name, *args, **options)
        return stored(at) - before

    def holds(self, place, data, **options):
        self.assertTrue(self.store("get", place, "-o-", **options).out == data, place)

    def rows(self, *args, **options):
        listing = json.loads(self.store("ls", "--json", *args, **options).out)
        return {row.pop("name"): row for row in listing}

    def assert_tidy(self, at="s"):
        self.assertEqual(os.listdir(Path(at, "tmp")), [])
        ids = [path.name.split("-")[:2] for path in objects(at)]
        self.assertEqual(len(ids), len(set(map(tuple, ids))))
