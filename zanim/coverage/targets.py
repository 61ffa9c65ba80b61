"""The branches and guards of an operation, each known by the place where it was written.

[ΔS; n? : ℕ | n? ≤ x ∧ x' = if n? = 0 then 1 else n?]   has the guard   n? ≤ x   and two branches of   n? = 0
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from zanim.core.building import at, conjunction, negation
from zanim.core.lowering import Lowering
from zanim.core.quoting import term_text
from zanim.core.schemas import Schema
from zanim.core.terms import CONNECTIVES, Binder, Call, Origin, Term, Var, bare
from zanim.solver.reasons.opening import Opened, branches_of, is_of_schemas, located
from zanim.solver.reasons.originals import disjuncts, node_at
from zanim.solver.reasons.outline import Line, Outline, is_result, outline_of
from zanim.syntax import nodes
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_term


class Target(NamedTuple):
    """Something to cover, the same however often the specification is loaded. An operation's is known by its name."""

    kind: Literal["success", "refusal", "branch", "guard"]
    schema: str
    file: str = ""
    line: int = 0
    column: int = 0
    # Tells apart the branches of one predicate.
    path: tuple[int, ...] = ()


class Branch(NamedTuple):
    """A step takes it if the `conditions` can all hold of the step's values. `truth` is that of a test's `subject`."""

    target: Target
    subject: Term | nodes.Term
    truth: bool | None
    conditions: tuple[Term, ...]

    def text(self, lowering: Lowering, markup: Markup) -> str:
        return _text(self.subject, lowering, markup)


class Guard(NamedTuple):
    """A precondition of `within`: the operation or, if there is a `branch`, the operation narrowed to that branch."""

    target: Target
    line: Line
    within: Term
    outline: Outline
    branch: Branch | None

    def text(self, lowering: Lowering, markup: Markup) -> str:
        assert self.line.origin is not None
        return _text(node_at(lowering, self.line.origin) or self.line.term, lowering, markup)


def _text(subject: Term | nodes.Term, lowering: Lowering, markup: Markup) -> str:
    if isinstance(subject, Term):
        return term_text(subject, markup)
    return print_term(subject, markup, lowering.specification.operators)


def target_at(kind: Literal["branch", "guard"], origin: Origin, path: tuple[int, ...] = ()) -> Target:
    span = origin.span
    return Target(kind, origin.schema or "", os.path.realpath(span.source.name), span.line, span.column, path)


class Targets:
    """One target may come more than once, as when a schema is composed with itself."""

    def __init__(self, lowering: Lowering, predicate: Term) -> None:
        self.branches: list[Branch] = []
        self.guards: list[Guard] = []
        self._lowering = lowering
        self._signature = predicate.free
        self._given = frozenset(variable for variable in predicate.free if not is_result(variable.name))
        self._add_case(predicate, frozenset(), None)

    def _add_case(self, predicate: Term, outer: frozenset[Term], branch: Branch | None) -> None:
        """Add what the operation, narrowed to `predicate`, has besides the `outer` lines."""
        outline = outline_of(self._lowering, predicate, self._given)
        terms = [line.term for line in outline.written]
        places: Counter[Origin] = Counter()
        for line in outline.written:
            if line.term in outer or line.origin is None or line.is_declaration or self._is_invariant(line):
                continue
            places[line.origin] += 1
            if branches_of(line.term) and is_of_schemas(line.term):
                self._add_schemas(line, outline, outer.union(terms))
                continue
            if line.role == "precondition" and not line.equations:
                self.guards.append(Guard(target_at("guard", line.origin), line, predicate, outline, branch))
            self._add_inside(line.term, tuple(terms), (), target_at("branch", line.origin, (places[line.origin],)))

    def _is_invariant(self, line: Line) -> bool:
        return line.role == "invariant" or line.origin in _invariants(self._lowering)

    def _add_schemas(self, line: Line, outline: Outline, outer: frozenset[Term]) -> None:
        assert line.origin is not None
        cases, node = branches_of(line.term), node_at(self._lowering, line.origin)
        written = disjuncts(node) if node is not None else []
        context = tuple(each.term for each in outline.written if each is not line)
        for number, case in enumerate(cases):
            subject = written[number] if len(written) == len(cases) else case
            target = target_at("branch", line.origin, (0, number))
            self.branches.append(branch := Branch(target, subject, None, self._linked((case,), context)))
            lines = (at(line.origin, case) if each is line else each.located() for each in outline.written)
            self._add_case(conjunction(lines), outer, branch)

    def _add_inside(self, term: Term, context: tuple[Term, ...], taken: tuple[Term, ...], place: Target) -> None:
        """Add the branches within one predicate or expression, which is reached when `taken` all hold."""
        term = bare(term)
        if isinstance(term, Binder) and term.kind == "∃":
            in_use = self._signature.union(*(each.free for each in (*context, *taken)))
            lines = tuple(Opened(term, in_use, deep=True).places)
            for number, line in enumerate(lines):
                self._add_inside(line, context + lines, taken, _below(place, number))
        elif cases := list(_cases(term)):
            for number, (subject, truth, inner) in enumerate(cases):
                holding = (*taken, negation(subject) if truth is False else subject)
                self.branches.append(Branch(_below(place, number), subject, truth, self._linked(holding, context)))
                if inner is not None:
                    self._add_inside(inner, context, holding, _below(place, number))
        elif isinstance(term, Call) and (term.operator == "∧" or term.operator not in CONNECTIVES):
            for number, child in enumerate(term.children):
                if child.free:
                    self._add_inside(child, context, taken, _below(place, number))

    def _linked(self, conditions: tuple[Term, ...], context: tuple[Term, ...]) -> tuple[Term, ...]:
        """The conditions, and the lines that say what their hidden variables may be."""
        linked = dict.fromkeys(conditions)
        while True:
            hidden = set[Var]().union(*(term.free for term in linked)) - self._signature
            more = [term for term in context if term not in linked and not hidden.isdisjoint(term.free)]
            if not more:
                return tuple(linked)
            linked |= dict.fromkeys(more)


@lru_cache(16)
def _invariants(lowering: Lowering) -> frozenset[Origin]:
    """The predicates of each schema that has a Δ or a Ξ. They are no guards even where only one state is mentioned."""
    specification = lowering.specification
    changing = {each.target.name for each in specification.findings.references.values() if each.prefix}
    changing |= {name[1:] for name in specification.globals if name.startswith(("Δ", "Ξ"))}
    states = (target for name, target in specification.globals.items() if name in changing and target.is_schema)
    predicates = (lowering.defined(target).predicate for target in states if not target.formals)
    return frozenset(part.origin for predicate in predicates for part in located(predicate))


def _below(place: Target, number: int) -> Target:
    return place._replace(path=(*place.path, number))


def _cases(term: Term) -> Iterator[tuple[Term, bool | None, Term | None]]:
    """For each branch: the predicate that selects it, the truth that it needs if it is a test, and what follows."""
    match term:
        case Call("∨", parts):
            yield from ((part, None, part) for part in parts)
        case Call("⇒", (condition, consequence)):
            yield from ((condition, True, consequence), (condition, False, None))
        case Call("if", (condition, then, otherwise)):
            yield from ((condition, True, then), (condition, False, otherwise))


def targets_of(lowering: Lowering, schema: Schema) -> Targets:
    return _targets(lowering, schema.predicate)


_targets = lru_cache(256)(Targets)
