"""A class diagram, with its layout and styling gone."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from zanim.syntax.source import Span


class Multiplicity(NamedTuple):
    """The numbers allowed, as ascending ranges. An upper bound of None is `*`."""

    ranges: tuple[tuple[int, int | None], ...]

    @property
    def lower(self) -> int:
        return self.ranges[0][0]

    @property
    def upper(self) -> int | None:
        return self.ranges[-1][1]

    @property
    def is_single(self) -> bool:
        return self.upper == 1

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    def __str__(self) -> str:
        return ", ".join(str(low) if low == high else f"{low}..{high or '*'}" for low, high in self.ranges)


ONE = Multiplicity(((1, 1),))
OPTIONAL = Multiplicity(((0, 1),))
MANY = Multiplicity(((0, None),))
SOME = Multiplicity(((1, None),))


class DataType(NamedTuple):
    """A named type, or one of the collections `<list>`, `<set>` and `<map>` of its `arguments`."""

    name: str
    arguments: tuple[DataType, ...] = ()
    size: Multiplicity = MANY


LIST, SET, MAP = "<list>", "<set>", "<map>"


class Attribute(NamedTuple):
    """The keys of a class identify an object together, and a unique attribute does so alone."""

    name: str
    type: DataType
    span: Span
    is_key: bool = False
    is_unique: bool = False
    is_constant: bool = False


class Method(NamedTuple):
    name: str
    span: Span


class Class(NamedTuple):
    span: Span
    is_abstract: bool
    parents: tuple[str, ...]
    attributes: tuple[Attribute, ...]
    methods: tuple[Method, ...]


class End(NamedTuple):
    """The end of an association that touches the class `target`."""

    target: str
    role: str | None
    multiplicity: Multiplicity
    is_whole: bool = False


class Association(NamedTuple):
    """An association class is joined to its two classes by two associations, which name it as `pairing`."""

    ends: tuple[End, End]
    label: str | None
    span: Span
    pairing: str | None = None


class Diagram(NamedTuple):
    """Classes come after their parents. Every name is an identifier."""

    classes: Mapping[str, Class]
    enumerations: Mapping[str, tuple[str, ...]]
    associations: tuple[Association, ...]
