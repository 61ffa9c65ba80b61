"""A checked specification, against which more paragraphs and single terms can be checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType

from zanim.checker import hints
from zanim.checker.after_states import after_state_warnings
from zanim.checker.environment import Environment
from zanim.checker.findings import Checked, Findings, Global
from zanim.checker.names import signature_of
from zanim.checker.ordering import TOO_DEEP, Run
from zanim.checker.predicates import Rules
from zanim.checker.sections import part
from zanim.checker.types import Record, Type
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error, has_errors
from zanim.syntax.operators import TOOLKIT_OPERATORS, Operators
from zanim.syntax.reading import Document, read_file
from zanim.syntax.source import Source

_NO_LOCALS: Mapping[str, Type] = MappingProxyType({})


class Specification:
    """The well-typed paragraphs read so far. It never changes; a new one holds only the toolkit."""

    def __init__(self) -> None:
        self._globals: dict[str, Global] = {}
        self._commands: frozenset[str] = frozenset()
        self.paragraphs: tuple[nodes.Paragraph, ...] = ()
        self.findings = Findings()
        self.operators: Operators = TOOLKIT_OPERATORS
        self.files: tuple[Path, ...] = ()

    @property
    def globals(self) -> Mapping[str, Global]:
        """The user's names, in order of definition."""
        return self._globals

    def extend(self, *documents: Document) -> tuple[Specification, tuple[Diagnostic, ...]]:
        """Check documents as one text that follows this one. Paragraphs with mistakes are left out of the result."""
        extended = Specification()
        extended.operators = documents[-1].operators if documents else self.operators
        extended.files = tuple(dict.fromkeys([*self.files, *(file for each in documents for file in each.files)]))
        paragraphs = [paragraph for document in documents for paragraph in document.paragraphs]
        environment = Environment(dict(self._globals), extended.operators, self._commands)
        parting = part(documents)
        run = Run(environment, parting.running)
        extended._commands = environment.commands
        extended._globals = self._globals | run.definitions()
        extended.paragraphs = self.paragraphs + tuple(run.findings)
        for findings in (self.findings, *run.findings.values()):
            extended.findings.update(findings)
        diagnostics = [*(each for document in documents for each in document.diagnostics), *run.diagnostics]
        diagnostics += after_state_warnings(list(run.findings), extended.findings)
        for text in parting.others:
            other = Run(Environment(dict(self._globals), extended.operators, self._commands), text)
            said = {(diagnostic.span, diagnostic.message) for diagnostic in diagnostics}
            diagnostics += (each for each in other.diagnostics if (each.span, each.message) not in said)
        return extended, _in_reading_order([*diagnostics, *parting.warnings], paragraphs)

    def check_expression(
        self, term: nodes.Term, local: Mapping[str, Type] = _NO_LOCALS, expected: Type | None = None
    ) -> Checked:
        def rule(rules: Rules) -> None:
            found = rules.expression(term, local)
            if expected is not None and not rules.unifier.unify(found, expected):
                message = f"{rules.phrase(expected)} is needed here"
                notes = hints.for_value(rules, term, found, expected)
                rules.report("type-mismatch", message, term.span, [rules.label(term, found)], notes)

        return self._check(term, local, rule)

    def check_predicate(self, term: nodes.Term, local: Mapping[str, Type] = _NO_LOCALS) -> Checked:
        return self._check(term, local, lambda rules: rules.predicate(term, local))._replace(type=None)

    def check_schema(self, term: nodes.Term, local: Mapping[str, Type] = _NO_LOCALS) -> Checked:
        return self._check(term, local, lambda rules: rules.schema(term, local))

    def signature(self, name: str) -> Record | None:
        """The components of the schema with this name."""
        found = self._globals.get(name)
        return signature_of(found.type) if found is not None and found.kind == "abbreviation" else None

    def _check(self, term: nodes.Term, local: Mapping[str, Type], rule: Callable[[Rules], object]) -> Checked:
        rules = Rules(Environment(self._globals, self.operators, self._commands))
        rules.given, rules.at_prompt = local, True
        try:
            rule(rules)
            findings = rules.finish()
        except RecursionError:
            raise error("too-deep", TOO_DEEP, term.span) from None
        if has_errors(rules.diagnostics):
            raise ZanimError(rules.diagnostics)
        return Checked(term, findings.types.get(term), findings, tuple(rules.diagnostics))


def load(paths: Iterable[Path], base: Specification | None = None) -> tuple[Specification, tuple[Diagnostic, ...]]:
    """Read files and check them as one text. Raises `UnreadableError` if one cannot be opened."""
    base = base or Specification()
    documents: list[Document] = []
    operators, loaded = base.operators, list(base.files)
    for path in paths:
        documents.append(read_file(path, operators, tuple(loaded)))
        operators = documents[-1].operators
        loaded += documents[-1].files
    return base.extend(*documents)


def _in_reading_order(diagnostics: list[Diagnostic], paragraphs: Sequence[nodes.Paragraph]) -> tuple[Diagnostic, ...]:
    ranks: dict[Source, int] = {}
    for each in (*paragraphs, *diagnostics):
        if each.span is not None:
            ranks.setdefault(each.span.source, len(ranks))

    def position(diagnostic: Diagnostic) -> tuple[int, int]:
        return (ranks[diagnostic.span.source], diagnostic.span.start) if diagnostic.span else (-1, 0)

    return tuple(sorted(diagnostics, key=position))
