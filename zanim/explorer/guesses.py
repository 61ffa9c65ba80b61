"""Reading from a plan what it has to guess, as opposed to compute."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from zanim.checker.types import Free, Given
from zanim.core.terms import Datum, Var
from zanim.runtime.symbolic import known_size
from zanim.solver import steps
from zanim.solver.compiler import Compiler

# An input with more values than this may be one that the laws of the state would narrow.
_MANY = 100


def steps_in(plan: Iterable[steps.Step]) -> Iterator[steps.Step]:
    for step in plan:
        yield step
        if isinstance(step, steps.Case):
            yield from steps_in((*step.then, *step.otherwise))
        elif isinstance(step, steps.Union):
            yield from steps_in(each for arm in step.arms for each in arm)


def is_direct(plan: steps.Plan, compiler: Compiler) -> bool:
    """Whether the plan computes the after-state, and guesses nothing else but from a few candidates."""
    return all(_is_modest(step, compiler) for step in steps_in(plan))


def _is_modest(step: steps.Step, compiler: Compiler) -> bool:
    match step:
        case steps.Draw(((variable, _), *_), _, None):
            size = known_size(compiler.carrier(variable.type))
            is_small = isinstance(size, int) and size < _MANY
            return is_small and isinstance(variable.type, Given | Free) and not variable.name.endswith("'")
        case steps.Count(_, (Datum(low),), (Datum(high),)):
            return bool(high - low < _MANY)
        case steps.Narrow():
            return step.from_scope
    return not isinstance(step, steps.Build | steps.Pick | steps.Defer)


def from_scopes(plans: Iterable[steps.Plan]) -> set[Var] | None:
    """The variables whose candidates a scope may limit, or None if part of a plan has yet to be made."""
    found: set[Var] = set()
    for step in steps_in(step for plan in plans for step in plan):
        match step:
            case steps.Defer():
                return None
            case steps.Draw(targets, elements) if step.source is None or elements.symbolic:
                found.update(variable for variable, _ in targets)
            case steps.Narrow() | steps.Pick() | steps.Build():
                found.add(step.variable)
    return found
