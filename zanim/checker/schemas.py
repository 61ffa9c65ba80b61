"""The signatures of declarations and of the schema calculus."""

from __future__ import annotations

from collections.abc import Iterable

from zanim.checker import hints
from zanim.checker.inference import Scope, Signature
from zanim.checker.names import NameRules, decorated, schema_type, signature_of
from zanim.checker.types import Power, Product, Record, Type, record
from zanim.checker.unification import FAULTY, UNREAD
from zanim.checker.wording import listed
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Label
from zanim.syntax.source import Span

# The strokes on the left and on the right of the components that an operator joins and hides.
_JOINED = {"⨟": ("'", ""), "⨠": ("!", "?")}


class SchemaRules(NameRules):
    def schema(self, term: nodes.Term, scope: Scope, notes: Iterable[str] = ()) -> Signature:
        """The signature of a term that has to be a schema."""
        errors = self.errors
        if isinstance(term, nodes.Name):
            self.schema_name = term
        type_ = self.expression(term, scope)
        if self.errors > errors and signature_of(type_) is None:
            type_ = FAULTY
        return self.as_schema(term, type_, notes)

    def as_schema(self, term: nodes.Term, type_: Type, notes: Iterable[str] = ()) -> Signature:
        type_ = self.unifier.head(type_)
        element = self.unifier.head(type_.element) if isinstance(type_, Power) else None
        if isinstance(element, Record):
            return dict(element.fields)
        if type_ is not FAULTY and element is not FAULTY:
            message = f"{self.subject(term)} is not a schema"
            self.report("not-a-schema", message, term.span, [self.label(term, type_)], notes)
        return {UNREAD: FAULTY}

    def declare(self, text: nodes.SchemaText, scope: Scope) -> Signature:
        """The variables that a schema text declares."""
        outer, self.declaring = self.declaring, text.declarations
        signature: Signature = {}
        for declaration in text.declarations:
            self.merge(signature, self._declared(declaration, scope), declaration.span)
        self.declaring = outer
        self.findings.types[text] = Power(record(signature))
        return signature

    def enter(self, text: nodes.SchemaText, scope: Scope) -> tuple[Signature, Scope]:
        """Check a schema text, and give its signature and the scope inside it."""
        signature = self.declare(text, scope)
        inner = {**scope, **signature}
        for predicate in text.predicates:
            self.predicate(predicate, inner)
        return signature, inner

    def _declared(self, declaration: nodes.Declaration, scope: Scope) -> Signature:
        if declaration.kind == "include":
            return self.schema(declaration.term, scope)
        if declaration.kind == ":":
            type_ = self.element(declaration.term, scope, "what follows the colon in a declaration")
        else:
            type_ = self.expression(declaration.term, scope)
        for name in declaration.names:
            self.findings.types[name] = type_
            self.environment.note_declaration(name.text, name.span)
        return {name.text: type_ for name in declaration.names}

    def characteristic(self, text: nodes.SchemaText) -> Type:
        """The type of the tuple of all that a checked schema text declares."""
        items: list[Type] = []
        for declaration in text.declarations:
            items.extend(self.findings.types[name] for name in declaration.names)
            if declaration.kind == "include":
                items.append(self._included_binding(declaration.term))
        if not items:
            return Record(())
        return items[0] if len(items) == 1 else Product(tuple(items))

    def _included_binding(self, term: nodes.Term) -> Type:
        type_ = self.unifier.resolve(self.findings.types[term])
        if not (isinstance(type_, Power) and isinstance(type_.element, Record)):
            return FAULTY
        strokes = self.strokes(term)
        return record({name.removesuffix(strokes): inner for name, inner in type_.element.fields})

    def strokes(self, term: nodes.Term) -> str:
        """The decoration on a checked schema."""
        if isinstance(term, nodes.Name) and term in self.findings.references:
            return self.findings.references[term].decoration
        return term.strokes if isinstance(term, nodes.Decoration) else ""

    def merge(self, signature: Signature, addition: Signature, span: Span) -> None:
        for name, type_ in addition.items():
            earlier = signature.setdefault(name, type_)
            if earlier is not type_ and not self.unifier.unify(type_, earlier):
                label = Label(span, f"here `{name}` is {self.phrase(type_)}")
                note = f"before this, `{name}` is {self.phrase(earlier)}"
                self.report("incompatible-declarations", f"`{name}` has two different types", span, [label], [note])
                signature[name] = FAULTY

    def bound_components(self, term: nodes.Term, signature: Signature, strokes: str, scope: Scope) -> Signature:
        """The types that a schema's components, once decorated, have as variables in scope."""
        found = {name: FAULTY if name == UNREAD else self.variable(name + strokes, scope) for name in signature}
        missing = [name + strokes for name, type_ in found.items() if type_ is None]
        if not self.undefined.issuperset(missing):
            self.undefined.update(missing)
            verb = "is" if len(missing) == 1 else "are"
            message = f"{self.subject(term)} needs {listed(missing)}, which {verb} not declared here"
            self.report("undefined-name", message, term.span, notes=hints.for_unbound(missing, scope))
        return {name: type_ or FAULTY for name, type_ in found.items()}

    def schema_text(self, term: nodes.SchemaText, scope: Scope) -> Type:
        self.enter(term, scope)
        return self.findings.types[term]

    def quantified_schema(self, term: nodes.Binder, scope: Scope) -> Type:
        assert term.body is not None
        bound, inner = self.enter(term.text, scope)
        signature = self.schema(term.body, inner)
        self.merge(dict(bound), signature, term.body.span)
        return _without(signature, bound) if UNREAD not in bound else FAULTY

    def unary(self, term: nodes.Unary, scope: Scope) -> Type:
        signature = self.schema(term.operand, scope)
        return _without(signature, [name for name in signature if term.kind == "pre" and name.endswith(("'", "!"))])

    def decoration(self, term: nodes.Decoration, scope: Scope) -> Type:
        return schema_type(decorated(self.schema(term.schema, scope, [hints.DECORATED]), term.strokes))

    def combined(self, term: nodes.Connective, left: Signature, right: Signature) -> Type:
        """The type of two schemas joined by a connective."""
        if term.kind in _JOINED:
            self._join(term, left, right)
        self.merge(left, right, term.right.span)
        return schema_type({name: left[name] for name in right} if term.kind == "⨡" else left)

    def _join(self, term: nodes.Connective, left: Signature, right: Signature) -> None:
        """Take out the components that composition or piping passes from one schema to the other."""
        left_stroke, right_stroke = _JOINED[term.kind]
        pairs = [(name, name[:-1] + right_stroke) for name in left if name.endswith(left_stroke)]
        for sent, received in [pair for pair in pairs if pair[1] in right]:
            sent_type, received_type = left.pop(sent), right.pop(received)
            if not self.unifier.unify(sent_type, received_type):
                labels = [
                    Label(term.left.span, f"`{sent}` is {self.phrase(sent_type)}"),
                    Label(term.right.span, f"`{received}` is {self.phrase(received_type)}"),
                ]
                message = f"{term.kind} joins `{sent}` to `{received}`, but their types differ"
                self.report("incompatible-declarations", message, term.right.span, labels)

    def hiding(self, term: nodes.Hiding, scope: Scope) -> Type:
        signature = self.schema(term.schema, scope)
        if not self._has_components(term.schema, signature, term.names, "hide"):
            signature[UNREAD] = FAULTY
        return _without(signature, [name.text for name in term.names])

    def renaming(self, term: nodes.Renaming, scope: Scope) -> Type:
        signature = self.schema(term.schema, scope)
        olds = [old for _, old in term.pairs]
        self.distinct(olds, "this renaming")
        self._has_components(term.schema, signature, olds, "rename")
        renamed = dict(signature)
        for old in olds:
            renamed.pop(old.text, None)
        for new, old in term.pairs:
            self.merge(renamed, {new.text: signature.get(old.text, FAULTY)}, new.span)
        return schema_type(renamed)

    def _has_components(self, term: nodes.Term, signature: Signature, names: Iterable[nodes.Name], verb: str) -> bool:
        absent = [name for name in names if name.text not in signature and UNREAD not in signature]
        for name in absent:
            message = f"{self.subject(term)} has no component `{name.text}` to {verb}"
            self.report("no-such-component", message, name.span, notes=hints.for_component(name.text, signature))
        return not absent

    def assignment(self, term: nodes.Assignment, scope: Scope) -> Type:
        if isinstance(term.schema, nodes.Theta):
            return self._changed_binding(term, term.schema, scope)
        signature = self.schema(term.schema, scope)
        self.distinct((name for name, _ in term.values), "these assignments")
        for name, value in term.values:
            found, wanted = self.expression(value, scope), signature.get(name.text)
            if wanted is None:
                if UNREAD not in signature:
                    message = f"{self.subject(term.schema)} has no `{name.text}`, so this value is ignored"
                    self.warn("ignored-assignment", message, name.span, hints.for_assignment(name.text, signature))
            elif not self.unifier.unify(found, wanted):
                message = f"`{name.text}` must be {self.phrase(wanted)}"
                notes = hints.for_value(self, value, found, wanted)
                self.report("type-mismatch", message, value.span, [self.label(value, found)], notes)
        return _without(signature, [name.text for name, _ in term.values])

    def _changed_binding(self, term: nodes.Assignment, theta: nodes.Theta, scope: Scope) -> Type:
        """Z/EVES writes `θS[x := E]` for `let x == E • θS`."""
        components = decorated(self.schema(theta.schema, scope), theta.decoration)
        self._has_components(theta, components, [name for name, _ in term.values], "change")
        reading = nodes.Let(term.span, term.values, theta)
        return self.read_as(term, reading, self.expression(reading, scope))


def _without(signature: Signature, names: Iterable[str]) -> Type:
    for name in names:
        signature.pop(name, None)
    return schema_type(signature)
