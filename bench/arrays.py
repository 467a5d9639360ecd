#!/usr/bin/env python3
"""Usage: build/venv/bin/python bench/arrays.py FOLDER [--zarr] [--chunk KIB] [--rounds N] [--each]

Writes and reads real arrays through h5py, or Zarr, with huff and its peers, and prints a Markdown
table of geometric means. FOLDER holds the files that arrays.tsv names; sources.tsv says where each
comes from. The containers are in memory, the coders take turns, and the best round counts.
"""

import argparse
import csv
import math
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import h5py
import hdf5plugin
import numpy as np
import zarr
import zarr.codecs

import libhuff.hdf5
import libhuff.zarr

HDF5_CODERS: dict[str, Any] = {
    "huff": libhuff.hdf5.Huff(),
    "Blosc2, zstd 1, shuffle": hdf5plugin.Blosc2("zstd", 1, hdf5plugin.Blosc2.SHUFFLE),
    "Blosc2, LZ4, shuffle": hdf5plugin.Blosc2("lz4", 5, hdf5plugin.Blosc2.SHUFFLE),
    "gzip 4, shuffle": {"compression": "gzip", "shuffle": True},
}
ZARR_CODERS: dict[str, Any] = {
    "huff": libhuff.zarr.HuffCodec(),
    "Blosc, zstd 1, shuffle": zarr.codecs.BloscCodec(cname="zstd", clevel=1, shuffle="shuffle"),
    "zstd, Zarr's default": zarr.codecs.ZstdCodec(),
}

Shape = tuple[int, ...]
Store = Callable[[np.ndarray, Shape, Any], "Result"]


class Result(NamedTuple):
    size: float  # As a share of the array's bytes.
    writing: float  # Bytes a second.
    reading: float


def real_arrays(folder: Path) -> Iterator[tuple[str, np.ndarray]]:
    """In native byte order, as a program would hold them."""
    with Path(__file__).with_name("arrays.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            dtype, shape = np.dtype(row["type"]), tuple(map(int, row["shape"].split("x")))
            content = next(folder.rglob(row["file"])).read_bytes()
            stride = dtype.itemsize * math.prod(shape[1:]) + int(row["gap"])
            strides = (stride, *np.empty(shape[1:], dtype).strides)
            array = np.ndarray(shape, dtype, content, int(row["start"]), strides)
            yield row["file"], np.ascontiguousarray(array, dtype.newbyteorder("="))


def chunk_shape(array: np.ndarray, size: int) -> Shape:
    """Halves the longest axis until a chunk has at most `size` bytes."""
    shape = list(array.shape)
    while math.prod(shape) * array.itemsize > size:
        longest = shape.index(max(shape))
        shape[longest] = (shape[longest] + 1) // 2
    return tuple(shape)


def measure(array: np.ndarray, write: Callable[[], Any], size: Callable[[Any], int]) -> Result:
    start = time.perf_counter()
    stored = write()
    middle = time.perf_counter()
    restored = stored[...]
    end = time.perf_counter()
    if restored.tobytes() != array.tobytes():
        sys.exit("an array did not come back whole")
    total = array.nbytes
    return Result(size(stored) / total, total / (middle - start), total / (end - middle))


def through_h5py(array: np.ndarray, chunks: Shape, coder: Any) -> Result:
    # With no cache of chunks, each is coded within the call that is timed.
    with h5py.File("bench", "w", driver="core", backing_store=False, rdcc_nbytes=0) as file:
        return measure(
            array,
            lambda: file.create_dataset("a", data=array, chunks=chunks, **coder),
            lambda stored: stored.id.get_storage_size(),
        )


def through_zarr(array: np.ndarray, chunks: Shape, coder: Any) -> Result:
    files: dict[str, Any] = {}
    return measure(
        array,
        lambda: zarr.create_array(files, data=array, chunks=chunks, compressors=coder),
        lambda _: sum(len(data) for name, data in files.items() if name != "zarr.json"),
    )


def race(
    store: Store, coders: dict[str, Any], array: np.ndarray, chunks: Shape, rounds: int
) -> list[Result]:
    turns = [[store(array, chunks, coder) for coder in coders.values()] for _ in range(rounds)]
    return [Result(*map(max, zip(*results))) for results in zip(*turns)]


def print_row(name: str, result: Result) -> None:
    size, writing, reading = result
    print(f"| {name} | {size:.1%} | {writing / 1e6:,.0f} | {reading / 1e6:,.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__.removeprefix("Usage: "))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--zarr", action="store_true", help="go through Zarr, and not h5py")
    parser.add_argument("--chunk", type=int, default=1024, help="the most KiB in a chunk")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--each", action="store_true", help="print each array's rows too")
    arguments = parser.parse_args()
    store, coders = (through_zarr, ZARR_CODERS) if arguments.zarr else (through_h5py, HDF5_CODERS)

    print("| Coder | Size | Write, MB/s | Read, MB/s |\n|---|--:|--:|--:|")
    races = []
    for file, array in real_arrays(arguments.folder):
        if arguments.zarr and array.dtype.kind == "V":
            continue  # Zarr's format 3 has no standard type for records.
        chunks = chunk_shape(array, arguments.chunk * 1024)
        races.append(race(store, coders, array, chunks, arguments.rounds))
        for name, result in zip(coders, races[-1] if arguments.each else []):
            print_row(f"{file}: {name}", result)
    for name, results in zip(coders, zip(*races)):
        print_row(name, Result(*map(geometric_mean, zip(*results))))


if __name__ == "__main__":
    main()
