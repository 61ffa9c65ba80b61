"""A reason for a refusal: a culprit, the predicates that it needs, and a reason for each branch of a disjunction."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, TypeAlias

from zanim.core.building import at, conjunction
from zanim.core.terms import Term, in_order
from zanim.solver.engine import Engine
from zanim.solver.reasons.blaming import blame
from zanim.solver.reasons.opening import branches_of, is_of_schemas
from zanim.solver.reasons.outline import BEFORE, Line, outline_of, variables_of
from zanim.solver.reasons.probing import Prober, Sample, Values
from zanim.solver.reasons.shrinking import Core, shrink

Kind: TypeAlias = Literal["input", "precondition", "state", "invariant", "postcondition", "contradiction", "branches"]

_CANDIDATES = 3
# Disjunctions in conjunction multiply their branches, so only so many are opened one inside another.
_DEEPEST = 4


class Reason:
    """Why a predicate that is known to be refuted cannot hold. Only the culprit is found at once.

    With `deep`, the predicate is an `∃` whose variables are the ones to find.
    """

    def __init__(self, prober: Prober, predicate: Term, known: Values, deep: bool = False, depth: int = 0) -> None:
        self.engine: Engine = prober.engine
        self.known = {variable: known[variable] for variable in predicate.free if variable in known}
        self.outline = outline_of(self.engine.lowering, predicate, frozenset(self.known), deep)
        self._predicate, self._depth = predicate, depth
        self._blame = found = blame(prober, self.outline, self.known)
        self._core: Core | None = None
        self.values = found.values
        lines = needed = found.tests
        if not found.necessary or any(map(self._is_branching, lines)):
            core = self._shrunk(prober)
            lines = list(core.lines)
            needed = [line for line in lines if line in found.tests and line not in core.unproven]
        # Whether the culprit is known to be needed, rather than just the last of the reason's predicates.
        self.is_pinned = bool(needed)
        branching = [] if prober.is_spent else list(filter(self._is_branching, lines))
        self.culprit = (branching or needed or lines)[-1]
        self.branches = self._branches(prober) if branching else ()

    def _is_branching(self, line: Line) -> bool:
        """Whether its branches are cases of the operation, as opposed to the two sides of one condition."""
        if self._depth >= _DEEPEST or not branches_of(line.term):
            return False
        return is_of_schemas(line.term) or (line.role == "effect" and not line.term.free <= self.values.keys())

    def _shrunk(self, prober: Prober) -> Core:
        if self._core is None:
            equations, tests, _, necessary = self._blame
            everything = tuple(self.outline.lines) or (Line(self._predicate, (), BEFORE),)
            self._core = (
                shrink(prober, equations + tests, self.known, necessary) if tests else Core(everything, everything)
            )
        return self._core

    @property
    def core(self) -> Core:
        """The reason's predicates, the culprit among them."""
        return self._core or self._shrunk(Prober(self.engine))

    @property
    def support(self) -> list[Line]:
        return [line for line in self.core.lines if line is not self.culprit]

    def _branches(self, prober: Prober) -> tuple[Reason, ...]:
        core = self.core.lines
        lines = [line for line in self.outline.written if line in core]

        def taking(branch: Term) -> Term:
            return conjunction(at(line.origin, branch) if line is self.culprit else line.located() for line in lines)

        return tuple(
            Reason(prober, taking(branch), self.known, depth=self._depth + 1)
            for branch in branches_of(self.culprit.term)
        )

    @cached_property
    def candidates(self) -> Sample:
        """Values that satisfy all that is checked before the culprit, of its unknowns and of those that define them."""
        tests = self._blame.tests
        is_last = (
            self.is_pinned and not self.branches and (self._blame.necessary or self.culprit is self.core.lines[-1])
        )
        leading = tests[: tests.index(self.culprit)] if is_last else []
        if not (wanted := (self.culprit.term.free & variables_of(leading)).difference(self.values)):
            return Sample([], complete=False)
        for line in reversed(leading):
            if line.equations and not wanted.isdisjoint(line.equations[0].pattern.free):
                wanted |= line.equations[0].value.free.difference(self.values)
        terms = [line.term for line in leading]
        return Prober(self.engine).sample(terms, self.values, in_order(wanted), _CANDIDATES)

    @property
    def kind(self) -> Kind:
        line = self.culprit
        if self.branches:
            return "branches"
        if not self.is_pinned or (line.stage == BEFORE and not self.known):
            return "contradiction"
        if line.role == "input":
            return "input" if line.term.free <= self.known.keys() else "precondition"
        if line.role == "invariant":
            return "state" if line.stage == BEFORE and line.term.free <= self.known.keys() else "invariant"
        return "precondition" if line.role == "precondition" else "postcondition"

    @property
    def rival(self) -> Line | None:
        """Another equation for the result that the culprit defines, as when Ξ is written for Δ."""
        if self.culprit.role != "effect" or len(self.culprit.equations) != 1:
            return None
        pattern = self.culprit.equations[0].pattern
        return next((line for line in self.support if line.equations and line.equations[0].pattern is pattern), None)

    def with_branches(self) -> Iterator[Reason]:
        """This reason and those inside it."""
        yield self
        for branch in self.branches:
            yield from branch.with_branches()
