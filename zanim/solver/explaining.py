"""Explaining a refusal."""

from __future__ import annotations

from collections.abc import Mapping

from zanim.core.schemas import Schema
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.syntax.nodes import Markup


class Explanation:
    schemas: frozenset[str] = frozenset()

    def summary(self, markup: Markup = "unicode") -> str:
        return "no values satisfy the schema"

    def text(self, markup: Markup = "unicode") -> str:
        return self.summary(markup)


def explain(engine: Engine, schema: Schema, known: Mapping[str, Value]) -> Explanation:
    return Explanation()


def explain_success(engine: Engine, schema: Schema, solution: Mapping[str, Value], markup: Markup = "unicode") -> str:
    return ""


def broken_invariants(
    engine: Engine, initial: Schema, operation: Schema, before: Mapping[str, Value], after: Mapping[str, Value]
) -> list[str]:
    return []
