"""The toolkit for relations and functions. Look-ups in a finite relation go through an index that is built once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, reduce
from math import inf
from operator import getitem, itemgetter, or_

from zanim.runtime.budget import check_growth, check_size, timed
from zanim.runtime.carriers import ProductSet
from zanim.runtime.derived import Derived
from zanim.runtime.memo import CAPACITY, remembered
from zanim.runtime.search import Search
from zanim.runtime.symbolic import (
    MANY_VALUES,
    OUTSIDE_DOMAIN,
    Size,
    Symbolic,
    finite,
    known_size,
    sample,
    settled,
)
from zanim.runtime.trouble import Incomparable, Undefined
from zanim.runtime.unfinished import Unfinished
from zanim.runtime.values import EMPTY, Value

Relation = frozenset[tuple[Value, Value]]
Paths = tuple[tuple[int, ...], ...]

_first, _second = itemgetter(0), itemgetter(1)


@lru_cache(CAPACITY)
def _table(relation: Relation) -> dict[Value, Value]:
    """The arguments that have exactly one value."""
    table = dict(relation)
    if len(table) < len(relation):
        return {x: pairs[0][1] for x, pairs in index(relation, _first).items() if len(pairs) == 1}
    return table


def apply(function: Value, argument: Value) -> Value:
    if type(function) is not frozenset:
        return function.apply(argument)
    try:
        # As `remembered` does it, but without a further call on the commonest path of all.
        try:
            return _table(function)[argument]
        except Incomparable:
            return _table.__wrapped__(function)[argument]
    except KeyError:
        raise Undefined(MANY_VALUES if argument in _domain(function) else OUTSIDE_DOMAIN) from None


@remembered
def index(elements: frozenset[Value], key: Callable[[Value], Value]) -> dict[Value, list[Value]]:
    groups: dict[Value, list[Value]] = {}
    for element in elements:
        groups.setdefault(key(element), []).append(element)
    return groups


@cache
def key_at(paths: Paths) -> Callable[[Value], Value]:
    """Reads the components at `paths` out of nested tuples: one alone, or several as a tuple."""
    if paths in (((0,),), ((1,),)):
        return (_first, _second)[paths[0][0]]
    if all(len(path) == 1 for path in paths):
        return itemgetter(*(path[0] for path in paths))
    if len(paths) == 1:
        return lambda element: reduce(getitem, paths[0], element)
    return lambda element: tuple([reduce(getitem, path, element) for path in paths])


def matching(
    search: Search, elements: Value, key: Callable[[Value], Value], wanted: Value, subject: str, are_pairs: bool
) -> Value:
    """The elements whose `key` is `wanted`."""
    if type(elements) is frozenset:
        return index(elements, key).get(wanted, ())
    if are_pairs and key is _first:
        return search.tried(lambda: ((wanted, y) for y in sample(elements.image(wanted), search)), subject)
    if are_pairs and key is _second:
        return search.tried(lambda: ((x, wanted) for x in sample(elements.preimage(wanted), search)), subject)
    return (element for element in search.reach(elements, subject) if key(element) == wanted)


def _at(relation: Value, argument: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset(map(_second, index(relation, _first).get(argument, ())))
    return relation.image(argument)


def _back(relation: Value, result: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset(map(_first, index(relation, _second).get(result, ())))
    return relation.preimage(result)


def _relation(
    operands: tuple[Value, ...],
    image: Callable[[Value], Value],
    preimage: Callable[[Value], Value],
    pairs: Callable[[Search], Iterable[Value]],
    size: Size = None,
) -> Derived:
    return Derived(operands, lambda pair: pair[1] in image(pair[0]), pairs, size, image, preimage)


@remembered
def _domain(relation: Relation) -> frozenset[Value]:
    return frozenset(map(_first, relation))


@remembered
def _range(relation: Relation) -> frozenset[Value]:
    return frozenset(map(_second, relation))


@remembered
def _inverse(relation: Relation) -> Relation:
    return frozenset([(y, x) for x, y in relation])


def domain_of(relation: Value) -> Value:
    return _domain(relation) if type(relation) is frozenset else relation.domain()


def range_of(relation: Value) -> Value:
    return _range(relation) if type(relation) is frozenset else inverse(relation).domain()


def inverse(relation: Value) -> Value:
    if type(relation) is frozenset:
        return _inverse(relation)
    if isinstance(relation, ProductSet):
        return ProductSet(*reversed(relation.operands))
    return _relation(
        (relation,),
        relation.preimage,
        relation.image,
        lambda search: ((y, x) for x, y in relation.sample(search)),
        relation.size(),
    )


def identity(elements: Value) -> Value:
    if type(elements) is frozenset:
        return frozenset(zip(elements, elements, strict=True))

    def image(x: Value) -> Value:
        return frozenset({x}) if x in elements else EMPTY

    pairs = _relation((elements,), image, image, lambda s: ((x, x) for x in elements.sample(s)), elements.size())
    pairs.covered_by(ProductSet(elements, elements)).functional = True
    return pairs


def _restricted(relation: Value, arguments: Value, keep: bool) -> Value:
    return _relation(
        (relation, arguments),
        lambda x: relation.image(x) if (x in arguments) == keep else EMPTY,
        lambda y: relation.preimage(y) & arguments if keep else relation.preimage(y) - arguments,
        lambda search: (pair for pair in relation.sample(search) if (pair[0] in arguments) == keep),
    ).covered_by(relation)


def domain_restricted(arguments: Value, relation: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset([pair for pair in relation if pair[0] in arguments])
    if type(arguments := settled(arguments)) is frozenset:
        images = {x: settled(relation.image(x)) for x in timed(arguments)}
        if all(type(results) is frozenset for results in images.values()):
            check_size(sum(map(len, images.values())))
            return frozenset((x, y) for x, results in images.items() for y in results)
    return _restricted(relation, arguments, True)


def domain_subtracted(arguments: Value, relation: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset([pair for pair in relation if pair[0] not in arguments])
    return _restricted(relation, arguments, False)


def range_restricted(relation: Value, results: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset([pair for pair in relation if pair[1] in results])
    return inverse(domain_restricted(results, inverse(relation)))


def range_subtracted(relation: Value, results: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset([pair for pair in relation if pair[1] not in results])
    return inverse(domain_subtracted(results, inverse(relation)))


class _Overridden(Symbolic):
    """An infinite relation that differs from `base` at a few arguments. Further updates add no more layers."""

    operator = "⊕"

    def __init__(self, base: Symbolic, changes: Relation) -> None:
        self.operands = self.base, self.changes = base, changes
        self.functional = base.functional and len(_domain(changes)) == len(changes)
        self._pairs = _restricted(base, _domain(changes), False) | changes

    def __contains__(self, value: Value) -> bool:
        return value in self._pairs

    def sample(self, search: Search) -> Iterable[Value]:
        return sample(self._pairs, search)

    def size(self) -> Size:
        return inf if self.functional and self.base.size() == inf else None

    def image(self, value: Value) -> Value:
        return _at(self.changes, value) or self.base.image(value)

    def preimage(self, value: Value) -> Value:
        return self._pairs.preimage(value)

    def domain(self) -> Value:
        return self.base.domain() | _domain(self.changes)

    def within(self, other: Value) -> bool | None:
        if isinstance(other, _Overridden) and other.base is self.base:
            return all(self.image(x) <= other.image(x) for x in _domain(self.changes) | _domain(other.changes))
        if other is self.base:
            return all(pair in other for pair in self.changes)
        within: bool | None = self._pairs.within(other)
        return within

    def includes(self, other: Symbolic) -> bool | None:
        return all(other.image(x) <= self.image(x) for x in _domain(self.changes)) if other is self.base else None


def override(old: Value, new: Value) -> Value:
    if type(new) is not frozenset:
        return domain_subtracted(new.domain(), old) | new
    if type(old) is frozenset:
        arguments = {pair[0] for pair in new}
        return new.union([pair for pair in old if pair[0] not in arguments])
    if not new:
        return old
    return _Overridden(old.base, override(old.changes, new)) if isinstance(old, _Overridden) else _Overridden(old, new)


def image(relation: Value, arguments: Value) -> Value:
    if type(relation) is frozenset:
        if type(arguments) is frozenset:
            groups = index(relation, _first)
            return frozenset([pair[1] for x in arguments for pair in groups.get(x, ())])
        return frozenset([y for x, y in relation if x in arguments])
    if type(arguments := settled(arguments)) is frozenset:
        return big_union([relation.image(x) for x in timed(arguments)])
    return range_of(domain_restricted(arguments, relation))


def big_union(sets: Value) -> Value:
    members = list(sets)
    written = EMPTY.union(*(each for each in members if type(each) is frozenset))
    return reduce(or_, (each for each in members if type(each) is not frozenset), written)


def compose(left: Value, right: Value) -> Value:
    if type(left) is frozenset and type(right) is frozenset:
        groups = index(right, _first)
        pairs: set[Value] = set()
        for x, y in left:
            if y in groups:
                pairs.update([(x, pair[1]) for pair in groups[y]])
                check_growth(len(pairs))
        return frozenset(pairs)
    if isinstance(left, Unfinished):
        return left.followed_by(_table(finite(right)))

    def elements(search: Search) -> Iterator[Value]:
        if isinstance(known_size(right), int):
            return ((x, z) for y, z in sample(right, search) for x in sample(_back(left, y), search))
        return ((x, z) for x, y in sample(left, search) for z in sample(_at(right, y), search))

    return _relation(
        (left, right), lambda x: image(right, _at(left, x)), lambda z: image(inverse(left), _back(right, z)), elements
    )


def disjoint(family: Value) -> bool:
    pairs = finite(family)
    if len(_domain(pairs)) < len(pairs):
        return False
    sets = [each for _, each in pairs]
    if all(type(each) is frozenset for each in sets):
        return sum(map(len, sets)) == len(big_union(sets))
    return not any(a & b for position, a in enumerate(sets) for b in sets[:position])


def partition(family: Value, whole: Value) -> bool:
    return disjoint(family) and bool(big_union(range_of(finite(family))) == whole)
