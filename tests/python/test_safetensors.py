"""libhuff.safetensors, held against the safetensors package."""

import gc
import json
import multiprocessing
import os
import sys
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ml_dtypes
import numpy as np
import safetensors
import safetensors.torch
import torch
from torch._subclasses import FakeTensorMode

import libhuff
from harness import HUFF, Case, flipped
from libhuff.safetensors import load_file, safe_open

TYPES = """bool uint8 uint16 uint32 uint64 int8 int16 int32 int64 float16 float32 float64 complex64
    bfloat16 float8_e4m3fn float8_e4m3fnuz float8_e5m2 float8_e5m2fnuz float8_e8m0fnu""".split()
PACKED = "model.safetensors.huf"


def raw(tensor):
    return tensor.reshape(-1).view(torch.uint8).numpy().tobytes()


class ModelCase(Case):
    def save(self, tensors, *flags, metadata=None):
        safetensors.torch.save_file(tensors, "model.safetensors", metadata)
        self.output(HUFF, "-f", *flags, "model.safetensors")

    def assertTensor(self, ours, theirs):
        self.assertEqual((ours.dtype, ours.shape), (theirs.dtype, theirs.shape))
        self.assertSame(raw(ours), raw(theirs.contiguous()))


class Loading(ModelCase):
    def test_every_type_and_shape(self):
        tensors = {
            f"{name} {shape}": (torch.rand(shape) * 100).to(getattr(torch, name))
            for name in TYPES
            for shape in [(), (0, 3), (7,), (301, 5, 61)]
        }
        self.save(tensors)
        loaded, arrays = load_file(PACKED), load_file(PACKED, framework="np")
        self.assertEqual(loaded.keys(), tensors.keys())
        for name, tensor in tensors.items():
            with self.subTest(name):
                self.assertTensor(loaded[name], tensor)
                array = arrays[name]
                self.assertEqual((array.dtype.name, array.shape), (name.split()[0], tensor.shape))
                self.assertSame(array.tobytes(), raw(tensor))
                self.assertTrue(array.flags.writeable and array.flags.owndata)
        self.assertEqual(arrays["bfloat16 (7,)"].dtype, ml_dtypes.bfloat16)

    def test_four_bit_floats(self):
        pairs = torch.arange(24, dtype=torch.uint8).reshape(4, 6).view(torch.float4_e2m1fn_x2)
        self.save({"pairs": pairs})
        with safe_open(PACKED, "pt") as file:
            self.assertTensor(file.get_tensor("pairs"), pairs)
            part, s = file.get_slice("pairs"), np.s_
            self.assertEqual(part.get_shape(), [4, 12])
            for index, same in [
                (s[1:3], s[1:3]),
                (s[:, 0:4], s[:, 0:2]),
                (s[..., -2:], s[..., -1:]),
                (s[2, 6:99, ...], s[2, 3:]),
                (s[1, ...], s[1]),
                (s[:, 5:3], s[:, :0]),
            ]:
                self.assertSame(raw(part[index]), raw(pairs.view(torch.uint8)[same].contiguous()))
            for index in (s[:, 1:3], s[0, 2], s[:, ::2], s[..., :3], s[:, [0, 1]], s[:, :, :]):
                self.assertRaises(IndexError, part.__getitem__, index)
        self.assertRaisesRegex(TypeError, "F4", load_file, PACKED, framework="np")

    def test_names_and_metadata(self):
        for metadata in (None, {"format": "pt"}):
            self.save({"a": torch.ones(2).half(), "é": torch.ones(2, 3)}, metadata=metadata)
            with (
                safe_open(PACKED, framework="pt") as ours,
                safetensors.safe_open("model.safetensors", framework="pt") as theirs,
            ):
                for method in ("keys", "offset_keys", "metadata"):
                    self.assertEqual(getattr(ours, method)(), getattr(theirs, method)())
                self.assertEqual(ours.get_slice("é").get_shape(), theirs.get_slice("é").get_shape())
                self.assertEqual(ours.get_slice("a").get_dtype(), theirs.get_slice("a").get_dtype())
                self.assertRaises(KeyError, ours.get_tensor, "absent")
            self.assertRaisesRegex(ValueError, "closed", ours.get_tensor, "a")

    def test_slices(self):
        tensor = torch.randn(300, 40, 25)
        self.save({"first": torch.ones(3), "x": tensor})
        s = np.s_
        indices = [0, -1, np.int64(7), s[:], s[10:200], s[-5:], s[250:999], s[9:3], s[3:290:7], ()]
        indices += [
            s[5, 6, 7],
            s[2:9, ::3],
            s[:, 4],
            s[..., 1],
            s[None, 3],
            s[[4, 2]],
            s[3, :, [1]],
        ]
        with safe_open(PACKED, "pt") as file, safe_open(PACKED, "np") as arrays:
            for index in indices:
                with self.subTest(index):
                    part = file.get_slice("x")[index]
                    self.assertTensor(part, tensor[index])
                    self.assertEqual(part.untyped_storage().nbytes(), part.nbytes)
                    array = arrays.get_slice("x")[index]
                    np.testing.assert_array_equal(array, tensor.numpy()[index], strict=True)
            np.testing.assert_array_equal(arrays.get_slice("x")[::-9], tensor.numpy()[::-9])
            for index in (300, -301, s[0, 0, 0, 0]):
                self.assertRaises(IndexError, file.get_slice("x").__getitem__, index)

    def test_only_what_is_asked_for_is_decoded(self):
        tensors = {name: torch.randn(1000, 1000) for name in "abc"}
        self.save(tensors)
        packed = Path(PACKED).read_bytes()
        Path(PACKED).write_bytes(flipped(packed, len(packed) // 2))
        with safe_open(PACKED, "pt") as file:
            with self.assertFails("CHECKSUM", "DAMAGED"):
                file.get_tensor("b")
            for name in "ac":
                self.assertTensor(file.get_tensor(name), tensors[name])
            for index in (np.s_[:300], np.s_[700:], np.s_[::999], 5):
                self.assertTensor(file.get_slice("b")[index], tensors["b"][index])

    def test_devices_and_frameworks(self):
        self.save({"a": torch.ones(2)})
        self.assertEqual(load_file(PACKED, "meta")["a"].device.type, "meta")
        with torch.device("meta"):
            self.assertEqual(load_file(PACKED)["a"].tolist(), [1, 1])
        self.assertRaises(ValueError, safe_open, PACKED, "tf")
        self.assertRaises(ValueError, safe_open, PACKED, "np", "cuda")

    def test_fake_tensors_are_refused(self):
        self.save({"a": torch.ones(1000)})
        with FakeTensorMode():
            self.assertRaisesRegex(TypeError, "no memory", load_file, PACKED)

    def test_the_habits_of_safetensors(self):
        self.save({"a": torch.arange(9.0)})
        gc.collect()
        descriptors = len(os.listdir("/dev/fd"))
        with warnings.catch_warnings(record=True, action="always") as caught:
            with safe_open(PACKED, "pt", backend="pread") as file:
                part = file.get_slice("a")
            self.assertEqual(part[7:].tolist(), [7, 8])
            del part
            self.assertEqual(safe_open(PACKED, "pt").keys(), ["a"])
            self.assertEqual(len(os.listdir("/dev/fd")), descriptors)
        self.assertEqual(caught, [])
        self.assertRaisesRegex(ValueError, "backend", load_file, PACKED, backend="other")

    def test_threads_and_forks_share_one_file(self):
        tensors = {str(n): torch.randn(500 * n, 300) for n in range(8)}
        expected = {name: raw(tensor) for name, tensor in tensors.items()}
        self.save(tensors)
        with safe_open(PACKED, "np", threads=3) as file:

            def is_right(_=None):
                return {name: a.tobytes() for name, a in file.get_tensors().items()} == expected

            with ThreadPoolExecutor(6) as pool:
                self.assertTrue(all(pool.map(is_right, range(6))))
            forks = multiprocessing.get_context("fork")
            child = forks.Process(target=lambda: sys.exit(not is_right()), daemon=True)
            child.start()
            self.assertTrue(is_right())
            child.join(120)
            self.assertEqual(child.exitcode, 0)

    def test_nothing_is_imported_before_it_is_used(self):
        self.save({"a": torch.ones(2)})
        script = f"""if True:
            import sys, libhuff.safetensors
            assert not {{"numpy", "torch", "zarr", "numcodecs"}} & sys.modules.keys()
            libhuff.safetensors.load_file({PACKED!r}, framework="np")
            assert not {{"torch", "ml_dtypes", "safetensors"}} & sys.modules.keys()
        """
        self.output(sys.executable, "-c", script)


class Bases(ModelCase):
    def test_a_fine_tune(self):
        weights = torch.randn(1000, 1000)
        safetensors.torch.save_file({"w": weights}, "base.safetensors")
        tuned = {"head": torch.randn(3, 5), "w": weights * 1.00001}
        self.save(tuned, "--base", "base.safetensors")
        self.assertTensor(load_file(PACKED, base="base.safetensors")["w"], tuned["w"])
        with safe_open(PACKED, "pt", base=Path("base.safetensors").read_bytes()) as file:
            self.assertTensor(file.get_slice("w")[500:600], tuned["w"][500:600])
        with self.assertFails("BASE_MISSING"):
            load_file(PACKED)


def entry(dtype="U8", shape=(4,), offsets=(0, 4), **more):
    return {"dtype": dtype, "shape": shape, "data_offsets": offsets, **more}


def file_of(header, data_size=4):
    header = header if isinstance(header, bytes) else json.dumps(header).encode()
    return len(header).to_bytes(8, "little") + header + bytes(data_size)


GOOD = json.dumps({"a": entry()}).encode()
SOUND_FILES = [
    file_of(GOOD),
    file_of(GOOD + b"   "),
    file_of(b" " + GOOD),
    file_of({}, 0),
    file_of({"__metadata__": None, "a": entry(note=[1.5])}),
    file_of({"b": entry(offsets=(4, 8)), "a": entry(), "none": entry("F32", [0], (4, 4))}, 8),
    file_of({"a": entry("F6_E2M3", [4], (0, 3))}, 3),
]
BROKEN_FILES = [
    b"",
    b"\2\0\0\0",
    b"\xff" * 8 + GOOD,
    file_of(GOOD)[:20],
    file_of(GOOD, 3),
    file_of(GOOD, 5),
    file_of(b""),
    file_of(b"[]", 0),
    file_of(GOOD + b"\0"),
    file_of(b"\xef\xbb\xbf" + GOOD),
    file_of(GOOD.replace(b'"a"', b'"\xff"')),
    file_of(GOOD.replace(b"[0,", b"[-0,")),
    file_of(GOOD.replace(b'"shape"', b'"dtype": "I8", "shape"')),
    file_of(GOOD.replace(b'"shape"', b'"x": ' + b"[" * 200 + b"]" * 200 + b', "shape"')),
    file_of(b"[" * 100_000),
    file_of({"\ud800": entry()}),
    file_of({"a": None}),
    file_of({"a": {"dtype": "U8", "shape": [4]}}),
    file_of({"a": entry(note=float("nan"))}),
    file_of({"a": entry(), "__metadata__": {"epoch": 3}}),
    file_of({"a": entry(), "__metadata__": []}),
    file_of({"a": entry(), "b": entry()}),
    file_of({"a": entry(), "b": entry(offsets=(5, 9))}, 9),
    file_of({"a": entry(offsets=(1, 5))}, 5),
    file_of({"a": entry("F4", [3], (0, 1))}, 1),
    file_of({"a": entry(shape=[2**40, 2**40, 0], offsets=(0, 0))}, 0),
    file_of({"a": entry(shape=[0, 2**64], offsets=(0, 0))}, 0),
    *(file_of({"a": entry(dtype=dtype)}) for dtype in ("u8", "F32", ["U8"], None)),
    *(file_of({"a": entry(shape=shape)}) for shape in (4, [4.0], [-2, -2], [True, 4], ["4"], [])),
    *(file_of({"a": entry(offsets=pair)}) for pair in ([4, 0], [0], [0, 4, 4], [False, 4])),
]


class Headers(Case):
    def test_sound(self):
        for content in SOUND_FILES:
            Path(PACKED).write_bytes(libhuff.compress(content))
            with self.subTest(content[:200]), safe_open(PACKED, "np") as file:
                self.assertEqual(file.keys(), sorted(dict(safetensors.deserialize(content))))

    def test_broken(self):
        for content in BROKEN_FILES:
            Path(PACKED).write_bytes(libhuff.compress(content))
            with self.subTest(content[:200]):
                self.assertRaises(safetensors.SafetensorError, safetensors.deserialize, content)
                with self.assertRaisesRegex(libhuff.HuffError, "not a valid safetensors file"):
                    safe_open(PACKED, "np")

    def test_a_header_of_over_100_megabytes(self):
        Path(PACKED).write_bytes(libhuff.compress(file_of(b"{}".ljust(100_000_001), 0)))
        self.assertRaisesRegex(libhuff.HuffError, "too large", safe_open, PACKED, "np")


if __name__ == "__main__":
    unittest.main()
