"""What one step covers: its operation, the branches that it took, and the guards that refused it or a branch of it."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from zanim.animation.steps import Step
from zanim.core.schemas import Schema
from zanim.core.terms import Term, Var
from zanim.coverage.targets import Branch, Target, Targets, target_at, targets_of
from zanim.runtime.values import Value
from zanim.solver.explaining import Explanation, explain
from zanim.solver.reasons.outline import is_result
from zanim.solver.reasons.probing import Prober, Verdict


class Hit(NamedTuple):
    """A target that a step covers or, if it is not `certain`, that the limits left in doubt."""

    target: Target
    certain: bool = True


def hits(step: Step, covered: Container[Target] = ()) -> Iterator[Hit]:
    """No work is spent on what is already `covered`. A step that is undefined or unknown covers nothing."""
    request = step.request
    targets = targets_of(request.engine.lowering, request.schema)
    if step.solution is not None:
        yield Hit(Target("success", step.operation))
        values = {**request.known, **step.solution}
        prober = Prober(request.engine, patient=True)
        for branch in targets.branches:
            if branch.target not in covered:
                found = verdict_on(branch, prober, request.schema, values)
                if found in ("satisfied", "undecided"):
                    yield Hit(branch.target, found == "satisfied")
        yield from _turned_down(step, targets, values, covered)
    elif step.explanation is not None:
        yield Hit(Target("refusal", step.operation))
        yield from _culprits(step.explanation)


def verdict_on(branch: Branch, prober: Prober, schema: Schema, values: Mapping[str, Value]) -> Verdict:
    """Whether the branch accounts for a solution of the schema."""
    return prober.verdict(branch.conditions, _of_variables(schema, values))


def _of_variables(schema: Schema, values: Mapping[str, Value]) -> dict[Var, Value]:
    return {variable: values[variable.name] for variable in schema.predicate.free if variable.name in values}


def _turned_down(
    step: Step, targets: Targets, values: Mapping[str, Value], covered: Container[Target]
) -> Iterator[Hit]:
    """The guards that refused one schema of a disjunction, in a step that another schema allowed."""
    engine, schema = step.request.engine, step.request.schema
    before = {name: value for name, value in values.items() if not is_result(name)}
    waiting: dict[Term, list[Target]] = {}
    for guard in targets.guards:
        if guard.branch is not None and guard.target not in covered:
            waiting.setdefault(guard.within, []).append(guard.target)
    for narrowed, guards in waiting.items():
        found = Prober(engine, patient=True).verdict([narrowed], _of_variables(schema, before))
        if found == "refuted":
            yield from _culprits(explain(engine, Schema(schema.variables, narrowed), before))
        elif found == "undecided":
            yield from (Hit(guard, certain=False) for guard in guards)


def _culprits(explanation: Explanation) -> Iterator[Hit]:
    return (Hit(target_at("guard", origin)) for cause in explanation.culprits for origin in cause.origins)
