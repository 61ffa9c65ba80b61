"""Load a specification, and start it."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from pathlib import Path
from typing import Any, TypedDict, Unpack

from zanim.animation import animation, steps
from zanim.animation.history import History
from zanim.animation.library import locate
from zanim.animation.requests import Request
from zanim.animation.valuations import Typed, Valuation
from zanim.api.animation import Animation, evaluated
from zanim.api.exporting import Variables
from zanim.api.importing import imported
from zanim.api.outcomes import Error, accepting
from zanim.api.requests import every_solution, first_solution, requested, source_of
from zanim.checker.types import INTEGER, Given, Power
from zanim.checker.wording import counted, suggestion
from zanim.runtime.budget import Limits
from zanim.runtime.trouble import Undecided, Undefined
from zanim.syntax.decoding import normalise
from zanim.syntax.diagnostics import Diagnostic
from zanim.syntax.rendering import render
from zanim.syntax.source import Source


class Settings(TypedDict, total=False):
    """What `let`, `scope` and `set` do at the prompt."""

    constants: Mapping[str, object]
    scopes: Mapping[str, int | Collection[str] | Collection[int]]
    timeout: float
    setsize: int
    searchsize: int


def load(path: str | os.PathLike[str], /, *more: str | os.PathLike[str], **settings: Unpack[Settings]) -> Specification:
    """Read files as one specification. A name that is no file means a bundled specification."""
    inner = animation.Animation(_limits(settings))
    with accepting():
        warnings = inner.load(locate(os.fspath(one), Path()) for one in (path, *more))
        return Specification(_configured(inner, settings), warnings)


def parse(text: str, /, **settings: Unpack[Settings]) -> Specification:
    """Read a specification from a string, in any markup."""
    inner = animation.Animation(_limits(settings))
    with accepting():
        warnings = inner.define(Source("<python>", normalise(source_of(text).text)))
        return Specification(_configured(inner, settings), warnings)


class Specification:
    """A well-typed specification, from `load` or `parse`. Its animations share their compiled code and constants."""

    def __init__(self, inner: animation.Animation, warnings: tuple[Diagnostic, ...]) -> None:
        self._inner = inner
        self._engine = inner.engine
        self._warnings = warnings
        self._structure = inner.structure()

    @property
    def operations(self) -> tuple[str, ...]:
        """The names of the top-level operations."""
        return self._structure.operations

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(render, self._warnings))

    @property
    def constants(self) -> Mapping[str, Any]:
        """The loosely specified constants that have been pinned, or have had a value chosen so far."""
        values, known = {**self._engine.chosen, **self._engine.pins}, self._inner.specification.globals
        return Variables(self._engine, Valuation(values, {name: known[name].type for name in values}))

    def start(self, schema: str | None = None, values: Mapping[str, object] = {}, /, **inputs: object) -> Animation:
        """A new animation in the first state that the schema allows. By default that is the initial schema."""
        return self._animation(first_solution(self._request(schema, values, inputs)))

    def starts(
        self, schema: str | None = None, values: Mapping[str, object] = {}, /, **inputs: object
    ) -> Iterator[Animation]:
        """A new animation for each solution of the schema, as `Animation.alternatives` finds them."""
        return map(self._animation, every_solution(self._request(schema, values, inputs)))

    def evaluate(self, text: str) -> Any:
        """The value of an expression, or the truth of a predicate."""
        return evaluated(self._inner, text)

    def _request(self, schema: str | None, values: Mapping[str, object], inputs: Mapping[str, object]) -> Request:
        schema = self._structure.initial if schema is None else schema
        if schema is None:
            raise Error('no schema looks like an initial one; name it: start("S")')
        return requested(self._inner, schema, values, inputs, starts=True)

    def _animation(self, start: steps.Step) -> Animation:
        inner = copy(self._inner)
        inner.history = History()
        return Animation(inner, start)

    def _name(self) -> str:
        return ", ".join(path.name for path in self._inner.specification.files) or "from text"

    def __repr__(self) -> str:
        return f"<Specification {self._name()}: {counted(len(self.operations), 'operation')}>"

    def _repr_html_(self) -> str:
        from zanim.api.displaying import structure_html

        return structure_html(
            self._inner.specification, f"Specification {self._name()}", self._structure, self.warnings
        )


def _limits(settings: Settings) -> Limits:
    given: dict[str, Any] = dict(settings)
    for name, value in given.items():
        if name not in Settings.__annotations__:
            raise _no_such("a setting", name, Settings.__annotations__)
        if name not in Limits._fields and not isinstance(value, Mapping):
            raise Error(f"{name} must be a dict, not {value!r}")
        is_number = type(value) is int or (type(value) is float and name == "timeout")
        if name in Limits._fields and not (is_number and value > 0):
            raise Error(f"{name} must be a {'' if name == 'timeout' else 'whole '}number above 0, not {value!r}")
    return Limits(**{name: value for name, value in given.items() if name in Limits._fields})


def _configured(inner: animation.Animation, settings: Settings) -> animation.Animation:
    for name, value in settings.get("constants", {}).items():
        _pin(inner, name, value)
    for name, elements in settings.get("scopes", {}).items():
        _scope(inner, name, elements)
    return inner


def _pin(inner: animation.Animation, name: str, value: object) -> None:
    type_ = inner.constant_type(name)
    if type_ is None:
        raise _no_such("a constant", name, [one for one in inner.specification.globals if inner.constant_type(one)])
    pinned = imported(inner.specification, value, type_, name)
    try:
        inner.try_pin(name, pinned)
    except Undefined as trouble:
        raise Error(f"{name} cannot have this value: {trouble.reason}") from None
    except Undecided:
        pass  # Other constants may have to be pinned first. Whatever needs this one will say so.
    inner.let(name, Typed(pinned, type_))


def _scope(inner: animation.Animation, name: str, elements: object) -> None:
    given = [INTEGER.name, *(one for one, found in inner.specification.globals.items() if found.kind == "given")]
    name = INTEGER.name if name in ("INT", "\\num") and name not in given else name
    if name not in given:
        raise _no_such("a given set", name, given)
    if type(elements) is not int:
        inner.scope(name, imported(inner.specification, elements, Power(Given(name)), f"the scope of {name}"))
    elif 0 <= elements <= inner.limits.setsize:
        inner.scope(name, elements)
    else:
        raise Error(f"the size of a scope is from 0 to {inner.limits.setsize:,}, not {elements}")


def _no_such(kind: str, name: str, names: Collection[str]) -> Error:
    return Error("; ".join([f"{name} is not {kind}", *suggestion(name, names)]))
