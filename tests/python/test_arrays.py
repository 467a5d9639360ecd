"""NumPy, pandas, numcodecs, Zarr and Dask. The codecs are found by name, and never imported."""

import json
import os
import pickle
import sys
import unittest
from pathlib import Path

import dask.array
import distributed
import ml_dtypes
import numcodecs
import numpy as np
import pandas
import zarr
from numpy.testing import assert_array_equal

import libhuff
from harness import Case, flipped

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
        for dtype in (">f8", "datetime64[s]", ml_dtypes.bfloat16):
            array = (FIELD * 100).astype(np.int64).astype(dtype)
            out = np.empty_like(array)
            self.assertEqual(libhuff.decompress(libhuff.compress(array), out=out), array.nbytes)
            self.assertSame(out.tobytes(), array.tobytes())
        for array in (FIELD.astype(">f8"), FIELD[:0]):
            with libhuff.open("a.huf", "wb") as file:
                self.assertEqual(file.write(array), array.nbytes)
            self.assertSame(libhuff.decompress(Path("a.huf").read_bytes()), array.tobytes())
        self.assertRaisesRegex(ValueError, "contiguous", libhuff.compress, FIELD.T)

    def test_pandas(self):
        table = pandas.DataFrame({"number": range(50_000), "word": "één"})
        for kind, options in (("b", {}), ("t", {"encoding": "utf-8", "newline": ""})):
            with libhuff.open("a.csv.huf", "w" + kind, **options) as file:
                table.to_csv(file, index=False)
            with libhuff.open("a.csv.huf", "r" + kind, **options) as file:
                pandas.testing.assert_frame_equal(pandas.read_csv(file), table)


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
