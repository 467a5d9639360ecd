"""What goes in comes out, and the compressed bytes depend on nothing but the input and options."""

import json
import os
from subprocess import PIPE

from harness import CHUNK, CPU_LEVELS, LARGE, SMALL, Case, main, noise, read, samples, text, write


def fibonacci():
    counts = [1, 1]
    while len(counts) < 22:
        counts.append(counts[-1] + counts[-2])
    return b"".join(bytes([symbol]) * count for symbol, count in enumerate(counts))


EDGES = {
    "empty": b"",
    "one": b"x",
    "repeated": b"x" * (CHUNK + 5),
    "flat": bytes(range(256)) * 300,
    "fibonacci": fibonacci(),
    "noise": noise(CHUNK + 5),
}
MIXED = text(CHUNK) + samples(CHUNK // 2) + noise(CHUNK + 77)


class RoundTrip(Case):
    def both_ways(self, files, *args, **options):
        for name, data in files.items():
            write(name, data)
        self.huff("-cf", *args, *files, **options)
        for name, data in files.items():
            self.assertTrue(read(name) == data, name)
            os.remove(name)
        self.huff("-d", *(name + ".huf" for name in files), **options)
        for name, data in files.items():
            self.assertTrue(read(name) == data, name)
            self.assertLessEqual(len(read(name + ".huf")), len(data) + 32 + len(data) // 10000)

    def test_edge_cases_by_file_at_every_cpu_level(self):
        for level in CPU_LEVELS:
            self.both_ways(EDGES, env={"HUFF_CPU": level})

    def test_edge_cases_by_pipe(self):
        for name, data in EDGES.items():
            self.assertTrue(self.unpack(self.pack(data)) == data, name)

    def test_sizes_around_blocks_and_chunks(self):
        edges = (4096, CHUNK // 4, CHUNK // 2, CHUNK, 2 * CHUNK)
        self.both_ways({str(e + d): LARGE[: e + d] for e in edges for d in range(-3, 4)})

    def test_dash_is_standard_input(self):
        self.assertEqual(self.huff("-d", "-", data=self.pack(SMALL, "-")).out, SMALL)

    def test_same_bytes_for_any_threads_cpu_and_source(self):
        write("f", MIXED)
        expected = self.pack(MIXED, "-T1")
        for threads, level in zip(("0", "2", "3", "16"), CPU_LEVELS):
            env = {"HUFF_CPU": level}
            self.assertTrue(self.huff("-T", threads, "--stdout", "f", env=env).out == expected)
            self.assertTrue(self.huff("-T", threads, data=MIXED, env=env).out == expected)
            self.assertTrue(self.huff("-dT", threads, data=expected, env=env).out == MIXED)

    def test_short_reads_and_writes(self):
        write("f", LARGE)
        packed = self.pack(LARGE)
        faults = "read:0:short:4093 write:0:short:5001"
        self.assertTrue(self.huff("--stdout", "f", faults=faults).out == packed)
        self.assertTrue(self.huff(data=LARGE, faults=faults).out == packed)
        self.assertEqual(self.huff("-d", data=self.pack(), faults="read:0:short:1").out, SMALL)

    def test_non_blocking_pipes(self):
        def unblock():
            os.set_blocking(0, False)
            os.set_blocking(1, False)

        data = noise(12 * CHUNK)
        process = self.start(stdin=PIPE, preexec_fn=unblock)
        self.assertTrue(self.unpack(self.finish(process, data=data).out) == data)

    def test_levels_map_to_the_nearest(self):
        data = samples(40000) + text(30000)
        fast, default, best = (self.pack(data, *a) for a in (["--fast"], [], ["--best"]))
        self.assertLess(len(best), len(default))
        self.assertLess(len(default), len(fast))
        for level, expected in enumerate([fast] * 3 + [default] * 4 + [best] * 2, 1):
            self.assertTrue(self.pack(data, f"-{level}") == expected, level)
        self.assertTrue(self.unpack(fast + best, "-9") == data + data)

    def test_filter_overrides_the_choice(self):
        data = noise(20003).translate(b"abcd" * 64)
        forced = [("-5", "none"), ("-9", "planes4"), ("-5", "record6")]
        for level, name in forced + [("-1", name) for name in ("bf16", "f32", "s16x2", "rgb")]:
            packed = self.pack(data, level, f"--filter={name}")
            listing = json.loads(self.huff("-lv", "--json", data=packed).out)
            self.assertEqual([use["name"] for use in listing[0]["filters"]], [name])
            self.assertTrue(self.unpack(packed) == data, name)

    def test_a_type_only_adds_candidates(self):
        data = samples(20000)
        for name in ("bf16", "f32be", "s24x2", "f64row50", "rgb"):
            self.assertLessEqual(len(self.pack(data, f"--filter={name}")), len(self.pack(data)), name)


if __name__ == "__main__":
    main()
