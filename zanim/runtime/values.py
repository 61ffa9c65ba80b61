"""How values are held. Each has one form, made of Python's own types, so equality and hashing run in C.

| Z                         | Python                                                         |
|---------------------------|----------------------------------------------------------------|
| integer                   | `int`                                                          |
| element of a given set    | `str`                                                          |
| tuple                     | `tuple`                                                        |
| binding                   | `tuple` of the fields' values, in the order of their names     |
| free type's constant      | `int`: the position of its branch                              |
| free type's constructed   | `(position of its branch, argument)`                           |
| set, relation, sequence   | `frozenset`, or a `Symbolic` when it is too large to write out |

A value does not say what type it has, so whatever reads one is directed by the checker's type.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import Any, TypeAlias

Value: TypeAlias = Any

EMPTY: frozenset[Value] = frozenset()


def order_key(value: Value) -> tuple[Any, ...]:
    """A key that sorts values of one type the same way on every run, small ones first."""
    kind = type(value)
    if kind is int:
        return (0, value)
    if kind is str:
        return (1, value)
    if kind is tuple:
        return (2, *map(order_key, value))
    if kind is frozenset:
        return (3, len(value), *sorted(map(order_key, value)))
    return (4, repr(value))


def ordered(values: Iterable[Value]) -> list[Value]:
    """The values by `order_key`, which for numbers, strings and flat tuples of them is Python's own order."""
    listed = list(values)
    if len(listed) > 1:
        kinds = set(map(type, listed))
        if kinds == {tuple}:
            is_plain = set(map(type, chain.from_iterable(listed))) <= {int, str}
        else:
            is_plain = kinds in ({int}, {str})
        listed.sort(key=None if is_plain else order_key)
    return listed
