"""Sets that are described rather than written out, and the questions that any set can be asked.

A `Symbolic` answers to Python's set operators, so generated code need not know which kind of set it holds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from math import inf
from types import ModuleType
from typing import Any, TypeAlias

from zanim.runtime.budget import Limits, budget, check_size, check_time
from zanim.runtime.search import Search, exists
from zanim.runtime.strings import alike, strings_in
from zanim.runtime.trouble import Incomparable, Premature, Undecided, Undefined
from zanim.runtime.values import Value, ordered

# A number of elements; `inf`; or None when only listing them would tell.
Size: TypeAlias = "int | float | None"

OUTSIDE_DOMAIN = "the argument is outside the function's domain"
MANY_VALUES = "the relation maps the argument to more than one value"


class Symbolic:
    # The values that this set is made from.
    operands: tuple[Value, ...] = ()
    # The operator that makes it from them, if it is one of ∪ ∩ ∖ ⊕.
    operator = ""
    # The solver's term for it, with the values of that term's variables, so that it can be printed.
    source: Any = None
    # What evaluated that term. Under other scopes or constants, the same term is another set.
    maker: object = None
    # Its type, where that is certain. All infinite sets hash alike, so a cache may compare two of different types.
    kind: object = None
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
        return _derived().Derived((self,), lambda x: bool(self.image(x)), lambda s: (x for x, _ in self.sample(s)))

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
        if self.kind and (getattr(other, "kind", None) or self.kind) != self.kind:
            return False
        if self is other or (self.maker is getattr(other, "maker", None) and self._is_same_term(other)):
            return True
        sizes = self.size(), known_size(other)
        if None not in sizes and sizes[0] != sizes[1]:
            return False
        try:
            return subset(other, self) and subset(self, other)
        except Undecided as trouble:
            raise Incomparable(trouble.reason, trouble.remedy) from None

    def _is_same_term(self, other: Value) -> bool:
        with suppress(Incomparable):
            return self.maker is not None and bool(self.source == other.source)
        return False

    def __le__(self, other: Value) -> bool:
        return subset(self, other)

    def __ge__(self, other: Value) -> bool:
        return subset(other, self)

    def __lt__(self, other: Value) -> bool:
        return subset(self, other) and not subset(other, self)

    def __gt__(self, other: Value) -> bool:
        return subset(other, self) and not subset(self, other)

    def __or__(self, other: Value) -> Value:
        return _derived().union(self, other)

    def __and__(self, other: Value) -> Value:
        return _derived().intersection(self, other)

    def __sub__(self, other: Value) -> Value:
        return _derived().difference(self, other)

    def __rsub__(self, other: Value) -> Value:
        return _derived().difference(other, self)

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


def _derived() -> ModuleType:
    """Imported late, because the sets that operators make are themselves symbolic."""
    from zanim.runtime import derived

    return derived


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
