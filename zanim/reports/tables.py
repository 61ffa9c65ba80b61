"""Lay a value out within a width: a relation as an aligned table, and any other long set as wrapped lines.

A value that is shown in full reads back as itself.
"""

from __future__ import annotations

from collections.abc import Iterable
from heapq import nsmallest
from itertools import repeat
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from zanim.checker.types import INTEGER, Power, Product, Record, Type, components
from zanim.core.quoting import value_text
from zanim.runtime.sequences import as_list
from zanim.runtime.values import Value, order_key
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.printing import TermPrinter, print_name

_INDENT = "  "
# The least that an element and its comma take, which bounds how many can fit before any is printed.
_NARROWEST = 3


class Layout(NamedTuple):
    """`rows` is how many elements of a table, or lines of another set, to show; None shows them all.

    `see_all` is the command that shows what is elided.
    """

    markup: Markup = "unicode"
    width: int = 80
    rows: int | None = 12
    see_all: str = ""

    def symbol(self, name: str) -> str:
        return TermPrinter(self.markup, TOOLKIT_OPERATORS).symbol(name)

    def text(self, value: Value, type_: Type) -> str:
        return value_text(value, type_, self.markup)


def width_of(text: str) -> int:
    """The columns that text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(character) else 1 + (east_asian_width(character) in "WF") for character in text)


def sequence_items(value: Value, type_: Type) -> list[Value] | None:
    """The items of a value that prints as a sequence."""
    match type_:
        case Power(Product((index, _))) if index == INTEGER and isinstance(value, frozenset) and value:
            items = as_list(value)
            return None if items is None else list(items)
    return None


def laid_out(lead: str, value: Value, type_: Type, layout: Layout) -> list[str]:
    """The lines that show `lead` and then the value."""
    if (line := _on_one_line(lead, value, type_, layout)) is not None:
        return [line]
    inner = layout._replace(width=layout.width - len(_INDENT))
    if isinstance(type_, Record):
        names = [f"{print_name(name, layout.markup)} == " for name, _ in type_.fields]
        brackets, lines = "⦉⦊", _items(zip(names, value, components(type_), strict=True), inner)
    elif isinstance(type_, Product):
        brackets, lines = "()", _items(zip(repeat(""), value, type_.items), inner)
    elif isinstance(type_, Power) and isinstance(value, frozenset) and value:
        brackets, lines = _set_body(value, type_, inner)
    else:
        return [lead + layout.text(value, type_)]
    opening, closing = map(layout.symbol, brackets)
    return [lead + opening, *(_INDENT + line for line in _without_last_comma(lines)), closing]


def _on_one_line(lead: str, value: Value, type_: Type, layout: Layout) -> str | None:
    if isinstance(value, frozenset) and len(value) * _NARROWEST > layout.width:
        return None
    line = lead + layout.text(value, type_)
    return line if width_of(line) <= layout.width else None


def _without_last_comma(lines: list[str]) -> list[str]:
    return [*lines[:-1], lines[-1].removesuffix(",")]


def _items(items: Iterable[tuple[str, Value, Type]], layout: Layout) -> list[str]:
    """Each value under its lead, with a comma after it."""
    lines: list[str] = []
    for lead, value, type_ in items:
        lines += laid_out(lead, value, type_, layout._replace(width=layout.width - 1))
        lines[-1] += ","
    return lines


def _set_body(elements: frozenset[Value], type_: Power, layout: Layout) -> tuple[str, list[str]]:
    """The brackets, and the lines between them."""
    element, items = type_.element, sequence_items(elements, type_)
    most = len(elements) if layout.rows is None else layout.rows * layout.width // _NARROWEST
    if items is not None:
        lines, shown = _filled(items[:most], components(element)[1], layout)
    elif isinstance(element, Product | Record):
        rows = nsmallest(layout.rows or most, elements, key=order_key)
        lines, shown = _table(rows, element, layout), len(rows)
    else:
        lines, shown = _filled(nsmallest(most, elements, key=order_key), element, layout)
    if shown < len(elements):
        lines.append(f"... {len(elements) - shown:,} more" + (layout.see_all and f"; `{layout.see_all}` shows all"))
    return "{}" if items is None else "⟨⟩", lines


def _filled(values: list[Value], type_: Type, layout: Layout) -> tuple[list[str], int]:
    """Lines that hold as many values as fit, and how many values that is."""
    lines: list[str] = []
    for shown, value in enumerate(values):
        block = _items([("", value, type_)], layout)
        if lines and len(block) == 1 and width_of(lines[-1]) + 1 + width_of(block[0]) <= layout.width:
            lines[-1] += f" {block[0]}"
        elif layout.rows is not None and len(lines) >= layout.rows:
            return lines, shown
        else:
            lines += block
    return lines, len(values)


def _table(rows: list[Value], type_: Product | Record, layout: Layout) -> list[str]:
    cells = [_cells(row, type_, layout) for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    if sum(widths) + len(widths) - 1 > layout.width:
        return [line for row, texts in zip(rows, cells, strict=True) for line in _folded(row, texts, type_, layout)]
    padded = ([cell + " " * (width - width_of(cell)) for cell, width in zip(row, widths, strict=True)] for row in cells)
    return [" ".join(row).rstrip() for row in padded]


def _cells(row: Value, type_: Product | Record, layout: Layout) -> list[str]:
    texts = list(map(layout.text, row, components(type_)))
    if isinstance(type_, Product) and len(texts) == 2:
        return [texts[0], f"{layout.symbol('↦')} {texts[1]},"]
    opening, closing = "(", ")"
    if isinstance(type_, Record):
        texts = [
            f"{print_name(name, layout.markup)} == {text}" for (name, _), text in zip(type_.fields, texts, strict=True)
        ]
        opening, closing = f"{layout.symbol('⦉')} ", f" {layout.symbol('⦊')}"
    texts = texts or [""]
    texts[0] = opening + texts[0]
    texts[-1] += closing
    return [f"{text}," for text in texts]


def _folded(row: Value, cells: list[str], type_: Product | Record, layout: Layout) -> list[str]:
    """A row of a table that is too wide to align."""
    if width_of(line := " ".join(cells)) <= layout.width:
        return [line]
    if not (isinstance(type_, Product) and len(row) == 2):
        return _items([("", row, type_)], layout)
    inner = layout._replace(width=layout.width - len(_INDENT))
    image = _items([(f"{layout.symbol('↦')} ", row[1], type_.items[1])], inner)
    return [*laid_out("", row[0], type_.items[0], layout), *(_INDENT + line for line in image)]
