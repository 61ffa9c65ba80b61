"""Tell whether a paragraph only repeats an earlier one, as reports do when they recall a box."""

from __future__ import annotations

from attrs import fields, has

from zanim.syntax import nodes
from zanim.syntax.source import Span


def same_paragraph(first: nodes.Paragraph, second: nodes.Paragraph) -> bool:
    """Whether two paragraphs differ only in where they stand and how they are laid out."""
    waiting: list[tuple[object, object]] = [(first, second)]
    if isinstance(first, nodes.Definition) and isinstance(second, nodes.Definition):
        waiting = [(first.name, second.name), (first.formals, second.formals), (first.term, second.term)]
    while waiting:
        left, right = waiting.pop()
        if (kind := type(left)) is not type(right):
            return False
        if isinstance(left, Span):
            continue
        if isinstance(left, tuple) and isinstance(right, tuple) and len(left) == len(right):
            waiting.extend(zip(left, right, strict=True))
        elif has(kind):
            waiting.extend((getattr(left, field.name), getattr(right, field.name)) for field in fields(kind))
        elif left != right:
            return False
    return True
