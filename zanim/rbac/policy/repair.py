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
# The weight of one unit of cost, which leaves room to break ties.
_UNIT = 1000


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


def _weight(change: Change) -> int:
    """At equal cost, plain assignments come before changes to the hierarchy or to what a permission means."""
    reaches_far = isinstance(change, Edit) and change.field in ("inherits", "actions")
    return change.cost * _UNIT + reaches_far


class _Search:
    def __init__(self, rights: Rights, seconds: float) -> None:
        self.seconds = seconds
        self.deadline = time.monotonic() + seconds
        context = z3.Context()
        self.optimiser = z3.Optimize(ctx=context)
        self.encoding = Encoding(rights, context, self.check_time)
        self.costed = 0
        for vague in self.encoding.vague.values():
            self.optimiser.add_soft(~vague.is_wanted, _UNIT + 1)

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
            self.optimiser.add_soft(~variable, _weight(change))
        self.costed = len(self.encoding.variables)

    def cheapest(self) -> tuple[Change, ...] | None:
        encoding = self.encoding
        while (model := self.solve()) is not None:
            wanted = [role for role, vague in encoding.vague.items() if z3.is_true(model[vague.is_wanted])]
            if not wanted:
                made = [change for change, variable in encoding.variables.items() if z3.is_true(model[variable])]
                return tuple(sorted(made, key=lambda it: (isinstance(it, Edit), it.table, it.name, str(it))))
            for role in wanted:
                encoding.detail(role)
            self.tell([])
        return None

    def solve(self) -> z3.ModelRef | None:
        self.check_time()
        self.optimiser.set(timeout=min(int((self.deadline - time.monotonic()) * 1000) + 1, 2**31))
        vague, detailed = self.encoding.vague, self.encoding.detailed
        outcome = self.optimiser.check(*(~vague[role].is_detailed for role in vague if role not in detailed))
        if outcome == z3.unknown:
            self.check_time()
            raise GaveUp(f"z3 could not decide ({self.optimiser.reason_unknown()})")
        return self.optimiser.model() if outcome == z3.sat else None
