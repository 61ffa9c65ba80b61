"""`eval` and `evalp`."""

from __future__ import annotations

from zanim.animation.valuations import Typed, Valuation
from zanim.core.quoting import term_text
from zanim.core.terms import Term
from zanim.runtime.values import Value
from zanim.scenarios.events import Event
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.diagnostics import ZanimError, error
from zanim.syntax.source import Span


def term_in(session: Session, argument: Span, usage: str) -> nodes.Term:
    if not argument.text:
        raise error("usage", f"something is missing: {usage}")
    return session.animation.read(argument)


def evaluate(session: Session, argument: Span) -> Event:
    animation, term = session.animation, term_in(session, argument, "eval E")
    scope = animation.in_scope()
    try:
        checked = animation.specification.check_expression(term, scope.types)
    except ZanimError as mistake:
        try:
            return _truth(session, term, scope)
        except ZanimError:
            raise mistake from None
    assert checked.type is not None
    value, provisos = answer(session, animation.engine.expression(checked, scope.types), scope)
    return Event("ok", notes=provisos, diagnostics=checked.warnings, value=Typed(value, checked.type))


def evaluate_predicate(session: Session, argument: Span) -> Event:
    return _truth(session, term_in(session, argument, "evalp P"), session.animation.in_scope())


def _truth(session: Session, term: nodes.Term, scope: Valuation) -> Event:
    holds, provisos = answer(session, session.animation.predicate(term, scope.types), scope)
    return Event("ok", "true" if holds else "false", provisos)


def answer(session: Session, term: Term, scope: Valuation) -> tuple[Value, tuple[str, ...]]:
    """The value of a lowered term, and what it rests on."""
    engine = session.animation.engine
    value = engine.evaluate(term, scope.values)
    if session.explain_last is None:
        session.explain_last = lambda: f"the solver evaluated {term_text(term, session.markup)}"
    return value, tuple(engine.provisos(term))
