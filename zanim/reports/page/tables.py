"""A variable's value as a table or a list, with what a step added and removed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from heapq import nsmallest
from typing import Literal, NamedTuple

from zanim.checker.types import Power, Product, Record, Type, components, parts
from zanim.core.quoting import value_text
from zanim.exports.diagrams import Status
from zanim.exports.naming import Naming, legible
from zanim.reports.tables import sequence_items
from zanim.runtime.values import Value, order_key, ordered

# A set with more rows than the first number shows its changes, and unchanged rows only up to the second.
_MOST_ROWS, _SAMPLE = 60, 15
_LONGEST_CELL = 400
_SHORT_SEQUENCE = 8


class Row(NamedTuple):
    status: Status
    cells: tuple[str, ...]


class Table(NamedTuple):
    """A `value` has one row, or an old and a new one. A set has a `size`, and `more` rows that are left out."""

    name: str
    shape: Literal["value", "list", "table"]
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    size: int | None = None
    more: int = 0

    @property
    def is_changed(self) -> bool:
        return any(row.status != "kept" for row in self.rows)


def table_of(name: str, old: Value, new: Value, type_: Type, naming: Naming, *, only_changes: bool = False) -> Table:
    """`old` is `new` itself if nothing changed, and None if the variable is new."""
    if not (isinstance(type_, Power) and isinstance(new, frozenset)) or _is_short_sequence(old, new, type_):
        statuses: list[tuple[Status, Value]] = [("kept", new)] if old is new else [("removed", old), ("added", new)]
        rows = (Row(status, (spelt(value, type_, naming),)) for status, value in statuses if value is not None)
        return Table(name, "value", (), tuple(rows))
    earlier = old if isinstance(old, frozenset) else frozenset()
    changed = frozenset() if old is new else earlier ^ new
    kept = frozenset() if only_changes else new - changed
    shown = nsmallest(_MOST_ROWS, changed, order_key)
    shown += nsmallest((_MOST_ROWS if len(new) <= _MOST_ROWS else _SAMPLE) - len(shown), kept, order_key)
    element = type_.element
    columns = tuple(_columns(element, naming))
    rows = (
        Row("kept" if each in kept else "added" if each in new else "removed", _cells(each, element, naming))
        for each in ordered(shown)
    )
    more = len(changed) + len(kept) - len(shown)
    return Table(name, "table" if columns[1:] else "list", columns, tuple(rows), len(new), more)


def _is_short_sequence(old: Value, new: frozenset[Value], type_: Type) -> bool:
    return len(new) <= _SHORT_SEQUENCE and any(sequence_items(value, type_) for value in (old, new))


def _columns(type_: Type, naming: Naming) -> Iterator[str]:
    if isinstance(type_, Product):
        for item in type_.items:
            yield from _columns(item, naming)
    else:
        yield naming.type_name(type_)


@lru_cache(4096)
def _cells(value: Value, type_: Type, naming: Naming) -> tuple[str, ...]:
    if isinstance(type_, Product):
        return tuple(cell for pair in zip(value, type_.items, strict=True) for cell in _cells(*pair, naming))
    return (spelt(value, type_, naming),)


def spelt(value: Value, type_: Type, naming: Naming) -> str:
    """A value as Z, with each binding that the user has named under that name."""
    text = legible(_spelt(value, type_, naming))
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}… ({len(text):,} characters)"


def _spelt(value: Value, type_: Type, naming: Naming) -> str:
    if isinstance(type_, Record) or not any(isinstance(part, Record) for part in parts(type_)):
        return naming.alias(value, type_) or value_text(value, type_)
    if isinstance(type_, Product):
        return f"({', '.join(_spelt(*pair, naming) for pair in zip(value, type_.items, strict=True))})"
    if isinstance(type_, Power) and isinstance(value, frozenset) and value:
        if (items := sequence_items(value, type_)) is not None:
            return f"⟨{', '.join(_spelt(item, components(type_.element)[1], naming) for item in items)}⟩"
        return f"{{{', '.join(_spelt(each, type_.element, naming) for each in ordered(value))}}}"
    return value_text(value, type_)
