"""The limits that turn a runaway evaluation into `unknown`."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import NamedTuple

from zanim.runtime.trouble import OutOfTime, Undecided

# Values of a recursive free type are nested tuples, which Python compares recursively.
RECURSION_LIMIT = 12_000


class Limits(NamedTuple):
    """`timeout` is in seconds for each answer; `setsize` counts the elements of one set that is written out;
    `searchsize` counts the candidates that one search draws from infinite sets."""

    timeout: float = 10.0
    setsize: int = 1_000_000
    searchsize: int = 50_000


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


def check_time() -> None:
    if monotonic() > budget.deadline:
        raise OutOfTime


def check_size(size: int) -> None:
    limit = budget.limits.setsize
    if size > limit:
        raise Undecided(f"a set has more than {limit:,} elements", f"set setsize {limit * 10}")
