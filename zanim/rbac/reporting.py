"""Shows diagnostics and the witnesses of a query to people."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from zanim.rbac.policy.queries import Witness
from zanim.syntax.diagnostics import Diagnostic
from zanim.syntax.rendering import render


def show_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO | None = None) -> None:
    stream = stream or sys.stderr
    colour = stream.isatty() and not os.environ.get("NO_COLOR")
    for diagnostic in diagnostics:
        print(render(diagnostic, colour), end="\n\n", file=stream)


def printable(text: str) -> str:
    """On one line, and with no character that a terminal would obey."""
    return "".join(it if it.isprintable() else ascii(it)[1:-1] for it in " ".join(text.split()))


def witness_table(witnesses: Sequence[Witness]) -> Iterator[str]:
    """An aligned table without its empty columns. Each constraint is written once, under the table."""
    columns = [key for key in witnesses[0] if any(witness[key] for witness in witnesses)]
    rows = [[key.replace("_", " ") for key in columns]]
    rows += [[_cell(key, witness[key]) for key in columns] for witness in witnesses]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    constraints = {str(it["permission"]): str(it["constraint"]) for it in witnesses if it.get("constraint")}
    if constraints:
        yield ""
    for permission, constraint in constraints.items():
        yield printable(f"{permission} applies only when {constraint}")


def _cell(key: str, value: str | list[str] | None) -> str:
    if key == "constraint":
        return "yes" if value else ""
    return printable(", ".join(value) if isinstance(value, list) else value or "")
