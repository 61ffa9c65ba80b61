"""The ways to go on when nothing can be tested or bound, and what each is likely to cost.

A cost is a guess at the number of candidates. Guessing an unknown from its type comes last.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import inf, sqrt
from typing import TypeAlias

from zanim.checker.types import INTEGER, Free
from zanim.core.building import equal
from zanim.core.conjuncts import Conjunct, alternatives, flatten
from zanim.core.terms import Binder, Call, Term, Var, bare, items_of
from zanim.runtime.budget import check_time
from zanim.solver.agenda import TEMPORARY, Agenda
from zanim.solver.estimates import ENDLESS, SPACES, extent
from zanim.solver.guessing import PICK, Universe, Way, from_types
from zanim.solver.inverting import unfolded
from zanim.solver.steps import Draw, Sieve
from zanim.solver.strictness import is_steady

Leaf: TypeAlias = tuple[Term, tuple[int, ...]]

_UNFOLD = 40
_BLIND_BRANCH = 5000


def cheapest_way(agenda: Agenda, universe: Universe) -> tuple[float, Way]:
    ways = _Ways(agenda, universe)
    best = min(ways.from_conjuncts(), key=lambda way: way[0], default=None)
    if best is None or best[0] > 2:
        best = min(
            [*([best] if best else []), *from_types(agenda, universe, best[0] if best else inf)], key=lambda way: way[0]
        )
    return best


class _Ways:
    def __init__(self, agenda: Agenda, universe: Universe) -> None:
        self._agenda, self._universe, self._known = agenda, universe, agenda.known

    def _extent(self, term: Term) -> float:
        return extent(term, self._universe.size_of)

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
        check_time()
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
            return PICK / 2 if keyed else ENDLESS / 2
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
        agenda.loop(Draw(tuple(targets.items()), elements, source, paths, wanted, sieve), *targets)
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
