"""The HDF5 filter. Importing this registers it with h5py, if that is installed.

Any other program finds the filter when the variable HDF5_PLUGIN_PATH names PLUGIN_PATH.
"""

from __future__ import annotations

import ctypes
import os
from typing import Any, Final

from ._options import DEFAULT_LEVEL, check_coding

__all__ = ["FILTER_ID", "PLUGIN_PATH", "Huff"]

FILTER_ID: Final = 51285
PLUGIN_PATH: Final = os.path.join(os.path.dirname(os.path.abspath(__file__)), "hdf5_plugin")

_FilterReference: Any = object
try:
    import h5py
except ModuleNotFoundError as error:
    if error.name != "h5py":
        raise
else:
    _FilterReference = h5py.filters.FilterRefBase
    _plugin = ctypes.CDLL(os.path.join(PLUGIN_PATH, "libh5huff.so"))
    _plugin.H5PLget_plugin_info.restype = ctypes.c_void_p
    h5py.h5z.register_filter(_plugin.H5PLget_plugin_info())


class Huff(_FilterReference):  # type: ignore[misc]  # h5py has no types.
    """For h5py's create_dataset(), as `compression=Huff()` or as `**Huff()`.

    `level` is from 1, the fastest, to 9, the smallest.
    """

    filter_id = FILTER_ID

    def __init__(self, level: int = DEFAULT_LEVEL) -> None:
        check_coding(level, "auto")
        self.filter_options = (int(level),)

    def __repr__(self) -> str:
        return f"Huff(level={self.filter_options[0]})"
