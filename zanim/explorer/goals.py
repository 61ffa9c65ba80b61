"""Asking the solver about an operation in a packed state."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Mapping
from functools import cached_property
from time import monotonic
from typing import NamedTuple

from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Term, Var
from zanim.explorer.packing import Packing, State
from zanim.explorer.problem import Values
from zanim.explorer.splitting import Parts
from zanim.runtime.budget import Limits, budget, check_size
from zanim.runtime.search import Search, widening
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.steps import Goal

# How many candidates to take from infinite sets. A search that needs any cannot be complete, so it wants only a few.
_SAMPLE = 100


class Rows(NamedTuple):
    """Solutions in a stable order. With `trouble`, there may be others; `culprit` is a row that it concerns."""

    rows: Collection[Values]
    trouble: Trouble | None
    out_of_time: bool = False
    culprit: Values | None = None


class Enabled(Container[Values]):
    """The rows whose inputs have a solution. `outsider` is the last row found not to be one."""

    def __init__(self, rows: Collection[Values], inputs: tuple[Var, ...]) -> None:
        self._rows, self._inputs = rows, inputs
        self.outsider: Values | None = None

    @cached_property
    def _choices(self) -> set[Values]:
        return {row[: len(self._inputs)] for row in self._rows}

    def __contains__(self, row: Value) -> bool:
        self.outsider = None if row[: len(self._inputs)] in self._choices else row
        return self.outsider is None

    def conclude(self, search: Search) -> None:
        """Raise unless the rows are all. A step that has a solution is not undefined, whatever other candidates are."""
        try:
            search.conclude(self._rows)
        except Undefined:
            search.doubts = [doubt for doubt in search.doubts if not self._excuses(doubt[0])]
            search.conclude(self)

    def _excuses(self, trouble: Trouble) -> bool:
        chosen = {variable: value for site in trouble.sites for variable, value in site.values.items()}
        return chosen.keys() >= set(self._inputs) and tuple(chosen[each] for each in self._inputs) in self._choices


def solutions(
    engine: Engine, goal: Goal, arguments: Values, limits: Limits | None = None, inputs: tuple[Var, ...] = ()
) -> Rows:
    """Every solution of a goal, or a sample of them and the reason why that is not all. A row begins with `inputs`."""
    rows: dict[Values, None] = {}
    enabled = Enabled(rows, inputs)
    search = widening(engine.compiler.integers)
    search.allowance = _SAMPLE
    limits = limits or engine.limits
    deadline = monotonic() + limits.timeout
    try:
        with engine.budgeted(limits):
            # Each state and operation has the whole of the time limit, however long the search has run.
            budget.deadline = deadline
            for row in search.rounds(engine.compiler.generator(goal), arguments):
                rows[row] = None
                check_size(len(rows))
            enabled.conclude(search)
            if search.invented:
                raise Undecided("a step may choose any new element of a given set", "scope NAME 3")
    except Trouble as trouble:
        is_late = monotonic() > deadline
        return Rows(list(rows)[:_SAMPLE] if is_late else rows, trouble, is_late, enabled.outsider)
    return Rows(rows, None)


class Setting:
    """What is known when an operation is tried: the state and the `fixed` inputs, but not the other `inputs`."""

    def __init__(self, parts: Parts, engine: Engine, packing: Packing, fixed: Mapping[str, Value]) -> None:
        self.engine, self.compiler, self.packing, self.fixed = engine, engine.compiler, packing, fixed
        self.inputs = tuple(each for each in parts.inputs if each.name not in fixed)
        self._known = (*parts.before, *(each for each in parts.inputs if each.name in fixed))
        self._readers: dict[tuple[Var, ...], Callable[[State], Values]] = {}

    def goal(self, conjuncts: tuple[Conjunct, ...], output: Term, ordered: bool = False) -> Goal:
        return Goal(conjuncts, (), output, ordered, choosing=True).narrowed(self._known)

    def reads(self, goal: Goal) -> int:
        return self.packing.mask(each.name for each in goal.known if each.name not in self.fixed)

    def reader(self, goal: Goal) -> Callable[[State], Values]:
        """A function from a state to the goal's arguments."""
        if goal.known not in self._readers:
            self._readers[goal.known] = self.packing.reader([each.name for each in goal.known], self.fixed)
        return self._readers[goal.known]

    def solve(self, goal: Goal, state: State, inputs: Values = (), limits: Limits | None = None) -> Rows:
        """The goal's solutions in a state, for one choice of the inputs if that is given."""
        arguments = self.reader(goal)(state) + inputs
        goal = goal._replace(known=(*goal.known, *self.inputs)) if inputs else goal
        return solutions(self.engine, goal, arguments, limits, () if inputs else self.inputs)
