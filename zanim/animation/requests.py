"""Turn `Op[x := E]` into a request: the schema as it is already compiled, and values for some of its variables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from zanim.animation.signatures import in_declared_order
from zanim.animation.valuations import NOTHING, Valuation, is_input, is_plain
from zanim.checker.findings import Checked
from zanim.checker.types import Power, Record, Type
from zanim.checker.wording import type_text
from zanim.core.schemas import Schema
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic, error
from zanim.syntax.printing import print_term


class Request(NamedTuple):
    """A step that has yet to be taken.

    `checked` is the schema expression without its assignments, whose values are `given`. `starts` tells `do`, which
    solves from nothing, from `;`, which goes on from the state `before`. `outer` holds the other names in scope, and
    `trouble` is why an assigned expression had no value.
    """

    engine: Engine
    checked: Checked
    schema: Schema
    signature: Mapping[str, Type]
    starts: bool
    before: Valuation
    outer: Mapping[str, Value]
    given: Mapping[str, Value]
    warnings: tuple[Diagnostic, ...] = ()
    trouble: Trouble | None = None

    @property
    def operation(self) -> str:
        """The schema's name, or the schema expression in Unicode."""
        term = self.checked.term
        if isinstance(term, nodes.Name) and not term.actuals:
            return term.text
        return print_term(term, "unicode", self.engine.specification.operators)

    @property
    def known(self) -> dict[str, Value]:
        return {**self.outer, **self.before.values, **self.given}

    def giving(self, values: Mapping[str, Value]) -> Request:
        return self._replace(given={**self.given, **values})

    def missing(self) -> list[str]:
        """The inputs, and the before-state variables outside the state, that `;` has no value for."""
        if self.starts:
            return []
        needed = [name for name in self.signature if is_input(name) or is_plain(name)]
        return self.ordered([name for name in needed if name not in self.given and name not in self.before.values])

    def ordered(self, names: list[str]) -> list[str]:
        return in_declared_order(names, self.checked.term, self.checked.findings, self.engine.specification.findings)


def prepare(engine: Engine, term: nodes.Term, scope: Valuation, state: Valuation | None) -> Request:
    """Check a schema expression and evaluate its assignments. Without a `state` to go on from, the request starts."""
    whole = engine.specification.check_schema(term, scope.types)
    checked, given, trouble = whole, dict[str, Value](), None
    while isinstance(checked.term, nodes.Assignment):
        inner = _part(checked.term.schema, whole)
        try:
            values = _assigned(engine, checked.term, whole, scope)
        except Trouble as raised:
            values, trouble = {}, raised
        if values is None:
            break
        checked, given = inner, given | values
    signature = _signature(checked)
    if state is not None:
        _check_against_state(engine, term, signature, state)
    schema = engine.schema(checked)
    outer = {name: value for name, value in scope.values.items() if name not in signature}
    before = NOTHING if state is None else state
    return Request(engine, checked, schema, signature, state is None, before, outer, given, whole.warnings, trouble)


def _part(term: nodes.Term, whole: Checked) -> Checked:
    return Checked(term, whole.findings.types[term], whole.findings)


def _signature(checked: Checked) -> dict[str, Type]:
    assert isinstance(checked.type, Power) and isinstance(checked.type.element, Record)
    return dict(checked.type.element.fields)


def _assigned(engine: Engine, term: nodes.Assignment, whole: Checked, scope: Valuation) -> dict[str, Value] | None:
    """The values in `S[x := E, ...]`, or None if one depends on a variable of `S`, and so is the solver's to find."""
    signature = _signature(_part(term.schema, whole))
    local = {**signature, **scope.types}
    lowered = {
        name.text: engine.expression(_part(expression, whole), local)
        for name, expression in term.values
        if name.text in signature
    }
    if any(variable.name not in scope.values for value in lowered.values() for variable in value.free):
        return None
    return {name: engine.evaluate(value, scope.values) for name, value in lowered.items()}


def _check_against_state(engine: Engine, term: nodes.Term, signature: Mapping[str, Type], state: Valuation) -> None:
    for name, held in state.types.items():
        declared = signature.get(name, held)
        if declared != held:
            here, there = (type_text(type_, engine.specification) for type_ in (declared, held))
            raise error("state-mismatch", f"{name} is {here} in this schema, but {there} in the state", term.span)
