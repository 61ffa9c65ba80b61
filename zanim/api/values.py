"""The values of Z that Python has no type for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set
from functools import cached_property
from typing import Any, Self


class Binding(Mapping[str, Any]):
    """A binding: a read-only mapping from its components' names, which can be an element of a set."""

    def __init__(self, components: Mapping[str, Any] = {}, /, **named: Any) -> None:
        self._components = {**components, **named}

    def __getitem__(self, name: str) -> Any:
        return self._components[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._components)

    def __len__(self) -> int:
        return len(self._components)

    def __hash__(self) -> int:
        return hash(frozenset(self._components.items()))

    def __repr__(self) -> str:
        return f"Binding({self._components!r})"


class Relation(frozenset[tuple[Any, Any]]):
    """A set of pairs. As in Z, a function is one, and a sequence is a function from 1, 2, 3...

    So it is made from, and is equal to, a set of pairs, a dict, or a list. `relation[x]` applies it.
    """

    def __new__(cls, pairs: Set[tuple[Any, Any]] | Mapping[Any, Any] | list[Any] = frozenset(), /) -> Self:
        if isinstance(pairs, Mapping):
            return super().__new__(cls, pairs.items())
        return super().__new__(cls, enumerate(pairs, 1) if isinstance(pairs, list) else pairs)

    @cached_property
    def _images(self) -> dict[Any, list[Any]]:
        images: dict[Any, list[Any]] = {}
        for first, second in sorted(self, key=_order):
            images.setdefault(first, []).append(second)
        return images

    def __getitem__(self, argument: Any) -> Any:
        """Raises `KeyError` outside the domain, and `ValueError` where there is more than one result."""
        result, *others = self._images[argument]
        if others:
            raise ValueError(f"the relation maps {argument!r} to more than one value")
        return result

    def as_dict(self) -> dict[Any, Any]:
        """Raises `ValueError` unless this is a function."""
        return {argument: self[argument] for argument in self._images}

    def as_list(self) -> list[Any]:
        """Raises `ValueError` unless this is a sequence."""
        if not self._is_sequence():
            raise ValueError("the relation is not a sequence")
        return [self[index] for index in range(1, len(self) + 1)]

    def _is_function(self) -> bool:
        return len(self._images) == len(self)

    def _is_sequence(self) -> bool:
        return all(index in self._images for index in range(1, len(self) + 1))

    def __eq__(self, other: object) -> bool:
        # Neither a dict nor a list has a hash, so being equal to them cannot be at odds with this one's.
        if isinstance(other, dict):
            return self._is_function() and self.as_dict() == other
        if isinstance(other, list):
            return self._is_sequence() and self.as_list() == other
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __reduce__(self) -> tuple[Any, ...]:
        return Relation, (frozenset(self),)

    def __repr__(self) -> str:
        if not self._is_function():
            return f"Relation({{{', '.join(map(repr, sorted(self, key=_order)))}}})"
        return f"Relation({self.as_list() if self and self._is_sequence() else self.as_dict()!r})"


def _order(value: Any) -> tuple[Any, ...]:
    """A key that sorts any values the same way on every run."""
    match value:
        case int():
            return 0, value
        case tuple():
            return 1, *map(_order, value)
        case frozenset():
            return 2, *sorted(map(_order, value))
        case Binding():
            return 3, *map(_order, sorted(value.items()))
    return 4, repr(value)
