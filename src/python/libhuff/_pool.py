"""Contexts that are kept from call to call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from . import _native

_Result = TypeVar("_Result")


class Pool:
    """Any number of threads may run at once, each with a context of its own."""

    def __init__(self, create: Callable[..., _native.Context], *options: Any) -> None:
        self._create = create
        self._options = options
        self._idle = [create(*options)]  # Bad options fail here.

    def run(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        try:
            context = self._idle.pop()
        except IndexError:
            context = self._create(*self._options)
        try:
            return function(context, *arguments)
        finally:
            self._idle.append(context)
            del context, self  # A traceback must not keep hold of a base's buffer.
