"""The state of checking one paragraph, which the rules for names, schemas, expressions and predicates share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from zanim.checker.environment import Environment
from zanim.checker.findings import Findings
from zanim.checker.types import Open, Power, Type
from zanim.checker.unification import FAULTY, Unifier
from zanim.checker.wording import Wording, quoted
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic, Label
from zanim.syntax.source import Span

# Local variables and formal parameters.
Scope: TypeAlias = Mapping[str, Type]
Signature: TypeAlias = dict[str, Type]

# Toolkit functions whose names people also give to variables.
_VARIABLE_LIKE = frozenset(("count", "items", "first", "second", "last", "head", "tail", "front", "min", "max", "id"))


class Inference(ABC):
    def __init__(self, environment: Environment) -> None:
        self.environment = environment
        self.unifier = Unifier()
        self.findings = Findings()
        self.diagnostics: list[Diagnostic] = []
        # Whether there was a mistake, even one that is not reported because it follows from another.
        self.faulty = False
        self.errors = 0
        # Whether a term is being tried with other brackets than its author's.
        self.regrouping = False
        # Rules that wait for a type to be known. Each says whether it could run; it is told when it must.
        self.postponed: list[Callable[[bool], bool]] = []

    @abstractmethod
    def expression(self, term: nodes.Term, scope: Scope) -> Type: ...

    @abstractmethod
    def predicate(self, term: nodes.Term, scope: Scope) -> None: ...

    def element(self, term: nodes.Term, scope: Scope, role: str) -> Type:
        """The type of the elements of a term that has to be a set."""
        return self.element_of(term, self.expression(term, scope), role) or FAULTY

    def element_of(self, term: nodes.Term, type_: Type, role: str, notes: Iterable[str] = ()) -> Type | None:
        type_ = self.unifier.head(type_)
        if isinstance(type_, Power):
            return type_.element
        element = Open()
        if self.unifier.unify(Power(element), type_):
            return element
        self.report("not-a-set", f"{role} must be a set", term.span, [self.label(term, type_)], notes)
        return None

    def read_as(self, term: nodes.Term, reading: nodes.Term, type_: Type) -> Type:
        self.findings.readings[term] = reading
        self.findings.types[reading] = type_
        return type_

    def report(
        self, code: str, message: str, span: Span, labels: Iterable[Label] = (), notes: Iterable[str] = ()
    ) -> Type:
        """Record a mistake, and give the type that keeps it from causing others."""
        self.diagnostics.append(Diagnostic(code, message, span, tuple(labels), tuple(notes)))
        self.faulty = True
        self.errors += 1
        return FAULTY

    def warn(self, code: str, message: str, span: Span, notes: Iterable[str] = ()) -> None:
        self.diagnostics.append(Diagnostic(code, message, span, (), tuple(notes), "warning"))

    def distinct(self, names: Iterable[nodes.Name], where: str) -> None:
        seen: set[str] = set()
        for name in names:
            if name.text in seen:
                self.report("duplicate-name", f"`{name.text}` appears twice in {where}", name.span)
            seen.add(name.text)

    def phrase(self, type_: Type) -> str:
        return Wording(self.environment, self.unifier.is_string).phrase(self.unifier.resolve(type_))

    def label(self, term: nodes.Term, type_: Type) -> Label:
        reference = self.findings.references.get(term) if isinstance(term, nodes.Name) else None
        if reference and reference.target.kind == "toolkit" and term.span.text in _VARIABLE_LIKE:
            return Label(term.span, f"the toolkit's function; no variable `{reference.target.name}` is declared")
        return Label(term.span, self.phrase(type_))

    def subject(self, term: nodes.Term) -> str:
        """A term, as a message refers to it."""
        return f"`{term.text if isinstance(term, nodes.Name) and not term.actuals else quoted(term.span)}`"

    def run_postponed(self) -> None:
        while self.postponed:
            waiting = [rule for rule in self.postponed if not rule(False)]
            if len(waiting) == len(self.postponed):
                waiting.pop(0)(True)
            self.postponed = waiting

    def finish(self) -> Findings:
        """The findings, with all that was inferred put into them."""
        self.run_postponed()
        self.unifier.default_strings()
        resolve, types, references = self.unifier.resolve, self.findings.types, self.findings.references
        for term, type_ in types.items():
            if not type_.settled:
                types[term] = resolve(type_)
        for name, reference in references.items():
            if reference.actuals:
                references[name] = reference._replace(actuals=tuple(map(resolve, reference.actuals)))
        return self.findings
