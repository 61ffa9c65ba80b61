"""Warn of well-typed operations that forget the after-state: `y'` left out, or `x = x + 1` for `x' = x + 1`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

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
        review.find_missing_primes(schema)
    for schema in schemas:
        if schema not in parts and not _is_frame(schema):
            # This warning is advice, which a chain of hundreds of schemas can do without.
            with suppress(RecursionError):
                review.find_unconstrained(schema)
    return review.warnings()


def _is_frame(schema: nodes.Definition) -> bool:
    return schema.name.text.startswith(("Δ", "Ξ", "Φ"))


class _Review:
    def __init__(self, findings: Findings) -> None:
        self._mentions = Mentions(findings)
        self._missing_primes: dict[nodes.Name, Diagnostic] = {}
        # For each schema text, the after-state variables that it would mention but for a missing prime.
        self._meant: dict[nodes.Term, set[str]] = {}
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
            elif isinstance(term, nodes.Connective) and term.kind == "⨟":
                waiting += (side for side in (term.left, term.right) if not isinstance(side, nodes.Name))
            elif not isinstance(term, _NOT_BUILT_ON) and not (isinstance(term, nodes.Unary) and term.kind == "pre"):
                waiting += subterms(term)

    def find_missing_primes(self, schema: nodes.Definition) -> None:
        """Look for `x = E`, where `E` mentions `x` and nothing conjoined with it mentions `x'`."""
        variables = self._mentions.variables
        for variable, value, conjuncts in self._equations(schema.term):
            used = variables(value)
            is_update = variable.text in used and not any(name.endswith("'") for name in used)
            if is_update and not any(variable.text + "'" in variables(conjunct) for conjunct in conjuncts):
                self._missing_prime(schema.term, variable, value)

    def _equations(self, text: nodes.Term) -> Iterator[tuple[nodes.Name, nodes.Term, list[nodes.Term]]]:
        """Each `x = E` that a schema text with both `x` and `x'` asserts, and the conjuncts that it is among."""
        components = self._mentions.components(text)
        waiting = [text.predicates] if isinstance(text, nodes.SchemaText) else []
        while waiting:
            conjuncts = [conjunct for predicate in waiting.pop() for conjunct in operands_of(predicate, "∧")]
            for conjunct in conjuncts:
                match conjunct:
                    case nodes.Relation(operator=nodes.Name(text="="), operands=(nodes.Name() as variable, value)):
                        if variable.text in components and variable.text + "'" in components:
                            yield variable, value, conjuncts
                    case nodes.Connective(kind="∨"):
                        waiting += (conjunct.left,), (conjunct.right,)
                    case nodes.Connective(kind="⇒"):
                        waiting.append((conjunct.right,))
                    case nodes.Conditional():
                        waiting += (conjunct.then,), (conjunct.otherwise,)

    def _missing_prime(self, text: nodes.Term, variable: nodes.Name, value: nodes.Term) -> None:
        span, primed = variable.span, variable.text + "'"
        meant = nodes.Relation(span, nodes.Name(span, "="), (nodes.Name(span, primed), value))
        message = f"this is a condition on `{variable.text}` before the operation, and does not change it"
        notes = rewrite("to give it a new value", meant)
        self._missing_primes[variable] = Diagnostic("missing-prime", message, span, (), notes, "warning")
        self._meant.setdefault(text, set()).add(primed)

    def find_unconstrained(self, schema: nodes.Definition) -> None:
        components = self._mentions.components(schema.term)
        after = {name for name in components if name.endswith("'") and name[:-1] in components}
        if after and not after <= self._mentions.account(schema.term).stated:
            for case in self._cases(schema.term, set()):
                loose = after - self._mentions.account(case).constrained()
                if loose:
                    self._report_loose(schema, case, loose)

    def _cases(self, term: nodes.Term, seen: set[nodes.Definition]) -> Iterator[nodes.Term]:
        """The alternatives of an operation, through the names of other disjunctions."""
        for case in operands_of(term, "∨"):
            definition = self._plainly_named(case)
            if not (definition and isinstance(definition.term, nodes.Connective)):
                yield case
            elif definition not in seen:
                seen.add(definition)
                yield from self._cases(definition.term, seen)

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
        for variable, value, _ in self._equations(culprit):
            if variable.text + "'" in loose and any(name.endswith("?") for name in self._mentions.variables(value)):
                self._missing_prime(culprit, variable, value)
        account = self._mentions.account(case)
        names = sorted(loose - account._replace(stated=account.stated | self._meant.get(culprit, set())).constrained())
        if not names:
            return
        subject = f"`{box.name.text}`" if box else f"the case `{quoted(case.span)}` of `{schema.name.text}`"
        message = f"{subject} says nothing about {listed(names)}, which may take any value that the invariant allows"
        note = f"to keep it as it was, add {names[0]} = {names[0][:-1]}; to keep a whole schema, include it with Ξ"
        span = box.name.span if box else case.span
        self._unconstrained[culprit] = Diagnostic("unconstrained-after-state", message, span, (), (note,), "warning")
