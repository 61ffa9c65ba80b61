"""Print terms and paragraphs in any markup. Reading the text gives the same tree again."""

from __future__ import annotations

from collections.abc import Iterable
from typing import assert_never

from zanim.syntax import nodes as z
from zanim.syntax.building import ASSOCIATIVE, LONG_RUN, PREFIX_LIKE, SET_FUNCTIONS, sides
from zanim.syntax.drawing import ParagraphPrinter
from zanim.syntax.nodes import Markup, Name, Paragraph, Term
from zanim.syntax.operators import IMAGE, LIST_SLOT, OPERAND_SLOT, TOOLKIT_OPERATORS, Operators, is_word
from zanim.syntax.spelling import Speller
from zanim.syntax.strings import number_text, quote
from zanim.syntax.symbols import APPLICATION, BEGINNINGS, EXPRESSION, NEGATION, OPERAND, PREFIX, RELATION
from zanim.syntax.unboxing import BOX_WORDS

_BRACKETS = {"tuple": "()", "set": "{}", "sequence": "⟨⟩", "bag": "⟦⟧"}
_ATOM = OPERAND + 1
_BRACKETED = _ATOM + 1

Printed = tuple[str, int]
"""A term's text, and how tightly it holds together."""


def print_term(term: Term, markup: Markup = "unicode", operators: Operators = TOOLKIT_OPERATORS) -> str:
    """A term on one line."""
    return TermPrinter(markup, operators).term(term)


def print_name(name: str, markup: Markup = "unicode") -> str:
    return Speller(markup, TOOLKIT_OPERATORS).name(name)


def print_paragraph(paragraph: Paragraph, markup: Markup = "unicode", operators: Operators = TOOLKIT_OPERATORS) -> str:
    """A paragraph with its box or environment, and no line end after it."""
    return ParagraphPrinter(TermPrinter(markup, operators)).paragraph(paragraph)


class TermPrinter:
    def __init__(self, markup: Markup, operators: Operators) -> None:
        self.markup = markup
        self.operators = operators
        self.speller = Speller(markup, operators)
        self.symbol = self.speller.symbol

    def term(self, term: Term, level: int = 0) -> str:
        """A term, in brackets if it holds together less tightly than `level`."""
        text, power = self._print(term)
        return text if power >= level else f"({text})"

    def terms(self, terms: Iterable[Term]) -> str:
        return ", ".join([self.term(term) for term in terms])

    def names(self, names: Iterable[Name]) -> str:
        return ", ".join(self.speller.name(name.text) for name in names)

    def _pairs(self, pairs: Iterable[tuple[Name, Term]], symbol: str, separator: str = ", ") -> str:
        return separator.join([f"{self.speller.name(name.text)} {symbol} {self.term(term, 1)}" for name, term in pairs])

    def _enclose(self, brackets: str, inside: str, *, roomy: bool = False) -> str:
        opening, closing = map(self.symbol, brackets)
        spaced = roomy or opening[-1].isalpha() or "|" in opening
        gap = " " if spaced and inside else ""
        return f"{opening}{gap}{inside}{gap or ' ' * (spaced and opening != '(')}{closing}"

    def _print(self, term: Term) -> Printed:
        match term:
            case Name():
                return self._name(term)
            case z.Constant(value=bool(truth)):
                return "true" if truth else "false", _ATOM
            case z.Constant(value=int(number)):
                return number_text(number), PREFIX if number < 0 else _ATOM
            case z.Constant():
                return quote(str(term.value), self.markup), _ATOM
            case z.Display():
                return self._display(term)
            case z.Binding():
                return self._enclose("⦉⦊", self._pairs(term.fields, "=="), roomy=self.markup != "ascii"), _ATOM
            case z.Application():
                return self._application(term.function, term.argument), APPLICATION
            case z.Operation() | z.Relation():
                return self._operation(term)
            case z.Chain():
                return self._chain(term.operators, term.operands)
            case z.Selection():
                field = self.speller.name(term.field) if isinstance(term.field, str) else term.field
                inner = self.term(term.term, _BRACKETED if isinstance(term.term, z.Constant) else OPERAND)
                return f"{inner}.{field}", OPERAND
            case z.Theta():
                return self._theta(term), OPERAND
            case z.Conditional():
                return self._conditional(term), 0
            case z.Let():
                definitions = self._pairs(term.definitions, "==", "; ")
                text = f"{self.symbol('let')} {definitions} {self.symbol('•')} {self.term(term.body)}"
                return (f"({text})", _ATOM) if self.markup == "latex" else (text, 0)
            case z.Binder():
                return self._binder(term)
            case z.Unary():
                return f"{self.symbol(term.kind)} {self.term(term.operand, NEGATION)}", NEGATION
            case z.Connective():
                return self._connective(term)
            case z.Decoration():
                return self._decorable(term.schema) + self.speller.word(term.strokes), OPERAND
            case z.Hiding():
                power = self.operators.symbols["⧹"].power
                return f"{self.term(term.schema, RELATION)} {self.symbol('⧹')} ({self.names(term.names)})", power
            case z.Renaming():
                pairs = ", ".join(f"{self.names([new])}/{self.names([old])}" for new, old in term.pairs)
                return f"{self._subject(term.schema)}[{pairs}]", OPERAND
            case z.Assignment():
                return f"{self._subject(term.schema)}[{self._pairs(term.values, ':=')}]", OPERAND
            case z.SchemaText():
                text = self.text(term)
                return f"[{'' if term.declarations or not text else ' '}{text}]", _ATOM
            case _:
                assert_never(term)

    def _name(self, name: Name) -> Printed:
        text, power = self.speller.name(name.text), _ATOM
        keyword = self.operators.keywords.get(text) if text == name.text else None
        opens_term = keyword and keyword.kind in BEGINNINGS and keyword.kind not in ("PREFIX", "NAME")
        if opens_term or self.speller.is_operator(name.text):
            text = f"({text})"
        elif (keyword or text in BOX_WORDS) and not name.actuals:
            # Brackets keep a name such as `in` from being read as a keyword when it stands next to an operand.
            power = PREFIX - 1
        return (f"{text}[{self.terms(name.actuals)}]", OPERAND) if name.actuals else (text, power)

    def _display(self, display: z.Display) -> Printed:
        if display.kind == "product":
            power = self.operators.symbols["×"].power
            return f" {self.symbol('×')} ".join([self.term(item, power + 1) for item in display.items]), power
        inside = self.terms(display.items)
        if display.kind == "set" and is_bracketed_singleton(display):
            inside = f"({inside})"
        return self._enclose(_BRACKETS[display.kind], inside), _ATOM

    def _application(self, function: Term, argument: Term) -> str:
        if isinstance(function, Name) and function.text in PREFIX_LIKE:
            level = _BRACKETED if isinstance(argument, z.SchemaText) else OPERAND
            return f"{self.term(function)} {self.term(argument, level)}"
        inner = function.function if isinstance(function, z.Application) else None
        head = self.term(function, OPERAND if isinstance(inner, Name) and inner.text in SET_FUNCTIONS else APPLICATION)
        is_tuple = isinstance(argument, z.Display) and argument.kind == "tuple"
        return head + (self.term(argument) if is_tuple else f"({self.term(argument)})")

    def _operation(self, term: z.Operation | z.Relation) -> Printed:
        name, operands = term.operator.text, term.operands
        if name == "iter²":
            exponent = self.term(operands[1])
            exponent = f"({exponent})" if exponent == "-1" and self.markup == "ascii" else exponent
            gap = " " if self.markup == "latex" else ""
            return gap.join((self.term(operands[0], OPERAND), self.symbol("↗"), exponent, self.symbol("↙"))), OPERAND
        parts = self.speller.parts(name)
        infix = parts is not None and len(parts) == 3 and parts[0] == OPERAND_SLOT
        if isinstance(term, z.Relation) and len(operands) == 2 and (infix or parts is None):
            return self._chain((term.operator,), operands)
        if parts is None or sum(part in (OPERAND_SLOT, LIST_SLOT) for part in parts) != len(operands):
            argument = operands[0] if len(operands) == 1 else z.Display(term.span, "tuple", operands)
            if isinstance(term, z.Relation):
                return self._chain((Name(term.span, "∈"),), (argument, term.operator))
            return self._application(term.operator, argument), APPLICATION
        if infix:
            return self._infix(term)
        if name in self.operators.names and term.operator.span.text == f"\\{name}":
            # LaTeX tells the toolkit's \id from a variable id, and the other markups must borrow its way.
            return f"\\{name} {self.term(operands[0], PREFIX + 1)}", PREFIX
        return self._mixfix(name, parts, operands)

    def _infix(self, term: z.Operation | z.Relation) -> Printed:
        name = term.operator.text
        symbol = self.operators.symbols[self.speller.split(name)[0]]
        if name in "+-" and self.operators.templates.keys().isdisjoint("+-") and len(signed := _sum(term)) > LONG_RUN:
            texts = [f"{sign} {self.term(operand, symbol.power + 1)}" for sign, operand in signed[1:]]
            return " ".join([self.term(signed[0][1], symbol.power), *texts]), symbol.power
        if symbol.reach < symbol.power:
            texts = [self.term(term.operands[0], symbol.power + 1), self.term(term.operands[1], symbol.power)]
        else:
            texts = [self.term(operand, symbol.power + (index > 0)) for index, operand in enumerate(_run(term, name))]
        return f" {self.symbol(name)} ".join(texts), symbol.power

    def _mixfix(self, name: str, parts: tuple[str, ...], operands: tuple[Term, ...]) -> Printed:
        first = self.operators.symbols[self.speller.split(parts[parts[0] == OPERAND_SLOT])[0]]
        leading, trailing = parts[0] == OPERAND_SLOT, parts[-1] == OPERAND_SLOT
        remaining, texts = iter(operands), []
        for index, part in enumerate(parts):
            if part == LIST_SLOT:
                operand = next(remaining)
                texts.append(self.terms(operand.items if isinstance(operand, z.Display) else [operand]))
            elif part != OPERAND_SLOT:
                texts.append(self.symbol(part))
            elif index == 0:
                tight = first.kind == "POSTFIX" or name.startswith(IMAGE.name)
                texts.append(self.term(next(remaining), OPERAND if tight else first.power + 1))
            else:
                texts.append(self.term(next(remaining), first.power + 1 if index == len(parts) - 1 else 0))
        if first.kind == "POSTFIX":
            glued = self.markup != "latex" and not is_word(texts[1]) and first.name not in self.operators.templates
            return ("" if glued else " ").join(texts), OPERAND
        if name == "negate" or (name == IMAGE.name and self.markup == "unicode"):
            return "".join(texts), PREFIX
        if first.role == "relation":
            return " ".join(texts), RELATION
        return " ".join(texts), min(first.power, PREFIX) if leading or trailing else _ATOM

    def _chain(self, operators: tuple[Name, ...], operands: tuple[Term, ...]) -> Printed:
        texts = [self.term(operands[0], EXPRESSION)]
        for operator, operand in zip(operators, operands[1:], strict=True):
            symbol = self.operators.symbols.get(self.speller.split(operator.text)[0])
            infix = symbol is not None and symbol.kind == "RELATION"
            texts.append(self.symbol(operator.text) if infix else f"\\inrel{{{self.speller.word(operator.text)}}}")
            texts.append(self.term(operand, EXPRESSION))
        return " ".join(texts), RELATION

    def _subject(self, schema: Term) -> str:
        """A schema ready for a renaming, which would otherwise go inside a θ."""
        return self.term(schema, _BRACKETED if isinstance(schema, z.Theta) else OPERAND)

    def _decorable(self, schema: Term) -> str:
        """A schema ready for strokes, which would otherwise join a name or strokes that it ends with."""
        ends_closed = isinstance(schema, z.Renaming | z.Assignment | z.SchemaText)
        plain = ends_closed or (isinstance(schema, Name) and bool(schema.actuals))
        return self.term(schema, OPERAND if plain else _BRACKETED)

    def _theta(self, theta: z.Theta) -> str:
        schema, strokes = theta.schema, self.speller.word(theta.decoration)
        text = self.term(schema, PREFIX) if isinstance(schema, Name) else f"({self.term(schema)})"
        return f"{self.symbol('θ')}{'' if self.markup == 'unicode' else ' '}{text}{strokes}"

    def _conditional(self, term: z.Conditional) -> str:
        logical = isinstance(term.then, z.Connective | z.Unary | z.Chain) or (
            isinstance(term.then, z.Relation) and term.then.operator.text not in self.operators.templates
        )
        otherwise = self.term(term.otherwise, 0 if logical else EXPRESSION)
        words = [self.symbol(word) for word in ("if", "then", "else")]
        return f"{words[0]} {self.term(term.condition)} {words[1]} {self.term(term.then)} {words[2]} {otherwise}"

    def _binder(self, term: z.Binder) -> Printed:
        text = self.text(term.text)
        if term.body is not None:
            text += f" {self.symbol('•')} {self.term(term.body, EXPRESSION if term.kind in 'λμ' else 0)}"
        if term.kind == "set":
            lone = len(term.text.declarations) == 1 and term.text.declarations[0].kind == "include"
            suffix = " | true" if lone and term.body is None and not term.text.predicates else ""
            return self._enclose("{}", text + suffix, roomy=True), _ATOM
        text = f"{self.symbol(term.kind)} {text}"
        return (f"({text})", _ATOM) if term.kind in "λμ" else (text, 0)

    def _connective(self, term: z.Connective) -> Printed:
        operands, power = self.connected(term), self.operators.symbols[term.kind].power
        return f" {self.symbol(term.kind)} ".join(operands), power

    def connected(self, term: z.Connective) -> list[str]:
        """The texts of the operands of a run of one connective."""
        power = self.operators.symbols[term.kind].power
        if term.kind == "⇒":
            return [self.term(term.left, power + 1), self.term(term.right, power)]
        operands = _run(term, term.kind)
        if term.kind == "⨟":
            # Beside a relation, this would be read as the composition of relations.
            return [self.term(operand, EXPRESSION) for operand in operands]
        return [self.term(operand, power + (index > 0)) for index, operand in enumerate(operands)]

    def declaration(self, declaration: z.Declaration) -> str:
        if declaration.kind == "include":
            return self.term(declaration.term, 1)
        return f"{self.names(declaration.names)} {declaration.kind} {self.term(declaration.term, 1)}"

    def text(self, text: z.SchemaText) -> str:
        declarations = "; ".join([self.declaration(declaration) for declaration in text.declarations])
        predicates = "; ".join([self.term(predicate) for predicate in text.predicates])
        return f"{declarations} | {predicates}".lstrip() if predicates else declarations


def _sum(term: Term) -> list[tuple[str, Term]]:
    """What is added and subtracted in a run of `+` and `-`, however it is grouped."""
    signed, pending = [], [("+", term)]
    while pending:
        sign, operand = pending.pop()
        match operand:
            case z.Operation(operator=Name(text="+" | "-" as name), operands=(left, right)):
                pending += [("+" if name == sign else "-", right), (sign, left)]
            case _:
                signed.append((sign, operand))
    return signed


def _run(term: Term, symbol: str) -> list[Term]:
    """The operands of a run of one operator: those nested to the left or, in a run that was balanced, all of them."""
    if symbol in ASSOCIATIVE and len(operands := _operands(term, symbol, both_sides=True)) > LONG_RUN:
        return operands
    return _operands(term, symbol, both_sides=False)


def _operands(term: Term, symbol: str, *, both_sides: bool) -> list[Term]:
    """A loop, not recursion, since a computed run may be very long."""
    left, right = sides(term)
    operands, pending = [], [(right, both_sides), (left, True)]
    while pending:
        operand, opened = pending.pop()
        match operand:
            case z.Connective(kind=name) | z.Operation(operator=Name(text=name), operands=(_, _)) if (
                opened and name == symbol
            ):
                left, right = sides(operand)
                pending += [(right, both_sides), (left, True)]
            case _:
                operands.append(operand)
    return operands


def is_bracketed_singleton(display: z.Display) -> bool:
    """Was this written `{(S)}`? For a schema S that is a set of one set, whereas `{S}` is the set of its bindings."""
    if len(display.items) != 1 or not isinstance(item := display.items[0], Name):
        return False
    return (
        item.span.source is display.span.source and "(" in item.span.source.text[display.span.start : item.span.start]
    )
