"""A function that is being chosen one argument at a time, so that conjuncts can be tried on the part that is there."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from zanim.runtime.search import Search
from zanim.runtime.symbolic import Size, Symbolic, known_size
from zanim.runtime.trouble import Incomparable
from zanim.runtime.values import Value

Table = dict[Value, Value]


class Unfinished(Symbolic):
    """Its domain is settled. `results` holds every value that it could come to have."""

    def __init__(self, arguments: Value, table: Table, results: Value) -> None:
        self._arguments, self.table, self._results = arguments, table, results

    @property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        return self._arguments, *self.table.items()

    def apply(self, value: Value) -> Value:
        try:
            return self.table[value]
        except KeyError:
            raise Incomparable("the function's value is not chosen yet") from None

    def followed_by(self, function: Mapping[Value, Value]) -> Unfinished:
        """The composition, whose domain is settled too if the function takes whatever may be chosen."""
        if type(self._results) is not frozenset or not self._results <= function.keys():
            raise _too_soon()
        table = {argument: function[result] for argument, result in self.table.items()}
        return Unfinished(self._arguments, table, frozenset(function.values()))

    def domain(self) -> Value:
        return self._arguments

    def size(self) -> Size:
        return known_size(self._arguments)

    def sample(self, search: Search) -> Iterable[Value]:
        raise _too_soon()

    def __hash__(self) -> int:
        raise _too_soon()


def _too_soon() -> Incomparable:
    return Incomparable("the function is not finished")
