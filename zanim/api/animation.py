"""A running specification, as Python sees it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from zanim.animation import animation, steps
from zanim.animation.valuations import Valuation
from zanim.api.exporting import Variables, exported
from zanim.api.outcomes import Error, answering
from zanim.api.requests import every_solution, first_solution, requested, source_of
from zanim.api.steps import Step
from zanim.syntax import nodes
from zanim.syntax.diagnostics import ZanimError


class Animation:
    """A current state, and the steps that led to it. A call that raises leaves both as they were."""

    def __init__(self, inner: animation.Animation, start: steps.Step) -> None:
        self._inner = inner
        self._start = start
        inner.history.add(start)

    @property
    def state(self) -> Mapping[str, Any]:
        """The state now, named without primes. Later steps do not change the mapping."""
        return Variables(self._inner.engine, self._state)

    @property
    def history(self) -> tuple[Step, ...]:
        """The steps taken since the start."""
        return tuple(map(self._wrapped, self._inner.history.taken[1:]))

    def step(self, operation: str, values: Mapping[str, object] = {}, /, **inputs: object) -> Step:
        """Take the operation's first solution, or raise `Refused`, `Undefined` or `Unknown`.

        `operation` is a schema's name, or a schema expression. A keyword `x=1` gives the input `x?`, and `x=...`
        leaves it to the solver. `values` can give any variable by its name in Z, such as `"x!"` or `"x'"`.
        """
        step = first_solution(requested(self._inner, operation, values, inputs, starts=False))
        return self.take(self._wrapped(step))

    def alternatives(self, operation: str, values: Mapping[str, object] = {}, /, **inputs: object) -> Iterator[Step]:
        """Every solution in turn, lazily and in a stable order, without moving. A refusal has none.

        The iteration ends only if there are certainly no more, and otherwise raises `Undefined` or `Unknown`.
        """
        return map(self._wrapped, every_solution(requested(self._inner, operation, values, inputs, starts=False)))

    def take(self, step: Step) -> Step:
        """Take one of the `alternatives` of the current state."""
        if not isinstance(step, Step) or step._step.before is not self._state:
            raise Error("only an alternative that was found in the current state can be taken")
        self._inner.history.add(step._step)
        return step

    def undo(self) -> None:
        """Take back the last step."""
        if len(self._inner.history.taken) == 1:
            raise Error("there is no step to undo")
        self._inner.history.undo()

    def evaluate(self, text: str) -> Any:
        """The value of an expression, or the truth of a predicate, over the state and the last inputs and outputs."""
        return evaluated(self._inner, text)

    @property
    def _state(self) -> Valuation:
        assert self._inner.state is not None
        return self._inner.state

    def _wrapped(self, step: steps.Step) -> Step:
        return Step(step, self._start.request.schema)

    def __repr__(self) -> str:
        return f"<Animation {self._position()}>"

    def _position(self) -> str:
        taken = self._inner.history.taken
        return f"after {taken[-1].operation}" + (f", step {len(taken) - 1}" if len(taken) > 1 else "")

    def _repr_html_(self) -> str:
        from zanim.api.displaying import variables_html

        return variables_html(self._inner.engine, f"The state {self._position()}", self._state)


def evaluated(inner: animation.Animation, text: str) -> Any:
    engine, scope = inner.engine, inner.in_scope()
    with answering(engine):
        term = inner.read(source_of(text))
        try:
            return exported(engine, *inner.evaluate(term))
        except ZanimError as as_expression:
            try:
                predicate = inner.predicate(term, scope.types)
            except ZanimError as as_predicate:
                raise (as_predicate if _is_predicate(term) else as_expression) from None
        return bool(engine.evaluate(predicate, scope.values))


def _is_predicate(term: nodes.Term) -> bool:
    is_quantified = isinstance(term, nodes.Binder) and term.kind in ("∀", "∃", "∃₁")
    return is_quantified or isinstance(term, nodes.Relation | nodes.Chain | nodes.Connective | nodes.Unary)
