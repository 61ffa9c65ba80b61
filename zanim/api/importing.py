"""Turn Python's values into the engine's, checking them against their types."""

from __future__ import annotations

import dataclasses
import reprlib
from collections.abc import Mapping, Set
from enum import Enum
from numbers import Integral

from zanim.api.exporting import UnlistedSet
from zanim.api.outcomes import Error, accepting
from zanim.checker.specification import Specification
from zanim.checker.types import INTEGER, Free, Given, Power, Product, Record, Type, components
from zanim.checker.wording import Wording
from zanim.runtime.budget import Limits, limited
from zanim.runtime.values import Value


def imported(specification: Specification, value: object, type_: Type, place: str) -> Value:
    """`place` names the value in the `Error` that says what is wrong with it."""
    try:
        # The limits give it as deep a stack as the engine had for making the value.
        with accepting(), limited(Limits()):
            return _Importer(Wording(specification)).value(value, type_, place)
    except RecursionError:
        raise Error(f"{place} holds itself, or is nested too deeply") from None


class _Importer:
    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def value(self, value: object, type_: Type, place: str) -> Value:
        match type_:
            case Given() if type_ == INTEGER:
                if isinstance(value, Integral) and not isinstance(value, bool):
                    return int(value)
                raise self._mismatch(value, type_, place, "an int")
            case Given():
                if isinstance(value, str):
                    return str.__str__(value)  # the engine wants no subclass
                raise self._mismatch(value, type_, place, "a str")
            case Free():
                return self._branch(value, type_, place)
            case Product(items):
                if not (isinstance(value, tuple) and len(value) == len(items)):
                    raise self._mismatch(value, type_, place, f"a tuple of {len(items)}")
                return tuple([self.value(value[i], item, f"{place}[{i}]") for i, item in enumerate(items)])
            case Record():
                return self._binding(value, type_, place)
            case Power():
                return self._set(value, type_, place)
        raise Error(f"the specification leaves the type of {place} open, so no value fits it")

    def _branch(self, value: object, type_: Free, place: str) -> Value:
        given = value if isinstance(value, tuple) and len(value) == 2 else (value,)
        name = given[0].name if isinstance(given[0], Enum) else given[0]
        for position, (branch, argument) in enumerate(type_.branches):
            if isinstance(name, str) and name == branch and (argument is None) == (len(given) == 1):
                return position if argument is None else (position, self.value(given[-1], argument, place))
        forms = (repr(branch) if argument is None else f"({branch!r}, ...)" for branch, argument in type_.branches)
        raise self._mismatch(value, type_, place, f"one of {', '.join(forms)}")

    def _binding(self, value: object, type_: Record, place: str) -> Value:
        names, given = [name for name, _ in type_.fields], _named_parts(value)
        if given is None or given.keys() != set(names):
            raise self._mismatch(value, type_, place, f"a dict or dataclass with just {', '.join(names)}")
        return tuple([self.value(given[name], field, f"{place}[{name!r}]") for name, field in type_.fields])

    def _set(self, value: object, type_: Power, place: str) -> Value:
        pair = components(type_.element) if isinstance(type_.element, Product) else ()
        is_relation = len(pair) == 2
        is_indexed = is_relation and pair[0] == INTEGER
        if isinstance(value, UnlistedSet) and value.type == type_:
            return value.value
        if isinstance(value, Mapping) and is_relation:
            return frozenset(
                (self.value(key, pair[0], f"a key of {place}"), self.value(image, pair[1], f"{place}[{_brief(key)}]"))
                for key, image in value.items()
            )
        if isinstance(value, list | tuple | range) and is_indexed:
            return frozenset((i + 1, self.value(item, pair[1], f"{place}[{i}]")) for i, item in enumerate(value))
        if isinstance(value, Set | list | tuple | range):
            return frozenset([self.value(element, type_.element, f"an element of {place}") for element in value])
        forms = "a list, a dict or a set of pairs" if is_indexed else "a dict or a set of pairs"
        raise self._mismatch(value, type_, place, forms if is_relation else "a set")

    def _mismatch(self, value: object, type_: Type, place: str, form: str) -> Error:
        return Error(f"{place} is {self._wording.phrase(type_)}: give {form}, not {_brief(value)}")


def _named_parts(value: object) -> Mapping[str, object] | None:
    if isinstance(value, Mapping):
        return value
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    names = getattr(value, "_fields", None)
    return dict(zip(names, value, strict=True)) if names and isinstance(value, tuple) else None


def _brief(value: object) -> str:
    shortener = reprlib.Repr()
    shortener.maxother = shortener.maxstring = 60
    return shortener.repr(value)
