"""Permuting the elements of given sets inside values, and finding the elements that a problem does not tell apart."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from zanim.animation.valuations import Typed
from zanim.checker.types import Free, Given, Power, Type, components, parts
from zanim.explorer.problem import Peers
from zanim.runtime.values import Value

# An element of a given set, with the set's name: one string may be an element of several.
Element: TypeAlias = tuple[str, str]
Permutation: TypeAlias = Mapping[Element, str]
Renamer: TypeAlias = Callable[[Value, Permutation], Value]


class Unwritten(Exception):
    """A set that may hold the elements is not written out, so they cannot be permuted in it."""


class Renamers(dict[Type, Renamer]):
    """For each type, a function that permutes the elements of these given sets in a value."""

    def __init__(self, givens: Iterable[str]) -> None:
        self._givens = frozenset(map(Given, givens))
        self._moves: dict[Type, bool] = {}

    def moves(self, type_: Type) -> bool:
        if type_ not in self._moves:
            self._moves[type_] = not self._givens.isdisjoint(parts(type_))
        return self._moves[type_]

    def __missing__(self, type_: Type) -> Renamer:
        self[type_] = renamer = self._new(type_) if self.moves(type_) else lambda value, _: value
        return renamer

    def _new(self, type_: Type) -> Renamer:
        if isinstance(type_, Given):
            given = type_.name
            return lambda value, permutation: permutation.get((given, value), value)
        if isinstance(type_, Free):
            return lambda value, permutation: self._constructed(type_, value, permutation)
        inner = [self[each] for each in components(type_)]
        if isinstance(type_, Power):
            return lambda value, permutation: frozenset([inner[0](each, permutation) for each in written(value)])
        return lambda value, permutation: tuple([f(each, permutation) for f, each in zip(inner, value, strict=True)])

    def _constructed(self, free: Free, value: Value, permutation: Permutation) -> Value:
        argument = free.branches[value[0]][1] if type(value) is tuple else None
        return value if argument is None else (value[0], self[argument](value[1], permutation))


def written(elements: Value) -> frozenset[Value]:
    if type(elements) is not frozenset:
        raise Unwritten
    return elements


def peers_among(given: str, candidates: Collection[str], anchors: Sequence[Typed]) -> Iterator[Peers]:
    """The classes of elements any two of which can be swapped without changing any of the anchors."""
    renamers = Renamers([given])

    def swappable(one: str, other: str) -> bool:
        swap = {(given, one): other, (given, other): one}
        try:
            return all(renamers[type_](value, swap) == value for value, type_ in anchors if renamers.moves(type_))
        except Unwritten:
            return False

    classes: list[list[str]] = []
    for element in sorted(candidates):
        home = next((members for members in classes if swappable(members[0], element)), None)
        if home is None:
            classes.append([element])
        else:
            home.append(element)
    return (Peers(given, tuple(members)) for members in classes if len(members) > 1)
