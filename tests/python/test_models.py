"""Real models, PyTorch's own files, and all the examples of docs/python.md."""

import os
import shutil
import sys
import unittest
from pathlib import Path

import torch
from huggingface_hub import hf_hub_download
from transformers import GPT2LMHeadModel

import libhuff
from harness import Case, code_blocks

TOKENS = torch.tensor([[464, 2068, 7586, 21831, 18045, 625, 262]])


class Manual(Case):
    def setUp(self):
        super().setUp()
        os.mkdir("model")
        for name in ("config.json", "model.safetensors"):
            shutil.copyfile(hf_hub_download("distilbert/distilgpt2", name), Path("model", name))

    def follow_the_manual(self):
        expected = GPT2LMHeadModel.from_pretrained("model")(TOKENS).logits
        (command,) = code_blocks("docs/python.md", "sh")
        path = os.pathsep.join([str(Path(sys.executable).parent), os.defpath])
        self.output("sh", "-c", command, env={"PATH": path})
        self.assertEqual(list(Path("model").glob("*.safetensors")), [])
        names = {}
        for example in code_blocks("docs/python.md", "python"):
            exec(example, names)
        self.assertTrue(torch.equal(names["model"](TOKENS).logits, expected))
        first = names["tensors"][names["file"].keys()[0]][:10]
        self.assertSame(names["first_rows"].tobytes(), first.view(torch.uint8).numpy().tobytes())
        return names

    def test_as_published(self):
        self.assertEqual(len(self.follow_the_manual()["shards"]), 1)

    def test_in_shards_of_bf16(self):
        model = GPT2LMHeadModel.from_pretrained("model", dtype=torch.bfloat16)
        os.rename("model", "published")
        model.save_pretrained("model", max_shard_size="50MB")
        self.assertGreater(len(self.follow_the_manual()["shards"]), 1)


class Checkpoints(Case):
    def test_both_of_the_formats_of_torch_save(self):
        state = {"weight": torch.randn(1500, 1000).bfloat16(), "bias": torch.randn(7)}
        for is_zip in (True, False):
            with libhuff.open("a.pt.huf", "wb") as file:
                torch.save(state, file, _use_new_zipfile_serialization=is_zip)
            self.assertLess(os.path.getsize("a.pt.huf"), 0.75 * state["weight"].nbytes)
            with libhuff.open("a.pt.huf") as file:
                torch.testing.assert_close(torch.load(file), state, rtol=0, atol=0)


if __name__ == "__main__":
    unittest.main()
