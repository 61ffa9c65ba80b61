"""The tables and diagrams of a page. Each is stored once, and frames refer to it by its number."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from zanim.animation.valuations import Valuation
from zanim.exports.diagrams import Diagram, digraph
from zanim.exports.graphviz import drawn
from zanim.exports.naming import Naming
from zanim.exports.objects import Group, can_draw, groups_of
from zanim.reports.page.tables import Table, table_of
from zanim.syntax.diagnostics import ZanimError

# Beyond these a picture is a tangle, so it shows only what a step touched; beyond the last it is not attempted.
_MOST_OBJECTS, _MOST_LINKS, _MOST_ELEMENTS = 30, 60, 1000
_TANGLE = 20
_GRAPHS_AT_ONCE = 50
# A picture wider than this many pixels is tried upright too.
_ROOM = 700
_SVG = "{http://www.w3.org/2000/svg}"
_PIXELS_PER_POINT = 4 / 3


class Figure(NamedTuple):
    """A diagram's `number` is None if there is nothing to draw, or too much."""

    title: str
    number: int | None
    remark: str = ""


class View(NamedTuple):
    """Some of the variables of a state."""

    figures: tuple[Figure, ...]
    tables: tuple[int, ...]


class Gallery:
    def __init__(self) -> None:
        self.tables: dict[Table, int] = {}
        self._graphs: dict[tuple[str, ...], int] = {}
        # What was last made of each variable or group, with what it was made from: most steps change little.
        self._last_tables: dict[str, tuple[tuple[object, ...], int]] = {}
        self._last_figures: dict[Group, tuple[tuple[object, ...], Figure]] = {}

    def views(self, before: Valuation, after: Valuation, naming: Naming, moving: Collection[str]) -> tuple[View, View]:
        """The part of the state that is `moving` somewhere in the scenario, and the part that never changes.

        What this step changed is drawn first.
        """
        groups = groups_of(after.types)
        live = [group for group in groups if any(part.variable in moving for part in group)]
        live.sort(key=lambda group: all(before.values.get(p.variable) is after.values[p.variable] for p in group))
        still = [group for group in groups if group not in live and any(part.target for part in group)]
        tables = {name: self._table(name, before, after, naming) for name in after.values}

        def view(chosen: list[Group], is_moving: bool) -> View:
            figures = tuple(self._untangled(group, before, after, naming, moving) for group in chosen)
            return View(figures, tuple(number for name, number in tables.items() if (name in moving) == is_moving))

        return view(live, True), view(still, False)

    def _untangled(
        self, group: Group, before: Valuation, after: Valuation, naming: Naming, moving: Collection[str]
    ) -> Figure:
        """A group with many links keeps those of the variables that the scenario changes."""
        links = {part.variable: after.values[part.variable] for part in group if part.target}
        fixed = [name for name in links if name not in moving]
        count = sum(len(value) for value in links.values() if isinstance(value, frozenset))
        if count <= _TANGLE or len(fixed) in (0, len(links)):
            return self._figure(group, before, after, naming)
        figure = self._figure(tuple(part for part in group if part.variable in moving), before, after, naming)
        return figure._replace(remark=f"{figure.remark} Left out, as they never change: {', '.join(fixed)}.".lstrip())

    def _table(self, name: str, before: Valuation, after: Valuation, naming: Naming) -> int:
        sources = before.values.get(name), after.values[name], after.types[name], naming
        if name not in self._last_tables or not _are_same(self._last_tables[name][0], sources):
            self._last_tables[name] = sources, self.tables.setdefault(table_of(name, *sources), len(self.tables))
        return self._last_tables[name][1]

    def _figure(self, group: Group, before: Valuation, after: Valuation, naming: Naming) -> Figure:
        sources = (naming, *(state.values.get(part.variable) for state in (before, after) for part in group))
        if group not in self._last_figures or not _are_same(self._last_figures[group][0], sources):
            self._last_figures[group] = sources, self._new_figure(group, before, after, naming)
        return self._last_figures[group][1]

    def _new_figure(self, group: Group, before: Valuation, after: Valuation, naming: Naming) -> Figure:
        types = dict.fromkeys(each for part in group for each in (part.source, part.target) if each is not None)
        title = ", ".join(map(naming.type_name, types))
        values = [state.values.get(part.variable) for state in (before, after) for part in group]
        if sum(len(value) for value in values if isinstance(value, frozenset)) > 2 * _MOST_ELEMENTS:
            return Figure(title, None, "Too many objects to draw. The tables have them.")
        diagram = Diagram(group, before, after)
        endless = [part.variable for part in group if not can_draw(part, after)]
        remarks = [f"Not drawn, because it is not written out: {', '.join(endless)}."] if endless else []
        if _is_crowded(diagram):
            count = len(diagram.objects)
            diagram.narrow()
            if _is_crowded(diagram) or not diagram.objects:
                return Figure(
                    title, None, f"{count:,} objects and their links are too many to draw. The tables have them."
                )
            remarks.append(f"Only what this step touched is drawn: {len(diagram.objects)} of {count:,} objects.")
        if not diagram.objects:
            return Figure(title, None, " ".join(remarks) or "There are no objects.")
        number = self._graphs.setdefault(tuple(diagram.statements(naming)), len(self._graphs))
        return Figure(title, number, " ".join(remarks))

    def pictures(self) -> tuple[list[str], str]:
        """Every diagram as an `svg` element; or none of them, and the reason."""
        graphs = list(self._graphs)
        try:
            pictures = list(_drawings([digraph(graph, "LR") for graph in graphs]))
            wide = [number for number, picture in enumerate(pictures) if _width(picture) > _ROOM]
            for number, upright in zip(wide, _drawings([digraph(graphs[n], "TB") for n in wide]), strict=True):
                pictures[number] = min(pictures[number], upright, key=_width)
            return [ElementTree.tostring(picture, "unicode") for picture in pictures], ""
        except ZanimError as failure:
            return [], failure.diagnostics[0].message
        except ElementTree.ParseError as failure:
            return [], f"Graphviz wrote faulty SVG: {failure}"


def _are_same(first: tuple[object, ...], second: tuple[object, ...]) -> bool:
    return all(one is other for one, other in zip(first, second, strict=True))


def _is_crowded(diagram: Diagram) -> bool:
    return len(diagram.objects) > _MOST_OBJECTS or len(diagram.links) > _MOST_LINKS


def _width(picture: ElementTree.Element) -> int:
    return int(picture.attrib["width"])


def _drawings(graphs: list[str]) -> Iterator[ElementTree.Element]:
    for start in range(0, len(graphs), _GRAPHS_AT_ONCE):
        yield from map(_inline, drawn(graphs[start : start + _GRAPHS_AT_ONCE]))


def _inline(document: str) -> ElementTree.Element:
    """Parsed, so that its text will be escaped whatever Graphviz did. Its ids would clash, and are dropped."""
    root = ElementTree.fromstring(document)
    for element in list(root.iter()):
        element[:] = [child for child in element if child.tag != f"{_SVG}title"]
        element.tag = element.tag.removeprefix(_SVG)
        element.attrib.pop("id", None)
    for side in ("width", "height"):
        root.set(side, str(round(float(root.attrib[side].removesuffix("pt")) * _PIXELS_PER_POINT)))
    return root
