"""Last resorts: ways to bound an unknown that would otherwise be sought among endlessly many values.

∀ y : S • x > y   gives   x > max S            a mod d = 0   gives   a = 0 ∨ d * d ≤ a * a
s i = x   becomes   (i ∈ dom s ∧ s i = x) ∨ (i ∉ dom s ∧ undefined)
"""

from __future__ import annotations

from collections.abc import Iterator, Set

from zanim.checker.types import INTEGER, Power
from zanim.core.building import conjunction, disjunction, equal, member, negation, number, type_of
from zanim.core.conjuncts import clauses
from zanim.core.quoting import term_text
from zanim.core.terms import Binder, Call, Datum, Named, Term, Var, bare
from zanim.runtime.values import EMPTY
from zanim.solver.agenda import Agenda
from zanim.solver.estimates import ENDLESS, SizeOf, extent
from zanim.solver.strictness import is_steady, is_strict

_MIRRORED = {"<": ">", "≤": "≥", ">": "<", "≥": "≤"}


def bound_further(agenda: Agenda, size_of: SizeOf) -> bool:
    """Change the agenda in one such way, if there is one."""
    conjuncts = [conjunct for conjunct in agenda.pending.values() if not conjunct.assumed]
    for conjunct in conjuncts:
        implied = (*_by_extremes(conjunct.term, agenda.known), *_by_dividend(conjunct.term, agenda.known))
        if found := [each for each in implied if each not in agenda.mined]:
            agenda.assume(conjunct, found)
            return True
    for conjunct in conjuncts:
        for application in _applications(conjunct.term, agenda.known):
            function, argument = application.children
            inside = member(argument, Call("dom", (function,), Power(type_of(argument))))
            if inside not in agenda.mined and inside not in agenda.pending and extent(function, size_of) < ENDLESS:
                agenda.mined |= {inside}
                cases = conjunction((inside, conjunct.term)), conjunction((negation(inside), _undefined(application)))
                agenda.exchange(conjunct, disjunction(cases))
                return True
    return False


def _by_extremes(term: Term, known: Set[Var]) -> Iterator[Term]:
    for variables, guards, claim in clauses(term):
        if not (variables and isinstance(claim, Call) and claim.operator in _MIRRORED):
            continue
        for relation, (side, other) in (
            (claim.operator, claim.children),
            (_MIRRORED[claim.operator], claim.children[::-1]),
        ):
            others = Binder("set", variables, conjunction(guards), other)
            if others.free <= known and side.free.isdisjoint(variables) and not (side.free <= known or side.partial):
                has_none = disjunction((negation(Call("finite", (others,))), equal(others, Datum(EMPTY, others.type))))
                extreme = Call("max" if relation in ">≥" else "min", (others,), INTEGER)
                yield disjunction((Call("possibly", (has_none,)), Call(relation, (side, extreme))))


def _by_dividend(term: Term, known: Set[Var]) -> Iterator[Term]:
    """The bounds keep 0, where the conjunct is undefined rather than false."""
    match term:
        case Call("=", (Call("mod", (dividend, Var() as divisor)), Datum(0))) | Call(
            "=", (Datum(0), Call("mod", (dividend, Var() as divisor)))
        ) if dividend.free <= known:
            squares = tuple(Call("*", (each, each), INTEGER) for each in (divisor, dividend))
            yield disjunction((Call("possibly", (equal(dividend, number(0)),)), Call("≤", squares)))


def _applications(term: Term, known: Set[Var]) -> Iterator[Call]:
    """Applications of known functions to unknowns, without a value for which the term has none."""
    if not term.partial or term.free <= known or not isinstance(term, Call):
        return
    # A comprehension that is asked about an undefined element may still say no.
    if not (is_strict(term) or term.operator == "¬") or any(isinstance(bare(each), Binder) for each in term.children):
        return
    if term.operator == "apply" and term.children[0].free <= known and is_steady(term.children[1], known):
        yield term
    for operand in term.children:
        yield from _applications(operand, known)


def _undefined(application: Call) -> Term:
    """A predicate with no variables and no value, which is reported as the application."""
    value = Named(term_text(application), Call("outside", (), application.type))
    return Call("=", (value, value))
