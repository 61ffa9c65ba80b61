"""Lay out a diagnostic for people: a headline, the source lines with the spans underlined, then the notes."""

from __future__ import annotations

import unicodedata
from itertools import groupby
from textwrap import TextWrapper
from typing import NamedTuple

from zanim.syntax.diagnostics import Diagnostic, Label
from zanim.syntax.source import Span

_WIDTH = 110
_STYLES = {"error": "1;31", "warning": "1;33", "frame": "1;34", "headline": "1"}


class _Mark(NamedTuple):
    """An underline between two columns of the screen."""

    start: int
    end: int
    text: str
    primary: bool


def render(diagnostic: Diagnostic, colour: bool = False, width: int | None = None) -> str:
    """The diagnostic as lines of text, with no line end after the last. Give a `width` to fit it to a terminal."""
    return "\n".join(_Rendering(diagnostic, colour, width).lines())


class _Rendering:
    def __init__(self, diagnostic: Diagnostic, colour: bool, width: int | None) -> None:
        self._width = width and max(width, 40)
        self._diagnostic = diagnostic
        self._colour = colour
        self._labels = [label for label in diagnostic.labels if label.span.source.text]
        self._primary = self._choose_primary()
        self._gutter = " " * max((len(str(label.span.line)) for label in self._labels), default=1)

    def _choose_primary(self) -> Label | None:
        """The label to underline with carets: the one on the diagnostic's own span, or the last one inside it."""
        span = self._diagnostic.span
        if span is None or not span.source.text.strip() or span.end == 0:
            return None
        overlapping = [label for label in self._labels if _overlap(label.span, span)]
        if overlapping:
            return next((label for label in overlapping if label.span == span), overlapping[-1])
        self._labels.append(Label(span, ""))
        return self._labels[-1]

    def _paint(self, text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._colour and text else text

    def lines(self) -> list[str]:
        diagnostic, span = self._diagnostic, self._diagnostic.span
        kind = f"{diagnostic.severity}[{diagnostic.code}]"
        first, *rest = self._folded(f"{kind}: ", diagnostic.message, "  ")
        lines = [self._paint(kind, diagnostic.severity) + self._paint(first[len(kind) :], "headline")]
        lines += [self._paint(line, "headline") for line in rest]
        home = span.source if span else None
        if span:
            lines.append(f"{self._gutter}{self._paint('-->', 'frame')} {_printable(str(span))}")
        ordered = sorted(self._labels, key=lambda a: (a.span.source is not home, a.span.source.name, a.span.start))
        for source, group in groupby(ordered, key=lambda label: label.span.source):
            labels = list(group)
            if source is not home:
                lines.append(f"{self._gutter}{self._paint(':::', 'frame')} {_printable(str(labels[0].span))}")
            lines.append(self._row(""))
            for line, on_line in groupby(labels, key=lambda label: label.span.line):
                lines += self._excerpt(source.line_text(line), line, list(on_line))
        for note in diagnostic.notes:
            first, *rest = self._folded(f"{self._gutter} = ", note, f"{self._gutter}   ")
            lines += [first.replace("=", self._paint("=", "frame"), 1), *rest]
        return lines

    def _folded(self, lead: str, text: str, indent: str) -> list[str]:
        first, *rest = _printable(text).split("\n")
        lines = [lead + first, *(indent + line for line in rest)]
        if not self._width:
            return lines
        wrapper = TextWrapper(self._width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        return [part for line in lines for part in wrapper.wrap(line) or [""]]

    def _row(self, text: str, number: str = "") -> str:
        return f"{self._paint(f'{number:>{len(self._gutter)}} |', 'frame')} {text}".rstrip()

    def _excerpt(self, text: str, line: int, labels: list[Label]) -> list[str]:
        focus = next((label for label in labels if label is self._primary), labels[0]).span.column - 1
        room = self._width - len(self._gutter) - 5 if self._width else _WIDTH
        first = 0 if len(text) <= room or focus < room * 2 // 3 else focus - room // 3
        lead, shown = "…" if first else "", text[first : first + room].rstrip()
        marks = []
        for label in labels:
            start = label.span.column - 1 - first
            left = _width(lead + shown[: max(start, 0)])
            right = _width(lead + shown[: max(start + label.span.end - label.span.start, 0)])
            marks.append(_Mark(left, max(right, left + 1), _printable(label.text), label is self._primary))
        source_row = _printable(lead + shown) + ("…" if text[first + room :].strip() else "")
        return [self._row(source_row, str(line)), *map(self._row, self._underlines(marks))]

    def _underlines(self, marks: list[_Mark]) -> list[str]:
        """One row of underlines, ending with the last label's words, then a row for the words of each other label."""
        row, column = "", 0
        for mark in marks:
            start = max(mark.start, column)
            row += " " * (start - column) + self._marked(("^" if mark.primary else "-") * (mark.end - start), mark)
            column = max(start, mark.end)
        rows = [f"{row} {self._marked(marks[-1].text, marks[-1])}"]
        return rows + [" " * mark.start + self._marked(mark.text, mark) for mark in marks[-2::-1] if mark.text]

    def _marked(self, text: str, mark: _Mark) -> str:
        return self._paint(text, self._diagnostic.severity if mark.primary else "frame")


def _overlap(one: Span, other: Span) -> bool:
    return one == other or (one.source is other.source and one.start < other.end and other.start < one.end)


def _printable(text: str) -> str:
    """Text that cannot move the cursor or change the terminal's state."""
    text = text.replace("\t", "    ")
    return "".join("\ufffd" if c != "\n" and unicodedata.category(c) in ("Cc", "Cs") else c for c in text)


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in _printable(text)
    )
