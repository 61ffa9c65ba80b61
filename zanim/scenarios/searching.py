"""The commands that search: `explore`, `find` and `simulate`; and `follow`, which takes the steps that they found."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from zanim.animation.quoting import assignments_text
from zanim.animation.steps import Step
from zanim.explorer import following
from zanim.explorer.findings import Finding, Result, Trace
from zanim.explorer.posing import pose
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.search import Means, search
from zanim.explorer.verdicts import amount, without_a_start
from zanim.scenarios.evaluating import term_in
from zanim.scenarios.events import Event, Move, Remark
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.scenarios.settings import BOUNDS
from zanim.scenarios.stepping import number_in, step_event
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error
from zanim.syntax.nodes import Markup
from zanim.syntax.source import Span

_SIMULATE = "simulate [walks N] [steps N] [seed N] [find P]"
_STEPS_IN_A_NOTE = 8


class _Searched(NamedTuple):
    """The last search, and the step that had left the state where it began."""

    result: Result
    origin: Step | None


def problem_of(session: Session, goal: nodes.Term | None = None) -> Problem:
    return pose(session.animation, fixed=session.fixed, goal=goal, final=session.final, symmetry=session.symmetry)


def explore(session: Session, _: Span) -> Iterator[Event]:
    return _run(session, None, lambda problem: _search(session, problem))


def find(session: Session, argument: Span) -> Iterator[Event]:
    session.search = None
    return _run(session, term_in(session, argument, "find P"), lambda problem: _search(session, problem))


def _search(session: Session, problem: Problem) -> Result:
    return search(problem, session.bounds, Means(session.jobs, None, session.progress), session.markup)


def simulate(session: Session, argument: Span) -> Iterator[Event]:
    from zanim.explorer import simulation

    found = re.match(r"((?:(?:walks|steps|seed)\s+[0-9]{1,18}\b\s*)*)(find\b|$)", argument.text)
    if found is None:
        raise error("usage", f"write {_SIMULATE}", argument)
    walks = simulation.Walks(**{name: int(number) for name, number in re.findall(r"(\w+)\s+([0-9]+)", found[1])})
    rest = trimmed(argument.source, argument.start + found.end(), argument.end)
    goal = term_in(session, rest, _SIMULATE) if found[2] else None
    return _run(
        session, goal, lambda p: simulation.simulate(p, walks, session.bounds, session.progress, session.markup)
    )


def _run(session: Session, goal: nodes.Term | None, method: Callable[[Problem], Result]) -> Iterator[Event]:
    session.search = None
    problem = problem_of(session, goal)
    result = method(problem) if problem.starts else without_a_start(problem, session.markup)
    session.search = _Searched(result, session.animation.history.current)
    event = result_event(result, session.markup, "set {setting} {value}", session.bounds, "`follow {}` goes there")
    session.explain_last = lambda: "\n".join([event.message, *event.notes])
    yield event
    if result.interrupted and not session.interactive:
        raise KeyboardInterrupt


def result_event(result: Result, markup: Markup, raising: str, bounds: Bounds, going: str = "") -> Event:
    """`raising` is how to write a larger limit, and `going` how to reach a finding by its number."""
    message, findings = result.message, result.findings
    if result.bound in BOUNDS:
        larger = round(getattr(bounds, result.bound) * (2 if result.bound == "megabytes" else 10)) or 10
        setting = BOUNDS[result.bound]
        message += f"\nto go further: {raising.format(setting=setting, flag=setting[3:], value=larger)}"
    reason = findings[0] if findings and result.outcome in ("found", "violation") else None
    notes = [
        _note(finding, markup, going.format(number), is_told=finding.message in message)
        for number, finding in enumerate(findings, 1)
        if finding is not reason and (finding.trace.steps or finding.message not in message)
    ]
    if reason is not None and reason.trace.assumed:
        message += f"\nfrom {_state_text(reason.trace, markup)}"
    return Event(
        result.outcome,
        message,
        (*notes, *result.notes),
        states=result.states,
        transitions=result.transitions,
        deadlocks=result.deadlocks,
        complete=result.complete,
        trace=_moves(reason.trace) if reason else () if result.outcome == "violation" else None,
        findings=tuple(Remark(each.kind, each.message, _moves(each.trace)) for each in findings),
    )


def _moves(trace: Trace) -> tuple[Move, ...]:
    return tuple(Move(step.operation, step.inputs) for step in trace.steps)


def _state_text(trace: Trace, markup: Markup) -> str:
    return assignments_text(trace.start, markup)


def _note(finding: Finding, markup: Markup, going: str, is_told: bool) -> str:
    steps = [step.operation + assignments_text(step.inputs, markup) for step in finding.trace.steps]
    if len(steps) > _STEPS_IN_A_NOTE:
        steps[_STEPS_IN_A_NOTE // 2 : -_STEPS_IN_A_NOTE // 2] = ["..."]
    where = f"after {amount(len(finding.trace.steps), 'step')}: {'; '.join(steps)}"
    if finding.trace.assumed:
        where = f"from {_state_text(finding.trace, markup)}, by {steps[0]}"
    if not steps:
        return f"at the start, {finding.message}"
    where += f" ({going})" if going else ""
    return f"that first happens {where}" if is_told else f"{finding.message}\n  {where}"


def follow(session: Session, argument: Span) -> Iterator[Event]:
    animation = session.animation
    problem, trace = _trace(session, argument)
    scopes = set(animation.scopes)
    for step in following.follow(animation, problem, trace):
        event = step_event(session, step)
        adopted = [
            f"{name} now has the scope that the search gave it" for name in animation.scopes if name not in scopes
        ]
        scopes = set(animation.scopes)
        yield event._replace(notes=(*event.notes, *adopted))
    if not trace.steps and problem.initial is None:
        yield Event("ok", "there are no steps to take")


def _trace(session: Session, argument: Span) -> tuple[Problem, Trace]:
    searched: _Searched | None = session.search
    if searched is None:
        raise error("no-trace", "no search has been made", None, "search with `find P` or `explore`")
    result = searched.result
    if not result.findings or not (argument.text or result.problem.goal is None or result.outcome == "found"):
        raise error("no-trace", f"the last search found no steps to follow: it was {result.outcome}")
    number = number_in(argument, "follow N") if argument.text else 1
    if not 1 <= number <= len(result.findings):
        raise error("no-trace", f"the findings are numbered from 1 to {len(result.findings)}", argument)
    if searched.origin is not session.animation.history.current and searched.origin is not None:
        raise error("no-trace", "the state has changed since the search", None, "`undo` to go back, or search again")
    if result.problem.specification is not session.animation.specification:
        raise error("no-trace", "the specification has changed since the search", None, "search again")
    return result.problem, result.findings[number - 1].trace
