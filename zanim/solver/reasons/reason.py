"""A reason for a refusal: a culprit, the predicates that it needs, and a reason for each branch of a disjunction."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from zanim.core.building import at, conjunction
from zanim.core.terms import Term, in_order
from zanim.solver.engine import Engine
from zanim.solver.reasons.blaming import Blame, blame, open_variables
from zanim.solver.reasons.opening import branches_of, is_of_schemas
from zanim.solver.reasons.outline import BEFORE, Line, outline_of
from zanim.solver.reasons.probing import Prober, Sample, Values
from zanim.solver.reasons.shrinking import Core, shrink

Kind: TypeAlias = Literal["input", "precondition", "state", "invariant", "postcondition", "contradiction", "branches"]

_CANDIDATES = 3
# Disjunctions in conjunction multiply their branches, so only so many are opened one inside another.
_DEEPEST = 4


class Branch(NamedTuple):
    term: Term
    reason: Reason


class Reason:
    """Why a predicate that is known to be refuted cannot hold. Only the culprit is found at once.

    With `deep`, the predicate is an `∃` whose variables are the ones to find.
    """

    def __init__(self, prober: Prober, predicate: Term, known: Values, deep: bool = False, depth: int = 0) -> None:
        self.engine: Engine = prober.engine
        self.known = {variable: known[variable] for variable in predicate.free if variable in known}
        self.outline = outline_of(self.engine.lowering, predicate, frozenset(self.known), deep)
        self._prober, self._depth = prober, depth
        self._blame: Blame = blame(prober, self.outline, self.known)
        self.values = self._blame.values
        lines = self._blame.suspects
        if not self._blame.necessary or any(map(self._is_branching, lines[:-1])):
            lines = self._core(prober).lines
        self.culprit = next((line for line in reversed(lines) if self._is_branching(line)), lines[-1])
        # Whether the culprit is known to be where things first go wrong, rather than just the last of the core.
        self.is_pinned = self._blame.necessary or (len(lines) < len(self._blame.suspects) and not self.core.unproven)
        self.is_pinned |= len(lines) == 1
        self.branches = self._branches() if self._is_branching(self.culprit) else ()

    def _is_branching(self, line: Line) -> bool:
        """Whether its branches are cases of the operation, as opposed to the two sides of one condition."""
        if self._depth >= _DEEPEST or not branches_of(line.term):
            return False
        return is_of_schemas(line.term) or (line.role == "effect" and not line.term.free <= self.values.keys())

    def _core(self, prober: Prober) -> Core:
        if "core" not in self.__dict__:
            self.core = shrink(prober, self._blame.suspects, self.known, self._blame.necessary)
        return self.core

    @cached_property
    def core(self) -> Core:
        return shrink(Prober(self.engine), self._blame.suspects, self.known, self._blame.necessary)

    @property
    def support(self) -> list[Line]:
        return [line for line in self.core.lines if line is not self.culprit]

    def _branches(self) -> tuple[Branch, ...]:
        core = self._core(self._prober).lines
        lines = [line for line in self.outline.written if line in core]

        def taking(branch: Term) -> Term:
            return conjunction(at(line.origin, branch) if line is self.culprit else line.located() for line in lines)

        return tuple(
            Branch(branch, Reason(self._prober, taking(branch), self.known, depth=self._depth + 1))
            for branch in branches_of(self.culprit.term)
        )

    @cached_property
    def candidates(self) -> Sample:
        """Values of the culprit's unknowns that satisfy everything that is checked before it."""
        wanted = open_variables(self._blame)
        if not wanted or self.culprit is not self._blame.suspects[-1]:
            return Sample([], False)
        terms = [line.term for line in self._blame.leading]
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

    def with_branches(self) -> Iterator[Reason]:
        """This reason and those inside it."""
        yield self
        for branch in self.branches:
            yield from branch.reason.with_branches()
