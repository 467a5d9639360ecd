"""compress and decompress."""

import array
import mmap
import pickle
import sys
import tracemalloc
import unittest

import libhuff
from harness import CHUNK, HUFF, VERSION, Case, flipped, text
from libhuff import compress, decompress

DATA = text(5 * CHUNK + 123)
PACKED = compress(DATA)


class RoundTrip(Case):
    def test_sizes_and_threads(self):
        for size in (0, 1, 4096, CHUNK - 1, CHUNK, CHUNK + 1, len(DATA)):
            for threads in (0, 1, 3, 10**30):
                with self.subTest(size=size, threads=threads):
                    packed = compress(DATA[:size], threads=threads)
                    self.assertIs(type(packed), bytes)
                    self.assertSame(decompress(packed, threads=threads), DATA[:size])

    def test_options_give_the_bytes_of_the_command(self):
        ramp = array.array("h", range(-30000, 30000)).tobytes()
        results = set()
        for options, flags in [
            ({}, []),
            ({"level": 1}, ["-1"]),
            ({"level": 9}, ["-9"]),
            ({"filter": "planes4"}, ["--filter=planes4"]),
        ]:
            packed = compress(ramp, **options)
            self.assertSame(packed, self.output(HUFF, *flags, input=ramp))
            results.add(packed)
        self.assertGreaterEqual(len(results), 3)

    def test_any_buffer(self):
        with mmap.mmap(-1, 4000) as mapped:
            mapped.write(DATA[:4000])
            square = memoryview(mapped).cast("f", (10, 100))
            for data in (bytearray(mapped), array.array("d", DATA[:4000]), mapped, square):
                self.assertSame(decompress(compress(data)), DATA[:4000])
            square.release()
        self.assertSame(decompress(memoryview(b"x" + PACKED)[1:]), DATA)

    def test_many_frames(self):
        self.assertSame(decompress(PACKED + compress(b"") + PACKED + bytes(9)), DATA * 2)

    def test_a_large_result_is_an_ordinary_bytes_object(self):
        data = DATA * 28
        packed = compress(data)
        copy = bytes(bytearray(packed))
        self.assertEqual((hash(packed), sys.getsizeof(packed)), (hash(copy), sys.getsizeof(copy)))
        self.assertSame(decompress(packed), data)

    def test_out_takes_no_copy_and_keeps_its_tail(self):
        out = bytearray(b"\xff") * (len(DATA) + 1000)
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        count = decompress(memoryview(PACKED), out=out)
        self.assertLess(tracemalloc.get_traced_memory()[1], CHUNK // 4)
        self.assertEqual(count, len(DATA))
        self.assertSame(out, DATA + b"\xff" * 1000)

    def test_version(self):
        self.assertEqual(libhuff.__version__, VERSION)


class Refusals(Case):
    def test_bad_data_names_its_cause(self):
        for data, causes, words in [
            (b"", ["TRUNCATED"], "truncated"),
            (PACKED[:-1], ["TRUNCATED"], "truncated"),
            (b"plain text", ["FORMAT"], "format"),
            (PACKED + b"more", ["TRAILING"], "trailing"),
            (flipped(PACKED, 5000), ["CHECKSUM", "DAMAGED"], "damaged"),
        ]:
            with self.subTest(words), self.assertFails(*causes) as caught:
                decompress(data)
            self.assertIn(words, str(caught.exception))

    def test_an_error_crosses_processes(self):
        with self.assertFails("TRUNCATED") as caught:
            decompress(b"")
        with self.assertFails("TRUNCATED"):
            raise pickle.loads(pickle.dumps(caught.exception))

    def test_limits_hold_before_any_output(self):
        self.assertSame(decompress(PACKED, max_size=len(DATA)), DATA)
        self.assertSame(decompress(PACKED, max_size=10**30), DATA)
        roomy, tight = bytearray(len(DATA)), bytearray(len(DATA) - 1)
        for options in ({"max_size": len(tight)}, {"out": tight}, {"out": roomy, "max_size": 0}):
            with self.assertFails("CAPACITY"):
                decompress(PACKED, **options)
        self.assertFalse(any(roomy) or any(tight))

    def test_bad_arguments(self):
        both = memoryview(bytearray(PACKED + DATA))
        for error, call in [
            (TypeError, lambda: compress("text")),
            (TypeError, lambda: compress(b"", level=1.5)),
            (TypeError, lambda: compress(b"", filter=None)),
            (TypeError, lambda: decompress(PACKED, max_size=1e9)),
            (ValueError, lambda: compress(b"", level=0)),
            (ValueError, lambda: compress(b"", level=10)),
            (ValueError, lambda: compress(b"", threads=-1)),
            (ValueError, lambda: decompress(PACKED, max_size=-1)),
            (ValueError, lambda: decompress(both[: len(PACKED)], out=both[len(PACKED) - 1 :])),
            (ValueError, lambda: decompress(PACKED, out=both, base=both[1:])),
            (BufferError, lambda: compress(both[::2])),
            (BufferError, lambda: decompress(PACKED, out=DATA)),
        ]:
            with self.subTest(line=call.__code__.co_firstlineno), self.assertRaises(error):
                call()
        with self.assertRaisesRegex(ValueError, r"unknown filter '\\x1b\[2J'"):
            compress(b"", filter="\x1b[2J")

    def test_buffers_are_let_go_after_an_error(self):
        data, out, base = bytearray(PACKED[:-1]), bytearray(len(DATA)), bytearray(10)
        with self.assertRaises(libhuff.HuffError):
            decompress(data, out=out, base=base)
        with self.assertRaises(ValueError):
            compress(data, filter="?", base=base)
        for buffer in (data, out, base):
            buffer.clear()  # Raises BufferError if the buffer is still held.


if __name__ == "__main__":
    unittest.main()
