"""Lists the minimal repairs of a policy, cheapest first.

z3 finds the cheapest changes that meet the requirements it has been told. The audit then judges the result, and
any requirement that it breaks is told to z3 in turn, so a large policy is never encoded whole. Each repair found
rules out every repair that contains it; since they come cheapest first, no part of a repair is itself one.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from itertools import islice

import z3

from zanim.rbac.policy.audit import errors
from zanim.rbac.policy.changes import Change, Edit, changed
from zanim.rbac.policy.encoding import Encoding, Formula
from zanim.rbac.policy.rights import Rights

# One bad change can break the same rule for hundreds of users; a few of them are enough to rule it out.
_TOLD_AT_ONCE = 12


class GaveUp(Exception):
    """The search stopped before it could find another repair, or show that there is none."""


def repairs(rights: Rights, seconds: float) -> Iterator[tuple[Change, ...]]:
    """Ends only when there are no more; raises GaveUp otherwise. A policy with no error has the empty repair."""
    search = _Search(rights, seconds)
    while (changes := search.cheapest()) is not None:
        found = errors(Rights(changed(rights.policy, changes), rights.catalogue))
        if not found:
            yield changes
            search.exclude(changes)
        for table, name in islice(dict.fromkeys(finding.key[:2] for finding in found), _TOLD_AT_ONCE):
            search.require(table, name)


class _Search:
    def __init__(self, rights: Rights, seconds: float) -> None:
        self.seconds = seconds
        self.deadline = time.monotonic() + seconds
        context = z3.Context()
        self.optimiser = z3.Optimize(ctx=context)
        self.encoding = Encoding(rights, context, self.check_time)
        self.costed = 0

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise GaveUp(f"the search ran for its {self.seconds:g} seconds")

    def require(self, table: str, name: str) -> None:
        self.tell(self.encoding.requirements(table, name))

    def exclude(self, changes: tuple[Change, ...]) -> None:
        self.tell(list(self.encoding.exclusions(changes)))

    def tell(self, formulas: list[Formula]) -> None:
        self.optimiser.add(*formulas, *self.encoding.facts)
        self.encoding.facts.clear()
        for change, variable in islice(self.encoding.variables.items(), self.costed, None):
            self.optimiser.add_soft(~variable, change.cost)
        self.costed = len(self.encoding.variables)

    def cheapest(self) -> tuple[Change, ...] | None:
        self.check_time()
        self.optimiser.set(timeout=min(int((self.deadline - time.monotonic()) * 1000) + 1, 2**31))
        outcome = self.optimiser.check()
        if outcome == z3.unsat:
            return None
        if outcome != z3.sat:
            self.check_time()
            raise GaveUp(f"z3 could not decide ({self.optimiser.reason_unknown()})")
        model = self.optimiser.model()
        made = [change for change, variable in self.encoding.variables.items() if z3.is_true(model[variable])]
        return tuple(
            sorted(made, key=lambda change: (isinstance(change, Edit), change.table, change.name, str(change)))
        )
