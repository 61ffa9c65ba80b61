"""The commands that describe: `show`, `showp`, `plan` and `why`."""

from __future__ import annotations

from zanim.animation.requests import prepare
from zanim.animation.steps import Step
from zanim.animation.structure import Structure
from zanim.animation.valuations import is_input, is_plain
from zanim.checker.findings import Global
from zanim.checker.specification import Specification
from zanim.scenarios.boxes import expanded_text, schema_box
from zanim.scenarios.evaluating import term_in
from zanim.scenarios.events import Event
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error
from zanim.syntax.printing import print_name, print_paragraph
from zanim.syntax.source import Span

_WIDTH = 78


def show(session: Session, argument: Span) -> Event:
    animation = session.animation
    specification = animation.specification
    if not argument.text:
        return Event("ok", _contents(session))
    term = animation.read(argument)
    found = specification.globals.get(term.text) if isinstance(term, nodes.Name) and not term.actuals else None
    if found is not None and found.paragraph is not None and (found.formals or not specification.signature(found.name)):
        return Event("ok", print_paragraph(found.paragraph, session.markup, specification.operators))
    checked = specification.check_schema(term, animation.in_scope().types)
    schema = animation.engine.schema(checked, animation.in_scope().types)
    box = schema_box("Expanded" if found is None else found.name, schema, session.markup)
    return Event("ok", box, diagnostics=checked.warnings)


def _contents(session: Session) -> str:
    specification = session.animation.specification
    kinds: dict[str, list[str]] = {}
    for name, found in specification.globals.items():
        if found.kind != "branch":
            kinds.setdefault(_kind(specification, found), []).append(print_name(name, session.markup))
    if not kinds:
        return "the specification is empty"
    listed = [listing(kind, names) for kind, names in kinds.items()]
    return "\n".join([*listed, *recognised(session, session.animation.structure(), with_operations=True)])


def _kind(specification: Specification, found: Global) -> str:
    if specification.signature(found.name) is not None:
        return "schemas"
    return {"given": "given sets", "free": "free types", "constant": "constants"}.get(found.kind, "abbreviations")


def listing(title: str, names: list[str]) -> str:
    from textwrap import fill

    text = f"{title}: {', '.join(names)}"
    return fill(text, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def recognised(session: Session, structure: Structure, *, with_operations: bool) -> list[str]:
    """What was taken for the state, the initial schema and the operations."""
    found = {
        "state": structure.states or tuple(structure.variables),
        "initial schema": (structure.initial,) if structure.initial else (),
        "operations": structure.operations if with_operations else (),
    }
    return [
        listing(part, [print_name(name, session.markup) for name in names]) for part, names in found.items() if names
    ]


def show_predicate(session: Session, argument: Span) -> Event:
    animation = session.animation
    predicate = animation.predicate(term_in(session, argument, "showp P"), animation.in_scope().types)
    return Event("ok", expanded_text(predicate, session.markup))


def plan(session: Session, argument: Span) -> Event:
    """An operation is planned with its before-state and inputs known, and any other schema from nothing."""
    animation = session.animation
    request = prepare(animation.engine, term_in(session, argument, "plan S"), animation.in_scope(), None)
    names = request.signature
    is_operation = any(is_input(name) or f"{name}'" in names for name in names)
    known = [name for name in names if name in request.given or (is_operation and (is_input(name) or is_plain(name)))]
    text = animation.engine.plan_text(request.schema, [*known, *request.outer], session.markup)
    return Event("ok", text, diagnostics=request.warnings)


def why(session: Session, _: Span) -> Event:
    last, step = session.last, session.animation.history.latest
    if last is not None and last.step is not None:
        return _about(session, last.step, last.message if last.step.breaches else "")
    if last is not None and last.outcome in ("refused", "undefined", "unknown", "failed", "violation"):
        return Event("ok", last.message, last.notes)
    if session.explain_last is not None:
        return Event("ok", session.explain_last())
    if step is None:
        raise error("nothing-to-explain", "there is no result to explain yet")
    return _about(session, step)


def _about(session: Session, step: Step, breaches: str = "") -> Event:
    from zanim.solver.explaining import explain_success

    engine, schema = step.request.engine, step.request.schema
    if step.trouble is not None:
        return Event("ok", engine.describe(step.trouble, session.markup))
    if step.explanation is not None:
        return Event("ok", step.explanation.text(session.markup), tuple(engine.provisos(schema.predicate)))
    assert step.solution is not None
    solution = {**step.request.known, **step.solution}
    reason = breaches or explain_success(engine, schema, solution, session.markup)
    return Event("ok", reason or f"every predicate of {step.operation} holds")
