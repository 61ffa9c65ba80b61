"""Predicates over one state, each evaluated once for the values of the variables that it mentions."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from time import monotonic

from zanim.core.terms import Term
from zanim.explorer.packing import Memo, Packing, State
from zanim.runtime.budget import budget
from zanim.runtime.trouble import OutOfTime, Trouble, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Engine


class Truth(Enum):
    TRUE = "true"
    FALSE = "false"
    UNDEFINED = "undefined"
    UNDECIDED = "undecided"


# Looking a member up in its class is slow, and these are needed for every state.
TRUE, FALSE = Truth.TRUE, Truth.FALSE


class Condition(Memo[Truth]):
    """A primed state variable means the same as the plain one. `names` has the values of any other variables."""

    def __init__(self, term: Term, engine: Engine, packing: Packing, names: Mapping[str, Value]) -> None:
        self.term = term
        self._engine, self._seconds = engine, engine.limits.timeout
        self._holds, self._parameters = engine.compiler.function(term)
        unprimed = {f"{name}'": name for name in packing.shifts}
        plain = [unprimed.get(each.name, each.name) for each in self._parameters]
        self._read = packing.reader(plain, names)
        super().__init__(self._truth, packing.mask(name for name in plain if name in packing.shifts), packing)

    def of(self, state: State) -> Truth:
        return self[state & self.reads]

    def _truth(self, state: State) -> Truth:
        budget.deadline = monotonic() + self._seconds
        try:
            return TRUE if self._holds(*self._read(state)) else FALSE
        except Undefined:
            return Truth.UNDEFINED
        except OutOfTime:
            # One state may have many successors, and the search should not wait this long for each.
            self._seconds /= 4
            return Truth.UNDECIDED
        except (Trouble, RecursionError):
            return Truth.UNDECIDED

    def trouble(self, state: State) -> Trouble | None:
        """Why it is neither true nor false."""
        known = {each.name: value for each, value in zip(self._parameters, self._read(state), strict=True)}
        try:
            self._engine.evaluate(self.term, known)
        except Trouble as trouble:
            return trouble
        return None
