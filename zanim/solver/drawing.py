"""The ways to go on when nothing can be tested or bound, and what each is likely to cost.

A cost is a guess at the number of candidates. Drawing from a bare type comes last.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import inf, sqrt
from typing import Protocol, TypeAlias

from zanim.checker.types import INTEGER, Free, Given, Power, Product, Record, components, parts
from zanim.core.building import equal, tuple_of
from zanim.core.conjuncts import Conjunct, alternatives, flatten
from zanim.core.terms import Binder, Call, Carrier, Constant, Datum, Term, Var, bare, in_order, items_of, subterms
from zanim.runtime.bounds import propagated
from zanim.runtime.search import Integers
from zanim.solver.agenda import TEMPORARY, Agenda
from zanim.solver.arithmetic import Bound, bounds_in, connected
from zanim.solver.estimates import ENDLESS, SPACES, TYPICAL, extent
from zanim.solver.inverting import unfolded
from zanim.solver.shaping import cost_of, hints_for, only_applies
from zanim.solver.steps import Build, Count, Draw, Narrow, Pick, Sieve, Step
from zanim.solver.strictness import is_steady

# A disjunction to branch on, or a change to the agenda.
Way: TypeAlias = Conjunct | Callable[[], object]
Leaf: TypeAlias = tuple[Term, tuple[int, ...]]

_UNFOLD = 40
_PICK = 100
_EXPAND = 150
_BLIND_BRANCH = 5000
# An unknown that an equation defines is better computed from the others than guessed.
_DEFINED = 50
_WIDE = 100


class Universe(Protocol):
    """What a plan may depend on besides its conjuncts."""

    integers: Integers

    def size_of(self, term: Carrier | Constant) -> float: ...

    def cases(self, variable: Var) -> Term: ...


def cheapest_way(agenda: Agenda, universe: Universe) -> tuple[float, Way]:
    ways = _Ways(agenda, universe)
    best = min(ways.from_conjuncts(), key=lambda way: way[0], default=None)
    if best is None or best[0] > 2:
        best = min([*([best] if best else []), *ways.from_types(best[0] if best else inf)], key=lambda way: way[0])
    return best


class _Ways:
    def __init__(self, agenda: Agenda, universe: Universe) -> None:
        self._agenda, self._universe, self._known = agenda, universe, agenda.known

    def _extent(self, term: Term) -> float:
        return extent(term, self._universe.size_of)

    def _loop(self, step: Step, *variables: Var) -> None:
        self._agenda.steps.append(step)
        self._agenda.loops += 1
        self._known.update(variables)

    def from_conjuncts(self) -> Iterator[tuple[float, Way]]:
        for term, conjunct in self._agenda.pending.items():
            if isinstance(term, Call) and term.operator == "∈":
                yield from self._from_membership(conjunct, *term.children)
            elif len(choices := alternatives(term)) > 1:
                open_choices = [choice for choice in choices if not choice.free <= self._known]
                productive = all(map(self._is_productive, open_choices))
                yield (2 * len(open_choices) if productive else _BLIND_BRANCH + len(open_choices)), conjunct
            elif not self._agenda.goal.choosing:
                match term:
                    case Call("¬", (Call("=", sides),)) if sides[0].type == INTEGER:
                        # Each side of a disequality has bounds, which may show that an endless search is empty.
                        either = Call("∨", (Call("<", sides), Call(">", sides)))
                        yield ENDLESS / 4, partial(self._agenda.exchange, conjunct, either)

    def _is_productive(self, term: Term) -> bool:
        """Whether taking this branch would give some unknown a value."""
        return any(self._gives_value(line) for line, _, _ in flatten(term)[0] if not line.free <= self._known)

    def _gives_value(self, line: Term) -> bool:
        match line:
            case Call("=", (left, right)):
                is_alias = isinstance(left, Var) and isinstance(right, Var)
                return is_alias or left.free <= self._known or right.free <= self._known
            case Call("∈", (_, elements)):
                return elements.free <= self._known and not elements.symbolic
        choices = alternatives(line)
        return len(choices) > 1 and any(map(self._is_productive, choices))

    def _from_membership(self, conjunct: Conjunct, element: Term, elements: Term) -> Iterator[tuple[float, Way]]:
        inner = bare(elements)
        if isinstance(inner, Call) and (inner.operator in SPACES or inner.operator in ("ℕ", "ℕ₁", "..")):
            return
        is_known = elements.free <= self._known
        size = self._extent(elements) if is_known else ENDLESS
        if is_known and is_steady(element, self._known):
            yield self._cost_of_draw(element, size), partial(self._draw, conjunct, element, elements)
        operands = (element, *inner.children)
        is_exact = isinstance(inner, Binder) or all(is_steady(operand, self._known) for operand in operands)
        if is_exact and (definition := unfolded(element, elements)) is not None:
            cost = 1 if is_known and (size >= ENDLESS or (isinstance(inner, Call) and inner.symbolic)) else _UNFOLD
            yield cost, partial(self._unfold, conjunct, inner, definition)

    def _unfold(self, conjunct: Conjunct, elements: Term, definition: Term) -> None:
        operands = () if isinstance(elements, Binder) else (conjunct.term.children[0], *elements.children)
        risky = [operand for operand in operands if operand.partial and operand.free <= self._known]
        if risky:
            self._agenda.exchange(conjunct, self._agenda.evaluated(conjunct, risky))
        else:
            self._agenda.exchange(conjunct, definition)

    def _leaves(self, pattern: Term, path: tuple[int, ...] = ()) -> list[Leaf]:
        items = items_of(pattern)
        if items is None or pattern.free <= self._known:
            return [(pattern, path)]
        return [leaf for position, item in enumerate(items) for leaf in self._leaves(item, (*path, position))]

    def _cost_of_draw(self, pattern: Term, size: float) -> float:
        leaves = [leaf for leaf, _ in self._leaves(pattern)]
        unknown = [leaf for leaf in leaves if not leaf.free <= self._known]
        # A key with only a few possible values picks out less.
        keyed = sum(0.5 if isinstance(leaf.type, Free) else 1 for leaf in leaves if leaf not in unknown)
        if size >= ENDLESS:
            return _PICK / 2 if keyed else ENDLESS / 2
        cost = float(size ** (len(unknown) / (len(unknown) + keyed))) - len(unknown) / 100
        if size <= 1:
            return cost
        if len(leaves) == 1 and isinstance(pattern, Var) and self._sieve(pattern, frozenset()):
            return sqrt(cost) + 1
        return cost if any(isinstance(leaf, Var) for leaf in unknown) else 20 * cost

    def _draw(self, conjunct: Conjunct, pattern: Term, elements: Term) -> None:
        agenda = self._agenda
        targets: dict[Var, tuple[int, ...]] = {}
        keys: list[Leaf] = []
        equations = []
        for leaf, path in self._leaves(pattern):
            if leaf.free <= self._known:
                keys.append((leaf, path))
            elif isinstance(leaf, Var) and leaf not in targets:
                targets[leaf] = path
            elif leaf.partial and agenda.make_total(conjunct):
                return
            else:
                part = agenda.fresh(TEMPORARY, leaf)
                targets[part] = path
                equations.append(equal(leaf, part))
        source = agenda.take(conjunct)
        sieve = self._sieve(pattern, elements.free) if isinstance(pattern, Var) and not elements.symbolic else None
        if isinstance(pattern, Var) and sieve is None:
            elements = self._met(pattern, elements)
        paths, wanted = tuple(path for _, path in keys), tuple(key for key, _ in keys)
        self._loop(Draw(tuple(targets.items()), elements, source, paths, wanted, sieve), *targets)
        agenda.exchange(conjunct, *equations)

    def _met(self, variable: Var, elements: Term) -> Term:
        """The set cut down by the variable's other sets, since only at run time is it known which is the smallest."""
        for term in self._agenda.pending:
            match term:
                case Call("∈", (element, other)) if element is variable and other.free and other.free <= self._known:
                    if not (other.partial or other.symbolic or other.heavy):
                        elements = Call("∩", (elements, other), elements.type)
        return elements

    def _sieve(self, variable: Var, fixed: frozenset[Var]) -> Sieve | None:
        """A conjunct `key(x) = y` or `y ∈ key(x)` whose `y` varies apart from the set, so that an index pays."""
        for term in self._agenda.pending:
            if isinstance(term, Call) and term.operator in ("=", "∈") and term.free - self._known == {variable}:
                for wanted, key in (term.children, term.children[::-1])[: 1 + (term.operator == "=")]:
                    is_fit = variable not in wanted.free and not wanted.partial and not key.symbolic
                    if is_fit and not wanted.free <= fixed | key.free:
                        return Sieve(key, wanted, term.operator == "∈")
        return None

    def from_types(self, to_beat: float) -> Iterator[tuple[float, Way]]:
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
        draw = partial(self._loop, Draw(((unknown, ()),), carrier, None), unknown)
        match unknown.type:
            case Power():
                size = Call("#", (unknown,), INTEGER)
                hints = hints_for(unknown, self._agenda.pending, self._known)
                pruning = tuple(
                    term
                    for term, conjunct in self._agenda.pending.items()
                    if term.free - self._known == {unknown} and not conjunct.assumed and only_applies(term, unknown)
                )
                sizes = connected((bound for found in bounds.values() for bound in found), size)
                step = Build(unknown, hints, sizes, pruning, self._sight(unknown))
                return cost_of(hints, widths(size) < ENDLESS, self._extent), partial(self._loop, step, unknown)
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
                    return _PICK, draw
                return _PICK, partial(self._loop, Pick(unknown, self._sight(unknown)), unknown)
        scope, width = self._universe.integers, widths(unknown)
        from_scope = scope is not None and self._agenda.goal.choosing and "?" in unknown.name
        if scope is not None and (from_scope or width >= ENDLESS):
            width = min(width, TYPICAL + 1 if from_scope else 2 * _PICK)
        return width, partial(self._count, unknown, bounds, from_scope, width)

    def _sight(self, unknown: Var) -> tuple[Term, ...]:
        """Everything known that could hold an element of the given sets in the unknown's type."""
        givens = {part for part in parts(unknown.type) if isinstance(part, Given) and part != INTEGER}
        written = [term for term in subterms(*self._agenda.pending) if isinstance(term, Datum | Constant)]
        found = [term for term in (*in_order(self._known), *written) if term.free <= self._known]
        return tuple(term for term in found if term.type is not None and not givens.isdisjoint(parts(term.type)))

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
            self._loop(Count(unknown, lows, highs), unknown)
        else:
            self._loop(Narrow(unknown, relevant, from_scope, width >= ENDLESS), unknown)


def _own_width(lows: tuple[Term, ...], highs: tuple[Term, ...]) -> float:
    fixed = [[end.value for end in ends if isinstance(end, Datum)] for ends in (lows, highs)]
    return float(min(min(fixed[1]) - max(fixed[0]) + 1, ENDLESS)) if all(fixed) else 0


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
        low, high = (1, 1) if ranges is None else ranges.get(numbering[unknown], (-inf, inf))
        if low == -inf or high == inf:
            return ENDLESS
        return max(1.0, float(min(high - low + 1, 10**9)))

    return width
