"""Symbolic sets that are computed from others: unions, intersections and differences among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain
from math import inf
from operator import and_, or_, sub

from zanim.runtime.search import Search
from zanim.runtime.symbolic import Size, Symbolic, image_of, known_size, preimage_of, sample, subset
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import EMPTY, Value


class Derived(Symbolic):
    """A set computed from others, given by what it can answer. A relation may also give its images."""

    # Sets whose union holds this one.
    cover: tuple[Value, ...] = ()

    def __init__(
        self,
        operands: tuple[Value, ...],
        contains: Callable[[Value], bool],
        sample: Callable[[Search], Iterable[Value]],
        size: Size = None,
        image: Callable[[Value], Value] | None = None,
        preimage: Callable[[Value], Value] | None = None,
    ) -> None:
        self.operands = operands
        self._contains, self._sample, self._size = contains, sample, size
        self._image, self._preimage = image, preimage

    def __contains__(self, value: Value) -> bool:
        return self._contains(value)

    def sample(self, search: Search) -> Iterable[Value]:
        return self._sample(search)

    def size(self) -> Size:
        return self._size

    def covered_by(self, *cover: Value) -> Derived:
        self.cover = cover
        self.given = max(getattr(each, "given", "") for each in cover)
        self.functional = len(cover) == 1 and getattr(cover[0], "functional", False)
        return self

    def within(self, other: Value) -> bool | None:
        with suppress(Undecided):
            if self.cover and all(subset(each, other) for each in self.cover):
                return True
        return None

    def includes(self, other: Symbolic) -> bool | None:
        with suppress(Undecided):
            if self.operator == "∪" and any(subset(other, each) for each in self.operands):
                return True
            if self.operator == "∖" and type(removed := self.operands[1]) is frozenset:
                return not any(x in other for x in removed) and subset(other, self.operands[0])
        return None

    def image(self, value: Value) -> Value:
        return self._image(value) if self._image else super().image(value)

    def preimage(self, value: Value) -> Value:
        return self._preimage(value) if self._preimage else super().preimage(value)


def _pointwise(
    operator: str,
    left: Value,
    right: Value,
    contains: Callable[[Value], bool],
    elements: Callable[[Search], Iterable[Value]],
    size: Size,
) -> Derived:
    """A combination of two sets, whose images, if they are relations, combine in the same way."""
    combine = {"∪": or_, "∩": and_, "∖": sub}[operator]
    combined = Derived(
        (left, right),
        contains,
        elements,
        size,
        lambda x: combine(image_of(left, x), image_of(right, x)),
        lambda y: combine(preimage_of(left, y), preimage_of(right, y)),
    )
    combined.operator = operator
    return combined


def union(left: Value, right: Value) -> Value:
    if type(right) is frozenset:
        base, removed, added = _adjustments(left)
        return _joined(_without(base, removed - right), added | right)
    return _joined(left, right)


def _joined(left: Symbolic, right: Value) -> Symbolic:
    if left.whole or (type(right) is frozenset and not right):
        return left
    return _pointwise(
        "∪",
        left,
        right,
        lambda x: x in right or x in left,
        lambda search: chain(sample(right, search), (x for x in left.sample(search) if x not in right)),
        inf if inf in (left.size(), known_size(right)) else None,
    ).covered_by(left, right)


def intersection(left: Symbolic, right: Value) -> Value:
    if type(right) is frozenset:
        return frozenset(x for x in right if x in left)
    if left.whole or right.whole:
        return right if left.whole else left
    smaller, larger = (right, left) if isinstance(right.size(), int) or left.size() == inf else (left, right)
    return _pointwise(
        "∩",
        left,
        right,
        lambda x: x in left and x in right,
        lambda search: (x for x in smaller.sample(search) if x in larger),
        None,
    ).covered_by(smaller)


def difference(left: Value, right: Value) -> Value:
    if type(left) is frozenset:
        return frozenset(x for x in left if x not in right)
    if type(right) is frozenset:
        base, removed, added = _adjustments(left)
        return _joined(_without(base, removed | right), added - right)
    return EMPTY if right.includes(left) else _without(left, right)


def _adjustments(elements: Symbolic) -> tuple[Symbolic, frozenset[Value], frozenset[Value]]:
    """The set as `(base ∖ removed) ∪ added`, so that a pool which steps draw on does not gain a layer at each."""
    removed = added = EMPTY
    if elements.operator == "∪" and type(elements.operands[1]) is frozenset:
        elements, added = elements.operands
    if elements.operator == "∖" and type(elements.operands[1]) is frozenset:
        elements, removed = elements.operands
    return elements, removed, added


def _without(left: Symbolic, right: Value) -> Symbolic:
    if type(right) is frozenset and not right:
        return left
    return _pointwise(
        "∖",
        left,
        right,
        lambda x: x in left and x not in right,
        lambda search: (x for x in left.sample(search) if x not in right),
        inf if left.size() == inf and isinstance(known_size(right), int) else None,
    ).covered_by(left)
