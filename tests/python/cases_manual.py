"""The examples of docs/pytorch.md, in turn, on a small made model. test_pytorch.py runs these."""

import contextlib
import io
import os
import warnings
from pathlib import Path

from harness import HUFF, code_blocks
from model_cases import ModelCase, llama, tokeniser


class Manual(ModelCase):
    def test_the_examples_run(self):
        self.enterContext(warnings.catch_warnings(action="ignore", category=UserWarning))
        llama().bfloat16().save_pretrained("model")
        tokeniser().save_pretrained("model")
        path = os.pathsep.join([str(Path(HUFF).parent), os.defpath])
        for command in code_blocks("docs/pytorch.md", "sh"):
            self.output("sh", "-e", "-c", command, env={"PATH": path})
        self.assertEqual({file.suffix for file in Path("model").iterdir()}, {".huf"})
        names = {}
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            for example in code_blocks("docs/pytorch.md", "python"):
                exec(example, names)
        self.assertEqual(names["earlier"].generation_config.eos_token_id, [2, 7])
        self.assertEqual(names["answer"][0, :3].tolist(), [0, 0, 1])
        self.assertLess(len(names["patch"]), names["worker"].weight.nbytes / 20)

        (example,) = code_blocks("README.md", "python")
        exec(example, names)
        with names["h5py"].File("embeddings.h5") as file:
            self.assertEqual(file["embeddings"][:].tobytes(), names["array"].tobytes())
