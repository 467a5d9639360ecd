"""For transformers: loading from a compressed folder, and keeping checkpoints in a store."""

from ._pretrained import from_pretrained
from ._store_callback import StoreCallback

__all__ = ["StoreCallback", "from_pretrained"]
