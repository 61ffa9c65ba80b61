"""Lay a value out within a width: a relation as an aligned table, and any other long set as wrapped lines.

A value that is shown in full reads back as itself.
"""

from __future__ import annotations

from heapq import nsmallest
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from zanim.checker.types import INTEGER, Power, Product, Type
from zanim.core.quoting import value_text
from zanim.runtime.values import Value, order_key
from zanim.syntax.nodes import Markup

_INDENT = "  "
_SET = {"unicode": ("{", "}"), "latex": ("\\{", "\\}"), "ascii": ("{", "}")}
_MAPLET = {"unicode": "↦", "latex": "\\mapsto", "ascii": "|->"}


class Layout(NamedTuple):
    """`rows` is how many lines of one value to show; None shows them all."""

    markup: Markup = "unicode"
    width: int = 80
    rows: int | None = 12


def width_of(text: str) -> int:
    """The columns that text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(character) else 1 + (east_asian_width(character) in "WF") for character in text)


def is_sequence(value: Value, type_: Type) -> bool:
    element = type_.element if isinstance(type_, Power) else None
    if not (isinstance(element, Product) and len(element.items) == 2 and element.items[0] == INTEGER):
        return False
    return isinstance(value, frozenset) and bool(value) and {i for i, _ in value} == set(range(1, len(value) + 1))


def laid_out(lead: str, value: Value, type_: Type, layout: Layout, see_all: str = "") -> list[str]:
    """The lines that show `lead` and then the value. `see_all` is the command that shows what is elided."""
    is_set = isinstance(value, frozenset) and isinstance(type_, Power) and bool(value)
    if not is_set or len(value) * 3 <= layout.width:
        line = lead + value_text(value, type_, layout.markup)
        if not is_set or width_of(line) <= layout.width:
            return [line]
    assert isinstance(type_, Power)
    opening, closing = _SET[layout.markup]
    lines, shown = _body(value, type_.element, layout)
    if shown == len(value):
        lines[-1] = lines[-1].removesuffix(",")
    else:
        lines.append(f"... {len(value) - shown:,} more" + (f"; `{see_all}` shows all" if see_all else ""))
    return [lead + opening, *(_INDENT + line for line in lines), closing]


def _body(elements: frozenset[Value], type_: Type, layout: Layout) -> tuple[list[str], int]:
    """The lines between the braces, and how many elements they hold."""
    room = layout.width - len(_INDENT)
    if isinstance(type_, Product):
        rows = nsmallest(layout.rows or len(elements), elements, key=order_key)
        return _table(rows, type_, layout.markup, room), len(rows)
    first = nsmallest(layout.rows * room // 3 if layout.rows else len(elements), elements, key=order_key)
    lines: list[str] = []
    for shown, element in enumerate(first):
        cell = value_text(element, type_, layout.markup) + ","
        if lines and width_of(lines[-1]) + 1 + width_of(cell) <= room:
            lines[-1] += " " + cell
        elif len(lines) == layout.rows:
            return lines, shown
        else:
            lines.append(cell)
    return lines, len(first)


def _table(rows: list[Value], type_: Product, markup: Markup, room: int) -> list[str]:
    cells = [[value_text(item, inner, markup) for item, inner in zip(row, type_.items, strict=True)] for row in rows]
    if len(type_.items) == 2:
        right_is_pair = isinstance(type_.items[1], Product) and len(type_.items[1].items) == 2
        cells = [[left, f"{_MAPLET[markup]} {_operand(right, right_is_pair)},"] for left, right in cells]
    else:
        cells = [[f"({row[0]},", *(f"{cell}," for cell in row[1:-1]), f"{row[-1]}),"] for row in cells]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    if sum(widths) + len(widths) - 1 <= room:
        padded = (
            [cell + " " * (width - width_of(cell)) for cell, width in zip(row, widths, strict=True)] for row in cells
        )
        return [" ".join(row).rstrip() for row in padded]
    return [line for row in cells for line in _folded(row, room)]


def _operand(text: str, is_pair: bool) -> str:
    """↦ associates to the left, so a maplet on its right needs brackets."""
    return f"({text})" if is_pair else text


def _folded(row: list[str], room: int) -> list[str]:
    line = " ".join(row)
    return [line] if width_of(line) <= room else [row[0], *(_INDENT + cell for cell in row[1:])]
