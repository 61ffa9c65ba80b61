"""Write a name or a symbol in one markup, so that it reads back as itself."""

from __future__ import annotations

import re

from zanim.syntax.building import STROKES
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import IMAGE, LIST_SLOT, OPERAND_SLOT, Operators, is_word
from zanim.syntax.strings import quote
from zanim.syntax.symbols import BEGINNINGS
from zanim.syntax.typesetting import CHARACTERS, plain_digits

_COMMANDS = {character: command for command, character in CHARACTERS.items()}
_PATTERNS = {
    **dict.fromkeys(("INFIX", "MINUS", "RELATION"), (True, True)),
    **dict.fromkeys(("PREFIX", "NEGATE", "PREFIX_RELATION"), (False, True)),
    **dict.fromkeys(("POSTFIX", "POSTFIX_RELATION"), (True, False)),
}


class Speller:
    def __init__(self, markup: Markup, operators: Operators) -> None:
        self.markup = markup
        self.operators = operators

    def split(self, name: str) -> tuple[str, str]:
        """A name's stem and its decoration. `ℙ₁'` has the stem `ℙ₁`."""
        stem = name
        while stem not in self.operators.symbols and len(stem) > 1 and stem[-1] in STROKES:
            stem = stem[:-1]
        return stem, name[len(stem) :]

    def symbol(self, name: str) -> str:
        """A symbol of the table, perhaps decorated. A keyword that the author uses as a name gives way."""
        stem, strokes = self.split(name)
        symbol = self.operators.symbols.get(stem)
        if symbol is None or symbol.latex == (stem,):
            return self.word(name)
        spelling: str = getattr(symbol, self.markup)[0]
        taken = spelling in self.operators.names and symbol.kind in BEGINNINGS
        if (taken and (symbol.kind, spelling) != ("PREFIX", stem)) or (strokes and is_word(spelling)):
            spelling = symbol.latex[0]
        return spelling + self.word(strokes)

    def word(self, text: str) -> str:
        """An author's own word."""
        if text.startswith('"'):
            return quote(text[1:-1], self.markup)
        if self.markup == "latex" and text.startswith("Φ") and "A" <= text[1:2] <= "Z":
            return f"\\Phi {self.word(text[1:])}"
        if self.markup == "unicode" or (text.isascii() and "_" not in text):
            return text
        stem = text.rstrip(STROKES)
        if len(stem) > 1 and stem[0] in "ΔΞ":
            return f"{self.symbol(stem[0])} {self.word(text[1:])}"
        if self.markup == "latex":
            text = text.replace("_", r"\_")
        text = _COMMANDS[stem] + text[1:] if stem in _COMMANDS else text
        return re.sub("[₀-₉]+", lambda digits: f"_{{{plain_digits(digits[0])}}}", text)

    def parts(self, name: str) -> tuple[str, ...] | None:
        """The words and slots of an operator, such as `_`, `∪`, `_`; or None if the name is no operator's."""
        stem, strokes = self.split(name)
        template = IMAGE if stem == IMAGE.name else self.operators.templates.get(stem)
        if template:
            last = len(template.parts) - 1 - template.trailing
            return tuple(part + strokes * (index == last) for index, part in enumerate(template.parts))
        symbol = self.operators.symbols.get(stem)
        if symbol is None or symbol.kind not in _PATTERNS:
            return None
        leading, trailing = _PATTERNS[symbol.kind]
        return (OPERAND_SLOT,) * leading + (name,) + (OPERAND_SLOT,) * trailing

    def pattern(self, parts: tuple[str, ...]) -> str:
        return " ".join(self.symbol(part) for part in parts) if LIST_SLOT in parts or OPERAND_SLOT in parts else ""

    def is_operator(self, name: str) -> bool:
        """Must this name be written with its slots? The toolkit's `id` or `div` need not: alone, they are names."""
        if is_word(name) and self.split(name)[0] not in self.operators.templates:
            return False
        return self.parts(name) is not None

    def name(self, name: str) -> str:
        """A name as it is declared: `x`, or `_ ∪ _`."""
        if not name:
            return name
        if self.is_operator(name):
            return self.pattern(self.parts(name) or ())
        symbol = self.operators.symbols.get(self.split(name)[0])
        if symbol and symbol.kind == "NAME" and (symbol.name == name or not is_word(name)):
            return self.symbol(name)
        return f"`{name}`" if self.markup == "ascii" and self._is_reserved(name) else self.word(name)

    def _is_reserved(self, name: str) -> bool:
        """Is this an ASCII keyword that its surroundings would not show to be a name?"""
        keyword = self.operators.keywords.get(name)
        if keyword is None:
            return name == "where"
        return keyword.kind in BEGINNINGS and (keyword.kind, keyword.name) != ("PREFIX", name)
