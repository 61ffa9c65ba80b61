"""The lexer's part for LaTeX commands: symbols, macros, fonts, spacing, and the edges of environments."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING
from unicodedata import normalize

from zanim.syntax import typesetting
from zanim.syntax.fonts import read_font, read_underlined
from zanim.syntax.macros import expansion, is_meaningful
from zanim.syntax.symbols import ENDINGS
from zanim.syntax.tokens import Token
from zanim.syntax.typesetting import after, argument_at, plain_word

if TYPE_CHECKING:
    from zanim.syntax.lexing import Lexer

_DECLARES = r"\s*(?::(?!=)|::=|==|\\defs\b)"
# A character for each kind of token that shows where a name is introduced.
_OUTLINE = {
    "NAME": "x", "_COMMA": ",", "_LSQUARE": "[", "LINE": "\n", "_BAR": "|", "_FREE": "F",
    **dict.fromkeys(("_DEFINE", "_DEFS", "_COLON"), "D"),
}  # fmt: skip


def read_command(lexer: Lexer, text: str, start: int, end: int) -> int:
    command, operators = text[start:end], lexer.operators
    if command in lexer.names or command in operators.names:
        return _name(lexer, command, start, end)
    if command in operators.macros and is_meaningful(command, operators):
        return _macro(lexer, text, start, end)
    if symbol := operators.spellings.get(command):
        # An author who declares \map or \diff does not mean what some other package means by it.
        if command != symbol.latex[0] and symbol.kind not in ENDINGS and after(_DECLARES, text, end) > end:
            lexer.names.add(command)
            return _name(lexer, command, start, end)
        return lexer.symbol(command, start, end)
    if command in typesetting.SPACES:
        return end + (command in (r"\left", r"\right") and text.startswith(".", end))
    if command in typesetting.FONTS:
        return read_font(lexer, text, start, end)
    if command in typesetting.ASIDES:
        return _after_aside(text, end + text.startswith("*", end), typesetting.ASIDES[command])
    if command in typesetting.OVERLAYS and (shown := after(r"<[-0-9,+]+>", text, end)) > end:
        return shown
    if command in typesetting.LENGTHS:
        return after(r"\s*-?[0-9.]+\s*[a-z]{2}", text, end)
    if command == r"\t":
        return after(r"\s*[0-9]|\{[0-9]+\}", text, end)
    if command in (r"\begin", r"\end"):
        return _environment(lexer, text, start, end)
    return _compound(lexer, text, start, end) or _name(lexer, command, start, end)


def _after_aside(text: str, position: int, arguments: int) -> int:
    for _ in range(arguments):
        position = argument[1] if (argument := argument_at(text, position)) else position
    return position


def _macro(lexer: Lexer, text: str, start: int, end: int) -> int:
    """Expand a macro, unless it is being declared: then it only draws a name, as `\\nil` may draw `⟨⟩`."""
    command, count = text[start:end], len(lexer.tokens)
    macro = lexer.operators.macros[command]
    declared = after(rf"{_DECLARES}|\s*\\_(?![A-Za-z])", text, end) > end
    if not (declared and macro.arity):
        body, resume = expansion(macro, text, end)
        lexer.expand(command, body, start, resume)
        made = lexer.tokens[count:]
        is_operator = declared and len(made) == 1 and bool(made[0].role)
        if resume > end or not made or is_operator or _is_nameable(made):
            return resume
        del lexer.tokens[count:]
        if not (declared or _is_introduced(lexer, text, start, end)):
            lexer.tokens += made
            return resume
    lexer.names.add(command)
    return _name(lexer, command, start, end)


def _is_nameable(made: list[Token]) -> bool:
    if any(token.kind in ("POSTFIX", "_SUPER") for token in made):
        return False
    return any(
        token.kind in ("STRING", "TRUTH") or (token.kind == "NAME" and token.text not in ("∅", "#")) for token in made
    )


def _is_introduced(lexer: Lexer, text: str, start: int, end: int) -> bool:
    """Is this command a branch of a free type, a given set, or the whole heading of a box?"""
    kinds = "".join(_OUTLINE.get(token.kind, ".") for token in lexer.tokens[-200:])
    if not kinds:
        return lexer.markup == "latex" and lexer.bounds == (start, end) and text is lexer.source.text
    if re.search(r"F(?:[^D]*\|)?\n*\Z", kinds):
        return after(r"\s*(?:\||\\(?:\\|also|end|ldata)|&|%)", text, end) > end
    return bool(re.search(r"(?:^|\n)\[(?:x,)*\Z", kinds)) and after(r"\s*[,\]]", text, end) > end


def _name(lexer: Lexer, command: str, start: int, end: int) -> int:
    """Any other command is a name of the author's, or a character such as `ρ`."""
    name = typesetting.CHARACTERS.get(command, command)
    if name in lexer.operators.symbols:
        return lexer.symbol(name, start, end)
    if name == "𝔹":
        lexer.names.add(name)
    lexer.add("NAME", name, start, end)
    return end


def _compound(lexer: Lexer, text: str, start: int, end: int) -> int:
    """Read a symbol that is put together from several parts. Returns 0 if the command starts none."""
    command = text[start:end]
    if command == r"\inrel" and (argument := argument_at(text, end)):
        return read_underlined(lexer, argument[0], start, argument[1])
    if command == r"\not":
        return _negated(lexer, text, start, end)
    if command in typesetting.MARKS and (letter := re.compile(r"\s*\{([A-Za-z])\}| +([A-Za-z])\b").match(text, end)):
        lexer.add("NAME", normalize("NFC", (letter[1] or letter[2]) + typesetting.MARKS[command]), start, letter.end())
        return letter.end()
    if command == r"\Phi" and (framed := re.compile(r"[ ~]*([A-Z](?:\w|\\_)*)").match(text, end)):
        lexer.expand(command, "Φ" + framed[1], start, framed.end())
        return framed.end()
    if command == r"\textsubscript" and lexer.tokens and (lowered := argument_at(text, end)):
        return lexer.decorate(plain_word(f"_{{{lowered[0]}}}"), start, lowered[1])
    if command in (r"\hat", r"\widehat", r"\stackrel", r"\overset"):
        defines = after(r"\s*(?:\{[^=\n]{0,30}\}\s*)??(?:\{\s*=\s*\}|=)", text, end)
        return lexer.symbol("≙", start, defines) if defines > end else 0
    if command == r"\prime":
        return lexer.decorate("'", start, end)
    if command in typesetting.SHORTHANDS:
        lexer.expand(command, typesetting.SHORTHANDS[command], start, end)
        return end
    return 0


def _negated(lexer: Lexer, text: str, start: int, end: int) -> int:
    """`\\not` strikes through the relation after it, and is otherwise taken for ¬."""
    struck = re.compile(r"\s*(\\[A-Za-z]+|\S)").match(text, end)
    relation = lexer.operators.spellings.get(struck[1]) if struck else None
    if not struck or not relation or relation.kind != "RELATION":
        return lexer.symbol("¬", start, end)
    if relation.name in typesetting.NEGATED:
        return lexer.symbol(typesetting.NEGATED[relation.name], start, struck.end())
    lexer.add("", "", start, struck.end()).become(relation).role = "negated"
    return struck.end()


def _environment(lexer: Lexer, text: str, start: int, end: int) -> int:
    opens = text.startswith(r"\begin", start)
    name, end = argument_at(text, end) or ("", end)
    if name == "cases":
        lexer.add("ERROR", "Z has no cases; write \\IF … \\THEN … \\ELSE …", start, end)
        return after(r"(?s).{0,2000}?\\end\{cases\}", text, end) if opens else end
    if name not in typesetting.ARRANGEMENTS:
        lexer.stop(start)
    elif opens:
        for opening in "[" + "{" * typesetting.ARRANGEMENTS[name]:
            argument = argument_at(text, end, opening)
            end = argument[1] if argument and (opening == "{" or argument[0] in ("t", "b", "c")) else end
    return end
