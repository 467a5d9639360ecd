"""Damaged input gives exit status 1, the file's name and a cause, and no wrong byte."""

import os
import signal
import time
from subprocess import PIPE

from harness import CHUNK, LARGE, PATIENCE, SMALL, Case, main, names, noise, read, write


def flip(data, bit):
    damaged = bytearray(data)
    damaged[bit // 8] ^= 1 << bit % 8
    return bytes(damaged)


class Damage(Case):
    def causes(self, variants):
        """Expands them all in one run. Returns each one's message, or None if it expanded."""
        files = [f"{index}.huf" for index in range(len(variants))]
        for name, data in zip(files, variants):
            write(name, data)
        lines = self.huff("-dq", *files, status=1).err.splitlines()
        said = dict(line.split(": ", 2)[1:] for line in lines)
        self.assertEqual(names(), sorted(files + [n[:-4] for n in files if n not in said]))
        return [said.get(name) for name in files]

    def test_every_cut(self):
        whole = self.pack(SMALL[:700])
        for cause in self.causes([whole[:size] for size in range(len(whole))]):
            self.assertRegex(cause, "cut|truncated|ends")

    def test_every_flipped_bit(self):
        data = SMALL[:200]
        whole = self.pack(data)
        causes = self.causes([flip(whole, bit) for bit in range(8 * len(whole))])
        for index, cause in enumerate(causes):
            self.assertTrue(cause or read(str(index)) == data, index)

    def test_dropped_repeated_and_swapped_chunks(self):
        # Noise is stored as it is, so each chunk's last bytes show where it ends.
        data = noise(4 * CHUNK)
        whole = self.pack(data, "-1")
        a, b, c, d = (whole.index(data[i * CHUNK - 16 : i * CHUNK]) + 16 for i in (1, 2, 3, 4))
        head, second, third, last, end = whole[:a], whole[a:b], whole[b:c], whole[c:d], whole[d:]
        variants = [
            head + third + last + end,
            head + second + third + end,
            head + third + second + last + end,
            head + second + second + third + last + end,
        ]
        for cause in self.causes(variants):
            self.assertIn("chunk", cause)
        self.refused("-t", data=whole[:b], says="stdin: .*(cut|truncated|ends)")

    def test_no_byte_of_a_bad_chunk_is_written(self):
        whole = self.pack(LARGE)
        write("f.huf", flip(whole, 4 * len(whole)))
        for threads in ("-T1", "-T3"):
            by_file = self.huff("-dc", threads, "f.huf", status=1)
            by_pipe = self.huff("-d", threads, data=read("f.huf"), status=1)
            for result in (by_file, by_pipe):
                self.assertTrue(result.out in (b"", LARGE[:CHUNK]))

    def test_force_keeps_the_older_output(self):
        write("f", b"older")
        write("f.huf", self.pack(LARGE)[:-1])
        self.refused("-df", "--rm", "f.huf", says="f.huf: ")

    def test_joined_files(self):
        joined = self.pack(LARGE) + self.pack(b"") + self.pack(SMALL, "-9")
        write("f.huf", joined)
        self.assertTrue(self.unpack(joined) == LARGE + SMALL)
        self.assertTrue(self.huff("-dc", "f.huf").out == LARGE + SMALL)

    def test_only_zeros_may_trail(self):
        whole = self.pack()
        self.assertEqual(self.unpack(whole + bytes(10240)), SMALL)
        for tail in (b"junk", bytes(100) + b"x"):
            write("f.huf", whole + tail)
            self.refused("-d", "f.huf", says="f.huf: .*(after|follow|trailing)")

    def test_a_failure_does_not_wait_for_more_input(self):
        # The output pipe fills, so one thread waits to write while the other waits to read.
        process = self.start("-T2", stdin=PIPE)
        process.stdin.write(bytes(3 * CHUNK) + noise(CHUNK + 1000))
        process.stdin.flush()
        time.sleep(0.3)
        process.stdout.close()
        process.wait(PATIENCE)  # First, because finish closes the input.
        self.finish(process, -signal.SIGPIPE)

    def test_test_writes_nothing(self):
        write("good.huf", self.pack())
        write("bad.huf", flip(self.pack(), 9000))
        result = self.huff("-t", "good.huf")
        self.assertEqual((result.out, result.err), (b"", ""))
        result = self.huff("-tv", "bad.huf", "good.huf", status=1)
        self.assertRegex(result.err, r"^huff: bad.huf: .+\ngood.huf: OK\n$")
        self.assertEqual(sorted(os.listdir()), ["bad.huf", "good.huf"])


if __name__ == "__main__":
    main()
