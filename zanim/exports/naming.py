"""What to call objects and their types in a picture: the names that the user gave them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from zanim.animation.valuations import Typed, Valuation
from zanim.checker.types import Power, Record, Type, parts
from zanim.checker.wording import type_text
from zanim.core.quoting import value_text
from zanim.core.terms import Constant, subterms
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.syntax import nodes
from zanim.syntax.diagnostics import ZanimError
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
            text = type_text(type_, self.specification)
            for names in (self._classes(part) for part in parts(type_) if isinstance(part, Record)):
                if names[1:]:
                    text = " ".join("/".join(names) if word in names else word for word in text.split(" "))
            self._types[type_] = text
        return self._types[type_]

    def class_name(self, type_: Type, sets: Iterable[str]) -> str:
        """Schemas with the same components are one type in Z, but a member of `Doctors` is meant as a `DOCTOR`."""
        names = self._classes(type_) if isinstance(type_, Record) else []
        return next((name for each in sets for name in names if is_namesake(each, name)), self.type_name(type_))

    def _classes(self, signature: Record) -> list[str]:
        """The schemas that declare just these components, and do not get them from another schema."""
        return [
            name
            for name, found in self.specification.globals.items()
            if found.type == Power(signature)
            and isinstance(found.paragraph, nodes.Definition)
            and isinstance(found.paragraph.term, nodes.SchemaText)
            and all(declaration.kind != "include" for declaration in found.paragraph.term.declarations)
        ]

    def alias(self, value: Value, type_: Type) -> str:
        """The name of a binding, or nothing."""
        with suppress(Trouble):
            return self._bindings.get((_fields(type_), value), "") if isinstance(type_, Record) else ""
        return ""

    def object_name(self, subject: Typed) -> str:
        if isinstance(subject.type, Record):
            return self.alias(*subject)
        return subject.value if isinstance(subject.value, str) and subject.value.strip() else value_text(*subject)


def is_namesake(variable: str, type_name: str) -> bool:
    """Whether a set is named after the type of its members, as `users` is after `USER`."""
    return variable.casefold() in (type_name.casefold(), f"{type_name.casefold()}s")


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
        if found.kind == "abbreviation" and isinstance(found.type, Record):
            with suppress(Trouble, ZanimError):
                term = engine.expression(specification.check_expression(nodes.Name(NOWHERE, name)))
                # Evaluating a loose constant would choose its value, which is not for a picture to do.
                if not any(isinstance(part, Constant) for part in subterms(term)):
                    yield name, engine.evaluate(term), found.type
