"""Importing this registers the compression "huff", and the suffix .huf, with fsspec."""

from __future__ import annotations

from fsspec.compression import register_compression

from ._file import HuffFile

__all__: list[str] = []

register_compression("huff", HuffFile, "huf", force=True)
