r"""Write out an author's own commands and environments that hold the edges of boxes, so that the boxes can be found.

\newenvironment{state}[1]{\begin{schema}{#1}}{\end{schema}}
\begin{state}{S} x : \nat \end{state}      becomes      \begin{schema}{S} x : \nat \end{schema}
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from zanim.syntax import limits
from zanim.syntax.diagnostics import error
from zanim.syntax.macros import expansion
from zanim.syntax.operators import Macro
from zanim.syntax.source import Source, Span

_BOXES = r"(?:zed|syntax|schema|genschema|axdef|gendef)"
_COMMAND = r"%.*|\\(begin|end)\s*\{([A-Za-z*]+)\}|\\[A-Za-z]+|\\."


def as_wrapper(command: str, macro: Macro, wrappers: Collection[str]) -> Macro | None:
    """The macro on one line, if it opens or closes a box, by itself or through another wrapper."""
    if re.fullmatch(rf"\\(?:end|begin\{{|end\{{)?{_BOXES}\*?\}}?", command):
        return None
    body = macro.body
    if command.endswith("}"):
        # Inside an environment's definition, `\schema` and `\endschema` are the usual way to borrow another.
        body = re.sub(rf"\\(end)?({_BOXES})(?![A-Za-z])", lambda edge: rf"\{edge[1] or 'begin'}{{{edge[2]}}}", body)
    if not any(_step(found) or _name(found) in wrappers for found in re.finditer(_COMMAND, body)):
        return None
    return macro._replace(body=re.sub(r"(\\.)|%.*|\n", lambda found: found[1] or " ", body))


def unwrap(use: Span, wrappers: Mapping[str, Macro]) -> tuple[Source, int]:
    """The text from a wrapper to the end of the boxes that it opens, on the same lines; and where that text ends."""
    writer = _Writer(use, wrappers)
    end = writer.write(use.source.text, use.start, 0)
    return Source(use.source.name, "".join(writer.pieces), use.line), end


def _name(found: re.Match[str]) -> str:
    return rf"\{found[1]}{{{found[2]}}}" if found[1] else found[0]


def _step(found: re.Match[str]) -> int:
    """1 where a box opens, -1 where one closes, and otherwise 0."""
    return (1 if found[1] == "begin" else -1) if found[1] and re.fullmatch(rf"{_BOXES}\*?", found[2]) else 0


class _Writer:
    def __init__(self, use: Span, wrappers: Mapping[str, Macro]) -> None:
        self.pieces: list[str] = []
        self._use = use
        self._wrappers = wrappers
        self._open = False
        self._expanded = 0

    def write(self, text: str, position: int, depth: int) -> int:
        """Copy a text with its wrappers expanded. The document itself, at depth 0, is copied until no box is open."""
        while found := re.compile(_COMMAND).search(text, position):
            if _name(found) in self._wrappers:
                self.pieces.append(text[position : found.start()])
                position = self._expand(text, found, depth + 1)
            else:
                self.pieces.append(text[position : found.end()])
                position = found.end()
                self._open = _step(found) > 0 if _step(found) else self._open
            if depth == 0 and not self._open:
                return position
        self.pieces.append(text[position:])
        return len(text)

    def _expand(self, text: str, found: re.Match[str], depth: int) -> int:
        body, end = expansion(self._wrappers[_name(found)], text, found.end())
        self._expanded += len(body) + 1
        if depth > limits.MACRO_DEPTH or self._expanded > limits.MACRO_CHARACTERS:
            raise error("limit", f"the macro {_name(found)} expands without end", self._use)
        self.write(body, 0, depth)
        self.pieces.append("\n" * (text.count("\n", found.end(), end) - body.count("\n")) or " ")
        return end
