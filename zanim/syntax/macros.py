"""Read an author's `\\newcommand`, `\\def`, `\\let` and `\\newenvironment`, and expand them."""

from __future__ import annotations

import re

from zanim.syntax import typesetting
from zanim.syntax.operators import Macro, Operators
from zanim.syntax.typesetting import argument_at

_COMMAND = r"\\[A-Za-z]+"
_BUILT_IN = {r"\t", r"\inrel", r"\not", r"\hat", r"\widehat", r"\prime", r"\begin", r"\end", *typesetting.SHORTHANDS}
# Several words in a text font, such as \textsf{not found}, are typeset as one name.
_PHRASE = r"(?:\\ensuremath\{)?\\(?:text[a-z]*|mbox)\{\s*[A-Za-z]+(?:[ -]+[A-Za-z0-9]+)+\s*\}+(?:\\xspace)?"


def definition_at(text: str, definer: str, position: int) -> tuple[dict[str, Macro], int] | None:
    """The commands defined just after `definer`, with their meanings, and the position after the definition."""
    if definer.endswith("environment"):
        return _environment_at(text, position)
    named = re.compile(rf"\*?\s*(?:\{{\s*({_COMMAND})\s*\}}|({_COMMAND}))").match(text, position)
    if not named:
        return None
    command, position = named[1] or named[2], named.end()
    if definer == "let":
        meaning = re.compile(rf"\s*=?\s*({_COMMAND}|\\?\S)").match(text, position)
        return ({command: Macro(meaning[1])}, meaning.end()) if meaning else None
    macro = _macro_at(text, position, listed=definer.endswith("DocumentCommand"))
    return ({command: macro[0]}, macro[1]) if macro else None


def _environment_at(text: str, position: int) -> tuple[dict[str, Macro], int] | None:
    name = argument_at(text, position + text.startswith("*", position))
    opening = _macro_at(text, name[1]) if name else None
    closing = argument_at(text, opening[1]) if opening else None
    if not (name and opening and closing):
        return None
    return {rf"\begin{{{name[0]}}}": opening[0], rf"\end{{{name[0]}}}": Macro(closing[0])}, closing[1]


def _macro_at(text: str, position: int, *, listed: bool = False) -> tuple[Macro, int] | None:
    """Parameters and a body. `\\NewDocumentCommand` has its parameters `listed`, as in `{m m}`."""
    arity, default = 0, None
    if listed and (letters := argument_at(text, position)):
        arity, position = min(letters[0].count("m"), 9), letters[1]
    if parameters := re.compile(r"(?:#[1-9])+|\s*\[\s*([0-9])\s*\]").match(text, position):
        arity, position = int(parameters[1] or parameters[0][-1]), parameters.end()
        default, position = argument_at(text, position, "[") or (None, position)
    body = argument_at(text, position)
    return (Macro(body[0], arity, default), body[1]) if body else None


def expansion(macro: Macro, text: str, position: int) -> tuple[str, int]:
    """A macro's body with the arguments that start at `position` put in, and the position after them."""
    arguments = []
    if macro.default is not None:
        first, position = argument_at(text, position, "[") or (macro.default, position)
        arguments.append(first)
    while len(arguments) < macro.arity:
        if braced := argument_at(text, position):
            # The line ends before an argument go with it, so that a box made by a macro keeps its line numbers.
            argument, position = (
                "\n" * text.count("\n", position, braced[1] - len(braced[0]) - 1) + braced[0],
                braced[1],
            )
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
