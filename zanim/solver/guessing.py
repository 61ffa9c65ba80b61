"""Trying values for an unknown that no conjunct lists: the way depends on its type."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Protocol, TypeAlias

from zanim.checker.types import INTEGER, Free, Given, Power, Product, Record, components, parts
from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Call, Carrier, Constant, Datum, Term, Var
from zanim.runtime.bounds import propagated
from zanim.runtime.search import Integers
from zanim.solver.agenda import Agenda
from zanim.solver.arithmetic import Bound, bounds_in, connected
from zanim.solver.estimates import ENDLESS, TYPICAL, extent
from zanim.solver.pruning import pruning_for
from zanim.solver.shaping import cost_of, hints_for
from zanim.solver.sight import terms_in_sight
from zanim.solver.steps import Build, Count, Draw, Narrow, Pick

# A disjunction to branch on, or a change to the agenda.
Way: TypeAlias = Conjunct | Callable[[], object]

PICK = 100
_EXPAND = 150
# An unknown that an equation defines is better computed from the others than guessed.
_DEFINED = 50
_WIDE = 100


class Universe(Protocol):
    """What a plan may depend on besides its conjuncts."""

    integers: Integers

    def size_of(self, term: Carrier | Constant) -> float: ...

    def cases(self, variable: Var) -> Term: ...


def from_types(agenda: Agenda, universe: Universe, to_beat: float) -> Iterator[tuple[float, Way]]:
    return _Guesses(agenda, universe).ways(to_beat)


class _Guesses:
    def __init__(self, agenda: Agenda, universe: Universe) -> None:
        self._agenda, self._universe, self._known = agenda, universe, agenda.known

    def _extent(self, term: Term) -> float:
        return extent(term, self._universe.size_of)

    def ways(self, to_beat: float) -> Iterator[tuple[float, Way]]:
        pending = self._agenda.pending
        defined = {
            side
            for term in pending
            if isinstance(term, Call) and term.operator == "="
            for side, other in (term.children, term.children[::-1])
            if isinstance(side, Var) and side not in other.free
        }
        unknowns = self._agenda.unknowns()
        has_numbers = any(unknown.type == INTEGER or isinstance(unknown.type, Power) for unknown in unknowns)
        bounds = {term: found for term in pending if has_numbers and (found := bounds_in(term, self._known))}
        widths = _widths([bound for found in bounds.values() for bound in found])
        for unknown in unknowns:
            if not (isinstance(unknown.type, Power) and to_beat <= 20):
                cost, way = self._from_type(unknown, bounds, widths)
                yield (cost * _DEFINED if unknown in defined else cost), way

    def _from_type(
        self, unknown: Var, bounds: dict[Term, tuple[Bound, ...]], widths: Callable[[Term], float]
    ) -> tuple[float, Way]:
        carrier = Carrier(unknown.type)
        draw = partial(self._agenda.loop, Draw(((unknown, ()),), carrier, None), unknown)
        match unknown.type:
            case Power():
                size = Call("#", (unknown,), INTEGER)
                hints = hints_for(unknown, self._agenda.pending, self._known)
                pruning = pruning_for(unknown, self._agenda.pending.values(), self._known)
                sizes = connected((bound for found in bounds.values() for bound in found), size)
                step = Build(unknown, hints, sizes, pruning, self._sight(unknown))
                return cost_of(hints, widths(size) < ENDLESS, self._extent), partial(self._agenda.loop, step, unknown)
            case Product() | Record():
                return _EXPAND, partial(self._expand, unknown)
            case Free(branches=branches) if any(argument is not None for _, argument in branches):
                if any(unknown.type in parts(argument) for _, argument in branches if argument is not None):
                    return ENDLESS, draw
                return _EXPAND, Conjunct(self._universe.cases(unknown))
            case Free(branches=branches):
                return len(branches) + 0.5, draw
            case Given() if unknown.type != INTEGER:
                if self._universe.size_of(carrier) < ENDLESS:
                    return PICK, draw
                return PICK, partial(self._agenda.loop, Pick(unknown, self._sight(unknown)), unknown)
        scope, width = self._universe.integers, widths(unknown)
        from_scope = scope is not None and self._agenda.goal.choosing and "?" in unknown.name
        if scope is not None and (from_scope or width >= ENDLESS):
            width = min(width, TYPICAL + 1 if from_scope else 2 * PICK)
        return width, partial(self._count, unknown, bounds, from_scope, width)

    def _sight(self, unknown: Var) -> tuple[Term, ...]:
        return terms_in_sight(unknown.type, self._agenda.remaining(), self._known)

    def _expand(self, unknown: Var) -> None:
        type_ = unknown.type
        labels = (
            [name for name, _ in type_.fields] if isinstance(type_, Record) else range(1, 1 + len(components(type_)))
        )
        fields = [
            self._agenda.fresh(f"{unknown.name}.{label}", Var("", inner))
            for label, inner in zip(labels, components(type_), strict=True)
        ]
        self._agenda.substitute({unknown: tuple_of(fields, type_)})

    def _count(self, unknown: Var, bounds: dict[Term, tuple[Bound, ...]], from_scope: bool, width: float) -> None:
        agenda = self._agenda
        relevant = connected((bound for found in bounds.values() for bound in found), unknown)
        for term, found in bounds.items():
            if any(bound in relevant for bound in found) and agenda.make_total(agenda.pending[term]):
                return
        direct = [solved for bound in relevant if (solved := bound.solved()) and solved[0] is unknown]
        lows, highs = (tuple(value for _, is_upper, value in direct if is_upper == side) for side in (False, True))
        shared = [
            term for term, found in bounds.items() if any(unknown in b.unknowns() and not b.solved() for b in found)
        ]
        own = _own_width(lows, highs)
        has_equation = any(isinstance(term, Call) and term.operator == "=" for term in shared)
        is_small = len({each for bound in relevant for each in bound.unknowns()}) <= 3 and own <= _WIDE
        is_plain = not shared or (is_small and not has_equation)
        if lows and highs and is_plain and not from_scope:
            self._agenda.loop(Count(unknown, lows, highs), unknown)
        else:
            self._agenda.loop(Narrow(unknown, relevant, from_scope, width >= ENDLESS), unknown)


def _own_width(lows: tuple[Term, ...], highs: tuple[Term, ...]) -> float:
    fixed = [[end.value for end in ends if isinstance(end, Datum)] for ends in (lows, highs)]
    return max(0, min(min(fixed[1]) - max(fixed[0]) + 1, ENDLESS)) if all(fixed) else 0


def _widths(bounds: list[Bound]) -> Callable[[Term], float]:
    """How many values the bounds seem to leave each unknown, with a guess in place of each term to be evaluated."""
    numbering: dict[Term, int] = {}
    guessed = [(each.value if isinstance(each, Datum) else None for each in bound.coefficients) for bound in bounds]
    inequalities = [
        bound.inequality(
            (
                (1 if product else -int(TYPICAL)) if value is None else value
                for product, value in zip(bound.products, values, strict=True)
            ),
            numbering,
        )
        for bound, values in zip(bounds, guessed, strict=True)
    ]
    ranges = propagated(inequalities)

    def width(unknown: Term) -> float:
        if unknown not in numbering:
            return ENDLESS
        if ranges is None:
            # Only the unknowns that the contradiction is among would end the search at once.
            own = connected(bounds, unknown)
            return 1 if len(own) == len(set(bounds)) else _widths(list(own))(unknown)
        low, high = ranges.get(numbering[unknown], (-inf, inf))
        if low == -inf or high == inf:
            return ENDLESS
        return max(1.0, float(min(high - low + 1, 10**9)))

    return width
