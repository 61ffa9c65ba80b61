"""A state as objects and links, found from nothing but the types of its variables.

Meeting : 𝔽 MEETING        makes each member an object
owner : MEETING ⇸ PERSON   links objects, and so does   participants : MEETING ⇸ 𝔽 PERSON
room : MEETING ⇸ ℕ         gives objects an attribute
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple, TypeAlias

from zanim.animation.valuations import Typed, Valuation
from zanim.checker.types import INTEGER, Free, Given, Power, Product, Record, Type
from zanim.core.quoting import value_text
from zanim.runtime.values import Value, ordered


class Part(NamedTuple):
    """What a variable says about objects of the type `source`. Only links have a `target`."""

    variable: str
    kind: Literal["members", "single", "positions", "links", "attribute"]
    source: Type
    target: Type | None = None


class Tag(NamedTuple):
    """That an object is in a set or a sequence, or is the value of a variable."""

    subject: Typed
    text: str


class Attribute(NamedTuple):
    subject: Typed
    name: str
    value: str


class Link(NamedTuple):
    """`position` is the target's, if the source is related to a sequence."""

    subject: Typed
    target: Typed
    variable: str
    position: int | None = None


Fact: TypeAlias = Tag | Attribute | Link
Group: TypeAlias = tuple[Part, ...]


def groups_of(types: Mapping[str, Type]) -> list[Group]:
    """The variables that can be drawn, in groups that share no type of object."""
    classes = {subject for type_ in types.values() if (subject := _subject(type_)) is not None}
    parts = [part for name, type_ in types.items() if (part := _part(name, type_, classes)) is not None]
    joined: list[set[Type]] = []
    for part in parts:
        ends = {part.source, part.target or part.source}
        touching = [each for each in joined if each & ends]
        joined = [each for each in joined if not each & ends] + [ends.union(*touching)]
    groups = [tuple(part for part in parts if part.source in each) for each in joined]
    groups.sort(key=lambda group: parts.index(group[0]))
    return [group for group in groups if not _is_a_list(group)] or groups


def _is_a_list(group: Group) -> bool:
    """A picture of one set of names says no more than its value does."""
    return len(group) == 1 and group[0].kind in ("members", "positions") and not isinstance(group[0].source, Record)


def _has_identity(type_: Type) -> bool:
    return isinstance(type_, Given | Record | Free) and type_ != INTEGER


def _subject(type_: Type) -> Type | None:
    """The type of the objects that a set holds, that a relation is about, or that a sequence lines up."""
    match type_:
        case Power(Product((index, item))) if index == INTEGER and _has_identity(item):
            return item if isinstance(item, Given) else None
        case Power(Product((source, _))) | Power(source) if _has_identity(source):
            return source
    return None


def _part(name: str, type_: Type, classes: set[Type]) -> Part | None:
    match type_:
        case Power(Product((index, item))) if index == INTEGER:
            return Part(name, "positions", item) if item in classes else None
        case Power(Product((source, image))) if source in classes:
            target = _item_type(image)
            # A binding or a constant that is in no set, and is related to nothing, is a value rather than an object.
            if target in classes or (isinstance(target, Given) and target != INTEGER):
                return Part(name, "links", source, target)
            # A relation among three or more objects reads better as a table.
            is_table = isinstance(target, Product) and any(map(_has_identity, target.items))
            return None if is_table else Part(name, "attribute", source)
        case Power(element) if element in classes:
            return Part(name, "members", element)
    return Part(name, "single", type_) if type_ in classes else None


def _item_type(image: Type) -> Type:
    match image:
        case Power(Product((index, item))) if index == INTEGER:
            return item
        case Power(item):
            return item
    return image


def can_draw(part: Part, state: Valuation) -> bool:
    """Whether the state has the variable, and its value is written out."""
    return part.variable in state.values and _is_written(state.values[part.variable])


def _is_written(value: Value) -> bool:
    return all(map(_is_written, value)) if isinstance(value, tuple | frozenset) else isinstance(value, int | str)


def facts_of(part: Part, state: Valuation) -> Iterator[Fact]:
    if not can_draw(part, state):
        return
    name, value, type_ = part.variable, state.values[part.variable], state.types[part.variable]
    match part.kind, type_:
        case "single", _:
            yield Tag(Typed(value, part.source), name)
        case "members", _:
            yield from (Tag(Typed(member, part.source), name) for member in ordered(value))
        case "positions", _:
            yield from (Tag(Typed(item, part.source), f"{name}({index})") for index, item in ordered(value))
        case "attribute", Power(Product((_, image_type))):
            for source, image in ordered(value):
                yield from _attributes(Typed(source, part.source), name, image, image_type)
        case "links", Power(Product((_, image_type))):
            assert part.target is not None
            for source, image in ordered(value):
                subject = Typed(source, part.source)
                for position, target in (ends := list(_ends(image, image_type, part.target))):
                    yield Link(subject, Typed(target, part.target), name, position)
                if not ends:
                    yield Attribute(subject, name, "∅")


def _attributes(subject: Typed, name: str, value: Value, type_: Type) -> Iterator[Attribute]:
    if isinstance(type_, Record) and type_.fields:
        for (field, field_type), item in zip(type_.fields, value, strict=True):
            yield Attribute(subject, f"{name}.{field}", value_text(item, field_type))
    else:
        yield Attribute(subject, name, value_text(value, type_))


def _ends(image: Value, type_: Type, target: Type) -> Iterable[tuple[int | None, Value]]:
    if type_ == target:
        return [(None, image)]
    return [(None, member) for member in ordered(image)] if type_ == Power(target) else ordered(image)
