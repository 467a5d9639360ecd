"""Usage: same_bytes.py NATIVE_HUFF CPU_LEVEL COMMAND...

COMMAND runs huff on another CPU. It must use CPU_LEVEL, compress to the very bytes that
NATIVE_HUFF does, and expand them again.
"""

import math
import os
import random
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

SIZE = 256 * 1024 + 40001  # A whole chunk, and a ragged one.
FILTERS = """none planes2 planes4 planes8 rgb rgba bf16 f16 f32be f64
    s8x2 u16 s16x2 s16bex3 s32 u32bex4 s64 s64bex2""".split()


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


def run(command, data=b""):
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def main(native, level, *other):
    version = run([*other, "-V"]).decode()
    if f"CPU level: {level}," not in version:
        sys.exit(f"expected the level {level}: {version}")

    plain, filtered = make_inputs()
    inputs = {**plain, **filtered}
    for name, data in filtered.items():
        if len(run([native], data)) >= len(run([native, "--filter=none"], data)):
            sys.exit(f"{name} no longer gets a filter, so it tests too little")

    cases = [(name, option) for name in inputs for option in ("-1", "-5", "-9")]
    cases += [("stereo", f"--filter={name}") for name in FILTERS]
    cases += [("text", "--format=gzip"), ("text", "--format=algs4")]

    def fault(case):
        name, option = case
        packed = run([native, option], inputs[name])
        if run([*other, "-T2", option], inputs[name]) != packed:
            return f"{name} with {option} compresses to other bytes"
        formats = [option] if option.startswith("--format") else []
        if run([*other, "-T2", "-d", *formats], packed) != inputs[name]:
            return f"{name} with {option} expands to other bytes"
        return None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = list(filter(None, pool.map(fault, cases)))
    if faults:
        sys.exit("\n".join(faults))
    print(f"{other[0]}, {level}: the same bytes in all {len(cases)} cases")


if __name__ == "__main__":
    main(*sys.argv[1:])
