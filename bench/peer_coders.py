"""Each coder's settings. The peers are told the element type; huff is not.

A peer with no threads of its own gets the input in pieces, which it need not join again. Bytes
that are not elements, such as a header, go through zstd. A peer is imported only when it runs, so
that one which will not is reported.
"""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from peer_inputs import Input
from peer_results import ON_FILES
from peer_timing import Job, Parts

import libhuff

MIB = 2**20
HUFF = Path(sys.executable).with_name("huff")

Array = np.ndarray[Any, Any]


class Setting(NamedTuple):
    name: str  # The first word is the coder.
    job: Callable[[Input, int], Job]  # Takes the number of threads. Files go to the working folder.
    is_slow: bool = False
    needs_processes: bool = False  # It holds the interpreter lock, so threads would gain nothing.


def huff(level: int, source: Input, threads: int, base: bytes | None = None) -> Job:
    return Job(
        lambda: [libhuff.compress(source.data, level, threads=threads, base=base)],
        lambda packed: [libhuff.decompress(packed[0], threads=threads, base=base)],
    )


def on_files(source: Input, compress: Callable[..., object], expand: Callable[..., object]) -> Job:
    """Each function takes the names of a file to read and a file to write."""
    if not Path("input").exists():
        Path("input").write_bytes(source.data)

    def step(function: Callable[..., object], old: str, new: str) -> Parts:
        Path(new).unlink(missing_ok=True)
        function(old, new)
        return [Path(new)]

    return Job(
        lambda: step(compress, "input", "packed"), lambda _: step(expand, "packed", "expanded")
    )


def command(program: str | Path, *flags: str) -> Callable[[str, str], object]:
    return lambda old, new: subprocess.run([program, "-q", *flags, old, "-o", new], check=True)


def huff_command(source: Input, threads: int, *flags: str) -> Job:
    flags = (f"-T{threads}", *flags)
    return on_files(source, command(HUFF, *flags), command(HUFF, "-d", *flags))


def lmz(source: Input, threads: int) -> Job:
    import lmz

    lmz.backends()  # The first use compiles its kernels.
    return on_files(
        source, partial(lmz.compress, workers=threads), partial(lmz.decompress, workers=threads)
    )


def in_pieces(
    source: Input,
    threads: int,
    piece_size: int,
    compress: Callable[[Array], Any],
    expand: Callable[[Any], Any],
    *,
    aligned: bool = False,
) -> Job:
    """`compress` gets arrays of whole rows. A copy to align them is not timed."""
    import zstandard

    rows = (len(source.data) - source.start) // source.row_size
    elements = np.frombuffer(source.data, source.dtype, rows * source.channels, source.start)
    elements = np.require(elements, requirements="A") if aligned else elements
    count = max(-(-elements.nbytes // (piece_size * threads)), 1) * threads
    step = max(-(-rows // count), 1) * source.channels
    pieces = [elements[i : i + step] for i in range(0, len(elements), step)]
    ends = source.data[: source.start], source.data[source.start + elements.nbytes :]
    each = ThreadPoolExecutor(threads).map if threads > 1 else map

    def compress_all() -> Parts:
        head, tail = (end and zstandard.compress(end) for end in ends)
        return [head, *each(compress, pieces), tail]

    def expand_all(packed: Parts) -> Parts:
        head, tail = (end and zstandard.decompress(end) for end in (packed[0], packed[-1]))
        return [head, *each(expand, packed[1:-1]), tail]

    return Job(compress_all, expand_all)


def zstd(level: int, source: Input, threads: int) -> Job:
    import zstandard

    plain = Input(source.name, source.data)
    compress = partial(zstandard.compress, level=level)
    return in_pieces(plain, threads, 16 * MIB, lambda a: compress(a.data), zstandard.decompress)


def zipnn(source: Input, threads: int, base: bytes | None = None) -> Job:
    import zipnn

    # It has only float types. "float16" splits pairs of bytes and moves no bits.
    width = 4 if source.dtype.itemsize % 4 == 0 else 2
    name = "bfloat16" if source.type == "bf16" else f"float{8 * width}"
    delta = {} if base is None else {"delta_compressed_type": "byte"}
    second = {} if base is None else {"delta_second_data": base[source.start :]}
    coder = zipnn.ZipNN(bytearray_dtype=name, threads=threads, **delta)
    end = len(source.data) - (len(source.data) - source.start) % width
    copies: list[bytes] = []  # It overwrites its input.
    job = in_pieces(
        source._replace(type=f"u{width}", channels=1),
        1,
        len(source.data),
        lambda _: coder.compress(copies[-1], **second),
        lambda packed: coder.decompress(packed, **second),
    )

    def prepare() -> None:
        copies.clear()
        copies.append(bytes(memoryview(source.data)[source.start : end]))

    def expand(packed: Parts) -> Parts:
        copies.clear()
        return job.expand(packed)

    return Job(job.compress, expand, prepare)


def blosc2(codec: str, level: int, filters: list[str], source: Input, threads: int) -> Job:
    import blosc2

    width = source.row_size if source.row_size < 256 else source.dtype.itemsize
    signed_width = width - 256 * (width > 127)  # The binding wants this byte as an int8_t.
    parameters = blosc2.CParams(
        codec=blosc2.Codec[codec],
        clevel=level,
        typesize=width,
        nthreads=threads,
        filters=[blosc2.Filter[name] for name in filters],
        filters_meta=[signed_width if name == "BYTEDELTA" else 0 for name in filters],
    )
    return in_pieces(
        source,
        1,
        256 * MIB,
        lambda piece: blosc2.compress2(piece.view("u1"), cparams=parameters),
        partial(blosc2.decompress2, nthreads=threads),
    )


def as_numbers(
    source: Input,
    by_channel: bool,
    compress: Callable[[Array], Any],
    expand: Callable[[Any], Array],
) -> tuple[Callable[[Array], Any], Callable[[Any], Array]]:
    """For a coder that wants this machine's byte order, and perhaps one channel after another."""
    native, channels = source.dtype.newbyteorder("="), source.channels if by_channel else 1

    def forward(piece: Array) -> Any:
        return compress(np.ascontiguousarray(piece.reshape(-1, channels).T, native).reshape(-1))

    def backward(packed: Any) -> Array:
        numbers = expand(packed).view(native).reshape(channels, -1)
        return np.ascontiguousarray(numbers.T, source.dtype)

    return forward, backward


def pcodec(level: int, by_channel: bool, source: Input, threads: int) -> Job:
    import pcodec
    from pcodec import standalone

    config = pcodec.ChunkConfig(compression_level=level, enable_8_bit=True)
    # It has no bf16. As float16, the bits still sort by value.
    source = source._replace(type="<f2") if source.type == "bf16" else source
    steps = as_numbers(
        source,
        by_channel,
        lambda numbers: standalone.simple_compress(numbers, config),
        standalone.simple_decompress,
    )
    return in_pieces(source, threads, 16 * MIB, *steps, aligned=True)


def openzl_graph(name: str, source: Input, compressor: Any) -> Any:
    from openzl.ext import graphs, nodes

    def planes(successor: Any) -> Any:
        return nodes.TransposeSplit()(compressor, successor)

    if name == "generic":
        return graphs.Compress()(compressor)
    if name == "delta":
        return nodes.DeltaInt()(compressor, nodes.Zigzag()(compressor, graphs.FieldLz()))
    if name == "records":
        return nodes.ConvertSerialToStruct(source.row_size)(compressor, planes(graphs.Compress()))
    floats = {
        "bf16": nodes.BFloat16Deconstruct,
        "f2": nodes.Float16Deconstruct,
        "f4": nodes.Float32Deconstruct,
    }[source.type.lstrip("<>")]()
    if name == "float, Huffman":
        return floats(compressor, graphs.Store(), graphs.Huffman())
    fractions = graphs.Entropy() if source.type == "bf16" else planes(graphs.Entropy())
    return floats(compressor, fractions, graphs.Fse())


def openzl(graph: str, source: Input, threads: int) -> Job:
    import openzl.ext as zl

    compressor = zl.Compressor()
    compressor.select_starting_graph(openzl_graph(graph, source, compressor))
    encoder, decoder = zl.CCtx(), zl.DCtx()
    encoder.set_parameter(zl.CParam.StickyParameters, 1)
    encoder.set_parameter(zl.CParam.FormatVersion, zl.MAX_FORMAT_VERSION)
    encoder.ref_compressor(compressor)
    is_serial = graph == "records" or source.dtype.kind == "V" or source.type == "u1"
    is_serial &= graph != "delta"

    def compress(piece: Array) -> Any:
        if is_serial:
            return encoder.compress([zl.Input(zl.Type.Serial, piece.view("u1"))])
        return encoder.compress([zl.Input(zl.Type.Numeric, piece.view(f"u{piece.itemsize}"))])

    def expand(packed: bytes) -> Any:
        return decoder.decompress(packed)[0].content.as_nparray()

    steps = (compress, expand) if is_serial else as_numbers(source, True, compress, expand)
    # The float graphs are smallest and fastest with a table for each piece that fits in the cache.
    piece_size = MIB if graph.startswith("float") else 16 * MIB
    return in_pieces(source, threads, piece_size, *steps, aligned=True)


def settings_for(source: Input) -> list[Setting]:
    is_number = source.dtype.kind != "V"
    is_float = source.type.lstrip("<>") in ("bf16", "f2", "f4")
    graphs = {
        "float, Huffman": is_float,
        "float, FSE": is_float,
        "generic": True,
        "delta": is_number and not is_float,
        "records": source.row_size > source.dtype.itemsize or not is_number,
    }
    settings = [
        Setting("huff -1", partial(huff, 1)),
        Setting("huff", partial(huff, 5)),
        Setting("huff -9", partial(huff, 9)),
        Setting("huff" + ON_FILES, huff_command),
        Setting("lmz" + ON_FILES, lmz),
        Setting("ZipNN", zipnn),
        Setting("zstd -1", partial(zstd, 1)),
        Setting("zstd -3", partial(zstd, 3), is_slow=True),
        Setting("zstd -19", partial(zstd, 19), is_slow=True),
        Setting("Blosc2 lz4", partial(blosc2, "LZ4", 5, ["SHUFFLE"])),
        Setting("Blosc2 zstd 1", partial(blosc2, "ZSTD", 1, ["SHUFFLE"])),
        Setting("Blosc2 zstd 5", partial(blosc2, "ZSTD", 5, ["SHUFFLE"]), True),
        Setting("Blosc2 zstd 5, bits", partial(blosc2, "ZSTD", 5, ["BITSHUFFLE"]), True),
        Setting("Blosc2 zstd 5, delta", partial(blosc2, "ZSTD", 5, ["SHUFFLE", "BYTEDELTA"]), True),
    ]
    if is_number:
        settings.append(Setting("pcodec", partial(pcodec, 8, False)))
        settings.append(Setting("pcodec 12", partial(pcodec, 12, False), is_slow=True))
    if is_number and source.channels > 1:
        settings.append(Setting("pcodec by channel", partial(pcodec, 8, True)))
    for graph, applies in graphs.items():
        if applies:
            is_slow = not graph.startswith("float")
            settings.append(Setting(f"OpenZL {graph}", partial(openzl, graph), is_slow, True))
    return settings
