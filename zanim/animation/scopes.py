"""Fill a scope that is given only by its size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, islice

from zanim.animation.valuations import Valuation
from zanim.checker.specification import Specification
from zanim.checker.types import INTEGER, Free, Given, Power, Product, Record, Type, components, parts
from zanim.runtime.values import Value
from zanim.syntax import nodes


def scope_of_size(given: Given, size: int, specification: Specification, held: Iterable[Valuation]) -> frozenset[Value]:
    """The integers from 0; or the elements that the specification and `held` name, made up to `size` with new ones."""
    if given == INTEGER:
        return frozenset(range(size))
    named = {
        term.value
        for term, type_ in specification.findings.types.items()
        if isinstance(term, nodes.Constant) and type_ == given
    }
    for valuation in held:
        for _, value, type_ in valuation.entries():
            if given in parts(type_):
                named.update(_elements(given, value, type_))
    fresh = (element for number in count(1) if (element := f"{given.name}{number}") not in named)
    return frozenset([*named, *islice(fresh, max(0, size - len(named)))])


def _elements(given: Given, value: Value, type_: Type) -> Iterator[str]:
    pending = [(value, type_)]
    while pending:
        value, type_ = pending.pop()
        if type_ == given:
            yield value
        elif isinstance(type_, Power) and isinstance(value, frozenset):
            pending.extend((element, type_.element) for element in value)
        elif isinstance(type_, Product | Record):
            pending.extend(zip(value, components(type_), strict=True))
        elif isinstance(type_, Free) and isinstance(value, tuple):
            argument = type_.branches[value[0]][1]
            assert argument is not None
            pending.append((value[1], argument))
