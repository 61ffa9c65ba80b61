"""Inputs that make a guard refuse, found by solving for them.

The second guard of   ∃ h • P ∧ G   refuses the inputs that satisfy   (∃ h • P ∧ ¬ G) ∧ ¬ (∃ h • P ∧ G)
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from zanim.core.building import conjunction, exists, negation
from zanim.core.schemas import Schema, precondition
from zanim.core.terms import Term, Var, in_order
from zanim.coverage.targets import Guard
from zanim.solver.reasons.opening import Opened
from zanim.solver.reasons.outline import BEFORE, is_result


def against_guard(operation: Schema, guard: Guard, inputs: Collection[str]) -> tuple[Schema, ...]:
    """Schemas over the state and the inputs. The last is satisfied wherever the guard is the first thing to fail.

    Any before it also satisfies the later guards, and so gives a test that fails if this guard alone is deleted.
    """
    given = {variable for name, variable in operation.variables.items() if not is_result(name)}
    state = {variable for variable in given if variable.name not in inputs}
    lines = [line for line in guard.outline.lines if not (line.role == "invariant" and line.term.free <= state)]
    earlier = [line.term for line in lines if line.position < guard.line.position]
    later = [
        line.term
        for line in lines
        if line.position > guard.line.position and line.role == "precondition" and line.stage == BEFORE
    ]
    failing = [*earlier, negation(guard.line.term)]
    is_hidden = not guard.line.term.free <= given
    never = [negation(_hiding([*earlier, guard.line.term], given))] if is_hidden else []
    variants = [failing + later, failing] if later else [failing]
    return tuple(_over(operation, inputs, conjunction((_hiding(each, given), *never))) for each in variants)


def against_operation(operation: Schema, inputs: Collection[str]) -> tuple[Schema, ...]:
    """The inputs that are as declared, and that the operation still refuses."""
    declared = [
        term
        for term, origins in Opened(operation.predicate).places.items()
        if any(origin.declaration for origin in origins) and term.free <= {operation.variables[name] for name in inputs}
    ]
    return (_over(operation, inputs, conjunction((*declared, negation(precondition(operation).predicate)))),)


def _hiding(terms: Iterable[Term], given: set[Var]) -> Term:
    whole = conjunction(terms)
    return exists(in_order(whole.free - given), whole)


def _over(operation: Schema, inputs: Collection[str], predicate: Term) -> Schema:
    return Schema({name: operation.variables[name] for name in inputs}, predicate)
