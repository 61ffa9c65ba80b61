"""The text that `zanim run` prints: each command with what it said, then each scenario's verdict."""

from __future__ import annotations

from itertools import groupby
from operator import attrgetter
from typing import TextIO

from zanim.animation.quoting import assignments_text
from zanim.checker.wording import counted
from zanim.reports.report import Report
from zanim.reports.text import CHECKS, painted, show, wants_colour
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.session import Session

_SET_UP = (
    *CHECKS,
    "load",
    "paragraph",
    "do",
    "then",
    "undo",
    "let",
    "scope",
    "invariant",
    "using",
    "fix",
    "final",
    "set",
)


class TextReport(Report):
    """A transcript of each scenario and its verdict. A `quiet` report shows only what did not pass."""

    def __init__(self, results: TextIO, diagnostics: TextIO, *, quiet: bool = False, verdicts: bool = True) -> None:
        self._results = results
        self._diagnostics = diagnostics
        self._quiet = quiet
        self._with_verdicts = verdicts
        self._colour = wants_colour(results)
        self._verdicts: list[Verdict] = []
        self._name = ""
        self._checks = 0
        self._folded: list[Event] = []
        self._last: Event | None = None
        self._problem: Event | None = None

    def begin(self, name: str, session: Session) -> None:
        self._name, self._checks, self._problem = name, 0, None
        self._last = None

    def add(self, event: Event) -> None:
        passed = event.verdict in (None, "passed")
        self._checks += event.name in CHECKS and event.outcome == "ok"
        if not passed and (self._problem is None or (self._problem.verdict, event.verdict) == ("undecided", "failed")):
            self._problem = event
        if self._quiet and passed:
            return
        if passed and event.included_by and event.name in _SET_UP and not event.diagnostics:
            self._folded.append(event)
            return
        self._unfold()
        if event.name == "echo":
            print(event.message, file=self._results)
            return
        if event.command and not self._continues(event):
            where = "" if passed else f"{event.file}:{event.line}: "
            self._print(painted(f"{where or '> '}{event.command}".replace("\n", "\n  "), self._colour, "command"))
        self._last = event
        if event.answers is not None and event.answers.values:
            self._print(f"  {assignments_text(event.answers, event.markup)}")
        if not (passed and event.name in CHECKS and not event.notes and not event.diagnostics):
            show(event, self._results, self._diagnostics, "  ")

    def _unfold(self) -> None:
        """Sum up the set-up that each `include` has played since the last event that was shown."""
        for command, group in groupby(self._folded, attrgetter("included_by")):
            events = list(group)
            steps, checks = sum(e.step is not None for e in events), sum(e.name in CHECKS for e in events)
            self._print(painted(f"> {command}", self._colour, "command"))
            self._print(f"  {counted(steps, 'step')}, {counted(checks, 'check')}")
            for note in dict.fromkeys(note for event in events for note in event.notes):
                self._print(f"  note: {note}")
        self._folded.clear()

    def _continues(self, event: Event) -> bool:
        """Whether this is a further event of the command that was shown last."""
        return self._last is not None and (self._last.file, self._last.line) == (event.file, event.line)

    def end(self, verdict: Verdict) -> None:
        self._unfold()
        self._verdicts.append(verdict)
        if not self._with_verdicts:
            return
        word = painted(verdict, self._colour)
        detail = counted(self._checks, "check")
        if self._problem is not None:
            detail = _problem_text(self._problem, self._name)
        self._print(f"{word}: {self._name} ({detail})" + ("" if self._quiet else "\n"))

    def close(self) -> None:
        if self._with_verdicts and len(self._verdicts) > 1:
            counts = [f"{self._verdicts.count(verdict)} {verdict}" for verdict in ("passed", "failed", "undecided")]
            self._print(f"{len(self._verdicts)} scenarios: {', '.join(counts)}")

    def _print(self, text: str) -> None:
        print(text, file=self._results, flush=True)


def _problem_text(event: Event, scenario: str) -> str:
    what = {"failed": "a check failed", "error": "an error", "unknown": "no answer"}.get(
        event.outcome or "", f"{event.outcome}, which the next line does not expect,"
    )
    where = f"line {event.line}" if event.file == scenario else f"{event.file}:{event.line}"
    return f"{what} at {where}" if event.line else what
