"""Where each key and value stands in a TOML file, which the TOML libraries do not say."""

from __future__ import annotations

import re
import tomllib
from functools import cached_property
from typing import NamedTuple, TypeAlias

from zanim.syntax.source import Source, Span

Key: TypeAlias = tuple[str | int, ...]

_TOKEN = (
    r'"""(?:\\[\s\S]|[^\\])*?"{3,5}'
    r"|'''[\s\S]*?'{3,5}"
    r'|"(?:\\.|[^"\\])*"'
    r"|'[^']*'"
    r"|#.*|[\[\]{}=,.\n]"
    r"""|[^\s\[\]{}=,.#"']+"""
)
_CHARACTER = r"\\[ \t]*\n\s*|\\u.{4}|\\U.{8}|\\.|[\s\S]"


class Place(NamedTuple):
    key: Span
    value: Span


class Places:
    """Spans in a well-formed TOML source. A string in a list is found by its index, or by its own text."""

    def __init__(self, source: Source) -> None:
        self.source = source

    @cached_property
    def _places(self) -> dict[Key, Place]:
        return _Scanner(self.source).scan()

    def _nearest(self, key: Key) -> Place:
        while key and key not in self._places:
            key = key[:-1]
        start = Span(self.source, 0, 0)
        return self._places.get(key, Place(start, start))

    def key(self, *key: str | int) -> Span:
        return self._nearest(key).key

    def value(self, *key: str | int) -> Span:
        return self._nearest(key).value

    def end(self, table: str) -> int:
        """Where the last thing written in a top-level table ends; the end of the text if there is no such table."""
        ends = (place.value.end for key, place in self._places.items() if key[0] == table)
        return max(ends, default=len(self.source.text) - 1)

    def within(self, key: Key, start: int, end: int) -> Span:
        """The span of some characters of a string value, allowing for its quotes and escapes."""
        value = self.value(*key)
        offsets = [value.start + offset for offset in _character_offsets(value.text)]
        last = len(offsets) - 1
        return Span(self.source, offsets[min(start, last)], offsets[min(end, last)])


def _character_offsets(literal: str) -> list[int]:
    """Where each character of a string's value is written, and then where the last one ends."""
    quotes = 3 if literal[:3] in ('"""', "'''") else 1
    start, end = quotes + (literal[quotes : quotes + 1] == "\n"), len(literal) - quotes
    if literal[0] == "'":
        return list(range(start, end + 1))
    written = re.compile(_CHARACTER).finditer(literal, start, end)
    return [*(match.start() for match in written if not re.match(r"\\\s", match[0])), end]


def _unquoted(token: str) -> str:
    if token[0] not in "\"'":
        return token
    if "\\" in token or token[:3] == token[0] * 3:
        return str(tomllib.loads(f"text = {token}")["text"])
    return token[1:-1]


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = [match for match in re.finditer(_TOKEN, source.text + "\n") if match[0][0] != "#"]
        self.index = 0
        self.places: dict[Key, Place] = {}

    @property
    def token(self) -> str:
        return self.tokens[self.index][0]

    def span_from(self, first: int) -> Span:
        return Span(self.source, self.tokens[first].start(), self.tokens[self.index - 1].end())

    def skip(self, *tokens: str) -> None:
        while self.index < len(self.tokens) and self.token in tokens:
            self.index += 1

    def scan(self) -> dict[Key, Place]:
        table: Key = ()
        self.skip("\n")
        while self.index < len(self.tokens):
            if self.token == "[":
                self.skip("[")
                table = self.dotted_key(())
            else:
                self.pair(table)
            self.skip("]", "\n")
        return self.places

    def dotted_key(self, key: Key) -> Key:
        while True:
            key = (*key, _unquoted(self.token))
            self.index += 1
            span = self.span_from(self.index - 1)
            self.places.setdefault(key, Place(span, span))
            if self.token != ".":
                return key
            self.index += 1

    def pair(self, table: Key) -> None:
        key = self.dotted_key(table)
        self.skip("=")
        self.places[key] = Place(self.places[key].key, self.value(key))

    def value(self, key: Key) -> Span:
        first = self.index
        if self.token in ("[", "{"):
            self.items(key)
        else:
            while self.token not in (",", "]", "}", "\n"):
                self.index += 1
        return self.span_from(first)

    def items(self, key: Key) -> None:
        is_table = self.token == "{"
        self.index += 1
        self.skip("\n")
        position = 0
        while self.token not in ("]", "}"):
            if is_table:
                self.pair(key)
            else:
                self.item(key, position)
            position += 1
            self.skip(",", "\n")
        self.index += 1

    def item(self, key: Key, position: int) -> None:
        span = self.value((*key, position))
        self.places[(*key, position)] = place = Place(span, span)
        if span.text[0] in "\"'":
            self.places.setdefault((*key, _unquoted(span.text)), place)
