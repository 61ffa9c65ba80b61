"""Values as JSON text in the Informal Trace Format of Apalache and Quint."""

from __future__ import annotations

from collections.abc import Iterator
from json.encoder import encode_basestring_ascii as quoted

from zanim.animation.valuations import Valuation
from zanim.checker.types import Free, Power, Product, Record, Type
from zanim.core.quoting import value_text
from zanim.runtime.values import Value, ordered
from zanim.syntax.strings import number_text

_UNIT = '{"#tup": []}'


def value_json(value: Value, type_: Type) -> str:
    """Every set is a `#set`, functions and sequences too. One that is infinite is `#unserializable`, as Z text."""
    if type(value) is str:
        return quoted(value)
    if isinstance(type_, Free):
        position, argument = value if isinstance(value, tuple) else (value, None)
        name, argument_type = type_.branches[position]
        inner = _UNIT if argument_type is None else value_json(argument, argument_type)
        return f'{{"tag": {quoted(name)}, "value": {inner}}}'
    if isinstance(type_, Product):
        items = [value_json(item, inner) for item, inner in zip(value, type_.items, strict=True)]
        return f'{{"#tup": [{", ".join(items)}]}}'
    if isinstance(type_, Record):
        fields = zip(type_.fields, value, strict=True)
        return f"{{{', '.join([f'{quoted(name)}: {value_json(item, inner)}' for (name, inner), item in fields])}}}"
    if isinstance(type_, Power) and isinstance(value, frozenset):
        return f'{{"#set": [{", ".join([value_json(element, type_.element) for element in ordered(value)])}]}}'
    if type(value) is int:
        return f'{{"#bigint": "{number_text(value)}"}}'
    return f'{{"#unserializable": {quoted(value_text(value, type_))}}}'


class Encoder:
    """Writes valuations as JSON objects, reusing the text of each value that is the same object as last time."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[Value, Type, str]] = {}

    def object_json(self, valuation: Valuation) -> str:
        return "".join(self.pieces(valuation))

    def pieces(self, valuation: Valuation) -> Iterator[str]:
        """The object's text in parts, so that the megabytes of a large state need be copied only once."""
        yield "{"
        for position, (name, value, type_) in enumerate(valuation.entries()):
            last = self._last.get(name)
            if last is None or last[0] is not value or last[1] != type_:
                last = self._last[name] = value, type_, value_json(value, type_)
            yield f"{', ' if position else ''}{quoted(name)}: "
            yield last[2]
        yield "}"
