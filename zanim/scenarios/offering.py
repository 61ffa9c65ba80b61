"""`ops`: number what can happen next, give the reason for what cannot, and take the user's choice."""

from __future__ import annotations

from collections.abc import Iterator

from zanim.animation.enabling import Option, named_request, options
from zanim.animation.quoting import assignments_text, step_text
from zanim.animation.requests import Request
from zanim.animation.steps import Step
from zanim.runtime.trouble import Undecided
from zanim.scenarios.events import Event
from zanim.scenarios.session import Session
from zanim.scenarios.showing import recognised
from zanim.scenarios.stepping import number_in, take
from zanim.syntax.diagnostics import error
from zanim.syntax.printing import print_name
from zanim.syntax.source import Span

_HEADINGS = {"refused": "disabled", "undefined": "undefined", "unknown": "undecided, so perhaps enabled"}


def ops(session: Session, argument: Span) -> Event:
    if argument.text:
        return _pick(session, argument)
    animation = session.animation
    structure = animation.structure()
    lines = recognised(session, structure, with_operations=animation.state is None)
    if animation.state is None:
        if structure.initial is None:
            raise error("no-initial", "there is no state, and no schema looks like an initial one", None, "try: do S")
        session.offered = [named_request(animation, structure.initial, starts=True)]
        return Event("ok", "\n".join([*lines, "enabled:", f"  1. do {print_name(structure.initial, session.markup)}"]))
    tried = options(animation, session.fixed.values)
    session.offered = [option.step.request.giving(inputs.values) for option in tried for inputs in option.inputs]
    lines += [*_enabled(session, tried), *_others(session, tried)]
    if not tried:
        lines.append("no schema looks like an operation on this state; name some with: using Op, ...")
    refused = (option.step.request for option in tried if option.step.outcome == "refused")
    provisos = (proviso for request in refused for proviso in request.engine.provisos(request.schema.predicate))
    return Event("ok", "\n".join(lines), (*provisos, *_fixed(session)))


def _fixed(session: Session) -> list[str]:
    return [f"with inputs fixed: {assignments_text(session.fixed, session.markup)}"] if session.fixed.values else []


def _enabled(session: Session, tried: list[Option]) -> Iterator[str]:
    number, digits = 0, len(str(len(session.offered)))
    if session.offered:
        yield "enabled (type a number to take the step):" if session.interactive else "enabled:"
    for option in tried:
        name = print_name(option.step.operation, session.markup)
        for inputs in option.inputs:
            number += 1
            others = "" if option.exhaustive or inputs is not option.inputs[-1] else " ..."
            yield f"  {number:>{digits}}. {name}{assignments_text(inputs, session.markup)}{others}"


def _others(session: Session, tried: list[Option]) -> Iterator[str]:
    for outcome, heading in _HEADINGS.items():
        steps = [option.step for option in tried if option.step.outcome == outcome]
        if steps:
            yield f"{heading}:"
        for step in steps:
            name = print_name(step.operation, session.markup)
            yield f"  {name}: {_reason(session, step)}".replace("\n", "\n    ")


def _reason(session: Session, step: Step) -> str:
    if step.explanation is not None:
        return step.explanation.summary(session.markup)
    assert step.trouble is not None
    if isinstance(step.trouble, Undecided) and step.trouble.remedy.startswith("set timeout"):
        return f"{step.trouble.reason}; `{step_text(step, session.markup)}` looks for longer"
    return step.request.engine.describe(step.trouble, session.markup)


def _pick(session: Session, argument: Span) -> Event:
    number = number_in(argument, "ops N")
    if not session.offered or not _is_current(session, session.offered[0]):
        raise error("no-choices", "there is no list of choices for this state", argument, "`ops` makes one")
    if not 1 <= number <= len(session.offered):
        raise error("no-choices", f"the choices are numbered from 1 to {len(session.offered)}", argument)
    return take(session, session.offered[number - 1])


def _is_current(session: Session, request: Request) -> bool:
    state = session.animation.state
    return request.engine is session.animation.engine and (state is None if request.starts else state is request.before)
