"""Reads and type-checks the Z constraint of a permission, reporting each mistake at its place in the TOML."""

from __future__ import annotations

from collections.abc import Mapping

from zanim.checker.specification import Specification
from zanim.checker.types import Type
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.model import Policy
from zanim.rbac.writing.handwritten import names_in, undecorated, variables_of
from zanim.syntax.decoding import normalise
from zanim.syntax.diagnostics import Label, ZanimError
from zanim.syntax.nodes import Term
from zanim.syntax.operators import TOOLKIT_OPERATORS, Operators
from zanim.syntax.printing import print_term
from zanim.syntax.reading import read_term
from zanim.syntax.source import Source, Span


class Constraint:
    def __init__(self, policy: Policy, permission: str, mistakes: Mistakes, operators: Operators = TOOLKIT_OPERATORS):
        self._places = policy.places
        self._key = ("permissions", permission, "constraint")
        self._mistakes = mistakes
        self._operators = operators
        self._source = Source(permission, normalise(policy.permissions[permission].constraint or ""))
        # None once a mistake has been reported, so that each is reported for one operation only.
        self._term: Term | None = None
        try:
            self._term = read_term(self._source, operators=operators)
        except ZanimError as mistake:
            self._report(mistake)

    def check(self, specification: Specification, scope: Mapping[str, Type], operation: str, inputs: list[str]) -> None:
        try:
            if self._term is not None:
                specification.check_predicate(self._term, scope)
        except ZanimError as mistake:
            self._term = None
            self._report(
                mistake, f"the permission covers {operation}, whose own inputs are {', '.join(inputs) or 'none'}"
            )

    def _report(self, mistake: ZanimError, *notes: str) -> None:
        self._mistakes.extend(
            diagnostic._replace(
                span=self._placed(diagnostic.span),
                labels=tuple(Label(self._placed(label.span), label.text) for label in diagnostic.labels),
                notes=(*diagnostic.notes, *notes),
            )
            for diagnostic in mistake.diagnostics
        )

    def _placed(self, span: Span | None) -> Span:
        if span is None:
            return self._places.value(*self._key)
        return self._places.within(self._key, span.start, span.end) if span.source is self._source else span

    def variables(self, specification: Specification) -> set[str]:
        """The names that it mentions, itself or through a schema, without their primes."""
        names = set(map(undecorated, names_in(self._term))) if self._term else set()
        return names | {undecorated(variable) for name in names for variable in variables_of(specification, name)}

    def latex(self) -> str:
        return print_term(self._term, "latex", self._operators) if self._term else ""
