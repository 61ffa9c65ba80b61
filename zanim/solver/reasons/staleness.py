"""Noticing that a step has broken an invariant of the initial state which its operation does not include."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache

from zanim.core.lowering import Lowering
from zanim.core.terms import Call, Origin, Term, Var
from zanim.runtime.trouble import Trouble, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.reasons.opening import Opened
from zanim.solver.reasons.outline import as_written, is_state_like
from zanim.syntax import nodes


class Invariant:
    """A predicate of a state schema, and the state variable that each of its variables stands for."""

    def __init__(self, term: Term, origin: Origin) -> None:
        self.term, self.origin = term, origin
        self.names = {variable: variable.name.removesuffix("'") for variable in term.free}

    def values(self, state: Mapping[str, Value]) -> dict[Var, Value]:
        return {variable: state[name] for variable, name in self.names.items()}

    def truth(self, engine: Engine, state: Mapping[str, Value]) -> bool | Trouble:
        try:
            with engine.budgeted():
                return bool(engine.compiler.value(self.term, self.values(state)))
        except Trouble as trouble:
            return trouble


def warnings(
    engine: Engine, initial: Term, operation: Term, before: Mapping[str, Value], after: Mapping[str, Value]
) -> Iterator[str]:
    """One for each schema with a predicate that held before the step, and is not known to hold after it."""
    changed = {name for name, value in after.items() if name not in before or before[name] is not value}
    named: set[str | None] = set()
    for invariant in _unguarded(engine.lowering, initial, operation):
        names = invariant.names.values()
        if invariant.origin.schema in named or changed.isdisjoint(names) or not all(name in before for name in names):
            continue
        if (truth := invariant.truth(engine, after)) is not True and invariant.truth(engine, before) is True:
            named.add(invariant.origin.schema)
            yield _warning(engine, invariant, truth, after)


def _warning(engine: Engine, invariant: Invariant, truth: bool | Trouble, after: Mapping[str, Value]) -> str:
    from zanim.solver.reasons.probing import Prober
    from zanim.solver.reasons.telling import breach

    verb = "may break" if isinstance(truth, Trouble) and not isinstance(truth, Undefined) else "breaks"
    lead = f"this step {verb} {invariant.origin.schema}, which the operation does not include"
    return f"{lead}; {breach(Prober(engine), invariant.term, invariant.origin, invariant.values(after), truth)}"


@lru_cache(256)
def _unguarded(lowering: Lowering, initial: Term, operation: Term) -> tuple[Invariant, ...]:
    """The invariants that the operation could break: it changes one of their variables, and does not state them."""
    changeable = {variable.name[:-1] for variable in operation.free if variable.name.endswith("'")}
    stated = {
        (origin, frozenset(variable.name for variable in term.free))
        for term, origins in Opened(operation).places.items()
        if term.free <= operation.free
        for origin in origins
    }
    return tuple(
        invariant
        for invariant in _invariants(lowering, initial)
        if not changeable.isdisjoint(names := invariant.names.values())
        and (invariant.origin, frozenset(f"{name}'" for name in names)) not in stated
    )


@lru_cache(16)
def _invariants(lowering: Lowering, initial: Term) -> tuple[Invariant, ...]:
    found = []
    for term, origins in Opened(initial).places.items():
        origin = next((each for each in origins if _is_state(lowering, each.schema, initial)), None)
        if origin is not None and term.free <= initial.free:
            found.append(Invariant(term, origin))
    return tuple(found)


@lru_cache(1024)
def _is_state(lowering: Lowering, schema: str | None, initial: Term) -> bool:
    """An initial schema without primes looks like a state schema, but its predicates hold only at the start."""
    if schema is None or not is_state_like(lowering, schema):
        return False
    specification = lowering.specification
    if schema in _changed_schemas(lowering):
        return True
    target = specification.globals[schema]
    if any(word in schema.lower() for word in ("init", "inici", "iniz", "anfang")):
        return False
    if not target.formals and lowering.defined(target).predicate is initial:
        return False
    text = target.paragraph.term if isinstance(target.paragraph, nodes.Definition) else None
    if isinstance(text, nodes.SchemaText) and any(each.kind != "include" for each in text.declarations):
        return True
    return not any(map(_is_setting, as_written(lowering, schema).values()))


@lru_cache(16)
def _changed_schemas(lowering: Lowering) -> frozenset[str]:
    """The schemas that are used with Δ or Ξ."""
    specification = lowering.specification
    written = {name[1:] for name in specification.globals if name.startswith(("Δ", "Ξ"))}
    return frozenset(written).union(
        each.target.name for each in specification.findings.references.values() if each.prefix
    )


def _is_setting(term: Term) -> bool:
    """Whether it gives a variable a fixed value."""
    return (
        isinstance(term, Call)
        and term.operator == "="
        and isinstance(term.children[0], Var)
        and not term.children[1].free
    )
