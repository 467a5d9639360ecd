"""Loading what transformers saved, from a folder that has been compressed since.

The small files are expanded into a temporary folder, where transformers finds them. The weights go
through `state_dict=`. That excludes a folder's name, so the configuration and the generation
settings are loaded here, as transformers would have loaded them.
"""

from __future__ import annotations

import copy
import functools
import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

import torch
import transformers

from ._base import BaseLike, load_base
from ._folder import Folder
from ._lazy_tensors import lazy_state_dict
from ._options import thread_count

_MOST_SIDE_FILE_SIZE = 256 << 20  # The largest vocabularies take about a tenth of this.
_WEIGHTS_SUFFIXES = tuple(
    ".safetensors .bin .pt .pth .ckpt .distcp .h5 .msgpack .ot .gguf .onnx .onnx_data .tflite "
    ".mlmodel .npy .npz".split()
)
_CODE_OPTIONS = ["trust_remote_code", "code_revision"]
_MODEL_OPTIONS = ("dtype", "torch_dtype", "quantization_config", "generation_config")


def from_pretrained(
    cls: Any,
    folder: str | os.PathLike[str] | Traversable,
    base: BaseLike = None,
    *,
    threads: int = 0,
    **kwargs: Any,
) -> Any:
    """cls.from_pretrained(folder, **kwargs), where any of the folder's files may be compressed.

    `cls` is a model's class, an AutoModel class, or that of a tokeniser, processor or
    configuration. `folder` is a path, or an entry of a store. `base` and `threads` are as for
    libhuff.decompress(). Weights are expanded straight into the model, never to disk.
    """
    root = Path(folder) if isinstance(folder, str | os.PathLike) else folder
    name = os.fspath(folder) if isinstance(folder, str | os.PathLike) else str(folder)
    place = root / subfolder if (subfolder := kwargs.get("subfolder")) else root
    files = Folder(place, thread_count(threads), load_base(base))
    if files.is_plain_on_disk():
        return cls.from_pretrained(folder, **kwargs)
    kwargs.pop("subfolder", None)

    is_model = issubclass(cls, torch.nn.Module) or _is_auto_model(cls)
    side = Path(tempfile.mkdtemp(prefix="libhuff-"))
    try:
        if is_model and "adapter_config.json" not in files.files and not kwargs.get("gguf_file"):
            _lay_out(files, side, _is_for_a_model)
            result = _load_model(cls, files, side, kwargs)
        else:
            _lay_out(files, side, _is_no_weights)
            with files.in_memory(side, _weights_by_path(files, is_model, kwargs)):
                result = cls.from_pretrained(str(side), **kwargs)
    except BaseException as error:
        shutil.rmtree(side)
        if str(side) in str(error):
            error.add_note(f"{side} held the small files of {name}.")
        raise

    # With output_loading_info or return_unused_kwargs, there is a dict beside it.
    loaded = result[0] if isinstance(result, tuple) else result
    _rename(loaded, ("None", str(side)), name)
    if is_model:
        shutil.rmtree(side)
    else:  # A tokeniser's save_pretrained() copies its vocabulary from where it was loaded.
        weakref.finalize(getattr(loaded, "tokenizer", loaded), _remove, side, os.getpid())
    return result


def _is_auto_model(cls: Any) -> bool:
    return hasattr(cls, "from_config") and hasattr(cls, "register")


def _lay_out(files: Folder, side: Path, is_wanted: Callable[[str], bool]) -> None:
    files.lay_out(side, is_wanted, _MOST_SIDE_FILE_SIZE)
    for inner in files.subfolders():  # Such as that of further chat templates.
        if "config.json" not in inner.files:  # That is another model, or a checkpoint.
            inner.lay_out(side / inner.place.name, is_wanted, _MOST_SIDE_FILE_SIZE)


def _is_for_a_model(name: str) -> bool:
    return name.endswith(("config.json", ".py")) or name.startswith("config.")


def _is_no_weights(name: str) -> bool:
    return not name.endswith(_WEIGHTS_SUFFIXES)


def _weights_by_path(files: Folder, is_model: bool, options: dict[str, Any]) -> list[str]:
    """transformers takes an adapter, the model beside one, and a GGUF file only by their paths."""
    if name := options.get("gguf_file"):
        return [_first_present(files, [name])]
    starts = ("adapter_model", "model", "pytorch_model") if is_model else "adapter_model"
    weights = (name for name in files.files if name.endswith((".safetensors", ".bin")))
    return [name for name in weights if name.startswith(starts)]


def _rename(loaded: Any, stand_ins: tuple[str, ...], name: str) -> None:
    """Models, their inner models, configurations and tokenisers all note where they came from."""
    for owner in loaded.modules() if isinstance(loaded, torch.nn.Module) else [loaded]:
        parts: list[Any] = [
            owner,
            getattr(owner, "config", None),
            getattr(owner, "tokenizer", None),
        ]
        for part in parts:
            if getattr(part, "name_or_path", None) in stand_ins:
                part.name_or_path = name


def _remove(side: Path, owner: int) -> None:
    if os.getpid() == owner:  # Not in a forked worker of a DataLoader.
        shutil.rmtree(side, ignore_errors=True)


def _load_model(cls: Any, files: Folder, side: Path, options: dict[str, Any]) -> Any:
    if _is_auto_model(cls):
        cls, options = _resolve_auto(cls, side, options)
    config = options.pop("config", None) or str(side)
    state_dict = _read_weights(files, _weights_name(files, side, options), options)
    extras = getattr(cls.config_class, "extra_files", ())  # Such as a head that is kept apart.
    state_dict |= lazy_state_dict(files, [name for name in extras if name in files.files])
    result = cls.from_pretrained(None, config=config, state_dict=state_dict, **options)
    model = result[0] if isinstance(result, tuple) else result
    if model.can_generate() and options.get("generation_config") is None:
        _load_generation_settings(model, side, options)
    return result


def _resolve_auto(cls: Any, side: Path, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """What an AutoModel class does with a folder before it turns to the weights."""
    trust = {key: options[key] for key in _CODE_OPTIONS if key in options}
    if not isinstance(options.get("config"), transformers.PreTrainedConfig):
        kept = {key: options.pop(key) for key in _MODEL_OPTIONS if key in options}
        options.pop("config", None)
        config, rest = transformers.AutoConfig.from_pretrained(
            str(side), return_unused_kwargs=True, **options
        )
        rest.pop("name_or_path", None)
        options = {**rest, **trust, **kept, "config": config}
    options.pop("code_revision", None)

    # The one public way to learn which class it picks is to have it build a model, with no memory.
    config = copy.deepcopy(options["config"])
    config.name_or_path = str(side)
    with torch.device("meta"), torch.random.fork_rng(devices=[]):
        probe = cls.from_config(config, attn_implementation="eager", **trust)
    if type(probe.config) is not type(config):  # It took the text model out of a larger one.
        options["config"] = copy.deepcopy(options["config"].get_text_config())
        if hasattr(probe.config, "quantization_config"):
            options["config"].quantization_config = probe.config.quantization_config
    return type(probe), options


def _weights_name(files: Folder, side: Path, options: dict[str, Any]) -> str:
    """The file that holds the weights or lists their shards, in transformers' order of choice."""
    settings = side / "config.json"
    if settings.exists() and (name := _json(settings).get("transformers_weights")):
        names = [name]
    else:
        variant = f".{options['variant']}" if options.get("variant") else ""
        safe = [f"model{variant}.safetensors", f"model.safetensors.index{variant}.json"]
        pickled = [f"pytorch_model{variant}.bin", f"pytorch_model.bin.index{variant}.json"]
        names = {None: safe + pickled, True: safe, False: pickled}[options.get("use_safetensors")]
    return _first_present(files, names)


def _read_weights(files: Folder, name: str, options: dict[str, Any]) -> dict[str, Any]:
    shards = [name]
    if name.endswith(".json"):
        with files.open(name) as index:
            listed = sorted(set(json.load(index)["weight_map"].values()))
        shards = [_first_present(files, [shard]) for shard in listed]
    if all(shard.endswith(".safetensors") for shard in shards):
        return lazy_state_dict(files, shards)
    state_dict: dict[str, Any] = {}
    for shard in shards:
        with files.open(shard) as file:
            state_dict |= torch.load(file, "cpu", weights_only=options.get("weights_only", True))
    return state_dict


def _load_generation_settings(model: Any, side: Path, options: dict[str, Any]) -> None:
    """Older models have them in config.json, from which the model's own config drops them."""
    kind = transformers.GenerationConfig
    if (side / "generation_config.json").exists():
        overrides = {key: value for key, value in options.items() if key in vars(kind())}
        model.generation_config = kind.from_pretrained(str(side), **overrides)
    elif (side / "config.json").exists():
        model.generation_config = kind.from_model_config(_json(side / "config.json"))
    if options.get("trust_remote_code") and (side / "custom_generate/generate.py").exists():
        generate = model.load_custom_generate(str(side), trust_remote_code=True)
        model.generate = functools.partial(generate, model=model)


def _first_present(files: Folder, names: list[str]) -> str:
    for name in names:
        if name in files.files:
            return name
    raise FileNotFoundError(f"{files.place} has no {' or '.join(map(repr, names))}, plain or .huf")


def _json(path: Path) -> Any:
    return json.loads(path.read_bytes())
