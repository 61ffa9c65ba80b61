"""Lowering checked expressions and predicates to core terms. Generics are lowered afresh for each instantiation."""

from __future__ import annotations

from typing import assert_never

from zanim.checker.findings import Global, Reference
from zanim.checker.specification import Specification
from zanim.checker.types import Free, Power, Product, Record, Type, components, instantiate
from zanim.core import operators
from zanim.core.building import (
    call,
    component,
    conjunction,
    disjunction,
    element_type,
    equal,
    exists,
    member,
    named,
    negation,
    number,
    tuple_of,
    type_of,
    unused,
)
from zanim.core.calculus import Calculus
from zanim.core.schemas import binding_of
from zanim.core.scoping import Scope
from zanim.core.substitution import substitute
from zanim.core.terms import FALSE, OUTER, TRUE, Binder, Call, Carrier, Constant, Datum, Term, Var
from zanim.syntax import nodes

_DISPLAYS = {"tuple": "tuple", "product": "×", "set": "set", "sequence": "sequence", "bag": "bag display"}


class Lowering(Calculus):
    def __init__(self, specification: Specification) -> None:
        super().__init__(specification)
        self._abbreviations: dict[tuple[Global, tuple[Type, ...], tuple[Term, ...]], Term] = {}

    def predicate(self, node: nodes.Term, scope: Scope) -> Term:
        match node := scope.read(node):
            case nodes.Constant(value=value):
                return TRUE if value else FALSE
            case nodes.Relation(operator=operator, operands=operands):
                return self._related(operator, self._each(operands, scope), scope)
            case nodes.Chain(operators=relations, operands=operands):
                terms = self._each(operands, scope)
                return conjunction(self._related(name, terms[i : i + 2], scope) for i, name in enumerate(relations))
            case nodes.Unary(kind="¬", operand=operand):
                return negation(self.predicate(operand, scope))
            case nodes.Connective(kind="∧" | "∨" as kind):
                return call(kind, tuple(self.predicate(part, scope) for part in self.joined_by(kind, node, scope)))
            case nodes.Connective(kind="⇒" | "⇔" as kind, left=left, right=right):
                return Call(kind, (self.predicate(left, scope), self.predicate(right, scope)))
            case nodes.Conditional(condition=condition, then=then, otherwise=otherwise) if self._is_predicate(
                node, scope
            ):
                test, yes, no = (self.predicate(part, scope) for part in (condition, then, otherwise))
                return disjunction((conjunction((test, yes)), conjunction((negation(test), no))))
            case nodes.Let(body=body):
                return self.predicate(body, self._defining(node, scope))
            case nodes.Binder(kind="∀" | "∃" | "∃₁" as kind, text=text, body=body) if body is not None:
                schema, inner, _ = self.text(text, scope, located=False)
                return Binder(kind, tuple(schema.variables.values()), schema.predicate, self.predicate(body, inner))
        return self._satisfied(node, scope)

    def _is_predicate(self, node: nodes.Term, scope: Scope) -> bool:
        return node not in scope.findings.types

    def _satisfied(self, node: nodes.Term, scope: Scope) -> Term:
        """A schema as a predicate: it holds of the variables in scope that have its components' names."""
        schema = self.schema(node, scope)
        values = {old: self.variable(name, old.type, scope) for name, old in schema.variables.items()}
        predicate = substitute(schema.predicate, values)
        return named(node.text, predicate) if isinstance(node, nodes.Name) else predicate

    def _related(self, relation: nodes.Name, operands: tuple[Term, ...], scope: Scope) -> Term:
        reference = scope.findings.references.get(relation)
        if reference.target.kind == "toolkit" if reference else relation.text in ("=", "∈"):
            return operators.applied(relation.text, operands, None)
        return member(_as_one(operands), self._name(relation, scope))

    def expression(self, node: nodes.Term, scope: Scope) -> Term:
        match node := scope.read(node):
            case nodes.Name():
                return self._name(node, scope)
            case nodes.Constant(value=value):
                return Datum(value, scope.type_of(node))
            case nodes.Display(kind=kind, items=items):
                terms, type_ = self._each(items, scope), scope.type_of(node)
                if kind == "set" and len(terms) == 1 and terms[0].type == type_:
                    return terms[0]
                return call(_DISPLAYS[kind], terms, type_)
            case nodes.Binding(fields=fields):
                return binding_of({name.text: self.expression(value, scope) for name, value in fields})
            case nodes.Application(function=function, argument=argument):
                return self._applied(function, (self.expression(argument, scope),), scope.type_of(node), scope)
            case nodes.Operation(operator=operator, operands=operands):
                if node in scope.findings.instantiations:
                    return self._global(scope.findings.references[operator], self._each(operands, scope), scope)
                return self._applied(operator, self._each(operands, scope), scope.type_of(node), scope)
            case nodes.Selection(term=inner, field=field):
                term = self.expression(inner, scope)
                if isinstance(term.type, Record):
                    return component(term, [name for name, _ in term.type.fields].index(str(field)))
                return component(term, int(field) - 1)
            case nodes.Theta(decoration=decoration):
                return self.theta(scope.type_of(node), decoration, scope)
            case nodes.Conditional(condition=condition, then=then, otherwise=otherwise):
                branches = self._each((then, otherwise), scope)
                return Call("if", (self.predicate(condition, scope), *branches), branches[0].type)
            case nodes.Let(body=body):
                return self.expression(body, self._defining(node, scope))
            case nodes.Binder(kind="λ" | "μ" | "set"):
                return self._comprehension(node, scope)
            case nodes.Relation() | nodes.Chain():
                raise AssertionError("the checker lets no predicate stand as an expression")
            case (
                nodes.Binder()
                | nodes.Unary()
                | nodes.Connective()
                | nodes.Decoration()
                | nodes.Hiding()
                | nodes.Renaming()
                | nodes.Assignment()
                | nodes.SchemaText()
            ):
                return self.schema(node, scope).as_set()
            case _:
                assert_never(node)

    def _each(self, items: tuple[nodes.Term, ...], scope: Scope) -> tuple[Term, ...]:
        return tuple([self.expression(item, scope) for item in items])

    def _defining(self, node: nodes.Let, scope: Scope) -> Scope:
        return scope.including({name.text: self.expression(value, scope) for name, value in node.definitions})

    def _comprehension(self, node: nodes.Binder, scope: Scope) -> Term:
        schema, inner, characteristic = self.text(node.text, scope, located=False)
        body = _as_one(characteristic) if node.body is None else self.expression(node.body, inner)
        if node.kind == "λ":
            argument = _as_one(characteristic)
            body = Call("↦", (argument, body), Product((type_of(argument), type_of(body))))
        return Binder("μ" if node.kind == "μ" else "set", tuple(schema.variables.values()), schema.predicate, body)

    def _applied(self, function: nodes.Term, operands: tuple[Term, ...], type_: Type, scope: Scope) -> Term:
        function = scope.read(function)
        reference = scope.findings.references.get(function) if isinstance(function, nodes.Name) else None
        if reference and reference.target.kind == "toolkit" and operators.is_function(reference.target.name):
            return operators.applied(reference.target.name, operands, type_)
        if reference and reference.target.kind == "branch":
            return self._constructed(reference.target, _as_one(operands))
        return Call("apply", (self.expression(function, scope), _as_one(operands)), type_)

    def _name(self, node: nodes.Name, scope: Scope) -> Term:
        reference = scope.findings.references.get(node)
        if reference is None:
            return scope.names[node.text] if node.text in scope.names else Var(node.text, scope.type_of(node), OUTER)
        if reference.prefix or reference.decoration:
            return named(node.text, self.schema(node, scope).as_set())
        return self._global(reference, self._each(node.actuals, scope), scope)

    def variable(self, name: str, type_: Type, scope: Scope) -> Term:
        if name in scope.names:
            return scope.names[name]
        target = self.specification.globals.get(name)
        if target is None or name in scope.outer or target.formals:
            return Var(name, type_, OUTER)
        return self._global(Reference(target), (), scope)

    def _global(self, reference: Reference, written: tuple[Term, ...], scope: Scope) -> Term:
        target = reference.target
        actuals, sets = self.instantiation(reference, written, scope)
        type_ = instantiate(target.type, dict(zip(target.formals, actuals, strict=True)))
        match target.kind:
            case "toolkit":
                return operators.by_name(target.name, type_, sets)
            case "given" | "free":
                return Carrier(components(type_)[0])
            case "constant":
                return Constant(target, type_, actuals, sets)
            case "branch":
                if isinstance(type_, Free):
                    return Datum(_position(type_, target.name), type_)
                x = Var("x", components(components(type_)[0])[0])
                free = _free_type_of(target)
                position = _position(free, target.name)
                pair = tuple_of((x, call("construct", (number(position), x), free)))
                return named(target.name, Binder("set", (x,), member(x, self.branch_domain(free, position)), pair))
            case "abbreviation":
                key = target, actuals, sets
                if key not in self._abbreviations:
                    body = self.expression(*self.definition(target, actuals, sets))
                    self._abbreviations[key] = body if written else named(target.name, body)
                return self._abbreviations[key]

    def _constructed(self, branch: Global, argument: Term) -> Term:
        free = _free_type_of(branch)
        position = _position(free, branch.name)
        if not (domain := self.branch_domain(free, position)).whole:
            argument = Call("inside", (argument, domain), argument.type)
        return call("construct", (number(position), argument), free)

    def branch_domain(self, free: Free, position: int) -> Term:
        """The set of arguments that a constructor takes."""
        paragraph = next(
            target.paragraph
            for target in self.specification.globals.values()
            if target.kind == "free" and target.type == Power(free)
        )
        assert isinstance(paragraph, nodes.FreeType)
        domain = paragraph.branches[position][1]
        assert domain is not None
        return self.expression(domain, Scope(self.specification.findings))

    def cases(self, variable: Var) -> Term:
        """That a variable of a free type is one of its constants, or is made by one of its constructors."""
        free = variable.type
        assert isinstance(free, Free)
        found = []
        for position, (_, argument_type) in enumerate(free.branches):
            if argument_type is None:
                found.append(equal(variable, Datum(position, free)))
            else:
                domain = self.branch_domain(free, position)
                x = unused(variable.name, element_type(domain), {variable})
                made = equal(variable, call("construct", (number(position), x), free))
                found.append(exists((x,), conjunction((member(x, domain), made))))
        return disjunction(found)


def _as_one(terms: tuple[Term, ...]) -> Term:
    return terms[0] if len(terms) == 1 else tuple_of(terms)


def _free_type_of(constructor: Global) -> Free:
    free = components(components(constructor.type)[0])[1]
    assert isinstance(free, Free)
    return free


def _position(free: Free, branch: str) -> int:
    return [name for name, _ in free.branches].index(branch)
