"""The limits that turn a runaway evaluation into `unknown`."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from math import inf
from time import monotonic
from typing import NamedTuple, TypeVar

from zanim.runtime.trouble import OutOfTime, Undecided

# Values of a recursive free type are nested tuples, which Python compares recursively.
RECURSION_LIMIT = 12_000
_BATCH = 256

_T = TypeVar("_T")


class Limits(NamedTuple):
    """`timeout` is in seconds for each answer; `setsize` counts the elements of one set that is written out;
    `searchsize` counts the candidates that one search draws from infinite sets."""

    timeout: float = 10.0
    setsize: int = 1_000_000
    searchsize: int = 50_000

    def exceed(self, other: Limits) -> bool:
        """Whether they allow a larger set or a longer search."""
        return self.setsize > other.setsize or self.searchsize > other.searchsize


class _Budget(threading.local):
    limits = Limits()
    deadline = inf


budget = _Budget()


@contextmanager
def limited(limits: Limits) -> Iterator[None]:
    """Evaluate within `limits`. Inside another such block, the earlier deadline holds."""
    outer, depth = (budget.limits, budget.deadline), sys.getrecursionlimit()
    budget.limits, budget.deadline = limits, min(budget.deadline, monotonic() + limits.timeout)
    sys.setrecursionlimit(max(depth, RECURSION_LIMIT))
    try:
        yield
    finally:
        budget.limits, budget.deadline = outer
        sys.setrecursionlimit(depth)


@contextmanager
def briefly(searchsize: int) -> Iterator[None]:
    """For a question that need not be answered. Running out of its share of the time is only `Undecided`."""
    limits = budget.limits
    try:
        with limited(limits._replace(searchsize=min(searchsize, limits.searchsize), timeout=limits.timeout / 10)):
            yield
    except OutOfTime:
        check_time()
        raise Undecided("time ran out") from None


def check_time() -> None:
    if monotonic() > budget.deadline:
        raise OutOfTime


def timed(items: Iterable[_T]) -> Iterator[_T]:
    """The items, read a little ahead, for a consumer that may reject them all without looking at the clock."""
    rest = iter(items)

    def batch() -> list[_T]:
        check_time()
        return list(islice(rest, _BATCH))

    return chain.from_iterable(iter(batch, []))


def check_size(size: int) -> None:
    limit = budget.limits.setsize
    if size > limit:
        raise Undecided(f"a set has more than {limit:,} elements", f"set setsize {limit * 10}")


def check_growth(size: int) -> None:
    """For a set that is being built. The clock is not read while it is small."""
    if size > 1000:
        check_time()
    check_size(size)
