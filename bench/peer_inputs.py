"""What the coders are given: a file's bytes, and the type of its elements."""

import csv
import json
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from huggingface_hub import hf_hub_download
from peer_setup import HOME

FLOAT_TYPES = {"BF16": "bf16", "F16": "<f2", "F32": "<f4", "F64": "<f8"}


class Input(NamedTuple):
    name: str
    data: bytes
    type: str = "u1"  # As NumPy writes it, such as ">f4" or "V30" for records, or else "bf16".
    channels: int = 1
    start: int = 0  # Of the elements.

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype("<u2" if self.type == "bf16" else self.type)

    @property
    def row_size(self) -> int:
        return self.dtype.itemsize * self.channels


def tensors_of(data: bytes) -> tuple[int, dict[str, dict[str, Any]]]:
    """Where the tensors of a safetensors file start, and their entries in the order of the file."""
    start = 8 + int.from_bytes(data[:8], "little")
    entries = json.loads(data[8:start])
    entries.pop("__metadata__", None)
    return start, dict(sorted(entries.items(), key=lambda item: item[1]["data_offsets"]))


def from_safetensors(name: str, path: Path) -> Input:
    """The type is the one that takes the most bytes."""
    data = path.read_bytes()
    start, entries = tensors_of(data)
    sizes: Counter[str] = Counter()
    for entry in entries.values():
        sizes[entry["dtype"]] += entry["data_offsets"][1] - entry["data_offsets"][0]
    return Input(name, data, FLOAT_TYPES.get(sizes.most_common(1)[0][0], "u1"), start=start)


def from_file(name: str, path: Path, types: Path) -> Input:
    if path.suffix == ".safetensors":
        return from_safetensors(name, path)
    for row in rows_of(types):
        if row["file"] == path.name:
            return Input(name, path.read_bytes(), row["type"], int(row["channels"]))
    return Input(name, path.read_bytes())


def rows_of(table: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(table.read_text().splitlines(), delimiter="\t"))


def published(model: str) -> Path:
    return Path(hf_hub_download(model, "model.safetensors"))


def cast_to_bf16(model: str) -> Path:
    source = published(model)
    path = HOME / f"{source.parent.name}.bf16.safetensors"  # That name is the model's revision.
    if not path.exists():
        from safetensors.torch import load_file, save_file

        tensors = {
            name: tensor.bfloat16() if tensor.is_floating_point() else tensor
            for name, tensor in load_file(source).items()
        }
        save_file(tensors, path.with_suffix(".partial"), {"format": "pt"})
        path.with_suffix(".partial").rename(path)
    return path
