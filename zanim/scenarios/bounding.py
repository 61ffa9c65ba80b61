"""The commands that set the terms of later answers: `let`, `scope` and `invariant`."""

from __future__ import annotations

import re

from zanim.animation.quoting import equation_text
from zanim.animation.valuations import Typed
from zanim.checker.types import INTEGER, Given, Power
from zanim.checker.wording import nearest
from zanim.runtime.trouble import Undecided, Undefined
from zanim.runtime.values import Value
from zanim.scenarios.evaluating import term_in
from zanim.scenarios.events import Event, warning
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.scenarios.stepping import number_in
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span

_LET = "let x == E"
_SCOPE = "scope NAME 3, scope NAME == E, or scope NAME off"


def _split(argument: Span, pattern: str, usage: str) -> tuple[Span, Span]:
    """The text on each side of the first match of `pattern`."""
    found = re.search(pattern, argument.text)
    if found is None:
        raise error("usage", f"write {usage}", argument)
    start, end = argument.start + found.start(), argument.start + found.end()
    return trimmed(argument.source, argument.start, start), trimmed(argument.source, end, argument.end)


def _name_in(session: Session, text: Span, usage: str) -> str:
    term = term_in(session, text, usage)
    if not isinstance(term, nodes.Name) or term.actuals:
        raise error("usage", f"a name is needed here: {usage}", text)
    return term.text


def _equation(session: Session, name: str, typed: Typed) -> str:
    return equation_text(name, typed, "==", session.markup)


def let(session: Session, argument: Span) -> Event:
    animation = session.animation
    if not argument.text:
        named = animation.pins.overridden(animation.names).entries()
        lines = [_equation(session, name, Typed(value, type_)) for name, value, type_ in named]
        return Event("ok", "\n".join(lines) or "nothing has been named or pinned")
    left, right = _split(argument, "==", _LET)
    name = _name_in(session, left, _LET)
    constant = animation.constant_type(name)
    if constant is None and name in animation.specification.globals:
        raise error("redefinition", f"{name} is already defined, and is not a constant that can be pinned", left)
    if name in animation.in_scope().values and name not in animation.names.values:
        raise error("redefinition", f"{name} is a variable of the animation, which only a step can change", left)
    typed = animation.evaluate(term_in(session, right, _LET), constant)
    if constant is None:
        animation.let(name, typed)
        return Event()
    _check_pin(session, name, typed.value, right)
    earlier = {**animation.engine.chosen, **animation.pins.values}.get(name, typed.value)
    stale = animation.state is not None and earlier != typed.value
    animation.let(name, typed)
    caution = warning("stale-state", f"the current state was reached with another value of {name}; `do` starts again")
    return Event(message=f"pinned {_equation(session, name, typed)}", diagnostics=(caution,) if stale else ())


def _check_pin(session: Session, name: str, value: Value, where: Span) -> None:
    try:
        session.animation.try_pin(name, value)
    except Undefined as trouble:
        raise error("inconsistent", f"{name} cannot have this value", where, trouble.reason) from None
    except Undecided:
        # Other constants may have to be pinned first. Whatever needs this one will say so.
        pass


def scope(session: Session, argument: Span) -> Event:
    animation = session.animation
    if not argument.text:
        return Event("ok", "\n".join(_scope_text(session, name) for name in animation.scopes) or "no scope is set")
    listed = "==" in argument.text
    left, right = _split(argument, "==" if listed else r"\s+(?=\S+$)", _SCOPE)
    given = _given_set(session, left)
    if listed:
        animation.scope(given.name, _elements(session, given, right))
    elif right.text == "off":
        animation.scope(given.name, None)
        return Event(message=f"{given.name} has no scope")
    else:
        size = number_in(right, _SCOPE)
        if size > animation.limits.setsize:
            raise error("too-large", f"a scope has at most {animation.limits.setsize:,} elements (setsize)", right)
        animation.scope(given.name, size)
        if len(animation.scopes[given.name]) > size:
            crowded = f"more than {size} elements of {given.name} are already in use, and the scope holds them all"
            return Event(message=_scope_text(session, given.name), diagnostics=(warning("scope-size", crowded),))
    return Event(message=_scope_text(session, given.name))


def _given_set(session: Session, text: Span) -> Given:
    name = _name_in(session, text, _SCOPE)
    known = session.animation.specification.globals
    if name in (INTEGER.name, "𝔸"):
        return INTEGER
    if name in known and known[name].kind == "given":
        return Given(name)
    close = nearest(name, [other for other in known if known[other].kind == "given"])
    hint = f"did you mean `{close}`?" if close else "a scope bounds a given set, or the integers ℤ"
    raise error("not-given-set", f"{name} is not a given set", text, hint)


def _elements(session: Session, given: Given, text: Span) -> frozenset[Value]:
    elements = session.animation.evaluate(term_in(session, text, _SCOPE), Power(given)).value
    if not isinstance(elements, frozenset):
        raise error("too-large", "a scope must be a finite set, small enough to write out", text)
    return elements


def _scope_text(session: Session, name: str) -> str:
    return f"scope {_equation(session, name, Typed(session.animation.scopes[name], Power(Given(name))))}"


def invariant(session: Session, argument: Span) -> Event:
    animation = session.animation
    if not argument.text:
        return Event("ok", "\n".join(term.span.text for term in animation.invariants) or "no invariant is set")
    term = animation.read(argument)
    animation.watch(term)
    breaches = () if animation.state is None else animation.breaches(animation.state)
    if any(breach.invariant == term.span.text and breach.trouble is None for breach in breaches):
        return Event(diagnostics=(warning("invariant", "this invariant is already false in the current state"),))
    return Event()
