"""What a command reports, as data. The reports turn it into text, JSON, JUnit or HTML."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from zanim.animation.steps import Step
from zanim.animation.valuations import Typed, Valuation
from zanim.syntax.diagnostics import Diagnostic
from zanim.syntax.nodes import Markup

Outcome: TypeAlias = Literal[
    "solution", "refused", "undefined", "ok", "failed", "violation", "found", "unreachable", "unknown", "error"
]
Verdict: TypeAlias = Literal["passed", "failed", "undecided"]


class Move(NamedTuple):
    """One step of a trace."""

    operation: str
    inputs: Valuation


class Remark(NamedTuple):
    """Something that a search found, with the steps that lead to it."""

    kind: str
    message: str
    trace: tuple[Move, ...]


class Event(NamedTuple):
    """A command's result. A command that has none, such as `load` or `echo`, has no `outcome`.

    Handlers fill in the first group of fields, the interpreter the second, and the player of a script the verdict.
    """

    outcome: Outcome | None = None
    message: str = ""
    notes: tuple[str, ...] = ()  # what the answer rests on: scopes, and constants that were chosen
    diagnostics: tuple[Diagnostic, ...] = ()
    step: Step | None = None
    answers: Valuation | None = None  # the inputs that a step asked for
    state: Valuation | None = None  # to be shown whole, rather than as what the step changed
    value: Typed | None = None
    states: int | None = None
    transitions: int | None = None
    deadlocks: int | None = None
    complete: bool | None = None
    trace: tuple[Move, ...] | None = None
    findings: tuple[Remark, ...] = ()

    file: str = ""
    line: int = 0
    command: str = ""  # as it was written
    name: str = ""  # in the table of commands
    included_by: str = ""  # the outermost `include` command that is being played
    markup: Markup = "unicode"

    verdict: Verdict | None = None


def warning(code: str, message: str) -> Diagnostic:
    return Diagnostic(code, message, None, severity="warning")
