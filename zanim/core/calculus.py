"""Lowering checked schema expressions and schema texts to a signature and a predicate.

[ΞS; n? : ℕ | n? < x]   becomes   x, x', n? with   S ∧ S' ∧ x' = x ∧ n? ∈ ℕ ∧ n? < x
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from zanim.checker.findings import Global, Reference
from zanim.checker.specification import Specification
from zanim.checker.types import Record, Type
from zanim.core.building import at, conjunction, element_type, equal, member, negation, type_of
from zanim.core.schemas import Schema, binding_of, chained, hidden, joined, precondition, renamed
from zanim.core.scoping import Scope
from zanim.core.substitution import substitute
from zanim.core.terms import Binder, Origin, Term, Var
from zanim.syntax import nodes

Instance = tuple[tuple[Type, ...], tuple[Term, ...]]


class Calculus(ABC):
    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self._schemas: dict[tuple[Global, Instance, str], Schema] = {}

    @abstractmethod
    def expression(self, node: nodes.Term, scope: Scope) -> Term: ...

    @abstractmethod
    def predicate(self, node: nodes.Term, scope: Scope) -> Term: ...

    @abstractmethod
    def variable(self, name: str, type_: Type, scope: Scope) -> Term:
        """What a schema's component refers to, where the schema is used as a predicate or after θ."""

    def schema(self, node: nodes.Term, scope: Scope) -> Schema:
        match node := scope.read(node):
            case nodes.Name() if (reference := scope.findings.references.get(node)) is not None:
                if reference.target.kind == "abbreviation" or reference.prefix or reference.decoration:
                    return self._referred(node, reference, scope)
            case nodes.SchemaText():
                return self.text(node, scope, located=True)[0]
            case nodes.Unary(kind=kind, operand=operand):
                inner = self.schema(operand, scope)
                if kind == "pre":
                    return precondition(inner)
                return Schema(inner.variables, at(Origin(node.span, scope.paragraph), negation(inner.predicate)))
            case nodes.Connective():
                return self._connected(node, scope)
            case nodes.Binder(kind="∀" | "∃" | "∃₁"):
                return self._quantified(node, scope)
            case nodes.Decoration(schema=inner_node, strokes=strokes):
                return renamed(self.schema(inner_node, scope), lambda name: name + strokes, scope.live)
            case nodes.Hiding(schema=inner_node, names=names):
                return hidden(self.schema(inner_node, scope), {name.text for name in names})
            case nodes.Renaming(schema=inner_node, pairs=pairs):
                new_names = {old.text: new.text for new, old in pairs}
                return renamed(self.schema(inner_node, scope), lambda name: new_names.get(name, name), scope.live)
            case nodes.Assignment():
                return self._assigned(node, scope)
        return self._of_set(self.expression(node, scope), Origin(node.span, scope.paragraph), scope)

    def _of_set(self, bindings: Term, origin: Origin, scope: Scope) -> Schema:
        signature = element_type(bindings)
        assert isinstance(signature, Record)
        variables = {name: scope.declare(name, type_) for name, type_ in signature.fields}
        return Schema(variables, at(origin, member(binding_of(variables), bindings)))

    def _referred(self, node: nodes.Name, reference: Reference, scope: Scope) -> Schema:
        instance = self.instantiation(reference, tuple(self.expression(each, scope) for each in node.actuals), scope)

        def decorated(strokes: str) -> Schema:
            return renamed(self.defined(reference.target, instance, strokes), lambda name: name, scope.live)

        before = decorated(reference.decoration)
        if not reference.prefix:
            return before
        after = decorated("'" + reference.decoration)
        both = joined("∧", (before, after))
        if reference.prefix == "Δ":
            return both
        same = conjunction(map(equal, after.variables.values(), before.variables.values()))
        return Schema(both.variables, conjunction((both.predicate, at(Origin(node.span, scope.paragraph), same))))

    def defined(self, target: Global, instance: Instance = ((), ()), strokes: str = "") -> Schema:
        """A schema of the specification, lowered once for each instantiation and decoration."""
        key = target, instance, strokes
        if key not in self._schemas:
            if strokes:
                live = frozenset[Var]().union(*(each.free for each in instance[1]))
                self._schemas[key] = renamed(self.defined(target, instance), lambda name: name + strokes, live)
            else:
                self._schemas[key] = self.schema(*self.definition(target, *instance))
        return self._schemas[key]

    def definition(self, target: Global, actuals: tuple[Type, ...], sets: tuple[Term, ...]) -> tuple[nodes.Term, Scope]:
        assert isinstance(target.paragraph, nodes.Definition)
        return target.paragraph.term, self.inside(target, actuals, sets)

    def inside(self, target: Global, actuals: tuple[Type, ...], sets: tuple[Term, ...]) -> Scope:
        """The scope within a paragraph, for one instantiation of its parameters."""
        scope = Scope(self.specification.findings, target.name, actuals=dict(zip(target.formals, actuals, strict=True)))
        return scope.including(dict(zip(target.formals, sets, strict=True)))

    def instantiation(self, reference: Reference, written: tuple[Term, ...], scope: Scope) -> Instance:
        inferred = tuple(map(scope.carrier, reference.actuals[len(written) :]))
        return tuple(map(scope.concrete, reference.actuals)), written + inferred

    def joined_by(self, kind: str, node: nodes.Term, scope: Scope) -> list[nodes.Term]:
        """The operands of a run of one connective, found without recursion, as there may be thousands."""
        operands, pending = [], [node]
        while pending:
            part = scope.read(pending.pop())
            if isinstance(part, nodes.Connective) and part.kind == kind:
                pending += part.right, part.left
            else:
                operands.append(part)
        return operands

    def _connected(self, node: nodes.Connective, scope: Scope) -> Schema:
        runs = node.kind in ("∧", "∨")
        operands = self.joined_by(node.kind, node, scope) if runs else [node.left, node.right]
        schemas = [self.schema(operand, scope) for operand in operands]
        match node.kind:
            case "∧":
                return joined("∧", schemas)
            case "⨟":
                return chained(schemas[0], schemas[1], "'", "")
            case "⨠":
                return chained(schemas[0], schemas[1], "!", "?")
            case "⨡":
                return hidden(joined("∧", schemas), schemas[0].variables.keys() - schemas[1].variables)
        for position, operand in enumerate(operands):
            if isinstance(operand, nodes.Name):
                schemas[position] = schemas[position].called(operand.text)
        whole = joined(node.kind, schemas)
        return Schema(whole.variables, at(Origin(node.span, scope.paragraph), whole.predicate))

    def _quantified(self, node: nodes.Binder, scope: Scope) -> Schema:
        assert node.body is not None and node.kind in ("∀", "∃", "∃₁")
        bound, inner, _ = self.text(node.text, scope, located=True)
        body = self.schema(node.body, inner)
        shared = {old: bound.variables[name] for name, old in body.variables.items() if name in bound.variables}
        kept = {name: variable for name, variable in body.variables.items() if variable not in shared}
        binder = Binder(node.kind, tuple(bound.variables.values()), bound.predicate, substitute(body.predicate, shared))
        return Schema(kept, at(Origin(node.span, scope.paragraph), binder))

    def _assigned(self, node: nodes.Assignment, scope: Scope) -> Schema:
        schema = self.schema(node.schema, scope)
        values = [(name, value) for name, value in node.values if name.text in schema.variables]
        fixed = [
            at(Origin(name.span, scope.paragraph), equal(schema.variables[name.text], self.expression(value, scope)))
            for name, value in values
        ]
        return hidden(Schema(schema.variables, conjunction((*fixed, schema.predicate))), {n.text for n, _ in values})

    def text(self, node: nodes.SchemaText, scope: Scope, located: bool) -> tuple[Schema, Scope, tuple[Term, ...]]:
        """The schema, the scope inside it, and the items of its characteristic tuple."""
        variables: dict[str, Var] = {}
        parts: list[Term] = []
        characteristic: list[Term] = []
        for declaration in node.declarations:
            if declaration.kind == "include":
                included = self.schema(declaration.term, scope)
                variables |= included.variables
                parts.append(included.predicate)
                strokes = len(_strokes(scope.read(declaration.term), scope))
                characteristic.append(binding_of({n[: len(n) - strokes]: v for n, v in included.variables.items()}))
                continue
            term = self.expression(declaration.term, scope)
            origin = Origin(declaration.span, scope.paragraph, declaration=True) if located else None
            for name in declaration.names:
                is_member = declaration.kind == ":"
                variable = scope.declare(name.text, element_type(term) if is_member else type_of(term))
                variables[name.text] = variable
                parts.append(at(origin, member(variable, term) if is_member else equal(variable, term)))
                characteristic.append(variable)
        inner = scope.including(variables)
        parts += [self.located(line, inner) if located else self.predicate(line, inner) for line in node.predicates]
        return Schema(variables, conjunction(parts)), inner, tuple(characteristic)

    def located(self, node: nodes.Term, scope: Scope) -> Term:
        """A predicate, each of whose conjuncts remembers where it was written."""
        parts = self.joined_by("∧", node, scope)
        return conjunction(at(Origin(part.span, scope.paragraph), self.predicate(part, scope)) for part in parts)

    def theta(self, signature: Type, decoration: str, scope: Scope) -> Term:
        assert isinstance(signature, Record)
        return binding_of({name: self.variable(name + decoration, type_, scope) for name, type_ in signature.fields})


def _strokes(node: nodes.Term, scope: Scope) -> str:
    if isinstance(node, nodes.Decoration):
        return node.strokes
    reference = scope.findings.references.get(node) if isinstance(node, nodes.Name) else None
    return reference.decoration if reference else ""
