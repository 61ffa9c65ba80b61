"""Reads a PlantUML file as a class diagram: resolves its names, and decides what each box and arrow means."""

from __future__ import annotations

import re
from collections import Counter
from graphlib import TopologicalSorter
from itertools import pairwise
from pathlib import Path

from zanim.rbac.diagram.arrows import Arrow
from zanim.rbac.diagram.associations import Associations
from zanim.rbac.diagram.members import is_separator, read_literals, read_member
from zanim.rbac.diagram.model import Attribute, Class, Diagram, Method
from zanim.rbac.diagram.sketch import Box, Sketch
from zanim.rbac.hierarchy import find_cycle, reachable
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.spelling import capitalised, identifier
from zanim.syntax.decoding import read_source
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Source, Span


def read_diagram(path: Path, mistakes: Mistakes) -> Diagram:
    """Raises ZanimError on an error, and leaves in `mistakes` a warning for all that is not translated."""
    return parse_diagram(read_source(path), mistakes)


def parse_diagram(source: Source, mistakes: Mistakes) -> Diagram:
    diagram = _Reader(Sketch(source, mistakes)).diagram()
    mistakes.raise_errors()
    if not diagram.classes:
        raise error("not-a-class-diagram", "there is no class in this file", Span(source, 0, 0))
    return diagram


class _Reader:
    def __init__(self, sketch: Sketch) -> None:
        self.mistakes = sketch.mistakes
        joins = [join for arrow, package in sketch.arrows if (join := self.join(sketch, arrow, package))]
        names = self.names(sketch.boxes)
        self.joins = [(arrow, names[source], names[target]) for arrow, source, target in joins]
        self.ties = [(line.span, [names[box] for box in boxes]) for line, boxes in sketch.ties]
        self.boxes = {names[box]: box for box in sketch.boxes if box.kind != "enum"}
        self.enumerations = {names[box]: self.literals(box) for box in sketch.boxes if box.kind == "enum"}
        self.aliases = {identifier(box.path[-1]): names[box] for box in sketch.boxes} | {
            it: it for it in names.values()
        }

    def join(self, sketch: Sketch, arrow: Arrow, package: tuple[str, ...]) -> tuple[Arrow, Box, Box] | None:
        references = [tip.reference for tip in arrow.tips]
        if arrow.kind == "layout" or any(map(sketch.is_note, references)):
            return None
        if arrow.kind not in ("association", "inheritance") or any(map(sketch.is_other_shape, references)):
            message = f"the {arrow.kind} between {' and '.join(references)} is not translated"
            self.mistakes.warning("not-translated", message, arrow.line.span)
            return None
        source, target = (sketch.find(reference, package, arrow.line.span) for reference in references)
        if arrow.kind == "inheritance" and arrow.is_dotted and not target.is_declared:
            target.kind = "interface"
        return arrow, source, target

    def names(self, boxes: list[Box]) -> dict[Box, str]:
        """A box goes by its title. Where two share one, they go by their packages and aliases."""
        titles = {box: identifier(box.title, identifier(box.path[-1])) for box in boxes}
        uses = Counter(titles.values())
        names: dict[Box, str] = {}
        first: dict[str, Box] = {}
        for box, title in titles.items():
            qualified = (
                capitalised(identifier(" ".join(box.path[-2:]))) if len(box.path) > 1 else identifier(box.path[0])
            )
            names[box] = name = title if uses[title] == 1 else qualified
            if first.setdefault(name, box) is not box:
                message = f"this and the class on line {first[name].span.line} would both be called {name}"
                self.mistakes.error("name-clash", message, box.span)
        self.mistakes.raise_errors()
        return names

    def literals(self, box: Box) -> tuple[str, ...]:
        literals: list[str] = []
        for line in box.members:
            if re.search(r"^[-+#{].*[(:]|\(\)|^(private|public) ", line.text):
                self.mistakes.warning(
                    "not-translated", "only the constants of an enumeration are translated", line.span
                )
            elif not is_separator(line.text):
                literals += read_literals(line.text)
        return tuple(dict.fromkeys(literals))

    def parents(self) -> dict[str, list[str]]:
        parents: dict[str, list[str]] = {name: [] for name in self.boxes}
        spans: dict[tuple[str, ...], Span] = {}
        for arrow, child, parent in self.joins:
            if arrow.kind == "inheritance" and self.enumerations.keys() & {child, parent}:
                self.mistakes.warning(
                    "not-translated", "an enumeration's inheritance is not translated", arrow.line.span
                )
            elif arrow.kind == "inheritance" and spans.setdefault((child, parent), arrow.line.span):
                parents[child] = list(dict.fromkeys([*parents[child], parent]))
        if cycle := find_cycle(parents):
            last = max((spans[pair] for pair in pairwise(cycle)), key=lambda span: span.start)
            raise error("cyclic-hierarchy", f"the classes form a cycle: {' extends '.join(cycle)}", last)
        return {
            child: [it for it in direct if it not in reachable(parents, (up for one in direct for up in parents[one]))]
            for child, direct in parents.items()
        }

    def diagram(self) -> Diagram:
        parents = self.parents()
        members = {
            name: [it for line in box.members if not is_separator(line.text) for it in read_member(line, self.mistakes)]
            for name, box in self.boxes.items()
        }
        attributes = {name: [it for it in found if isinstance(it, Attribute)] for name, found in members.items()}
        associations = Associations(self.aliases, self.enumerations, attributes, self.mistakes)
        for arrow, source, target in self.joins:
            if arrow.kind == "association":
                associations.draw(arrow, source, target)
        found = associations.finish(parents, self.ties)
        linked = {end.target for association in found for end in association.ends}
        classes: dict[str, Class] = {}
        for name in _parents_first(parents):
            box = self.boxes[name]
            kept = tuple(parent for parent in parents[name] if parent in classes)
            methods = tuple(it for it in members[name] if isinstance(it, Method))
            is_abstract = box.kind != "class"
            if box.kind == "interface" and not attributes[name] and name not in linked and not kept:
                message = f"the interface {name} has no attributes and no associations, and is not translated"
                self.mistakes.warning("not-translated", message, box.span)
                continue
            own = self.own_attributes(name, attributes[name], reachable(parents, kept), classes)
            classes[name] = Class(box.span, is_abstract, kept, own, methods)
        return Diagram(self.with_instances(classes), self.enumerations, found)

    def own_attributes(
        self, name: str, declared: list[Attribute], ancestors: list[str], classes: dict[str, Class]
    ) -> tuple[Attribute, ...]:
        inherited: dict[str, tuple[str, Attribute]] = {}
        for ancestor in filter(classes.__contains__, ancestors):
            for attribute in classes[ancestor].attributes:
                other, _ = inherited.setdefault(attribute.name, (ancestor, attribute))
                if other != ancestor:
                    message = f"{name} inherits {attribute.name} from both {other} and {ancestor}"
                    self.mistakes.error("name-clash", message, self.boxes[name].span)
        own: dict[str, Attribute] = {}
        for attribute in declared:
            holder, earlier = inherited.get(attribute.name) or (name, own.setdefault(attribute.name, attribute))
            if earlier.type != attribute.type:
                message = f"{holder} already has an attribute {attribute.name}, of another type"
                report = self.mistakes.error if holder == name else self.mistakes.warning
                report("name-clash", message, attribute.span, f"the one on line {earlier.span.line} is kept")
        return tuple(own.values())

    def with_instances(self, classes: dict[str, Class]) -> dict[str, Class]:
        """An abstract class with no subclass could never have an object, so it stands for the subclasses left out."""
        parents = {parent for it in classes.values() for parent in it.parents}
        for name, class_ in classes.items():
            if class_.is_abstract and name not in parents:
                message = f"{name} is abstract but has no subclass here, so it is given objects of its own"
                self.mistakes.warning("not-translated", message, class_.span)
                classes[name] = class_._replace(is_abstract=False)
        return classes


def _parents_first(parents: dict[str, list[str]]) -> list[str]:
    """The order of the diagram, except that a class follows its ancestors."""
    depths: dict[str, int] = {}
    for name in TopologicalSorter(parents).static_order():
        depths[name] = 1 + max((depths[parent] for parent in parents[name]), default=0)
    ordered: dict[str, None] = {}
    for name in parents:
        ordered.update(dict.fromkeys(sorted(reachable(parents, [name]), key=depths.__getitem__)))
    return list(ordered)
