"""Writes the operation that removes an object: from every class it belongs to, with its links and its parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from zanim.rbac.policy.model import DELETE
from zanim.rbac.writing import latex
from zanim.rbac.writing.latex import BREAK, bracketed, comprehension
from zanim.rbac.writing.model import End, Entity, Model
from zanim.rbac.writing.operations import Operations


def write_remove(operations: Operations, entity: Entity) -> None:
    model = operations.model
    removal = _Removal(model, entity)
    losses = {it: r" \cup ".join(map(bracketed, terms)) for it, terms in removal.losses.items()}
    ends = [it.main for it in model.relationships if it.main.source in losses or it.main.target in losses]
    changing = [*(it.extension for it in losses), *(it.name for end in ends for it in (end, end.opposite))]
    name = operations.offer(f"Remove{entity.extension}", entity, DELETE, changing)
    declaration = f"{entity.input} : {entity.intension}"
    own = [rf"{entity.input} \in {entity.extension}", _shrunk(entity, losses[entity])]
    predicates = [_shrunk(loser, objects) for loser, objects in losses.items() if loser is not entity]
    predicates += [*removal.guards, *(_restricted(model, end, losses) for end in ends)]
    if removal.is_nested:
        operations.framed(name, changing, [*own, *predicates], inputs=[declaration])
    else:
        part = model.names.claim(f"{entity.extension}Remove{entity.extension}")
        operations.paragraphs.append(latex.schema(part, [rf"\Delta {entity.schema}", declaration], own))
        operations.framed(name, changing, predicates, [part])


def _shrunk(entity: Entity, objects: str) -> str:
    return rf"{entity.extension}' = {entity.extension} \setminus {bracketed(objects)}"


def _family(entity: Entity) -> list[Entity]:
    """The classes to which an object of this one may also belong."""
    return list(dict.fromkeys(ancestor for descendant in entity.descent for ancestor in descendant.lineage))


def _part_ends(entity: Entity) -> Iterator[End]:
    """For each composition in which an object of this class may be the whole, the end from the part to it."""
    return (end.opposite for member in _family(entity) for end in member.ends if end.opposite.leads_to_whole)


def _leads_back(end: End) -> bool:
    """Could removing these parts, and theirs, remove more objects of the whole's class?"""
    parts = [end.source]
    for part in parts:
        parts += [it.source for it in dict.fromkeys(_part_ends(part)) if it.source not in parts]
    return any(end.target in _family(part) for part in parts)


class _Removal:
    """`losses` has, for each class, the sets of objects that leave it."""

    def __init__(self, model: Model, entity: Entity) -> None:
        self.model = model
        self.losses: dict[Entity, list[str]] = defaultdict(list)
        self.guards: list[str] = []
        self._followed: set[End] = set()
        self._pending = [(entity, latex.display([entity.input]))]
        for doomed, objects in self._pending:
            self._lose(doomed, objects)
        self.is_nested = self.losses[entity] != [latex.display([entity.input])]

    def _lose(self, entity: Entity, objects: str) -> None:
        nesting = [end for end in entity.ends if end.leads_to_whole and end.target is entity]
        if nesting:
            whole = bracketed(r" \cup ".join(end.name for end in nesting))
            objects = rf"{objects} \cup \dom ({whole}\plus \rres {bracketed(objects)})"
        for member in entity.descent:
            same = objects
            if member is not entity:
                inherited = self.model.seen_as(member, entity, member.variable)
                same = comprehension(f"{member.variable} : {member.extension}", rf"{inherited} \in {objects}")
            for ancestor in member.lineage:
                if member is entity or ancestor is member or ancestor not in (*entity.lineage, *entity.descent):
                    self.losses[ancestor].append(self.model.all_seen_as(member, ancestor, same))
        for end in _part_ends(entity):
            if end not in nesting and end not in self._followed:
                self._followed.add(end)
                self._follow(end)

    def _follow(self, end: End) -> None:
        """Parts go with their whole. Where that could go round in a circle, the whole must be emptied first."""
        whole = f"{end.target.extension}'"
        if _leads_back(end):
            remaining = rf"{end.source.extension}' \dres {end.name}" if end.source in self.losses else end.name
            self.guards.append(rf"\ran {bracketed(remaining)} \subseteq {whole}")
        else:
            self._pending.append((end.source, rf"\dom ({end.name} \nrres {whole})"))


def _restricted(model: Model, end: End, losses: dict[Entity, str]) -> str:
    """An association without the links of the objects that are gone."""
    if not end.is_single and end.source not in losses:
        end = end.opposite
    sources, targets = f"{end.source.extension}'", f"{end.target.extension}'"
    kept = rf"{sources} \dres {end.name}" if end.source in losses else end.name
    if end.target not in losses:
        return f"{end.name}' = {kept}"
    if end.is_single:
        return rf"{end.name}' = {bracketed(kept)} \rres {targets}"
    source, _ = model.variables(end)
    left = rf"{end.name}({source}) \cap {targets}"
    pairs = comprehension(rf"{source} : \dom ({kept})", rf"{left} \neq \emptyset", rf"{BREAK}{source} \mapsto {left}")
    return f"{end.name}' = {pairs}"
