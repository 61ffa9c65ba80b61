"""Explaining a step: why it was refused, what allowed it, and which invariants it broke unawares.

Every step is checked for broken invariants, so the rest is imported only when there is something to explain.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from zanim.core.schemas import Schema
from zanim.core.terms import Origin, Term, Var
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.reasons import staleness
from zanim.syntax.nodes import Markup

if TYPE_CHECKING:
    from zanim.solver.reasons.reason import Kind, Reason


class Cause(NamedTuple):
    """A predicate in a reason, with every place where it was written. A `culprit` is where things went wrong."""

    term: Term
    origins: tuple[Origin, ...]
    culprit: bool


class Explanation:
    """Why a schema has no solution. Only the culprit is found at once, and the rest when it is first asked for."""

    def __init__(self, reason: Reason, operation: str = "") -> None:
        self.reason = reason
        self._operation = operation

    @property
    def kind(self) -> Kind:
        return self.reason.kind

    @cached_property
    def causes(self) -> tuple[Cause, ...]:
        """The reason's predicates, culprits first. A disjunction is followed into each of its branches."""
        found: dict[Term, Cause] = {}
        for reason in self.reason.with_branches():
            for line in reason.core.lines:
                term, origins, culprit = found.get(line.term, Cause(line.term, (), False))
                culprit |= not reason.branches and (line is reason.culprit or not reason.is_pinned)
                found[term] = Cause(term, tuple(dict.fromkeys(origins + line.origins)), culprit)
        return tuple(sorted(found.values(), key=lambda cause: not cause.culprit))

    @property
    def culprits(self) -> tuple[Cause, ...]:
        """The same as the culprits among `causes`, found without the work of making the reason minimal."""
        return tuple(
            Cause(line.term, line.origins, True)
            for line in dict.fromkeys(
                line
                for reason in self.reason.with_branches()
                if not reason.branches
                for line in ((reason.culprit,) if reason.is_pinned else reason.core.lines)
            )
        )

    @property
    def schemas(self) -> frozenset[str]:
        """Where the reason's predicates were written."""
        return frozenset(origin.schema for cause in self.causes for origin in cause.origins if origin.schema)

    @property
    def minimal(self) -> bool:
        """Whether each predicate was shown to be needed."""
        return not any(reason.core.unproven for reason in self.reason.with_branches())

    def summary(self, markup: Markup = "unicode") -> str:
        """One line."""
        from zanim.solver.reasons.probing import Prober
        from zanim.solver.reasons.telling import Teller

        return Teller(Prober(self.reason.engine), self.reason, markup).summary()

    def text(self, markup: Markup = "unicode") -> str:
        """The whole reason, for an 80-column terminal."""
        from zanim.solver.reasons.probing import Prober
        from zanim.solver.reasons.telling import LEADS, Teller
        from zanim.solver.reasons.wrapping import wrapped

        lines = self.reason.core.lines
        teller = Teller(Prober(self.reason.engine), self.reason, markup, lines)
        lead = f"{self._operation}, as {LEADS[self.kind]}" if self._operation else LEADS[self.kind]
        return "\n".join([*wrapped(f"refused: {lead}", 0), *teller.full(1), *teller.others(1)])


def explain(engine: Engine, schema: Schema, known: Mapping[str, Value], operation: str = "") -> Explanation:
    """The schema must have been refused, given the known values. `operation` is its name."""
    from zanim.solver.reasons.probing import Prober
    from zanim.solver.reasons.reason import Reason

    return Explanation(Reason(Prober(engine), schema.predicate, _values(schema, known)), operation)


def explain_success(engine: Engine, schema: Schema, solution: Mapping[str, Value], markup: Markup = "unicode") -> str:
    """The branches that a solution takes, and values of the hidden variables that allow it."""
    from zanim.solver.reasons.probing import Prober
    from zanim.solver.reasons.witnessing import choices

    lines = list(choices(Prober(engine, patient=True), schema.predicate, _values(schema, solution), markup, 1))
    return "\n".join(["allowed:", *lines]) if lines else "allowed: every predicate holds, and nothing is hidden"


def broken_invariants(
    engine: Engine, initial: Schema, operation: Schema, before: Mapping[str, Value], after: Mapping[str, Value]
) -> list[str]:
    """A warning for each schema of the initial state that a step broke. The states are under plain names."""
    return list(staleness.warnings(engine, initial.predicate, operation.predicate, before, after))


def _values(schema: Schema, known: Mapping[str, Value]) -> dict[Var, Value]:
    return {variable: known[variable.name] for variable in schema.predicate.free if variable.name in known}
