"""Finding the text that the user wrote at a place, which lowering has since put in other words.

An included predicate is shown with the names that it has in the operation:   dom f = s   in S'   is   dom f' = s'
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from attrs import evolve, fields, has

from zanim.core.lowering import Lowering
from zanim.core.substitution import substitute
from zanim.core.terms import Origin, Term, Var, subterms
from zanim.solver.reasons.outline import as_written
from zanim.syntax import nodes


def original(lowering: Lowering, origin: Origin, term: Term) -> nodes.Term | None:
    """The user's text for the term, or None if the text says more than the term or cannot be renamed to match it."""
    written, node = as_written(lowering, origin.schema).get(origin), node_at(lowering, origin)
    # A schema that stands for one predicate, such as ΞS, says less than the predicate does.
    if written is None or node is None or isinstance(node, nodes.Name | nodes.Decoration):
        return None
    if written is term:
        return node
    renaming = dict(zip(in_order_of_mention(written), in_order_of_mention(term), strict=False))
    if substitute(written, renaming) is not term:
        return None
    renamer = _Renamer({old.name: new.name for old, new in renaming.items() if old.name != new.name})
    renamed: nodes.Term = renamer.rebuilt(node)
    return renamed if renamer.is_faithful else None


def in_order_of_mention(term: Term) -> list[Var]:
    return [part for part in subterms(term) if isinstance(part, Var) and part in term.free]


class _Renamer:
    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names
        self._met: set[str] = set()
        self._is_plain = True

    @property
    def is_faithful(self) -> bool:
        """Whether every use of the variables was by name, and nothing in the text declares a name like theirs."""
        return self._is_plain and self._met == self._names.keys()

    def rebuilt(self, part: Any) -> Any:
        match part:
            case nodes.Name(text=text) if text in self._names:
                self._met.add(text)
                return evolve(part, text=self._names[text])
            case nodes.Theta() | nodes.Renaming() | nodes.Hiding() | nodes.Declaration(kind="include"):
                self._is_plain = not self._names
            case nodes.Declaration(names=names):
                self._declare(*names)
            case nodes.Let(definitions=pairs) | nodes.Binding(fields=pairs):
                self._declare(*(name for name, _ in pairs))
        if type(part) is tuple:
            return tuple(map(self.rebuilt, part))
        if not has(type(part)):
            return part
        return evolve(part, **{field.name: self.rebuilt(getattr(part, field.name)) for field in fields(type(part))})

    def _declare(self, *names: nodes.Name) -> None:
        self._is_plain &= not any(name.text in self._names or name.text in self._names.values() for name in names)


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
