"""libhuff.transformers.from_pretrained, on small made models. test_pytorch.py runs these."""

import gc
import json
import os
import shutil
import tempfile
import zipfile
from pathlib import Path
from unittest import mock

import peft
import torch
import transformers as hf

import libhuff
import libhuff.safetensors
from harness import HUFF, flipped
from libhuff.transformers import from_pretrained
from model_cases import SMALL, ModelCase, llama, tokeniser
from tensor_cases import MIB

OWN_CODE = """
from transformers import LlamaConfig, LlamaForCausalLM

class OwnConfig(LlamaConfig):
    model_type = "own"

class OwnModel(LlamaForCausalLM):
    config_class = OwnConfig
"""


def edit_json(path, *dropped, **fields):
    kept = {key: value for key, value in json.loads(Path(path).read_text()).items() if key not in dropped}
    Path(path).write_text(json.dumps(kept | fields))


class Loading(ModelCase):
    def setUp(self):
        super().setUp()
        os.mkdir("temporary")
        self.enterContext(mock.patch.object(tempfile, "tempdir", os.path.abspath("temporary")))

    def compress(self, *flags):
        self.output(HUFF, "-r", "--rm", *flags, "m")

    def assertLoadsAlike(self, *calls, base=None):
        """Each call is a class and its keywords. Weights that the folder lacks are made at random."""
        expected = []
        for cls, options in calls:
            torch.manual_seed(2)
            expected.append(cls.from_pretrained("m", **options))
        self.compress(*(["--base", base] if base else []))
        for (cls, options), model in zip(calls, expected):
            with self.subTest(cls=cls.__name__, **options):
                torch.manual_seed(2)
                self.assertSameModel(from_pretrained(cls, "m", base, **options), model)
        self.assertEqual(os.listdir("temporary"), [])

    def test_tied_weights_in_shards(self):
        llama().bfloat16().save_pretrained("m", max_shard_size="4KB")
        self.assertGreater(len(list(Path("m").glob("*.safetensors"))), 2)
        choices = [
            {},
            {"dtype": "auto"},
            {"dtype": torch.float32, "attn_implementation": "eager"},
            {"dtype": "float16", "device_map": "cpu", "local_files_only": True},
            {"pad_token_id": 5, "use_cache": False},
            {"generation_config": hf.GenerationConfig(max_new_tokens=3)},
            {"config": hf.LlamaConfig(**SMALL, rms_norm_eps=0.5)},
            {"vocab_size": 50, "ignore_mismatched_sizes": True},
        ]
        self.assertLoadsAlike(*((cls, each) for cls in (hf.AutoModelForCausalLM, hf.LlamaForCausalLM) for each in choices))
        model, report = from_pretrained(hf.AutoModel, Path("m"), output_loading_info=True)
        self.assertEqual((model.name_or_path, list(report["missing_keys"])), ("m", []))

    def test_a_bert_with_its_own_head_or_a_new_one(self):
        hf.BertForTokenClassification(hf.BertConfig(**SMALL, num_labels=5)).half().save_pretrained("m")
        edit_json("m/config.json", "dtype")
        self.assertLoadsAlike(
            (hf.AutoModelForTokenClassification, {}),
            (hf.AutoModelForMaskedLM, {}),
            (hf.AutoModelForSequenceClassification, {"num_labels": 3, "ignore_mismatched_sizes": True}),
            (hf.BertModel, {"add_pooling_layer": False}),
        )

    def test_t5_with_its_generation_settings_in_config_json(self):
        config = hf.T5Config(vocab_size=99, d_model=16, d_kv=4, d_ff=32, num_layers=2, num_heads=2)
        hf.T5ForConditionalGeneration(config).save_pretrained("m")
        os.remove("m/generation_config.json")
        edit_json("m/config.json", num_beams=3)
        self.assertLoadsAlike((hf.AutoModelForSeq2SeqLM, {"dtype": torch.float16}), (hf.T5EncoderModel, {}))
        model = from_pretrained(hf.T5ForConditionalGeneration, "m", dtype=torch.float16)
        self.assertEqual(model.generation_config.num_beams, 3)
        self.assertEqual({weight.dtype for weight in model.parameters()}, {torch.float16, torch.float32})

    def test_choosing_among_files_of_weights(self):
        for folder, variant in [("m", None), ("m", "other"), ("m/inner", None)]:
            llama().save_pretrained(folder, variant=variant)
        torch.save(llama().state_dict(), "m/pytorch_model.bin")
        choices = [{}, {"variant": "other"}, {"use_safetensors": False}, {"subfolder": "inner"}]
        self.assertLoadsAlike(*((hf.AutoModelForCausalLM, each) for each in choices))

    def test_a_model_with_code_of_its_own(self):
        llama().save_pretrained("m")
        Path("m/own.py").write_text(OWN_CODE)
        edit_json("m/config.json", model_type="own", auto_map={"AutoConfig": "own.OwnConfig", "AutoModelForCausalLM": "own.OwnModel"})
        self.enterContext(mock.patch.object(hf.dynamic_module_utils, "HF_MODULES_CACHE", os.path.abspath("modules")))
        self.compress()
        self.assertRaisesRegex(ValueError, "trust_remote_code", from_pretrained, hf.AutoModelForCausalLM, "m", trust_remote_code=False)
        model = from_pretrained(hf.AutoModelForCausalLM, "m", trust_remote_code=True)
        self.assertEqual((type(model).__name__, model.generation_config.eos_token_id), ("OwnModel", [2, 7]))

    def test_the_text_model_of_a_larger_one(self):
        text = dict(SMALL, num_key_value_heads=1, num_local_experts=2, intermediate_size_mlp=32, head_dim=8, pad_token_id=0)
        hf.Llama4ForCausalLM(hf.Llama4TextConfig(**text)).save_pretrained("m")
        hf.Llama4Config(text_config=text).save_pretrained("m")
        self.assertLoadsAlike((hf.AutoModelForCausalLM, {}), (hf.AutoModelForCausalLM, {"dtype": torch.bfloat16}))

    def test_experts_that_are_joined_as_they_load(self):
        hf.MixtralForCausalLM(hf.MixtralConfig(**SMALL, num_key_value_heads=1, num_local_experts=3)).save_pretrained("m")
        self.assertLoadsAlike((hf.AutoModelForCausalLM, {}), (hf.AutoModelForCausalLM, {"dtype": torch.bfloat16}))

    def test_an_adapter(self):
        llama().save_pretrained("base")
        model = hf.AutoModelForCausalLM.from_pretrained("base")
        model.add_adapter(peft.LoraConfig(task_type="CAUSAL_LM", target_modules=["q_proj"], init_lora_weights=False))
        model.save_pretrained("m")
        self.assertLoadsAlike((hf.AutoModelForCausalLM, {}))
        loaded = from_pretrained(peft.AutoPeftModelForCausalLM, "m")
        self.assertSameTensors(loaded.get_base_model().state_dict(), model.state_dict())

    def test_against_a_base(self):
        model = llama(vocab_size=5000)
        model.save_pretrained("base", max_shard_size="10KB")
        model.model.norm.weight.data += 1
        model.save_pretrained("m")
        self.assertLoadsAlike((hf.AutoModelForCausalLM, {}), base="base")
        with self.assertRaisesRegex(libhuff.HuffError, r"\.huf.*base"):
            from_pretrained(hf.AutoModelForCausalLM, "m")

    def test_plain_mixed_zipped_and_cached_folders(self):
        llama().save_pretrained("m", max_shard_size="10KB")
        expected = hf.AutoModelForCausalLM.from_pretrained("m")
        self.assertSameModel(from_pretrained(hf.AutoModelForCausalLM, "m"), expected)
        self.output(HUFF, "--rm", "m/generation_config.json", min(Path("m").glob("*.safetensors")))
        self.assertSameModel(from_pretrained(hf.AutoModelForCausalLM, "m"), expected)
        with zipfile.ZipFile(shutil.make_archive("m", "zip", "m")) as archive:
            self.assertSameTensors(from_pretrained(hf.AutoModelForCausalLM, zipfile.Path(archive)).state_dict(), expected.state_dict())
        self.output(HUFF, "-d", "-r", "--rm", "m")
        os.mkdir("blobs")
        for number, file in enumerate(list(Path("m").iterdir())):
            file.rename(f"blobs/{number}")
            file.symlink_to(f"../blobs/{number}")
        self.output(HUFF, "-r", "--rm", "blobs")
        self.assertSameModel(from_pretrained(hf.AutoModelForCausalLM, "m"), expected)

    def test_weights_that_were_saved_under_the_plain_name(self):
        llama().save_pretrained("m")
        expected, path = hf.AutoModelForCausalLM.from_pretrained("m"), "m/model.safetensors"
        libhuff.safetensors.save_file(libhuff.safetensors.load_file(path), path)
        self.assertSameModel(from_pretrained(hf.AutoModelForCausalLM, "m"), expected)

    def test_a_tokeniser_and_a_configuration(self):
        templates = {"default": "{{ messages[0].content }} a", "other": "b"}
        tokeniser(chat_template=templates).save_pretrained("m")
        llama().save_pretrained("m")
        self.compress()
        tokenizer = from_pretrained(hf.AutoTokenizer, "m", padding_side="left")
        self.assertEqual(tokenizer("b a c").input_ids, [2, 1, 0])
        self.assertEqual((tokenizer.chat_template, tokenizer.padding_side, tokenizer.name_or_path), (templates, "left", "m"))
        self.assertEqual(from_pretrained(hf.AutoConfig, "m").hidden_size, 16)
        self.assertEqual(from_pretrained(hf.GenerationConfig, "m").temperature, 0.6)
        self.assertEqual(list(Path("temporary").rglob("*.safetensors")), [])
        del tokenizer
        gc.collect()
        self.assertEqual(os.listdir("temporary"), [])

    def test_errors_name_the_file(self):
        llama().save_pretrained("m", max_shard_size="10KB")
        self.compress()
        shard = max(Path("m").glob("*.safetensors.huf"))
        for file in (shard, Path("m/generation_config.json.huf")):
            whole = file.read_bytes()
            file.write_bytes(flipped(whole, len(whole) // 2))
            self.assertRaisesRegex(libhuff.HuffError, file.name, from_pretrained, hf.AutoModel, "m")
            file.write_bytes(whole)
        shard.unlink()
        self.assertRaisesRegex(FileNotFoundError, shard.stem, from_pretrained, hf.AutoModel, "m")
        self.assertRaisesRegex(FileNotFoundError, "absent", from_pretrained, hf.AutoModel, "absent")
        self.assertEqual(os.listdir("temporary"), [])

    def test_another_dtype_does_not_hold_the_model_twice(self):
        model = llama(vocab_size=200_000, hidden_size=128)
        model.save_pretrained("m")
        self.compress()
        expected = model.bfloat16().state_dict()
        with self.assertMemoryUnder(expected["lm_head.weight"].nbytes + 12 * MIB):
            loaded = from_pretrained(hf.AutoModelForCausalLM, "m", dtype=torch.bfloat16, threads=16)
        self.assertSameTensors(loaded.state_dict(), expected)
