"""The table that the lexer and the printer consult: the toolkit's symbols, and whatever an author has added."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from typing import NamedTuple

from zanim.syntax import limits
from zanim.syntax.diagnostics import error
from zanim.syntax.symbols import APPLICATION, PREFIX, RELATION, SYMBOLS, Role, Symbol, infix_power

OPERAND_SLOT = "_"
LIST_SLOT = ",,"


class Template(NamedTuple):
    """A user's operator. Its `parts` are words and slots, as in `_ ⊔ _` or `sum _ over _`."""

    role: Role
    parts: tuple[str, ...]
    precedence: int = 30
    right: bool = False

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(part for part in self.parts if part not in (OPERAND_SLOT, LIST_SLOT))

    @property
    def name(self) -> str:
        return operator_name(self.words)

    @property
    def leading(self) -> bool:
        """Does an operand come before the first word?"""
        return self.parts[0] == OPERAND_SLOT

    @property
    def trailing(self) -> bool:
        return self.parts[-1] == OPERAND_SLOT

    def symbols(self) -> list[Symbol]:
        if self.role == "relation":
            power = RELATION
        else:
            power = infix_power(self.precedence) if self.leading and self.trailing else PREFIX
        return [
            Symbol(word, kind, (word,), (word,), (word,), power, power - self.right, self.role)
            for word, kind in zip(self.words, self._kinds(), strict=True)
        ]

    def _kinds(self) -> list[str]:
        if len(self.words) > 1:
            middle = ["MIDDLE"] * (len(self.words) - 2)
            return ["AFTER" if self.leading else "OPEN", *middle, "LAST" if self.trailing else "CLOSE"]
        if self.role == "relation":
            return [("RELATION" if self.trailing else "POSTFIX_RELATION") if self.leading else "PREFIX_RELATION"]
        return [("INFIX" if self.trailing else "POSTFIX") if self.leading else "PREFIX"]


def operator_name(words: Iterable[str]) -> str:
    """The name of an operator made of these words: `⦇⦈`, or `sum…over`."""
    words = tuple(words)
    return "".join(words) if all(len(word.rstrip("'")) == 1 for word in words) else "…".join(words)


class Macro(NamedTuple):
    """An author's LaTeX command. `default` is the value of its first argument, if that is optional."""

    body: str
    arity: int = 0
    default: str | None = None


def is_word(spelling: str) -> bool:
    return spelling[0].isascii() and spelling[0].isalpha()


class Names:
    """An immutable set that is cheap to add to. Each layer is over twice the size of the next, so few are copied."""

    def __init__(self, *layers: frozenset[str]) -> None:
        self._layers = layers

    def __contains__(self, name: str) -> bool:
        return any(name in layer for layer in self._layers)

    def among(self, words: Collection[str]) -> set[str]:
        return {name for layer in self._layers for name in layer.intersection(words)}

    def with_all(self, names: frozenset[str]) -> Names:
        layers = list(self._layers)
        while layers and len(layers[-1]) <= 2 * len(names):
            names |= layers.pop()
        return Names(*layers, names)


class Operators:
    """An immutable table of symbols. Each `with_` method gives a larger one.

    A spelling in `spellings` always means its symbol. One in `keywords`, such as `in` or `id`, does so only where a
    name could not stand. `names` holds those of the author's names that could be mistaken for something else.
    """

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self.symbols: dict[str, Symbol] = {}
        self.spellings: dict[str, Symbol] = {}
        self.keywords: dict[str, Symbol] = {}
        self.templates: Mapping[str, Template] = {}
        self.macros: Mapping[str, Macro] = {}
        self.wrappers: Mapping[str, Macro] = {}
        """The macros that hold the edge of a box. An environment is two: `\\begin{name}` and `\\end{name}`."""
        self.names = Names()
        self.sections: frozenset[str] = frozenset()
        self._declarations = 0
        for symbol in symbols:
            self.symbols[symbol.name] = symbol
            for spelling in (*symbol.unicode, *symbol.latex, *symbol.ascii):
                if not is_word(spelling) or symbol.kind == "TRUTH":
                    self.spellings.setdefault(spelling, symbol)
                elif symbol.kind != "NAME" or spelling != symbol.name:
                    self.keywords[spelling] = symbol
        self._index()

    def _index(self) -> None:
        """Gather the spellings that begin with each character, longest first."""
        self.signs: dict[str, list[str]] = {}
        for spelling in sorted(self.spellings, key=len, reverse=True):
            if not (spelling[0] == "\\" and spelling[1:2].isalpha()):
                self.signs.setdefault(spelling[0], []).append(spelling)

    def with_template(self, template: Template) -> Operators:
        if self.templates.get(template.name) == template:
            return self
        if self._declarations >= limits.OPERATORS:
            raise error("limit", f"more than {limits.OPERATORS} operators are declared")
        larger = copy(self)
        larger._declarations += 1
        added = {symbol.name: symbol for symbol in template.symbols()}
        larger.templates = {**self.templates, template.name: template}
        for word, symbol in added.items():
            if (old := self.symbols.get(word)) is not None:
                added[word] = symbol._replace(unicode=old.unicode, latex=old.latex, ascii=old.ascii)
        larger.symbols = {**self.symbols, **added}
        larger.spellings = {text: added.get(old.name, old) for text, old in self.spellings.items()} | added
        larger.keywords = {text: added.get(old.name, old) for text, old in self.keywords.items() if text not in added}
        larger._index()
        return larger

    def with_macro(self, command: str, macro: Macro, *, wraps: bool = False) -> Operators:
        if len(self.macros) >= limits.MACROS:
            raise error("limit", f"more than {limits.MACROS:,} macros are defined")
        larger = copy(self)
        larger.macros = {**self.macros, command: macro}
        if wraps:
            larger.wrappers = {**self.wrappers, command: macro}
        elif command in self.wrappers:
            larger.wrappers = {other: kept for other, kept in self.wrappers.items() if other != command}
        return larger

    def with_names(self, names: Iterable[str]) -> Operators:
        if not (new := frozenset(name for name in names if name not in self.names)):
            return self
        larger = copy(self)
        larger.names = self.names.with_all(new)
        return larger

    def with_section(self, name: str) -> Operators:
        larger = copy(self)
        larger.sections = self.sections | {name}
        return larger


IMAGE = Template("function", ("_", "⦇", "_", "⦈"), APPLICATION)
TOOLKIT_OPERATORS = Operators(SYMBOLS)
