"""Writes the state: an intension and an extension for each class, and both ends of each association."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from zanim.rbac.diagram.model import MANY, SOME
from zanim.rbac.writing import latex
from zanim.rbac.writing.datatypes import size_predicate
from zanim.rbac.writing.framing import Block, outermost
from zanim.rbac.writing.latex import BREAK, comprehension
from zanim.rbac.writing.model import GLOBAL_VIEW, End, Entity, Model, Relationship


class State:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.blocks: list[Block] = []
        entities = model.entities.values()
        self.paragraphs = [latex.section("Classes"), latex.prose(_ON_CLASSES)]
        self.paragraphs += [paragraph for entity in entities for paragraph in self._class(entity)]
        if any(entity.children for entity in entities):
            self.paragraphs += [latex.section("Inheritance"), latex.prose(_ON_INHERITANCE)]
            self.paragraphs += [paragraph for entity in entities for paragraph in self._subclasses(entity)]
        if model.relationships:
            self.paragraphs += [latex.section("Associations"), latex.prose(_ON_ASSOCIATIONS)]
            self.paragraphs += [paragraph for it in model.relationships for paragraph in self._association(it)]
            for entity in entities:
                self.paragraphs += [*self._one_whole(entity), *self._one_per_pair(entity)]
        self.paragraphs += [latex.section("The whole state")]
        self.paragraphs += [latex.schema(GLOBAL_VIEW, [block.name for block in outermost(self.blocks)])]

    def _class(self, entity: Entity) -> Iterator[str]:
        parents = [self.model.entities[parent].intension for parent in entity.class_.parents]
        yield latex.schema(entity.intension, [*parents, *(f"{field.name} : {field.type}" for field in entity.fields)])
        keys = [[field.name for field in entity.fields if field.attribute.is_key]]
        keys += [[field.name] for field in entity.fields if field.attribute.is_unique]
        declaration = rf"{entity.extension} : \finset {entity.intension}"
        yield latex.schema(entity.schema, [declaration], [_identify(entity, key) for key in keys if key])
        self.blocks.append(Block(entity.schema, (entity.extension,), is_part=True))

    def _subclasses(self, parent: Entity) -> Iterator[str]:
        if not parent.children:
            return
        yield latex.zed(
            *(
                rf"{self.model.projection(entity, parent)} == (\lambda {entity.intension} @ \theta {parent.intension})"
                for entity in parent.descent[1:]
            )
        )
        seen = {child: self.model.all_seen_as(child, parent, child.extension) for child in parent.children}
        predicates = [rf"\# {objects} = \# {child.extension}" for child, objects in seen.items()]
        everyone = rf" \cup{BREAK}".join(seen.values())
        predicates += [
            f"{everyone} = {parent.extension}"
            if parent.class_.is_abstract
            else rf"{everyone} \subseteq {parent.extension}"
        ]
        predicates += [
            rf"{seen[one]} \cap{BREAK}{seen[other]} = \emptyset"
            for one, other in combinations(parent.children, 2)
            if not set(one.descent) & set(other.descent)
        ]
        family = [parent, *parent.children]
        name = self.model.names.claim(f"{parent.extension}Hierarchy")
        yield latex.schema(name, ["; ".join(entity.schema for entity in family)], predicates)
        self.blocks.append(Block(name, tuple(entity.extension for entity in family)))

    def _association(self, relationship: Relationship) -> Iterator[str]:
        ends = relationship.ends
        classes = list(dict.fromkeys(end.source for end in ends))
        yield latex.prose(" ".join(map(_described, ends)))
        declarations = ["; ".join(entity.schema for entity in classes)]
        declarations += [rf"{end.name} : {end.source.intension} \pfun {end.type}" for end in ends]
        predicates = [predicate for end in ends for predicate in _multiplicity(end)]
        predicates += [self._derived(end) for end in reversed(ends)]
        predicates += [_acyclic(end) for end in ends if end.leads_to_whole and end.source is end.target]
        yield latex.schema(relationship.schema, declarations, predicates)
        variables = (*(entity.extension for entity in classes), *(end.name for end in ends))
        self.blocks.append(Block(relationship.schema, variables))

    def _derived(self, end: End) -> str:
        """One end in terms of the other."""
        other = end.opposite
        source, target = self.model.variables(end)
        if end.is_single and other.is_single:
            return rf"{end.name} = {other.name}\inv"
        if end.is_single:
            pairs = comprehension(f"{source} : {other.name}({target})", term=rf"{source} \mapsto {target}")
            return rf"{end.name} = \bigcup " + comprehension(rf"{target} : \dom {other.name}", term=pairs)
        linked = f"{other.name}({target}) = {source}" if other.is_single else rf"{source} \in {other.name}({target})"
        targets = comprehension(rf"{target} : \dom {other.name}", linked)
        pair = rf"{source} \mapsto{BREAK}{targets}"
        return f"{end.name} = " + comprehension(f"{source} : {other.targets(other.name)}", term=pair)

    def _one_whole(self, part: Entity) -> Iterator[str]:
        wholes = [it for it in self.model.relationships if _is_optional_whole(it, part)]
        if len(wholes) > 1:
            ends = [end for relationship in wholes for end in relationship.ends if end.leads_to_whole]
            predicates = [
                rf"\dom {one.name} \cap \dom {other.name} = \emptyset" for one, other in combinations(ends, 2)
            ]
            yield self._across(f"{part.extension}HasOneWhole", wholes, predicates)

    def _one_per_pair(self, pairing: Entity) -> Iterator[str]:
        ties = [it for it in self.model.relationships if it.association.pairing == pairing.name]
        if ties:
            ends = (end for tie in ties for end in tie.ends if end.source is pairing)
            pair = ", ".join(f"{end.name}({pairing.variable})" for end in ends)
            pairs = comprehension(f"{pairing.variable} : {pairing.extension}", term=f"({pair})")
            yield self._across(f"One{pairing.extension}PerPair", ties, [rf"\# {pairs} = \# {pairing.extension}"])

    def _across(self, name: str, relationships: list[Relationship], predicates: list[str]) -> str:
        """An invariant over several associations."""
        name = self.model.names.claim(name)
        schemas = [relationship.schema for relationship in relationships]
        variables = (variable for block in self.blocks if block.name in schemas for variable in block.variables)
        self.blocks.append(Block(name, tuple(dict.fromkeys(variables))))
        return latex.schema(name, schemas, predicates)


def _is_optional_whole(relationship: Relationship, part: Entity) -> bool:
    return any(end.source is part and end.leads_to_whole and not end.is_mandatory for end in relationship.ends)


def _identify(entity: Entity, key: list[str]) -> str:
    values = ", ".join(f"{entity.variable}.{name}" for name in key)
    keys = comprehension(f"{entity.variable} : {entity.extension}", term=f"({values})" if key[1:] else values)
    return rf"\# {keys} = \# {entity.extension}"


def _described(end: End) -> str:
    many = "any number of" if end.multiplicity == MANY else f"{end.multiplicity}"
    whole = ", of which it is a part" if end.leads_to_whole else ""
    return f"${end.name}$ links each ${end.source.extension}$ to {many} ${end.target.extension}${whole}."


def _multiplicity(end: End) -> Iterator[str]:
    yield (
        rf"\dom {end.name} = {end.source.extension}"
        if end.is_mandatory
        else rf"\dom {end.name} \subseteq {end.source.extension}"
    )
    if not end.is_single and end.multiplicity not in (MANY, SOME):
        variable = end.source.variable
        allowed = size_predicate(rf"\# ({end.name}({variable}))", end.multiplicity)
        yield rf"\forall {variable} : \dom {end.name} @ {allowed}"


def _acyclic(end: End) -> str:
    variable = end.source.variable
    return rf"\forall {variable} : \dom {end.name} @ {variable} \mapsto {variable} \notin {end.name}\plus"


_ON_CLASSES = """The intension of a class, in capitals, is the type of its objects. Its extension is the set of those
that exist. Objects are told apart by the values of their attributes."""
_ON_INHERITANCE = """An object of a subclass is also in the extension of each superclass, with just the attributes that
it inherits. No two objects look the same there."""
_ON_ASSOCIATIONS = """Each end is a function, and either one determines the other. An object with no links is outside
the function's domain."""
