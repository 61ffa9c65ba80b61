"""Turns a user's words into identifiers."""

from __future__ import annotations

import re
import unicodedata

# Z reads these Greek letters as symbols wherever they begin a word.
_GREEK_SYMBOLS = {"λ": "l", "μ": "m", "θ": "th", "Δ": "D", "Ξ": "X"}


def identifier(text: str, otherwise: str = "unnamed") -> str:
    """`date of birth` is `dateOfBirth`. Underscores stay, except where Z would read a subscript."""
    first, *rest = re.findall(r"\w+", unicodedata.normalize("NFKC", text)) or [""]
    word = re.sub(r"_+(?=\d)|^_+|_+$", "", first + "".join(map(capitalised, rest)))
    if not word:
        return otherwise
    return _GREEK_SYMBOLS.get(word[0], word[0]) + word[1:] if word[0].isalpha() else f"n{word}"


def capitalised(word: str) -> str:
    return word[:1].upper() + word[1:]


def lowered(word: str) -> str:
    """`OrderLine` is `orderLine`, `HTTPServer` is `httpServer` and `ATM` is `atm`."""
    capitals = next((index for index, letter in enumerate(word) if letter.islower()), len(word) + 1)
    length = max(capitals - 1, 1)
    return identifier(word[:length].lower() + word[length:])


def shouted(word: str) -> str:
    """`OrderLine` is `ORDER_LINE`."""
    return identifier(re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", word).upper())


def plural(word: str) -> str:
    if re.search(r"[^aeiou]y$", word):
        return f"{word[:-1]}ies"
    return f"{word}es" if re.search(r"(s|x|z|ch|sh)$", word) else f"{word}s"


def singular(word: str) -> str:
    return re.sub(r"(?<=..)ies$", "y", word) if word.endswith("ies") else re.sub(r"(?<=ss)es$|(?<=[^sui])s$", "", word)
