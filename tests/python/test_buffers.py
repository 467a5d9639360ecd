"""compress and decompress."""

import array
import ctypes
import io
import mmap
import pickle
import sys
import tracemalloc
import unittest

import libhuff
from harness import CHUNK, HUFF, VERSION, Case, flipped, layouts_given, text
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


class Layouts(Case):
    def test_what_reaches_the_library(self):
        rows = memoryview(bytes(48)).cast("h", (4, 6))
        for data, options, expected in [
            (b"plain", {}, None),
            (bytearray(b"plain"), {}, None),
            (rows, {}, "<integer2 (4, 6)"),
            (array.array("d", [1, 2]), {}, "<float8 (2,)"),
            ((ctypes.c_int32.__ctype_be__ * 3)(), {}, ">integer4 (3,)"),
            (bytes(48), {"shape": [4, 12]}, "<integer1 (4, 12)"),
            (bytes(48), {"dtype": "bfloat16"}, "<float2 ()"),
            (bytes(48), {"dtype": "float8_e4m3fn", "shape": (-1, 8)}, "<float1 (1, 8)"),
            (bytes(48), {"dtype": ">c16", "shape": 3}, ">float8 (3, 2)"),
            (bytes(48), {"dtype": "<M8[ns]"}, "<integer8 ()"),
            (bytes(48), {"dtype": "U3"}, "<record12 ()"),
            (bytes(48), {"filter": "f32be", "shape": (3, 4)}, ">float4 (3, 4)"),
            (rows, {"dtype": "float16"}, "<float2 (4, 6)"),
            (rows, {"dtype": "uint32"}, "<integer4 ()"),
            (rows, {"filter": "u16"}, "<integer2 (4, 6)"),
            (rows, {"filter": "bf16"}, None),
        ]:
            with self.subTest(expected, **options), layouts_given() as given:
                self.assertSame(decompress(compress(data, **options)), bytes(data))
                self.assertEqual(given, [expected])

    def test_bad_ones(self):
        for dtype in ("", "f16", "object", "float"):
            self.assertRaisesRegex(ValueError, "unknown dtype", compress, b"", dtype=dtype)
        self.assertRaises(TypeError, compress, b"", dtype=4)
        self.assertRaises(TypeError, compress, b"", shape=(2.5, 2))
        self.assertRaises(ValueError, compress, b"", shape=(2, -1))


class Reuse(Case):
    def test_each_call_stands_alone(self):
        numbers = array.array("h", range(-9000, 9000))
        with libhuff.Compressor(9) as compressor, libhuff.Decompressor() as decompressor:
            for data in (numbers, DATA, b"", bytes(numbers)):
                packed = compressor.compress(data)
                self.assertSame(packed, compress(data, 9))
                with self.assertFails("CHECKSUM", "DAMAGED"):
                    decompressor.decompress(flipped(PACKED, 5000))
                self.assertSame(decompressor.decompress(packed), bytes(data))
        self.assertRaisesRegex(ValueError, "closed", compressor.compress, b"")
        self.assertRaisesRegex(ValueError, "unknown filter", libhuff.Compressor, filter="?")


class Refusals(Case):
    def test_pointers_to_objects(self):
        class Record(ctypes.Structure):
            _fields_ = [("number", ctypes.c_int64), ("thing", ctypes.py_object)]

        class Sound(ctypes.Structure):
            _fields_ = [("O", ctypes.c_int64)]

        packed = compress(bytes(8))
        for pointers in ((ctypes.py_object * 2)(1, 2), (Record * 2)()):
            for call in (
                compress,
                decompress,
                lambda x: compress(b"", base=x),
                lambda x: decompress(packed, out=x),
                libhuff.open(io.BytesIO(), "w").write,
                libhuff.open(io.BytesIO(packed)).readinto,
            ):
                self.assertRaisesRegex(TypeError, "Python objects", call, pointers)
        self.assertEqual(decompress(packed, out=(Sound * 2)()), 8)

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
        with self.assertRaises(ValueError):
            compress(data, filter="?", base=base)
        try:
            decompress(data, out=out, base=base)
        except libhuff.HuffError:
            for buffer in (data, out, base):
                buffer.clear()  # Raises BufferError if the buffer is still held.
        self.assertEqual(data + out + base, b"")


if __name__ == "__main__":
    unittest.main()
