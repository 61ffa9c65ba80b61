"""Decide which plain words are keywords, and join the tokens that make up one name.

`id X` is the identity and `x in S` a membership, but in `doctor.id = in` both words are names.
"""

from __future__ import annotations

from collections.abc import Iterator

from zanim.syntax.layout import CLOSERS, CLOSING
from zanim.syntax.operators import Operators, operator_name
from zanim.syntax.symbols import BEGINNINGS, ENDINGS, Symbol, word_set
from zanim.syntax.tokens import Token

_NOTHING = Token("$END", "", 0, 0)
_DECLARING = word_set("_COLON _DEFINE _DEFS _FREE _BECOMES")
_OPERATORS = word_set(
    "INFIX MINUS NEGATE RELATION PREFIX POSTFIX PREFIX_RELATION POSTFIX_RELATION OPEN AFTER MIDDLE LAST CLOSE"
)


def settle_keywords(tokens: list[Token], declared: set[str], *, cautious: bool) -> None:
    """Turn words into the keywords they are, and add the others to `declared`.

    A `cautious` reading, for LaTeX, never takes a word for a keyword if the author also uses it as a name.
    """
    doubtful = [index for index, token in enumerate(tokens) if token.keyword or token.kind == "TRUTH"]
    introduced = set(_introductions(tokens)) if doubtful else set()
    for index in doubtful:
        if index in introduced or _following(tokens, index).kind in _DECLARING:
            declared.add(tokens[index].text)
    for index in doubtful:
        token = tokens[index]
        known = token.text in declared
        if index in introduced:
            token.kind = "NAME"
        elif token.keyword is None:
            continue  # The checker decides whether `true` is a constant of `BOOL ::= true | false`.
        elif not (cautious and known) and _is_keyword(tokens, index, token.keyword, known):
            token.become(token.keyword)
        else:
            declared.add(token.text)
        token.keyword = None


def _introductions(tokens: list[Token]) -> Iterator[int]:
    """The positions of given sets and of the constructors of free types, which no colon marks as names."""
    depth, free, given, previous = 0, False, False, "LINE"
    for index, token in enumerate(tokens):
        kind = token.kind
        if kind == "LINE":
            previous = previous if previous in ("_FREE", "_BAR", "_COMMA") else kind
            continue
        if (given and depth == 1) or (free and depth == 0 and previous in ("_FREE", "_BAR")):
            yield index
        if depth == 0:
            free = kind == "_FREE" or (free and (previous != "LINE" or kind == "_BAR"))
            given = previous == "LINE" and bracketed_names(tokens, index) > 0
        depth = max(depth + (kind in CLOSERS) - (kind in CLOSING), 0)
        previous = kind


def bracketed_names(tokens: list[Token], start: int = 0) -> int:
    """How many tokens from `start` on make up `[A, B, C]`, or 0."""
    if start >= len(tokens) or tokens[start].kind not in ("_LSQUARE", "_LACTUALS"):
        return 0
    for index in range(start + 1, len(tokens) - 1, 2):
        if tokens[index].kind != "NAME" or tokens[index + 1].kind not in ("_COMMA", "_RSQUARE"):
            break
        if tokens[index + 1].kind == "_RSQUARE":
            return index + 2 - start
    return 0


def _following(tokens: list[Token], index: int, step: int = 1, *, skip_lines: bool = False) -> Token:
    index += step
    while skip_lines and 0 <= index < len(tokens) and tokens[index].kind == "LINE":
        index += step
    return tokens[index] if 0 <= index < len(tokens) else _NOTHING


def _is_keyword(tokens: list[Token], index: int, symbol: Symbol, known: bool) -> bool:
    token = tokens[index]
    before = _following(tokens, index, -1, skip_lines=not known)
    after = _following(tokens, index, skip_lines=not known and symbol.kind != "PREFIX")
    if before.kind == "_DOT" and before.end == token.start and symbol.kind != "GREEK":
        return False
    if symbol.kind == "NAME":
        return not known
    begins = after.kind in BEGINNINGS
    if symbol.kind == "PREFIX":
        infix_follows = after.keyword and after.keyword.kind not in BEGINNINGS
        if infix_follows and _begins_loosely(_following(tokens, index + 1, skip_lines=True)):
            return False
        instantiated = after.kind == "_LSQUARE" and after.start == token.end
        return begins and not instantiated and not (known and token.text != symbol.name)
    if symbol.name == "¬" and before.kind in ENDINGS and after.keyword and after.keyword.name == "∈":
        return not known
    if symbol.kind in BEGINNINGS:
        return not known and _begins_loosely(after)
    negated = (before.text, symbol.name) == ("¬", "∈") and _following(tokens, index, -2).kind in ENDINGS
    return (before.kind in ENDINGS or negated) and _begins_loosely(after) and not (known and after.kind == "RELATION")


def _begins_loosely(token: Token) -> bool:
    return token.kind in BEGINNINGS or token.kind == "MINUS" or (token.kind == "RELATION" and token.text == "<")


def join_names(tokens: list[Token], operators: Operators) -> list[Token]:
    """Make one name of `Δ S`, of `_ ∪ _` and of `(-)`."""
    if not any(token.kind in ("GREEK", "ARGUMENT", "LIST_ARGUMENT", "MINUS", "UNARY") for token in tokens):
        return tokens
    joined: list[Token] = []
    index = 0
    while index < len(tokens):
        token, after = tokens[index], _following(tokens, index)
        length = 1
        if token.kind == "GREEK":
            token, length = _greek(tokens, index)
        elif token.kind == "ARGUMENT" or after.kind in ("ARGUMENT", "LIST_ARGUMENT"):
            token, length = _operator_name(tokens, index)
        elif token.kind == "MINUS" and _names_minus(_following(tokens, index, -1), after):
            token = Token("NAME", token.text.replace("-", "negate"), token.start, token.end)
        elif (token.kind, token.text, after.kind, after.text) == ("UNARY", "¬", "RELATION", "∈"):
            token, length = Token("", "", token.start, after.end).become(operators.symbols["∉"]), 2
        joined.append(token)
        index += length
    return joined


def _names_minus(before: Token, after: Token) -> bool:
    return (before.kind == "_LPAREN" and after.kind == "_RPAREN") or after.kind == "_COLON"


def _greek(tokens: list[Token], index: int) -> tuple[Token, int]:
    first, rest = tokens[index], tokens[index + 1 : index + 4]
    if rest and rest[0].kind == "NAME":
        return Token("NAME", first.text + rest[0].text, first.start, rest[0].end), 2
    if [token.kind for token in rest] == ["_LPAREN", "NAME", "_RPAREN"]:
        return Token("NAME", first.text + rest[1].text, first.start, rest[2].end), 4
    return Token("NAME", first.text, first.start, first.end), 1


def pattern_at(tokens: list[Token], index: int) -> list[Token]:
    """The run of alternating words and argument marks that starts at `index`."""
    pattern: list[Token] = []
    marked = tokens[index].kind != "ARGUMENT"
    for token in tokens[index : index + 25]:
        marked = not marked
        if token.kind not in (("ARGUMENT", "LIST_ARGUMENT") if marked else _OPERATORS | {"NAME"}):
            break
        pattern.append(token)
    return pattern


def _operator_name(tokens: list[Token], index: int) -> tuple[Token, int]:
    pattern = pattern_at(tokens, index)
    if len(pattern) < 2:
        return tokens[index], 1
    name = operator_name(token.text for token in pattern if not token.kind.endswith("ARGUMENT"))
    if pattern[0].kind == "MINUS":
        name = name.replace("-", "negate")
    return Token("NAME", name, pattern[0].start, pattern[-1].end), len(pattern)
