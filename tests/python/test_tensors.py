"""PyTorch's tensors, wherever a buffer is taken."""

import gc
import io
import unittest
import warnings

import torch
from torch._subclasses import FakeTensorMode

import libhuff
from harness import Case, layouts_given
from libhuff import compress, decompress

TYPES = {value for value in vars(torch).values() if isinstance(value, torch.dtype)}
PLAIN_TYPES = sorted((dtype for dtype in TYPES if ".q" not in str(dtype)), key=str)


def raw(tensor):
    return tensor.reshape(-1).view(torch.uint8).numpy().tobytes()


class Tensors(Case):
    def test_every_type(self):
        self.enterContext(warnings.catch_warnings(action="ignore"))
        noise = torch.randint(2, (30, 160), dtype=torch.uint8)
        for dtype in PLAIN_TYPES:
            with self.subTest(dtype):
                tensor, out = noise.view(dtype), torch.zeros_like(noise)
                packed = compress(tensor)
                self.assertEqual(decompress(packed, out=out.view(dtype)), noise.numel())
                self.assertTrue(torch.equal(out, noise))
                with libhuff.open(target := io.BytesIO(), "w") as file:
                    self.assertEqual(file.write(tensor), noise.numel())
                self.assertSame(target.getvalue(), packed)

    def test_views_and_parameters(self):
        tensor = torch.randn(20, 30, dtype=torch.complex64)
        for view in (
            tensor[5:7],
            tensor[3, 4],
            tensor[:0],
            tensor.conj(),
            tensor[3, 4].conj().imag,
        ):
            self.assertSame(decompress(compress(view)), raw(view.clone()))
        weight = torch.nn.Linear(30, 20).weight
        self.assertSame(decompress(compress(weight)), raw(weight.detach()))
        out = torch.empty_like(tensor.T)
        decompress(compress(tensor.T), out=out)
        self.assertTrue(torch.equal(out, tensor.T))
        self.assertRaisesRegex(ValueError, "contiguous", compress, tensor[:, :2])
        self.assertRaisesRegex(ValueError, "conjugated", decompress, compress(b""), out=out.conj())

    def test_layouts(self):
        with layouts_given() as given:
            compress(torch.zeros(3, 5, dtype=torch.bfloat16))
            compress(torch.zeros(3, 5, dtype=torch.int32).T)
            compress(torch.zeros(5, dtype=torch.complex64))
            compress(bytes(8), dtype=torch.float16)
        expected = ["<float2 (3, 5)", "<integer4 (3, 5)", "<float4 (5, 2)", "<float2 ()"]
        self.assertEqual(given, expected)

    def test_a_base_is_kept_alive(self):
        old = torch.randn(500, 500).bfloat16()
        new = old.clone()
        new[7] = 0
        compressor = libhuff.Compressor(base=old.clone())
        gc.collect()
        packed = compressor.compress(new)
        self.assertLess(len(packed), new.nbytes // 50)
        self.assertSame(decompress(packed, base=old), raw(new))

    def test_autograd_notices_out(self):
        weight = torch.ones(4, requires_grad=True)
        loss = (weight * weight).sum()
        decompress(compress(torch.zeros(4)), out=weight)
        self.assertRaisesRegex(RuntimeError, "inplace", loss.backward)
        with torch.inference_mode():
            self.assertEqual(decompress(compress(weight), out=torch.ones(4)), 16)

    def test_tensors_without_their_memory_are_refused(self):
        with FakeTensorMode():
            fake = torch.ones(1000)
        freed = torch.ones(1000)
        freed.untyped_storage().resize_(8)
        sparse, meta = torch.ones(1000).to_sparse(), torch.ones(1000, device="meta")
        packed = compress(bytes(4000))
        for number, tensor in enumerate((fake, freed, sparse, meta)):
            with self.subTest(number):
                self.assertRaises(TypeError, compress, tensor)
                self.assertRaises(TypeError, compress, b"", base=tensor)
                self.assertRaises(TypeError, decompress, packed, out=tensor)


if __name__ == "__main__":
    unittest.main()
