"""Reading a conjunct as polynomial inequalities in its unknowns.

2 * (x + 1) < n + y   becomes   2·x − y + (2 − n + 1) ≤ 0   when only n is known
"""

from __future__ import annotations

from collections.abc import Iterable, Set
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from zanim.checker.types import INTEGER
from zanim.core.building import call, number
from zanim.core.conjuncts import opposite
from zanim.core.terms import Call, Datum, Term, Var, bare
from zanim.runtime.bounds import Inequality
from zanim.solver.strictness import is_steady

# A product of unknown integer terms, such as variables or `# s`, in the order in which they were met.
Product: TypeAlias = tuple[Term, ...]
# The coefficient of each product, as a term that can be evaluated now.
Polynomial: TypeAlias = dict[Product, Term]

_ZERO, _ONE, _MINUS_ONE = number(0), number(1), number(-1)
_LONGEST = 64


class Bound(NamedTuple):
    """That the sum of the coefficients times their products is at most zero."""

    products: tuple[Product, ...]
    coefficients: tuple[Term, ...]

    def unknowns(self) -> set[Term]:
        return {unknown for product in self.products for unknown in product}

    def solved(self) -> tuple[Term, bool, Term] | None:
        """As a bound on one unknown: the unknown, whether it is an upper bound, and its value."""
        terms = dict(zip(self.products, self.coefficients, strict=True))
        rest = terms.pop((), _ZERO)
        if len(terms) == 1:
            ((product, coefficient),) = terms.items()
            if len(product) == 1 and coefficient in (_ONE, _MINUS_ONE):
                return product[0], coefficient is _ONE, _times(_MINUS_ONE, rest) if coefficient is _ONE else rest
        return None

    def inequality(self, values: Iterable[int], numbering: dict[Term, int]) -> Inequality:
        result: Inequality = {}
        for product, value in zip(self.products, values, strict=True):
            monomial = tuple(sorted(numbering.setdefault(unknown, len(numbering)) for unknown in product))
            result[monomial] = result.get(monomial, 0) + value
        return result


def bounds_in(term: Term, known: Set[Var]) -> tuple[Bound, ...]:
    """What a conjunct says of its integer unknowns."""
    if not isinstance(term, Call) or term.operator not in ("=", "∈", "<", "≤", ">", "≥", "¬"):
        return ()
    return _bounds_in(term, term.free & known)


@lru_cache(4096)
def _bounds_in(term: Call, known: frozenset[Var]) -> tuple[Bound, ...]:
    if term.operator == "¬":
        flipped = bare(opposite(term.children[0]))
        return bounds_in(flipped, known) if flipped is not term else ()
    if term.children[0].type != INTEGER:
        return ()
    comparisons = _comparisons(term.operator, *term.children)
    if not all(is_steady(low, known) and is_steady(high, known) for low, high, _ in comparisons):
        return ()
    reader = _Reader(known)
    found = [_sum(reader.difference(low, high), {(): number(gap)}) for low, high, gap in comparisons]
    return tuple(Bound(tuple(each), tuple(each.values())) for each in (*found, *reader.facts) if len(each) <= _LONGEST)


def _comparisons(operator: str, left: Term, right: Term) -> list[tuple[Term, Term, int]]:
    """Each says that its first term, plus its number, is at most its second."""
    if operator == "∈":
        match bare(right):
            case Call("ℕ" | "ℕ₁" as name):
                return [(_ZERO, left, int(name == "ℕ₁"))]
            case Call("..", (low, high)):
                return [(low, left, 0), (left, high, 0)]
            case Datum(value) if value:
                return [(number(min(value)), left, 0), (left, number(max(value)), 0)]
        return []
    if operator == "=":
        return [(left, right, 0), (right, left, 0)]
    return [(left, right, int(operator == "<"))] if operator in "<≤" else [(right, left, int(operator == ">"))]


class _Reader:
    def __init__(self, known: frozenset[Var]) -> None:
        self._known = known
        self._read: dict[Term, Polynomial] = {}
        # What holds of the unknowns that stand for `# s` and `x div k`, whatever the conjunct says.
        self.facts: list[Polynomial] = []

    def difference(self, left: Term, right: Term) -> Polynomial:
        return _sum(self.read(left), _scaled(self.read(right), _MINUS_ONE))

    def read(self, term: Term) -> Polynomial:
        if term not in self._read:
            self._read[term] = self._polynomial(term)
        return self._read[term]

    def _polynomial(self, term: Term) -> Polynomial:
        if term.free <= self._known:
            return {(): inner if isinstance(inner := bare(term), Datum) else term}
        match bare(term):
            case Call("+", (left, right)):
                return _sum(self.read(left), self.read(right))
            case Call("-", (left, right)):
                return self.difference(left, right)
            case Call("negate", (operand,)):
                return self.difference(_ZERO, operand)
            case Call("succ", (operand,)):
                return _sum(self.read(operand), {(): _ONE})
            case Call("*", (left, right)):
                first, second = self.read(left), self.read(right)
                if len(first) * len(second) <= _LONGEST:
                    return _sum(*({p + q: _times(a, b)} for p, a in first.items() for q, b in second.items()))
            case Call("div" | "mod" as operator, (operand, Datum(divisor) as modulus)) if divisor > 0:
                quotient = Call("div", (operand, modulus), INTEGER)
                remainder = _sum(self.read(operand), {(quotient,): number(-divisor)})
                self.facts += _scaled(remainder, _MINUS_ONE), _sum(remainder, {(): number(1 - divisor)})
                return remainder if operator == "mod" else {(quotient,): _ONE}
            case Call("#"):
                self.facts.append({(term,): _MINUS_ONE})
        return {(term,): _ONE}


def _sum(*polynomials: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for polynomial in polynomials:
        for product, coefficient in polynomial.items():
            if product not in total or total[product] is _ZERO:
                total[product] = coefficient
            elif coefficient is not _ZERO:
                total[product] = call("+", (total[product], coefficient), INTEGER)
    return total


def _scaled(polynomial: Polynomial, factor: Term) -> Polynomial:
    return {product: _times(factor, coefficient) for product, coefficient in polynomial.items()}


def _times(left: Term, right: Term) -> Term:
    match left, right:
        case Datum(m), Datum(n):
            return number(m * n)
        case (Datum(1), other) | (other, Datum(1)):
            return other
        case (Datum(-1), other) | (other, Datum(-1)):
            is_negated = isinstance(other, Call) and other.operator == "negate"
            return other.children[0] if is_negated else Call("negate", (other,), INTEGER)
    return Call("*", (left, right), INTEGER)


def connected(bounds: Iterable[Bound], unknown: Term) -> tuple[Bound, ...]:
    """The bounds that could narrow an unknown, directly or through others."""
    reached, found = {unknown}, []
    waiting = [(bound, bound.unknowns()) for bound in dict.fromkeys(bounds)]
    while near := [each for each in waiting if not reached.isdisjoint(each[1])]:
        waiting = [each for each in waiting if reached.isdisjoint(each[1])]
        for bound, unknowns in near:
            found.append(bound)
            reached |= unknowns
    return tuple(found)
