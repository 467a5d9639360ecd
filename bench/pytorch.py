#!/usr/bin/env python3
"""Usage: build/venv/bin/python bench/pytorch.py [JOB...] [--model NAME] [--class NAME]
                                              [--steps OLD NEW] [--rounds N] [--threads N]

Times the calls of docs/pytorch.md beside the plain ones, with the peak memory that each adds, and
prints a Markdown table. JOB is files, model, checkpoint or patch; the default is all. The model is
a folder or a name on the Hub, with its weights in model.safetensors. OLD and NEW are safetensors
files one step of training apart; without them, the model is trained for a few steps on random
tokens. Files go to TMPDIR, which needs room for five copies of the model.
"""

import argparse
import ctypes
import gc
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import safetensors.torch
import torch
import torch.distributed.checkpoint as dcp
import transformers
from huggingface_hub import snapshot_download

import libhuff.safetensors
import libhuff.torch
import libhuff.transformers

MIB = 2**20
M_ARENA_MAX = -8
JOBS = ("files", "model", "checkpoint", "patch")
HUFF = os.environ.get("HUFF") or Path(sys.executable).with_name("huff")

Task = Callable[[], object]
Tensors = dict[str, torch.Tensor]


def resident(field: str) -> int:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024


def peak_memory(task: Task) -> int:
    """Freed memory goes back to the system first, or the task could use it unseen."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    task()
    return resident("VmHWM") - before


def seconds(task: Task) -> float:
    start = time.perf_counter()
    result = task()
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def assert_same(found: Tensors, expected: Tensors) -> None:
    torch.testing.assert_close(found, expected, rtol=0, atol=0, equal_nan=True)


def read(path: Path) -> Tensors:
    return safetensors.torch.load_file(path, backend="pread")


def copy_all(targets: Tensors, sources: Tensors) -> None:
    for name, tensor in targets.items():
        tensor.copy_(sources[name])


class Bench:
    """Works in the current folder, where `plain` and `packed` hold the model."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.threads: int = options.threads
        self.cls = getattr(transformers, getattr(options, "class"))
        self.notes: list[str] = []

    def race(
        self, job: str, ours: Task, peer: str, theirs: Task, before: Task = lambda: None
    ) -> None:
        """The two take turns, after a round that warms the caches. Ours runs last."""
        results: tuple[list[float], list[float]] = [], []
        for measure in [seconds] * (1 + self.options.rounds) + [peak_memory]:
            for task, record in zip((theirs, ours), results):
                before()
                record.append(measure(task))
        (their_time, their_peak), (our_time, our_peak) = (
            (1e3 * statistics.median(record[1:-1]), record[-1] / MIB) for record in results
        )
        print(
            f"| {job} | {our_time:.0f} | {our_peak:.0f} "
            f"| {peer} | {their_time:.0f} | {their_peak:.0f} | {our_time / their_time:.2f} |",
            flush=True,
        )

    def files(self) -> None:
        source, saved = Path("plain/model.safetensors"), Path("saved")
        tensors = read(source)

        def save_plain() -> None:
            safetensors.torch.save_file(tensors, saved)
            with saved.open("rb") as file:
                os.fsync(file.fileno())

        def load() -> Tensors:
            return libhuff.safetensors.load_file(saved, threads=self.threads)

        self.race(
            "`save_file`",
            lambda: libhuff.safetensors.save_file(tensors, saved, threads=self.threads),
            "safetensors, and `fsync`",
            save_plain,
            before=lambda: saved.unlink(missing_ok=True),
        )
        assert_same(load(), tensors)
        self.race("`load_file`", load, 'safetensors, `backend="pread"`', lambda: read(source))
        size = sum(tensor.nbytes for tensor in tensors.values())
        self.notes.append(f"The model's tensors take {size / MIB:.0f} MiB.")

    def model(self) -> None:
        def touched(model: Any) -> Any:
            """A plain load only maps the file, so both sides read a byte of each page."""
            for weight in model.parameters():
                weight.detach().view(-1).view(torch.uint8)[::4096].max()
            return model

        def ours() -> Any:
            load = libhuff.transformers.from_pretrained
            return touched(load(self.cls, "packed", dtype=dtype, threads=self.threads))

        def theirs() -> Any:
            return touched(self.cls.from_pretrained("plain", dtype=dtype))

        for dtype in ("auto", "float16"):
            assert_same(ours().state_dict(), theirs().state_dict())
            self.race(f'`from_pretrained`, `dtype="{dtype}"`', ours, "transformers", theirs)

    def checkpoint(self) -> None:
        tensors = read(Path("plain/model.safetensors"))
        loaded = {name: torch.zeros_like(tensor) for name, tensor in tensors.items()}

        def save(name: str, writer: Any, **options: int) -> Task:
            return lambda: dcp.save(tensors, storage_writer=writer(name, **options))

        def load(name: str, reader: Any, **options: int) -> Task:
            return lambda: dcp.load(loaded, storage_reader=reader(name, **options))

        self.race(
            "`Writer`, one rank",
            save("ours", libhuff.torch.Writer, threads=self.threads),
            "`FileSystemWriter`",
            save("theirs", dcp.FileSystemWriter),
        )
        ours = load("ours", libhuff.torch.Reader, threads=self.threads)
        ours()
        assert_same(loaded, tensors)
        self.race("`Reader`", ours, "`FileSystemReader`", load("theirs", dcp.FileSystemReader))

    def patch(self) -> None:
        old_file, new_file = self.options.steps or self.train()
        old, new, live = read(old_file), read(new_file), read(old_file)
        bits = {name: getattr(torch, f"int{8 * tensor.itemsize}") for name, tensor in new.items()}

        def diff() -> bytes:
            return libhuff.torch.diff(new, old, threads=self.threads)

        def pairs() -> list[tuple[torch.Tensor, torch.Tensor]]:
            """The place of each changed weight, as 32 bits, and its new value."""
            found = []
            for name, tensor in new.items():
                differs = tensor.view(bits[name]) != old[name].view(bits[name])
                places = differs.view(-1).nonzero().view(-1)
                found.append((places.int(), tensor.view(-1)[places]))
            return found

        patch, sparse = diff(), pairs()
        self.race("`diff`", diff, "Finding the changed places and values", pairs)
        self.race(
            "`apply_`",
            lambda: libhuff.torch.apply_(live, patch, threads=self.threads),
            "`copy_` of all the tensors",
            lambda: copy_all(live, new),
            before=lambda: copy_all(live, old),
        )
        assert_same(live, new)
        subprocess.run([HUFF, "-q", "--base", old_file, new_file, "-o", "step.huf"], check=True)
        changed = sum(len(places) for places, _ in sparse)
        self.notes.append(
            f"The step changes {changed:,} of {sum(map(torch.numel, new.values())):,} weights. "
            f"Its patch has {len(patch):,} bytes: {len(patch) / changed:.2f} for each, and "
            f"{len(patch) / os.path.getsize('step.huf'):.3f} times the size from `huff --base`."
        )

    def train(self) -> list[Path]:
        """The last two of ten steps of AdamW at a rate of 1e-6, in bfloat16."""
        torch.manual_seed(0)
        model = self.cls.from_pretrained("plain", dtype=torch.float32)
        optimizer = torch.optim.AdamW(model.parameters(), lr=1e-6)
        files = [Path("old.safetensors"), Path("new.safetensors")]
        for file in [None] * 8 + files:
            tokens = torch.randint(model.config.vocab_size, (1, 32))
            model(tokens, labels=tokens).loss.backward()
            optimizer.step()
            optimizer.zero_grad()
            if file is not None:
                weights = {name: w.detach().bfloat16() for name, w in model.named_parameters()}
                safetensors.torch.save_file(weights, file)
        return files


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__.removeprefix("Usage: "))
    parser.add_argument("jobs", nargs="*", default=JOBS)
    parser.add_argument("--model", default="HuggingFaceTB/SmolLM2-135M-Instruct")
    parser.add_argument("--class", default="AutoModelForCausalLM")
    parser.add_argument("--steps", nargs=2, type=lambda name: Path(name).resolve())
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(JOBS):
        parser.error(f"there is no job {min(unknown)!r}")
    # malloc_trim() would leave free memory at the end of each thread's own heap.
    ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
    torch.set_num_threads(options.threads)
    transformers.logging.disable_progress_bar()
    warnings.filterwarnings("ignore", "torch.distributed is disabled|Detected an existing")
    source = options.model
    if not os.path.isdir(source):
        source = snapshot_download(source, allow_patterns=["*.json", "model.safetensors"])

    with tempfile.TemporaryDirectory() as folder:
        for name in ("plain", "packed"):
            Path(folder, name).mkdir()
            for file in [*Path(source).glob("*.json"), Path(source, "model.safetensors")]:
                shutil.copyfile(file, Path(folder, name, file.name))
        os.chdir(folder)
        subprocess.run([HUFF, "-q", "-r", "--rm", "packed"], check=True)
        print("| Call | ms | MiB | Beside | ms | MiB | Ratio of times |")
        print("|---|--:|--:|---|--:|--:|--:|")
        bench = Bench(options)
        for job in options.jobs:
            getattr(bench, job)()
        print("", *bench.notes, sep="\n")


if __name__ == "__main__":
    main()
