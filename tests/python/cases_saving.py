"""save_file, and reading plain files. test_pytorch.py runs these."""

import os
import resource
import signal
import stat
import zipfile
from pathlib import Path

import ml_dtypes
import numpy as np
import safetensors.numpy
import safetensors.torch
import torch

import libhuff
from harness import HUFF
from libhuff._tensor_header import ELEMENT_TYPES
from libhuff.safetensors import load_file, safe_open, save_file
from tensor_cases import MIB, TensorCase, noise


def expanded(path, **options):
    return libhuff.decompress(Path(path).read_bytes(), **options)


class Saving(TensorCase):
    def test_the_content_is_what_safetensors_writes(self):
        dtypes = [getattr(torch, element.name) for element in ELEMENT_TYPES.values() if element.name]
        tensors = {f"{shape} {dtype}": noise(dtype, *shape) for dtype in dtypes for shape in [(3,), (0, 2), (5, 7)]}
        tensors |= {'é"\n\x7f\U0001f600': noise(torch.float32), "large": torch.nn.Parameter(torch.randn(2_500_001))}
        for each, metadata in [(tensors, {"format": "pt"}), (tensors, None), ({}, None)]:
            save_file(each, "a.safetensors.huf", metadata)
            self.assertSame(expanded("a.safetensors.huf"), safetensors.torch.save(each, metadata))
        save_file(tensors, filename=Path("a.safetensors.huf"), level=9, threads=1)
        self.assertSameTensors(load_file("a.safetensors.huf"), tensors)
        self.output(HUFF, "-d", "a.safetensors.huf")
        self.assertSameTensors(safetensors.torch.load_file("a.safetensors"), tensors)

    def test_numpy_in_any_order_of_bytes_and_elements(self):
        grid = np.random.default_rng(1).normal(size=(1100, 1000)).astype("<f4")
        arrays = {"plain": grid, "same": grid, "big": grid.astype(">f4"), "fortran": grid.T, "gaps": grid[::2, ::-3]}
        arrays |= {"bool": grid > 0, "scalar": np.int16(7), "empty": grid[:0], "bf16": grid[:9].astype(ml_dtypes.bfloat16)}
        save_file(arrays, "a.huf")
        packed = {name: np.array(array, order="C") for name, array in arrays.items()}
        self.assertSame(expanded("a.huf"), safetensors.numpy.save(packed))

    def test_it_refuses_what_safetensors_refuses(self):
        grid = torch.zeros(4, 4)
        for tensors, metadata in [
            ({"a": grid, "b": grid}, None),
            ({"a": grid[:3], "b": grid[2:]}, None),
            ({"a": grid.t()}, None),
            ({"a": grid.to_sparse()}, None),
            ({"a": [1.0]}, None),
            ([grid], None),
            ({"a": grid}, {"step": 1}),
        ]:
            with self.assertRaises(Exception) as theirs:
                safetensors.torch.save(tensors, metadata)
            self.assertRaises(type(theirs.exception), save_file, tensors, "a.huf", metadata)
        for bad in (grid.to("meta"), grid.cdouble(), np.array(["a"]), np.array([None]), np.zeros(1, "M8[s]")):
            self.assertRaisesRegex(ValueError, "'a'", save_file, {"a": bad}, "a.huf")
        self.assertRaisesRegex(ValueError, "name", save_file, {"__metadata__": grid}, "a.huf")
        self.assertEqual(os.listdir(), [])
        halves = {"a": grid[:2], "b": grid[2:]}
        save_file(halves, "a.huf")
        self.assertSame(expanded("a.huf"), safetensors.torch.save(halves))

    def test_a_failure_leaves_the_older_file(self):
        older = {"a": torch.ones(5)}
        save_file(older, "a.huf")
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        self.addCleanup(signal.signal, signal.SIGXFSZ, signal.signal(signal.SIGXFSZ, signal.SIG_IGN))
        resource.setrlimit(resource.RLIMIT_FSIZE, (MIB, limits[1]))
        try:
            self.assertRaisesRegex(OSError, "too large", save_file, {"a": torch.randn(MIB)}, "a.huf")
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        self.assertEqual(os.listdir(), ["a.huf"])
        self.assertSameTensors(load_file("a.huf"), older)
        self.assertRaisesRegex(FileNotFoundError, "absent/a.huf", save_file, older, "absent/a.huf")

    def test_what_it_replaces(self):
        tensors = {"a": torch.ones(5)}
        self.addCleanup(os.umask, os.umask(0o027))
        save_file(tensors, "a.huf")
        self.assertEqual(stat.S_IMODE(os.stat("a.huf").st_mode), 0o640)
        for mode in (0o600, 0o664):
            os.chmod("a.huf", mode)
            save_file(tensors, "a.huf")
            self.assertEqual(stat.S_IMODE(os.stat("a.huf").st_mode), mode)
        os.symlink("a.huf", "link")
        save_file({}, "link")
        self.assertEqual((load_file("link"), list(load_file("a.huf"))), ({}, ["a"]))
        os.mkfifo("fifo")
        self.assertRaisesRegex(ValueError, "regular", save_file, tensors, "fifo")

    def test_against_a_base(self):
        old = {"a": torch.randn(500_000)}
        new = {"a": old["a"].index_fill(0, torch.arange(0, 500_000, 1000), 1)}
        save_file(old, "old.huf")
        save_file(new, "new.huf", base="old.huf")
        self.assertLess(os.path.getsize("new.huf"), os.path.getsize("old.huf") / 100)
        self.assertSameTensors(load_file("new.huf", base="old.huf"), new)
        self.assertRaisesRegex(ValueError, "base", save_file, new, "old.huf", base="old.huf")
        self.assertSameTensors(load_file("old.huf"), old)

    def test_it_streams(self):
        tensors = {"large": torch.randn(12 * MIB), **{str(n): torch.randn(30_000) for n in range(200)}}
        for each in (tensors, {"turned": tensors["large"].view(-1, 4).numpy().T}):
            with self.assertMemoryUnder(32 * MIB):
                save_file(each, "a.huf", threads=4)


class PlainFiles(TensorCase):
    def test_content_decides_and_not_the_name(self):
        tensors = {"a": torch.randn(700, 300), "b": torch.arange(5), "c": torch.zeros(0)}
        safetensors.torch.save_file(tensors, "plain.huf", {"k": "v"})
        save_file(tensors, "packed.safetensors", {"k": "v"})
        with zipfile.ZipFile("all.zip", "w") as archive:
            archive.write("plain.huf")
            archive.write("packed.safetensors")
        with zipfile.ZipFile("all.zip") as archive:
            for path in ("plain.huf", "packed.safetensors", *zipfile.Path(archive).iterdir()):
                self.assertSameTensors(load_file(path), tensors)
                with safe_open(path, "pt") as file:
                    self.assertEqual(file.metadata(), {"k": "v"})
                    self.assertTrue(torch.equal(file.get_slice("a")[3:600:7, 2], tensors["a"][3:600:7, 2]))

    def test_a_cut_file_is_refused(self):
        whole = safetensors.torch.save({"a": torch.ones(100_000)})
        for size in (0, 3, 8, 20, len(whole) - 1):
            Path("a").write_bytes(whole[:size])
            self.assertRaises(libhuff.HuffError, load_file, "a")
        Path("a").write_bytes(whole)
        with safe_open("a", "pt") as file:
            os.truncate("a", 1000)
            self.assertRaisesRegex(libhuff.HuffError, "changed", file.get_tensor, "a")
