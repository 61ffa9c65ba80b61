"""Read Z in any markup: a file, paragraphs typed in place, or one term."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from zanim.syntax.decoding import read_source
from zanim.syntax.diagnostics import Diagnostic, UnreadableError, ZanimError, error
from zanim.syntax.documents import PARAGRAPH_START, Gatherer, has_ascii_z
from zanim.syntax.layout import CLOSERS, CLOSING
from zanim.syntax.lexing import Lexer
from zanim.syntax.nodes import Paragraph, Term
from zanim.syntax.operators import TOOLKIT_OPERATORS, Operators
from zanim.syntax.outline import Entry
from zanim.syntax.paragraphs import ParagraphParser
from zanim.syntax.source import Source, Span
from zanim.syntax.unboxing import blocks


class Document(NamedTuple):
    paragraphs: tuple[Paragraph, ...]
    diagnostics: tuple[Diagnostic, ...]
    operators: Operators
    files: tuple[Path, ...]
    """Every file that was read, the main one first."""
    outline: tuple[Entry, ...] = ()
    """The paragraphs together with the prose, section headers and operator declarations around them."""


def read_file(path: Path, operators: Operators = TOOLKIT_OPERATORS, loaded: Collection[Path] = ()) -> Document:
    """A file with all that it includes, and its sections' parents unless they are `loaded` already.

    Raises UnreadableError if the file cannot be opened. Every other problem is among the document's diagnostics.
    """
    gatherer = Gatherer(operators, loaded)
    try:
        source = read_source(path)
        if gatherer.has_boxes(source) or has_ascii_z(source.text) or _is_formal(source, operators):
            gatherer.file(path, source)
    except UnreadableError:
        raise
    except ZanimError as problem:
        return Document((), problem.diagnostics, operators, (*gatherer.files.values(),) or (path,))
    document = _document(gatherer)
    if document.paragraphs or gatherer.boxes:
        return document
    empty = _no_z(source)
    # A file of macros or operators is a fair thing to load before the one that uses them.
    if gatherer.operators is not operators and r"\begin{document}" not in source.text:
        empty = empty._replace(severity="warning")
    return document._replace(diagnostics=(*document.diagnostics, empty), files=document.files or (path,))


def _no_z(source: Source) -> Diagnostic:
    note = "Z goes in environments such as \\begin{schema}, in Unicode boxes, or in a file of Z in ASCII"
    if re.search(r"\\begin\{(?:zed|schema|axdef|gendef)\}", source.text):
        note = "its boxes are all in comments, proofs or verbatim text, or come after \\end{document}"
    return Diagnostic("no-z", "there is no Z in this file", Span(source, 0, 0), notes=(note,))


def _is_formal(source: Source, operators: Operators) -> bool:
    """Does a text that defines nothing hold predicates, rather than prose?"""
    if not re.search(r"[=<>∈≤≥≠⊆]| in |\btrue\b", source.text):
        return False
    return not read_text(source, operators).diagnostics and len(re.findall(r"\w \w", source.text)) < 20


def read_text(source: Source, operators: Operators = TOOLKIT_OPERATORS) -> Document:
    """Paragraphs typed in place."""
    gatherer = Gatherer(operators)
    try:
        gatherer.text(source)
    except ZanimError as problem:
        return Document((), problem.diagnostics, operators, ())
    return _document(gatherer)


def _document(gatherer: Gatherer) -> Document:
    paragraphs, files = gatherer.finish(), tuple(gatherer.files.values())
    return Document(paragraphs, tuple(gatherer.diagnostics), gatherer.operators, files, (*gatherer.outline,))


def read_term(source: Source, start: int = 0, end: int | None = None, operators: Operators = TOOLKIT_OPERATORS) -> Term:
    """A predicate, expression or schema expression, in which markups may be mixed. Raises ZanimError."""
    end = len(source.text) if end is None else end
    lexer = Lexer(source, operators, "ascii")
    stop = lexer.read(start, end)
    if stop < end:
        raise error("syntax", "a box cannot come inside a term", Span(source, stop, stop + 1))
    tokens = [token for token in lexer.tokens if token.kind != "LINE" or token.text != "\n"]
    return ParagraphParser(source, operators, "ascii").term(tokens, Span(source, start, end))


def starts_paragraph(line: str) -> bool:
    """Does this line of a scenario open a paragraph?"""
    return re.match(PARAGRAPH_START, line) is not None


def is_complete(text: str) -> bool:
    """Are all the brackets and boxes of this command or paragraph closed?"""
    plain = re.sub(r'"(?:[^"\\\n]|\\.)*"?|\\[%\\]|%.*', " ", text)
    if opening := re.match(r"\s*(?:\\begin\s*\{([A-Za-z*]+)\}|[┌╒╷─])", plain):
        return re.search(r"\\end\s*\{(?!array|tabular)" if opening[1] else "└", plain) is not None
    source = Source("", text)
    lexer = Lexer(source, TOOLKIT_OPERATORS, "ascii")
    lexer.read(0, len(text))
    found = list(blocks(lexer.tokens, source))
    if any(block.opener for block in found):
        return found[-1].opener is None
    depth = 0
    for token in lexer.tokens:
        depth = max(depth + (token.kind in CLOSERS) - (token.kind in CLOSING), 0)
    return depth == 0
