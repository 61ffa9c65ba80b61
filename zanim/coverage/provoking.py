"""Inputs that make a guard refuse, found by solving for them.

The second guard of   ∃ h • P ∧ G   refuses the inputs that satisfy   (∃ h • P ∧ ¬ G) ∧ ¬ (∃ h • P ∧ G)
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from zanim.core.building import conjunction, exists, negation
from zanim.core.schemas import Schema, precondition
from zanim.core.terms import Call, Term, Var, in_order
from zanim.coverage.targets import Guard
from zanim.solver.reasons.opening import Opened
from zanim.solver.reasons.outline import BEFORE, is_result


class Provocation(NamedTuple):
    """Schemas over the state and the inputs, whose solutions are inputs to try.

    `exact` holds wherever the guard is the first thing to be false. `alone` also satisfies the later guards, and so
    gives a test that fails if just this guard is deleted. `lenient` allows for earlier predicates that are undefined.
    """

    exact: Schema
    alone: Schema | None = None
    lenient: Schema | None = None


def against_guard(operation: Schema, guard: Guard, inputs: Collection[str]) -> Provocation:
    given = {variable for name, variable in operation.variables.items() if not is_result(name)}
    state = {variable for variable in given if variable.name not in inputs}
    lines = [line for line in guard.outline.lines if not (line.role == "invariant" and line.term.free <= state)]
    position, term = guard.line.position, guard.line.term
    earlier = [line.term for line in lines if line.position < position]
    later = [
        each.term for each in lines if each.position > position and each.role == "precondition" and each.stage == BEFORE
    ]
    never = [] if term.free <= given else [negation(_hiding([*earlier, term], given))]

    def failing_after(others: list[Term]) -> Schema:
        return _over(operation, inputs, conjunction((_hiding([*others, negation(term)], given), *never)))

    not_false = [
        Call("possibly", (each,)) if each.partial else each
        for each in earlier
        if not each.partial or each.free <= given
    ]
    return Provocation(
        failing_after(earlier),
        failing_after(earlier + later) if later else None,
        failing_after(not_false) if not_false != earlier else None,
    )


def against_operation(operation: Schema, inputs: Collection[str]) -> Provocation:
    """The inputs that are as declared, and that the operation still refuses."""
    declared = [
        term
        for term, origins in Opened(operation.predicate).places.items()
        if any(origin.declaration for origin in origins) and term.free <= {operation.variables[name] for name in inputs}
    ]
    return Provocation(_over(operation, inputs, conjunction((*declared, negation(precondition(operation).predicate)))))


def _hiding(terms: Iterable[Term], given: set[Var]) -> Term:
    whole = conjunction(terms)
    return exists(in_order(whole.free - given), whole)


def _over(operation: Schema, inputs: Collection[str], predicate: Term) -> Schema:
    return Schema({name: operation.variables[name] for name in inputs}, predicate)
