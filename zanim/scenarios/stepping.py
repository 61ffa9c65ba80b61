"""The commands that move: `do`, `;`, the choice among a step's solutions, `undo` and `redo`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from zanim.animation.quoting import schema_text
from zanim.animation.requests import Request
from zanim.animation.steps import Step
from zanim.animation.valuations import NOTHING
from zanim.runtime.trouble import Undecided
from zanim.scenarios.asking import completed
from zanim.scenarios.events import Event, Move, warning
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span


def do(session: Session, argument: Span) -> Event:
    animation = session.animation
    if argument.text:
        return _start(session, animation.request(animation.read(argument), starts=True))
    initial = animation.structure().initial
    if initial is None:
        raise error("no-initial", "no schema looks like an initial one", None, "name it: do S")
    event = take(session, animation.request(nodes.Name(argument, initial), starts=True))
    return event._replace(notes=(f"the initial schema is {initial}", *event.notes))


def _start(session: Session, request: Request) -> Event:
    held = (session.animation.state or NOTHING).values
    invents_state = any(
        name in held and f"{name}'" in request.signature for name in request.signature.keys() - request.given
    )
    event = take(session, request)
    if not (invents_state and session.interactive and event.outcome == "solution"):
        return event
    note = f"`do` started afresh; `undo` goes back, and `; {request.operation}` takes a step from the current state"
    return event._replace(notes=(*event.notes, note))


def then(session: Session, argument: Span) -> Iterator[Event]:
    if not argument.text:
        raise error("usage", "an operation is needed: ; S", None, "`ops` lists them")
    solve_inputs = re.search(r"[\s\])]\?$", argument.text) is not None
    if solve_inputs:
        argument = trimmed(argument.source, argument.start, argument.end - 1)
    request = session.animation.request(session.animation.read(argument))
    if solve_inputs or request.trouble or not request.missing():
        yield take(session, request)
        return
    if request.warnings:
        # A misspelt input is the likely reason that one is missing, so say so before asking.
        yield Event(diagnostics=request.warnings)
    answered = completed(session, request._replace(warnings=()), argument)
    answers = answered.assigned.only(name for name in answered.given if name not in request.given)
    yield take(session, answered)._replace(answers=answers)


def take(session: Session, request: Request) -> Event:
    event = step_event(session, session.animation.take(request))
    return event._replace(diagnostics=(*request.warnings, *event.diagnostics))


def step_event(session: Session, step: Step) -> Event:
    """The event for a step that has just been taken or refused."""
    engine = step.request.engine
    if step.trouble is not None:
        return Event(step.outcome, engine.describe(step.trouble, session.markup), step=step)
    if step.explanation is not None:
        provisos = tuple(engine.provisos(step.request.schema.predicate))
        return Event("refused", step.explanation.summary(session.markup), provisos, step=step)
    event = Event("solution", step=step, diagnostics=tuple(warning("stale-invariant", text) for text in step.stale))
    return _breached(session, event, step) if step.breaches else event


def _breached(session: Session, event: Event, step: Step) -> Event:
    reasons = []
    for invariant, trouble in step.breaches:
        if trouble is None:
            reasons.append(f"the invariant {invariant} is false")
        else:
            reason = session.animation.engine.describe(trouble, session.markup)
            reasons.append(f"the invariant {invariant} has no known value: {reason}")
    if all(isinstance(breach.trouble, Undecided) for breach in step.breaches):
        return event._replace(outcome="unknown", message="\n".join(reasons))
    trace = tuple(Move(taken.operation, taken.inputs) for taken in session.animation.history.run[1:])
    return event._replace(outcome="violation", message="\n".join(reasons), trace=trace)


def _current(session: Session) -> Step:
    step = session.animation.history.current
    if step is None:
        raise error("no-state", "there is no current state", None, "start with: do S")
    return step


def current(session: Session, _: Span) -> Event:
    step = _current(session)
    return Event("solution", step=step, state=step.after.overridden(step.outputs))


def next_solution(session: Session, _: Span) -> Event:
    return _choose(session, _current(session).index + 1)


def previous_solution(session: Session, _: Span) -> Event:
    return _choose(session, _current(session).index - 1)


def state(session: Session, argument: Span) -> Event:
    if not argument.text:
        return current(session, argument)
    return _choose(session, number_in(argument, "state N"))


def number_in(argument: Span, usage: str) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", argument.text):
        raise error("usage", f"a number is needed: {usage}", argument if argument.text else None)
    return int(argument.text)


def _choose(session: Session, index: int) -> Event:
    animation = session.animation
    if animation.history.refusal is not None:
        return Event("refused", "the last step has no solutions to choose from; `undo` goes back to the one before")
    if index < 0:
        return Event("refused", "no earlier solutions")
    step = animation.choose(index)
    if step.solution is not None:
        return step_event(session, step)
    if step.trouble is not None:
        found = "there is no further solution, but" if step.outcome == "undefined" else "no further solution was found:"
        return Event(step.outcome, f"{found} {step.request.engine.describe(step.trouble, session.markup)}")
    last = len(step.alternatives.found) - 1
    if last != _current(session).index:
        animation.choose(last)
    provisos = tuple(step.request.engine.provisos(step.request.schema.predicate))
    if step.alternatives.invented:
        provisos += ("apart from those that give other names to new elements; a `scope` would list them",)
    detail = f"the last is number {last}, and it is the current one" if last else "this step has just one"
    return Event("refused", f"no more solutions: {detail}", provisos)


def undo(session: Session, _: Span) -> Event:
    step = session.animation.history.undo()
    if step is None:
        raise error("nothing-to-undo", "there is no step to undo")
    what = "" if step.solution is not None else "the refusal of " if step.outcome == "refused" else "the attempt at "
    return Event(message=f"undid {what}{schema_text(step, session.markup)}")


def redo(session: Session, _: Span) -> Event:
    step = session.animation.history.redo()
    if step is None:
        raise error("nothing-to-redo", "there is no step to redo")
    return step_event(session, step)
