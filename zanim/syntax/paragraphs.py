"""Parse the tokens of one box into paragraphs. One that does not parse becomes a Broken paragraph and a diagnostic."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from zanim.syntax import nodes as z
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error
from zanim.syntax.keywords import bracketed_names, join_names, settle_keywords
from zanim.syntax.layout import arrange
from zanim.syntax.nodes import Markup, Name, Paragraph
from zanim.syntax.operators import Operators
from zanim.syntax.outline import Section
from zanim.syntax.parsing import UnexpectedTokenError, parse
from zanim.syntax.source import Source, Span
from zanim.syntax.tokens import Token

# What layout.py reads as it was meant, although it is not Z.
_LIBERTIES = {
    ",": ("Z separates declarations with `;`, not with a comma", "write x : X; y : Y"),
    "∈": ("Z declares a variable with a colon, not with ∈", "write x : S"),
    **dict.fromkeys(("≡", "≅", "≐"), ("Z does not define a name with this symbol", "write ==, or ≙ for a schema")),
}


class ParagraphParser:
    def __init__(self, source: Source, operators: Operators, markup: Markup) -> None:
        self._source = source
        self._operators = operators
        self._markup = markup
        self.names = operators.names.among(operators.keywords)
        self.diagnostics: list[Diagnostic] = []
        self.wordings: dict[Paragraph, tuple[str, ...]] = {}
        """Each paragraph's tokens, by which a repetition of it is known."""

    def words(self, tokens: list[Token]) -> list[Token]:
        settle_keywords(tokens, self.names, cautious=self._markup == "latex")
        return join_names(tokens, self._operators)

    def term(self, tokens: list[Token], span: Span) -> z.Term:
        tokens = arrange(self.words(tokens), boxed=False)
        if not tokens:
            raise error("syntax", "an expression or a predicate is missing here", span)
        term: z.Term = self._parse("whole_term", tokens, boxed=False)
        return term

    def _parse(self, start: str, tokens: list[Token], *, boxed: bool = True) -> Any:
        try:
            parsed = parse(start, tokens, self._source, self._operators)
        except UnexpectedTokenError as stop:
            from zanim.syntax.mistakes import explain

            raise ZanimError([explain(stop, self._source, self._markup, boxed=boxed)]) from None
        for token in tokens:
            if token.kind in ("_SEMI", "_BREAK", "_COLON", "_DEFINE") and token.text in _LIBERTIES:
                message, note = _LIBERTIES[token.text]
                self.diagnostics.append(Diagnostic("syntax", message, self._span(token), (), (note,), "warning"))
        return parsed

    def _span(self, first: Token, last: Token | None = None) -> Span:
        return Span(self._source, first.start, (last or first).end)

    def _name(self, token: Token) -> Name:
        return Name(self._span(token), token.text)

    def _broken(self, problem: ZanimError, span: Span, names: list[str]) -> z.Broken:
        self.diagnostics += problem.diagnostics
        return z.Broken(span, tuple(dict.fromkeys(names)))

    def _remember(self, paragraph: Paragraph, *parts: list[Token]) -> Paragraph:
        words = (token.kind if token.kind[0] == "_" else token.kind + token.text for part in parts for token in part)
        self.wordings[paragraph] = (type(paragraph).__name__, *words)
        return paragraph

    def _formals(self, tokens: list[Token]) -> tuple[tuple[Name, ...], list[Token]]:
        """The `[X, Y]` at the start of some tokens, and the rest."""
        length = bracketed_names(tokens)
        return tuple(self._name(token) for token in tokens[1:length:2]), tokens[length:]

    def _text(self, tokens: list[Token], span: Span) -> z.SchemaText:
        tokens = arrange(tokens)
        return self._parse("box", tokens) if tokens else z.SchemaText(span, (), ())

    def schema(self, heading: list[Token] | None, body: list[Token], span: Span) -> Paragraph:
        """A schema box. With no separate heading, its name is the first thing in it."""
        tokens = self.words([*self._as_one_name(heading), Token("LINE", "", 0, 0), *body] if heading else body)
        first = tokens[0] if tokens and heading != [] and tokens[0].kind == "NAME" else None
        try:
            if first is None:
                where = Span(self._source, span.start, min(span.end, span.start + len(span.text.partition("\n")[0])))
                example = "\\begin{schema}{Name}" if self._markup == "latex" else "it goes on the box's first line"
                raise error("syntax", "this schema has no name", where, example)
            rest = tokens[1:]
            if heading and rest[bracketed_names(rest)].kind != "LINE":
                note = "a name is made of letters, digits and \\_, without spaces or hyphens"
                raise error("syntax", "this is not a schema's name", self._span(heading[0], heading[-1]), note)
            formals, rest = self._formals(rest[1:] if heading and rest[0].kind == "LINE" else rest)
            schema = z.Definition(span, "box", self._name(first), formals, self._text(rest, span))
        except ZanimError as problem:
            return self._broken(problem, span, [first.text] if first else [])
        return self._remember(schema, tokens)

    def _as_one_name(self, heading: list[Token]) -> list[Token]:
        """LaTeX shows `Add Member` as one word, so that is what the schema is called."""
        if len(heading) < 2 or heading[0].kind != "NAME" or any(t.kind not in ("NAME", "NUMBER") for t in heading):
            return heading
        name = Token("NAME", "".join(token.text for token in heading), heading[0].start, heading[-1].end)
        if not name.text.isidentifier() or unicodedata.normalize("NFKC", name.text) != name.text:
            return heading
        if re.search(r"[\s~]", self._span(name).text):
            message = f"a name has no spaces in it, so this schema is called `{name.text}`"
            self.diagnostics.append(Diagnostic("syntax", message, self._span(name), severity="warning"))
        return [name]

    def axioms(self, body: list[Token], span: Span) -> Paragraph:
        formals, tokens = self._formals(self.words(body))
        try:
            return self._remember(z.Axioms(span, formals, self._text(tokens, span)), body)
        except ZanimError as problem:
            return self._broken(problem, span, _declared_names(tokens))

    def theorem(self, name: str | None, body: list[Token], span: Span) -> Paragraph:
        formals, tokens = self._formals(self.words(body))
        tokens = arrange(tokens)
        turnstile = next((index for index, token in enumerate(tokens) if token.kind == "_TURNSTILE"), -1)
        try:
            if turnstile + 1 == len(tokens):
                raise error("syntax", "this theorem states nothing", span)
            predicate = self._parse("whole_term", tokens[turnstile + 1 :])
            if turnstile > 0:
                predicate = z.Binder(span, "∀", self._parse("box", tokens[:turnstile]), predicate)
        except ZanimError as problem:
            return self._broken(problem, span, [])
        return z.Conjecture(span, name, formals, predicate)

    def unboxed(self, body: list[Token]) -> Iterator[Paragraph | Section]:
        for tokens in _items(arrange(self.words(_join_headers(body)))):
            span = self._span(tokens[0], tokens[-1])
            if tokens[0].kind == "SECTION":
                yield from self._section(tokens, span)
            elif tokens[0].kind == "THEOREM":
                yield self.theorem(tokens[0].text, tokens[1:], span)
            else:
                yield self._item(tokens, span)

    def _section(self, tokens: list[Token], span: Span) -> Iterator[Section]:
        names = [token for token in tokens[1:] if token.kind != "_COMMA"]
        if all(token.kind == "NAME" for token in names) and (not names or names[0].text.endswith("parents")):
            yield Section(tokens[0].text, tuple(self._name(token) for token in names[1:]))
        else:
            note = "write: section name parents first, second"
            self.diagnostics.append(Diagnostic("syntax", "this is not a section's header", span, notes=(note,)))

    def _item(self, tokens: list[Token], span: Span) -> Paragraph:
        if len(tokens) > 2 and tokens[0].kind == tokens[1].kind == "NAME" and tokens[1].text in _LIBERTIES:
            tokens[1].kind = "_DEFINE"
        tokens = _one_list(tokens)
        length = bracketed_names(tokens)
        listed = tokens[0].kind == "_LSQUARE" and all(token.kind in ("NAME", "_COMMA") for token in tokens[1:-1])
        if (listed and len(tokens) > 2) or (length and tokens[length].kind != "CONNECTIVE"):
            tokens[0].kind = "_LGIVEN"
        try:
            if tokens[0].kind != "_TURNSTILE" and not length and any(token.kind == "_TURNSTILE" for token in tokens):
                return self.theorem(None, tokens, span)
            paragraph: Paragraph = self._parse("unboxed", tokens)
            return (
                paragraph if isinstance(paragraph, z.Constraint | z.Conjecture) else self._remember(paragraph, tokens)
            )
        except ZanimError as problem:
            if not _is_declaration(tokens):
                return self._broken(problem, span, _defined_names(tokens))
        box = "\\begin{axdef} … \\end{axdef}" if self._markup == "latex" else "an axiomatic box (axdef … end)"
        misplaced = error("syntax", "a declaration cannot stand on its own", span, f"declare a constant in {box}")
        return self._broken(misplaced, span, _declared_names(tokens))


def _join_headers(tokens: list[Token]) -> list[Token]:
    """Make one token of `section name` and of `theorem name`, where these open a line."""
    joined: list[Token] = []
    for index, token in enumerate(tokens):
        last = joined[-1] if joined else None
        header = last.text.removeprefix("\\").upper() if last and last.kind == "NAME" and token.kind == "NAME" else ""
        opens_line = len(joined) < 2 or joined[-2].kind == "LINE"
        if (
            last
            and header in ("SECTION", "THEOREM")
            and opens_line
            and _continues(header, tokens[index + 1 : index + 30])
        ):
            joined[-1] = Token(header, token.text, last.start, token.end)
        elif not (token.kind == "LINE" and last and last.text in ("parents", "\\parents") and _in_header(joined)):
            joined.append(token)
    return joined


def _continues(header: str, rest: list[Token]) -> bool:
    if header == "THEOREM":
        return any(token.kind == "_TURNSTILE" for token in rest)
    return not rest or rest[0].kind == "LINE" or rest[0].text.endswith("parents")


def _in_header(joined: list[Token]) -> bool:
    return len(joined) > 1 and joined[-2].kind == "SECTION"


def _items(tokens: list[Token]) -> Iterator[list[Token]]:
    """Unboxed paragraphs end at line breaks, except that a theorem's name goes on to its statement."""
    item: list[Token] = []
    for token in tokens:
        if token.kind != "_BREAK":
            item.append(token)
        elif item and (item[0].kind != "THEOREM" or any(part.kind == "_TURNSTILE" for part in item)):
            yield item
            item = []
    if item:
        yield item


def _one_list(tokens: list[Token]) -> list[Token]:
    """`[A] [B]` and `[A], [B]` are `[A, B]`."""
    merged, index = [], 0
    while length := bracketed_names(tokens, index):
        closing = tokens[index + length - 1]
        merged += [*tokens[index + 1 : index + length - 1], Token("_COMMA", ",", closing.start, closing.end)]
        index += length
        index += index < len(tokens) and tokens[index].kind == "_COMMA"
    return [tokens[0], *merged[:-1], tokens[-1]] if index == len(tokens) else tokens


def _is_declaration(tokens: list[Token]) -> bool:
    after = next((token for token in tokens if token.kind not in ("NAME", "_COMMA")), None)
    return after is not None and after.kind == "_COLON" and after is not tokens[0]


def _declared_names(tokens: list[Token]) -> list[str]:
    """The names that the declarations of a broken box seem to introduce."""
    names: list[str] = []
    run: list[str] = []
    for token in tokens:
        if token.kind == "_BAR" and token.end > token.start:
            break
        if token.kind in ("_COLON", "_DEFINE"):
            names += run
        if token.kind == "NAME":
            run.append(token.text)
        elif token.kind != "_COMMA":
            run = []
    return names or [token.text for token in tokens[:1] if token.kind == "NAME"]


def _defined_names(tokens: list[Token]) -> list[str]:
    """The names that a broken unboxed paragraph seems to introduce."""
    names = [token.text for token in tokens[:1] if token.kind == "NAME"]
    # A free type whose `::=` is mistyped still shows its branches.
    free = len(tokens) > 3 and tokens[3].kind in ("_BAR", "_LDATA")
    names += [tokens[2].text] if free else []
    given = tokens[0].kind in ("_LGIVEN", "_LSQUARE")
    for before, token in pairwise(tokens):
        free = free or token.kind == "_FREE"
        if before.kind == "NAME" and token.kind in ("_DEFINE", "_DEFS", "_FREE"):
            names.append(before.text)
        if token.kind == "NAME" and (given or (free and before.kind in ("_FREE", "_BAR", "_COMMA", "NAME"))):
            names.append(token.text)
    return names
