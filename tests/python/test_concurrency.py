"""Threads and forks."""

import os
import signal
import sys
import sysconfig
import threading
import traceback
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import libhuff
from harness import CHUNK, Case, text
from libhuff import compress, decompress

DATA = text(24 * CHUNK)
PACKED = compress(DATA)


def on_threads(function, count=8):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(function, range(count)))


class Threads(Case):
    def test_calls_at_once(self):
        def round_trip(number):
            return decompress(compress(DATA[number:], threads=2), threads=2) == DATA[number:]

        self.assertEqual(on_threads(round_trip), [True] * 8)

    def test_coders_are_shared(self):
        compressor, decompressor = libhuff.Compressor(), libhuff.Decompressor()

        def round_trips(number):
            pieces = [DATA[number * n :][:3000] for n in range(20)]
            return [decompressor.decompress(compressor.compress(x)) for x in pieces] == pieces

        self.assertEqual(on_threads(round_trips), [True] * 8)

    @unittest.skipUnless(sysconfig.get_config_var("Py_GIL_DISABLED"), "needs free-threaded Python")
    def test_the_lock_stays_off(self):
        self.assertFalse(sys._is_gil_enabled())

    def test_coding_lets_other_threads_run(self):
        """No thread is made to yield here, so the other runs only if a call lets go of the lock."""
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        for call in (lambda: compress(DATA, threads=1), lambda: decompress(PACKED, threads=1)):
            go = threading.Event()
            other = threading.Thread(target=go.wait)
            other.start()
            go.set()
            self.assertTrue(any(call() and not other.is_alive() for _ in range(2000)))

    def test_writes_to_one_file_stay_whole(self):
        sizes = (1000, CHUNK + 1000, 5 * CHUNK)
        with libhuff.open("a.huf", "w", threads=2) as file:
            on_threads(lambda n: [file.write(b"%c" % (65 + n) * size + b"\n") for size in sizes])
        with libhuff.open("a.huf") as file:
            lines = sorted(file)
        self.assertSame(
            lines, [b"%c" % (65 + n) * size + b"\n" for n in range(8) for size in sizes]
        )

    def test_reads_from_one_file_stay_whole(self):
        Path("a.huf").write_bytes(PACKED)
        with libhuff.open("a.huf", threads=2) as file:
            pieces = on_threads(lambda _: file.read(3 * CHUNK))
        self.assertSame(b"".join(sorted(pieces, key=DATA.index)), DATA)


class Forks(Case):
    def in_child(self, function):
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if child == 0:
            signal.alarm(30)
            try:
                function()
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        self.assertEqual(os.waitpid(child, 0)[1], 0)

    def test_calls(self):
        self.assertSame(compress(DATA, threads=3), PACKED)
        self.in_child(lambda: self.assertSame(compress(DATA, threads=3), PACKED))

    def test_both_go_on_with_a_reader_that_has_used_threads(self):
        Path("a.huf").write_bytes(PACKED)
        for start in (0, 1):
            file = libhuff.open("a.huf", threads=3)
            file.seek(start)
            file.read(8 * CHUNK)

            def finish(file=file, start=start):
                with file:
                    self.assertSame(file.read(), DATA[start + 8 * CHUNK :])

            self.in_child(finish)
            finish()

    def test_a_child_that_closes_a_writer_leaves_it_to_the_parent(self):
        with libhuff.open("a.huf", "w", threads=3) as file:
            file.write(DATA[:-200])
            file.write(DATA[-200:-100])
            self.in_child(file.close)
            file.write(DATA[-100:])
        self.assertSame(Path("a.huf").read_bytes(), PACKED)

    def test_a_child_takes_over_a_writer(self):
        file = libhuff.open("a.huf", "w", threads=3)
        self.addCleanup(file.close)
        file.write(DATA[: 12 * CHUNK + 5])
        self.in_child(lambda: (file.write(DATA[12 * CHUNK + 5 :]), file.close()))
        self.assertSame(Path("a.huf").read_bytes(), PACKED)


if __name__ == "__main__":
    unittest.main()
