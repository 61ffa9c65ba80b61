"""The steps whose candidates are worked out as the plan runs: bounded integers, given elements and shaped sets."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from math import inf
from typing import TYPE_CHECKING

from zanim.checker.types import INTEGER
from zanim.core.building import tuple_of
from zanim.core.terms import Call, Term, Var, in_order
from zanim.runtime.bounds import Range, narrow
from zanim.runtime.carriers import GivenSet, Interval
from zanim.runtime.search import Search
from zanim.runtime.shapes import Shape
from zanim.runtime.symbolic import Symbolic
from zanim.runtime.trouble import Trouble, Undecided
from zanim.runtime.values import Value
from zanim.solver.arithmetic import Bound
from zanim.solver.pruning import Refuter
from zanim.solver.sight import elements_in, terms_in_sight
from zanim.solver.steps import Build, Choice, Draw, Narrow, Pick, Sieve

if TYPE_CHECKING:
    from zanim.solver.compiler import Compiler

Values = Mapping[Var, Value]

# The hints whose values become part of a candidate.
_WRITTEN = frozenset({"including", "made_of", "domain_is"})
# How many times to look for elements that have come into sight.
_LOOKS = 3
_SAMPLED = 16


def chooser(step: Choice, compiler: Compiler) -> tuple[Callable[..., Iterable[Value]], tuple[Var, ...]]:
    """A function from the search and some known variables to the step's candidates, and those variables."""
    terms: list[Term] = [] if isinstance(step, Pick) else [each for bound in step.bounds for each in bound.coefficients]
    if isinstance(step, Build):
        terms += (*(hint.term for hint in step.hints), *step.pruning)
    if not isinstance(step, Narrow):
        terms += step.sight
    parameters = in_order({variable for term in terms for variable in term.free} - {step.variable})
    choose = _Chooser(compiler)

    def candidates(search: Search, *arguments: Value) -> Iterable[Value]:
        values = dict(zip(parameters, arguments, strict=True))
        if isinstance(step, Narrow):
            return choose.integers(step, search, values)
        if isinstance(step, Pick):
            return choose.elements(step, search, values)
        return search.tried(lambda: choose.sets(step, search, values), step.variable.name)

    return candidates, parameters


class _Chooser:
    def __init__(self, compiler: Compiler) -> None:
        self._compiler = compiler
        self._coefficients: dict[int, Term] = {}
        self._refuter: Refuter | None = None

    def _range(self, bounds: Sequence[Bound], unknown: Term, values: Values) -> Range:
        numbering = {unknown: 0}
        inequalities = []
        for position, bound in enumerate(bounds):
            if position not in self._coefficients:
                self._coefficients[position] = tuple_of(bound.coefficients)
            # A bound that has no value rules nothing out.
            with suppress(Trouble):
                inequalities.append(
                    bound.inequality(self._compiler.value(self._coefficients[position], values), numbering)
                )
        return narrow(inequalities, 0)

    def integers(self, step: Narrow, search: Search, values: Values) -> Iterable[int]:
        low, high = self._range(step.bounds, step.variable, values)
        if step.from_scope and search.integers is not None:
            return [n for n in search.integers if low <= n <= high]
        if low != -inf and high != inf:
            candidates = range(int(low), int(high) + 1)
            return search.tried(lambda: candidates, step.variable.name) if search.truncated else candidates
        return search.reach(Interval(low, high), step.variable.name)

    def _in_sight(self, sight: Sequence[Term], given: str, values: Values) -> list[str]:
        found: set[str] = set()
        for term in sight:
            assert term.type is not None
            found |= elements_in(self._compiler.value(term, values), term.type, given)
        return sorted(found)

    def elements(self, step: Pick, search: Search, values: Values) -> Iterable[str]:
        given: GivenSet = self._compiler.carrier(step.variable.type)

        def representatives() -> list[str]:
            search.sight = lambda name: self._in_sight(step.sight, name, values)
            return given.representatives(search, 1)

        def with_latecomers(untried: list[str], choices: int) -> Iterator[str]:
            """A loose function's values are chosen as they are needed, which can bring more elements into sight."""
            tried: set[str] = set()
            for _ in range(_LOOKS):
                yield from untried
                if choices == self._compiler.points_chosen:
                    return
                tried.update(untried)
                untried = [element for element in representatives() if element not in tried]
                choices = self._compiler.points_chosen
            if untried:
                reason = f"{step.variable.name} ranges over any number of elements of {given.name}"
                search.leave_open(Undecided(reason, f"scope {given.name} 3"))

        return with_latecomers(representatives(), self._compiler.points_chosen)

    def sets(self, step: Build, search: Search, values: Values) -> Iterator[Value]:
        shape = Shape()
        for method, term in step.hints:
            # Nor does a hint that has no value.
            with suppress(Trouble):
                getattr(shape, method)(self._compiler.value(term, values, written=method in _WRITTEN))
        if step.bounds:
            shape.sized(*self._range(step.bounds, Call("#", (step.variable,), INTEGER), values))
        if step.pruning:
            self._refuter = self._refuter or Refuter(step.variable, step.pruning, self._compiler)
            shape.refuted = self._refuter.given(values)
        search.sight = sight = lambda given: self._in_sight(step.sight, given, values)
        cuts, is_sample = search.cuts, False
        for position, candidate in enumerate(shape.sets(search)):
            is_sample |= search.cuts > cuts
            if is_sample and position > _SAMPLED * search.width:
                # The search will be run again anyway, and the steps before this one should have their turns first.
                return
            yield candidate
            cuts = search.cuts
            # The steps that follow have other things in sight.
            search.sight = sight


def opener(step: Draw, names: Mapping[Var, str], compiler: Compiler) -> Callable[..., Iterable[Value]]:
    """A function that draws a given element from a symbolic set, given the generated code's local variables.

    If the set turns out to be part of an open given set, the elements in sight and a fresh one stand for all of it.
    """
    ((variable, _),) = step.targets

    @cache
    def picking() -> tuple[Callable[..., Iterable[Value]], tuple[Var, ...]]:
        assert step.source is not None
        conjunct, rest, known = step.source
        whole = rest._replace(conjuncts=(conjunct, *rest.conjuncts))
        return chooser(Pick(variable, terms_in_sight(variable.type, whole, known)), compiler)

    def draw(search: Search, elements: Symbolic, local: Mapping[str, Value]) -> Iterable[Value]:
        if not elements.given:
            return search.reach(elements, variable.name)
        pick, parameters = picking()
        candidates = pick(search, *(local[names[parameter]] for parameter in parameters))
        return search.tried(lambda: (each for each in candidates if each in elements), variable.name)

    return draw


def sifter(sieve: Sieve, variable: Var, fixed: tuple[Var, ...], compiler: Compiler) -> Callable[..., Iterable[Value]]:
    """A function that gives the elements of a set that may pass the sieve, through an index on its key."""

    def indexed(elements: frozenset[Value], *arguments: Value) -> tuple[dict[Value, list[Value]], list[Value]]:
        key, parameters = compiler.function(sieve.key)
        known = dict(zip(fixed, arguments, strict=True))
        values, place = [known.get(parameter) for parameter in parameters], parameters.index(variable)
        groups: dict[Value, list[Value]] = {}
        doubtful = []
        for values[place] in elements:
            try:
                found = key(*values)
                if sieve.holds and type(found) is not frozenset:
                    doubtful.append(values[place])
                    continue
                for each in found if sieve.holds else (found,):
                    groups.setdefault(each, []).append(values[place])
            except Trouble:
                doubtful.append(values[place])
        return groups, doubtful

    index = compiler.remembered(indexed)

    def sift(elements: frozenset[Value], wanted: Value, *arguments: Value) -> list[Value]:
        groups, doubtful = index(elements, *arguments)
        found: list[Value] = groups.get(wanted, [])
        return found + doubtful if doubtful else found

    return sift
