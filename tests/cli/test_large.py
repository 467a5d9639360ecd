"""Sizes past 32 bits, and the bound on memory."""

import json
import os
import threading
import zlib
from subprocess import DEVNULL, PIPE

from harness import CHUNK, Case, main, noise, read, samples, text, weights, write

MIB = 1 << 20


def feed(pipe, piece, size):
    with pipe:
        for done in range(0, size, len(piece)):
            pipe.write(piece[: size - done])


class Large(Case):
    def test_more_than_4_gib_through_a_pipe(self):
        # The piece's length is no power of two, so an offset that wraps gives other bytes.
        size, piece = 2**32 + 1, text(20000) + bytes(MIB + 1)
        with open("f.huf", "wb") as packed:
            process = self.start("-1", stdin=PIPE, stdout=packed, stderr=None)
            feed(process.stdin, piece, size)
            self.assertEqual(process.wait(), 0)
        cat = self.start("-dcf", "--format=gzip", "f.huf", stderr=None)
        with cat, self.start("-d", stdin=cat.stdout, stderr=None) as process:
            for done in range(0, size, len(piece)):
                self.assertTrue(process.stdout.read(len(piece)) == piece[: size - done], done)
            self.assertEqual(process.stdout.read(), b"")
        self.assertEqual(process.returncode, 0)

        self.assertEqual(
            json.loads(self.huff("-l", "--json", "f.huf").out)[0]["content_size"], size
        )
        start = (size - 1) // len(piece) * len(piece)
        tail = self.huff("-d", f"--range={start}", "f.huf").out
        self.assertTrue(tail == piece[: size - start])

    def test_algs4_refuses_2_gib(self):
        with open("f", "wb") as sparse:
            sparse.truncate(2**31)
        self.assertIn("2147483647", self.huff("--format=algs4", "f", status=1).err)
        self.assertEqual(os.listdir(), ["f"])

    def peak(self, *args, **options):
        """In KiB, at the last close. Unlike getrusage, this leaves out the parent before exec."""
        if not os.path.exists("/proc/self/status"):
            self.skipTest("no /proc")
        with self.paused("close:1", "-T2", *args, stdout=DEVNULL, **options) as process:
            status = read(f"/proc/{process.pid}/status").decode()
        return int(status.split("VmHWM:")[1].split()[0])

    def test_peak_memory_with_two_threads(self):
        write("f", (text(4 * CHUNK) + samples(CHUNK) + noise(2 * CHUNK)) * 24)
        for args in (["-1"], [], ["-9"], ["--format=gzip"], ["--format=algs4"]):
            with self.subTest(args=args):
                self.assertLessEqual(self.peak("-f", *args, "f", "-o", "packed"), 16 * 1024)
                self.assertLessEqual(self.peak("-dc", *args, "packed"), 16 * 1024)

    def test_peak_memory_with_a_base(self):
        old = weights(48 * MIB)
        write("old", old)
        write("f", old[32 * MIB + 6 :] + weights(MIB, seed=2) + old[: 8 * MIB])
        self.huff("old")
        for base in ("--base=old", "--base=old.huf"):
            for level in ("-5", "-9"):
                with self.subTest(base=base, level=level):
                    self.assertLessEqual(self.peak("-f", base, level, "f"), 16 * 1024)
                    self.assertLess(os.path.getsize("f.huf"), 2 * MIB)
            self.assertLessEqual(self.peak("-dc", base, "f.huf"), 16 * 1024)

    def test_peak_memory_with_a_large_base_and_every_step(self):
        piece = weights(4 * MIB)
        with open("old", "wb") as old:
            for turn in range(130):
                old.write(piece.translate(bytes((byte + turn) % 256 for byte in range(256))))
        self.huff("-1", "old")
        words = noise(4 * 30000)
        table = b"".join(words[i * i % 30000 * 4 :][:4] for i in range(CHUNK // 2))
        every_step = text(2 * CHUNK) + samples(2 * CHUNK) + table + bytes(CHUNK) + noise(CHUNK)
        write("f", (piece[5 : MIB + 70000] + every_step) * 4)
        self.assertLessEqual(self.peak("-f", "--base=old.huf", "-9", "f"), 20 * 1024)
        self.assertLessEqual(self.peak("-dc", "--base=old.huf", "f.huf"), 16 * 1024)

    def test_peak_memory_of_piped_algs4(self):
        reader, writer = os.pipe()
        feeder = threading.Thread(target=feed, args=(open(writer, "wb"), text(MIB), 48 * MIB))
        feeder.start()
        with open(reader, "rb") as pipe:
            self.assertLessEqual(self.peak("--format=algs4", stdin=pipe), 16 * 1024)
        feeder.join()

    def test_peak_memory_when_headers_lie(self):
        whole = self.pack(text(2 * CHUNK))
        for position in range(4, 24):
            write("lie.huf", whole[:position] + b"\xff\xff\xff\x7f" + whole[position + 4 :])
            self.assertLessEqual(self.peak("-t", "lie.huf", status=1), 16 * 1024)

    def test_peak_memory_of_a_gzip_bomb(self):
        deflate = zlib.compressobj(wbits=31)
        write("bomb.gz", deflate.compress(bytes(64 * MIB)) + deflate.flush())
        self.assertLessEqual(self.peak("-dc", "bomb.gz"), 16 * 1024)


if __name__ == "__main__":
    main()
