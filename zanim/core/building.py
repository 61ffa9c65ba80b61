"""Constructors that simplify as they build. None of them changes whether a term is defined."""

from __future__ import annotations

from collections.abc import Container, Iterable

from zanim.checker.types import INTEGER, Power, Product, Type, components
from zanim.core.terms import FALSE, TRUE, At, Binder, Call, Datum, Named, Origin, Term, Var, items_of
from zanim.runtime.toolkit import TOOLKIT

_FOLDED = frozenset({"tuple", "set", "sequence", "bag display", "construct", "negate", "+", "-"})


def number(value: int) -> Datum:
    return Datum(value, INTEGER)


def type_of(term: Term) -> Type:
    assert term.type is not None, "a predicate has no type"
    return term.type


def element_type(term: Term) -> Type:
    assert isinstance(term.type, Power), "only a set has elements"
    return term.type.element


def unused(name: str, type_: Type, taken: Container[Var]) -> Var:
    serial = 0
    while (variable := Var(name, type_, serial)) in taken:
        serial += 1
    return variable


def call(operator: str, operands: tuple[Term, ...], type_: Type | None = None) -> Term:
    match operator:
        case "∧":
            return conjunction(operands)
        case "∨":
            return disjunction(operands)
        case "¬":
            return negation(operands[0])
        case "=":
            return equal(*operands)
        case "∈":
            return member(*operands)
        case "component" if isinstance(operands[1], Datum):
            return component(operands[0], operands[1].value)
    if operator in _FOLDED or operator == "↦":
        values = [datum.value for datum in map(_datum, operands) if datum is not None]
        if len(values) == len(operands):
            return Datum(TOOLKIT["tuple" if operator == "↦" else operator].function(*values), type_)
    return Call(operator, operands, type_)


def _datum(term: Term) -> Datum | None:
    return term if isinstance(term, Datum) else None


def _joined(operator: str, terms: Iterable[Term], unit: Term, zero: Term) -> Term:
    parts: dict[Term, None] = {}
    for term in terms:
        if term is zero:
            return zero
        if isinstance(term, Call) and term.operator == operator:
            parts.update(dict.fromkeys(term.children))
        elif term is not unit:
            parts[term] = None
    return Call(operator, tuple(parts)) if len(parts) > 1 else next(iter(parts), unit)


def conjunction(terms: Iterable[Term]) -> Term:
    return _joined("∧", terms, TRUE, FALSE)


def disjunction(terms: Iterable[Term]) -> Term:
    return _joined("∨", terms, FALSE, TRUE)


def negation(term: Term) -> Term:
    match term:
        case Datum(value):
            return FALSE if value else TRUE
        case Call("¬", (inner,)):
            return inner
    return Call("¬", (term,))


def equal(left: Term, right: Term) -> Term:
    return TRUE if left is right and not left.partial else Call("=", (left, right))


def member(element: Term, elements: Term) -> Term:
    return TRUE if elements.whole and not element.partial else Call("∈", (element, elements))


def tuple_of(items: Iterable[Term], type_: Type | None = None) -> Term:
    parts = tuple(items)
    return call("tuple", parts, type_ or Product(tuple(map(type_of, parts))))


def component(term: Term, position: int) -> Term:
    type_ = components(type_of(term))[position]
    if isinstance(term, Datum):
        return Datum(term.value[position], type_)
    if (items := items_of(term)) is not None and not term.partial:
        return items[position]
    return Call("component", (term, number(position)), type_)


def exists(variables: Iterable[Var], predicate: Term) -> Term:
    bound = tuple(variables)
    return Binder("∃", bound, TRUE, predicate) if bound and predicate is not TRUE else predicate


def at(origin: Origin | None, predicate: Term) -> Term:
    return predicate if origin is None or predicate is TRUE else At(origin, predicate)


def named(name: str, body: Term) -> Term:
    return body if body is TRUE else Named(name, body)
