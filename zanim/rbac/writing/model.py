"""A class diagram under its Z names."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from zanim.rbac.diagram import model as uml
from zanim.rbac.hierarchy import reachable, reversed_hierarchy
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.spelling import capitalised, identifier, lowered, plural, shouted, singular
from zanim.rbac.writing import latex
from zanim.rbac.writing.datatypes import STRING, DataTypes
from zanim.rbac.writing.kernel import KERNEL_INPUTS, kernel_names
from zanim.rbac.writing.names import Names

GLOBAL_VIEW, INITIAL_VIEW, INIT = "GlobalView", "InitGlobalView", "Init"
# The words of Z on which the generated text relies.
_WORDS = frozenset(["dom", "ran", "seq", "true", "false"])


class Field(NamedTuple):
    name: str
    type: str
    attribute: uml.Attribute


class Entity:
    """A class. `extension` is the set of its objects, and `intension` their type."""

    def __init__(self, name: str, class_: uml.Class, names: Names) -> None:
        self.name = name
        self.class_ = class_
        self.extension = names.claim(capitalised(name), f"{capitalised(name)}Set", of=f"the extension of {name}")
        self.intension = self.schema = self.input = self.variable = ""
        self.fields: list[Field] = []
        self.ends: list[End] = []
        self.children: list[Entity] = []
        # Both begin with the class itself.
        self.lineage: list[Entity] = []
        self.descent: list[Entity] = []


class End:
    """One direction of an association: a function from each `source` object to a `target` object, or a set of them."""

    opposite: End

    def __init__(self, name: str, source: Entity, target: Entity, drawn: uml.End) -> None:
        self.name = name
        self.source = source
        self.target = target
        self.role = drawn.role
        self.multiplicity = drawn.multiplicity
        self.is_single = drawn.multiplicity.is_single
        self.is_mandatory = drawn.multiplicity.lower > 0
        self.leads_to_whole = drawn.is_whole

    @property
    def type(self) -> str:
        return self.target.intension if self.is_single else rf"\finset {self.target.intension}"

    def targets(self, function: str) -> str:
        """All the objects that a function of this end's type leads to."""
        ran = rf"\ran {latex.bracketed(function)}"
        return ran if self.is_single else rf"\bigcup ({ran})"


class Relationship(NamedTuple):
    """An association. Operations set its `main` end, and its invariant then gives the opposite one."""

    schema: str
    main: End
    association: uml.Association

    @property
    def ends(self) -> tuple[End, End]:
        return self.main, self.main.opposite


class Model:
    def __init__(self, diagram: uml.Diagram, mistakes: Mistakes) -> None:
        kernel_globals, kernel_variables = kernel_names()
        # The kernel's names are avoided even with no policy, so that adding one renames nothing.
        self.names = Names([*_WORDS, *kernel_globals, STRING, GLOBAL_VIEW, INITIAL_VIEW, INIT])
        self.entities = {name: Entity(name, class_, self.names) for name, class_ in diagram.classes.items()}
        self._name_entities()
        self.types = DataTypes(diagram.enumerations, self.names, mistakes)
        self._name_fields({association.pairing for association in diagram.associations})
        self.names.taken |= kernel_variables
        self.relationships = self._relationships(diagram.associations)
        self.types.name_constants()
        for entity in self.entities.values():
            word = lowered(entity.extension)
            entity.variable = self.names.claim(word[0], word[:2], word[0])
        self._other = self.names.claim("other")
        self._projections = {
            (entity, ancestor): self.names.claim(f"{entity.extension}As{ancestor.extension}")
            for entity in self.entities.values()
            for ancestor in entity.lineage[1:]
        }

    def _name_entities(self) -> None:
        parents = {name: entity.class_.parents for name, entity in self.entities.items()}
        children = reversed_hierarchy(parents)
        inputs = Names(name.rstrip("?") for name in KERNEL_INPUTS)
        for name, entity in self.entities.items():
            word = entity.extension
            entity.intension = self.names.claim(shouted(name), f"{shouted(name)}_OBJECT", of=f"the intension of {name}")
            entity.schema = self.names.claim(f"{word}Ext")
            entity.input = inputs.claim(lowered(word), f"the{word}", of=f"the input for {name}") + "?"
            entity.children = [self.entities[child] for child in children[name]]
            entity.lineage = [self.entities[ancestor] for ancestor in reachable(parents, [name])]
            entity.descent = [self.entities[descendant] for descendant in reachable(children, [name])]
        self.names.renamed += [(what, f"{name}?") for what, name in inputs.renamed]

    def _name_fields(self, pairings: set[str | None]) -> None:
        """Classes may share the name of an attribute, but nothing else may have it."""
        typed = [
            (entity, attribute, self.types.text(attribute.type, attribute))
            for entity in self.entities.values()
            for attribute in entity.class_.attributes
        ]
        for entity in self.entities.values():
            # Objects are told apart by their attributes: with none there could be only one, and links would merge.
            attributes = entity.class_.attributes
            is_anonymous = entity.name in pairings and not any(attribute.is_key for attribute in attributes)
            if (is_anonymous or not attributes) and not entity.class_.parents:
                name = f"{entity.extension}Id"
                identity = uml.Attribute(lowered(name), uml.DataType(name), entity.class_.span, is_constant=True)
                typed.append((entity, identity, self.types.new_given_set(f"{entity.extension}_Id")))
        wanted = dict.fromkeys(attribute.name for _, attribute, _ in typed)
        named = {name: self.names.claim(name, f"{name}Value", of=f"the attribute {name}") for name in wanted}
        for entity, attribute, type_ in typed:
            entity.fields.append(Field(named[attribute.name], type_, attribute))

    def _relationships(self, associations: tuple[uml.Association, ...]) -> list[Relationship]:
        roles = Counter(end.role for association in associations for end in association.ends)
        # A role name that is used once is kept, so it is claimed before any name is made up.
        kept = {role for role, uses in roles.items() if role and uses == 1 and role not in self.names.taken}
        self.names.taken |= kept
        relationships = []
        for association in associations:
            first, second = association.ends
            forward, backward = self._end(second, first, association, kept), self._end(first, second, association, kept)
            forward.opposite, backward.opposite = backward, forward
            main = max(forward, backward, key=lambda end: (end.is_single, end.is_mandatory, bool(end.role)))
            named = main if main.role or not main.opposite.role else main.opposite
            stem = named.source.extension + capitalised(named.role or named.target.extension)
            schema = self.names.claim(f"{stem}Rel", f"{stem}{capitalised(association.label or '')}Rel")
            relationships.append(Relationship(schema, main, association))
        return relationships

    def _end(self, far: uml.End, near: uml.End, association: uml.Association, kept: set[str]) -> End:
        source, target = self.entities[near.target], self.entities[far.target]
        if far.role and far.role in kept:
            name = far.role
        elif far.role:
            name = self.names.claim(f"{far.role}Of{source.extension}")
            self.names.renamed.append((f"the end {far.role} of {source.name}", name))
        else:
            noun = lowered(target.extension)
            noun = noun if far.multiplicity.is_single else plural(noun)
            owner = source.extension
            # A role that was only a label is often a verb, which would read badly here.
            if near.role and near.role != lowered(association.label or ""):
                owner = near.role if near.multiplicity.is_single else singular(near.role)
            name = f"{noun}Of{capitalised(owner)}"
            name = self.names.claim(name, identifier(f"{name} {association.label or ''}"))
        end = End(name, source, target, far)
        source.ends.append(end)
        return end

    def variables(self, end: End) -> tuple[str, str]:
        """Two bound variables, for an end's source and target."""
        return end.source.variable, self._other if end.source is end.target else end.target.variable

    def projection(self, entity: Entity, ancestor: Entity) -> str:
        """The function that keeps only the attributes that an object inherits from `ancestor`."""
        return self._projections[entity, ancestor]

    def seen_as(self, entity: Entity, ancestor: Entity, object_: str) -> str:
        return object_ if ancestor is entity else f"{self.projection(entity, ancestor)}({object_})"

    def all_seen_as(self, entity: Entity, ancestor: Entity, objects: str) -> str:
        if ancestor is entity:
            return objects
        return latex.comprehension(
            f"{entity.variable} : {objects}", term=self.seen_as(entity, ancestor, entity.variable)
        )

    @staticmethod
    def all_fields(entity: Entity) -> list[Field]:
        return [field for ancestor in reversed(entity.lineage) for field in ancestor.fields]
