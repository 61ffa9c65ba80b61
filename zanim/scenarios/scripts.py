"""Cut text into commands. A command is one line, continued while its brackets or box are open, or after a comma."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from zanim.scenarios.commands import COMMANDS
from zanim.syntax.reading import is_complete, starts_paragraph
from zanim.syntax.source import Source, Span

_WORD = re.compile(r"\s*([;?]|[^\W\d]\w*(?![\w'?!]|\\_))?")
_DEFINES = re.compile(r"\s*(==|::=|≙|\\defs\b)")
_ENDS_IN_COMMA = re.compile(r"[^\\],$")  # `\,` is a space in LaTeX
_STRING = r'"(?:[^"\\\n]|\\.)*"'
_STRING_OR_COMMENT = re.compile(rf"{_STRING}|\\.|(%.*)")


class Line(NamedTuple):
    """A command. `word` is its first word, or empty for a paragraph; neither span includes a final comment."""

    word: str
    whole: Span
    argument: Span
    is_paragraph: bool = False


def trimmed(source: Source, start: int, end: int) -> Span:
    text = source.text[start:end]
    start += len(text) - len(text.lstrip())
    return Span(source, start, start + len(text.strip()))


def _without_comments(text: str) -> str:
    if "%" not in text:
        return text
    return _STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]) if found[1] else found[0], text)


def uncommented(source: Source) -> Span:
    """All of a source but its comments and the space around it."""
    bare = Source(source.name, _without_comments(source.text), source.first_line)
    return trimmed(bare, 0, len(bare.text))


def _first_word(text: str) -> tuple[str, int]:
    found = _WORD.match(text)
    assert found is not None
    return found[1] or "", found.end()


def _is_paragraph(text: str) -> bool:
    word, end = _first_word(text)
    if word in COMMANDS and (word == "echo" or not _DEFINES.match(text, end)):
        return False
    return starts_paragraph(text.lstrip().partition("\n")[0])


def is_finished(text: str) -> bool:
    """Whether `text` is a whole command or paragraph, rather than the start of one."""
    if _is_paragraph(text):
        return is_complete(text) and not _without_comments(text).rstrip().endswith((" |", "::="))
    command = COMMANDS.get(_first_word(text)[0])
    if command is not None and command.argument not in ("schema", "term"):
        return True
    bare = _without_comments(text).rstrip()
    return is_complete(bare) and not _ENDS_IN_COMMA.search(bare[-2:])


def read_line(source: Source) -> Line | None:
    """The command that is the whole of `source`, or None if it is blank or a comment."""
    if _is_paragraph(source.text):
        whole = trimmed(source, 0, len(source.text))
        return Line("", whole, whole, is_paragraph=True)
    word, end = _first_word(source.text)
    whole = trimmed(source, 0, len(source.text)) if word == "echo" else uncommented(source)
    if whole.start == whole.end:
        return None
    return Line(word, whole, trimmed(whole.source, end, whole.end))


class Script:
    """The commands of a text, read one at a time, so that a step can take the next line as an input."""

    def __init__(self, name: str, lines: Iterable[str]) -> None:
        self._name = name
        self._lines = enumerate(lines, 1)
        self._ahead: list[Source] = []

    def next_command(self) -> Line | None:
        while (source := self._next_source()) is not None:
            if (line := read_line(source)) is not None:
                return line
        return None

    def peek(self) -> Line | None:
        while (source := self._next_source()) is not None:
            if (line := read_line(source)) is not None:
                self._ahead.append(source)
                return line
        return None

    def next_answer(self) -> Source | None:
        """The next line that is not a comment."""
        while (source := self._next_source()) is not None:
            if not source.text.lstrip().startswith("%"):
                return source
        return None

    def _next_source(self) -> Source | None:
        if self._ahead:
            return self._ahead.pop()
        first = next(self._lines, None)
        if first is None:
            return None
        number, text = first
        if is_finished(text):
            return Source(self._name, text, number)
        # Counting plain brackets saves reading a long command again at each of its lines.
        is_command, lines, depth = not _is_paragraph(text), [text], _depth(text)
        for _, line in self._lines:
            lines.append(line)
            depth += _depth(line)
            if not (is_command and depth > 0) and is_finished("\n".join(lines)):
                break
        return Source(self._name, "\n".join(lines), number)


def _depth(line: str) -> int:
    bare = re.sub(_STRING, "", _without_comments(line))
    return sum(map(bare.count, "([{⟨")) - sum(map(bare.count, ")]}⟩"))
