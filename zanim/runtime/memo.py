"""Remembering a costly result by the values it was computed from."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from zanim.runtime.trouble import Incomparable
from zanim.runtime.values import Value

# A frozenset keeps its hash, so a look-up by an unchanged set takes constant time however large it is.
CAPACITY = 1024


_Result = TypeVar("_Result")


def remembered(
    function: Callable[..., _Result], forgetters: list[Callable[[], None]] | None = None, capacity: int = CAPACITY
) -> Callable[..., _Result]:
    """The function with a memory, which `forgetters` is given a way to wipe.

    A look-up may compare two infinite sets, and is then given up if their equality cannot be told.
    """
    cached = lru_cache(capacity)(function)
    if forgetters is not None:
        forgetters.append(cached.cache_clear)

    def call(*arguments: Value) -> _Result:
        try:
            return cached(*arguments)
        except Incomparable:
            return function(*arguments)

    return call


def recently(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """The same, for results so large that only a few are kept."""
    return remembered(function, capacity=64)
