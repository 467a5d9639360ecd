"""An exception at any point of any method, as Ctrl-C gives, leaves an object that is right or that
refuses to go on."""

import contextlib
import io
import itertools
import os
import sys
import unittest
import warnings
from pathlib import Path

import libhuff
from harness import CHUNK, Case, Pipe, text
from libhuff import compress, decompress

DATA = text(4 * CHUNK + 99)
PACKED = compress(DATA)
PACKAGE = os.path.dirname(libhuff.__file__)


def is_interrupted(call, point):
    """Raises KeyboardInterrupt at that line, call or return of the package's, if it comes."""
    events = itertools.count()

    def trace(frame, event, argument):
        code = frame.f_code
        if not code.co_filename.startswith(PACKAGE) or code.co_name == "__del__":
            return None
        if next(events) == point:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(None)
    return False


class Foreign(io.BytesIO):
    """It can seek, but the package does not know that it is cheap to ask."""


class Reading(Case):
    def test_every_point(self):
        Path("a.huf").write_bytes(PACKED)
        sources = {
            "path": lambda: "a.huf",
            "memory": lambda: io.BytesIO(PACKED),
            "foreign": lambda: Foreign(PACKED),
            "pipe": lambda: Pipe(PACKED),
        }
        calls = {
            "small read": lambda file: file.read(20),
            "large read": lambda file: file.readinto(bytearray(2 * CHUNK)),
            "line": lambda file: file.readline(),
            "seek": lambda file: file.seekable() and (file.seek(-5, 2), file.read1()),
        }
        for (kind, source), (name, call) in itertools.product(sources.items(), calls.items()):
            with self.subTest(kind=kind, call=name):
                for point in itertools.count():
                    with libhuff.open(source(), threads=1) as file:
                        file.read(CHUNK - 1)
                        if not is_interrupted(lambda: call(file), point):
                            break
                        self.check(file, may_refuse=kind in ("foreign", "pipe"))
                self.assertGreater(point, 5)

    def check(self, file, may_refuse):
        place = file.tell()
        try:
            if file.seekable():
                file.seek(place)
            self.assertSame(file.read(len(DATA)), DATA[place:])
        except OSError as error:
            self.assertTrue(may_refuse and "did not finish" in str(error), error)


class Writing(Case):
    def test_every_point(self):
        pieces = [DATA[:10], DATA[10:20], DATA[20:]]
        calls = {
            "small write": lambda file: file.write(pieces[1]),
            "large write": lambda file: file.write(pieces[1] + pieces[2]),
            "flush": lambda file: file.flush(),
        }
        for name, call in calls.items():
            with self.subTest(name):
                for point in itertools.count():
                    file = libhuff.open("a.huf", "w", level=1, threads=2)
                    file.write(pieces[0])
                    if not is_interrupted(lambda: call(file), point):
                        file.close()
                        break
                    self.check(file)
                self.assertGreater(point, 5)

    def check(self, file):
        try:
            size = file.tell()
            file.write(b"last")
        except OSError:
            self.assertRaisesRegex(OSError, "incomplete", file.close)
            with self.assertFails("TRUNCATED"):
                decompress(Path("a.huf").read_bytes())
        else:
            file.close()
            self.assertSame(decompress(Path("a.huf").read_bytes()), DATA[:size] + b"last")

    def test_closing(self):
        self.enterContext(warnings.catch_warnings(action="ignore", category=ResourceWarning))
        for point in itertools.count():
            file = libhuff.open("a.huf", "w")
            file.write(b"all of it")
            if not is_interrupted(file.close, point):
                break
            with contextlib.suppress(OSError):
                file.close()
            self.assertTrue(file.closed)
            try:
                self.assertEqual(decompress(Path("a.huf").read_bytes()), b"all of it")
            except libhuff.HuffError as error:
                self.assertIn("truncated", str(error))


class Coders(Case):
    def test_every_point(self):
        compressor, decompressor = libhuff.Compressor(), libhuff.Decompressor()

        def round_trip():
            self.assertSame(decompressor.decompress(compressor.compress(DATA[:999])), DATA[:999])

        for point in itertools.count():
            if not is_interrupted(round_trip, point):
                break
            round_trip()


if __name__ == "__main__":
    unittest.main()
