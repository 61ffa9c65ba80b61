"""What a search is asked, as data that can be sent to another process."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from zanim.animation.valuations import Valuation
from zanim.checker.findings import Checked
from zanim.checker.specification import Specification
from zanim.checker.types import Type
from zanim.core.substitution import substitute
from zanim.core.terms import Datum, Term, Var
from zanim.runtime.budget import Limits
from zanim.runtime.values import Value
from zanim.solver.engine import Engine, Scopes
from zanim.syntax import nodes

MOST_JOBS = 256

# The values of the state variables, in the order of `Problem.variables`.
Values: TypeAlias = tuple[Value, ...]


class Bounds(NamedTuple):
    """Where a search gives up. `megabytes` is for each process."""

    states: int = 1_000_000
    depth: int = 100_000
    seconds: float = 120.0
    megabytes: int = 2048


class Peers(NamedTuple):
    """Elements of a given set that nothing in a problem tells apart."""

    given: str
    elements: tuple[str, ...]


class Problem(NamedTuple):
    """With a `goal`, the problem is to reach it; without, to check every reachable state.

    `initial` names the schema whose solutions are the `starts`, or is None if the one start is the current state.
    `final` says which states may have no successor. `caveats` are what the user should know of how it was posed.
    """

    specification: Specification
    limits: Limits
    scopes: Scopes
    pins: Mapping[str, Value]
    chosen: Mapping[str, Value]
    names: Valuation
    fixed: Valuation
    variables: Mapping[str, Type]
    operations: tuple[str, ...]
    invariants: tuple[nodes.Term, ...]
    goal: nodes.Term | None
    final: nodes.Term | None
    initial: str | None
    starts: tuple[Values, ...] = ()
    peers: tuple[Peers, ...] = ()
    # The given sets whose scope is not the user's own.
    defaulted: frozenset[str] = frozenset()
    caveats: tuple[str, ...] = ()
    # Why there may be more starts than those listed.
    more_starts: str = ""

    @property
    def schemas(self) -> tuple[str, ...]:
        return self.operations if self.initial is None else (*self.operations, self.initial)

    def engine(self) -> Engine:
        return Engine(self.specification, self.limits, self.scopes, self.pins, self.chosen)

    def _in_scope(self) -> dict[str, Type]:
        return {**self.names.types, **self.variables, **{f"{name}'": type_ for name, type_ in self.variables.items()}}

    def checked(self, predicate: nodes.Term) -> Checked:
        """A predicate over one state, whose variables it may write plain or primed."""
        return self.specification.check_predicate(predicate, self._in_scope())

    def lowered(self, engine: Engine, predicate: nodes.Term) -> Term:
        return engine.predicate(self.checked(predicate), self._in_scope())

    def over_state(self, term: Term) -> Term:
        """A lowered predicate with no variables but the state's plain ones."""
        return substitute(term, {variable: self._meaning(variable) for variable in term.free})

    def _meaning(self, variable: Var) -> Term:
        name = variable.name.removesuffix("'")
        return (
            Var(name, variable.type)
            if name in self.variables
            else Datum(self.names.values[variable.name], variable.type)
        )

    def valuation(self, values: Values) -> Valuation:
        return Valuation(dict(zip(self.variables, values, strict=True)), self.variables)
