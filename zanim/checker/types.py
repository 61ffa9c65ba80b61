"""The types of Z. They are hashable, and equal when they are the same type."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from attrs import field, frozen


@frozen(cache_hash=True)
class Given:
    """A given set, or the integers."""

    name: str


@frozen(cache_hash=True)
class Free:
    """A free type. Its branches, each a name and the type of its argument, are filled in late: they may recur."""

    name: str
    branches: list[tuple[str, Type | None]] = field(factory=list, eq=False, repr=False)


@frozen(cache_hash=True)
class Parameter:
    """A formal parameter inside a generic definition."""

    name: str


@frozen(cache_hash=True)
class Power:
    element: Type


@frozen(cache_hash=True)
class Product:
    items: tuple[Type, ...]


@frozen(cache_hash=True)
class Record:
    """A schema type, with its fields sorted by name."""

    fields: tuple[tuple[str, Type], ...]


@frozen(eq=False)
class Open:
    """A type that inference has yet to settle, or that nothing settles, as in `# ∅`."""


Type: TypeAlias = Given | Free | Parameter | Power | Product | Record | Open

INTEGER = Given("ℤ")
# The type of a quoted string that nothing ties to one of the user's given sets.
TEXT = Given("<string>")


def record(fields: Mapping[str, Type]) -> Record:
    return Record(tuple((name, fields[name]) for name in sorted(fields)))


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
