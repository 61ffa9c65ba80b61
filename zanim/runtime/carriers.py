"""The sets that types stand for: integers, given sets, free types and products of them."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import count, islice, product
from math import inf, prod

from zanim.runtime.budget import timed
from zanim.runtime.search import Search
from zanim.runtime.symbolic import Size, Symbolic, known_size
from zanim.runtime.trouble import INTEGER_REMEDY
from zanim.runtime.values import EMPTY, Value, ordered


class Interval(Symbolic):
    """The integers from `low` to `high`, either of which may be infinite."""

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = low, high
        self.whole = low == -inf and high == inf

    def __contains__(self, value: Value) -> bool:
        return bool(self.low <= value <= self.high)

    def size(self) -> Size:
        return inf if self.low == -inf or self.high == inf else max(0, self.high - self.low + 1)

    def sample(self, search: Search) -> Iterable[Value]:
        if self.size() != inf:
            return timed(range(int(self.low), int(self.high) + 1))
        if search.integers is not None:
            return [n for n in search.integers if n in self]
        search.cut_short("infinitely many integers", INTEGER_REMEDY)
        return islice(self._outwards(), search.width)

    def _outwards(self) -> Iterator[int]:
        start = int(min(max(0, self.low), self.high))
        yield start
        for step in count(1):
            yield from (n for n in (start + step, start - step) if n in self)

    def includes(self, other: Symbolic) -> bool | None:
        if isinstance(other, Interval):
            return other.low > other.high or (self.low <= other.low and other.high <= self.high)
        return super().includes(other)

    def __and__(self, other: Value) -> Value:
        if isinstance(other, Interval):
            return Interval(max(self.low, other.low), min(self.high, other.high))
        return other & self if isinstance(other, Symbolic) else super().__and__(other)

    def __or__(self, other: Value) -> Value:
        low, high = self.low, self.high
        if isinstance(other, Interval) and low <= high and other.size() and other.low - 1 <= high:
            if low <= other.high + 1:
                return Interval(min(low, other.low), max(high, other.high))
        elif type(other) is frozenset and low <= high:
            while low - 1 in other:
                low -= 1
            while high + 1 in other:
                high += 1
            if all(low <= n <= high for n in other):
                return Interval(low, high)
        return super().__or__(other)

    def __sub__(self, other: Value) -> Value:
        if isinstance(other, Interval) and other.size():
            if other.low <= self.low:
                return EMPTY if other.high == inf else Interval(max(self.low, other.high + 1), self.high)
            if other.high >= self.high:
                return Interval(self.low, min(self.high, other.low - 1))
        elif type(other) is frozenset:
            low, high = self.low, self.high
            while low in other:
                low += 1
            while high in other:
                high -= 1
            if not any(low <= n <= high for n in other):
                return Interval(low, high)
        return super().__sub__(other)


INTEGERS = Interval(-inf, inf)
NATURALS = Interval(0, inf)
POSITIVES = Interval(1, inf)


def fresh_elements(given: str, taken: Container[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{given}{number}") not in taken)


class GivenSet(Symbolic):
    """Any string is an element. A scope lists the ones to range over; without one there is no end to them."""

    whole = True

    def __init__(self, name: str, scope: frozenset[str] | None = None) -> None:
        self.name = name
        self.scope = scope
        self.given = name if scope is None else ""

    def __contains__(self, value: Value) -> bool:
        return True

    def size(self) -> Size:
        return inf if self.scope is None else len(self.scope)

    def sample(self, search: Search) -> Iterable[Value]:
        if self.scope is not None:
            return ordered(self.scope)
        search.cut_short(f"any number of elements of {self.name}", f"scope {self.name} 3")
        seen = search.in_sight(self.name)
        return [*seen, *islice(fresh_elements(self.name, set(seen)), search.width.bit_length() - 1)]

    def representatives(self, search: Search, fresh: int) -> list[str]:
        """Elements that nothing in sight tells apart are alike, so a few fresh ones stand for all of them."""
        seen = search.in_sight(self.name)
        invented = list(islice(fresh_elements(self.name.strip("<>"), set(seen)), fresh))
        search.invented = search.invented.union(invented)
        return [*seen, *invented]


class FreeSet(Symbolic):
    """A free type with constructors. `domains` gives each branch's set of arguments, or None for a constant."""

    whole = True

    def __init__(self, name: str, domains: Callable[[], Sequence[Value]], recursive: bool) -> None:
        self.name, self._domains, self._recursive = name, domains, recursive

    def __contains__(self, value: Value) -> bool:
        return True

    def size(self) -> Size:
        if self._recursive:
            return inf
        sizes = [1 if domain is None else known_size(domain) for domain in self._domains()]
        if inf in sizes:
            return inf
        return None if None in sizes else sum(size for size in sizes if size is not None)

    def sample(self, search: Search) -> Iterator[Value]:
        if self._recursive:
            search.cut_short(f"the infinitely many values of {self.name}")
        domains = self._domains()
        yield from (branch for branch, domain in enumerate(domains) if domain is None)
        if self._recursive and search.depth > min(search.width.bit_length() // 2, 5):
            return
        for branch, domain in enumerate(domains):
            if domain is not None:
                search.depth += 1
                try:
                    arguments = search.some(domain)
                finally:
                    search.depth -= 1
                yield from ((branch, argument) for argument in arguments)


class ProductSet(Symbolic):
    def __init__(self, *factors: Value) -> None:
        self.operands = factors
        self.whole = all(is_whole(factor) for factor in factors)
        self.functional = len(factors) == 2 and type(factors[1]) is frozenset and len(factors[1]) == 1

    def __contains__(self, value: Value) -> bool:
        return all(item in factor for item, factor in zip(value, self.operands, strict=True))

    def size(self) -> Size:
        sizes = [known_size(factor) for factor in self.operands]
        if 0 in sizes:
            return 0
        if None in sizes:
            return None
        return inf if inf in sizes else prod(size for size in sizes if size is not None)

    def sample(self, search: Search) -> Iterable[Value]:
        return timed(product(*map(search.some, self.operands))) if self.size() != 0 else ()

    def image(self, value: Value) -> Value:
        return self.operands[1] if value in self.operands[0] else EMPTY

    def preimage(self, value: Value) -> Value:
        return self.operands[0] if value in self.operands[1] else EMPTY

    def domain(self) -> Value:
        return self.operands[0] if self.operands[1] else EMPTY

    def includes(self, other: Symbolic) -> bool | None:
        if isinstance(other, ProductSet):
            return not other or all(a <= b for a, b in zip(other.operands, self.operands, strict=True))
        return super().includes(other)

    def __and__(self, other: Value) -> Value:
        if isinstance(other, ProductSet):
            return ProductSet(*(a & b for a, b in zip(self.operands, other.operands, strict=True)))
        return super().__and__(other)


def is_whole(elements: Value) -> bool:
    return type(elements) is not frozenset and bool(elements.whole)
