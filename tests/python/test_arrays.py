"""NumPy, pandas, numcodecs, Zarr, fsspec and Dask. The codecs are found by name, and never imported."""

import json
import os
import pickle
import sys
import unittest
from pathlib import Path
from unittest import mock

import dask.array
import dask.bag
import dask.dataframe
import distributed
import fsspec
import ml_dtypes
import numcodecs
import numpy as np
import pandas
import zarr
from numpy.testing import assert_array_equal
from zarr.metadata.migrate_v3 import migrate_v2_to_v3

import libhuff
import libhuff.fsspec
from harness import Case, flipped, layouts_given

FIELD = np.random.default_rng(1).normal(size=(800, 1000)).astype(np.float32)
CODEC = {"name": "libhuff", "configuration": {"level": 9, "filter": "f32"}}


class Files(Case):
    def test_numpy(self):
        with libhuff.open("a.npy.huf", "wb") as file:
            np.save(file, FIELD)
            np.save(file, FIELD.T)
        with libhuff.open("a.npy.huf") as file:
            assert_array_equal(np.load(file), FIELD, strict=True)
            assert_array_equal(np.load(file), FIELD.T, strict=True)
        with libhuff.open("a.npz.huf", "wb") as file:
            np.savez(file, field=FIELD, row=FIELD[0])
        with libhuff.open("a.npz.huf") as file:
            assert_array_equal(np.load(file)["row"], FIELD[0], strict=True)

    def test_arrays_as_buffers(self):
        for dtype in (">f8", "M8[s]", "m8[s]", "U2", ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn):
            whole = (FIELD[:30] * 100).astype(np.int64).astype(dtype)
            for array in (whole, whole[:0], whole[3, 4, ...], whole.T):
                out = np.empty_like(array)
                self.assertEqual(libhuff.decompress(libhuff.compress(array), out=out), array.nbytes)
                self.assertSame(out.tobytes(), array.tobytes())
                with libhuff.open("a.huf", "wb") as file:
                    if not array.flags.c_contiguous:
                        self.assertRaisesRegex(BufferError, "contiguous", file.write, array)
                        continue
                    self.assertEqual(file.write(array), array.nbytes)
                self.assertSame(libhuff.decompress(Path("a.huf").read_bytes()), array.tobytes())
        self.assertSame(libhuff.compress(memoryview(FIELD.T)), libhuff.compress(FIELD))
        self.assertRaisesRegex(ValueError, "contiguous", libhuff.compress, FIELD[:, ::2])

    def test_arrays_of_objects(self):
        packed = libhuff.compress(bytes(8))
        for dtype in (object, [("when", "M8[s]"), ("what", object)], np.dtypes.StringDType()):
            array = np.zeros(9, dtype)
            self.assertRaisesRegex(TypeError, "objects", libhuff.compress, array)
            self.assertRaisesRegex(TypeError, "objects", libhuff.decompress, packed, out=array)

    def test_layouts(self):
        for array, options, expected in [
            (np.zeros((2, 3, 4), ">f4"), {}, ">float4 (2, 3, 4)"),
            (np.zeros((2, 3, 4), "u2", order="F"), {}, "<integer2 (4, 3, 2)"),
            (np.zeros((2, 3), bool), {}, "<integer1 (2, 3)"),
            (np.zeros(5, ml_dtypes.bfloat16), {}, "<float2 (5,)"),
            (np.zeros(5, "M8[s]"), {}, "<integer8 (5,)"),
            (np.zeros(5, "c8"), {}, "<float4 (5, 2)"),
            (np.zeros(5, "i2,f4"), {}, "<record6 (5,)"),
            (bytes(24), {"dtype": np.float64}, "<float8 ()"),
            (bytes(24), {"dtype": np.dtype(("f4", 3)), "shape": 2}, "<float4 (2, 3)"),
        ]:
            with layouts_given() as given:
                libhuff.compress(array, **options)
            self.assertEqual(given, [expected])

    def test_pandas(self):
        table = pandas.DataFrame({"number": range(50_000), "word": "één"})
        for kind, options in (("b", {}), ("t", {"encoding": "utf-8", "newline": ""})):
            with libhuff.open("a.csv.huf", "w" + kind, **options) as file:
                table.to_csv(file, index=False)
            with libhuff.open("a.csv.huf", "r" + kind, **options) as file:
                pandas.testing.assert_frame_equal(pandas.read_csv(file), table)


class Fsspec(Case):
    def test_the_suffix_is_inferred(self):
        for url in ("a.huf", "memory://a.huf"):
            for mode, line in (("wt", "één\n"), ("at", "twee\n")):
                with fsspec.open(url, mode, compression="infer", encoding="utf-8") as file:
                    file.write(line)
            with fsspec.open(url) as file:
                self.assertEqual(libhuff.decompress(file.read()).decode(), "één\ntwee\n")
            with fsspec.open(url, compression="huff") as file:
                file.seek(-5, os.SEEK_END)
                self.assertEqual(file.read(), b"twee\n")

    def test_dask_readers(self):
        table = pandas.DataFrame({"number": range(3000)})
        dask.dataframe.from_pandas(table, 3).to_csv("*.csv.huf", index=False, compression="huff")
        self.assertEqual(libhuff.decompress(Path("1.csv.huf").read_bytes())[:11], b"number\n1000")
        read = dask.dataframe.read_csv("*.csv.huf", blocksize=None).compute()
        self.assertEqual(list(read["number"]), list(range(3000)))
        self.assertEqual(dask.bag.read_text("*.csv.huf").count().compute(scheduler="sync"), 3003)


class Numcodecs(Case):
    def test_configuration(self):
        config = {"id": "libhuff", "level": 1, "filter": "planes4"}
        codec = numcodecs.get_codec(config)
        self.assertEqual(codec.get_config(), config)
        self.assertEqual(pickle.loads(pickle.dumps(codec)), codec)
        self.assertSame(codec.encode(FIELD), libhuff.compress(FIELD, 1, filter="planes4"))
        self.assertRaises(ValueError, numcodecs.get_codec, {"id": "libhuff", "filter": "?"})

    def test_arrays(self):
        codec = numcodecs.get_codec({"id": "libhuff"})
        for array in (FIELD, FIELD.T, FIELD[:0], np.arange(99).astype("datetime64[D]")):
            packed, out = codec.encode(array), np.empty_like(array)
            self.assertSame(codec.decode(packed), array.tobytes("A"))
            self.assertIs(codec.decode(packed, out), out)
            assert_array_equal(out, array)
        self.assertRaises(TypeError, codec.encode, np.array([object()]))
        self.assertRaises(ValueError, codec.decode, codec.encode(b"four"), bytearray(5))


class Zarr(Case):
    def test_a_reader_needs_no_import(self):
        np.save("field.npy", FIELD)
        for name, options in {
            "2": {"zarr_format": 2, "compressors": {"id": "libhuff"}},
            "3": {"compressors": {"name": "libhuff"}},
            "shards": {"compressors": CODEC, "shards": (400, 1000)},
        }.items():
            zarr.create_array(name, data=FIELD, chunks=(200, 500), **options)
        script = """if True:
            import numpy, zarr
            for name in ("2", "3", "shards"):
                assert (zarr.open_array(name)[150:450] == numpy.load("field.npy")[150:450]).all()
        """
        self.output(sys.executable, "-c", script)

    def test_what_is_stored(self):
        array = zarr.create_array("a", data=FIELD, chunks=(200, 1000), compressors=CODEC)
        self.assertEqual(json.loads(Path("a/zarr.json").read_text())["codecs"][-1], CODEC)
        chunk = Path("a/c/1/0")
        self.assertSame(chunk.read_bytes(), libhuff.compress(FIELD[200:400], 9, filter="f32"))
        chunk.write_bytes(flipped(chunk.read_bytes(), 9999))
        with self.assertFails("CHECKSUM", "DAMAGED"):
            array[300]
        with self.assertRaisesRegex(ValueError, "level"):
            zarr.create_array("b", data=FIELD, compressors=CODEC | {"configuration": {"level": 0}})

    def test_layouts(self):
        deflate = zarr.codecs.GzipCodec()
        data = FIELD[:6, :8]
        for options, expected in [
            ({}, "<float4 (3, 8)"),
            ({"filters": zarr.codecs.TransposeCodec(order=(1, 0))}, "<float4 (8, 3)"),
            ({"shards": (6, 8)}, "<float4 (3, 8)"),
            ({"compressors": [deflate, {"name": "libhuff"}]}, None),
            ({"data": data.astype("c8")}, "<float4 (3, 8, 2)"),
            ({"data": data.astype("T")}, None),
            ({"zarr_format": 2, "data": data.astype(">i2")}, ">integer2 (3, 8)"),
            ({"zarr_format": 2, "order": "F"}, "<float4 (8, 3)"),
        ]:
            key = "id" if "zarr_format" in options else "name"
            options = {"data": data, "compressors": {key: "libhuff"}} | options
            with self.subTest(expected), layouts_given() as given:
                array = zarr.create_array({}, chunks=(3, 8), **options)
                self.assertEqual(given, [expected] * 2)
                assert_array_equal(array[:], options["data"])

    def test_contexts_are_kept(self):
        def counting(name):
            return mock.patch.object(libhuff._native, name, wraps=getattr(libhuff._native, name))

        codec = {"name": "libhuff", "configuration": {"level": 2}}
        with counting("encoder") as encoders, counting("decoder") as decoders:
            array = zarr.create_array(
                {}, shape=(9, 9), dtype="f4", chunks=(1, 9), compressors=codec
            )
            for row in range(9):
                array[row] = FIELD[row, :9]
                assert_array_equal(array[row], FIELD[row, :9])
        self.assertEqual(encoders.call_count, 1)
        self.assertLessEqual(decoders.call_count, 1)

    def test_migration_from_format_2(self):
        options = {"zarr_format": 2, "compressors": {"id": "libhuff"} | CODEC["configuration"]}
        zarr.create_array("a", data=FIELD[:99].astype(">f4"), chunks=(50, 500), **options)
        migrate_v2_to_v3(input_store=zarr.storage.LocalStore("a"))
        self.assertEqual(json.loads(Path("a/zarr.json").read_text())["codecs"][-1], CODEC)
        assert_array_equal(zarr.open_array("a", zarr_format=3)[:], FIELD[:99])

    def test_dask_on_worker_processes(self):
        path = os.path.abspath("a")
        stored = zarr.create_array(
            path, shape=FIELD.shape, dtype=FIELD.dtype, chunks=(100, 1000), compressors=CODEC
        )
        with (
            distributed.LocalCluster(
                n_workers=2,
                threads_per_worker=2,
                processes=True,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                worker_dashboard_address="127.0.0.1:0",
                local_directory=os.getcwd(),
            ) as cluster,
            distributed.Client(cluster) as client,
        ):
            dask.array.store(dask.array.from_array(FIELD, stored.chunks), stored, lock=False)
            assert_array_equal(dask.array.from_zarr(path).compute(), FIELD, strict=True)
            users = client.run(lambda: "libhuff.zarr" in sys.modules and os.getpid())
        self.assertEqual(len(set(users.values()) - {False, os.getpid()}), 2)
        self.assertSame(libhuff.decompress(Path("a/c/7/0").read_bytes()), FIELD[700:].tobytes())


if __name__ == "__main__":
    unittest.main()
