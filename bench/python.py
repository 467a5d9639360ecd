#!/usr/bin/env python3
"""Usage: build/venv/bin/python bench/python.py LIBHUFF_SO [--rounds N] [--threads N] [--model NAME]

Times the Python package beside what it stands in for, and prints a Markdown table. scripts/venv
makes the environment, and LIBHUFF_SO is the C library of the same source, such as build/libhuff.so.
Files go to TMPDIR, which needs room for four copies of the model.
"""

import argparse
import ctypes
import multiprocessing
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import safetensors.torch
import torch
from huggingface_hub import hf_hub_download

import libhuff
import libhuff.safetensors

MIB = 2**20
BUFFER_SIZE = 64 * MIB

Task = Callable[[], object]


class Options(ctypes.Structure):
    """The fields of huff_options that every release has."""

    _fields_ = [
        ("struct_size", ctypes.c_size_t),
        ("level", ctypes.c_int32),
        ("threads", ctypes.c_int32),
        ("filter", ctypes.c_char_p),
        ("table", ctypes.c_void_p),
        ("format", ctypes.c_int64),
    ]


def race(rounds: int, *tasks: Task, before: Task = lambda: None) -> list[float]:
    """The median time of each task. They take turns, after a round that warms the caches."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(1 + rounds):
        for task, record in zip(tasks, times):
            before()
            start = time.perf_counter()
            result = task()
            record.append(time.perf_counter() - start)
            del result
    return [statistics.median(record[1:]) for record in times]


def report(task: str, ours: float, peer: str, theirs: float) -> None:
    print(
        f"| {task} | {ours * 1e3:.1f} ms | {peer} | {theirs * 1e3:.1f} ms | {ours / theirs:.2f} |"
    )


def time_loading(plain: Path, packed: Path, threads: int, rounds: int) -> None:
    def ours() -> dict[str, torch.Tensor]:
        return libhuff.safetensors.load_file(packed, threads=threads)

    def copied() -> dict[str, torch.Tensor]:
        return {name: view.clone() for name, view in safetensors.torch.load_file(plain).items()}

    def read() -> dict[str, torch.Tensor]:
        return safetensors.torch.load_file(plain, backend="pread")

    torch.testing.assert_close(ours(), read(), rtol=0, atol=0)
    times = race(rounds, ours, copied, read)
    report("`load_file`", times[0], "safetensors, mapped and cloned", times[1])
    report("`load_file`", times[0], 'safetensors, `backend="pread"`', times[2])


def time_saving(plain: Path, threads: int, rounds: int) -> None:
    tensors = safetensors.torch.load_file(plain, backend="pread")
    target = plain.with_name("saved")

    def ours() -> None:
        with libhuff.open(target, "wb", threads=threads) as file:
            torch.save(tensors, file)

    ours()
    with libhuff.open(target) as file:
        torch.testing.assert_close(torch.load(file), tensors, rtol=0, atol=0)
    times = race(rounds, ours, lambda: torch.save(tensors, target), before=target.unlink)
    report("`torch.save`", times[0], "to a plain file", times[1])


def time_buffers(library: ctypes.CDLL, data: bytes, threads: int, rounds: int) -> None:
    options = Options(ctypes.sizeof(Options), 0, threads)
    packed = libhuff.compress(data)
    room = len(data) + MIB
    out = (ctypes.c_char * room)()

    def call(function: Callable[..., int], dst: object, src: bytes) -> object:
        size, written = ctypes.c_size_t, ctypes.c_size_t()
        if function(
            dst, size(room), ctypes.byref(written), src, size(len(src)), ctypes.byref(options)
        ):
            sys.exit("the C library failed")
        return dst

    def into_new_memory() -> object:
        memory = torch.empty(room, dtype=torch.uint8)
        call(library.huff_compress, ctypes.c_void_p(memory.data_ptr()), data)
        return memory

    times = race(
        rounds,
        lambda: libhuff.compress(data, threads=threads),
        into_new_memory,
        lambda: call(library.huff_compress, out, data),
        lambda: call(library.huff_decompress, out, packed),
        lambda: libhuff.decompress(packed, out=out, threads=threads),
    )
    if out.raw[: len(data)] != data:
        sys.exit("the buffer did not come back whole")
    case = f"{len(data) // MIB} MiB, `threads={threads}`"
    report(f"`compress`, {case}", times[0], "C, into new memory", times[1])
    report(f"`compress`, {case}", times[0], "C, into memory used before", times[2])
    report(f"`decompress(out=)`, {case}", times[4], "C, into the same memory", times[3])


def memory_beyond_tensors(packed: Path, threads: int) -> int:
    """For a new process, in which no freed memory is lying about."""

    def status(field: str) -> int:
        return (
            int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024
        )

    before = status("VmRSS")
    tensors = libhuff.safetensors.load_file(packed, threads=threads)
    return status("VmHWM") - before - sum(tensor.nbytes for tensor in tensors.values())


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__.removeprefix("Usage: "))
    parser.add_argument("library", type=Path)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--model", default="openai-community/gpt2")
    arguments = parser.parse_args()
    rounds, threads = arguments.rounds, arguments.threads
    library = ctypes.CDLL(str(arguments.library.resolve()))
    torch.set_num_threads(threads)

    with tempfile.TemporaryDirectory() as folder:
        plain, packed = Path(folder, "model.safetensors"), Path(folder, "model.safetensors.huf")
        shutil.copyfile(hf_hub_download(arguments.model, plain.name), plain)
        subprocess.run([Path(sys.executable).with_name("huff"), "-q", plain], check=True)
        print("| Task | libhuff | Beside | Its time | Ratio of times |\n|---|--:|---|--:|--:|")
        time_loading(plain, packed, threads, rounds)
        time_saving(plain, threads, rounds)
        with plain.open("rb") as file:
            file.seek(max(plain.stat().st_size - BUFFER_SIZE, 0))
            data = file.read()
        for count in sorted({1, threads}):
            time_buffers(library, data, count, 3 * rounds)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            extra = pool.submit(memory_beyond_tensors, packed, threads).result()
        print(f"\n`load_file` peaks at the tensors' size plus {extra / MIB:.1f} MiB.")


if __name__ == "__main__":
    main()
