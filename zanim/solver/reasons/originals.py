"""Finding the text that the user wrote at a place, which lowering has since put in other words."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from zanim.core.lowering import Lowering
from zanim.core.terms import Origin
from zanim.syntax import nodes


@lru_cache(1024)
def node_at(lowering: Lowering, origin: Origin) -> nodes.Term | None:
    """The predicate or schema expression that was written there."""
    target = lowering.specification.globals.get(origin.schema or "")
    if target is None or not isinstance(target.paragraph, nodes.Definition) or origin.declaration:
        return None
    pending = [target.paragraph.term]
    while pending:
        node = pending.pop()
        if node.span == origin.span and not isinstance(node, nodes.SchemaText):
            return node
        pending += _logical_parts(node)
    return None


def _logical_parts(node: nodes.Term) -> Iterator[nodes.Term]:
    match node:
        case nodes.SchemaText():
            yield from (declaration.term for declaration in node.declarations if declaration.kind == "include")
            yield from node.predicates
        case nodes.Connective():
            yield from (node.left, node.right)
        case nodes.Unary():
            yield node.operand
        case nodes.Binder(body=body) if body is not None:
            yield from (node.text, body)
        case nodes.Let():
            yield node.body
        case nodes.Decoration() | nodes.Hiding() | nodes.Renaming() | nodes.Assignment():
            yield node.schema


def disjuncts(node: nodes.Term) -> list[nodes.Term]:
    found, pending = [], [node]
    while pending:
        part = pending.pop()
        if isinstance(part, nodes.Connective) and part.kind == "∨":
            pending += part.right, part.left
        else:
            found.append(part)
    return found
