"""Sets that are described rather than written out, and the operations that any set supports.

A `Symbolic` answers to Python's set operators, so generated code need not know which kind of set it holds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from math import inf
from operator import and_, or_, sub
from typing import Any, TypeAlias

from zanim.runtime.budget import Limits, budget, check_size, check_time
from zanim.runtime.search import Search, exists
from zanim.runtime.strings import alike, strings_in
from zanim.runtime.trouble import Incomparable, Premature, Undecided, Undefined
from zanim.runtime.values import EMPTY, Value, ordered

# A number of elements; `inf`; or None when only listing them would tell.
Size: TypeAlias = "int | float | None"


class Symbolic:
    # The values that this set is made from.
    operands: tuple[Value, ...] = ()
    # The operator that makes it from them, if it is one of ∪ ∩ ∖ ⊕.
    operator = ""
    # The solver's term for it, with the values of that term's variables, so that it can be printed.
    source: Any = None
    # Whether it holds every value of its type.
    whole = False
    # Whether its form shows it to be a function.
    functional = False
    # The open given set that it is part of, where that is known.
    given = ""
    _written: frozenset[Value] | None = None
    # The limits under which it could not be written out, and why not.
    too_large: tuple[Limits, Undecided] | None = None

    def __contains__(self, value: Value) -> bool:
        raise NotImplementedError

    def sample(self, search: Search) -> Iterable[Value]:
        """The elements in a stable order; or some of them, after `search.cut_short`."""
        raise NotImplementedError

    def size(self) -> Size:
        return None

    def image(self, value: Value) -> Value:
        """The set of things that this relation maps `value` to."""
        return frozenset(second for first, second in self.written_out() if first == value)

    def preimage(self, value: Value) -> Value:
        return frozenset(first for first, second in self.written_out() if second == value)

    def apply(self, value: Value) -> Value:
        results = self.image(value)
        if known_size(results) == inf or len(results := finite(results)) > 1:
            raise Undefined(MANY_VALUES)
        if not results:
            raise Undefined(OUTSIDE_DOMAIN)
        return next(iter(results))

    def domain(self) -> Value:
        return Derived((self,), lambda x: bool(self.image(x)), lambda s: (x for x, _ in self.sample(s)))

    def includes(self, other: Symbolic) -> bool | None:
        """Whether `other` is a subset, where their forms alone settle that."""
        return True if self.whole else None

    def within(self, other: Value) -> bool | None:
        """Whether it is a subset of `other`, where its own form settles that."""
        return None

    def written_out(self) -> frozenset[Value]:
        if self._written is None:
            if self.too_large and not budget.limits.exceed(self.too_large[0]):
                raise Undecided(self.too_large[1].reason, self.too_large[1].remedy)
            try:
                self._written = self._write_out()
            except Undecided as trouble:
                self.cannot_be_written(trouble)
                raise
        return self._written

    def cannot_be_written(self, reason: Undecided) -> None:
        """Do not try again until a limit on size is raised."""
        if not isinstance(reason, Premature):
            self.too_large = budget.limits, reason

    def _write_out(self) -> frozenset[Value]:
        size = self.size()
        if isinstance(size, int):
            check_size(size)
        if self.given and size is None:
            seen, fresh = alike(self)
            if fresh not in self:
                return frozenset(element for element in seen if element in self)
        elements = iter(self.sample(Search()))
        found: set[Value] = set()
        while batch := list(islice(elements, 4096)):
            found.update(batch)
            check_size(len(found))
            check_time()
        return frozenset(found)

    def __iter__(self) -> Iterator[Value]:
        return iter(self.written_out())

    def __bool__(self) -> bool:
        size = self.size()
        if size is None and self.given:
            return not subset(self, frozenset())
        return exists(lambda search: search.reach(self, ""), None) if size is None else size > 0

    def __hash__(self) -> int:
        if self.size() == inf:
            return 0
        try:
            return hash(self.written_out())
        except Undecided as trouble:
            raise Incomparable(trouble.reason, trouble.remedy) from None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symbolic | frozenset):
            return False
        if self is other or (self.source is not None and self.source == getattr(other, "source", None)):
            return True
        sizes = self.size(), known_size(other)
        if None not in sizes and sizes[0] != sizes[1]:
            return False
        try:
            return subset(other, self) and subset(self, other)
        except Undecided as trouble:
            raise Incomparable(trouble.reason, trouble.remedy) from None

    def __le__(self, other: Value) -> bool:
        return subset(self, other)

    def __ge__(self, other: Value) -> bool:
        return subset(other, self)

    def __lt__(self, other: Value) -> bool:
        return subset(self, other) and not subset(other, self)

    def __gt__(self, other: Value) -> bool:
        return subset(other, self) and not subset(self, other)

    def __or__(self, other: Value) -> Value:
        return _union(self, other)

    def __and__(self, other: Value) -> Value:
        return _intersection(self, other)

    def __sub__(self, other: Value) -> Value:
        return _difference(self, other)

    def __rsub__(self, other: Value) -> Value:
        return _difference(other, self)

    def __xor__(self, other: Value) -> Value:
        return (self - other) | (other - self)

    def __ror__(self, other: Value) -> Value:
        return self | other

    def __rand__(self, other: Value) -> Value:
        return self & other

    def __rxor__(self, other: Value) -> Value:
        return self ^ other

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


OUTSIDE_DOMAIN = "the argument is outside the function's domain"
MANY_VALUES = "the relation maps the argument to more than one value"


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


def finite(elements: Value) -> frozenset[Value]:
    """The set written out, or `Undecided`."""
    written: frozenset[Value] = elements if type(elements) is frozenset else elements.written_out()
    return written


def settled(elements: Value) -> Value:
    """The set written out if it can be."""
    if type(elements) is frozenset or elements.size() == inf:
        return elements
    try:
        return elements.written_out()
    except Undecided:
        return elements


def known_size(elements: Value) -> Size:
    size: Size = len(elements) if type(elements) is frozenset else elements.size()
    return size


def is_finite(elements: Value) -> bool:
    """An open given set is only not known to be finite, since a scope gives it a size."""
    size = known_size(elements)
    if size is None or size == inf:
        try:
            finite(elements)
        except Undecided as trouble:
            if size is None or trouble.needs_scope:
                raise
            return False
    return True


def cardinality(elements: Value) -> int:
    if type(elements) is frozenset:
        return len(elements)
    if not is_finite(elements):
        raise Undefined("the set is infinite")
    size = elements.size()
    return size if isinstance(size, int) else len(finite(elements))


def sample(elements: Value, search: Search) -> Iterable[Value]:
    return ordered(elements) if type(elements) is frozenset else iter(elements.sample(search))


def subset(part: Value, other: Value) -> bool:
    if type(part) is frozenset:
        return bool(part <= other) if type(other) is frozenset else other.whole or all(x in other for x in part)
    if isinstance(other, Symbolic) and (answer := part is other or other.includes(part)) is not None:
        return answer
    sizes = part.size(), known_size(other)
    if sizes[0] is not None and sizes[1] is not None and sizes[0] > sizes[1]:
        return False
    if part.given:
        seen, fresh = alike(part, other)
        return all(element in other for element in (*seen, fresh) if element in part)
    if (settled_by_form := part.within(other)) is not None:
        return bool(settled_by_form)

    def outsiders(search: Search) -> Iterator[Value]:
        search.sight = lambda _: sorted(strings_in((part, other)))
        for element in search.reach(part, ""):
            check_time()
            if element not in other:
                yield element

    return not exists(outsiders, None)


def image_of(relation: Value, value: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset(second for first, second in relation if first == value)
    return relation.image(value)


def preimage_of(relation: Value, value: Value) -> Value:
    if type(relation) is frozenset:
        return frozenset(first for first, second in relation if second == value)
    return relation.preimage(value)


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


def _union(left: Value, right: Value) -> Value:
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


def _intersection(left: Symbolic, right: Value) -> Value:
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


def _difference(left: Value, right: Value) -> Value:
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
