"""The type of a term that stands as an expression. A schema is an expression too: a set of bindings."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from zanim.checker import hints
from zanim.checker.inference import Scope
from zanim.checker.names import signature_of
from zanim.checker.operations import OperationRules
from zanim.checker.regrouping import regrouped
from zanim.checker.toolkit import bag, relation, sequence
from zanim.checker.types import INTEGER, Open, Power, Product, Record, Type, record
from zanim.checker.unification import FAULTY, UNREAD
from zanim.checker.wording import counted
from zanim.syntax import nodes

_COLLECTIONS: dict[str, Callable[[Type], Type]] = {"set": Power, "sequence": sequence, "bag": bag}


class ExpressionRules(OperationRules):
    def expression(self, term: nodes.Term, scope: Scope) -> Type:
        said = len(self.diagnostics)
        type_ = _RULES[type(term)](self, term, scope)
        if len(self.diagnostics) > said and self._is_misgrouped(term, scope, said):
            type_ = FAULTY
        self.findings.types[term] = type_
        return type_

    def _is_misgrouped(self, term: nodes.Term, scope: Scope, said: int) -> bool:
        """If a term would be well typed with other brackets, its mistakes become one that shows those."""
        mistakes, other = self.diagnostics[said:], None if self.regrouping else regrouped(term)
        if other is None or any(mistake.code not in ("type-mismatch", "not-a-function") for mistake in mistakes):
            return False
        self.regrouping, postponed = True, [*self.postponed]
        self.expression(other[1], scope)
        self.regrouping, self.postponed = False, postponed
        fits = len(self.diagnostics) == said + len(mistakes)
        if fits and mistakes[0].notes != hints.PLAIN_BRACES:
            mistakes[0] = mistakes[0]._replace(notes=hints.rewrite(*other))
        self.diagnostics[said:] = mistakes[:1] if fits else mistakes
        return fits

    def _constant(self, term: nodes.Constant, scope: Scope) -> Type:
        """`true` and `"not found"` are branches of a free type, if one has such branches."""
        if type(term.value) is int:
            return INTEGER
        text = str(term.value).lower() if isinstance(term.value, bool) else f'"{term.value}"'
        if self.environment.find(text) is None:
            return self._misplaced_predicate(term, scope) if isinstance(term.value, bool) else self.unifier.string()
        branch = nodes.Name(term.span, text)
        return self.read_as(term, branch, self.name(branch, scope))

    def _misplaced_predicate(self, term: nodes.Term, scope: Scope) -> Type:
        message = f"{self.subject(term)} is a predicate, but a value or a schema is needed here"
        return self.report("not-an-expression", message, term.span, notes=hints.for_misplaced_predicate(term))

    def _display(self, term: nodes.Display, scope: Scope) -> Type:
        if term.kind == "tuple":
            return Product(tuple(self.expression(item, scope) for item in term.items))
        if term.kind == "product":
            return self._product(term, scope)
        types = [self.expression(item, scope) for item in term.items]
        if term.kind == "set" and len(types) == 1 and self._is_bare_schema(term):
            return self._bindings_of(term, types[0])
        element = types[0] if types else Open()
        for item, type_ in zip(term.items, types, strict=True):
            if not self.unifier.unify(type_, element):
                labels = [self.label(term.items[0], element), self.label(item, type_)]
                message = f"the elements of this {term.kind} have different types"
                notes = hints.for_value(self, item, type_, element) or hints.for_mixed_display(term)
                element = self.report("type-mismatch", message, item.span, labels, notes)
        return _COLLECTIONS[term.kind](element)

    def _product(self, term: nodes.Display, scope: Scope) -> Type:
        types = [self.expression(item, scope) for item in term.items]
        if all(self.unifier.head(type_) == INTEGER for type_ in types):
            return self.report("not-a-set", "× joins sets, not numbers", term.span, notes=["to multiply, write *"])
        sides = zip(term.items, types, strict=True)
        return Power(Product(tuple(self.element_of(item, type_, "each side of ×") or FAULTY for item, type_ in sides)))

    def _is_bare_schema(self, term: nodes.Display) -> bool:
        """Whether a display is `{S}`, which is a comprehension, as `{(S)}` is not."""
        if not self.is_schema(term.items[0]):
            return False
        from zanim.syntax.printing import is_bracketed_singleton

        return not is_bracketed_singleton(term)

    def is_schema(self, term: nodes.Term) -> bool:
        """Whether a checked expression is written as a schema."""
        term = self.findings.readings.get(term, term)
        if isinstance(term, nodes.Name):
            return term in self.findings.references and self.findings.references[term].target.is_schema
        if isinstance(term, nodes.Binder):
            return term.kind in ("∀", "∃", "∃₁")
        return isinstance(term, _SCHEMA_FORMS)

    def _bindings_of(self, term: nodes.Display, type_: Type) -> Type:
        item = term.items[0]
        if not self.strokes(item):
            return type_
        text = nodes.SchemaText(item.span, (nodes.Declaration(item.span, "include", (), item),), ())
        self.findings.types[text] = type_
        return self.read_as(term, nodes.Binder(term.span, "set", text, None), Power(self.characteristic(text)))

    def _binding(self, term: nodes.Binding, scope: Scope) -> Type:
        self.distinct((name for name, _ in term.fields), "this binding")
        return record({name.text: self.expression(value, scope) for name, value in term.fields})

    def _operation(self, term: nodes.Operation, scope: Scope) -> Type:
        target = self.generic_operator(term, scope)
        if target is not None:
            return self.instantiation(term, target, scope)
        # A long union or sum leans to the left. Walk down that side in a loop, to spare the stack.
        spine = [term]
        while isinstance(first := spine[-1].operands[0], nodes.Operation) and not self.generic_operator(first, scope):
            spine.append(first)
        type_ = self.expression(first, scope)
        # Once one operator does not fit, the author may have meant the others to group differently.
        fitting = True
        for step in reversed(spine):
            type_ = self._operated(step, type_, scope)
            fitting = fitting and type_ is not FAULTY
            type_ = self.findings.types[step] = type_ if fitting else FAULTY
        return type_

    def _operated(self, term: nodes.Operation, first: Type, scope: Scope) -> Type:
        symbol, operands = term.operator.text, term.operands
        if symbol in ("⨾", "∖") and len(operands) == 2 and (signature := signature_of(first)) is not None:
            if symbol == "⨾":
                composition = nodes.Connective(term.span, "⨟", operands[0], operands[1])
                type_ = self.combined(composition, dict(signature.fields), self.schema(operands[1], scope))
                return self.read_as(term, composition, type_)
            if self.is_schema(operands[0]) and (names := _components_named(operands[1], signature)):
                hidden = {name.text for name in names}
                type_ = Power(Record(tuple(field for field in signature.fields if field[0] not in hidden)))
                return self.read_as(term, nodes.Hiding(term.span, operands[0], names), type_)
        return self.operate(term, [first, *[self.expression(operand, scope) for operand in operands[1:]]], scope)

    def _connective(self, term: nodes.Connective, scope: Scope) -> Type:
        spine = [term]
        while isinstance(first := spine[-1].left, nodes.Connective):
            spine.append(first)
        type_ = self.expression(first, scope)
        for step in reversed(spine):
            type_ = self.findings.types[step] = self._connected(step, type_, scope)
        return type_

    def _connected(self, term: nodes.Connective, left: Type, scope: Scope) -> Type:
        if left is FAULTY and isinstance(term.right, nodes.Relation | nodes.Chain):
            return FAULTY
        right = self.expression(term.right, scope)
        if term.kind == "⨟" and left is not FAULTY and self.unifier.fits(relation(Open(), Open()), left):
            composition = nodes.Operation(term.span, nodes.Name(term.span, "⨾"), (term.left, term.right))
            return self.read_as(term, composition, self.operate(composition, [left, right], scope))
        if left is FAULTY and not self.is_schema(term.right):
            return FAULTY
        return self.combined(term, self.as_schema(term.left, left), self.as_schema(term.right, right))

    def _selection(self, term: nodes.Selection, scope: Scope) -> Type:
        whole = self.expression(term.term, scope)
        if not isinstance(self.unifier.head(whole), Open):
            return self._selected(term, self.unifier.head(whole))
        result = Open()

        def select(must: bool) -> bool:
            known = self.unifier.head(whole)
            if isinstance(known, Open) and not must:
                return False
            found = self._selected(term, known)
            if not self.unifier.unify(result, found):
                message = f"{self.subject(term)} is used as {self.phrase(result)}"
                self.report("type-mismatch", message, term.span, [self.label(term, found)])
            return True

        self.postponed.append(select)
        return result

    def _selected(self, term: nodes.Selection, whole: Type) -> Type:
        field, notes = term.field, ()  # type: str | int, tuple[str, ...]
        if isinstance(whole, Record) and isinstance(field, str):
            fields = dict(whole.fields)
            if field in fields or UNREAD in fields:
                return fields.get(field, FAULTY)
            notes = hints.for_component(field, fields)
        elif isinstance(whole, Product) and isinstance(field, int):
            if 1 <= field <= len(whole.items):
                return whole.items[field - 1]
            notes = (f"it has {counted(len(whole.items), 'component')}, numbered from 1",)
        elif whole is FAULTY or (isinstance(whole, Open) and self.faulty):
            return FAULTY
        elif isinstance(whole, Open) and not self.unifier.is_string(whole):
            message = f"the type of {self.subject(term.term)} cannot be worked out"
            return self.report("undetermined-type", message, term.term.span, notes=[hints.GIVE_PARAMETERS])
        message = f"{self.subject(term.term)} has no component `{field}`"
        return self.report("no-such-component", message, term.span, [self.label(term.term, whole)], notes)

    def _theta(self, term: nodes.Theta, scope: Scope) -> Type:
        signature = self.schema(term.schema, scope)
        bound = self.bound_components(term, signature, term.decoration, scope)
        # The variables need not have the types that the schema gives them, but may settle its generic parameters.
        for name, type_ in signature.items():
            self.unifier.unify(type_, bound[name])
        return FAULTY if UNREAD in bound else record(bound)

    def _conditional(self, term: nodes.Conditional, scope: Scope) -> Type:
        self.predicate(term.condition, scope)
        then, otherwise = self.expression(term.then, scope), self.expression(term.otherwise, scope)
        if self.unifier.unify(otherwise, then):
            return then
        labels = [self.label(term.then, then), self.label(term.otherwise, otherwise)]
        notes = hints.for_value(self, term.otherwise, otherwise, then)
        message = "the branches of `if` have different types"
        return self.report("type-mismatch", message, term.otherwise.span, labels, notes)

    def let_scope(self, term: nodes.Let, scope: Scope) -> Scope:
        self.distinct((name for name, _ in term.definitions), "this `let`")
        inner = dict(scope)
        for name, value in term.definitions:
            inner[name.text] = self.findings.types[name] = self.expression(value, scope)
        return inner

    def _let(self, term: nodes.Let, scope: Scope) -> Type:
        return self.expression(term.body, self.let_scope(term, scope))

    def _binder(self, term: nodes.Binder, scope: Scope) -> Type:
        if term.kind not in ("λ", "μ", "set"):
            return self.quantified_schema(term, scope)
        _, inner = self.enter(term.text, scope)
        body = self.characteristic(term.text) if term.body is None else self.expression(term.body, inner)
        if term.kind == "λ":
            return relation(self.characteristic(term.text), body)
        return body if term.kind == "μ" else Power(body)


def _components_named(term: nodes.Term, signature: Record) -> tuple[nodes.Name, ...]:
    """The names in `x` or `(x, y)`, if every one is a component."""
    items = term.items if isinstance(term, nodes.Display) and term.kind == "tuple" else (term,)
    components = dict(signature.fields)
    names = tuple(item for item in items if isinstance(item, nodes.Name) and item.text in components)
    return names if len(names) == len(items) else ()


_SCHEMA_FORMS = (
    nodes.SchemaText, nodes.Connective, nodes.Unary, nodes.Decoration, nodes.Hiding, nodes.Renaming, nodes.Assignment
)  # fmt: skip

_RULES: dict[type, Callable[[ExpressionRules, Any, Scope], Type]] = {
    nodes.Name: ExpressionRules.name,
    nodes.Constant: ExpressionRules._constant,
    nodes.Display: ExpressionRules._display,
    nodes.Binding: ExpressionRules._binding,
    nodes.Application: ExpressionRules.application,
    nodes.Operation: ExpressionRules._operation,
    nodes.Relation: ExpressionRules._misplaced_predicate,
    nodes.Chain: ExpressionRules._misplaced_predicate,
    nodes.Selection: ExpressionRules._selection,
    nodes.Theta: ExpressionRules._theta,
    nodes.Conditional: ExpressionRules._conditional,
    nodes.Let: ExpressionRules._let,
    nodes.Binder: ExpressionRules._binder,
    nodes.Unary: ExpressionRules.unary,
    nodes.Connective: ExpressionRules._connective,
    nodes.Decoration: ExpressionRules.decoration,
    nodes.Hiding: ExpressionRules.hiding,
    nodes.Renaming: ExpressionRules.renaming,
    nodes.Assignment: ExpressionRules.assignment,
    nodes.SchemaText: ExpressionRules.schema_text,
}
