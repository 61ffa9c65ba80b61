"""Reading axioms as rules that give a function's value, or a set's membership, at one point.

∀ n : ℕ₁ • f n = n * f (n - 1)   becomes   f a = y   if   ∃ n : ℕ₁ • n = a ∧ y = n * f (n - 1)
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from zanim.checker.types import INTEGER, Power
from zanim.core.building import conjunction, element_type, number
from zanim.core.conjuncts import Clause, Conjunct, clauses
from zanim.core.terms import (
    FUNCTION_SPACES,
    TOTAL_SPACES,
    Binder,
    Call,
    Carrier,
    Constant,
    Origin,
    Term,
    Var,
    bare,
    items_of,
    subterms,
)


class Rule(NamedTuple):
    """For all values of the variables that meet the guards, `result` is the function's value at the `patterns`.

    A curried function has a pattern for each argument. An implicit rule has no result but a `claim` about `use`.
    """

    variables: tuple[Var, ...]
    guards: tuple[Term, ...]
    patterns: tuple[Term, ...]
    result: Term | None
    claim: Term
    use: Term
    origin: Origin | None

    def shortened(self, arity: int) -> Rule:
        """A rule of a curried function, as a claim about its result for the first few arguments."""
        use = self.use
        for _ in self.patterns[arity:]:
            use = use.children[0]
        return self._replace(patterns=self.patterns[:arity], result=None, use=use)


class SetRule(NamedTuple):
    """A set holds all that is `admitted`. If the rule also says "only if", it holds nothing else that is `decided`."""

    admitted: Binder
    decided: Term | None


def mentions(term: Term, constant: Constant) -> bool:
    return any(part is constant for part in subterms(term))


def _arguments(term: Term, function: Constant) -> tuple[Term, ...]:
    """The arguments to which the term applies the function, one after another; none if it is something else."""
    found: list[Term] = []
    while isinstance(term, Call) and term.operator == "apply":
        found.insert(0, term.children[1])
        term = term.children[0]
    return tuple(found) if term is function else ()


def function_rules(function: Constant, conjunct: Conjunct) -> list[Rule]:
    return [rule for clause in clauses(conjunct.term) for rule in _in_clause(function, clause, conjunct.origin)]


def _in_clause(function: Constant, clause: Clause, origin: Origin | None) -> Iterator[Rule]:
    variables, guards, claim = clause
    match claim:
        case Call("=", (left, right)):
            # `c = f 5` defines `c`.
            for use, result in ((left, right), (right, left))[: 1 + (not isinstance(left, Constant))]:
                if (patterns := _arguments(use, function)) and not any(mentions(each, function) for each in patterns):
                    yield Rule(variables, guards, patterns, result, claim, use, origin)
                    return
            if left is function and isinstance(body := bare(right), Binder) and mentions(body, function):
                if pair := items_of(body.body):
                    yield Rule(body.variables, (body.condition,), pair[:1], pair[1], claim, left, origin)
                return
            if isinstance(left, Constant) and not variables:
                return
        case Call("∈", (element, elements)) if elements is function and (pair := items_of(element)):
            yield Rule(variables, guards, pair[:1], pair[1], claim, element, origin)
            return
        case Call("⇔", sides):
            for condition, consequence in (sides, sides[::-1]):
                found = list(_in_clause(function, Clause(variables, (*guards, condition), consequence), origin))
                if found and found[0].result is not None and not mentions(condition, function):
                    yield from found
                    return
    visible = frozenset(variables).union(claim.free, *(guard.free for guard in guards))
    if (only := _one_use(function, (*guards, claim))) is not None and only.free <= visible:
        yield Rule(variables, guards, _arguments(only, function), None, claim, only, origin)


def _one_use(function: Constant, terms: tuple[Term, ...]) -> Term | None:
    """The longest application that every application of the function begins with: of `f s i` and `f s j`, `f s`."""
    uses = [part for part in subterms(*terms) if _arguments(part, function)]
    found: Term | None = None
    for arity in count(1):
        here = [use for use in uses if len(_arguments(use, function)) == arity]
        if len(here) != 1:
            break
        found = here[0]
    return found


def set_rules(constant: Constant, conjunct: Conjunct) -> list[SetRule]:
    return [rule for clause in clauses(conjunct.term) for rule in _of_members(constant, clause)]


def _of_members(constant: Constant, clause: Clause) -> Iterator[SetRule]:
    variables, guards, claim = clause
    match claim:
        case Call("∈", (element, elements)) if elements is constant:
            yield SetRule(Binder("set", variables, conjunction(guards), element), None)
        case Call("⇔", sides):
            # Of two memberships, the one on the left is being defined.
            for membership, condition in (sides, sides[::-1]):
                match bare(membership):
                    case Call("∈", (element, Constant() as elements)):
                        if elements is constant:
                            admitted = Binder("set", variables, conjunction((*guards, condition)), element)
                            yield SetRule(admitted, Binder("set", variables, conjunction(guards), element))
                        return
        case Call("=", (left, Binder("set") as body)) if left is constant and mentions(body, constant):
            yield SetRule(body, Carrier(element_type(constant)))


def is_declaration(constant: Constant, term: Term) -> bool:
    return isinstance(term, Call) and term.operator == "∈" and term.children[0] is constant


def declares_function(constant: Constant, term: Term) -> bool:
    space = bare(term.children[1]) if is_declaration(constant, term) else None
    return isinstance(space, Call) and (space.operator in FUNCTION_SPACES or "seq" in space.operator)


def declares_total(constant: Constant, term: Term) -> bool:
    space = bare(term.children[1]) if is_declaration(constant, term) else None
    return isinstance(space, Call) and space.operator in TOTAL_SPACES


def asks_for_domain(rule: Rule, function: Constant) -> bool:
    """Whether the rule applies only to what is in the function's domain already."""
    return any(
        isinstance(part, Call) and part.operator in ("dom", "#") and part.children == (function,)
        for part in subterms(*rule.guards)
    )


def stated_domain(constant: Constant, term: Term, is_sequence: bool) -> Term | None:
    """The domain, if an axiom gives it outright, or gives a sequence's length."""
    if isinstance(term, Call) and term.operator == "=":
        for side, other in (term.children, term.children[::-1]):
            if isinstance(side, Call) and side.children == (constant,) and not mentions(other, constant):
                if side.operator == "dom":
                    return other
                if side.operator == "#" and is_sequence:
                    return Call("..", (number(1), other), Power(INTEGER))
    return None


def defined_by(term: Term) -> Term | None:
    """The constant to which an axiom gives a value outright."""
    match term:
        case Call("=", (Constant() as constant, value)) if not mentions(value, constant):
            return constant
    return None
