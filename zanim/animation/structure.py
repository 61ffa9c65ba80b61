"""Recognise a specification's state, initial schema and top-level operations from the shape of its schemas."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from zanim.animation.generics import fits
from zanim.animation.valuations import Valuation, is_output, is_plain, is_primed
from zanim.checker.findings import Reference
from zanim.checker.specification import Specification
from zanim.checker.types import Type
from zanim.syntax import nodes

# English, Spanish, Portuguese, Italian, German and French, as a word of the name: `InitX`, `XInit`, `x_inicial`.
_INITIAL = r"(?:^|_|(?=[A-Z]))(?i:init|inici|iniz|anfang|d[eé]but|ini(?![a-z]))"
_PERHAPS_INITIAL = r"(?i:init|anfang|start|empty|begin|vac[ií][oa]|leer)"


class Structure(NamedTuple):
    """`states` are the largest schemas that describe the state, whose `variables` have plain names."""

    states: tuple[str, ...]
    variables: Mapping[str, Type]
    initial: str | None
    operations: tuple[str, ...]


class _Shape(NamedTuple):
    """A schema's variables by their part, without primes, and the schemas that it is built from."""

    name: str
    before: Mapping[str, Type]
    after: Mapping[str, Type]
    has_outputs: bool
    parts: tuple[Reference, ...]
    is_composition: bool
    is_generic: bool

    @property
    def is_operation(self) -> bool:
        return any(name in self.before for name in self.after) or (self.has_outputs and bool(self.before))

    @property
    def state(self) -> Mapping[str, Type]:
        """The state that `do` would leave."""
        return {**self.before, **self.after}

    def acts_on(self, variables: Mapping[str, Type]) -> bool:
        return _covers(variables, self.state)


def _covers(whole: Mapping[str, Type], part: Mapping[str, Type]) -> bool:
    return all(name in whole and fits(type_, whole[name]) for name, type_ in part.items())


def recognise(
    specification: Specification,
    state: Valuation | None = None,
    initial: str | None = None,
    state_schema: str | None = None,
    operations: tuple[str, ...] | None = None,
    *,
    generic: bool = False,
) -> Structure:
    """The operations are those that apply to `state`, or else to the initial state. The next arguments override.

    Generic schemas count only if `generic` is set.
    """
    shapes = {shape.name: shape for shape in _shapes(specification) if generic or not shape.is_generic}
    wanted = shapes[state_schema].state if state_schema in shapes else None
    if initial not in shapes:
        # A specification may have several levels of state, each with its own initial schema.
        started = None if state is None or wanted is not None else _initial(shapes, state.types)
        initial = started or _initial(shapes, wanted)
    if state is not None:
        variables = state.types
    elif initial is not None:
        variables = shapes[initial].state
    else:
        variables = wanted or _largest_state(shapes)
    states = (state_schema,) if state_schema in shapes else _states(shapes, variables, initial)
    return Structure(states, variables, initial, operations or _operations(shapes, variables, initial))


def _shapes(specification: Specification) -> Iterator[_Shape]:
    references, readings = specification.findings.references, specification.findings.readings
    for name, found in specification.globals.items():
        signature = specification.signature(name)
        if signature is None or not isinstance(found.paragraph, nodes.Definition):
            continue
        term = readings.get(found.paragraph.term, found.paragraph.term)
        yield _Shape(
            name,
            {variable: type_ for variable, type_ in signature.fields if is_plain(variable)},
            {variable[:-1]: type_ for variable, type_ in signature.fields if is_primed(variable)},
            any(is_output(variable) for variable, _ in signature.fields),
            tuple(references[part] for part in _parts(term, readings) if part in references),
            isinstance(term, nodes.Connective) and term.kind == "⨟",
            bool(found.formals),
        )


def _parts(whole: nodes.Term, readings: Mapping[nodes.Term, nodes.Term]) -> Iterator[nodes.Name]:
    """The names that a schema expression is built from. `pre Op` and `A ⨟ B` talk about whole operations instead."""
    pending = [whole]
    while pending:
        written = pending.pop()
        match term := readings.get(written, written):
            case nodes.Name():
                yield term
            case nodes.SchemaText():
                pending += (declaration.term for declaration in term.declarations if declaration.kind == "include")
                pending += term.predicates
            case nodes.Connective() if term.kind != "⨟":
                pending += term.left, term.right
            case nodes.Decoration() | nodes.Hiding() | nodes.Renaming() | nodes.Assignment():
                pending.append(term.schema)
            case nodes.Unary(kind="¬"):
                pending.append(term.operand)
            case nodes.Binder(kind="∃" | "∃₁" | "∀") if term.body is not None:
                pending += term.text, term.body
            case nodes.Let():
                pending.append(term.body)
            case nodes.Conditional():
                pending += term.then, term.otherwise


def _within(shapes: Mapping[str, _Shape], wholes: Iterable[_Shape]) -> set[str]:
    """The schemas that are part of any of `wholes`, at any depth."""
    found: set[str] = set()
    pending = list(wholes)
    while pending:
        for part in pending.pop().parts:
            if part.target.name in shapes and part.target.name not in found:
                found.add(part.target.name)
                pending.append(shapes[part.target.name])
    return found


def _is_convention(name: str) -> bool:
    return name.startswith(("Δ", "Ξ"))


def _initial(shapes: Mapping[str, _Shape], wanted: Mapping[str, Type] | None) -> str | None:
    operations = [shape for shape in shapes.values() if shape.is_operation]
    in_operations = _within(shapes, operations)
    candidates = {
        shape.name: evidence
        for shape in shapes.values()
        if (evidence := _evidence(shape, shape.name in in_operations))
        and (wanted is None or _covers(shape.state, wanted))
    }
    strongest = max(candidates.values(), default=0)
    inner = _within(shapes, (shapes[name] for name in candidates if candidates[name] == strongest))

    def merit(name: str) -> tuple[int, ...]:
        shape = shapes[name]
        served = [operation.name for operation in operations if operation.acts_on(shape.state)]
        outermost = sum(operation not in in_operations for operation in served)
        is_wanted = wanted is not None and wanted.keys() == shape.state.keys()
        is_whole = name not in inner and not shape.is_composition
        return is_wanted, bool(served), candidates[name], is_whole, not shape.is_generic, outermost, len(served)

    return max(candidates, key=merit, default=None)


def _evidence(shape: _Shape, in_operation: bool) -> int:
    """How much a schema looks like an initial one: 0 for not at all."""
    if not shape.state or _is_convention(shape.name):
        return 0
    named, hinted = re.search(_INITIAL, shape.name), re.search(_PERHAPS_INITIAL, shape.name)
    if shape.is_operation and shape.before:
        return 2 if named and shape.after else 0
    if named:
        return 5
    if shape.after and not shape.before:
        return 4 if hinted else 0 if in_operation else 3
    return 1 if hinted and shape.parts and not in_operation else 0


def _largest_state(shapes: Mapping[str, _Shape]) -> Mapping[str, Type]:
    changed = (shape.state for shape in shapes.values() if shape.is_operation and shape.after)
    return max(changed, key=len, default={})


def _states(shapes: Mapping[str, _Shape], variables: Mapping[str, Type], initial: str | None) -> tuple[str, ...]:
    decorated = {
        part.target.name
        for shape in shapes.values()
        for part in shape.parts
        if part.prefix or part.decoration == "'" or shape.name == initial
    }
    described = [
        shape
        for shape in shapes.values()
        if shape.name in decorated and shape.before and not shape.after and shape.acts_on(variables)
        if not re.search(_INITIAL, shape.name)
    ]
    largest = [shape for shape in described if not any(shape.state.keys() < other.state.keys() for other in described)]
    inner = _within(shapes, largest)
    return tuple(shape.name for shape in largest if shape.name not in inner)


def _operations(shapes: Mapping[str, _Shape], variables: Mapping[str, Type], initial: str | None) -> tuple[str, ...]:
    applicable = [
        shape
        for shape in shapes.values()
        if shape.is_operation and shape.acts_on(variables) and shape.name != initial and not _is_convention(shape.name)
    ]
    # Where the author has instantiated the state and some operations, those are the ones that are meant.
    if initial is None or not shapes[initial].is_generic:
        applicable = [shape for shape in applicable if not shape.is_generic] or applicable
    inner = _within(shapes, applicable)
    return tuple(shape.name for shape in applicable if shape.name not in inner)
