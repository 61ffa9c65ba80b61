"""What the prompt needs of a terminal, and the version for one that cannot move its cursor."""

from __future__ import annotations

import sys
from typing import Protocol

from zanim.scenarios.scripts import Script, is_finished
from zanim.scenarios.session import Question
from zanim.syntax.decoding import decode, normalise

PROMPT = "zanim> "
CONTINUATION = "  ...> "


class Reader(Protocol):
    """Both methods raise `EOFError` for Ctrl-D."""

    def command(self) -> str:
        """Whole commands or paragraphs. Ctrl-C discards them, and gives an empty text."""

    def answer(self, label: str, question: Question) -> str:
        """A value for the question. Ctrl-C raises `KeyboardInterrupt`, to abandon the step."""


def is_ready(text: str) -> bool:
    """Whether Enter should run the text: its last command is whole, or two empty lines have given up on that."""
    lines = normalise(text).split("\n")
    if len(lines) > 2 and not (lines[-1] + lines[-2]).strip():
        return True
    script, last = Script("", lines), None
    while (line := script.next_command()) is not None:
        last = line
    return last is None or is_finished(last.whole.text)


class PlainReader:
    """Leaves the editing to the terminal, and writes no escape codes."""

    def command(self) -> str:
        try:
            return _lines(PROMPT)
        except KeyboardInterrupt:
            print()
            return ""

    def answer(self, label: str, question: Question) -> str:
        return _lines(label)


def _lines(label: str) -> str:
    text = _line(label)
    while not is_ready(text):
        text += "\n" + _line(CONTINUATION)
    return text


def _line(label: str) -> str:
    print(label, end="", flush=True)
    data = sys.stdin.buffer.readline()
    if not data:
        print()
        raise EOFError
    return decode(data).rstrip("\r\n")
