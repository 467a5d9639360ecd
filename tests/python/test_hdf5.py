"""The HDF5 filter, through h5py, HDF5's and netCDF's tools, netCDF4 and xarray.

With --make-golden PATH, it writes a file like those in golden/, which never change.
"""

import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import h5py
import numpy as np
from numpy.testing import assert_array_equal

import libhuff
import libhuff.numcodecs
from harness import Case, code_blocks, flipped
from libhuff.hdf5 import FILTER_ID, PLUGIN_PATH, Huff
from wanting import needs

GOLDEN = Path(__file__).with_name("golden") / "filter-1.2.h5"
WITH_PLUGIN = os.environ | {"HDF5_PLUGIN_PATH": PLUGIN_PATH}
ROWS, COLUMNS = np.mgrid[:50, :70]
HILLS = (ROWS**2 + COLUMNS**2) // 9 + (ROWS * COLUMNS * 2654435761 >> 9) % 3
CHUNKS = (32, 40)  # Three of the four chunks reach past an edge.
RECORD, INTEGER, FLOAT = range(3)

# Each dataset's content, its options, and the parameters that follow the level and the version.
SAMPLES = {
    "short": (HILLS.astype("<i2"), {}, (2560, 0, 1, INTEGER, 2, 0, 32, 40)),
    "big-endian": (HILLS.astype(">f4"), {}, (5120, 0, 1, FLOAT, 4, 1, 32, 40)),
    "bool": (HILLS % 7 == 0, {}, (1280, 0, 1, INTEGER, 1, 0, 32, 40)),
    "complex": (HILLS * (1 + 2j), {}, (20480, 0, 1, FLOAT, 8, 0, 32, 40, 2)),
    "compound": (HILLS.astype(">i2,<f8"), {}, (12800, 0, 1, RECORD, 10, 0, 32, 40)),
    "strings": (HILLS.astype("S5"), {}, (6400, 0, 1, RECORD, 5, 0, 32, 40)),
    "shuffle": (HILLS.astype("<i4"), {"shuffle": True}, (5120, 0, 1, INTEGER, 4, 0, 32, 40)),
    "fletcher32": (HILLS.astype("<u2"), {"fletcher32": True}, (2560, 0, 1, INTEGER, 2, 0, 32, 40)),
    "scale-offset": (HILLS.astype("<i4"), {"scaleoffset": 0}, (14336, 0, 0, RECORD, 0, 0)),
}  # fmt: skip


def write_samples(path, **compression):
    with h5py.File(path, "w") as file:
        for name, (data, options, _) in SAMPLES.items():
            file.create_dataset(name, data=data, chunks=CHUNKS, **options, **compression)


def parameters(dataset):
    return dataset.id.get_create_plist().get_filter_by_id(FILTER_ID)[1]


class Samples(Case):
    def check_samples(self, path, level):
        with h5py.File(path) as file:
            for name, (data, _, expected) in SAMPLES.items():
                with self.subTest(name):
                    assert_array_equal(file[name][:], data, strict=True)
                    self.assertEqual(parameters(file[name]), (level, 1, *expected))
                    self.assertEqual(file[name].id.get_chunk_info(0).filter_mask, 0)


class H5py(Samples):
    def setUp(self):
        super().setUp()
        self.file = self.enterContext(h5py.File("a.h5", "w", rdcc_nbytes=0))

    def create(self, data=SAMPLES["short"][0], **options):
        options = {"chunks": CHUNKS, "compression": Huff()} | options
        return self.file.create_dataset(None, data=data, **options)

    def test_every_type(self):
        for level in (1, 9):
            write_samples("b.h5", **Huff(level))
            self.check_samples("b.h5", level)

    def test_the_golden_file(self):
        self.check_samples(GOLDEN, 5)

    def test_a_chunk_is_what_compress_gives(self):
        for name, (data, options, _) in SAMPLES.items():
            if set(options) <= {"shuffle"}:
                _, chunk = self.create(data, **options).id.read_direct_chunk((0, 0))
                self.assertEqual(chunk, libhuff.compress(data[:32, :40].copy()), name)

    def test_large_frames_are_coded_against_each_other(self):
        frames = np.tile(np.random.default_rng(1).random((300, 300), "f4"), (1, 4, 1, 1))
        for level, is_long in ((1, False), (5, True)):
            dataset = self.create(frames, chunks=frames.shape, compression=Huff(level))
            _, chunk = dataset.id.read_direct_chunk((0, 0, 0, 0))
            self.assertEqual(len(chunk) < frames.nbytes / 4, is_long)
            self.assertSame(chunk, libhuff.numcodecs.Huff(level).encode(frames))
            assert_array_equal(dataset[:], frames)

    def test_elements_of_variable_length(self):
        words = np.array([str(number) * (number % 5) for number in range(999)], h5py.string_dtype())
        self.assertEqual(list(self.create(words, chunks=(400,)).asstr()), list(words))
        records = np.array(list(enumerate(words)), [("number", "i2"), ("word", words.dtype)])
        stored = self.create(records, chunks=(400,))
        self.assertEqual([word.decode() for word in stored["word"]], list(words))
        self.assertEqual(stored.id.get_chunk_info(0).filter_mask, 0)

    def test_axes(self):
        for shape, dtype, expected in [
            ((1, 5, 1, 3), "f2", (5, 3)),
            ((4,), ("i4", (2, 3)), (4, 6)),
            ((3, 2, 2, 2, 2, 2, 2, 5), "u1", (12, 2, 2, 2, 2, 5)),
        ]:
            dataset = self.create(None, shape=shape, chunks=shape, dtype=np.dtype(dtype))
            data = np.arange(dataset[:].size).reshape(dataset[:].shape) % 100
            dataset[:] = data.astype(np.dtype(dtype).base)
            self.assertEqual(parameters(dataset)[8:], expected)
            assert_array_equal(dataset[:], data)

    def test_bad_chunks_give_their_cause(self):
        dataset = self.create()
        _, sound = dataset.id.read_direct_chunk((0, 0))
        for chunk, cause in [
            (flipped(sound, len(sound) // 2), "damaged|checksum"),
            (sound[:-9], "truncated"),
            (b"something else", "not "),
            (libhuff.compress(bytes(2**24)), "the chunk holds 16777216 bytes, .* have 2560"),
            (libhuff.compress(bytes(2559)), "the chunk holds 2559 bytes"),
            (libhuff.compress(b""), "the chunk holds 0 bytes"),
        ]:
            dataset.id.write_direct_chunk((0, 0), chunk)
            with self.assertRaisesRegex(OSError, f"huff: .*({cause})"):
                dataset[0]
            assert_array_equal(dataset[32:], HILLS[32:])

    def test_later_parameters_are_refused(self):
        with h5py.File("b.h5", "w", libver="earliest") as file:
            stored = parameters(file.create_dataset("a", data=HILLS, **Huff()))
        before, after = (np.array([5, version, *stored[2:]], "<u4").tobytes() for version in (1, 2))
        Path("b.h5").write_bytes(Path("b.h5").read_bytes().replace(before, after))
        with h5py.File("b.h5") as file, self.assertRaisesRegex(OSError, "huff: .* later release"):
            file["a"][0]

    def test_levels(self):
        self.assertRaisesRegex(ValueError, "level", Huff, 0)
        self.assertEqual(parameters(self.create(compression=FILTER_ID))[0], 0)
        with self.assertRaisesRegex(ValueError, "huff: the level"):
            self.create(compression=FILTER_ID, compression_opts=(10,))

    def test_threads_give_the_same_bytes(self):
        data = np.resize(HILLS, 200_000)
        self.addCleanup(os.environ.pop, "HUFF_THREADS")
        os.environ["HUFF_THREADS"] = "3"
        dataset = self.create(data, chunks=data.shape)
        self.assertSame(dataset.id.read_direct_chunk((0,))[1], libhuff.compress(data))
        assert_array_equal(dataset[:], data)


@needs(shutil.which("h5repack") and shutil.which("nccopy"), "hdf5-tools and netcdf-bin")
class Tools(Samples):
    def tool(self, *command):
        return self.output(*command, env=WITH_PLUGIN).decode()

    def test_h5repack_h5diff_and_h5dump(self):
        with h5py.File("plain.h5", "w") as file:
            for name, (data, _, _) in SAMPLES.items():
                file.create_dataset(name, data=data, chunks=CHUNKS)
        self.tool("h5repack", "-f", f"UD={FILTER_ID},0,1,7", "plain.h5", "a.h5")
        self.tool("h5repack", "-l", "CHUNK=50x9", "a.h5", "b.h5")
        for path, shape in (("a.h5", CHUNKS), ("b.h5", (50, 9))):
            self.tool("h5diff", "plain.h5", path)
            with h5py.File(path) as file:
                expected = (7, 1, 2 * shape[0] * shape[1], 0, 1, INTEGER, 2, 0, *shape)
                self.assertEqual(parameters(file["short"]), expected)
                assert_array_equal(file["short"], HILLS)
        self.assertRegex(
            self.tool("h5dump", "-pH", "a.h5"), rf"FILTER_ID {FILTER_ID}\s+COMMENT huff"
        )
        self.tool("h5dump", "-d", "shuffle", "-b", "LE", "-o", "dump", GOLDEN)
        self.assertSame(Path("dump").read_bytes(), SAMPLES["shuffle"][0].tobytes())

    def test_h5dump_gives_the_cause(self):
        shutil.copyfile(GOLDEN, "a.h5")
        with h5py.File("a.h5", "r+") as file:
            file["short"].id.write_direct_chunk((0, 0), libhuff.compress(bytes(9999)))
        command = ["h5dump", "--enable-error-stack", "-d", "short", "a.h5"]
        result = subprocess.run(command, env=WITH_PLUGIN, capture_output=True, text=True)
        self.assertNotEqual(result.returncode, 0)
        self.assertRegex(result.stderr, r"#\d+: .* huff: the chunk holds 9999 bytes")

    def test_nccopy_then_netcdf4_and_xarray_beside_h5py(self):
        values = ", ".join(map(str, HILLS.flat))
        Path("a.cdl").write_text(f"""netcdf a {{
            dimensions: y = 50; x = 70;
            variables:
                short height(y, x);
                float checked(y, x); checked:_Fletcher32 = "true"; checked:_Shuffle = "true";
                    checked:_Endianness = "big";
            data: height = {values}; checked = {values};
        }}""")
        self.tool("ncgen", "-k", "nc4", "a.cdl")
        self.tool("nccopy", "-F", f"*,{FILTER_ID},5", "a.nc", "b.nc")
        self.assertIn(
            f'height:_Filter = "{FILTER_ID},5,1,7000,', self.tool("ncdump", "-hs", "b.nc")
        )
        with h5py.File("b.nc") as file:
            self.assertEqual(parameters(file["checked"])[5:8], (FLOAT, 4, 1))
            self.assertLess(file["checked"].id.get_storage_size(), HILLS.size)
        np.save("hills.npy", HILLS)
        # The two packages bring a copy of HDF5 each, and both copies call the one plugin.
        script = """if True:
            import h5py, libhuff.hdf5, netCDF4, numpy, xarray
            hills = numpy.load("hills.npy")
            for name in ("height", "checked"):
                with netCDF4.Dataset("b.nc") as one, xarray.open_dataset("b.nc") as other:
                    assert (one[name][:] == hills).all() and (other[name] == hills).all()
                with h5py.File("c.h5", "w") as file:
                    file.create_dataset(name, data=hills, **libhuff.hdf5.Huff())
                with netCDF4.Dataset("c.h5") as file:
                    assert (file[name][:] == hills).all()
        """
        self.tool(sys.executable, "-c", script)


@needs(shutil.which("h5repack") and shutil.which("nccopy"), "hdf5-tools and netcdf-bin")
class Manual(Case):
    def test_the_examples(self):
        self.output(sys.executable, "-c", "\n".join(code_blocks("docs/arrays.md", "python")))
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        script = "\n".join(code_blocks("docs/arrays.md", "sh"))
        self.output("sh", "-ec", script, env={"PATH": path})
        for name, level in (("smaller.h5", 9), ("smaller.nc", 5)):
            with h5py.File(name) as file:
                self.assertEqual(parameters(file["height"])[:2], (level, 1))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--make-golden"]:
        write_samples(sys.argv[2], **Huff())
    else:
        unittest.main()
