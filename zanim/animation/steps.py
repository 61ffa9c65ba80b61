"""A step: one solution of a request, or the reason that it has none. Alternatives are found only when asked for."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from zanim.animation.requests import Request
from zanim.animation.valuations import NOTHING, Valuation, is_input, is_output, is_plain, is_primed
from zanim.runtime.budget import check_time
from zanim.runtime.trouble import Trouble, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Solutions

if TYPE_CHECKING:
    from zanim.solver.explaining import Explanation

Solution: TypeAlias = Mapping[str, Value]


class Alternatives:
    """The solutions of a request, in the engine's order.

    If one has `invented` an element of a given set, it stands for all those that differ only in that element's name.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        self.found: list[Solution] = []
        self.invented = False
        self._complete = False
        self._search: Solutions | None = None

    def get(self, index: int) -> Solution | None:
        """The solution numbered `index` from 0, or None if there are fewer. Raises `Trouble` if that is not known."""
        if self.request.trouble is not None:
            raise self.request.trouble
        with self.request.engine.budgeted():
            while index >= len(self.found) and not self._complete:
                check_time()
                self._advance()
        return self.found[index] if index < len(self.found) else None

    def _advance(self) -> None:
        # A search that raised, even for Ctrl-C, may have lost its place, so it is kept only once it has answered.
        search, self._search = self._search, None
        search = search or self._resume()
        solution = next(search, None)
        if solution is None:
            self._complete = True
        else:
            self.found.append(solution)
            self.invented |= search.invented
            self._search = search

    def release(self) -> None:
        """Free the suspended search and its indexes. It starts again if more solutions are wanted."""
        self._search = None

    def _resume(self) -> Solutions:
        search = self.request.engine.solve(self.request.schema, self.request.known)
        for _ in self.found:
            next(search, None)
        return search


class Breach(NamedTuple):
    """An invariant, as the user wrote it, that is false after a step or, with `trouble`, has no known value."""

    invariant: str
    trouble: Trouble | None = None


class Step:
    """`before` and `after` are whole states under plain names; a step that has no solution leaves them equal."""

    def __init__(self, alternatives: Alternatives, index: int = 0) -> None:
        self.alternatives = alternatives
        self.request = alternatives.request
        self.index = index
        self.solution: Solution | None = None
        self.trouble: Trouble | None = None
        try:
            self.solution = alternatives.get(index)
        except Trouble as trouble:
            self.trouble = trouble
        self.before = self.request.before
        self.after = self.before if self.solution is None else self._next_state(self.solution)
        self.constants = dict(self.request.engine.chosen)
        self.breaches: tuple[Breach, ...] = ()
        self.stale: tuple[str, ...] = ()
        self.first = self  # the step to the request's first solution

    @property
    def outcome(self) -> Literal["solution", "refused", "undefined", "unknown"]:
        if self.trouble is not None:
            return "undefined" if isinstance(self.trouble, Undefined) else "unknown"
        return "refused" if self.solution is None else "solution"

    @property
    def operation(self) -> str:
        return self.request.operation

    @cached_property
    def variables(self) -> Valuation:
        """The schema's own variables: all of them after a solution, and otherwise those that were given."""
        values, signature = self.request.given if self.solution is None else self.solution, self.request.signature
        return Valuation(values, signature).only(name for name in signature if name in values)

    @property
    def inputs(self) -> Valuation:
        return self.variables.only(filter(is_input, self.variables.values))

    @property
    def outputs(self) -> Valuation:
        return self.variables.only(filter(is_output, self.variables.values))

    @property
    def solved(self) -> Valuation:
        """What the solver found besides primed variables: outputs, and any inputs or plain variables left to it."""
        known = self.request.known
        return self.variables.only(name for name in self.variables.values if name not in known and not is_primed(name))

    @property
    def changed(self) -> list[str]:
        """The state variables that are new, or have a new value."""
        before = self.before.values
        return [name for name, value in self.after.values.items() if name not in before or before[name] is not value]

    @cached_property
    def explanation(self) -> Explanation | None:
        """Why the step was refused."""
        if self.outcome != "refused":
            return None
        from zanim.solver.explaining import explain

        return explain(self.request.engine, self.request.schema, self.request.known, self.operation)

    def _next_state(self, solution: Solution) -> Valuation:
        signature = self.request.signature
        sources = {name[:-1]: name for name in signature if is_primed(name)}
        if self.request.starts:
            sources = {name: name for name in signature if is_plain(name)} | sources
        values, types = dict(self.before.values), dict(self.before.types)
        for name, source in sources.items():
            value = solution[source]
            # An equal value keeps the old object, so that states share it and a change shows by identity.
            if name not in values or not (values[name] is value or _same(values[name], value)):
                values[name] = value
            types[name] = signature[source]
        return Valuation(values, types) if values else NOTHING


def _same(old: Value, new: Value) -> bool:
    try:
        return bool(old == new)
    except Trouble:
        return False
