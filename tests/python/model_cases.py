"""What the tests of libhuff.transformers share."""

import tokenizers
import torch
import transformers as hf

from tensor_cases import TensorCase

hf.logging.set_verbosity_error()
hf.logging.disable_progress_bar()

SMALL = dict(vocab_size=99, hidden_size=16, intermediate_size=32, num_hidden_layers=2, num_attention_heads=2)


def llama(**options):
    model = hf.LlamaForCausalLM(hf.LlamaConfig(**{**SMALL, **options}, tie_word_embeddings=True))
    model.generation_config.update(eos_token_id=[2, 7], do_sample=True, temperature=0.6)
    return model


def tokeniser(**options):
    words = tokenizers.Tokenizer(tokenizers.models.WordLevel({"?": 0, "a": 1, "b": 2}, "?"))
    words.pre_tokenizer = tokenizers.pre_tokenizers.Whitespace()
    return hf.PreTrainedTokenizerFast(tokenizer_object=words, eos_token="b", **options)


def ties(model):
    first = {}
    return {name: first.setdefault(id(weight), name) for name, weight in model.named_parameters(remove_duplicate=False)}


def origins(model):
    return [(inner.name_or_path, inner.config.name_or_path) for inner in model.modules() if isinstance(inner, hf.PreTrainedModel)]


class ModelCase(TensorCase):
    def assertSameModel(self, found, expected):
        self.assertEqual(type(found).__name__, type(expected).__name__)
        self.assertSameTensors(found.state_dict(), expected.state_dict())
        self.assertSameTensors(dict(found.named_buffers()), dict(expected.named_buffers()))
        self.assertEqual({type(weight) for weight in found.parameters()}, {torch.nn.Parameter})
        self.assertEqual((ties(found), found.training), (ties(expected), expected.training))
        self.assertEqual(found.config.to_dict(), expected.config.to_dict())
        self.assertEqual(origins(found), origins(expected))
        if expected.can_generate():
            self.assertEqual(found.generation_config.to_dict(), expected.generation_config.to_dict())
