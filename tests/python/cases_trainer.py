"""libhuff.transformers.StoreCallback, with a real Trainer. test_pytorch.py runs these."""

import contextlib
import io
import os
import shutil
import warnings
from pathlib import Path
from types import SimpleNamespace

import torch
import transformers as hf

import libhuff
from libhuff.safetensors import load_file
from libhuff.transformers import StoreCallback, from_pretrained
from model_cases import ModelCase, llama


def trainer(*callbacks, output_dir="run", **options):
    torch.manual_seed(1)
    examples = [{"input_ids": row, "labels": row} for row in torch.randint(99, (12, 8))]
    defaults = dict(max_steps=8, save_steps=2, per_device_train_batch_size=2, learning_rate=0.01, use_cpu=True, disable_tqdm=True)
    arguments = hf.TrainingArguments(output_dir, **defaults | options)
    model = llama(attention_dropout=0.1)  # So that the state of the random numbers matters too.
    return hf.Trainer(model, arguments, train_dataset=examples, eval_dataset=examples[:2], callbacks=list(callbacks))


def checkpoints(*steps):
    return sorted(f"checkpoint-{step}" for step in steps)


def saved(callback, step, is_first_rank=True, content=None):
    """What the Trainer does at a save, with a small file in place of the model."""
    Path(f"run/checkpoint-{step}").mkdir(parents=True, exist_ok=True)
    Path(f"run/checkpoint-{step}/weights").write_text(content or str(step))
    state = hf.TrainerState(global_step=step, is_world_process_zero=is_first_rank)
    callback.on_save(SimpleNamespace(output_dir="run", world_size=1), state, hf.TrainerControl())


class Training(ModelCase):
    def setUp(self):
        super().setUp()
        self.enterContext(contextlib.redirect_stdout(io.StringIO()))
        self.enterContext(warnings.catch_warnings())
        warnings.filterwarnings("error", module="libhuff")
        self.store = libhuff.Store("store")

    def assertPlaces(self, on_disk, stored):
        self.assertEqual((sorted(os.listdir("run")), sorted(self.store)), (checkpoints(*on_disk), checkpoints(*stored)))

    def test_resuming_from_the_store_gives_the_same_weights(self):
        unbroken = trainer(output_dir="unbroken")
        unbroken.train()
        trainer(StoreCallback("store")).train()
        self.assertPlaces([8], [2, 4, 6])

        entry = self.store / "checkpoint-4"
        expected = hf.AutoModelForCausalLM.from_pretrained("unbroken/checkpoint-4")
        loaded = from_pretrained(hf.AutoModelForCausalLM, entry)
        self.assertSameTensors(loaded.state_dict(), expected.state_dict())
        self.assertEqual(loaded.generation_config, expected.generation_config)
        self.assertSameTensors(load_file(entry / "model.safetensors"), load_file("unbroken/checkpoint-4/model.safetensors"))

        shutil.rmtree("run")
        resumed = trainer()
        resumed.train(resume_from_checkpoint=str(self.store.get("checkpoint-4", "restored")))
        self.assertEqual(sorted(os.listdir("run")), checkpoints(6, 8))
        self.assertSameTensors(resumed.model.state_dict(), unbroken.model.state_dict())

    def test_ordinary_resuming(self):
        trainer(StoreCallback(self.store, keep=2), max_steps=6).train()
        self.assertPlaces([4, 6], [2])
        trainer(StoreCallback(self.store, keep=2), save_total_limit=3).train(resume_from_checkpoint=True)
        self.assertPlaces([6, 8], [2, 4])

    def test_the_best_checkpoint_stays(self):
        """The worst loss counts as the best here, so that it is an early one."""
        options = dict(eval_strategy="steps", eval_steps=2, load_best_model_at_end=True, greater_is_better=True)
        run = trainer(StoreCallback(self.store), **options)
        run.train()
        self.assertPlaces([2, 8], [4, 6])
        self.assertSameTensors({"norm": run.model.model.norm.weight}, {"norm": load_file("run/checkpoint-2/model.safetensors")["model.norm.weight"]})

    def test_a_limit_that_would_lose_checkpoints(self):
        with self.assertWarnsRegex(UserWarning, "save_total_limit=1.*at least 2"):
            trainer(StoreCallback(self.store), save_total_limit=1, max_steps=4).train()
        self.assertPlaces([4], [])
        for step in (5, 6):
            os.mkdir(f"run/checkpoint-{step}")
        for keep, metric, needed in [(1, None, 4), (3, "loss", 5)]:
            for limit in (needed - 1, needed, 0, None):
                arguments = SimpleNamespace(output_dir="run", save_total_limit=limit, metric_for_best_model=metric)
                with warnings.catch_warnings(record=True, action="always") as caught:
                    StoreCallback(self.store, keep).on_train_begin(arguments, hf.TrainerState(), None)
                self.assertEqual(len(caught), limit == needed - 1)

    def test_only_the_first_rank_moves_anything(self):
        for step in (9, 10):
            saved(StoreCallback(self.store), step, is_first_rank=False)
        self.assertPlaces([9, 10], [])
        saved(StoreCallback(self.store, keep=0), 11)
        self.assertPlaces([], [9, 10, 11])

    def test_going_back_loses_nothing(self):
        callback = StoreCallback(self.store)
        for step in (1, 2, 3):
            saved(callback, step)
        self.store.get("checkpoint-1", "run/checkpoint-1")
        saved(callback, 2, content="again")
        self.assertPlaces([2], [1, 2, 3])
        with self.assertWarnsRegex(UserWarning, "'checkpoint-2.2'"):
            saved(callback, 3)
        self.assertEqual([(self.store / name / "weights").read_text() for name in checkpoints(2, 2.2)], ["2", "again"])
        saved(StoreCallback(self.store, prefix="other-"), 4)
        self.assertIn("other-checkpoint-3", self.store)

    def test_a_store_that_fails_stops_no_training(self):
        callback = StoreCallback(self.store)
        Path("store").write_text("in the way")
        saved(callback, 1)
        with self.assertWarnsRegex(UserWarning, "checkpoint-1' was not moved"):
            saved(callback, 2)
        os.remove("store")
        saved(callback, 3)
        self.assertPlaces([3], [1, 2])

    def test_private_files_enter_an_open_store_only_if_shared(self):
        for step in (1, 2):
            saved(StoreCallback(self.store), step)
        self.output("chmod", "-R", "a+rX", ".")
        os.chmod("run/checkpoint-2/weights", 0o600)
        with self.assertWarnsRegex(UserWarning, "checkpoint-2' was not moved"):
            saved(StoreCallback(self.store), 3)
        saved(StoreCallback(self.store, share=True), 4)
        self.assertPlaces([4], [1, 2, 3])

    def test_bad_options_are_refused_at_once(self):
        self.assertRaises(ValueError, StoreCallback, "store", keep=-1)
        self.assertRaises(ValueError, StoreCallback, "store", prefix="a/")
