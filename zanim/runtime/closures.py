"""A relation followed again and again: its closures and its iterations."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from math import inf

from zanim.runtime.budget import check_growth, timed
from zanim.runtime.derived import Derived
from zanim.runtime.memo import recently
from zanim.runtime.relations import Relation, compose, identity, image, inverse
from zanim.runtime.search import Search
from zanim.runtime.symbolic import finite, sample, settled
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import Value


def _reachable(step: Callable[[Value], Iterable[Value]], start: Value) -> frozenset[Value]:
    reached = frontier = set(step(start))
    while frontier:
        frontier = set(chain.from_iterable(map(step, frontier))) - reached
        reached |= frontier
        check_growth(len(reached))
    return frozenset(reached)


@recently
def _closure(relation: Relation) -> Relation:
    successors: dict[Value, list[Value]] = {}
    for x, y in relation:
        successors.setdefault(x, []).append(y)
    reach: dict[Value, set[Value]] = {}
    size = 0
    for start, nearest in successors.items():
        # A node that is already done contributes all that it reaches at once, and is not walked again.
        reached, pending = set(nearest), list(nearest)
        while pending:
            node = pending.pop()
            if node in reach:
                reached |= reach[node]
            elif node in successors:
                new = [y for y in successors[node] if y not in reached]
                reached.update(new)
                pending += new
        reach[start] = reached
        size += len(reached)
        check_growth(size)
    return frozenset([(x, y) for x, reached in reach.items() for y in reached])


def closure(relation: Value) -> Value:
    if type(relation := settled(relation)) is frozenset:
        return _closure(relation)

    def reaches(pair: Value) -> bool:
        reached = frontier = finite(relation.image(pair[0]))
        for _ in range(10_000):
            if pair[1] in frontier or not frontier:
                return bool(frontier)
            frontier = finite(image(relation, frontier)) - reached
            reached |= frontier
        raise Undecided("the closure of an infinite relation has no end in sight")

    def elements(search: Search) -> Iterable[Value]:
        search.cut_short("the closure of an infinite relation")
        return sample(relation, search)

    return Derived(
        (relation,),
        reaches,
        elements,
        inf if relation.size() == inf else None,
        lambda x: _reachable(relation.image, x),
        lambda y: _reachable(relation.preimage, y),
    )


def reflexive_closure(relation: Value, carrier: Value) -> Value:
    return closure(relation) | identity(settled(carrier))


def iterate(relation: Value, times: int, carrier: Value) -> Value:
    if times == 0:
        return identity(settled(carrier))
    if times < 0:
        return iterate(inverse(relation), -times, carrier)
    result = relation
    for bit in timed(bin(times)[3:]):
        result = compose(result, result)
        if bit == "1":
            result = compose(result, relation)
    return result
