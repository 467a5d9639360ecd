"""The options `base` and `long`."""

import gc
import io
import os
import random
import sys
import unittest
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import libhuff
from harness import CHUNK, HUFF, Case, Pipe, flipped
from libhuff import compress, decompress

OLD = random.Random(1).randbytes(5 * CHUNK)
NEW = OLD[:1000] + b"changed" + OLD[1007:]


class Forms(Case):
    def setUp(self):
        super().setUp()
        Path("old").write_bytes(OLD)
        Path("old.huf").write_bytes(compress(OLD))

    def test_any_form_expands_what_any_other_wrote(self):
        forms = [OLD, bytearray(OLD), compress(OLD), "old", Path("old"), "old.huf"]
        for writer, reader in zip(forms, forms[1:] + forms[:1]):
            packed = compress(NEW, base=writer)
            self.assertLess(len(packed), len(NEW) // 50)
            self.assertSame(decompress(packed, base=reader), NEW)

    def test_files_agree_with_the_command(self):
        with libhuff.open("new.huf", "w", base="old") as file:
            file.write(NEW)
        self.assertLess(os.path.getsize("new.huf"), len(NEW) // 50)
        self.assertSame(self.output(HUFF, "-d", "--stdout", "--base", "old", "new.huf"), NEW)
        with libhuff.open("new.huf", base="old.huf") as file:
            self.assertEqual(file.read(2000), NEW[:2000])
            file.seek(3 * CHUNK + 1)
            self.assertSame(file.read(), NEW[3 * CHUNK + 1 :])

    def test_a_file_keeps_its_base_alive_and_then_lets_go(self):
        packed = compress(NEW, base=OLD)
        descriptors = len(os.listdir("/dev/fd"))
        files = [libhuff.open(io.BytesIO(packed), base=base) for base in ("old", bytearray(OLD))]
        os.remove("old")
        gc.collect()
        for file in files:
            with file:
                self.assertSame(file.read(), NEW)
        self.assertEqual(len(os.listdir("/dev/fd")), descriptors)

    def test_a_missing_or_wrong_base_is_told_from_damage(self):
        packed = compress(NEW, base=OLD)
        for base, cause in [
            (None, "BASE_MISSING"),
            (OLD[::-1], "BASE_WRONG"),
            (flipped(compress(OLD), CHUNK // 2), "BASE_UNUSABLE"),
        ]:
            with self.subTest(cause), self.assertFails(cause):
                decompress(packed, base=base)

    def test_what_is_no_base(self):
        self.assertRaisesRegex(TypeError, "a path or a buffer", compress, NEW, base=io.BytesIO(OLD))
        self.assertRaises(FileNotFoundError, compress, NEW, base="absent")
        self.assertRaises(FileNotFoundError, compress, NEW, base=["old", ""])
        self.assertRaises(ValueError, compress, NEW, base="old\0er")
        self.assertRaises(TypeError, compress, NEW, base=["old", None])
        os.mkfifo("fifo")
        self.assertRaises(OSError, compress, NEW, base="fifo")


class Parts(Case):
    def setUp(self):
        super().setUp()
        self.halves = [OLD[: 2 * CHUNK + 77], OLD[2 * CHUNK + 77 :]]
        os.makedirs("shards/deeper")
        Path("shards/one").write_bytes(self.halves[0])
        Path("shards/deeper/two.huf").write_bytes(compress(self.halves[1]))
        Path("shards/other").write_bytes(OLD[::-1])

    def test_a_folder_or_a_list_in_any_order(self):
        forms = [
            "shards",
            self.halves[::-1],
            ("shards/deeper", bytearray(self.halves[0])),
            libhuff.Base([Path("shards"), b"unrelated"]),
        ]
        for writer, reader in zip(forms, forms[1:] + forms[:1]):
            packed = compress(NEW, base=writer)
            self.assertLess(len(packed), len(NEW) // 50)
            self.assertSame(decompress(packed, base=reader), NEW)
        self.assertSame(self.output(HUFF, "-d", "--base", "shards", input=packed), NEW)
        self.assertSame(decompress(compress(NEW, base=[])), NEW)

    def test_the_error_says_what_is_sought(self):
        packed = compress(NEW, base="shards")
        with self.assertFails("BASE_WRONG") as caught:
            decompress(packed, base="shards/deeper")
        sought = f"{len(self.halves[0])} bytes, CRC-32 {zlib.crc32(self.halves[0]):08x}"
        self.assertIn(sought, str(caught.exception))

    def test_a_chain(self):
        os.mkdir("run")
        content = bytearray(OLD[: 2 * CHUNK])
        for step in range(18):
            for start in range(step * 64, len(content), 4096):
                content[start : start + 64] = random.Random(start).randbytes(64)
            base = f"run/{step - 1}.huf" if step == 1 else "run"
            with libhuff.open(f"run/{step}.huf", "x", base=base) as file:
                file.write(content)
        self.assertLess(os.path.getsize("run/17.huf"), len(content) // 20)
        with libhuff.open("run/17.huf", base="run") as file:
            file.seek(CHUNK + 5)
            self.assertSame(file.read(), content[CHUNK + 5 :])
        self.assertRaisesRegex(ValueError, "base", libhuff.open, "run/3.huf", "w", base="run")
        os.remove("run/0.huf")
        with self.assertFails("BASE_INCOMPLETE") as caught:
            libhuff.open("run/17.huf", base="run").read()
        self.assertRegex(str(caught.exception), r"run/\d+\.huf")

    def test_more_parts_than_descriptors(self):
        script = """if True:
            import libhuff, pathlib, random, resource
            resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
            parts = [random.Random(number).randbytes(60_000) for number in range(100)]
            for number, part in enumerate(parts):
                pathlib.Path("shards", str(number)).write_bytes(part)
            content = b"".join(parts[::-2])
            packed = libhuff.compress(content, base="shards")
            assert len(packed) < len(content) // 4, len(packed)
            assert libhuff.decompress(packed, base="shards") == content
        """
        self.output(sys.executable, "-c", script)

    def test_threads_share_a_base(self):
        base = libhuff.Base("shards")
        os.chdir("shards")
        pieces = [NEW[start : start + 50_000] for start in range(0, len(NEW) - 50_000, 100_001)]
        with ThreadPoolExecutor(4) as pool:
            packed = list(pool.map(lambda piece: compress(piece, base=base), pieces))
            self.assertTrue(list(pool.map(lambda x: decompress(x, base=base), packed)) == pieces)
        self.assertLess(sum(map(len, packed)), len(NEW) // 10)
        self.assertTrue(packed == [compress(piece, base=".") for piece in pieces])

    @unittest.skipUnless(os.path.exists("/proc/self/io"), "needs Linux's count of bytes read")
    def test_a_base_is_prepared_once(self):
        def bytes_read():
            return int(Path("/proc/self/io").read_text().split()[1])

        base, costs = libhuff.Base("shards"), []
        for _ in range(2):
            before = bytes_read()
            self.assertLess(len(compress(OLD[8192:16384], base=base)), 200)
            costs.append(bytes_read() - before)
        self.assertLess(costs[1], costs[0] // 4)


class Changes(Case):
    """A base that changes during compression would leave data that nothing can expand."""

    def rewrite(self):
        Path("old").write_bytes(OLD[::-1])

    def rewrite_and_set_the_time_back(self):
        known = os.stat("old")
        while os.stat("old").st_ctime_ns == known.st_ctime_ns:
            self.rewrite()
            os.utime("old", (1, 1))

    def replace(self):
        Path("other").write_bytes(OLD[::-1])
        os.replace("other", "old")

    def move_and_rewrite(self):
        os.rename("old", "other")
        Path("other").write_bytes(OLD[::-1])

    def start(self):
        Path("old").write_bytes(OLD)
        os.utime("old", (1, 1))

    def test_under_a_writer(self):
        memory = bytearray(OLD)
        for base, change, long in [
            ("old", self.rewrite, False),
            ("old", self.rewrite, True),
            ("old", self.replace, False),
            ("old", self.move_and_rewrite, False),
            ([b"first", "old"], self.rewrite_and_set_the_time_back, False),
            ([b"first", memory], memory.reverse, False),
        ]:
            self.start()
            with self.subTest(change=change.__name__, long=long):
                try:
                    with libhuff.open("new.huf", "w", base=base, long=long) as file:
                        file.write(NEW)
                        file.flush()
                        change()
                except libhuff.HuffError as error:
                    self.assertIn("changed", str(error))
                    with self.assertFails("TRUNCATED"):
                        decompress(Path("new.huf").read_bytes(), base=OLD)
                else:  # A long writer reads its base at the end, and may find no use for it.
                    self.assertTrue(long)
                    self.assertSame(decompress(Path("new.huf").read_bytes()), NEW)

    def test_beneath_the_part_that_is_used(self):
        self.start()
        newer = bytes(byte ^ 1 for byte in NEW[:9]) + NEW[9:]
        compressor = libhuff.Compressor(base=[compress(NEW, base="old"), "old"])
        compressor.compress(newer)
        os.utime("old", (2, 2))
        with self.assertFails("BASE_WRONG"):
            compressor.compress(newer)

    def test_what_is_no_change(self):
        self.start()
        Path("log").write_bytes(b"It shares the folder, and is not used.")
        with libhuff.open("new.huf", "w", base=".") as file:
            file.write(NEW)
            Path("log").write_bytes(b"Something else")
            os.chmod("old", 0o400)
            os.link("old", "link")
        self.assertSame(decompress(Path("new.huf").read_bytes(), base=OLD), NEW)

    def test_a_prepared_base_keeps_memory_as_it_was(self):
        memory = bytearray(OLD)
        base, compressor = (
            libhuff.Base(memoryview(memory).toreadonly()),
            libhuff.Compressor(base=memory),
        )
        memory[:] = NEW
        for packed in (compress(memory, base=base), compressor.compress(memory)):
            self.assertLess(len(packed), len(NEW) // 50)
            self.assertSame(decompress(packed, base=OLD), NEW)


class Long(Case):
    TWICE = OLD + b"between" + OLD

    def setUp(self):
        super().setUp()
        self.packed = compress(self.TWICE, long=True)

    def test_every_way_to_write(self):
        self.assertLess(len(self.packed), 1.02 * len(OLD))
        self.assertSame(self.output(HUFF, "--long", input=self.TWICE), self.packed)
        compressor = libhuff.Compressor(long=True)
        for content in (self.TWICE, b"", self.TWICE[::-1], self.TWICE):
            self.assertSame(compressor.compress(content), compress(content, long=True))
        with libhuff.open(pipe := Pipe(), "w", long=True, threads=2) as file:
            for start in range(0, len(self.TWICE), 999_999):
                self.assertEqual(file.tell(), start)
                file.write(self.TWICE[start : start + 999_999])
                file.flush()
        self.assertSame(pipe.inner.getvalue(), self.packed)

    def test_every_way_to_read(self):
        self.assertSame(decompress(self.packed), self.TWICE)
        Path("a.huf").write_bytes(self.packed)
        dribble = Pipe(self.packed, 2)
        dribble.read = lambda size: dribble.inner.read(size if dribble.inner.tell() > 9 else 2)
        for source in ("a.huf", io.BytesIO(self.packed), Pipe(self.packed), dribble):
            with self.subTest(source), libhuff.open(source) as file:
                self.assertSame(file.read(9) + file.read(), self.TWICE)
        for packed, causes in [
            (self.packed[:-1], ["TRUNCATED"]),
            (flipped(self.packed, -3), ["CHECKSUM"]),
            (self.packed + b"more", ["TRAILING"]),
        ]:
            with self.subTest(causes), self.assertFails(*causes):
                libhuff.open(io.BytesIO(packed)).read()

    def test_a_pipe_cannot_go_back_to_a_later_frame(self):
        joined = compress(b"first") + self.packed
        self.assertSame(libhuff.open(io.BytesIO(joined)).read(), b"first" + self.TWICE)
        with self.assertFails("READ_BACK"):
            libhuff.open(Pipe(joined)).read()

    def test_a_failed_block_writes_nothing(self):
        Path("a.huf").write_bytes(self.packed)
        with self.assertRaises(KeyError), libhuff.open("a.huf", "a", long=True) as file:
            file.write(OLD)
            raise KeyError
        self.assertSame(Path("a.huf").read_bytes(), self.packed)

    def test_a_writer_left_open_at_exit_is_finished(self):
        script = "import libhuff; file = libhuff.open('a.huf', 'wt', long=True); file.write('all')"
        self.output(sys.executable, "-c", script)
        self.assertEqual(decompress(Path("a.huf").read_bytes()), b"all")


if __name__ == "__main__":
    unittest.main()
