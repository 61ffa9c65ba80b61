"""Finds the lines of a PlantUML file that say something about classes, past comments, notes, styling and macros."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from zanim.rbac.mistakes import Mistakes
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Source, Span

LONGEST_LINE = 2000

_STYLING = (
    r"(skinparam\w*|skin|hide|show|remove|restore|scale|title|caption|(?:(?:left|right|center) +)?(?:header|footer)"
    r"|legend|set|page|newpage|mainframe|sprite|url|allow_?mixing|left to right|top to bottom|rotate|circo"
    r"""|layout_new_line)\b(?!\s+("[^"]*"\s*)?([<*o|]*[-.]{2}|[<*o|]*-[>\s|]))(?!\s+:\s)"""
)
# How each block of styling opens, and the line that closes it.
_BLOCKS = {
    r"legend(\s+(top|bottom|left|right|center))*$": r"end\s?legend",
    r"(?:(?:left|right|center) +)?(title|header|footer|caption)$": r"end\s?(title|header|footer|caption)",
    r"<style>(?!.*</style>)": r".*</style>",
    r"(skinparam|sprite)\b.*\{$": r"\}",
}
_NOTE = r'(floating )?[rh]?note ((left|right|top|bottom|on|of|over|as)\b|".*" as |#|<<)'
_MACRO_BLOCK = r"!(unquoted\s+)?(procedure|function|definelong)\b(?!.*!?return)"


class Line(NamedTuple):
    text: str
    span: Span


class Lines:
    """An iterator over the lines. `notes` gathers the names of notes, which arrows may point at."""

    def __init__(self, source: Source, mistakes: Mistakes) -> None:
        self.mistakes = mistakes
        self.notes: set[str] = set()
        self._macros: dict[str, tuple[list[str], str]] = {}
        self._lines = list(_written_lines(source))[::-1]

    def peek(self) -> str:
        return self._lines[-1].text if self._lines else ""

    def member(self) -> Line | None:
        """The next line inside a class, where any word may be an attribute."""
        return self._expanded(self._lines.pop()) if self._lines else None

    def statements(self) -> Iterator[Line]:
        while self._lines:
            line = self._lines.pop()
            if line.text.startswith("!"):
                self._directive(line)
            elif re.match(_NOTE, line.text, re.IGNORECASE):
                self._note(line)
            elif not self._is_styling(line):
                yield self._expanded(line)

    def skip_to(self, closing: str, opening: Line) -> None:
        while self._lines:
            if re.fullmatch(closing, self._lines.pop().text, re.IGNORECASE):
                return
        raise error("unclosed", "this is never closed", opening.span)

    def skip_braces(self, opening: Line) -> None:
        depth = opening.text.count("{") - opening.text.count("}")
        while depth > 0:
            if not self._lines:
                raise error("unclosed", "this { is never closed", opening.span)
            text = self._lines.pop().text
            depth += text.count("{") - text.count("}")

    def _is_styling(self, line: Line) -> bool:
        for opening, closing in _BLOCKS.items():
            if re.match(opening, line.text, re.IGNORECASE):
                self.skip_braces(line) if line.text.endswith("{") else self.skip_to(closing, line)
                return True
        if line.text.lower().startswith("skinparam") and self.peek() == "{":
            self.skip_braces(self._lines.pop())
        return bool(re.match(_STYLING, line.text, re.IGNORECASE)) or line.text.startswith(("@", "<style>"))

    def _note(self, line: Line) -> None:
        bare = re.sub(r'"[^"]*"|::|#\S+', " ", line.text)
        if name := re.search(r"\bas\s+([\w.]+)", bare.partition(":")[0]):
            self.notes.add(name[1])
        if ":" not in bare and not re.match(r'(floating\s+)?\w+\s+"', line.text):
            self.skip_to(r"\}" if bare.endswith("{") else r"end\s?[rh]?note", line)

    def _directive(self, line: Line) -> None:
        if macro := re.match(r"!define\s+(\w+)(?:\(([^)]*)\))?\s*(.*)", line.text):
            self._macros[macro[1]] = (re.findall(r"\w+", macro[2] or ""), macro[3])
        elif not re.match(r"!(theme|pragma|endif|startsub|endsub|log)\b", line.text):
            self.mistakes.warning("not-translated", "this preprocessor line is not carried out", line.span)
            if re.match(_MACRO_BLOCK, line.text):
                self.skip_to(r"!end\s?(procedure|function|definelong)", line)

    def _expanded(self, line: Line) -> Line:
        text = line.text
        for name, (parameters, body) in reversed(self._macros.items()):
            if name in text and len(text) <= LONGEST_LINE:
                text = _expand(text, name, parameters, body)
        if len(text) > LONGEST_LINE:
            raise error("limit", f"this line is longer than the limit of {LONGEST_LINE} characters", line.span)
        return Line(text, line.span)


def _expand(text: str, name: str, parameters: list[str], body: str) -> str:
    def instance(use: re.Match[str]) -> str:
        given = dict(zip(parameters, map(str.strip, use[1].split(",")), strict=False)) if parameters else {}
        return re.sub(r"\w+", lambda word: given.get(word[0], word[0]), body)

    return re.sub(rf"\b{name}" + (r"\(([^()]*)\)" if parameters else r"\b"), instance, text)


def _written_lines(source: Source) -> Iterator[Line]:
    """Non-blank lines without comments; only those between @startuml and @enduml, if the file has them."""
    comment = r"""(?m)^[ \t]*'.*|"[^"\n]*"|/'[\s\S]*?(?:'/|\Z)"""
    text = re.sub(comment, lambda found: _blanked(source, found), source.text)
    inside = not re.search(r"(?m)^[ \t]*@startuml", text)
    for found in re.finditer(r"\S(?:[^\n]*\S)?", text):
        if found[0].startswith(("@startuml", "@enduml")):
            inside = found[0].startswith("@startuml")
        elif inside:
            yield Line(" ".join(found[0].split()), Span(source, *found.span()))


def _blanked(source: Source, found: re.Match[str]) -> str:
    if found[0].startswith("/'") and not found[0].endswith("'/"):
        raise error("unclosed", "this comment is never closed", Span(source, found.start(), found.start() + 2))
    return found[0] if found[0].startswith('"') else re.sub(r"[^\n]", " ", found[0])
