"""Turn the engine's values into Python's, directed by their types."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from zanim.animation.valuations import Valuation
from zanim.api.outcomes import Unknown, answering
from zanim.api.values import Binding, Relation
from zanim.checker.types import Free, Power, Product, Record, Type
from zanim.core.quoting import value_text
from zanim.runtime.symbolic import Symbolic, settled
from zanim.runtime.values import Value
from zanim.solver.engine import Engine


def exported(engine: Engine, value: Value, type_: Type) -> Any:
    with answering(engine), engine.budgeted():
        return _exported(engine, value, type_)


def _exported(engine: Engine, value: Value, type_: Type) -> Any:
    match type_:
        case Power(element):
            elements = settled(value)
            if isinstance(elements, Symbolic):
                return UnlistedSet(engine, elements, type_)
            members = frozenset([_exported(engine, member, element) for member in elements])
            return Relation(members) if isinstance(element, Product) and len(element.items) == 2 else members
        case Product(items):
            return tuple([_exported(engine, part, item) for part, item in zip(value, items, strict=True)])
        case Record(fields):
            return Binding({name: _exported(engine, value[i], field) for i, (name, field) in enumerate(fields)})
        case Free(branches=branches):
            name, argument = branches[value if isinstance(value, int) else value[0]]
            return name if argument is None else (name, _exported(engine, value[1], argument))
    return value


class UnlistedSet:
    """A set that is infinite, or too large to write out. It answers `in`, and can be passed back."""

    def __init__(self, engine: Engine, value: Symbolic, type_: Power) -> None:
        self._engine, self.value, self.type = engine, value, type_

    def __contains__(self, element: object) -> bool:
        return self._holds(lambda: self._imported(element, self.type.element) in self.value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, UnlistedSet | set | frozenset):
            return NotImplemented
        return self._holds(lambda: bool(self.value == self._imported(other, self.type)))

    def __bool__(self) -> bool:
        return self._holds(lambda: bool(self.value))

    def __hash__(self) -> int:
        return hash(self.type)

    def __iter__(self) -> Iterator[Any]:
        raise Unknown(f"{self!r} cannot be listed: it is infinite, or larger than the limit `setsize`")

    def __repr__(self) -> str:
        with answering(self._engine), self._engine.budgeted():
            return f"<{value_text(self.value, self.type)}>"

    def _imported(self, value: object, type_: Type) -> Value:
        from zanim.api.importing import imported

        return imported(self._engine.specification, value, type_, "the value")

    def _holds(self, test: Callable[[], bool]) -> bool:
        with answering(self._engine), self._engine.budgeted():
            return test()


class Variables(Mapping[str, Any]):
    """A state, or a step's inputs or outputs. Each value is converted when it is first read.

    The keys are the variables' names without their `decoration`, and a name that has it is found too.
    """

    def __init__(self, engine: Engine, valuation: Valuation, decoration: str = "") -> None:
        self._engine, self._valuation, self._decoration = engine, valuation, decoration
        self._converted: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self:
            raise KeyError(f"{key!r} is not one of {list(self)}")
        name = self._decorated(key)
        if name not in self._converted:
            self._converted[name] = exported(self._engine, self._valuation.values[name], self._valuation.types[name])
        return self._converted[name]

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and self._decorated(key) in self._valuation.values

    def _decorated(self, key: str) -> str:
        return key.removesuffix(self._decoration) + self._decoration

    def __iter__(self) -> Iterator[str]:
        return (name.removesuffix(self._decoration) for name in self._valuation.values)

    def __len__(self) -> int:
        return len(self._valuation.values)

    def __repr__(self) -> str:
        return repr(dict(self))

    def _repr_html_(self) -> str:
        from zanim.api.displaying import variables_html

        return variables_html(self._engine, "", self._valuation)
