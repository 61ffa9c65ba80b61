"""Lays out Z paragraphs and prose in LaTeX."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence

from zanim.syntax.strings import quote

WIDTH = 110
BREAK = " \\\\\n  \\t1 "
# In letters, with two for a symbol.
_PRINTED_WIDTH = 80
# Leaves room for what stands before the first item.
_LIST_WIDTH = 62
_BREAKING = re.compile(r"[=@|,]|\\(land|lor|implies|oplus|cup|mapsto|setminus|defs)")
_NEXT_LINE = " \\\\\n  "


def _escaped(z: str) -> str:
    """Underscores in names are escaped; one before a digit or a brace is a subscript."""
    return re.sub(r"(?<!\\)_(?![0-9{])", r"\\_", z)


def _folded(z: str) -> str:
    """Each line that is too wide for the page is broken after its outermost operator that fits."""
    lines = z.split("\n")
    for index, line in enumerate(lines):
        width = depth = 0
        breaks: list[tuple[int, int]] = []
        for token in re.finditer(r'"(?:\\.|[^"\\])*"|\\[A-Za-z]+|\\?\S', line.removesuffix(" \\\\")):
            width += 2 if token[0][0] == "\\" else len(token[0])
            depth += (token[0] in ("(", "\\{")) - (token[0] in (")", "\\}"))
            if width > _PRINTED_WIDTH and breaks:
                _, cut = max(breaks)
                lines[index : index + 1] = (line[:cut] + BREAK + line[cut + 1 :]).split("\n")
                break
            if _BREAKING.fullmatch(token[0]) and width > _PRINTED_WIDTH // 4 and line.startswith(" ", token.end()):
                breaks.append((-depth, token.end()))
    return "\n".join(lines)


def schema(name: str, declarations: Sequence[str], predicates: Sequence[str] = ()) -> str:
    where = f"\\where\n  {_NEXT_LINE.join(predicates)}\n" if predicates else ""
    body = _folded(f"  {_NEXT_LINE.join(declarations)}\n{where}")
    return _escaped(f"\\begin{{schema}}{{{name}}}\n{body}\\end{{schema}}")


def zed(*definitions: str) -> str:
    return _escaped(f"\\begin{{zed}}\n  {_folded(_NEXT_LINE.join(definitions))}\n\\end{{zed}}")


def section(title: str, depth: int = 0) -> str:
    return _escaped(f"\\{'sub' * depth}section{{{title}}}")


def prose(text: str) -> str:
    return textwrap.fill(_escaped(text), WIDTH, break_long_words=False, break_on_hyphens=False)


def string(text: str) -> str:
    return quote(text, "latex")


def filled(items: Iterable[str], separator: str) -> str:
    """Items in a row, on as many lines as they need."""
    lines = [""]
    for item in items:
        if not lines[-1]:
            lines[-1] = item
        elif len(lines[-1]) + len(item) > _LIST_WIDTH:
            lines[-1] += separator.rstrip()
            lines.append(item)
        else:
            lines[-1] += separator + item
    return BREAK.join(lines)


def display(items: Iterable[str]) -> str:
    inside = filled(dict.fromkeys(items), ", ")
    return f"\\{{ {inside} \\}}" if inside else r"\emptyset"


def maplets(pairs: Iterable[tuple[str, str]]) -> str:
    return display(f"{left} \\mapsto {right}" for left, right in pairs)


def comprehension(declaration: str, condition: str = "", term: str = "") -> str:
    return "\\{ " + declaration + (f" | {condition}" if condition else "") + (f" @ {term}" if term else "") + " \\}"


def bracketed(expression: str) -> str:
    """Safe as an operand: in brackets unless it is a name or a single pair of braces."""
    depth = 0
    for token in re.findall(r"\\[{}]|[() ]", expression):
        depth += (token in ("(", "\\{")) - (token in (")", "\\}"))
        if token == " " and depth == 0:
            return f"({expression})"
    return expression


def free_type(name: str, constants: Iterable[str]) -> str:
    return f"{name} ::= {filled(constants, ' | ')}"


def mentioned(names: Sequence[str]) -> str:
    """`$a$, $b$ and $c$`."""
    shown = [f"${name}$" for name in names]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
