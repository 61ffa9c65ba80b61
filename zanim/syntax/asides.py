"""Weigh the Z that stands outside a document's boxes, and keep only what the author must have meant.

A box on `%%` lines may be hidden from LaTeX for fuzz to read, or an old version commented out. A type in ordinary
mathematics, such as `\\[ [NAME, DATE] \\]`, may be the only place it is introduced, or just an illustration.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from zanim.syntax import nodes as z
from zanim.syntax.lexing import Lexer
from zanim.syntax.operators import Operators
from zanim.syntax.paragraphs import ParagraphParser
from zanim.syntax.source import Span
from zanim.syntax.typesetting import plain_word


def types_in(formula: Span, operators: Operators) -> list[z.Paragraph]:
    """The given sets and free types in a formula, if it holds nothing else."""
    lexer = Lexer(formula.source, operators, "latex")
    lexer.read(formula.start, formula.end)
    parser = ParagraphParser(formula.source, operators, "latex")
    entries = list(parser.unboxed(lexer.tokens))
    types: list[z.Paragraph] = [entry for entry in entries if isinstance(entry, z.GivenSets | z.FreeType)]
    return types if len(types) == len(entries) else []


def unwanted(
    paragraphs: Sequence[z.Paragraph], hidden: set[z.Paragraph], informal: set[z.Paragraph]
) -> set[z.Paragraph]:
    """Those that repeat a name defined in a box, and the informal ones that no box has any use for."""
    boxed = [paragraph for paragraph in paragraphs if paragraph not in informal]
    visible = {name for paragraph in boxed if paragraph not in hidden for name in _defined(paragraph)}
    dropped: set[z.Paragraph] = {
        old for old in hidden if isinstance(old, z.Definition | z.FreeType) and old.name.text in visible
    }
    if informal:
        taken = {name for paragraph in boxed for name in (*_defined(paragraph), *_formals(paragraph))}
        words = {word for paragraph in boxed for word in re.findall(r"(?:\w|\\_)+", paragraph.span.text)}
        used = {plain_word(word) for word in words if word[0].isupper()}
        for paragraph in (paragraph for paragraph in paragraphs if paragraph in informal):
            names = set(_defined(paragraph))
            if names & used and not names & taken:
                taken |= names
            else:
                dropped.add(paragraph)
    return dropped


def _defined(paragraph: z.Paragraph) -> Iterator[str]:
    match paragraph:
        case z.GivenSets():
            yield from (name.text for name in paragraph.names)
        case z.Definition():
            yield paragraph.name.text
        case z.FreeType():
            yield from (paragraph.name.text, *(name.text for name, _ in paragraph.branches))
        case z.Axioms():
            yield from (name.text for declaration in paragraph.text.declarations for name in declaration.names)
        case z.Broken():
            yield from paragraph.names


def _formals(paragraph: z.Paragraph) -> list[str]:
    return [name.text for name in paragraph.formals] if isinstance(paragraph, z.Definition | z.Axioms) else []
