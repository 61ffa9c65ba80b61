"""One solution of an operation, as Python sees it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from zanim.animation import steps
from zanim.animation.quoting import assignments_text
from zanim.api.exporting import Variables
from zanim.api.outcomes import answering
from zanim.core.schemas import Schema


class Step:
    """One way in which an operation can go. It never changes, whatever the animation does next."""

    def __init__(self, step: steps.Step, initial: Schema) -> None:
        self._step = step
        self._engine = step.request.engine
        self._initial = initial

    @property
    def operation(self) -> str:
        return self._step.operation

    @cached_property
    def inputs(self) -> Mapping[str, Any]:
        """Those that were given and those that were solved for, named without the `?`."""
        return Variables(self._engine, self._step.inputs, "?")

    @cached_property
    def outputs(self) -> Mapping[str, Any]:
        """Named without the `!`."""
        return Variables(self._engine, self._step.outputs, "!")

    @cached_property
    def before(self) -> Mapping[str, Any]:
        """The whole state before the step."""
        return Variables(self._engine, self._step.before)

    @cached_property
    def after(self) -> Mapping[str, Any]:
        """The whole state after the step, named without primes."""
        return Variables(self._engine, self._step.after)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The scopes and chosen constants that the step rests on, and any schema of the initial state that it broke."""
        from zanim.solver.explaining import broken_invariants

        step, schema = self._step, self._step.request.schema
        with answering(self._engine):
            broken = broken_invariants(self._engine, self._initial, schema, step.before.values, step.after.values)
            return (*self._engine.provisos(schema.predicate), *broken)

    @cached_property
    def explanation(self) -> str:
        """What was chosen for the operation's hidden variables."""
        from zanim.solver.explaining import explain_success

        request = self._step.request
        with answering(self._engine):
            return explain_success(self._engine, request.schema, {**request.known, **(self._step.solution or {})})

    def __repr__(self) -> str:
        return f"<Step {self.operation}{assignments_text(self._step.inputs.overridden(self._step.outputs))}>"

    def _repr_html_(self) -> str:
        from zanim.api.displaying import variables_html

        step = self._step
        shown = step.inputs.overridden(step.outputs, step.after.only(step.changed).primed())
        return variables_html(self._engine, self.operation, shown, self.notes)
