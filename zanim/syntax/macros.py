"""Read an author's `\\newcommand`, `\\def` and `\\let`, and expand them."""

from __future__ import annotations

import re

from zanim.syntax import typesetting
from zanim.syntax.operators import Macro, Operators
from zanim.syntax.typesetting import argument_at

_COMMAND = r"\\[A-Za-z]+"
_BUILT_IN = {r"\t", r"\inrel", r"\not", r"\hat", r"\widehat", r"\prime", r"\begin", r"\end", *typesetting.SHORTHANDS}
# Several words in a text font, such as \textsf{not found}, are typeset as one name.
_PHRASE = r"(?:\\ensuremath\{)?\\(?:text[a-z]*|mbox)\{\s*[A-Za-z]+(?:[ -]+[A-Za-z]+)+\s*\}+(?:\\xspace)?"


def definition_at(text: str, definer: str, position: int) -> tuple[str, Macro, int] | None:
    """The command defined just after `definer`, its meaning, and the position after the definition."""
    named = re.compile(rf"\*?\s*(?:\{{\s*({_COMMAND})\s*\}}|({_COMMAND}))").match(text, position)
    if not named:
        return None
    command, position = named[1] or named[2], named.end()
    if definer == "let":
        meaning = re.compile(rf"\s*=?\s*({_COMMAND}|\\?\S)").match(text, position)
        return (command, Macro(meaning[1]), meaning.end()) if meaning else None
    arity, default = 0, None
    if parameters := re.compile(r"(?:#[1-9])+|\s*\[\s*([0-9])\s*\]").match(text, position):
        arity, position = int(parameters[1] or parameters[0][-1]), parameters.end()
        default, position = argument_at(text, position, "[") or (None, position)
    body = argument_at(text, position)
    return (command, Macro(body[0], arity, default), body[1]) if body else None


def expansion(macro: Macro, text: str, position: int) -> tuple[str, int]:
    """A macro's body with the arguments that start at `position` put in, and the position after them."""
    arguments = []
    if macro.default is not None:
        first, position = argument_at(text, position, "[") or (macro.default, position)
        arguments.append(first)
    while len(arguments) < macro.arity:
        if braced := argument_at(text, position):
            argument, position = braced
        elif single := re.compile(rf"\s*({_COMMAND}|\\?\S)").match(text, position):
            argument, position = single[1], single.end()
        else:
            argument = ""
        arguments.append(argument)

    def substitute(found: re.Match[str]) -> str:
        if found[2] is None or int(found[2]) > len(arguments):
            return found[0]
        return (f"{found[1]} " if found[1] else "") + arguments[int(found[2]) - 1]

    return re.sub(rf"({_COMMAND})?#([1-9])|\\.", substitute, macro.body), position


def is_meaningful(command: str, operators: Operators) -> bool:
    """Does a macro stand for Z text? Many only draw a symbol, and then the command itself is the symbol's name."""
    macro = operators.macros[command]
    if command in _BUILT_IN or command in typesetting.ASIDES or re.fullmatch(_PHRASE, macro.body):
        return False
    symbol = operators.spellings.get(command)
    if symbol and (command == symbol.latex[0] or symbol.kind in ("LINE", "_BAR", "_SPOT")):
        return False
    commands = re.findall(rf"\\\\|{_COMMAND}", macro.body)
    meanings = [inner for inner in commands if inner not in typesetting.SPACES and inner not in typesetting.FONTS]
    if symbol:
        # Another package's spelling, such as \map, is the author's to reuse for one word or symbol.
        plain = re.sub(rf"{_COMMAND}|\\?[\s{{}}~$]|\\[,;:!]", "", macro.body)
        if len(meanings) + (1 if plain.isalnum() else len(plain)) != 1:
            return False
    return macro.arity > 0 or all(_is_known(inner, operators) for inner in meanings)


def _is_known(command: str, operators: Operators) -> bool:
    return (
        command in operators.spellings
        or command in operators.macros
        or command in typesetting.CHARACTERS
        or command in typesetting.ASIDES
        or command in _BUILT_IN
    )
