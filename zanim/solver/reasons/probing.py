"""Putting small questions to the solver, each within limits that keep an explanation quick."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from time import monotonic
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Term, Var, in_order
from zanim.runtime import search as searches
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.steps import NOTHING, Goal

Values: TypeAlias = Mapping[Var, Value]
# Predicates are "refuted" only if, whatever the unknowns are, one of them is false.
Verdict: TypeAlias = Literal["satisfied", "refuted", "undefined", "undecided"]

_SEARCH_SIZE = 300
# Seconds for one search, and for all the questions that one prober asks.
_EACH, _IN_ALL = 0.5, 3.0

_T = TypeVar("_T")


class Sample(NamedTuple):
    """Some solutions, which are all of them if `complete`."""

    solutions: list[dict[Var, Value]]
    complete: bool


class Prober:
    """With `patient`, each question has the engine's own limits."""

    def __init__(self, engine: Engine, patient: bool = False) -> None:
        self.engine = engine
        self._patient = patient
        self._deadline = monotonic() + min(engine.limits.timeout, _IN_ALL)

    @property
    def is_spent(self) -> bool:
        return not self._patient and monotonic() >= self._deadline

    def _run(self, question: Callable[[], _T], seconds: float = _IN_ALL) -> _T:
        engine, limits = self.engine, self.engine.limits
        if not self._patient:
            timeout = max(0.0, min(seconds, self._deadline - monotonic()))
            limits = limits._replace(timeout=timeout, searchsize=min(limits.searchsize, _SEARCH_SIZE))
        # An explanation is no reason to ask the user for a constant.
        ask, engine.ask = engine.ask, None
        try:
            with engine.budgeted(limits):
                return question()
        finally:
            engine.ask = ask

    def value(self, term: Term, values: Values, written: bool = True) -> Value | None:
        """The value of an expression or the truth of a predicate, or None if it is not known."""
        if not all(variable in values for variable in term.free):
            return None
        try:
            return self._run(lambda: self.engine.compiler.value(term, values, written))
        except Trouble:
            return None

    def verdict(self, terms: Sequence[Term], values: Values) -> Verdict:
        compiler = self.engine.compiler
        try:
            if all(variable in values for term in terms for variable in term.free) and len(terms) == 1:
                holds = self._run(lambda: compiler.value(terms[0], values))
            else:
                goal = _goal(terms, values, NOTHING)
                arguments = [values[variable] for variable in goal.known]
                holds = self._run(
                    lambda: searches.exists(compiler.generator(goal), compiler.integers, *arguments), _EACH
                )
        except Undefined:
            return "undefined"
        except Undecided:
            return "undecided"
        return "satisfied" if holds else "refuted"

    def sample(self, terms: Sequence[Term], values: Values, wanted: Iterable[Var], most: int) -> Sample:
        """The first few values of the wanted variables that satisfy the terms."""
        variables, compiler = tuple(wanted), self.engine.compiler
        goal = _goal(terms, values, tuple_of(variables))._replace(ordered=True)
        found: list[Value] = []

        def is_complete() -> bool:
            search = searches.widening(compiler.integers)
            for solution in search.rounds(compiler.generator(goal), [values[variable] for variable in goal.known]):
                if solution not in found:
                    found.append(solution)
                    if len(found) > most:
                        return False
            search.conclude(found)
            return not search.invented

        try:
            complete = self._run(is_complete, _EACH)
        except Trouble:
            complete = False
        return Sample([dict(zip(variables, solution, strict=True)) for solution in found[:most]], complete)


def _goal(terms: Sequence[Term], values: Values, output: Term) -> Goal:
    known = in_order({variable for term in terms for variable in term.free if variable in values})
    return Goal(tuple(map(Conjunct, terms)), known, output, choosing=True)
