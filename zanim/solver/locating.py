"""Saying which term had no value, or which limit stopped a search, and where."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from os.path import basename
from typing import TYPE_CHECKING

from zanim.checker.types import INTEGER, Power
from zanim.core.building import conjunction, member, number, type_of
from zanim.core.quoting import term_text, value_text
from zanim.core.schemas import Schema
from zanim.core.terms import At, Binder, Call, Carrier, Constant, Datum, Named, Origin, Term, Var, bare
from zanim.runtime.trouble import INTEGER_REMEDY, Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.solver.agenda import TEMPORARY
from zanim.syntax.nodes import Markup

if TYPE_CHECKING:
    from zanim.solver.engine import Engine, Question

_LONGEST = 120


def shortened(text: str, longest: int = _LONGEST) -> str:
    return text if len(text) <= longest else text[: longest - 4] + " ..."


def place(origin: Origin) -> str:
    """As in `secure.zed:148, in Cancel`."""
    where = f"{basename(origin.span.source.name)}:{origin.span.line}"
    return f"{where}, in {origin.schema}" if origin.schema else where


def describe(engine: Engine, trouble: Trouble, markup: Markup) -> str:
    origin = next((site.origin for site in trouble.sites if site.origin), None)
    if isinstance(trouble, Undecided):
        text = trouble.reason
        if trouble.sites and origin:
            text += f", in {shortened(term_text(trouble.sites[0].term, markup))} ({place(origin)})"
        return f"{text}; {_remedy(engine, trouble, markup)}"
    if not trouble.sites:
        return trouble.reason
    term, values, _ = trouble.sites[0]
    try:
        with engine.budgeted():
            term, origin, reason = _innermost(engine, term, values, origin, trouble.reason)
            shown = _operands(engine, term, values, markup)
    except Trouble:
        reason, shown = trouble.reason, []
    text = f"{shortened(term_text(term, markup))} has no value: {reason}"
    text += (f", with {', '.join(shown)}" if shown else "") + (f" ({place(origin)})" if origin else "")
    return text + (_if_defined(engine, term, trouble.question, markup) if trouble.question else "")


def _if_defined(engine: Engine, term: Term, question: Question, markup: Markup) -> str:
    """When a function that is being solved for lacks a point, the real cause is why it cannot have it."""
    schema, known = question
    if not (isinstance(term, Call) and term.operator == "apply" and term.free <= set(schema.variables.values())):
        return ""
    function, argument = term.children
    if not isinstance(function, Var) or function.name in known:
        return ""
    from zanim.solver.explaining import explain

    inside = member(argument, Call("dom", (function,), Power(type_of(argument))))
    defined = Schema(schema.variables, conjunction((schema.predicate, inside)))
    with suppress(Trouble):
        if next(engine.solve(defined, known), None) is None:
            return f"; and with {term_text(inside, markup)}, {explain(engine, defined, known).summary(markup)}"
    return ""


def _remedy(engine: Engine, trouble: Undecided, markup: Markup) -> str:
    if trouble.remedy == INTEGER_REMEDY:
        if INTEGER.name in engine.scopes:
            return "a scope on the integers never cuts a set down, so bound it in the specification"
        digits = Call("..", (number(0), number(9)), Power(INTEGER))
        return f"try `scope {term_text(Carrier(INTEGER), markup)} == {term_text(digits, markup)}`"
    return f"try `{trouble.remedy}`" if trouble.remedy else "give it a value, or add a predicate that bounds it"


def _innermost(
    engine: Engine, term: Term, values: Mapping[Var, Value], origin: Origin | None, reason: str
) -> tuple[Term, Origin | None, str]:
    """Go down into whichever operand is undefined, until there is none."""
    if isinstance(term, At):
        origin = term.origin
    operands = term.children if isinstance(term, Call | At | Named) else ()
    # An application that a plan knew to be outside its domain has only its name left.
    operands = tuple(each for each in operands if not (isinstance(each, Call) and each.operator == "outside"))
    if isinstance(term, Call) and term.operator == "if" and operands[0].free <= values.keys():
        try:
            operands = (operands[1 if engine.compiler.value(operands[0], values) else 2],)
        except Undefined:
            operands = operands[:1]
    for operand in operands:
        is_comprehension = isinstance(inner := bare(operand), Binder) and inner.kind == "set"
        if not operand.partial or (is_comprehension and isinstance(term, Call) and term.operator == "apply"):
            continue
        try:
            if operand.free <= values.keys():
                engine.compiler.value(operand, values, written=False)
        except Undefined as inner_trouble:
            return _innermost(engine, operand, values, origin, inner_trouble.reason)
        if (
            not operand.free <= values.keys()
            and (found := _innermost(engine, operand, values, origin, reason))[0].free <= values.keys()
        ):
            return found
    return term, origin, reason


def _operands(engine: Engine, term: Term, values: Mapping[Var, Value], markup: Markup) -> list[str]:
    shown = []
    for operand in reversed(term.children if isinstance(term, Call) else ()):
        is_named = not isinstance(operand, Datum | Constant) and all(each.name != TEMPORARY for each in operand.free)
        if is_named and operand.type is not None and not operand.symbolic and operand.free <= values.keys():
            value = value_text(engine.compiler.value(operand, values), operand.type, markup)
            shown.append(f"{shortened(term_text(operand, markup))} = {shortened(value)}")
    return shown
