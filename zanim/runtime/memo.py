"""Remembering a costly result by the values it was computed from."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from zanim.runtime.trouble import Incomparable
from zanim.runtime.values import Value

# A frozenset keeps its hash, so a look-up by an unchanged set takes constant time however large it is.
CAPACITY = 1024


def remembered(function: Callable[..., Value], forgetters: list[Callable[[], None]]) -> Callable[..., Value]:
    """The function with a memory. A way to wipe that is added to `forgetters`."""
    cached = lru_cache(CAPACITY)(function)
    forgetters.append(cached.cache_clear)

    def call(*arguments: Value) -> Value:
        try:
            return cached(*arguments)
        except Incomparable:
            return function(*arguments)

    return call
