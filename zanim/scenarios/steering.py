"""The commands that say what a search may do: `using`, `fix` and `final`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase

from zanim.animation.quoting import assignments_text
from zanim.animation.structure import recognise
from zanim.animation.valuations import NOTHING, Typed, is_input
from zanim.checker.types import Type
from zanim.checker.wording import suggestion
from zanim.scenarios.checking import schema_name_in
from zanim.scenarios.evaluating import term_in
from zanim.scenarios.events import Event
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.diagnostics import ZanimError, error
from zanim.syntax.printing import print_name
from zanim.syntax.source import Span

_USING = "using Op, ..."
_FIX = "fix x? := E"


def using(session: Session, argument: Span) -> Event:
    animation = session.animation
    if argument.text == "*":
        animation.operations = None
    elif argument.text:
        animation.operations = tuple(dict.fromkeys(_operations(session, argument)))
    names = ", ".join(print_name(name, session.markup) for name in animation.structure().operations)
    if not argument.text:
        return Event("ok", names or "no schema looks like an operation on this state")
    return Event(message=f"using {names}" if "*" in argument.text else "")


def _operations(session: Session, argument: Span) -> Iterator[str]:
    animation = session.animation
    words = [
        Span(argument.source, *found.span())
        for found in re.compile(r"[^,\s()]+").finditer(argument.source.text, argument.start, argument.end)
    ]
    if not words:
        raise error("usage", f"the name of a schema is needed: {_USING}", argument)
    for word in words:
        if "*" not in word.text:
            yield schema_name_in(session, word, _USING)
            continue
        every = recognise(
            animation.specification, animation.state, animation.initial, animation.state_schema
        ).operations
        matches = [name for name in every if fnmatchcase(name, word.text.replace("\\_", "_"))]
        if not matches:
            raise error("unknown-name", f"no top-level operation matches {word.text}", word)
        yield from matches


def fix(session: Session, argument: Span) -> Event:
    if not argument.text:
        return Event("ok", assignments_text(session.fixed, session.markup)[1:-1] or "no input is fixed")
    if argument.text == "off":
        session.fixed = NOTHING
        return Event()
    found = re.search(r":=|\soff$", argument.text)
    if found is None:
        raise error("usage", f"write {_FIX}, or fix x? off", argument)
    left = trimmed(argument.source, argument.start, argument.start + found.start())
    name, types = _input(session, left)
    if found[0] == ":=":
        term = term_in(session, trimmed(argument.source, argument.start + found.end(), argument.end), _FIX)
        session.fixed = session.fixed.with_value(name, _value(session, term, types))
    else:
        session.fixed = session.fixed.only(other for other in session.fixed.values if other != name)
    return Event()


def _input(session: Session, text: Span) -> tuple[str, list[Type]]:
    """An input's name, and the types that it has: first in the operations that are in use, then in other schemas."""
    specification, term = session.animation.specification, term_in(session, text, _FIX)
    inputs: dict[str, dict[Type, None]] = {}
    for schema in (*session.animation.structure().operations, *specification.globals):
        signature = specification.signature(schema)
        for name, type_ in signature.fields if signature else ():
            if is_input(name):
                inputs.setdefault(name, {})[type_] = None
    name = term.text if isinstance(term, nodes.Name) else text.text
    if name not in inputs:
        raise error("unknown-name", f"no schema has the input {name}", text, *suggestion(name, inputs))
    return name, list(inputs[name])


def _value(session: Session, term: nodes.Term, types: list[Type]) -> Typed:
    mistakes = []
    for type_ in types:
        try:
            return session.animation.evaluate(term, type_)
        except ZanimError as mistake:
            mistakes.append(mistake)
    raise mistakes[0]


def final(session: Session, argument: Span) -> Event:
    animation = session.animation
    if not argument.text:
        return Event("ok", session.final.span.text if session.final else "no states are declared final")
    term = None if argument.text == "off" else animation.read(argument)
    if term is not None:
        animation.specification.check_predicate(term, {**animation.names.types, **animation.structure().variables})
    session.final = term
    return Event()
