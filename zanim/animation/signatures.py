"""The order in which a schema's variables were declared, which is the order in which a script supplies its inputs."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from zanim.checker.findings import Findings
from zanim.syntax import nodes


def in_declared_order(names: Collection[str], term: nodes.Term, *findings: Findings) -> list[str]:
    """Sort some of the variables of the schema expression `term`."""
    if len(names) < 2:
        return list(names)
    declared = dict.fromkeys(name for name in _Declarations(findings).of(term) if name in names)
    return [*declared, *(name for name in names if name not in declared)]


class _Declarations:
    def __init__(self, findings: tuple[Findings, ...]) -> None:
        self._findings = findings
        self._of_schema: dict[str, list[str]] = {}

    def of(self, term: nodes.Term) -> Iterator[str]:
        match term:
            case nodes.Name():
                yield from self._of_reference(term)
            case nodes.SchemaText():
                for declaration in term.declarations:
                    if declaration.kind == "include":
                        yield from self.of(declaration.term)
                    yield from (name.text for name in declaration.names)
            case nodes.Connective():
                yield from self.of(term.left)
                yield from self.of(term.right)
            case nodes.Decoration():
                yield from (name + term.strokes for name in self.of(term.schema))
            case nodes.Renaming():
                renamed = {old.text: new.text for new, old in term.pairs}
                yield from (renamed.get(name, name) for name in self.of(term.schema))
            case nodes.Hiding():
                hidden = {name.text for name in term.names}
                yield from (name for name in self.of(term.schema) if name not in hidden)
            case nodes.Assignment():
                fixed = {name.text for name, _ in term.values}
                yield from (name for name in self.of(term.schema) if name not in fixed)
            case nodes.Unary(operand=inner) | nodes.Binder(body=inner) if inner is not None:
                yield from self.of(inner)

    def _of_reference(self, name: nodes.Name) -> list[str]:
        reference = next((found.references[name] for found in self._findings if name in found.references), None)
        if reference is None or not isinstance(reference.target.paragraph, nodes.Definition):
            return []
        schema = reference.target.name
        if schema not in self._of_schema:
            self._of_schema[schema] = list(dict.fromkeys(self.of(reference.target.paragraph.term)))
        names = self._of_schema[schema]
        if reference.prefix:
            names = [*names, *(f"{name}'" for name in names)]
        return [name + reference.decoration for name in names]
