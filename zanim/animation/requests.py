"""Turn `Op[x := E]` into a request: the schema as it is already compiled, and values for some of its variables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from zanim.animation.generics import fits, over_integers, tied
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

    @property
    def assigned(self) -> Valuation:
        return Valuation(self.given, self.signature).only(self.given)

    def giving(self, values: Mapping[str, Value]) -> Request:
        return self._replace(given={**self.given, **values})

    def missing(self) -> list[str]:
        """The inputs, and the before-state variables outside the state, that `;` has no value for, in the order
        in which they were declared."""
        if self.starts:
            return []
        needed = [name for name in self.signature if is_input(name) or is_plain(name)]
        return [name for name in needed if name not in self.given and name not in self.before.values]


def prepare(engine: Engine, term: nodes.Term, scope: Valuation, state: Valuation | None) -> Request:
    """Check a schema expression and evaluate its assignments. Without a `state` to go on from, the request starts."""
    whole = engine.specification.check_schema(term, scope.types)
    if state is not None:
        whole = _on_state(engine, whole, scope, state)
    checked, given, trouble = whole, dict[str, Value](), None
    while isinstance(assignment := checked.term, nodes.Assignment):
        checked = _part(assignment.schema, whole)
        try:
            given |= _assigned(engine, assignment, whole, scope)
        except Trouble as raised:
            trouble = raised
    schema = engine.schema(checked, scope.types)
    signature = {name: variable.type for name, variable in schema.variables.items()}
    outer = {name: value for name, value in scope.values.items() if name not in signature}
    before = NOTHING if state is None else state
    return Request(engine, checked, schema, signature, state is None, before, outer, given, whole.warnings, trouble)


def _part(term: nodes.Term, whole: Checked) -> Checked:
    term = whole.findings.readings.get(term, term)
    return Checked(term, whole.findings.types[term], whole.findings)


def _signature(checked: Checked) -> dict[str, Type]:
    assert isinstance(checked.type, Power) and isinstance(checked.type.element, Record)
    return dict(checked.type.element.fields)


def _assigned(engine: Engine, term: nodes.Assignment, whole: Checked, scope: Valuation) -> dict[str, Value]:
    signature = _signature(_part(term.schema, whole))
    return {
        name.text: engine.evaluate(engine.expression(_part(expression, whole), scope.types), scope.values)
        for name, expression in term.values
        if name.text in signature
    }


def _on_state(engine: Engine, whole: Checked, scope: Valuation, state: Valuation) -> Checked:
    """Check that a schema's variables have the types that the state gives them, which a generic one takes on."""
    inner = whole
    while isinstance(inner.term, nodes.Assignment):
        inner = _part(inner.term.schema, whole)
    differing = []
    for name, declared in _signature(inner).items():
        held = state.types.get(name.removesuffix("'"), declared)
        if not fits(declared, held):
            here, there = (type_text(type_, engine.specification) for type_ in (declared, held))
            raise error("state-mismatch", f"{name} is {here} in this schema, but {there} in the state", inner.term.span)
        if declared != held and name in _signature(whole):
            differing.append(name)
    if differing:
        whole = tied(whole.term, differing, scope.types, engine.specification)._replace(warnings=whole.warnings)
    # An input that is asked for or solved for has to be of some type.
    if any(is_input(name) and not type_.settled for name, type_ in _signature(whole).items()):
        return over_integers(whole)
    return whole
