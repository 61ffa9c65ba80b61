"""The loop: read a command, run it, show its events. Nothing that is typed ends it, apart from `quit` and Ctrl-D."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from time import monotonic

from zanim.repl.interrupting import Interrupts
from zanim.repl.reading import PROMPT, PlainReader, Reader
from zanim.reports.text import printable_markup, show, width_for
from zanim.runtime.budget import budget
from zanim.scenarios.events import Event
from zanim.scenarios.interpreter import internal_error, mistaken, perform
from zanim.scenarios.scripts import Script
from zanim.scenarios.session import Question, Session
from zanim.scenarios.specifying import load_paths
from zanim.syntax.decoding import decode, normalise
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.printing import print_name
from zanim.syntax.source import Source

_SOURCE = "<prompt>"
_CLEAR_LINE = "\r\x1b[K"


def run(paths: Sequence[Path]) -> int:
    """Load the files, and converse until the user leaves. A mistake at the prompt does not set the exit status."""
    with Interrupts() as interrupts:
        Prompt(interrupts).converse(paths)
    return 0


class Prompt:
    def __init__(self, interrupts: Interrupts) -> None:
        self._interrupts = interrupts
        self._session = Session(self._ask, interactive=True, markup=printable_markup(sys.stdout))
        self._session.progress = self._progress
        self._is_capable = sys.stdout.isatty() and os.environ.get("TERM", "").lower() not in ("dumb", "unknown")
        self._reader = self._new_reader()
        self._typed = Script(_SOURCE, ())
        self._progress_shown = False

    def _new_reader(self) -> Reader:
        if not self._is_capable:
            return PlainReader()
        from zanim.repl.editing import Editor

        return Editor(self._session)

    def converse(self, paths: Sequence[Path]) -> None:
        print("Type `help` for the commands, `ops` for what can happen next, `quit` to leave.")
        while not self._session.finished:
            loading, paths = paths, ()
            try:
                with self._interrupts.allowed():
                    if loading:
                        self._load(loading)
                    else:
                        self._play(self._reader.command())
            except EOFError:
                return
            except KeyboardInterrupt:
                self._erase_progress()
                self._say_interrupted()

    def _load(self, paths: Sequence[Path]) -> None:
        try:
            self._show(load_paths(self._session, list(paths)))
        except ZanimError as mistake:
            self._show(mistaken(mistake.diagnostics))
            self._offer_reload()

    def _offer_reload(self) -> None:
        if self._session.unloaded:
            print("nothing was loaded: mend the file, then type `reload`")

    def _play(self, text: str) -> None:
        """Run what was typed. A paste may hold many commands, and then each is shown before its result."""
        self._typed = Script(_SOURCE, _cleaned(text).split("\n"))
        is_paste = False
        while not self._session.finished and (line := self._typed.next_command()) is not None:
            if is_paste := is_paste or self._typed.peek() is not None:
                print(PROMPT + line.whole.text.partition("\n")[0], flush=True)
            for event in perform(self._session, line):
                self._show(event)
                if event.name == "load" and event.outcome == "error":
                    self._offer_reload()
            self._erase_progress()

    def _ask(self, question: Question) -> Source | None:
        """An answer that was pasted after its step, or else one that is typed now."""
        self._show(mistaken(question.mistakes))
        if not question.mistakes and (pasted := self._typed.next_answer()) is not None and pasted.text.strip():
            return pasted
        label = f"  {print_name(question.name, self._session.markup)} : {question.type_text} := "
        asked = monotonic()
        try:
            return Source(_SOURCE, _cleaned(self._reader.answer(label, question)))
        except EOFError:
            return None
        finally:
            # A constant is asked for in the middle of a search, which must not be charged for the wait.
            budget.deadline += monotonic() - asked

    def _show(self, event: Event) -> None:
        self._erase_progress()
        try:
            show(event, sys.stdout, sys.stderr)
        except OSError:
            raise
        except Exception as fault:
            # A result that cannot be printed must not cost the user the session.
            if os.environ.get("ZANIM_TRACEBACK"):
                raise
            show(mistaken([internal_error(fault)]), sys.stdout, sys.stderr)

    def _progress(self, text: str) -> None:
        if self._is_capable:
            self._progress_shown = True
            print(_CLEAR_LINE + text[: width_for(sys.stdout) - 1], end="", flush=True)
        else:
            print(text, file=sys.stderr, flush=True)

    def _erase_progress(self) -> None:
        if self._progress_shown:
            self._progress_shown = False
            print(_CLEAR_LINE, end="", flush=True)

    def _say_interrupted(self) -> None:
        # The terminal has echoed ^C, perhaps in the middle of a line.
        print(_CLEAR_LINE if self._is_capable else "\n", end="")
        print("interrupted; the state is kept", flush=True)


def _cleaned(text: str) -> str:
    """Typed text as if it came from a file. Bytes that the locale could not decode arrive as surrogates."""
    return normalise(decode(text.encode("utf-8", "surrogateescape")))
