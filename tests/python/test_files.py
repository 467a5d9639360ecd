"""open and HuffFile."""

import contextlib
import errno
import gc
import gzip
import io
import os
import pickle
import random
import resource
import sys
import tarfile
import threading
import tracemalloc
import unittest
import zipfile
from pathlib import Path

import libhuff
from harness import CHUNK, HUFF, Case, Pipe, flipped, layouts_given, text
from libhuff import compress, decompress

DATA = text(40 * CHUNK + 123)
PACKED = compress(DATA)


class Counted(io.BytesIO):
    given = 0

    def read(self, size=-1):
        data = super().read(size)
        self.given += len(data)
        return data


def read_until_error(case, file, *causes):
    pieces = []
    with case.assertFails(*causes):
        while piece := file.read1():
            pieces.append(piece)
    return b"".join(pieces)


class Reading(Case):
    def setUp(self):
        super().setUp()
        Path("a.huf").write_bytes(PACKED)

    def test_every_kind_of_file(self):
        Path("late").write_bytes(b"preamble" + PACKED)
        raw = self.enterContext(open("late", "rb", buffering=0))
        raw.seek(8)
        buffered = self.enterContext(open("a.huf", "rb"))
        for source in ("a.huf", b"a.huf", Path("a.huf"), io.BytesIO(PACKED), buffered, raw):
            with self.subTest(source), libhuff.open(source) as file:
                self.assertSame(file.read(), DATA)
                file.seek(CHUNK + 5)
                self.assertSame(file.read(), DATA[CHUNK + 5 :])
        self.assertFalse(raw.closed or buffered.closed)

    def test_acts_as_a_plain_file_does(self):
        cuts = [0, 100, 100, CHUNK + 7, 20 * CHUNK, len(DATA)]
        frames = b"".join(compress(DATA[a:b]) for a, b in zip(cuts, cuts[1:]))
        chance = random.Random(1)
        for packed in (PACKED, frames + bytes(100)):
            Path("a.huf").write_bytes(packed)
            for source in ("a.huf", io.BytesIO(packed)):
                with libhuff.open(source, threads=3) as file:
                    model = io.BytesIO(DATA)
                    for _ in range(300):
                        self.step(file, model, chance)

    def step(self, file, model, chance):
        size = chance.choice([0, 1, 1000, CHUNK - 1, CHUNK, 3 * CHUNK + 1])
        kind = chance.randrange(5)
        if kind == 0:
            target = chance.choice([0, CHUNK, len(DATA) + 9, chance.randrange(len(DATA))])
            whence = chance.randrange(3)
            offset = target - (0, model.tell(), len(DATA))[whence]
            self.assertEqual(file.seek(offset, whence), model.seek(offset, whence))
        elif kind == 1:
            ours, theirs = bytearray(size), bytearray(size)
            self.assertEqual(file.readinto(ours), model.readinto(theirs))
            self.assertSame(ours, theirs)
        elif kind == 2:
            self.assertEqual(file.readline(), model.readline())
        elif kind == 3:
            self.assertEqual(file.peek(1)[:1], DATA[model.tell() :][:1])
        else:
            self.assertSame(file.read(size), model.read(size))
        self.assertEqual(file.tell(), model.tell())

    def test_a_seek_to_a_known_place_reads_about_one_chunk(self):
        source = Counted(PACKED)
        with libhuff.open(source) as file:
            file.seek(CHUNK + 1)
            file.read(39 * CHUNK)
            for place in (2 * CHUNK - 20, 35 * CHUNK + 9, 17 * CHUNK):
                source.given = 0
                file.seek(place)
                self.assertEqual(file.read(10), DATA[place : place + 10])
                self.assertLess(source.given, 1.5 * len(PACKED) / 40)

    def test_readinto_fills_its_buffer_even_from_a_pipe(self):
        out = memoryview(bytearray(4 * CHUNK)).cast("f", (4, CHUNK // 4))
        with libhuff.open(Pipe(PACKED, 5000)) as file:
            self.assertEqual(file.readinto(out), 4 * CHUNK)
            self.assertSame(out.tobytes() + file.read(), DATA)
            self.assertFalse(file.seekable())
            self.assertRaises(io.UnsupportedOperation, file.seek, 0)

    def test_damage_is_raised_after_the_sound_part_and_again(self):
        for packed, causes in [
            (PACKED[: len(PACKED) // 2], ["TRUNCATED"]),
            (flipped(PACKED, len(PACKED) // 2), ["CHECKSUM", "DAMAGED"]),
            (PACKED + b"more", ["TRAILING"]),
        ]:
            with self.subTest(causes), libhuff.open(io.BytesIO(packed)) as file:
                sound = read_until_error(self, file, *causes)
                self.assertGreaterEqual(len(sound), 19 * CHUNK)
                self.assertSame(sound, DATA[: len(sound)])
                with self.assertFails(*causes):
                    file.read()

    def test_an_empty_file_is_not_empty_content(self):
        with libhuff.open(io.BytesIO()) as file, self.assertFails("TRUNCATED"):
            file.read()
        with libhuff.open(io.BytesIO(compress(b""))) as file:
            self.assertEqual((file.read(), file.seek(0, 2)), (b"", 0))

    def test_the_exception_of_a_file_object_comes_through(self):
        class Failing(Counted):
            def read(self, size=-1):
                if self.given > 4 * CHUNK:
                    raise TimeoutError("slow disk")
                return super().read(size)

        for start in (0, 1):
            with libhuff.open(Failing(PACKED), threads=4) as file:
                file.seek(start)
                self.assertRaisesRegex(TimeoutError, "slow disk", file.read)

    def test_plain_reading_only_reads(self):
        class OnlyReads:
            def __init__(self):
                self.read = io.BytesIO(PACKED).read

            def seekable(self):
                return True

        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w") as tar:
            tar.add("a.huf")
        tar = self.enterContext(tarfile.open(fileobj=Pipe(archive.getvalue()), mode="r|"))
        unzipped = gzip.open(Pipe(gzip.compress(PACKED, 0)))
        for source in (OnlyReads(), tar.extractfile(tar.next()), unzipped):
            with self.subTest(source), libhuff.open(source, "rt", encoding="ascii") as file:
                self.assertSame((file.readline() + file.read()).encode(), DATA)

    def test_a_file_object_stays_on_the_calling_thread(self):
        callers = set()

        class Watched(io.BytesIO):
            def read(self, size=-1):
                callers.add(threading.get_ident())
                return super().read(size)

        source = Watched(b"preamble" + PACKED)
        source.seek(8)
        with libhuff.open(source, threads=4) as file:
            self.assertSame(file.read(5), DATA[:5])
            for place in (30 * CHUNK - 1, 20 * CHUNK + 1, 1):
                file.seek(place)
                self.assertSame(file.read(len(DATA)), DATA[place:])
        self.assertEqual(callers, {threading.get_ident()})

    def test_a_file_that_seeks_but_does_not_say_so(self):
        class Blob:
            def __init__(self):
                inner = io.BytesIO(PACKED)
                self.read, self.seek, self.tell = inner.read, inner.seek, inner.tell

        with libhuff.open(Blob()) as file:
            file.seek(-5, os.SEEK_END)
            self.assertEqual(file.read(), DATA[-5:])

    def test_the_rest_is_read_into_its_final_place(self):
        with libhuff.open("a.huf") as file:
            tracemalloc.start()
            self.addCleanup(tracemalloc.stop)
            self.assertSame(file.read(), DATA)
            self.assertLess(tracemalloc.get_traced_memory()[1], 2 * len(DATA))

    def test_a_seek_into_what_was_flushed(self):
        size = 2 * CHUNK + 1000
        with libhuff.open("a.huf", "w") as writer:
            writer.write(DATA[:size])
            writer.flush()
            for source in ("a.huf", io.BytesIO(Path("a.huf").read_bytes())):
                with libhuff.open(source) as file:
                    for place, count in [(size - 10, 10), (CHUNK + 1, 99), (7, size - 7)]:
                        file.seek(place)
                        self.assertSame(file.read(count), DATA[place : place + count])
                    with self.assertFails("TRUNCATED"):
                        file.read(1)

    def test_bad_seeks_leave_the_position(self):
        with libhuff.open("a.huf") as file:
            file.seek(5)
            for arguments in [(-1,), (-6, 1), (-len(DATA) - 1, 2), (0, 7), (2**70,)]:
                self.assertRaises((OSError, ValueError), file.seek, *arguments)
            self.assertEqual(file.read(3), DATA[5:8])
            file.seek(2**62)
            self.assertEqual(file.read(3), b"")


class Writing(Case):
    def test_the_bytes_do_not_depend_on_the_writes(self):
        chance = random.Random(2)
        for threads in (1, 3):
            with libhuff.open("a.huf", "wb", threads=threads) as file:
                while (start := file.tell()) < len(DATA):
                    piece = DATA[start : start + chance.choice([0, 1, 999, CHUNK, 7 * CHUNK + 1])]
                    self.assertEqual(file.write(piece), len(piece))
            self.assertSame(Path("a.huf").read_bytes(), PACKED)
        self.assertSame(self.output(HUFF, "-d", "--stdout", "a.huf"), DATA)

    def test_level_and_filter(self):
        with libhuff.open("a.huf", "w", level=1, filter="s16") as file:
            file.write(memoryview(DATA[: 8 * CHUNK]).cast("h", (4, CHUNK)))
        self.assertSame(Path("a.huf").read_bytes(), compress(DATA[: 8 * CHUNK], 1, filter="s16"))

    def test_short_writes_and_files_that_keep_their_pieces(self):
        class Keeper(list):
            write = list.append

        dribble, keeper = Pipe(most=5000), Keeper()
        for target in (dribble, keeper):
            with libhuff.open(target, "w") as file:
                file.write(DATA)
        self.assertSame(dribble.inner.getvalue(), PACKED)
        self.assertSame(b"".join(keeper), PACKED)

    def test_exclusive_and_append(self):
        for mode, word in (("x", b"one "), ("a", b"two "), ("ab", b"three")):
            with libhuff.open("a.huf", mode) as file:
                file.write(word)
        self.assertRaises(FileExistsError, libhuff.open, "a.huf", "x")
        self.assertEqual(decompress(Path("a.huf").read_bytes()), b"one two three")

    def test_append_refuses_what_no_reader_would_get_past(self):
        for existing in (b"plain text", PACKED[:-1], PACKED + bytes(3)):
            Path("a.huf").write_bytes(existing)
            self.assertRaises(libhuff.HuffError, libhuff.open, "a.huf", "a")
            self.assertSame(Path("a.huf").read_bytes(), existing)

    def test_text(self):
        for mode, line in (("wt", "één\n"), ("at", "twee\n")):
            with libhuff.open("a.huf", mode, encoding="utf-16", newline="\r\n") as file:
                file.write(line)
                self.assertFalse(file.seekable())
        self.assertEqual(decompress(Path("a.huf").read_bytes()), "één\r\ntwee\r\n".encode("utf-16"))
        with libhuff.open("a.huf", "rt", encoding="utf-16") as file:
            self.assertEqual(list(file), ["één\n", "twee\n"])

    def test_flush_reaches_the_other_end_of_a_pipe(self):
        near, far = os.pipe()
        with open(near, "rb") as source, libhuff.open(source) as reader:
            with open(far, "wb") as sink, libhuff.open(sink, "w") as writer:
                for line in (b"one\n", b"two\n"):
                    writer.write(line)
                    writer.flush()
                    self.assertEqual(reader.readline(), line)
            self.assertEqual(reader.read(), b"")

    def test_a_failed_block_leaves_no_end_mark(self):
        for mode, data in (("wb", DATA), ("wb", b""), ("wt", DATA[:99].decode())):
            with self.assertRaises(KeyboardInterrupt), libhuff.open("a.huf", mode) as file:
                file.write(data)
                raise KeyboardInterrupt
            self.assertTrue(file.closed)
            with libhuff.open("a.huf") as file:
                self.assertSame(read_until_error(self, file, "TRUNCATED"), DATA[: len(data)])

    def test_a_block_that_is_left_on_purpose_is_finished(self):
        def producer(mode, data):
            with libhuff.open("a.huf", mode) as file:
                file.write(data)
                yield

        for mode, data in (("wb", b"kept"), ("wt", "kept")):
            for ending in (GeneratorExit(), SystemExit(), SystemExit(0), SystemExit("failed")):
                next(generator := producer(mode, data))
                self.assertRaises(type(ending), generator.throw, ending)
                failed = ending.args == ("failed",)
                with self.assertFails("TRUNCATED") if failed else contextlib.nullcontext():
                    self.assertEqual(decompress(Path("a.huf").read_bytes()), b"kept")

    def test_layouts(self):
        square = memoryview(bytes(24)).cast("f", (2, 3))
        for options, writes, expected in [
            ({"dtype": ">i2", "shape": (-1, 9)}, [square], ">integer2 (1, 9)"),
            ({}, [b"", square, square.cast("B").cast("d")], "<float4 (2, 3)"),
            ({}, [b"header", square], None),
        ]:
            with layouts_given() as given, libhuff.open("a.huf", "w", **options) as file:
                for data in writes:
                    file.write(data)
            self.assertEqual(given[-1], expected)

    def test_a_failed_write_is_not_forgotten(self):
        class FullOnce(io.BytesIO):
            calls = 0

            def write(self, data):
                self.calls += 1
                if self.calls == 2:
                    raise OSError(errno.ENOSPC, "full")
                return super().write(data)

        target = FullOnce()
        file = libhuff.open(target, "w", threads=1)
        self.assertRaisesRegex(OSError, "full", file.write, DATA)
        self.assertRaisesRegex(OSError, "incomplete", file.write, b"more")
        self.assertRaisesRegex(OSError, "incomplete", file.close)
        self.assertTrue(file.closed)
        with self.assertFails("TRUNCATED"):
            decompress(target.getvalue())
        with self.assertRaisesRegex(OSError, "full"), libhuff.open(FullOnce(), "w", threads=1) as f:
            f.write(DATA)

    def test_a_write_that_fails_in_the_background_is_raised(self):
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        self.addCleanup(resource.setrlimit, resource.RLIMIT_FSIZE, limits)
        resource.setrlimit(resource.RLIMIT_FSIZE, (CHUNK, limits[1]))
        file = libhuff.open("a.huf", "w", threads=2)
        file.write(DATA[: 8 * CHUNK])
        with self.assertRaises(OSError) as caught:
            file.close()
        self.assertEqual(caught.exception.errno, errno.EFBIG)
        self.assertTrue(file.closed)

    def test_a_writer_left_open_at_exit_is_finished(self):
        script = """if True:
            import libhuff, sys
            file = libhuff.open("a.huf", "w", threads=2)
            file.write(sys.stdin.buffer.read())
            file.write(b"!")
        """
        self.output(sys.executable, "-c", script, input=DATA)
        self.assertSame(decompress(Path("a.huf").read_bytes()), DATA + b"!")

    def test_a_forgotten_writer_is_finished(self):
        for mode, data in (("w", b"kept"), ("wt", "kept")):
            file = libhuff.open("a.huf", mode)
            file.write(data)
            file.cycle = file
            del file
            gc.collect()
            self.assertEqual(decompress(Path("a.huf").read_bytes()), b"kept")
        libhuff.open("a.huf", "wt").detach().write(b"detached")
        self.assertEqual(decompress(Path("a.huf").read_bytes()), b"detached")

    def test_bad_options_leave_the_file(self):
        Path("a.huf").write_bytes(b"precious")
        for error, mode, options in [
            (ValueError, "w", {"level": 12}),
            (ValueError, "w", {"filter": "?"}),
            (ValueError, "w", {"threads": -1}),
            (ValueError, "w", {"encoding": "ascii"}),
            (ValueError, "w", {"base": "./a.huf"}),
            (ValueError, "w", {"dtype": "?"}),
            (ValueError, "w+", {}),
            (ValueError, "wbt", {}),
            (ValueError, "wt", {"newline": "?"}),
            (LookupError, "wt", {"encoding": "?"}),
            (FileNotFoundError, "w", {"base": "absent"}),
        ]:
            with self.subTest(mode=mode, **options):
                self.assertRaises(error, libhuff.open, "a.huf", mode, **options)
                self.assertEqual(Path("a.huf").read_bytes(), b"precious")


class Interface(Case):
    def test_what_a_file_cannot_do(self):
        writer = libhuff.HuffFile("a.huf", "w")
        reader = libhuff.HuffFile("a.huf")
        self.assertEqual((writer.name, writer.mode, reader.mode), ("a.huf", "wb", "rb"))
        calls = [writer.read, lambda: writer.seek(0), lambda: reader.write(b"")]
        for call in (*calls, writer.fileno, reader.fileno):
            self.assertRaises(io.UnsupportedOperation, call)
        for file in (writer, reader):
            file.close()
            file.close()
            for call in (file.read, file.tell, file.flush, file.readable, file.__enter__):
                self.assertRaisesRegex(ValueError, "closed", call)
        self.assertRaisesRegex(ValueError, "closed", writer.write, b"")
        for wrong in (3, None, io.StringIO()):
            self.assertRaises(TypeError, libhuff.open, wrong)

    def test_the_keywords_of_lzma(self):
        with libhuff.open(filename="a.huf", mode="w") as file:
            file.write(data=b"one\ntwo\n")
        for opener in (libhuff.open, libhuff.HuffFile):
            for name in ("filename", "file"):
                with opener(**{name: "a.huf"}) as file:
                    self.assertEqual(file.seek(offset=-7, whence=2), 1)
                    self.assertEqual(file.peek(size=1)[:1], b"n")
                    pieces = [file.read(size=1), file.read1(size=2), file.readline(size=2)]
                    self.assertEqual(pieces, [b"n", b"e\n", b"tw"])
            self.assertRaises(TypeError, opener, "a.huf", file="a.huf")

    def test_pickle(self):
        value = {"data": bytearray(DATA), "numbers": list(range(100_000))}
        with libhuff.open("a.huf", "w") as file:
            pickle.dump(value, file, protocol=5)
            pickle.dump("second", file)
        with libhuff.open("a.huf") as file:
            self.assertTrue(pickle.load(file) == value)
            self.assertEqual(pickle.load(file), "second")

    def test_tarfile(self):
        Path("big").write_bytes(DATA)
        Path("small").write_bytes(b"small")
        with libhuff.open("a.huf", "w") as file, tarfile.open(fileobj=file, mode="w") as archive:
            archive.add("big")
            archive.add("small")
        with libhuff.open("a.huf") as file, tarfile.open(fileobj=file) as archive:
            self.assertEqual(archive.extractfile("small").read(), b"small")
            self.assertSame(archive.extractfile("big").read(), DATA)

    def test_zipfile(self):
        with libhuff.open("a.huf", "w") as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("big", DATA)
        with libhuff.open("a.huf") as file, zipfile.ZipFile(file) as archive:
            self.assertSame(archive.read("big"), DATA)


if __name__ == "__main__":
    unittest.main()
