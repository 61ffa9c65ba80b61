"""The types of Z. They are hashable, and equal when they are the same type.

A type is `settled` when there is no `Open` inside it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from operator import attrgetter, itemgetter
from typing import ClassVar, TypeAlias

from attrs import field, frozen


@frozen(cache_hash=True)
class Given:
    """A given set, or the integers."""

    name: str
    settled: ClassVar[bool] = True


@frozen(eq=False)
class Free:
    """A free type, equal only to itself: another specification may give the same name other branches.

    Each branch is a name and the type of its argument. They are filled in late, because they may recur.
    """

    name: str
    branches: list[tuple[str, Type | None]] = field(factory=list, eq=False, repr=False)
    settled: ClassVar[bool] = True


@frozen(cache_hash=True)
class Parameter:
    """A formal parameter inside a generic definition."""

    name: str
    settled: ClassVar[bool] = True


@frozen(cache_hash=True)
class Power:
    element: Type
    settled: bool = field(init=False, eq=False, repr=False)

    @settled.default
    def _settled(self) -> bool:
        return self.element.settled


@frozen(cache_hash=True)
class Product:
    items: tuple[Type, ...]
    settled: bool = field(init=False, eq=False, repr=False)

    @settled.default
    def _settled(self) -> bool:
        return all(map(_is_settled, self.items))


@frozen(cache_hash=True)
class Record:
    """A schema type, with its fields sorted by name."""

    fields: tuple[tuple[str, Type], ...]
    settled: bool = field(init=False, eq=False, repr=False)

    @settled.default
    def _settled(self) -> bool:
        return all(map(_is_settled, map(itemgetter(1), self.fields)))


@frozen(eq=False)
class Open:
    """A type that inference has yet to settle, or that nothing settles, as in `# ∅`."""

    settled: ClassVar[bool] = False


Type: TypeAlias = Given | Free | Parameter | Power | Product | Record | Open

_is_settled = attrgetter("settled")

INTEGER = Given("ℤ")
# The type of a quoted string that nothing ties to one of the user's given sets.
TEXT = Given("<string>")


def record(fields: Mapping[str, Type]) -> Record:
    return Record(tuple(sorted(fields.items(), key=itemgetter(0))))


def components(type_: Type) -> tuple[Type, ...]:
    """The types directly inside a set, tuple or schema type."""
    if isinstance(type_, Power):
        return (type_.element,)
    if isinstance(type_, Product):
        return type_.items
    if isinstance(type_, Record):
        return tuple(inner for _, inner in type_.fields)
    return ()


def parts(type_: Type) -> Iterator[Type]:
    """A type and every type that its values can hold, through free types too, each once."""
    seen: set[Type] = set()
    pending = [type_]
    while pending:
        part = pending.pop()
        if part not in seen:
            seen.add(part)
            yield part
            pending.extend(components(part))
            if isinstance(part, Free):
                pending.extend(argument for _, argument in part.branches if argument is not None)


def instantiate(type_: Type, actuals: Mapping[str, Type]) -> Type:
    """Replace generic parameters by the types given for them."""
    match type_:
        case Parameter(name):
            return actuals.get(name, type_)
        case Power(element):
            return Power(instantiate(element, actuals))
        case Product(items):
            return Product(tuple(instantiate(item, actuals) for item in items))
        case Record(fields):
            return Record(tuple((name, instantiate(inner, actuals)) for name, inner in fields))
        case _:
            return type_
