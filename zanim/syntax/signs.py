"""The lexer's part for everything that is not a word, a number, a string or a command."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import TYPE_CHECKING

from zanim.syntax.strings import typeset, unquote
from zanim.syntax.symbols import ENDINGS
from zanim.syntax.typesetting import SHORTHANDS, after, plain_word

if TYPE_CHECKING:
    from zanim.syntax.lexing import Lexer

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_CLOSURES = {"+": "⁺", "*": "⋆", "∗": "⋆", r"\ast": "⋆", r"\star": "⋆", r"\sim": "∼", "~": "∼", "∼": "∼", "-1": "∼"}
_CLOSURE = r"([+*∗~∼]|\\ast\b|\\star\b|\\sim\b)"


def read_sign(lexer: Lexer, text: str, start: int, limit: int) -> int:
    character = text[start]
    special = _SPECIAL.get(character)
    if special and (end := special(lexer, text, start, limit)):
        return end
    for spelling in lexer.operators.signs.get(character, ()):
        if text.startswith(spelling, start, limit):
            return lexer.symbol(spelling, start, start + len(spelling))
    return _unlisted(lexer, text, start)


def read_quoted(lexer: Lexer, text: str, start: int, limit: int) -> int:
    """In a document, `'not found'` is a string where no term has just ended to be primed. Otherwise returns 0."""
    if lexer.markup == "ascii" or (text[start] != "`" and lexer.tokens and lexer.tokens[-1].kind in ENDINGS):
        return 0
    if text[start] != "`" and text[start - 1 : start] not in " \t\n~{(,|=":
        return 0
    quoted = re.compile(r"[`']([^\W_][^`'\n]{0,200})'(?!\w)").match(text, start, limit)
    if quoted:
        lexer.add("STRING", unquote(typeset(quoted[1])), start, quoted.end())
    return quoted.end() if quoted else 0


def _unlisted(lexer: Lexer, text: str, start: int) -> int:
    """A mathematical symbol that the table lacks is a name, so that an author can define it."""
    character, end = text[start], start + 1
    category = unicodedata.category(character)
    last = lexer.tokens[-1] if lexer.tokens else None
    if character in SHORTHANDS:
        lexer.expand(character, SHORTHANDS[character], start, end)
    elif "！" <= character <= "～" and (plain := unicodedata.normalize("NFKC", character)) in lexer.operators.spellings:
        lexer.symbol(plain, start, end)
    elif character in '"“”„':
        lexer.add("ERROR", "this string has no closing quote", start, end)
        end = after(r"(?:(?!\\end\{)[^\n└])*", text, end)
    elif category[0] in "SP" and not character.isascii() and character != "\ufffd":
        lexer.add("NAME", character, start, end)
    elif category[0] == "M" and last and last.kind == "NAME" and last.end == start:
        end = after(r"\w*", text, end)
        last.text, last.end, last.keyword = unicodedata.normalize("NFC", last.text + text[start:end]), end, None
    elif category != "Cf" and category[0] != "M":
        shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
        lexer.add("ERROR", f"the character {shown} has no meaning in Z", start, end)
    return end


# Each of these handles a character whose meaning depends on its surroundings, or returns 0 to leave it to the table.


def _comment(lexer: Lexer, text: str, start: int, limit: int) -> int:
    if lexer.hidden and text.startswith(("%% ", "%%\t"), start) and text[start - 1 : start] in "\n":
        return start + 2
    end = text.find("\n", start, limit)
    return lexer.comment(start, limit if end < 0 else end)


def _dash(lexer: Lexer, text: str, start: int, limit: int) -> int:
    dashes = lexer.markup == "ascii" and text.startswith("-- ", start) and text[start - 1 : start] in " \t\n"
    return _comment(lexer, text, start, limit) if dashes else 0


def _open_brace(lexer: Lexer, text: str, start: int, limit: int) -> int:
    # Without this, `s = {} \\ t = u` would quietly be the chain `s = t = u`.
    empty = lexer.markup == "latex" and lexer.tokens and lexer.tokens[-1].kind == "RELATION"
    if empty and re.compile(r"\{\s*\}\s*\\\\\s*\w[\w\\']*\s*=").match(text, start, limit):
        lexer.add("ERROR", "LaTeX hides plain braces: write the empty set as \\{\\} or \\emptyset", start, start + 1)
    lexer.braces.append("" if lexer.markup == "latex" else "}")
    return 0 if lexer.braces[-1] else start + 1


def _close_brace(lexer: Lexer, text: str, start: int, limit: int) -> int:
    closing = lexer.braces.pop() if lexer.braces else "" if lexer.markup == "latex" else "}"
    return lexer.symbol(closing, start, start + 1) if closing else start + 1


def _tilde(lexer: Lexer, text: str, start: int, limit: int) -> int:
    """In Unicode `~` is the inverse. At the prompt it is LaTeX's space, unless no operand comes next."""
    inverse = lexer.markup == "unicode"
    if lexer.markup == "ascii" and not lexer.has_commands:
        closes = re.compile(r" *(?:$|\n|[)=,;}]|\(\||[<|]\S|(?:in|union|inter|comp)\b|[∈∪∩⨾⦇▷⊆])")
        inverse = closes.match(text, start + 1, limit) is not None
    return lexer.symbol("∼", start, start + 1) if inverse else start + 1


def _ampersand(lexer: Lexer, text: str, start: int, limit: int) -> int:
    return start + 1 if lexer.markup == "latex" else 0


def _slash(lexer: Lexer, text: str, start: int, limit: int) -> int:
    r"""In `S[a/\beta]` the backslash starts a command, and is not part of `/\`."""
    renames = text.startswith("/\\", start) and text[start + 2 : start + 3].isalpha() and text[start - 1] != " "
    return lexer.symbol("/", start, start + 1) if renames else 0


def _backslash(lexer: Lexer, text: str, start: int, limit: int) -> int:
    following, end = text[start + 1 : min(start + 2, limit)], start + 2
    if following == "\\":
        lexer.symbol("\\\\", start, end)
        if not text.startswith(("*", "["), end):
            return end
        return after(r"\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?", text, end)
    if following == "_":
        return _suffix(lexer, text, start, end)
    if following == "%":
        lexer.add("ERROR", "`%` has no meaning in Z; for a remainder, write mod", start, end)
        return end
    if following in (",", ";", ":", "!", ">"):
        return end
    if lexer.markup == "latex" and following in ("(", "[", ")", "]"):
        return lexer.symbol("(" if following in "([" else ")", start, end)
    if lexer.markup == "latex":
        return end if following in " \t\n/-" else 0
    # At the prompt, a backslash and a space is LaTeX's space after a command, and set difference anywhere else.
    return end if following == " " and re.compile(r"\\[A-Za-z]+$").search(text, max(start - 20, 0), start) else 0


def _underscore(lexer: Lexer, text: str, start: int, limit: int) -> int:
    return _suffix(lexer, text, start, start + 1)


def _suffix(lexer: Lexer, text: str, start: int, end: int) -> int:
    r"""Join `_max` to a name that it touches, as in `\rho_{max}` or `\mathit{x}\_max`."""
    touching = lexer.tokens and lexer.tokens[-1].kind == "NAME" and text[start - 1 : start] not in " \t\n~"
    tail = re.compile(r"\{[\w ,\\]+\}|[^\W_](?:\w|\\_)*").match(text, end) if touching else None
    return lexer.decorate("_" + plain_word(tail[0]), start, tail.end()) if tail else 0


def _backquote(lexer: Lexer, text: str, start: int, limit: int) -> int:
    """A word in backquotes is a name, never a keyword."""
    quoted = re.compile(r"`([^\W\d][\w'?!]*)`").match(text, start, limit)
    if quoted:
        lexer.add("NAME", quoted[1], start, quoted.end())
    return quoted.end() if quoted else read_quoted(lexer, text, start, limit)


def _caret(lexer: Lexer, text: str, start: int, limit: int) -> int:
    """A closure, an iteration or, with no exponent after it, a concatenation."""
    if text.startswith("^=", start):
        return 0
    if found := re.compile(rf"\^(?:\s*\{{\s*(?:{_CLOSURE}|(-1))\s*\}}|{_CLOSURE}|(-1)\b)").match(text, start, limit):
        closure = _CLOSURES[found[found.lastindex or 0]]
        if lexer.tokens and lexer.tokens[-1].text + closure in ("ℕ⁺", "ℤ⁺"):
            return lexer.decorate(closure, start, found.end())
        return lexer.symbol(closure, start, found.end())
    if found := re.compile(r"\^\s*(?:\\(?:small)?frown|\{\s*\\(?:small)?frown\s*\})").match(text, start, limit):
        return lexer.symbol("⁀", start, found.end())
    if text.startswith("^{", start, limit):
        lexer.braces.append("↙")
        return lexer.symbol("↗", start, start + 2)
    exponent = re.compile(r"-?[0-9]+|[^\W\d]\w*['?!]*").match(text, start + 1, limit)
    if not exponent:
        return lexer.symbol("⁀", start, start + 1)
    lexer.symbol("↗", start, start + 1)
    lexer.scan(text, *exponent.span())
    return lexer.symbol("↙", exponent.end() - 1, exponent.end())


def _north_east(lexer: Lexer, text: str, start: int, limit: int) -> int:
    """CZT writes the closures as superscripts: `R↗+↙`."""
    found = re.compile(rf"↗\s*{_CLOSURE}\s*↙").match(text, start, limit)
    return lexer.symbol(_CLOSURES[found[1]], start, found.end()) if found else 0


def _raised(lexer: Lexer, text: str, start: int, limit: int) -> int:
    end = min(after(f"⁻?[{RAISED}]*", text, start), limit)
    if text[start:end] == "⁻¹":
        return lexer.symbol("∼", start, end)
    lexer.symbol("↗", start, end)
    if text[start] == "⁻":
        lexer.symbol("-", start, end)
    if digits := text[start:end].lstrip("⁻"):
        lexer.add("NUMBER", unicodedata.normalize("NFKC", digits), start, end)
    return lexer.symbol("↙", start, end)


def _edge(lexer: Lexer, text: str, start: int, limit: int) -> int:
    lexer.stop(start)
    return start + 1


def _side(lexer: Lexer, text: str, start: int, limit: int) -> int:
    """`│` draws the side of a box, unless it stands between two pieces of text."""
    between = (
        text[max(start - 3, 0) : start].rpartition("\n")[2].strip() and after(r" *[^\s└]", text, start + 1) > start + 1
    )
    return lexer.symbol("|", start, start + 1) if between else start + 1


def _ignored(lexer: Lexer, text: str, start: int, limit: int) -> int:
    return start + 1


_SPECIAL: dict[str, Callable[[Lexer, str, int, int], int]] = {
    "%": _comment,
    "-": _dash,
    "{": _open_brace,
    "}": _close_brace,
    "~": _tilde,
    "&": _ampersand,
    "/": _slash,
    "\\": _backslash,
    "_": _underscore,
    "`": _backquote,
    "^": _caret,
    "↗": _north_east,
    **dict.fromkeys("⁻" + RAISED, _raised),
    **dict.fromkeys("└┌╷╒", _edge),
    "│": _side,
    **dict.fromkeys("$─═", _ignored),
}
