"""Read one box, or a whole ASCII text: lex it, learn the operators it declares, and parse it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from zanim.syntax import nodes as z
from zanim.syntax.asides import as_broken
from zanim.syntax.diagnostics import Diagnostic, Label, ZanimError, has_errors
from zanim.syntax.finding import Box, BoxKind
from zanim.syntax.lexing import Lexer
from zanim.syntax.nodes import Markup, Paragraph
from zanim.syntax.operators import Operators, Template
from zanim.syntax.outline import Entry, Prose
from zanim.syntax.paragraphs import ParagraphParser
from zanim.syntax.source import Source, Span
from zanim.syntax.templates import declared_templates, directive_templates, iso_template, template_length
from zanim.syntax.tokens import Token
from zanim.syntax.typesetting import plain_word
from zanim.syntax.unboxing import blocks


class Contents(NamedTuple):
    entries: list[Entry]
    diagnostics: list[Diagnostic]
    operators: Operators
    wordings: dict[Paragraph, tuple[str, ...]]
    end: int
    expanded: int
    """How many characters macros produced."""


def read_box(source: Source, box: Box, operators: Operators) -> Contents:
    """fuzz reads a `%%` line in a box as Z, and other tools as a comment. It is taken for Z if it parses as Z."""
    plain = _BoxReader(source, operators, box.markup, box.hidden).box(box)
    if box.hidden or box.markup != "latex":
        return plain
    lines = re.compile(r"\n%%[ \t](.*)").findall(source.text, box.end, plain.end)
    if lines and all(_looks_like_z(line) for line in lines):
        revealed = _BoxReader(source, operators, box.markup, True).box(box)
        if not has_errors(revealed.diagnostics):
            return revealed
    return plain


def _looks_like_z(line: str) -> bool:
    return bool(re.search(r"[\\=\[:<>]", line)) and not re.search(r"(?<![\\\w])\w+ +\w+ +\w", line)


def read_ascii(source: Source, operators: Operators) -> Contents:
    return _BoxReader(source, operators, "ascii", False).ascii()


class _BoxReader:
    def __init__(self, source: Source, operators: Operators, markup: Markup, hidden: bool) -> None:
        self._source = source
        self._operators = operators
        self._markup = markup
        self._hidden = hidden
        self._templates: list[Template] = []
        self._diagnostics: list[Diagnostic] = []

    def _lex(self, start: int, end: int) -> tuple[Lexer, int]:
        lexer = Lexer(self._source, self._operators, self._markup, hidden=self._hidden)
        return lexer, lexer.read(start, end)

    def _lex_body(self, start: int) -> tuple[Lexer, int]:
        """The tokens up to the box's end, read again if the box declares operators, and without the templates."""
        lexer, stop = self._lex(start, len(self._source.text))
        marked = any(token.kind.endswith("ARGUMENT") for token in lexer.tokens)
        if not marked and not any(comment.text.startswith("%%") for comment in lexer.comments):
            return lexer, stop
        for declarations in (self._templates_in, self._declarations_in):
            before = self._operators
            for template in declarations(lexer):
                self._templates.append(template)
                self._operators = self._operators.with_template(template)
            if self._operators is not before:
                lexer, stop = self._lex(start, len(self._source.text))
            lexer.tokens = self._without_templates(lexer.tokens)
        return lexer, stop

    def _templates_in(self, lexer: Lexer) -> Iterator[Template]:
        for comment in lexer.comments:
            with self._reporting():
                yield from directive_templates(comment, self._operators)
        for index in range(len(lexer.tokens)):
            if length := template_length(lexer.tokens, index):
                with self._reporting():
                    yield iso_template(lexer.tokens[index : index + length], self._source, self._operators)

    def _declarations_in(self, lexer: Lexer) -> Iterator[Template]:
        with self._reporting():
            yield from declared_templates(lexer.tokens, self._source, self._operators)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except ZanimError as problem:
            self._diagnostics += problem.diagnostics

    @staticmethod
    def _without_templates(tokens: list[Token]) -> list[Token]:
        kept, index = [], 0
        while index < len(tokens):
            length = template_length(tokens, index)
            kept += [] if length else [tokens[index]]
            index += length or 1
        return kept

    def box(self, box: Box) -> Contents:
        lexer, stop = self._lex_body(box.end)
        end, problem = self._closing(box, stop)
        span = Span(self._source, box.start, end)
        parser = ParagraphParser(self._source, self._operators, self._markup)
        tokens = self._formals(box) + lexer.tokens
        if box.kind == "theorem" and box.heading:
            name = plain_word((self._source.text[slice(*box.heading)].split() or [""])[-1])
            entries: list[Entry] = [parser.theorem(name or None, tokens, span)]
        elif box.kind == "schema" and box.markup == "latex":
            heading = self._lex(*box.heading)[0] if box.heading else None
            lexer.names |= heading.names if heading else set()
            entries = [parser.schema(heading.tokens if heading else [], tokens, span)]
        else:
            entries = self._entries(parser, box.kind, tokens, span)
        if problem:
            parser.diagnostics = [problem]
            entries = [as_broken(entry) if isinstance(entry, Paragraph) else entry for entry in entries]
        comments: list[Entry] = [Prose("".join(f"{c.text}\n" for c in lexer.comments))] if lexer.comments else []
        return self._contents(comments + entries, parser, lexer, end)

    def _formals(self, box: Box) -> list[Token]:
        """The oz package puts formal parameters in braces. They become the usual `[X, Y]`."""
        tokens = self._lex(*box.formals)[0].tokens if box.formals else []
        if not tokens or tokens[0].kind == "_LSQUARE":
            return tokens
        start, end = tokens[0].start, tokens[-1].end
        return [Token("_LSQUARE", "[", start, start), *tokens, Token("_RSQUARE", "]", end, end)]

    def _closing(self, box: Box, stop: int) -> tuple[int, Diagnostic | None]:
        """Where a box ends, given where the lexer stopped, and what is wrong with its ending."""
        text = self._source.text
        opening = Span(self._source, box.start, box.end)
        wanted = f"\\end{{{box.environment}}}" if box.environment else "└"
        found = re.compile(r"\\end\s*\{([A-Za-z*]*)\}|└[─═┘]*").match(text, stop)
        if found and (found[1] or "") == box.environment:
            return found.end(), None
        if found and found[1] != "document":
            closing = Span(self._source, *found.span())
            labels = (Label(opening, "opened here"), Label(closing, f"expected {wanted}"))
            return found.end(), Diagnostic("syntax", f"`{found[0]}` does not match its box", closing, labels)
        return max(stop, box.end), Diagnostic("syntax", "this box is never closed", opening, notes=(f"add {wanted}",))

    def ascii(self) -> Contents:
        lexer, stop = self._lex_body(0)
        parser = ParagraphParser(self._source, self._operators, self._markup)
        entries: list[Entry] = []
        for block in blocks(lexer.tokens, self._source):
            edges = [token for token in (block.opener, *block.tokens, block.closer) if token]
            if not edges:
                continue
            reported = len(parser.diagnostics)
            entries += self._entries(
                parser, block.kind, block.tokens, Span(self._source, edges[0].start, edges[-1].end)
            )
            if block.opener and not block.closer:
                span = Span(self._source, block.opener.start, block.opener.end)
                note = "add `end` on a line of its own"
                parser.diagnostics[reported:] = [Diagnostic("syntax", "this box is never closed", span, notes=(note,))]
        if stop < len(self._source.text):
            span = Span(self._source, stop, stop + 1)
            parser.diagnostics.append(Diagnostic("syntax", "a box in another markup cannot come here", span))
        return self._contents(_with_comments(entries, lexer.comments), parser, lexer, len(self._source.text))

    @staticmethod
    def _entries(parser: ParagraphParser, kind: BoxKind, tokens: list[Token], span: Span) -> list[Entry]:
        if kind == "schema":
            return [parser.schema(None, tokens, span)]
        return [parser.axioms(tokens, span)] if kind == "axdef" else list(parser.unboxed(tokens))

    def _contents(self, entries: list[Entry], parser: ParagraphParser, lexer: Lexer, end: int) -> Contents:
        operators = self._operators.with_names(parser.names | lexer.names)
        diagnostics = self._diagnostics + parser.diagnostics
        return Contents([*self._templates, *entries], diagnostics, operators, parser.wordings, end, lexer.expanded)


def _with_comments(entries: list[Entry], comments: list[Span]) -> list[Entry]:
    """Put each comment before the paragraph that it precedes or is in."""
    merged: list[Entry] = []
    waiting = comments[::-1]
    for entry in (*entries, None):
        lines = []
        while waiting and (entry is None or (isinstance(entry, z.Paragraph) and waiting[-1].start < entry.span.end)):
            lines.append(re.sub("^--", "%", waiting.pop().text) + "\n")
        merged += [Prose("".join(lines))] if lines else []
        merged += [] if entry is None else [entry]
    return merged
