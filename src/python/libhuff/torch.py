"""For PyTorch: patches from one state dict to the next, and storage for distributed checkpoints."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._patch_apply import apply_
from ._patch_diff import diff

if TYPE_CHECKING:
    from ._checkpoint import Reader, Writer

__all__ = ["Reader", "Writer", "apply_", "diff"]


def __getattr__(name: str) -> Any:
    """torch.distributed.checkpoint is slow to import, and some builds of PyTorch lack it."""
    if name not in ("Reader", "Writer"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import _checkpoint

    return getattr(_checkpoint, name)
