"""Make a node for each rule of grammar.lark. Every method gets the rule's span and its children."""

from __future__ import annotations

import builtins
from typing import Any, TypeVar, cast

from zanim.syntax import limits
from zanim.syntax import nodes as z
from zanim.syntax.diagnostics import ZanimError, error
from zanim.syntax.nodes import Name, Term
from zanim.syntax.operators import IMAGE, LIST_SLOT, OPERAND_SLOT, Operators, operator_name
from zanim.syntax.source import Source, Span
from zanim.syntax.strings import number_value
from zanim.syntax.tokens import Token

T = TypeVar("T")
Pair = tuple[Name, Term]
Branch = tuple[Name, Term | None]

STROKES = "'?!₀₁₂₃₄₅₆₇₈₉"
# Toolkit functions that are written like prefix operators: `# dom f` and `dom f(x)` mean what they appear to.
PREFIX_LIKE = frozenset(("#", "dom", "ran", "⋃", "⋂", "⁀/"))
SET_FUNCTIONS = PREFIX_LIKE | {"min", "max"}
# A run of one of these is nested to the left up to a length, and balanced beyond it, so that its depth stays small.
ASSOCIATIVE = frozenset("∧∨∪∩⊕⁀+*")
_OPPOSITE = {"+": "-", "-": "+"}
LONG_RUN = 32
_CONNECTIVES = frozenset("∧∨⇒⇔⨟⨠⨡")


class Builder:
    def __init__(self, source: Source, operators: Operators) -> None:
        self._source = source
        self._operators = operators
        self._brackets: dict[Term, Span] = {}
        self._runs: dict[Term, builtins.tuple[str, int]] = {}

    def _name(self, token: Token) -> Name:
        return Name(Span(self._source, token.start, token.end), token.text)

    def _between(self, first: Term, last: Term) -> Span:
        return Span(self._source, self._brackets.get(first, first.span).start, self._brackets.get(last, last.span).end)

    # Lists

    def none(self, span: Span) -> list[Term]:
        return []

    def one(self, span: Span, item: T) -> list[T]:
        return [item]

    def more(self, span: Span, items: list[T], item: T) -> list[T]:
        items.append(item)
        return items

    def more_slots(self, span: Span, slots: list[object], word: Token, items: list[Term]) -> list[object]:
        return [*slots, word, items]

    def pair(self, span: Span, name: Name, term: Term) -> Pair:
        return name, term

    # Operands

    def name(self, span: Span, token: Token) -> Name:
        return Name(span, token.text)

    def number(self, span: Span, token: Token) -> Term:
        if len(token.text) > limits.DIGITS:
            raise error("limit", f"this number has more than {limits.DIGITS:,} digits", span)
        return z.Constant(span, number_value(token.text))

    def string(self, span: Span, token: Token) -> Term:
        return z.Constant(span, token.text)

    def truth(self, span: Span, token: Token) -> Term:
        return z.Constant(span, token.text == "true")

    def bracketed(self, span: Span, term: Term) -> Term:
        self._brackets[term] = span
        self._runs.pop(term, None)
        return term

    def tuple(self, span: Span, first: Term, rest: list[Term]) -> Term:
        return z.Display(span, "tuple", (first, *rest))

    def set(self, span: Span, items: list[Term]) -> Term:
        return z.Display(span, "set", (*items,))

    def sequence(self, span: Span, items: list[Term]) -> Term:
        return z.Display(span, "sequence", (*items,))

    def bag(self, span: Span, items: list[Term]) -> Term:
        return z.Display(span, "bag", (*items,))

    def binding(self, span: Span, fields: list[Pair] | None = None) -> Term:
        return z.Binding(span, (*(fields or ()),))

    def comprehension(self, span: Span, text: z.SchemaText, body: Term | None = None) -> Term:
        return z.Binder(span, "set", text, body)

    def schema(self, span: Span, text: z.SchemaText) -> Term:
        return z.SchemaText(span, text.declarations, text.predicates)

    def theta(self, span: Span, schema: Term) -> Term:
        if isinstance(schema, z.Decoration) and schema not in self._brackets:
            return z.Theta(span, schema.schema, schema.strokes)
        if isinstance(schema, Name):
            stem = schema.text.rstrip(STROKES)
            return z.Theta(span, Name(schema.span, stem, schema.actuals), schema.text[len(stem) :])
        return z.Theta(span, schema, "")

    def selection(self, span: Span, term: Term, field: Token) -> Term:
        if field.kind == "NAME":
            return z.Selection(span, term, field.text)
        if isinstance(term, z.Constant) and term not in self._brackets:
            raise error("syntax", "Z's numbers are whole numbers", span, "count in a smaller unit, such as cents")
        if len(field.text) > 9:
            raise error("syntax", "no tuple has this many components", span)
        return z.Selection(span, term, int(field.text))

    def decoration(self, span: Span, schema: Term, stroke: Token) -> Term:
        if isinstance(schema, z.Decoration) and schema not in self._brackets:
            return z.Decoration(span, schema.schema, schema.strokes + stroke.text)
        return z.Decoration(span, schema, stroke.text)

    def instantiation(self, span: Span, generic: Term, actuals: list[Term]) -> Term:
        if not isinstance(generic, Name) or generic.actuals:
            note = "apply a function with round brackets, f(x), and take an image with R⦇S⦈"
            raise error("syntax", "only a name can be given generic parameters", span, note)
        if isinstance(first := actuals[0], z.Relation) and first.operator.text == "=":
            raise error("syntax", "a variable is fixed with `:=`, not `=`", first.operator.span, "write S[x := E]")
        return Name(span, generic.text, (*actuals,))

    def renaming(self, span: Span, schema: Term, pairs: list[builtins.tuple[Name, Name]]) -> Term:
        return z.Renaming(span, schema, (*pairs,))

    def assignment(self, span: Span, schema: Term, values: list[Pair]) -> Term:
        return z.Assignment(span, schema, (*values,))

    # Application

    def application(self, span: Span, function: Term, argument: Term) -> Term:
        heads: list[z.Application] = []
        while isinstance(function, z.Application) and self._takes_the_rest(function, argument):
            heads.append(function)
            function = function.argument
            if len(heads) > limits.NESTING:
                raise too_deep(span)
        inner = self._between(function, argument) if heads else span
        term = self._call(inner, function, argument) or z.Application(inner, function, argument)
        for head in reversed(heads):
            term = z.Application(Span(self._source, head.span.start, span.end), head.function, term)
        return term

    def _takes_the_rest(self, applied: z.Application, argument: Term) -> bool:
        """Is `f g x` meant as `f (g x)`? It is in `# f x`, `max dom f` and `dom f(x)`."""
        head, inner = applied.function, applied.argument
        if not isinstance(head, Name) or head.text not in SET_FUNCTIONS or applied in self._brackets:
            return False
        if inner in self._brackets:
            return False
        first = inner.function if isinstance(inner, z.Application) else inner
        if head.text == "#" or (isinstance(first, Name) and first.text in PREFIX_LIKE):
            return True
        return head.text in PREFIX_LIKE and self._touches(inner, argument)

    def _touches(self, function: Term, argument: Term) -> bool:
        """Is this written `f(x)`, with no space?"""
        is_tuple = isinstance(argument, z.Display) and argument.kind == "tuple"
        brackets = self._brackets.get(argument, argument.span if is_tuple else None)
        return brackets is not None and brackets.start == function.span.end

    def _call(self, span: Span, function: Term, argument: Term) -> Term | None:
        """Read `f(x).a` as `(f x).a`. By Z's precedence it is `f (x.a)`, but then nobody would bracket the `x`."""
        if not isinstance(argument, z.Selection) or argument in self._brackets:
            return None
        selections: list[z.Selection] = []
        inner: Term = argument
        while isinstance(inner, z.Selection) and inner not in self._brackets:
            selections.append(inner)
            inner = inner.term
        if not isinstance(inner, Name | z.Constant | z.Display) or not self._touches(function, inner):
            return None
        if isinstance(function, Name) and function.text in PREFIX_LIKE:
            return None
        term: Term = z.Application(self._between(function, inner), function, inner)
        for selection in reversed(selections):
            term = z.Selection(Span(self._source, span.start, selection.span.end), term, selection.field)
        return term

    def application_to_prefix(self, span: Span, function: Term, operator: Token, operand: Term) -> Term:
        argument = self.prefix(Span(self._source, operator.start, span.end), operator, operand)
        return self.application(span, function, argument)

    # Operators

    def _operation(self, span: Span, operator: Token, *operands: Term) -> Term:
        node = z.Relation if operator.role == "relation" else z.Operation
        return node(span, self._name(operator), operands)

    def prefix(self, span: Span, operator: Token, operand: Term) -> Term:
        return self._operation(span, operator, operand)

    def postfix(self, span: Span, operand: Term, operator: Token) -> Term:
        return self._operation(span, operator, operand)

    def infix(self, span: Span, left: Term, operator: Token, right: Term) -> Term:
        return self._join(span, left, self._name(operator), right)

    def iteration(self, span: Span, relation: Term, exponent: Term) -> Term:
        return z.Operation(span, Name(span, "iter²"), (relation, exponent))

    def mixfix(self, span: Span, *children: Any) -> Term:
        parts = [part for child in children for part in (child if isinstance(child, list) else [child])]
        words = [part for part in parts if isinstance(part, Token)]
        name = Name(Span(self._source, words[0].start, words[0].end), operator_name(word.text for word in words))
        stem = name.text.rstrip(STROKES)
        template = IMAGE if stem == IMAGE.name else self._operators.templates.get(stem)
        if template is None or len(template.parts) != len(parts):
            raise error("syntax", "these words do not make up one operator", span)
        operands = []
        for slot, part in zip(template.parts, parts, strict=True):
            if slot == LIST_SLOT:
                operands.append(self.sequence(span, part))
            elif slot == OPERAND_SLOT:
                if isinstance(part, list) and len(part) != 1:
                    raise error("syntax", f"{name.text} needs exactly one term between its brackets", span)
                operands.append(part[0] if isinstance(part, list) else part)
        if template is IMAGE:
            return self._image(span, name, *operands)
        return (z.Relation if template.role == "relation" else z.Operation)(span, name, (*operands,))

    def _image(self, span: Span, name: Name, relation: Term, set_: Term) -> Term:
        match relation:
            case z.Application(function=Name(text="#") as size, argument=inner) if relation not in self._brackets:
                rest = Span(self._source, self._brackets.get(inner, inner.span).start, span.end)
                return z.Application(span, size, z.Operation(rest, name, (inner, set_)))
        return z.Operation(span, name, (relation, set_))

    def product(self, span: Span, left: Term, operator: Token, right: Term) -> Term:
        if isinstance(left, z.Display) and left.kind == "product" and left not in self._brackets:
            return z.Display(span, "product", _longer(left.items, right))
        return z.Display(span, "product", (left, right))

    def relation(self, span: Span, left: Term, operator: Token, right: Term) -> Term:
        name = self._name(operator)
        if operator.role == "negated":
            return z.Unary(span, "¬", z.Relation(span, name, (left, right)))
        if left not in self._brackets:
            if isinstance(left, z.Chain):
                return z.Chain(span, (*left.operators, name), _longer(left.operands, right))
            if isinstance(left, z.Relation) and len(left.operands) == 2:
                return z.Chain(span, (left.operator, name), (*left.operands, right))
        return z.Relation(span, name, (left, right))

    def unary(self, span: Span, operator: Token, operand: Term) -> Term:
        return z.Unary(span, cast(Any, operator.text), operand)

    def conjunction(self, span: Span, left: Term, right: Term) -> Term:
        return self._join(span, left, Name(span, "∧"), right)

    def _join(self, span: Span, left: Term, operator: Name, right: Term) -> Term:
        """A connective or infix operation. A long run of an associative one is balanced as it grows."""
        symbol = "+" if operator.text == "-" else operator.text
        length = self._run(left, symbol) + 1
        if length > LONG_RUN:
            first, second = sides(left)
            if self._run(second, symbol) < self._run(first, symbol):
                outer = left.operator if isinstance(left, z.Operation) else operator
                # `a - b + c` is `a - (b - c)`.
                inner = Name(operator.span, _OPPOSITE[operator.text]) if outer.text == "-" else operator
                left, operator, right = first, outer, self._join(self._between(second, right), second, inner, right)
        node: Term
        if symbol in _CONNECTIVES:
            node = z.Connective(span, cast(Any, symbol), left, right)
        else:
            node = z.Operation(span, operator, (left, right))
        if symbol in ASSOCIATIVE and self._operators.templates.keys().isdisjoint((symbol, _OPPOSITE.get(symbol))):
            self._runs[node] = symbol, length
        return node

    def _run(self, term: Term, symbol: str) -> int:
        joined_by, length = self._runs.get(term, ("", 1))
        return length if joined_by == symbol else 1

    def hiding(self, span: Span, schema: Term, names: list[Name]) -> Term:
        return z.Hiding(span, schema, (*names,))

    def hiding_one(self, span: Span, schema: Term, name: Name) -> Term:
        return z.Hiding(span, schema, (name,))

    def conditional(self, span: Span, condition: Term, then: Term, otherwise: Term) -> Term:
        return z.Conditional(span, condition, then, otherwise)

    def let(self, span: Span, definitions: list[Pair], body: Term) -> Term:
        return z.Let(span, (*definitions,), body)

    def binder(self, span: Span, binder: Token, text: z.SchemaText, body: Term | None = None) -> Term:
        return z.Binder(span, cast(Any, binder.text), text, body)

    # Schema texts

    def text(
        self, span: Span, declarations: list[z.Declaration] | None = None, predicates: list[Term] | None = None
    ) -> z.SchemaText:
        return z.SchemaText(span, (*(declarations or ()),), (*(predicates or ()),))

    def bare_text(self, span: Span, predicates: list[Term]) -> z.SchemaText:
        return self.text(span, [], predicates)

    def variable(self, span: Span, name: Token, term: Term) -> z.Declaration:
        return z.Declaration(span, ":", (self._name(name),), term)

    def variables(self, span: Span, first: Token, rest: list[Name], term: Term) -> z.Declaration:
        return z.Declaration(span, ":", (self._name(first), *rest), term)

    def constant_declaration(self, span: Span, name: Token, term: Term) -> z.Declaration:
        return z.Declaration(span, "==", (self._name(name),), term)

    def inclusion(self, span: Span, schema: Term) -> z.Declaration:
        if isinstance(schema, z.Relation | z.Chain):
            note = "a declaration reads `name : Set`; predicates come after the bar (`\\where` in a LaTeX box)"
            raise error("syntax", "this predicate stands among the declarations", span, note)
        return z.Declaration(span, "include", (), schema)

    # Paragraphs

    def given_sets(self, span: Span, names: list[Name]) -> z.Paragraph:
        return z.GivenSets(span, (*names,))

    def abbreviation(self, span: Span, left: Term, term: Term) -> z.Paragraph:
        return z.Definition(span, "==", *defined(left), term)

    def horizontal_schema(self, span: Span, left: Term, term: Term) -> z.Paragraph:
        return z.Definition(span, "≙", *defined(left), term)

    def free_type(self, span: Span, name: Token, branches: list[Branch]) -> z.Paragraph:
        return z.FreeType(span, self._name(name), (*branches,))

    def constant_branch(self, span: Span, name: Name) -> Branch:
        return name, None

    def constructor_branch(self, span: Span, name: Name, domain: Term) -> Branch:
        return name, domain

    def quoted_branch(self, span: Span, token: Token) -> Branch:
        return Name(span, f'"{token.text}"'), None

    def angled_branch(self, span: Span, name: Name, domain: Term) -> Branch:
        """Without a package for Z, ⟪ is drawn as two of ⟨."""
        doubled = isinstance(domain, z.Display) and domain.kind == "sequence" and len(domain.items) == 1
        return name, cast(z.Display, domain).items[0] if doubled else domain

    def conjecture(self, span: Span, predicate: Term) -> z.Paragraph:
        return z.Conjecture(span, None, (), predicate)

    def generic_conjecture(self, span: Span, formals: list[Name], predicate: Term) -> z.Paragraph:
        return z.Conjecture(span, None, (*formals,), predicate)

    def constraint(self, span: Span, predicate: Term) -> z.Paragraph:
        return z.Constraint(span, predicate)


def sides(term: Term) -> tuple[Term, ...]:
    """The two operands of a connective or an infix operation."""
    return (term.left, term.right) if isinstance(term, z.Connective) else cast(z.Operation, term).operands


def too_deep(span: Span) -> ZanimError:
    return error("limit", f"this is nested more than {limits.NESTING} deep", span, "give a name to part of it")


def _longer(chain: tuple[Term, ...], operand: Term) -> tuple[Term, ...]:
    if len(chain) >= limits.CHAIN:
        raise error("limit", f"this chain has more than {limits.CHAIN:,} operands", operand.span)
    return (*chain, operand)


def defined(left: Term) -> tuple[Name, tuple[Name, ...]]:
    """The name and the formal parameters that the left side of a definition introduces: `Pair[X]`, or `X ↔ Y`."""
    if isinstance(left, Name):
        name, formals = left, left.actuals
        if formals:
            stem = left.span.text.partition("[")[0].rstrip()
            name = Name(Span(left.span.source, left.span.start, left.span.start + len(stem)), left.text)
    elif isinstance(left, z.Operation):
        name, formals = left.operator, left.operands
    else:
        note = "to define a function, declare it in an axiomatic description, or write f == (λ x : X • …)"
        raise error("syntax", "only a name can be defined", left.span, note)
    for formal in formals:
        if not isinstance(formal, Name) or formal.actuals:
            raise error("syntax", "a generic parameter must be a plain name", formal.span)
    return name, cast("tuple[Name, ...]", formals)
