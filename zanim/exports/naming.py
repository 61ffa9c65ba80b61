"""What to call objects and their types in a picture: the names that the user gave them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from zanim.animation.valuations import Typed, Valuation
from zanim.checker.types import Record, Type
from zanim.checker.wording import type_text
from zanim.core.quoting import value_text
from zanim.core.terms import Constant, subterms
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.syntax import nodes
from zanim.syntax.source import NOWHERE

_BRACKETS = {"⦉": "⟨|", "⦊": "|⟩"}


class Naming:
    """A binding is called by the `let` or the abbreviation that names it, if there is one."""

    def __init__(self, engine: Engine, names: Valuation) -> None:
        self.specification, self.names = engine.specification, names
        self._types: dict[Type, str] = {}
        # The type of ⦉ name == "Ann" ⦊ is open until it is used, so a binding is known by its fields' names.
        self._bindings: dict[tuple[tuple[str, ...], Value], str] = {}
        for name, value, type_ in (*names.entries(), *_abbreviations(engine)):
            if isinstance(type_, Record):
                with suppress(Trouble):
                    self._bindings.setdefault((_fields(type_), value), name)

    def type_name(self, type_: Type) -> str:
        if type_ not in self._types:
            self._types[type_] = type_text(type_, self.specification)
        return self._types[type_]

    def alias(self, value: Value, type_: Type) -> str:
        """The name of a binding, or nothing."""
        with suppress(Trouble):
            return self._bindings.get((_fields(type_), value), "") if isinstance(type_, Record) else ""
        return ""

    def object_name(self, subject: Typed) -> str:
        if isinstance(subject.type, Record):
            return self.alias(*subject)
        return subject.value if isinstance(subject.value, str) and subject.value.strip() else value_text(*subject)


def legible(text: str) -> str:
    """Z text with ⟨| |⟩ for the brackets of a binding, which few fonts have. Strings stay as they are."""
    if "⦉" not in text and "⦊" not in text:
        return text
    return re.sub(r'"(?:[^"\\]|\\.)*"|[⦉⦊]', lambda found: _BRACKETS.get(found[0], found[0]), text)


def _fields(signature: Record) -> tuple[str, ...]:
    return tuple(name for name, _ in signature.fields)


def _abbreviations(engine: Engine) -> Iterator[tuple[str, Value, Type]]:
    specification = engine.specification
    for name, found in specification.globals.items():
        if found.kind == "abbreviation" and isinstance(found.type, Record) and not found.formals:
            term = engine.expression(specification.check_expression(nodes.Name(NOWHERE, name)))
            # Evaluating a loose constant would choose its value, which is not for a picture to do.
            if not any(isinstance(part, Constant) for part in subterms(term)):
                with suppress(Trouble):
                    yield name, engine.evaluate(term), found.type
