"""The toolkit for sequences and bags. Both are sets of pairs, so each operation first checks that it was given one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf

from zanim.runtime.budget import check_size
from zanim.runtime.memo import recently
from zanim.runtime.relations import apply, domain_of
from zanim.runtime.symbolic import finite, known_size
from zanim.runtime.trouble import Undefined
from zanim.runtime.values import EMPTY, Value

Pairs = frozenset[tuple[Value, Value]]


@recently
def _listed(pairs: Pairs) -> tuple[Value, ...] | None:
    table = dict(pairs)
    try:
        return tuple(map(table.__getitem__, range(1, len(pairs) + 1)))
    except KeyError:
        return None


def as_list(value: Value) -> tuple[Value, ...] | None:
    """The items of a sequence, or None if the relation is not one."""
    return _listed(finite(value)) if known_size(value) != inf else None


def _items(value: Value) -> tuple[Value, ...]:
    items = as_list(value)
    if items is None:
        raise Undefined("the relation is not a sequence")
    return items


def _nonempty(value: Value) -> tuple[Value, ...]:
    items = _items(value)
    if not items:
        raise Undefined("the sequence is empty")
    return items


def sequence(items: Iterable[Value]) -> Pairs:
    return frozenset(enumerate(items, 1))


def head(value: Value) -> Value:
    return _nonempty(value)[0]


def last(value: Value) -> Value:
    return _nonempty(value)[-1]


def tail(value: Value) -> Pairs:
    return sequence(_nonempty(value)[1:])


def front(value: Value) -> Pairs:
    return sequence(_nonempty(value)[:-1])


def reverse(value: Value) -> Pairs:
    return sequence(reversed(_items(value)))


def concatenate(left: Value, right: Value) -> Pairs:
    first, second = _items(left), _items(right)
    check_size(len(first) + len(second))
    return finite(left).union(enumerate(second, len(first) + 1))


def concatenate_all(value: Value) -> Pairs:
    parts = list(map(_items, _items(value)))
    check_size(sum(map(len, parts)))
    return sequence(chain.from_iterable(parts))


def squash(value: Value) -> Pairs:
    pairs = finite(value)
    table = dict(pairs)
    if len(table) < len(pairs) or min(table, default=1) < 1:
        raise Undefined("the relation is not a function on positive numbers")
    return sequence(table[position] for position in sorted(table))


def filtered(value: Value, kept: Value) -> Pairs:
    return sequence(item for item in _items(value) if item in kept)


def extracted(positions: Value, value: Value) -> Pairs:
    return sequence(item for position, item in enumerate(_items(value), 1) if position in positions)


def _occurs(part: Value, whole: Value, where: slice) -> bool:
    """Whether `part` starts at one of the offsets that `where` selects from all those possible."""
    items, others = as_list(part), as_list(whole)
    if items is None or others is None:
        return False
    return any(others[at : at + len(items)] == items for at in range(len(others) - len(items) + 1)[where])


def is_prefix(part: Value, whole: Value) -> bool:
    return _occurs(part, whole, slice(1))


def is_suffix(part: Value, whole: Value) -> bool:
    return _occurs(part, whole, slice(-1, None))


def is_infix(part: Value, whole: Value) -> bool:
    return _occurs(part, whole, slice(None))


def segments(whole: Value) -> frozenset[Pairs]:
    items = as_list(whole) or ()
    check_size(len(items) ** 3 // 6)
    return frozenset(sequence(items[a:b]) for b in range(len(items) + 1) for a in range(b + 1))


def splits(whole: Value, left_length: int, right_length: int) -> frozenset[tuple[Pairs, Pairs]]:
    """The pairs of sequences that join to make `whole`. A negative length stands for any."""
    items = as_list(whole)
    if items is None:
        return EMPTY
    cuts: Sequence[int] = range(len(items) + 1)
    if left_length >= 0 or right_length >= 0:
        cut = left_length if left_length >= 0 else len(items) - right_length
        cuts = [cut] if cut in cuts else []
    else:
        check_size(len(items) ** 2)
    return frozenset((sequence(items[:cut]), sequence(items[cut:])) for cut in cuts)


def unpacked(value: Value, length: int) -> frozenset[Value]:
    """The tuple of a sequence's items, if it has that many."""
    items = as_list(value)
    return frozenset({items}) if items is not None and len(items) == length else EMPTY


def _counts(value: Value) -> Counter[Value]:
    pairs = finite(value)
    counts = Counter(dict(pairs))
    if len(counts) < len(pairs) or min(counts.values(), default=1) < 1:
        raise Undefined("the relation is not a bag")
    return counts


def bag(items: Iterable[Value]) -> Pairs:
    return frozenset(Counter(items).items())


def items_of(value: Value) -> Pairs:
    return bag(_items(value))


def bag_count(value: Value, item: Value) -> Value:
    if type(value) is frozenset:
        return _counts(value)[item]
    return apply(value, item) if item in domain_of(value) else 0


def bag_union(left: Value, right: Value) -> Pairs:
    return frozenset((_counts(left) + _counts(right)).items())


def bag_difference(left: Value, right: Value) -> Pairs:
    return frozenset((_counts(left) - _counts(right)).items())


def bag_scaled(factor: int, value: Value) -> Pairs:
    if factor < 0:
        raise Undefined("a bag cannot be scaled by a negative number")
    return frozenset((item, factor * count) for item, count in _counts(value).items() if factor)


def is_subbag(part: Value, whole: Value) -> bool:
    try:
        return _counts(part) <= _counts(whole)
    except Undefined:
        return False


def remainder(whole: Value, part: Value) -> frozenset[Pairs]:
    """The bag that makes `whole` when it is added to `part`, if there is one."""
    return frozenset({bag_difference(whole, part)}) if is_subbag(part, whole) else EMPTY


def lesser_counts(value: Value) -> Pairs:
    """Every pair that a sub-bag could hold."""
    check_size(sum(count for _, count in finite(value)))
    return frozenset((item, lesser) for item, count in finite(value) for lesser in range(1, count + 1))
