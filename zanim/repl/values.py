"""The values that are in sight, in the state, the scopes and the names, written as they would be typed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from zanim.checker.types import INTEGER, Free, Given, Power, Product, Record, Type, components, parts
from zanim.core.quoting import value_text
from zanim.runtime.symbolic import Symbolic
from zanim.runtime.values import Value, ordered
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.printing import print_name
from zanim.syntax.strings import quote

_MOST_COMPOUND = 500


def values_in_sight(session: Session, type_: Type) -> Iterator[tuple[str, str]]:
    """Values of the type, then the names that have it, each with a remark. A set is offered only by its name."""
    animation = session.animation
    if isinstance(type_, Free):
        for name, argument in type_.branches:
            yield print_name(name, session.markup) + "(" * (argument is not None), type_.name
    elif isinstance(type_, Given) and type_ != INTEGER:
        yield from strings_in_sight(session, type_)
    elif not isinstance(type_, Power):
        found = (value for value in _held(session)[type_] if _is_written_out(value))
        for value in ordered(found)[:_MOST_COMPOUND]:
            yield value_text(value, type_, session.markup), ""
    constants = {name: one.type for name, one in animation.specification.globals.items() if one.kind != "branch"}
    state = {} if animation.state is None else animation.state.types
    for name, held in {**constants, **state, **animation.names.types}.items():
        if held == type_:
            yield print_name(name, session.markup), ""


def strings_in_sight(session: Session, within: Type | None) -> Iterator[tuple[str, str]]:
    """The elements of the given sets that a type holds, or of them all, each with the name of its set."""
    held = _held(session)
    for type_ in held if within is None else parts(within):
        if isinstance(type_, Given) and type_ != INTEGER:
            for element in sorted(held.get(type_, ())):
                yield quote(element, session.markup), type_.name


def _held(session: Session) -> dict[Type, list[Value]]:
    """Every part of every value in sight, by its type."""
    animation = session.animation
    pending = [(value, type_) for _, value, type_ in animation.in_scope().overridden(animation.pins).entries()]
    pending += [(elements, Power(Given(name))) for name, elements in animation.scopes.items()]
    pending += [
        (term.value, type_)
        for term, type_ in animation.specification.findings.types.items()
        if isinstance(term, nodes.Constant) and isinstance(term.value, str) and isinstance(type_, Given)
    ]
    # By identity, which is cheap and cannot set off the comparison of two symbolic sets.
    found: dict[Type, dict[int, Value]] = defaultdict(dict)
    while pending:
        value, type_ = pending.pop()
        if id(value) not in found[type_]:
            found[type_][id(value)] = value
            pending += _inside(value, type_)
    return defaultdict(list, {type_: list(values.values()) for type_, values in found.items()})


def _inside(value: Value, type_: Type) -> list[tuple[Value, Type]]:
    if isinstance(type_, Power) and isinstance(value, frozenset):
        return [(element, type_.element) for element in value]
    if isinstance(type_, Product | Record):
        return list(zip(value, components(type_), strict=True))
    if isinstance(type_, Free) and isinstance(value, tuple) and (argument := type_.branches[value[0]][1]):
        return [(value[1], argument)]
    return []


def _is_written_out(value: Value) -> bool:
    if isinstance(value, tuple | frozenset):
        return all(map(_is_written_out, value))
    return not isinstance(value, Symbolic)
