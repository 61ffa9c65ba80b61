"""Variables with their values and types: a state, a step's inputs, or the names in scope at the prompt."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from zanim.checker.types import Type
from zanim.runtime.values import Value


class Typed(NamedTuple):
    value: Value
    type: Type


class Valuation(NamedTuple):
    """Both mappings have the same names, and neither is ever changed."""

    values: Mapping[str, Value]
    types: Mapping[str, Type]

    def entries(self) -> Iterator[tuple[str, Value, Type]]:
        for name, value in self.values.items():
            yield name, value, self.types[name]

    def only(self, names: Iterable[str]) -> Valuation:
        values = {name: self.values[name] for name in names}
        return Valuation(values, {name: self.types[name] for name in values})

    def primed(self) -> Valuation:
        return Valuation(
            {f"{name}'": value for name, value in self.values.items()},
            {f"{name}'": type_ for name, type_ in self.types.items()},
        )

    def overridden(self, *others: Valuation) -> Valuation:
        values, types = dict(self.values), dict(self.types)
        for other in others:
            values.update(other.values)
            types.update(other.types)
        return Valuation(values, types)

    def with_value(self, name: str, typed: Typed) -> Valuation:
        return Valuation({**self.values, name: typed.value}, {**self.types, name: typed.type})


NOTHING = Valuation({}, {})


def is_input(name: str) -> bool:
    return name.endswith("?")


def is_output(name: str) -> bool:
    return name.endswith("!")


def is_primed(name: str) -> bool:
    return name.endswith("'")


def is_plain(name: str) -> bool:
    return not name.endswith(("?", "!", "'"))
