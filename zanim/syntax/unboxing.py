"""Find the boxes in ASCII text, which are marked by words: `schema S ... where ... end`, `axdef` and `gendef`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from zanim.syntax.finding import BoxKind
from zanim.syntax.source import Source
from zanim.syntax.symbols import BEGINNINGS, ENDINGS
from zanim.syntax.tokens import Token

BOX_WORDS = frozenset(("schema", "axdef", "gendef", "where", "end", "section", "theorem"))


class Block(NamedTuple):
    kind: BoxKind
    tokens: list[Token]
    opener: Token | None = None
    closer: Token | None = None


def blocks(tokens: list[Token], source: Source) -> Iterator[Block]:
    """The boxes, and the runs of unboxed paragraphs between them."""
    words = [
        index
        for index, token in enumerate(tokens)
        if token.text in BOX_WORDS and token.kind == "NAME" and source.text[token.start] != "`"
    ]
    declares_end = any(tokens[at].text == "end" and _kind(tokens, at + 1) in ("_COLON", "_COMMA") for at in words)
    start, opener, barred = 0, None, False
    for index in words:
        token = tokens[index]
        if _opens(tokens, index):
            yield _block(tokens[start:index], opener, None)
            start, opener, barred = index + 1, token, False
        elif opener and token.text == "end" and _closes(tokens, index, start, declares_end):
            yield _block(tokens[start:index], opener, token)
            start, opener = index + 1, None
        elif opener and token.text == "where" and not barred and _divides(tokens, index):
            token.kind, token.text, barred = "_BAR", "|", True
    yield _block(tokens[start:], opener, None)


def _block(tokens: list[Token], opener: Token | None, closer: Token | None) -> Block:
    return Block("zed" if opener is None else "schema" if opener.text == "schema" else "axdef", tokens, opener, closer)


def _kind(tokens: list[Token], index: int) -> str:
    return tokens[index].kind if 0 <= index < len(tokens) else "LINE"


def _opens(tokens: list[Token], index: int) -> bool:
    if _kind(tokens, index - 1) != "LINE":
        return False
    after = _kind(tokens, index + 1)
    if tokens[index].text == "schema":
        return after in ("NAME", "GREEK", "LINE")
    return tokens[index].text in ("axdef", "gendef") and (after == "LINE" or after in BEGINNINGS)


def _closes(tokens: list[Token], index: int, start: int, declares_end: bool) -> bool:
    """`end` closes a box on a line of its own, or after a term if it could not be that term's argument."""
    if _kind(tokens, index + 1) != "LINE":
        return False
    before = _kind(tokens, index - 1)
    if before in ("LINE", "_SEMI", "_BAR") or index == start:
        return True
    keyword = tokens[index - 1].keyword
    if keyword and keyword.kind != "NAME":
        return False
    one_line = all(token.kind != "LINE" for token in tokens[max(start, index - 200) : index])
    return before in ENDINGS and (one_line or not declares_end)


def _divides(tokens: list[Token], index: int) -> bool:
    before, after = _kind(tokens, index - 1), _kind(tokens, index + 1)
    return (before in ENDINGS or before in ("LINE", "_SEMI")) and (after in BEGINNINGS or after in ("LINE", "MINUS"))
