"""What a search reports, as data."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from zanim.animation.valuations import Valuation
from zanim.explorer.problem import Problem

Outcome: TypeAlias = Literal["ok", "violation", "found", "unreachable", "unknown"]
FindingKind: TypeAlias = Literal["goal", "invariant", "deadlock", "undefined", "unknown", "precondition", "stale"]


class Transition(NamedTuple):
    """`inputs` include those that are fixed, and `after` is the whole state under plain names."""

    operation: str
    inputs: Valuation
    outputs: Valuation
    after: Valuation


class Attempt(NamedTuple):
    """A step that cannot be taken. It may lack inputs that make no difference."""

    operation: str
    inputs: Valuation


class Trace(NamedTuple):
    """Its start is the current state, a solution of the initial schema, or else `assumed`."""

    start: Valuation
    steps: tuple[Transition, ...] = ()
    assumed: bool = False


class Finding(NamedTuple):
    """Something that holds at the end of a trace, or of `attempts` to go on from there."""

    kind: FindingKind
    message: str
    trace: Trace
    attempts: tuple[Attempt, ...] = ()


class Result(NamedTuple):
    """After `found` or `violation`, the first finding is the reason; if there is none, the message says it all.

    `notes` say what the answer rests on. `bound` is the field of `Bounds` that stopped the search, if one did.
    """

    problem: Problem
    outcome: Outcome
    message: str
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    states: int | None = None
    transitions: int | None = None
    deadlocks: int | None = None
    complete: bool = False
    bound: str = ""
    interrupted: bool = False
