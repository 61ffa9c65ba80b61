"""The meaning of each operator of the mathematical toolkit, by its symbol."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from math import inf
from typing import NamedTuple

from zanim.runtime import closures, relations, sequences
from zanim.runtime.budget import budget
from zanim.runtime.carriers import NATURALS, POSITIVES, Interval, ProductSet
from zanim.runtime.search import widening
from zanim.runtime.spaces import FunctionSpace, PowerSet, Sequences, bags
from zanim.runtime.symbolic import OUTSIDE_DOMAIN, cardinality, finite, is_finite, settled
from zanim.runtime.trouble import Undecided, Undefined
from zanim.runtime.values import EMPTY, Value


class Meaning(NamedTuple):
    function: Callable[..., Value]
    # Python that does the same without a call.
    inline: str = ""
    # Whether it may have no value.
    partial: bool = False
    # Whether it may give a `Symbolic` even for finite operands.
    symbolic: bool = False
    # Whether it takes the whole of its elements' type as a last operand.
    carrier: bool = False


def _divisor(n: int) -> int:
    if n == 0:
        raise Undefined("division by zero")
    return n


def _multiply(m: int, n: int) -> int:
    """One multiplication cannot be interrupted, so a number that squares itself has to be stopped by its size."""
    if m.bit_length() + n.bit_length() > budget.limits.setsize + 4096:
        raise Undecided("a number has too many digits", f"set setsize {budget.limits.setsize * 10}")
    return m * n


def _extreme(numbers: Value, choose: Callable[..., int], direction: int) -> Value:
    if isinstance(numbers, Interval) and numbers:
        end = numbers.low if direction < 0 else numbers.high
        if end in (inf, -inf):
            raise Undefined("the set has no bound on that side")
        return end
    if not numbers:
        raise Undefined("the set is empty")
    if type(numbers) is not frozenset and type(numbers := settled(numbers)) is not frozenset:
        # Only the part beyond some one element matters, and that part may be finite.
        some = next(widening(None).rounds(lambda search: search.reach(numbers, ""), ()), None)
        if some is not None:
            numbers = numbers & (Interval(-inf, some) if direction < 0 else Interval(some, inf))
    return choose(finite(numbers))


def _big_intersection(sets: Value, carrier: Value) -> Value:
    return reduce(operator.and_, finite(sets), carrier)


def _inside(value: Value, domain: Value) -> Value:
    if value not in domain:
        raise Undefined(OUTSIDE_DOMAIN)
    return value


def _outside() -> Value:
    raise Undefined(OUTSIDE_DOMAIN)


def _arguments_of(value: Value, branch: int) -> frozenset[Value]:
    return frozenset({value[1]}) if type(value) is tuple and value[0] == branch else EMPTY


def _space(*form: str) -> Meaning:
    return Meaning(lambda source, target: FunctionSpace(source, target, *form), symbolic=True)


TOOLKIT: dict[str, Meaning] = {
    # Numbers
    "ℕ": Meaning(lambda: NATURALS, symbolic=True),
    "ℕ₁": Meaning(lambda: POSITIVES, symbolic=True),
    "+": Meaning(operator.add, "({} + {})"),
    "-": Meaning(operator.sub, "({} - {})"),
    "*": Meaning(_multiply),
    "negate": Meaning(operator.neg, "(-{})"),
    "succ": Meaning(lambda n: n + 1, "({} + 1)"),
    "div": Meaning(lambda m, n: m // _divisor(n), partial=True),
    "mod": Meaning(lambda m, n: m % _divisor(n), partial=True),
    "<": Meaning(operator.lt, "({} < {})"),
    "≤": Meaning(operator.le, "({} <= {})"),
    ">": Meaning(operator.gt, "({} > {})"),
    "≥": Meaning(operator.ge, "({} >= {})"),
    "..": Meaning(Interval, symbolic=True),
    "#": Meaning(cardinality),
    "min": Meaning(lambda numbers: _extreme(numbers, min, -1), partial=True),
    "max": Meaning(lambda numbers: _extreme(numbers, max, 1), partial=True),
    # Sets
    "=": Meaning(operator.eq, "({} == {})"),
    "∈": Meaning(lambda element, elements: element in elements, "({} in {})"),
    "⊆": Meaning(operator.le, "({} <= {})"),
    "⊂": Meaning(operator.lt, "({} < {})"),
    "∪": Meaning(operator.or_, "({} | {})"),
    "∩": Meaning(operator.and_, "({} & {})"),
    "∖": Meaning(operator.sub, "({} - {})"),
    "⊖": Meaning(operator.xor, "({} ^ {})"),
    "⋃": Meaning(relations.big_union),
    "⋂": Meaning(_big_intersection, symbolic=True, carrier=True),
    "×": Meaning(ProductSet, symbolic=True),
    "ℙ": Meaning(PowerSet, symbolic=True),
    "ℙ₁": Meaning(lambda base: PowerSet(base, nonempty=True), symbolic=True),
    "𝔽": Meaning(lambda base: PowerSet(base, only_finite=True), symbolic=True),
    "𝔽₁": Meaning(lambda base: PowerSet(base, only_finite=True, nonempty=True), symbolic=True),
    # Relations
    "↔": Meaning(lambda source, target: PowerSet(ProductSet(source, target)), symbolic=True),
    "dom": Meaning(relations.domain_of),
    "ran": Meaning(relations.range_of),
    "id": Meaning(relations.identity),
    "∼": Meaning(relations.inverse),
    "⨾": Meaning(relations.compose),
    "∘": Meaning(lambda second, first: relations.compose(first, second)),
    "◁": Meaning(relations.domain_restricted),
    "⩤": Meaning(relations.domain_subtracted),
    "▷": Meaning(relations.range_restricted),
    "⩥": Meaning(relations.range_subtracted),
    "⊕": Meaning(relations.override),
    "⦇⦈": Meaning(relations.image),
    "⁺": Meaning(closures.closure),
    "⋆": Meaning(closures.reflexive_closure, symbolic=True, carrier=True),
    "iter²": Meaning(closures.iterate, symbolic=True, carrier=True),
    "disjoint": Meaning(relations.disjoint),
    "partition": Meaning(relations.partition),
    # Functions
    "apply": Meaning(relations.apply, partial=True),
    "⇸": _space(),
    "→": _space("total"),
    "⤔": _space("injective"),
    "↣": _space("total", "injective"),
    "⤀": _space("surjective"),
    "↠": _space("total", "surjective"),
    "⤖": _space("total", "injective", "surjective"),
    "⇻": _space("finite"),
    "⤕": _space("finite", "injective"),
    # Sequences
    "seq": Meaning(Sequences, symbolic=True),
    "seq₁": Meaning(lambda base: Sequences(base, nonempty=True), symbolic=True),
    "iseq": Meaning(lambda base: Sequences(base, injective=True), symbolic=True),
    "sequence": Meaning(lambda *items: sequences.sequence(items)),
    "head": Meaning(sequences.head, partial=True),
    "last": Meaning(sequences.last, partial=True),
    "tail": Meaning(sequences.tail, partial=True),
    "front": Meaning(sequences.front, partial=True),
    "rev": Meaning(sequences.reverse, partial=True),
    "⁀": Meaning(sequences.concatenate, partial=True),
    "⁀/": Meaning(sequences.concatenate_all, partial=True),
    "squash": Meaning(sequences.squash, partial=True),
    "↾": Meaning(sequences.filtered, partial=True),
    "↿": Meaning(sequences.extracted, partial=True),
    "prefix": Meaning(sequences.is_prefix),
    "suffix": Meaning(sequences.is_suffix),
    "infix": Meaning(sequences.is_infix),
    # Bags
    "bag": Meaning(bags, symbolic=True),
    "bag display": Meaning(lambda *items: sequences.bag(items)),
    "items": Meaning(sequences.items_of, partial=True),
    "♯": Meaning(sequences.bag_count, partial=True),
    "⊎": Meaning(sequences.bag_union, partial=True),
    "⩁": Meaning(sequences.bag_difference, partial=True),
    "⊗": Meaning(sequences.bag_scaled, partial=True),
    "⊑": Meaning(sequences.is_subbag),
    # What the solver writes for itself, to build values and to take them apart.
    "tuple": Meaning(lambda *items: items),
    "set": Meaning(lambda *items: frozenset(items)),
    "component": Meaning(operator.getitem, "{}[{}]"),
    "construct": Meaning(lambda branch, argument: (branch, argument), "({}, {})"),
    "inside": Meaning(_inside, partial=True),
    "outside": Meaning(_outside, partial=True),
    "finite": Meaning(is_finite, "(type({0}) is frozenset or is_finite({0}))"),
    "arguments": Meaning(_arguments_of),
    "splits": Meaning(sequences.splits),
    "segments": Meaning(sequences.segments),
    "remainder": Meaning(sequences.remainder),
    "lesser counts": Meaning(sequences.lesser_counts),
    "unpacked": Meaning(sequences.unpacked),
}
