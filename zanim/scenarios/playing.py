"""Play a script and judge its events: a `.zscn` file as a test, a `.jaza` file as a transcript."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from zanim.scenarios.checking import expected_outcome
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.interpreter import perform
from zanim.scenarios.scripts import Script
from zanim.scenarios.session import Session
from zanim.scenarios.specifying import path_in
from zanim.syntax.bundled import SPECIFICATION_SUFFIXES
from zanim.syntax.decoding import read_source
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span

SUFFIXES = (".zscn", ".jaza")

_INCLUDE_DEPTH = 50


def play_file(session: Session, path: Path) -> Iterator[Event]:
    """Every event comes with its verdict. Raises `ZanimError` if the file cannot be read as text."""
    source = read_source(path)
    session.playing.append(path)
    try:
        yield from play(session, Script(source.name, source.text.split("\n")), is_test=path.suffix.lower() != ".jaza")
    finally:
        session.playing.pop()


def play(session: Session, script: Script, *, is_test: bool) -> Iterator[Event]:
    """A test stops at its first failure, and at a step whose result is unknown. A transcript plays to its end."""
    outer = session.ask, session.interactive
    session.ask, session.interactive = None if is_test else lambda _: script.next_answer(), False
    try:
        while not session.finished and (line := script.next_command()) is not None:
            for event in perform(session, line):
                if event.verdict is None:
                    event = event._replace(verdict=_judge(event, script, is_test))
                yield event
                if is_test and (event.verdict == "failed" or (event.verdict == "undecided" and event.step is not None)):
                    return
    finally:
        session.ask, session.interactive = outer
        session.finished = False


def _judge(event: Event, script: Script, is_test: bool) -> Verdict:
    if event.outcome in ("error", "failed"):
        return "failed"
    if event.outcome == "unknown":
        return "undecided"
    if event.outcome == "violation" or (is_test and event.outcome in ("refused", "undefined")):
        # The wrong outcome after `expect` is for that line to report.
        following = script.peek()
        expected = following is not None and following.word == "expect" and expected_outcome(following.argument)
        return "passed" if expected else "failed"
    return "passed"


def overall(verdicts: Iterable[Verdict | None]) -> Verdict:
    found = set(verdicts)
    return "failed" if "failed" in found else "undecided" if "undecided" in found else "passed"


def include(session: Session, argument: Span) -> Iterator[Event]:
    path = session.folder / path_in(argument, "include FILE")
    if path.suffix.lower() in SPECIFICATION_SUFFIXES:
        raise error(
            "usage", f"{path.name} is a specification, not a scenario", argument, f"write: load {argument.text}"
        )
    if path.resolve() in [playing.resolve() for playing in session.playing]:
        raise error("include-cycle", f"{path.name} includes itself", argument)
    if len(session.playing) >= _INCLUDE_DEPTH:
        raise error("include-depth", f"scenarios are included more than {_INCLUDE_DEPTH} deep", argument)
    return play_file(session, path)
