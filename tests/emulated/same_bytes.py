"""Usage: same_bytes.py NATIVE_HUFF CPU_LEVEL COMMAND...

COMMAND runs huff on another CPU. It must use CPU_LEVEL, compress to the very bytes that
NATIVE_HUFF does, and expand them again.
"""

import itertools
import math
import os
import random
import struct
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SIZE = 256 * 1024 + 40001  # A whole chunk, and a ragged one.
SMALL = 60001  # Enough for a step to be chosen, and quick under emulation.
FILTERS = """none planes2 planes4 planes8 rgb rgba bf16 f16 f32be f64
    s8x2 u16 s16x2 s16bex3 s32 u32bex4 s64 s64bex2
    s24 s24bex2 s16x7 u8x40 record30 u16row333 rgbrow100""".split()


def make_inputs():
    rng = random.Random(1)

    def skewed(symbols, weight):
        return bytes(rng.choices(symbols, [weight(i) for i in range(len(symbols))], k=SIZE))

    def array(code, value):
        count = SIZE // struct.calcsize(code)
        return struct.pack(f"{code[0]}{count}{code[1]}", *map(value, range(count)))

    def wave(i, height):
        return int(height * (1 + math.sin(i / 90)) + rng.gauss(20, 2))

    weights = array("<f", lambda i: rng.gauss(0, 0.02))
    plain = {
        "text": skewed(b" etaoinshrdlcumwfgypbvk\n,.TAISOWHjxqz", lambda i: 1 / (i + 2)),
        "dna": skewed(b"ACGT", lambda i: 1),
        "every byte": skewed(range(256), lambda i: 1 / (i + 1)),
        "deep trie": skewed(range(30), lambda i: 0.6**i),
        "noise": rng.randbytes(SIZE),
        "short": b"it was the best of times, it was the worst of times " * 3,
        "empty": b"",
    }
    filtered = {
        "f32": weights,
        "bf16": b"".join(weights[i : i + 2] for i in range(2, len(weights), 4)),
        "f64": array(">d", lambda i: rng.gauss(0, 1)),
        "stereo": array("<H", lambda i: wave(i // 2, 9000 if i % 2 else 3000)),
        "counter": b"odd" + array(">I", lambda i: 1000 * i + rng.randrange(50)),
        "rgb": array("<B", lambda i: wave(i // 3, 30 * (1 + i % 3))),
    }
    return plain, filtered


def make_step_inputs():
    """Content that calls for maps, shaped filters, palettes and repeats."""
    rng = random.Random(2)

    def joined(piece):
        data = bytearray()
        while len(data) < SMALL:
            data += piece()
        return bytes(data[:SMALL])

    def drawn(length, count):
        stock = [rng.randbytes(length) for _ in range(count)]
        return joined(lambda: rng.choice(stock))

    def walks(width, columns, spread):
        row = [rng.getrandbits(8 * width) for _ in range(columns)]

        def next_row():
            row[:] = [(value + rng.randint(-spread, spread)) % 256**width for value in row]
            return b"".join(value.to_bytes(width, "little") for value in row)

        return joined(next_row)

    times = itertools.count(0, 3)
    return {
        "sparse": joined(lambda: rng.randbytes(4) if rng.random() < 0.02 else bytes(4)),
        "24-bit": walks(3, 2, 300),
        "channels": walks(2, 7, 20),
        "image": walks(1, 333, 1),
        "records": joined(lambda: struct.pack("<IBd", next(times), rng.randrange(3), 0.1)),
        "few values": drawn(4, 30),
        "many values": drawn(8, 400),
        "long repeats": drawn(301, 20),
        "short repeats": drawn(7, 300),
    }


def make_successor(weights):
    """The next checkpoint: a longer header, and small changes to many of the weights."""
    rng = random.Random(3)
    data = bytearray(weights)
    for at in rng.sample(range(0, len(data), 4), len(data) // 16):
        data[at] ^= rng.randrange(8)
    return b"epoch" + bytes(data)


def run(command, data=b""):
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def compare(native, level, other, folder):
    version = run([*other, "-V"]).decode()
    if f"CPU level: {level}," not in version:
        sys.exit(f"expected the level {level}: {version}")

    plain, filtered = make_inputs()
    inputs = {**plain, **filtered}
    for name, data in filtered.items():
        if len(run([native], data)) >= len(run([native, "--filter=none"], data)):
            sys.exit(f"{name} no longer gets a filter, so it tests too little")

    cases = [(name, option) for name in inputs for option in ("-1", "-5", "-9")]
    cases += [("stereo", f"-1 --filter={name}") for name in FILTERS]
    cases += [("text", "--format=gzip"), ("text", "--format=algs4")]

    for name, data in make_step_inputs().items():
        if len(run([native, "-9"], data)) > 0.8 * len(run([native, "-1"], data)):
            sys.exit(f"{name} no longer gets its step, so it tests too little")
        inputs[name] = data
        cases += [(name, "-5"), (name, "-9")]

    inputs["successor"] = make_successor(inputs["f32"])
    alone = run([native], inputs["successor"])
    for file, data in {"base": inputs["f32"], "base.huf": run([native], inputs["f32"])}.items():
        (folder / file).write_bytes(data)
        option = f"--base={folder / file}"
        if len(run([native, option], inputs["successor"])) > len(alone) / 2:
            sys.exit(f"{file} is no longer used, so it tests too little")
        cases.append(("successor", option))

    def fault(case):
        name, option = case
        options = option.split() if option.startswith("-1") else [option]
        packed = run([native, *options], inputs[name])
        if run([*other, "-T2", *options], inputs[name]) != packed:
            return f"{name} with {option} compresses to other bytes"
        needed = [option] if option.startswith(("--format", "--base")) else []
        if run([*other, "-T2", "-d", *needed], packed) != inputs[name]:
            return f"{name} with {option} expands to other bytes"
        return None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = list(filter(None, pool.map(fault, cases)))
    if faults:
        sys.exit("\n".join(faults))
    print(f"{other[0]}, {level}: the same bytes in all {len(cases)} cases")


def main(native, level, *other):
    with tempfile.TemporaryDirectory() as folder:
        compare(native, level, other, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
