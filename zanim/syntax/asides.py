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

_DECLARED = r"\b((?:\w|\\_){1,80})\s*:(?!:)"


def types_in(formula: Span, operators: Operators) -> list[z.Paragraph]:
    """The given sets and definitions in a formula, if it holds nothing else."""
    lexer = Lexer(formula.source, operators, "latex")
    lexer.read(formula.start, formula.end)
    parser = ParagraphParser(formula.source, operators, "latex")
    entries = list(parser.unboxed(lexer.tokens))
    types: list[z.Paragraph] = [each for each in entries if isinstance(each, z.GivenSets | z.FreeType | z.Definition)]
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
        dropped |= informal - _needed([paragraph for paragraph in paragraphs if paragraph in informal], boxed)
    return dropped


def _needed(informal: list[z.Paragraph], boxed: list[z.Paragraph]) -> set[z.Paragraph]:
    """The first informal definition of each capitalised name that is used and has no other."""
    taken = {name for paragraph in boxed for name in (*_defined(paragraph), *_formals(paragraph))}
    variables = {word for paragraph in boxed for word in re.findall(_DECLARED, paragraph.span.text)}
    first = {name: paragraph for paragraph in reversed(informal) for name in _defined(paragraph)}
    needed, waiting = set(), boxed[::-1]
    while waiting:
        for word in re.findall(r"(?:\w|\\_)+", waiting.pop().span.text):
            paragraph = first.get(plain_word(word)) if word[0].isupper() and word not in variables else None
            if paragraph and taken.isdisjoint(_defined(paragraph)):
                taken.update(_defined(paragraph))
                needed.add(paragraph)
                waiting.append(paragraph)
    return needed


def booleans(paragraphs: Sequence[z.Paragraph]) -> list[z.Paragraph]:
    """The oz and czt packages have a type 𝔹. It is supplied unless the text defines it, or its values."""
    if any(name in ("𝔹", "true", "false") for paragraph in paragraphs for name in _defined(paragraph)):
        return []
    nowhere = Span(paragraphs[0].span.source, 0, 0)
    branches = ((z.Name(nowhere, "false"), None), (z.Name(nowhere, "true"), None))
    return [z.FreeType(nowhere, z.Name(nowhere, "𝔹"), branches)]


def as_broken(paragraph: z.Paragraph) -> z.Broken:
    return z.Broken(paragraph.span, tuple(_defined(paragraph)))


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
