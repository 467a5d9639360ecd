"""What the tests of PyTorch's modules share."""

import contextlib
import ctypes
import re
from pathlib import Path

import torch

from harness import Case

MIB = 2**20


def raw(tensor):
    if tensor.numel() == 0:
        return b""
    return tensor.detach().reshape(-1).contiguous().view(torch.uint8).numpy().tobytes()


def noise(dtype, *shape):
    """Any bit patterns, NaNs among them."""
    tensor = torch.empty(shape, dtype=dtype)
    tensor.view(-1).view(torch.uint8).random_(0, 2 if dtype == torch.bool else 256)
    return tensor


def cloned(tensors):
    return {name: tensor.clone() for name, tensor in tensors.items()}


def _status(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024


class TensorCase(Case):
    def setUp(self):
        super().setUp()
        torch.manual_seed(1)

    def assertSameTensors(self, found, expected):
        self.assertEqual(sorted(found), sorted(expected))
        for name, tensor in expected.items():
            self.assertEqual((found[name].dtype, found[name].shape), (tensor.dtype, tensor.shape), name)
            self.assertTrue(raw(found[name]) == raw(tensor), name)

    @contextlib.contextmanager
    def assertMemoryUnder(self, limit):
        """Of the peak during the block. Freed memory goes back first, or it would hide new use."""
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = _status("VmRSS")
        yield
        self.assertLess((_status("VmHWM") - before) / MIB, limit / MIB)
