"""The schema calculus, on schemas that are already a signature and a predicate.

[x, x' | x' = x + 1] ⨟ [x, x' | x' = 2 * x]   becomes   [x, x' | ∃ x₁ • x₁ = x + 1 ∧ x' = 2 * x₁]
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping

from zanim.checker.types import record
from zanim.core.building import call, conjunction, exists, named, tuple_of, unused
from zanim.core.substitution import substitute
from zanim.core.terms import Binder, Term, Var


class Schema:
    """A signature and what holds of it. The declarations' constraints are part of the predicate."""

    def __init__(self, variables: dict[str, Var], predicate: Term) -> None:
        self.variables = variables
        self.predicate = predicate

    def binding(self) -> Term:
        return binding_of(self.variables)

    def called(self, name: str) -> Schema:
        """The same schema, which remembers its name when it is one branch of another."""
        return Schema(self.variables, named(name, self.predicate))

    def as_set(self) -> Term:
        return Binder("set", tuple(self.variables.values()), self.predicate, self.binding())


def binding_of(fields: Mapping[str, Term]) -> Term:
    types = {name: term.type for name, term in fields.items() if term.type is not None}
    return tuple_of((fields[name] for name in sorted(fields)), record(types))


def joined(operator: str, schemas: Iterable[Schema]) -> Schema:
    """Schemas under a connective. They must be from one scope, so that a name means one variable in all."""
    parts = list(schemas)
    variables = {name: variable for part in parts for name, variable in part.variables.items()}
    return Schema(variables, call(operator, tuple(part.predicate for part in parts)))


def renamed(schema: Schema, name_for: Callable[[str], str], live: Collection[Var]) -> Schema:
    """The schema with new names, and with variables that are none of those `live` around it."""
    mapping = {old: unused(name_for(name), old.type, live) for name, old in schema.variables.items()}
    if all(old is new for old, new in mapping.items()):
        return schema
    return Schema({new.name: new for new in mapping.values()}, substitute(schema.predicate, mapping))


def hidden(schema: Schema, names: Collection[str]) -> Schema:
    kept = {name: variable for name, variable in schema.variables.items() if name not in names}
    return Schema(kept, exists((old for name, old in schema.variables.items() if name in names), schema.predicate))


def precondition(schema: Schema) -> Schema:
    return hidden(schema, [name for name in schema.variables if name.endswith(("'", "!"))])


def chained(first: Schema, second: Schema, leaving: str, entering: str) -> Schema:
    """Composition or piping: each `x` + `leaving` of the first is the second's `x` + `entering`, and is hidden."""
    taken = {*first.predicate.free, *first.variables.values(), *second.predicate.free, *second.variables.values()}
    left: dict[Var, Term] = {}
    right: dict[Var, Term] = {}
    between = []
    for name, variable in first.variables.items():
        if name.endswith(leaving) and (partner := second.variables.get(name[:-1] + entering)) is not None:
            between.append(unused(name, variable.type, taken))
            left[variable] = right[partner] = between[-1]
    variables = {name: old for name, old in first.variables.items() if old not in left}
    variables |= {name: old for name, old in second.variables.items() if old not in right}
    both = conjunction((substitute(first.predicate, left), substitute(second.predicate, right)))
    return Schema(variables, exists(between, both))
