"""Moving a Trainer's older checkpoints into a store."""

from __future__ import annotations

import itertools
import operator
import os
import re
import warnings
from pathlib import Path
from typing import Any

import torch
from transformers import TrainerCallback

from ._native import HuffError
from ._store import Store

_CHECKPOINT = re.compile(r"checkpoint-([0-9]+)")


class StoreCallback(TrainerCallback):  # type: ignore[misc]
    """After each save, moves all but the newest `keep` checkpoints into `store`.

    `store` is a libhuff.Store or its path. The best checkpoint also stays, where the Trainer
    tracks one. An entry has its folder's name after `prefix`, and `share` is as for Store.add().
    A checkpoint that cannot be stored stays where it is, with a warning, and is tried again after
    the next save.
    """

    def __init__(
        self,
        store: Store | str | os.PathLike[str],
        keep: int = 1,
        *,
        prefix: str = "",
        share: bool = False,
    ) -> None:
        if operator.index(keep) < 0:
            raise ValueError(f"keep must be 0 or more, not {keep}")
        if "/" in prefix:
            raise ValueError(f"the name of an entry cannot hold a slash, as {prefix!r} does")
        self.store = store if isinstance(store, Store) else Store(store)
        self.keep = keep
        self.prefix = prefix
        self.share = share

    def on_train_begin(self, args: Any, state: Any, control: Any, **kwargs: Any) -> None:
        """The Trainer deletes before it calls on_save, when the new checkpoint is there too."""
        limit = args.save_total_limit
        if not state.is_world_process_zero or limit is None or limit <= 0:
            return
        staying = self.keep + (args.metric_for_best_model is not None)
        needed = 1 + max(staying, len(_checkpoints(args.output_dir)))
        if limit < needed:
            warnings.warn(
                f"with save_total_limit={limit}, the Trainer may delete checkpoints before they "
                f"reach the store; leave it unset, or make it at least {needed}",
                stacklevel=1,
            )

    def on_save(self, args: Any, state: Any, control: Any, **kwargs: Any) -> None:
        if self.keep == 0 and args.world_size > 1 and torch.distributed.is_initialized():
            torch.distributed.barrier()  # Other ranks may still be writing their files.
        if not state.is_world_process_zero:
            return
        found = _checkpoints(args.output_dir)
        if state.global_step not in found:
            warnings.warn(
                f"the checkpoint is not in {args.output_dir!r}, so none is stored", stacklevel=1
            )
            return
        # Later steps than this one are left from a run that was resumed further back.
        newest_first = sorted(found, key=lambda step: (step > state.global_step, -step))
        best = state.best_model_checkpoint
        for step in sorted(newest_first[self.keep :]):
            if best is None or Path(best).name != found[step].name:
                self._move(found[step])

    def _move(self, folder: Path) -> None:
        """A name that holds other content, as from another run, is never taken from it."""
        name = self.prefix + folder.name
        try:
            for suffix in itertools.chain([""], (f".{n}" for n in itertools.count(2))):
                try:
                    self.store.add(folder, name + suffix, remove=True, share=self.share)
                    break
                except FileExistsError:
                    if name + suffix not in self.store:
                        raise
        except (OSError, HuffError) as error:  # That is no reason to lose a run of training.
            warnings.warn(f"{str(folder)!r} was not moved into the store: {error}", stacklevel=1)
            return
        if suffix:
            warnings.warn(
                f"the store has another {name!r}, so this one is {name + suffix!r}", stacklevel=1
            )


def _checkpoints(output_dir: str) -> dict[int, Path]:
    """By their steps. A link is somebody's own arrangement, and is left alone."""
    return {
        int(match[1]): folder
        for folder in Path(output_dir).glob("checkpoint-*")
        if (match := _CHECKPOINT.fullmatch(folder.name))
        and folder.is_dir()
        and not folder.is_symlink()
    }
