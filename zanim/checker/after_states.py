"""Warn of well-typed operations that forget the after-state: `y'` left out, or `x = x + 1` for `x' = x + 1`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zanim.checker.findings import Findings
from zanim.checker.hints import rewrite
from zanim.checker.mentions import Mentions, operands_of
from zanim.checker.wording import listed, quoted
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic


def after_state_warnings(paragraphs: Sequence[nodes.Paragraph], findings: Findings) -> list[Diagnostic]:
    review = _Review(findings)
    schemas = [paragraph for paragraph in paragraphs if isinstance(paragraph, nodes.Definition)]
    # A schema that others are built from may leave part of the work to them.
    parts = {reference.target.paragraph for reference in findings.references.values()}
    for schema in schemas:
        try:
            review.find_missing_primes(schema)
            if schema not in parts and not schema.name.text.startswith(("Δ", "Ξ", "Φ")):
                review.find_unconstrained(schema)
        except RecursionError:
            continue  # These warnings are advice, which a chain of hundreds of schemas can do without.
    return review.warnings()


class _Review:
    def __init__(self, findings: Findings) -> None:
        self._mentions = Mentions(findings)
        self._findings = findings
        self._missing_primes: dict[tuple[nodes.Term, str], Diagnostic] = {}
        self._unconstrained: dict[nodes.Term, Diagnostic] = {}

    def warnings(self) -> list[Diagnostic]:
        return [*self._missing_primes.values(), *self._unconstrained.values()]

    def find_missing_primes(self, schema: nodes.Definition) -> None:
        """Look for `x = E`, where `E` mentions `x` and nothing in the box mentions `x'`."""
        mentions, text = self._mentions, schema.term
        for variable, value in self._equations(text):
            used = mentions.variables(value)
            if variable.text in used and not any(name.endswith("'") for name in used):
                assert isinstance(text, nodes.SchemaText)
                if not any(variable.text + "'" in mentions.variables(predicate) for predicate in text.predicates):
                    self._missing_prime(text, variable, value)

    def _equations(self, text: nodes.Term) -> Iterator[tuple[nodes.Name, nodes.Term]]:
        """Each conjunct `x = E` of a schema text that has both `x` and `x'`."""
        if not isinstance(text, nodes.SchemaText):
            return
        components = self._mentions.components(text)
        for predicate in text.predicates:
            for conjunct in operands_of(predicate, "∧"):
                if isinstance(conjunct, nodes.Relation) and conjunct.operator.text == "=":
                    variable, value = conjunct.operands
                    if isinstance(variable, nodes.Name) and components >= {variable.text, variable.text + "'"}:
                        yield variable, value

    def _missing_prime(self, text: nodes.Term, variable: nodes.Name, value: nodes.Term) -> None:
        span = variable.span
        meant = nodes.Relation(span, nodes.Name(span, "="), (nodes.Name(span, variable.text + "'"), value))
        message = f"this is a condition on `{variable.text}` before the operation, and does not change it"
        notes = rewrite("to give it a new value", meant)
        self._missing_primes[text, variable.text + "'"] = Diagnostic(
            "missing-prime", message, span, (), notes, "warning"
        )

    def find_unconstrained(self, schema: nodes.Definition) -> None:
        components = self._mentions.components(schema.term)
        after = {name for name in components if name.endswith("'") and name[:-1] in components}
        if after and not after <= self._mentions.account(schema.term).stated:
            for case in self._cases(schema.term):
                loose = after - self._mentions.account(case).constrained()
                if loose:
                    self._report_loose(schema, case, loose)

    def _cases(self, term: nodes.Term) -> Iterator[nodes.Term]:
        """The alternatives of an operation, through the names of other disjunctions."""
        for case in operands_of(term, "∨"):
            definition = self._plainly_named(case)
            if definition and isinstance(definition.term, nodes.Connective):
                yield from self._cases(definition.term)
            else:
                yield case

    def _plainly_named(self, term: nodes.Term) -> nodes.Definition | None:
        definition = self._mentions.definition(term)
        return definition if definition and isinstance(term, nodes.Name) and definition.name.text == term.text else None

    def _report_loose(self, schema: nodes.Definition, case: nodes.Term, loose: set[str]) -> None:
        """Blame the box that declares the variables, or else the case that lacks them."""
        boxes = [schema] if case is schema.term and isinstance(case, nodes.SchemaText) else []
        boxes += filter(None, map(self._plainly_named, operands_of(case, "∧")))
        box = next((box for box in boxes if loose <= self._mentions.components(box.term)), None)
        if box is None and case is schema.term:
            box = schema
        culprit = box.term if box else case
        for variable, value in self._equations(culprit):
            if variable.text + "'" in loose and any(name.endswith("?") for name in self._mentions.variables(value)):
                self._missing_prime(culprit, variable, value)
        names = sorted(name for name in loose if (culprit, name) not in self._missing_primes)
        if not names:
            return
        subject = f"`{box.name.text}`" if box else f"the case `{quoted(case.span)}` of `{schema.name.text}`"
        message = f"{subject} says nothing about {listed(names)}, which may take any value that the invariant allows"
        note = f"to keep it as it was, add {names[0]} = {names[0][:-1]}; to keep a whole schema, include it with Ξ"
        span = box.name.span if box else case.span
        self._unconstrained[culprit] = Diagnostic("unconstrained-after-state", message, span, (), (note,), "warning")
