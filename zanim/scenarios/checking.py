"""The commands that pass or fail: `expect`, `checktrue` and `checkundef`."""

from __future__ import annotations

import re

from zanim.animation.valuations import Valuation
from zanim.checker.wording import suggestion
from zanim.runtime.trouble import Undefined
from zanim.scenarios.evaluating import answer, term_in
from zanim.scenarios.events import Event
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span

_OUTCOME = re.compile(r"(undefined|found|unreachable|violation|refused)$|(refused)\s+by\b")


def expected_outcome(argument: Span) -> str | None:
    """The outcome that the argument of `expect` names, unless it is a predicate."""
    found = _OUTCOME.match(argument.text)
    return None if found is None else found[1] or found[2]


def expect(session: Session, argument: Span) -> Event:
    outcome = expected_outcome(argument)
    if outcome is not None:
        return _expect_outcome(session, outcome, argument)
    if argument.text in ("unknown", "error", "ok", "solution", "failed"):
        outcomes = "expect takes a predicate, or refused, undefined, found, unreachable or violation"
        raise error("usage", f"{argument.text} is not an outcome that can be expected", argument, outcomes)
    refusal = session.animation.history.refusal
    if refusal is not None and refusal.outcome == "unknown":
        return Event("unknown", "the result of the last step is unknown")
    return _check(session, term_in(session, argument, "expect P"), session.animation.in_last_step())


def check_true(session: Session, argument: Span) -> Event:
    return _check(session, term_in(session, argument, "checktrue P"), session.animation.in_scope())


def check_undefined(session: Session, argument: Span) -> Event:
    scope = session.animation.in_scope()
    predicate = session.animation.predicate(term_in(session, argument, "checkundef P"), scope.types)
    try:
        holds, provisos = answer(session, predicate, scope)
    except Undefined:
        return Event("ok")
    return Event("failed", f"this is {'true' if holds else 'false'}, not undefined", provisos)


def _check(session: Session, term: nodes.Term, scope: Valuation) -> Event:
    animation = session.animation
    try:
        holds, provisos = answer(session, animation.predicate(term, scope.types), scope)
    except Undefined as trouble:
        return Event("failed", f"this is undefined: {animation.engine.describe(trouble, session.markup)}")
    if holds:
        return Event("ok", notes=provisos)
    from zanim.scenarios.comparing import falsity

    return Event("failed", falsity(session, term, scope), provisos)


def _expect_outcome(session: Session, outcome: str, argument: Span) -> Event:
    schema = _blamed_schema(session, argument)
    last = session.last
    if last is None or last.outcome is None:
        return Event("failed", f"expected {outcome}, but the last command had no outcome")
    if last.outcome == "unknown":
        return Event("unknown", f"expected {outcome}, but the last command's result is unknown")
    if last.outcome != outcome:
        return Event("failed", f"expected {outcome}, but the outcome was {last.outcome}")
    if schema is None:
        return Event("ok")
    explanation = None if last.step is None else last.step.explanation
    if explanation is None:
        return Event("failed", f"the refusal was not by {schema}: {last.message}")
    if schema in explanation.schemas:
        return Event("ok")
    blamed = ", ".join(sorted(explanation.schemas)) or "no named schema"
    return Event("failed", f"the refusal was by {blamed}, not by {schema}\n{explanation.text(session.markup)}")


def _blamed_schema(session: Session, argument: Span) -> str | None:
    found = re.match(r"refused\s+by\b", argument.text)
    if found is None:
        return None
    rest = trimmed(argument.source, argument.start + found.end(), argument.end)
    return schema_name_in(session, rest, "expect refused by S")


def schema_name_in(session: Session, argument: Span, usage: str) -> str:
    """The name of one of the specification's schemas, in any markup."""
    specification, term = session.animation.specification, term_in(session, argument, usage)
    if not isinstance(term, nodes.Name):
        raise error("usage", f"the name of a schema is needed: {usage}", argument)
    if specification.signature(term.text) is None:
        schemas = [name for name, found in specification.globals.items() if found.is_schema]
        raise error("unknown-name", f"{term.text} is not a schema", argument, *suggestion(term.text, schemas))
    return term.text
