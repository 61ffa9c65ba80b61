"""Finding the elements of a given set that are in sight: the terms that could hold any, and what their values hold."""

from __future__ import annotations

from collections.abc import Set
from functools import lru_cache

from zanim.checker.types import INTEGER, Free, Given, Power, Type, components, parts
from zanim.core.terms import Constant, Datum, Term, Var, in_order, subterms
from zanim.runtime.memo import CAPACITY, remembered
from zanim.runtime.strings import strings_in
from zanim.runtime.values import Value
from zanim.solver.steps import Goal


def terms_in_sight(type_: Type, goal: Goal, known: Set[Var]) -> tuple[Term, ...]:
    """Everything known that could hold an element of the given sets in a type."""
    givens = {part for part in parts(type_) if isinstance(part, Given) and part != INTEGER}
    inside = subterms(*(conjunct.term for conjunct in goal.conjuncts), goal.output)
    written = [term for term in inside if isinstance(term, Datum | Constant) and term.free <= known]
    return tuple(term for term in (*in_order(known), *written) if term.type and not givens.isdisjoint(parts(term.type)))


def elements_in(value: Value, type_: Type, given: str) -> frozenset[str]:
    if type(value) is frozenset:
        assert isinstance(type_, Power)
        return _in_set(value, type_.element, given)
    return _walk([(value, type_)], given)


@remembered
def _in_set(elements: frozenset[Value], element: Type, given: str) -> frozenset[str]:
    return _walk([(each, element) for each in elements], given) if _can_hold(element, given) else frozenset()


@lru_cache(CAPACITY)
def _can_hold(type_: Type, given: str) -> bool:
    return Given(given) in parts(type_)


def _walk(pending: list[tuple[Value, Type]], given: str) -> frozenset[str]:
    found: set[str] = set()
    while pending:
        value, type_ = pending.pop()
        if not _can_hold(type_, given):
            continue
        if isinstance(type_, Given):
            found.add(value)
        elif isinstance(type_, Power):
            found |= _in_set(value, type_.element, given) if type(value) is frozenset else strings_in(value)
        elif isinstance(type_, Free):
            if type(value) is tuple and (argument := type_.branches[value[0]][1]) is not None:
                pending.append((value[1], argument))
        else:
            pending += zip(value, components(type_), strict=True)
    return frozenset(found)
