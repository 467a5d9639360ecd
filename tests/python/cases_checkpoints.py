"""libhuff.torch.Writer and Reader. test_pytorch.py runs these."""

import datetime
import multiprocessing
import os
import pickle
import unittest
import warnings
from pathlib import Path

import torch
import torch.distributed as dist
import torch.distributed.checkpoint as dcp
from torch.distributed.device_mesh import init_device_mesh
from torch.distributed.tensor import Shard, distribute_tensor

from harness import HUFF, flipped
from libhuff.torch import Reader, Writer, diff
from tensor_cases import TensorCase


def weights(seed=1):
    generator = torch.Generator().manual_seed(seed)
    shapes = {"embedding": (1001, 600), "matrix": (300, 201)}
    return {name: torch.randn(shape, generator=generator).bfloat16() for name, shape in shapes.items()}


def blank():
    return {name: torch.zeros_like(tensor) for name, tensor in weights().items()}


def run_rank(rank, folder):
    """The ranks meet through a file, and talk on the loopback interface."""
    os.chdir(folder)
    os.environ["GLOO_SOCKET_IFNAME"] = "lo"
    store = dist.FileStore("rendezvous", 2)
    dist.init_process_group("gloo", store=store, rank=rank, world_size=2, timeout=datetime.timedelta(seconds=300))
    mesh = init_device_mesh("cpu", (2,))

    def sharded(tensors, axis):
        return {name: distribute_tensor(tensor, mesh, [Shard(axis)]) for name, tensor in tensors.items()}

    dcp.save({**sharded(weights(), 0), "step": 7}, storage_writer=Writer("two"))
    state = sharded(weights(), 1)
    future = dcp.async_save(state, storage_writer=Writer("async"))
    for tensor in state.values():
        tensor.zero_()  # Training goes on.
    future.result()
    for name in ("one", "two"):
        state = sharded(blank(), 1)
        dcp.load(state, storage_reader=Reader(name))
        torch.testing.assert_close({k: v.full_tensor() for k, v in state.items()}, weights(), rtol=0, atol=0)
    with unittest.TestCase().assertRaisesRegex(TypeError, "'embedding' is a DTensor"):
        diff(state, state)
    dist.destroy_process_group()


class Checkpoints(TensorCase):
    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "torch.distributed is disabled|Detected an existing")

    def loaded(self, reader):
        state = blank()
        dcp.load(state, storage_reader=reader)
        return state

    def test_two_ranks_and_one(self):
        dcp.save(weights(), storage_writer=Writer("one"))
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["torch.distributed.checkpoint", "torch.distributed.tensor"])
        ranks = [context.Process(target=run_rank, args=(rank, os.getcwd()), daemon=True) for rank in range(2)]
        for process in ranks:
            process.start()
        for process in ranks:
            process.join()
        self.assertEqual([process.exitcode for process in ranks], [0, 0])
        half = sum(tensor.nbytes for tensor in weights().values()) / 2
        for name in ("two", "async"):
            self.assertEqual(sorted(os.listdir(name)), [".metadata", "__0_0.distcp.huf", "__1_0.distcp.huf"])
            for file in Path(name).glob("*.huf"):
                self.assertTrue(0.6 < file.stat().st_size / half < 0.7, file)
            self.assertSameTensors(self.loaded(Reader(name)), weights())
        state = {"step": 0}
        dcp.load(state, storage_reader=Reader("two"))
        self.assertEqual(state, {"step": 7})

    def test_the_command_converts_both_ways(self):
        dcp.save(weights(), storage_writer=Writer("a", level=9, single_file_per_rank=False, thread_count=2))
        self.assertEqual(len(list(Path("a").glob("*.huf"))), 2)
        self.output(HUFF, "-d", "-r", "--rm", "a")
        for reader in (dcp.FileSystemReader("a"), Reader("a")):
            self.assertSameTensors(self.loaded(reader), weights())
        self.output(HUFF, "-r", "--rm", "a")
        self.assertSameTensors(self.loaded(Reader("a")), weights())
        with self.assertRaisesRegex(dcp.CheckpointException, "already exists"):
            dcp.save(weights(), storage_writer=Writer("a", overwrite=False))

    def test_the_later_of_two_checkpoints_in_a_folder_is_read(self):
        for seed, writer in enumerate([dcp.FileSystemWriter, Writer, Writer, dcp.FileSystemWriter]):
            dcp.save(weights(seed), storage_writer=pickle.loads(pickle.dumps(writer("a"))))
            self.assertSameTensors(self.loaded(Reader("a")), weights(seed))

    def test_a_failed_save_leaves_the_older_files(self):
        class Failing(dcp.DefaultSavePlanner):
            def resolve_data(self, item):
                if item.index.fqn == "matrix":
                    raise OSError("the device fell off the bus")
                return super().resolve_data(item)

        dcp.save(weights(), storage_writer=Writer("a"))
        with self.assertRaisesRegex(dcp.CheckpointException, "fell off"):
            dcp.save(weights(2), storage_writer=Writer("a"), planner=Failing())
        self.assertEqual(sorted(os.listdir("a")), [".metadata", "__0_0.distcp.huf"])
        self.assertSameTensors(self.loaded(Reader("a")), weights())

    def test_damage_is_noticed(self):
        dcp.save(weights(), storage_writer=Writer("a"))
        file = Path("a/__0_0.distcp.huf")
        file.write_bytes(flipped(file.read_bytes(), file.stat().st_size // 2))
        with self.assertRaisesRegex(dcp.CheckpointException, "HuffError"):
            self.loaded(Reader("a"))

    def test_bad_options_are_refused_at_once(self):
        for options in ({"level": 10}, {"threads": -1}):
            self.assertRaises(ValueError, Writer, "a", **options)
