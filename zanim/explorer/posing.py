"""Posing a problem from an animation: its operations, its scopes, its starting states and its peers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from zanim.animation.animation import Animation
from zanim.animation.valuations import NOTHING, Typed, Valuation, is_primed
from zanim.checker.types import Free, Given, Power, Product, Type, parts
from zanim.checker.wording import listed, type_text
from zanim.core.building import conjunction, tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Term, subterms
from zanim.explorer.goals import solutions
from zanim.explorer.problem import Peers, Problem
from zanim.explorer.renaming import peers_among
from zanim.explorer.scoping import constants_in, given_sets, literals, scoped, supplied, within_scope
from zanim.explorer.space import held
from zanim.runtime.trouble import Trouble, Undefined
from zanim.solver.engine import Engine
from zanim.solver.steps import Goal
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error


def pose(
    animation: Animation,
    *,
    fixed: Valuation = NOTHING,
    goal: nodes.Term | None = None,
    final: nodes.Term | None = None,
    symmetry: bool = True,
) -> Problem:
    """The problem of searching on from the current state or, if there is none, from every initial state.

    Raises `ZanimError` if there is nowhere to start or nothing to do, and `Undefined` if the initial schema is.
    """
    problem = _as_asked(animation, fixed, goal, final)
    terms = _terms(problem, animation.engine)
    problem = scoped(problem, animation.engine, terms, animation.state or NOTHING)
    engine = problem.engine()
    constants = list(constants_in(engine, terms))
    problem = _from_initial(problem, engine) if animation.state is None else _from(animation.state, problem, engine)
    choices = [text for text in engine.provisos(conjunction(terms)) if not text.startswith("within the scope")]
    caveats = (*problem.caveats, *_unfixed(problem, engine), *choices)
    peers = tuple(_peers(problem, engine, terms, constants)) if symmetry else ()
    return problem._replace(chosen=dict(engine.chosen), peers=peers, caveats=caveats)


def _as_asked(animation: Animation, fixed: Valuation, goal: nodes.Term | None, final: nodes.Term | None) -> Problem:
    structure = animation.structure()
    if animation.state is None and animation.initial is not None:
        _check_not_generic(animation, animation.initial)
    initial = structure.initial if animation.state is None else None
    if animation.state is None and initial is None:
        raise error("no-initial", "no schema looks like an initial one", None, "name it with --init S, or with: do S")
    if not structure.operations:
        hint = "name some with --using Op, or with: using Op, ..."
        raise error("no-operations", "no schema looks like an operation on this state", None, hint)
    for name in structure.operations:
        _check_fits(animation, name, structure.variables)
    return Problem(
        animation.specification,
        animation.limits,
        animation.scopes,
        animation.pins.values,
        {},
        animation.names,
        fixed,
        dict(structure.variables),
        structure.operations,
        tuple(animation.invariants) if goal is None else (),
        goal,
        final,
        initial,
    )


def _check_not_generic(animation: Animation, schema: str) -> None:
    found = animation.specification.globals.get(schema)
    if found is not None and found.formals:
        raise error(
            "generic", f"{schema} is generic", None, f"name an instance, and use that: My{schema} ≙ {schema}[...]"
        )


def _check_fits(animation: Animation, operation: str, state: Mapping[str, Type]) -> None:
    signature = animation.specification.signature(operation)
    if signature is None:
        raise error("unknown-name", f"{operation} is no longer a schema", None, "choose again: using Op, ...")
    _check_not_generic(animation, operation)
    for name, type_ in signature.fields:
        held_as = state.get(name.removesuffix("'"))
        if held_as is None and is_primed(name):
            raise error("state-mismatch", f"{operation} sets {name}, but {name[:-1]} is not in the state")
        if held_as is not None and held_as != type_:
            here, there = (type_text(each, animation.specification) for each in (type_, held_as))
            raise error("state-mismatch", f"{name} is {here} in {operation}, but {there} in the state")


def _terms(problem: Problem, engine: Engine) -> list[Term]:
    """Everything that the search may evaluate."""
    terms = [engine.named(name).predicate for name in problem.schemas]
    terms += (problem.lowered(engine, each) for each in (*problem.invariants, problem.goal, problem.final) if each)
    types = {part.type for part in subterms(*terms) if part.type is not None}
    types |= {each.type for name in problem.schemas for each in engine.named(name).variables.values()}
    used = {part for type_ in types for part in parts(type_)}
    for target in problem.specification.globals.values():
        free = target.type.element if target.kind == "free" and isinstance(target.type, Power) else None
        if isinstance(free, Free) and free in used:
            terms += (engine.lowering.branch_domain(free, n) for n, (_, each) in enumerate(free.branches) if each)
    return terms


def _from(state: Valuation, problem: Problem, engine: Engine) -> Problem:
    values = within_scope(state, engine).values
    cut = [name for name, value in values.items() if value is not state.values[name]]
    caveats = (f"{listed(cut)} had no end of elements, and the search took those within the scope",) if cut else ()
    return problem._replace(
        starts=(tuple(values[name] for name in problem.variables),), caveats=problem.caveats + caveats
    )


def _from_initial(problem: Problem, engine: Engine) -> Problem:
    assert problem.initial is not None
    schema = engine.named(problem.initial)
    fixed = held(problem.fixed, schema.variables.values())
    state = tuple_of(schema.variables.get(f"{name}'") or schema.variables[name] for name in problem.variables)
    goal = Goal((Conjunct(schema.predicate),), tuple(schema.variables[name] for name in fixed), state, True, True)
    rows, trouble, *_ = solutions(engine, goal, tuple(fixed.values()))
    if isinstance(trouble, Undefined) and not rows:
        raise trouble
    reason = f"not every solution of {problem.initial} could be listed: {engine.describe(trouble)}" if trouble else ""
    return problem._replace(starts=tuple(rows), more_starts=reason)


def _unfixed(problem: Problem, engine: Engine) -> Iterator[str]:
    for name in problem.fixed.values:
        having = {each: inputs[name] for each in problem.operations if name in (inputs := engine.named(each).variables)}
        if not having:
            yield f"{name} is fixed, but none of these operations has it"
        if others := [each for each, variable in having.items() if not held(problem.fixed, [variable])]:
            yield f"{name} is not fixed in {listed(others)}, where it has another type"


def _peers(problem: Problem, engine: Engine, terms: Sequence[Term], constants: Sequence[Typed]) -> Iterator[Peers]:
    """Swapping two peers changes no constant and no fixed input, and leaves the set of starts as it is."""
    try:
        starts = Typed(frozenset(problem.starts), Power(Product(tuple(problem.variables.values()))))
    except Trouble:
        return
    for given in given_sets(problem):
        anchors = [each for each in (*supplied(problem), *constants) if Given(given) in parts(each.type)]
        scope = engine.scope_of(given)
        if scope is not None and all(value is not None for value, _ in anchors):
            candidates = scope - literals(given, problem, terms) - problem.specification.globals.keys()
            yield from peers_among(given, candidates, [*anchors, starts])
