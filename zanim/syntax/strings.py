"""Literals in both directions: any string or integer can be written so that it reads back the same."""

from __future__ import annotations

import re
import unicodedata

from zanim.syntax.decoding import normalise
from zanim.syntax.nodes import Markup

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_LATEX_SPECIALS = "_%&#${}"
_SHORT_NUMBER = 600  # Python may be set to refuse to convert any more digits than 640 at once.


def unquote(body: str) -> str:
    """The value of the text between a string's quotes. A backslash that escapes nothing is kept."""
    if "\\" not in body:
        return body
    return re.sub(r'\\u\{(10[0-9a-fA-F]{4}|[0-9a-fA-F]{1,5})\}|\\([ntr"\\_%&#${}])', _unescape, body)


def typeset(body: str) -> str:
    """The text between LaTeX's own quotes, where `~` and `\\ ` are spaces."""
    return re.sub(r"(?<!\\)~|\\[ ,;]", " ", body)


def _unescape(found: re.Match[str]) -> str:
    return chr(int(found[1], 16)) if found[1] else _ESCAPES.get(found[2], found[2])


def quote(value: str, markup: Markup = "unicode") -> str:
    if value.isascii() and value.isalnum():
        return f'"{value}"'
    stable = unicodedata.is_normalized("NFC", value)
    return '"' + "".join(_escape(character, markup, stable) for character in value) + '"'


def _escape(character: str, markup: Markup, stable: bool) -> str:
    if character in '"\\' or (markup == "latex" and character in _LATEX_SPECIALS):
        return "\\" + character
    if character in "\n\t\r":
        return repr(character)[1:-1]
    survives = character.isascii() or (stable and character not in "“”„" and normalise(character) == character)
    return character if survives and character.isprintable() else f"\\u{{{ord(character):x}}}"


def number_value(digits: str) -> int:
    if len(digits) <= _SHORT_NUMBER:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return number_value(digits[:-half]) * scale + number_value(digits[-half:])


def number_text(value: int) -> str:
    if value.bit_length() <= 3 * _SHORT_NUMBER:
        return str(value)
    from decimal import Decimal

    return format(Decimal(value), "f")
