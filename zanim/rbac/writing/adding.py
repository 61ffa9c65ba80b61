"""Writes the operation that adds an object, together with the links that its multiplicities demand.

Where classes demand each other, as an order and its lines do, none could be added first. One of them then founds
the rest: the objects that it is to be linked to may be new, and are added in the same step.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from zanim.rbac.hierarchy import reachable
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.model import CREATE
from zanim.rbac.spelling import plural
from zanim.rbac.writing import latex
from zanim.rbac.writing.kernel import KERNEL_INPUTS
from zanim.rbac.writing.model import End, Entity, Model
from zanim.rbac.writing.names import Names
from zanim.rbac.writing.operations import Operations


class _Demand(NamedTuple):
    """New objects of `entity` must be linked through `end`, which it has or inherits."""

    entity: Entity
    end: End


def _mandatory_ends(entity: Entity) -> list[End]:
    return [end for ancestor in entity.lineage for end in ancestor.ends if end.is_mandatory]


class Founders:
    """Decides which classes are added together."""

    def __init__(self, model: Model, mistakes: Mistakes) -> None:
        needs = {
            name: [it.name for end in _mandatory_ends(entity) for it in end.target.descent]
            for name, entity in model.entities.items()
        }
        self._needed = cache(lambda entity: frozenset(reachable(needs, needs[entity.name])))
        self._founders: set[Entity] = set()
        circles: dict[frozenset[str], list[Entity]] = defaultdict(list)
        for entity in model.entities.values():
            if not entity.class_.is_abstract and any(self._is_mutual(entity, it) for it in _mandatory_ends(entity)):
                circles[self._needed(entity)].append(entity)
        for circle in circles.values():
            able = [entity for entity in circle if self._can_found(entity)]
            self._founders.update(sorted(able, key=_standing, reverse=True)[:1])
            self._founders.update(
                it
                for it in able
                if any(end.opposite.multiplicity.is_exact and not end.leads_to_whole for end in _mandatory_ends(it))
            )
            if not able:
                message = f"no generated operation can add the first {circle[0].name}: it needs objects that need it"
                mistakes.warning("not-translated", message, circle[0].class_.span)

    def _is_mutual(self, entity: Entity, end: End) -> bool:
        return end.target not in entity.lineage and entity.name in self._needed(end.target)

    def _can_found(self, entity: Entity) -> bool:
        demands, _ = self._gather(entity, founding=True)
        return not any(end.target.class_.is_abstract and self._is_mutual(entity, end) for _, end in demands)

    def demands(self, entity: Entity) -> tuple[list[_Demand], list[Entity]]:
        """The links that adding an object needs, and the classes that may gain objects, starting with its own."""
        return self._gather(entity, entity in self._founders)

    def _gather(self, first: Entity, founding: bool) -> tuple[list[_Demand], list[Entity]]:
        demands: list[_Demand] = []
        growing = [first]
        for entity in growing:
            for end in _mandatory_ends(entity):
                if any(end.opposite is demand.end for demand in demands):
                    continue
                demands.append(_Demand(entity, end))
                if founding and self._is_mutual(first, end) and end.target not in growing:
                    growing.append(end.target)
        return demands, growing


def _standing(entity: Entity) -> tuple[bool, bool]:
    """A whole founds its parts, and the one founds the many."""
    ends = _mandatory_ends(entity)
    return any(end.opposite.leads_to_whole for end in ends), any(not end.is_single for end in ends)


def write_add(operations: Operations, entity: Entity, founders: Founders) -> None:
    model = operations.model
    demands, growing = founders.demands(entity)
    inputs = _inputs(entity, demands)
    gains = _gains(model, entity, growing, inputs)
    predicates = [rf"{entity.input} \notin {entity.extension}", *_freshness(model, entity, growing)]
    predicates += [_extended(gainer.extension, terms) for gainer, terms in gains.items() if gainer is not entity]
    links: dict[End, list[str]] = defaultdict(list)
    declarations = []
    for (holder, end), name in inputs.items():
        type_ = end.target.intension if end.is_single else rf"\finset_1 {end.target.intension}"
        declarations.append(f"{name} : {type_}" if holder is entity else rf"{name} : {holder.intension} \ffun {type_}")
        links[end].append(_new_links(model, entity, _Demand(holder, end), name))
        if holder is not entity:
            predicates.append(rf"\dom {name} = {holder.extension}' \setminus {holder.extension}")
        if end.target not in growing:
            predicates.append(_existing(entity, _Demand(holder, end), name))
    predicates += [_extended(end.name, terms) for end, terms in links.items()]
    changing = [*(it.extension for it in gains), *(it.name for end in links for it in (end, end.opposite))]
    name = operations.offer(f"Add{entity.extension}", entity, CREATE, changing)
    part = model.names.claim(f"{entity.extension}Add{entity.extension}")
    operations.paragraphs.append(
        latex.schema(
            part,
            [rf"\Delta {entity.schema}", f"{entity.input} : {entity.intension}"],
            [_extended(entity.extension, gains[entity][:1])],
        )
    )
    if growing[1:]:
        others = latex.mentioned([it.extension for it in growing[1:]])
        operations.paragraphs.append(latex.prose(f"In ${name}$, objects of {others} may be new, and are added too."))
    operations.framed(name, changing, predicates, [part], declarations)


def _extended(variable: str, terms: list[str]) -> str:
    return f"{variable}' = " + r" \cup ".join([variable, *terms])


def _inputs(entity: Entity, demands: list[_Demand]) -> dict[_Demand, str]:
    names = Names(name.rstrip("?") for name in (*KERNEL_INPUTS, entity.input))
    inputs = {}
    for demand in demands:
        end, stem = demand.end, demand.end.target.input.rstrip("?")
        short = end.role or (stem if end.is_single else plural(stem))
        inputs[demand] = (names.claim(short, end.name) if demand.entity is entity else names.claim(end.name)) + "?"
    return inputs


def _targets(entity: Entity, demand: _Demand, name: str) -> str:
    if demand.entity is not entity:
        return demand.end.targets(name)
    return latex.display([name]) if demand.end.is_single else name


def _existing(entity: Entity, demand: _Demand, name: str) -> str:
    """An object may be linked to itself, so an end that leads back to its own class looks at the state after."""
    extension = demand.end.target.extension + "'" * (demand.end.target in entity.lineage)
    if demand.entity is entity and demand.end.is_single:
        return rf"{name} \in {extension}"
    return rf"{_targets(entity, demand, name)} \subseteq {extension}"


def _gains(model: Model, entity: Entity, growing: list[Entity], inputs: dict[_Demand, str]) -> dict[Entity, list[str]]:
    """The sets of objects that join each extension."""
    gains: dict[Entity, list[str]] = defaultdict(list)
    for ancestor in entity.lineage:
        gains[ancestor].append(latex.display([model.seen_as(entity, ancestor, entity.input)]))
    for other in growing[1:]:
        gains[other] += [_targets(entity, it, name) for it, name in inputs.items() if it.end.target is other]
        for ancestor in other.lineage[1:]:
            gains[ancestor].append(model.all_seen_as(other, ancestor, f"{other.extension}'"))
    return gains


def _freshness(model: Model, entity: Entity, growing: list[Entity]) -> list[str]:
    """A new object must not look like an existing one to any of its superclasses."""
    predicates = [rf"{model.seen_as(entity, it, entity.input)} \notin {it.extension}" for it in entity.lineage[1:]]
    for other in growing[1:]:
        new = rf"{other.extension}' \setminus {other.extension}"
        predicates += [
            rf"{model.all_seen_as(other, it, new)} \cap {it.extension} = \emptyset" for it in other.lineage[1:]
        ]
    return predicates


def _new_links(model: Model, entity: Entity, demand: _Demand, name: str) -> str:
    holder, end = demand
    if holder is entity:
        return latex.maplets([(model.seen_as(entity, end.source, entity.input), name)])
    if holder is end.source:
        return name
    pair = rf"{model.seen_as(holder, end.source, holder.variable)} \mapsto {name}({holder.variable})"
    return latex.comprehension(rf"{holder.variable} : \dom {name}", term=pair)
