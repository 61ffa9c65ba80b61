"""Warn of well-typed operations that forget the after-state: `y'` left out, or `x = x + 1` for `x' = x + 1`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zanim.checker.findings import Findings
from zanim.checker.hints import rewrite
from zanim.checker.mentions import Mentions, operands_of, subterms
from zanim.checker.wording import listed, quoted
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic

_NOT_BUILT_ON = (nodes.Relation, nodes.Chain, nodes.Operation)


def after_state_warnings(paragraphs: Sequence[nodes.Paragraph], findings: Findings) -> list[Diagnostic]:
    review = _Review(findings)
    schemas = [paragraph for paragraph in paragraphs if isinstance(paragraph, nodes.Definition)]
    parts = {part for schema in schemas for part in review.parts(schema.term)}
    for schema in schemas:
        try:
            review.find_missing_primes(schema)
            if schema not in parts and not _is_frame(schema):
                review.find_unconstrained(schema)
        except RecursionError:
            continue  # These warnings are advice, which a chain of hundreds of schemas can do without.
    return review.warnings()


def _is_frame(schema: nodes.Definition) -> bool:
    return schema.name.text.startswith(("Δ", "Ξ", "Φ"))


class _Review:
    def __init__(self, findings: Findings) -> None:
        self._mentions = Mentions(findings)
        self._missing_primes: dict[tuple[nodes.Term, str], Diagnostic] = {}
        self._unconstrained: dict[nodes.Term, Diagnostic] = {}

    def warnings(self) -> list[Diagnostic]:
        return [*self._missing_primes.values(), *self._unconstrained.values()]

    def parts(self, term: nodes.Term) -> Iterator[nodes.Definition]:
        """The schemas that a term is built from, and that may therefore leave some of the work to it."""
        waiting = [term]
        while waiting:
            term = waiting.pop()
            if definition := self._mentions.definition(term):
                yield definition
            elif isinstance(term, nodes.Connective) and term.kind in "⨟⨠":
                waiting += (side for side in (term.left, term.right) if not isinstance(side, nodes.Name))
            elif not isinstance(term, _NOT_BUILT_ON) and not (isinstance(term, nodes.Unary) and term.kind == "pre"):
                waiting += subterms(term)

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

    def _conjoined(self, term: nodes.Term) -> Iterator[nodes.Definition]:
        """The named schemas that a schema includes, or is a conjunction of."""
        for conjunct in operands_of(term, "∧"):
            if definition := self._plainly_named(conjunct):
                yield definition
            elif isinstance(conjunct, nodes.Hiding):
                yield from self._conjoined(conjunct.schema)
            elif isinstance(conjunct, nodes.SchemaText):
                for declaration in conjunct.declarations:
                    if declaration.kind == "include":
                        yield from self._conjoined(declaration.term)

    def _blame(self, term: nodes.Term, loose: set[str]) -> nodes.Definition | None:
        """The innermost schema that has the loose variables and does all the work on their neighbours."""
        stated = self._mentions.account(term).stated
        for part in self._conjoined(term):
            after = {name for name in self._mentions.components(part.term) if name.endswith("'")}
            own = self._mentions.account(part.term).stated & after
            if loose <= after and own == stated & after and not _is_frame(part):
                has_predicates = isinstance(part.term, nodes.SchemaText) and part.term.predicates
                if own or has_predicates or isinstance(term, nodes.Name):
                    return self._blame(part.term, loose) or part
        return None

    def _report_loose(self, schema: nodes.Definition, case: nodes.Term, loose: set[str]) -> None:
        box = self._blame(case, loose) or (schema if case is schema.term else None)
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
