"""Events as text for people. A step shows its outputs and what it changed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import TextIO

from zanim.animation.quoting import assignments_text, step_text
from zanim.animation.steps import Step
from zanim.animation.valuations import Valuation
from zanim.checker.types import Type
from zanim.checker.wording import counted
from zanim.reports.report import Report
from zanim.reports.tables import Layout, laid_out, sequence_items
from zanim.runtime.values import Value
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.session import Session
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_name
from zanim.syntax.rendering import render

_COLOURS = {"refused": 33, "undefined": 33, "unknown": 35, "undecided": 35, "failed": 31, "violation": 31}
_GREEN, _BOLD = 32, 1
_CHECKS = ("expect", "checktrue", "checkundef")
# These commands take steps that they do not spell out.
_UNSPOKEN_STEPS = ("ops", "redo", "follow")
_SET_UP = (*_CHECKS, "load", "paragraph", "do", "then", "undo", "let", "scope", "invariant", "using", "fix", "set")


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def printable_markup(stream: TextIO) -> Markup:
    """Unicode, unless the stream cannot encode it."""
    try:
        "↦⦉𝔽".encode(stream.encoding or "utf-8")
    except (UnicodeError, LookupError):
        return "ascii"
    return "unicode"


def width_for(stream: TextIO) -> int:
    try:
        return max(40, os.get_terminal_size(stream.fileno()).columns or 80)
    except (OSError, ValueError):
        return 80


def _painted(text: str, code: int, colour: bool) -> str:
    return f"\x1b[{code}m{text}\x1b[0m" if colour else text


def event_lines(event: Event, width: int = 80, colour: bool = False) -> list[str]:
    """What an event says, apart from its diagnostics."""
    layout = Layout(event.markup, width)
    lines: list[str] = []
    if event.step is not None and event.name in _UNSPOKEN_STEPS:
        lines.append(step_text(event.step, event.markup))
    if event.value is not None:
        lines += laid_out("", *event.value, layout._replace(rows=None))
    if event.state is not None:
        lines += list(valuation_lines(event.state, layout)) or ["the state has no variables"]
    elif event.step is not None and event.step.solution is not None:
        lines += step_lines(event.step, layout)
    lines += _headline(event, colour).splitlines()
    if event.trace and event.step is None:
        for number, move in enumerate(event.trace, 1):
            lines.append(f"  {number}. {move.operation}{assignments_text(move.inputs, event.markup)}")
    return [*lines, *(f"note: {note}" for note in event.notes)]


def _headline(event: Event, colour: bool) -> str:
    message = event.message
    if event.outcome in (None, "solution", "error") or (event.outcome == "ok" and event.name not in _CHECKS):
        return message if event.states is None else f"{_painted('ok', _GREEN, colour)}: {message}"
    assert event.outcome is not None
    if event.verdict == "failed" and event.step is not None and event.step.explanation is not None:
        message = event.step.explanation.text(event.markup)
    word = _painted(event.outcome, _COLOURS.get(event.outcome, _GREEN), colour)
    message = message.removeprefix(f"{event.outcome}:").lstrip(" ")
    return f"{word}: {message}" if message else word


def valuation_lines(valuation: Valuation, layout: Layout) -> Iterator[str]:
    for name, value, type_ in valuation.entries():
        shown = print_name(name, layout.markup)
        yield from laid_out(f"{shown} = ", value, type_, layout._replace(see_all=f"eval {shown}"))


def step_lines(step: Step, layout: Layout) -> list[str]:
    solved = step.solved
    lines = [f"solution {step.index}"] if step.index else []
    lines += valuation_lines(solved, layout)
    for name in step.changed:
        if step.request.starts and f"{name}'" not in step.request.signature:
            continue
        value, type_ = step.after.values[name], step.after.types[name]
        lines += _change_lines(name, step.before.values.get(name), value, type_, layout)
    return lines or ["solved" if step.request.starts else "no change"]


def _change_lines(name: str, old: Value, new: Value, type_: Type, layout: Layout) -> list[str]:
    """`x' = x ∪ {...}` where that is shorter than the new value."""
    before, after = print_name(name, layout.markup), print_name(f"{name}'", layout.markup)
    layout = layout._replace(see_all=f"eval {before}")
    if not (isinstance(old, frozenset) and isinstance(new, frozenset)):
        return laid_out(f"{after} = ", new, type_, layout)
    removed, added = old - new, new - old
    is_short_sequence = len(new) <= (layout.rows or 0) and sequence_items(new, type_) is not None
    if len(removed) + len(added) >= len(new) or is_short_sequence:
        return laid_out(f"{after} = ", new, type_, layout)
    lines = [f"{after} = {before}"]
    for operator, elements in (("∖", removed), ("∪", added)):
        if elements:
            lines[-1:] = laid_out(f"{lines[-1]} {layout.symbol(operator)} ", elements, type_, layout)
    return lines


def show(event: Event, results: TextIO, diagnostics: TextIO, indent: str = "") -> None:
    """Print an event: what it says to one stream, and its errors and warnings to the other."""
    lines = event_lines(event, width_for(results) - len(indent), wants_colour(results))
    results.write("".join(f"{indent}{line}\n" for line in lines))
    results.flush()
    for diagnostic in event.diagnostics:
        print(render(diagnostic, wants_colour(diagnostics)), file=diagnostics, flush=True)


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
        self._checks += event.name in _CHECKS and event.outcome == "ok"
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
            self._print(_painted(f"{where or '> '}{event.command}".replace("\n", "\n  "), _BOLD, self._colour))
        self._last = event
        if event.answers is not None and event.answers.values:
            self._print(f"  {assignments_text(event.answers, event.markup)}")
        if not (passed and event.name in _CHECKS and not event.notes and not event.diagnostics):
            show(event, self._results, self._diagnostics, "  ")

    def _unfold(self) -> None:
        """Sum up the set-up that each `include` has played since the last event that was shown."""
        for command, group in groupby(self._folded, attrgetter("included_by")):
            events = list(group)
            steps, checks = sum(e.step is not None for e in events), sum(e.name in _CHECKS for e in events)
            self._print(_painted(f"> {command}", _BOLD, self._colour))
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
        word = _painted(verdict, _COLOURS.get(verdict, _GREEN), self._colour)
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
