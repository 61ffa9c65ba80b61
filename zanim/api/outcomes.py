"""The ways in which a call can fail to give an answer.

They share no base but `Exception`, so that no `except` clause can take a search that gave up for a refusal.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from zanim.animation.steps import Step
from zanim.runtime import trouble as troubles
from zanim.solver.engine import Engine
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.rendering import render


class Error(Exception):
    """zanim cannot accept what it was given: a file, a name, or a value of the wrong type."""

    __module__ = "zanim"


class Undefined(Exception):
    """There is no solution, and the answer turns on a term with no value, such as `f(x)` outside `dom f`."""

    __module__ = "zanim"


class Unknown(Exception):
    """A limit stopped the search, so there may or may not be a solution."""

    __module__ = "zanim"


class Refused(Exception):
    """No values satisfy the schema: the search was complete.

    `reason` is one line. `explanation` gives the predicates that cannot hold together, with their places and values,
    and `schemas` names the schemas in which they were written.
    """

    __module__ = "zanim"

    def __init__(self, operation: str, reason: str, explanation: str, schemas: frozenset[str]) -> None:
        super().__init__(operation, reason, explanation, schemas)
        self.operation = operation
        self.reason = reason
        self.explanation = explanation
        self.schemas = schemas

    def __str__(self) -> str:
        return self.explanation.removeprefix("refused: ")

    def _repr_html_(self) -> str:
        from zanim.api.displaying import text_html

        return text_html(self.explanation)


def refusal(step: Step) -> Refused:
    explanation, request = step.explanation, step.request
    assert explanation is not None
    notes = (f"note: {note}" for note in request.engine.provisos(request.schema.predicate))
    return Refused(step.operation, explanation.summary(), "\n".join([explanation.text(), *notes]), explanation.schemas)


@contextmanager
def accepting() -> Iterator[None]:
    """Turn a mistake in the user's text into an `Error`.

    The engine raises Python's recursion limit, which belongs to the caller's program, so it is put back.
    """
    limit = sys.getrecursionlimit()
    try:
        yield
    except ZanimError as mistake:
        raise Error("\n".join(map(render, mistake.diagnostics))) from None
    finally:
        sys.setrecursionlimit(limit)


@contextmanager
def answering(engine: Engine) -> Iterator[None]:
    """As `accepting`, and turn the engine's trouble into `Undefined` or `Unknown`."""
    with accepting():
        try:
            yield
        except troubles.Trouble as trouble:
            kind = Undefined if isinstance(trouble, troubles.Undefined) else Unknown
            raise kind(engine.describe(trouble)) from None
