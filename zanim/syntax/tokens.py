"""The one stream of tokens that all three markups become."""

from __future__ import annotations

from zanim.syntax.symbols import Symbol


class Token:
    """A word with its place. The passes between lexer and parser refine `kind` as they learn its context.

    `text` is the canonical name, a literal's value, or for an ERROR the complaint. `keyword` is the symbol that a
    plain word may turn out to be.
    """

    __slots__ = ("end", "keyword", "kind", "power", "reach", "role", "start", "text")

    def __init__(self, kind: str, text: str, start: int, end: int) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end
        self.power = self.reach = 0
        self.role = ""
        self.keyword: Symbol | None = None

    def become(self, symbol: Symbol) -> Token:
        self.text, self.kind, _, _, _, self.power, self.reach, self.role = symbol
        return self

    def __repr__(self) -> str:
        return f"{self.kind}({self.text})"
