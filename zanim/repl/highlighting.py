"""Colour what is being typed. It is rarely whole, so this goes by spellings alone and parses nothing."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.styles import Style

from zanim.checker.specification import Specification
from zanim.scenarios.commands import COMMANDS
from zanim.scenarios.session import Session
from zanim.syntax.symbols import word_set

# Only the terminal's own sixteen colours, which suit its background.
COLOURS = Style.from_dict(
    {
        "prompt": "bold",
        "command": "bold",
        "question": "ansiyellow",
        "decorated": "ansiyellow",
        "schema": "ansiblue bold",
        "symbol": "ansimagenta",
        "string": "ansigreen",
        "number": "ansicyan",
        "comment": "ansibrightblack",
    }
)
NO_COLOURS = Style.from_dict({"completion-menu.completion.current": "reverse"})

_BOX_WORDS = word_set("schema axdef gendef where end")
_PIECE = re.compile(
    r"""(?P<string>"(?:[^"\\]|\\.)*"?) | (?P<comment>%.*) | (?P<number>[0-9]+)
      | (?P<word>[^\W\d](?:\w|\\_)*['?!]*) | (?P<symbol>\\[A-Za-z]+|\\.|[^\s,;()\[\]{}]) | .""",
    re.VERBOSE,
)


class Highlighter(Lexer):
    """With `commands`, a line may begin with one; without, the text is a term."""

    def __init__(self, session: Session, *, commands: bool) -> None:
        self._session = session
        self._commands = commands

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        def styled(number: int) -> StyleAndTextTuples:
            pieces = classified(document.lines[number], self._session.animation.specification, self._commands)
            return [(f"class:{kind}" if kind else "", text) for kind, text in pieces]

        return styled


def classified(line: str, specification: Specification, commands: bool = True) -> Iterator[tuple[str, str]]:
    """The pieces of a line, each with its class in `COLOURS`, or with none."""
    for found in _PIECE.finditer(line):
        text, kind = found[0], found.lastgroup or ""
        if commands and text in COMMANDS:
            yield "command", text
            if COMMANDS[text].argument in ("path", "text", "command", "setting"):
                yield "", line[found.end() :]
                return
        else:
            yield _word_class(text, specification) if kind == "word" else kind, text
        commands = commands and text.isspace()


def _word_class(word: str, specification: Specification) -> str:
    name = word.replace("\\_", "_")
    if specification.signature(name.rstrip("'").lstrip("ΔΞ")) is not None:
        return "schema"
    if name.endswith(("?", "!", "'")):
        return "decorated"
    operators = specification.operators
    is_symbol = name in operators.spellings or name in operators.keywords or name in operators.symbols
    return "symbol" if (is_symbol or name in _BOX_WORDS) and name not in specification.globals else ""
