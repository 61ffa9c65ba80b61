"""Posing a problem from an animation: its operations, its starting states, scopes for what has none, and its peers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from zanim.animation.animation import Animation
from zanim.animation.valuations import NOTHING, Typed, Valuation, is_primed
from zanim.checker.types import INTEGER, Free, Given, Power, Product, Type, parts
from zanim.checker.wording import listed, type_text
from zanim.core.building import conjunction, tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Binder, Carrier, Constant, Term, subterms
from zanim.explorer.goals import solutions
from zanim.explorer.problem import Peers, Problem
from zanim.explorer.renaming import peers_among
from zanim.explorer.space import held
from zanim.explorer.splitting import split
from zanim.runtime.carriers import fresh_elements
from zanim.runtime.symbolic import Symbolic, finite, known_size
from zanim.runtime.trouble import Trouble, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.sight import elements_in
from zanim.solver.steps import Goal
from zanim.syntax import nodes
from zanim.syntax.diagnostics import error

_DEFAULT_SIZE = 3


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
    known = [*_given(problem), *_typed(animation.state or NOTHING), *_constants(animation.engine, terms)]
    defaults = {given: _default_scope(given, problem, known) for given in _unscoped(problem, animation.engine, terms)}
    problem = problem._replace(
        scopes={**problem.scopes, **defaults}, defaulted=frozenset(defaults), chosen=dict(animation.engine.chosen)
    )
    engine = problem.engine()
    constants = list(_constants(engine, terms))
    problem = _from_initial(problem, engine) if animation.state is None else _from(animation.state, problem, engine)
    choices = [text for text in engine.provisos(conjunction(terms)) if not text.startswith("within the scope")]
    caveats = (*problem.caveats, *_unfixed(problem, engine), *_outside(problem, animation.state or NOTHING), *choices)
    peers = tuple(_peers(problem, engine, constants)) if symmetry else ()
    return problem._replace(chosen=dict(engine.chosen), peers=peers, caveats=caveats)


def _as_asked(animation: Animation, fixed: Valuation, goal: nodes.Term | None, final: nodes.Term | None) -> Problem:
    structure = animation.structure()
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


def _check_fits(animation: Animation, operation: str, state: Mapping[str, Type]) -> None:
    signature = animation.specification.signature(operation)
    if signature is None:
        raise error("unknown-name", f"{operation} is no longer a schema", None, "choose again: using Op, ...")
    for name, type_ in signature.fields:
        held_as = state.get(name.removesuffix("'"))
        if held_as is None and is_primed(name):
            raise error("state-mismatch", f"{operation} sets {name}, but {name[:-1]} is not in the state")
        if held_as is not None and held_as != type_:
            here, there = (type_text(each, animation.specification) for each in (type_, held_as))
            raise error("state-mismatch", f"{name} is {here} in {operation}, but {there} in the state")


def _schemas(problem: Problem) -> list[str]:
    return [*problem.operations, *filter(None, [problem.initial])]


def _terms(problem: Problem, engine: Engine) -> list[Term]:
    """Everything that the search may evaluate."""
    terms = [engine.named(name).predicate for name in _schemas(problem)]
    terms += (problem.lowered(engine, each) for each in (*problem.invariants, problem.goal, problem.final) if each)
    types = {part.type for part in subterms(*terms) if part.type is not None}
    types |= {each.type for name in _schemas(problem) for each in engine.named(name).variables.values()}
    used = {part for type_ in types for part in parts(type_)}
    for target in problem.specification.globals.values():
        free = target.type.element if target.kind == "free" and isinstance(target.type, Power) else None
        if isinstance(free, Free) and free in used:
            terms += (engine.lowering.branch_domain(free, n) for n, (_, each) in enumerate(free.branches) if each)
    return terms


def _typed(valuation: Valuation) -> Iterator[Typed]:
    return (Typed(value, type_) for _, value, type_ in valuation.entries())


def _given(problem: Problem) -> list[Typed]:
    """The values that the user has supplied. A fixed string may be an element of any given set."""
    values = [*_typed(problem.names), *_typed(problem.fixed)]
    for name in _schemas(problem):
        signature = problem.specification.signature(name)
        fields = signature.fields if signature else ()
        strings = [(problem.fixed.values.get(each), type_) for each, type_ in fields if isinstance(type_, Given)]
        values += (Typed(value, type_) for value, type_ in strings if type(value) is str and type_ != INTEGER)
    return values


def _constants(engine: Engine, terms: Sequence[Term]) -> Iterator[Typed]:
    """The value of each axiomatic constant in use, or None. This is also when the loose ones are chosen."""
    for constant in subterms(*terms):
        if isinstance(constant, Constant):
            value = None
            with suppress(Trouble):
                value = None if constant.children else engine.evaluate(constant)
            yield Typed(value, constant.type)


def _unscoped(problem: Problem, engine: Engine, terms: Sequence[Term]) -> list[str]:
    """The given sets without a scope that the search may have to choose from."""
    types: set[Type] = set()
    for name in problem.operations:
        pieces = split(engine.named(name), problem.variables)
        free = (each for each in pieces.inputs if each.name not in held(problem.fixed, pieces.inputs))
        types.update(each.type for each in (*free, *pieces.outputs, *pieces.written.values()))
    if problem.initial is not None:
        types.update(each.type for each in engine.named(problem.initial).variables.values())
    for term in subterms(*terms):
        if isinstance(term, Carrier):
            types.add(term.element)
        elif isinstance(term, Binder):
            types.update(each.type for each in term.variables)
    used = {part for type_ in types for part in parts(type_)}
    return [name for name in _given_sets(problem) if Given(name) in used and engine.scope_of(name) is None]


def _given_sets(problem: Problem) -> list[str]:
    return [name for name, target in problem.specification.globals.items() if target.kind == "given"]


def _literals(given: str, problem: Problem) -> set[str]:
    """The elements that the specification, the goal or the invariants write out."""
    specification = problem.specification
    predicates = [each for each in (*problem.invariants, problem.goal, problem.final) if each is not None]
    findings = [specification.findings, *(problem.checked(each).findings for each in predicates)]
    typed = (pair for each in findings for pair in each.types.items())
    return {
        term.value
        for term, type_ in typed
        if isinstance(term, nodes.Constant) and type(term.value) is str and (type_ == Given(given) or not type_.settled)
    }


def _default_scope(given: str, problem: Problem, known: Iterable[Typed]) -> frozenset[str]:
    """The elements in sight, and at least one more."""
    seen = _literals(given, problem).union(*(elements_in(v, type_, given) for v, type_ in known if v is not None))
    return frozenset([*seen, *islice(fresh_elements(given, seen), max(1, _DEFAULT_SIZE - len(seen)))])


def _from(state: Valuation, problem: Problem, engine: Engine) -> Problem:
    values = within_scope(state, engine).values
    cut = [name for name, value in values.items() if value is not state.values[name]]
    caveats = (f"{listed(cut)} had no end of elements, and the search took those within the scope",) if cut else ()
    return problem._replace(starts=(tuple(values[name] for name in problem.variables),), caveats=caveats)


def within_scope(state: Valuation, engine: Engine) -> Valuation:
    """A state that was reached before a given set had a scope may hold all of it, as in `free = PID`."""
    values = dict(state.values)
    for name, value, type_ in state.entries():
        if isinstance(value, Symbolic) and isinstance(type_, Power):
            with suppress(Trouble), engine.budgeted():
                carrier = engine.compiler.carrier(type_.element)
                if isinstance(known_size(carrier), int):
                    values[name] = frozenset(each for each in carrier if each in value)
                elif not isinstance(type_.element, Given) and (pairs := _by_argument(value, type_, engine)) is not None:
                    values[name] = pairs
    return Valuation(values, state.types)


def _by_argument(relation: Symbolic, type_: Power, engine: Engine) -> frozenset[Value] | None:
    """A relation such as `λ a : ACCOUNT • 0`, whose results are not from a finite type."""
    if not isinstance(type_.element, Product) or len(type_.element.items) != 2:
        return None
    arguments = engine.compiler.carrier(type_.element.items[0])
    if not isinstance(known_size(arguments), int):
        return None
    return frozenset((argument, result) for argument in arguments for result in finite(relation.image(argument)))


def _from_initial(problem: Problem, engine: Engine) -> Problem:
    assert problem.initial is not None
    schema = engine.named(problem.initial)
    fixed = held(problem.fixed, schema.variables.values())
    state = tuple_of(schema.variables.get(f"{name}'") or schema.variables[name] for name in problem.variables)
    goal = Goal((Conjunct(schema.predicate),), tuple(schema.variables[name] for name in fixed), state, True, True)
    rows, trouble, _ = solutions(engine, goal, tuple(fixed.values()))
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


def _outside(problem: Problem, state: Valuation) -> Iterator[str]:
    """A scope that leaves out elements in use is allowed, but is easily a slip."""
    for given, scope in problem.scopes.items():
        inside = set[str]().union(
            *(elements_in(value, type_, given) for value, type_ in _typed(state) if given != INTEGER.name)
        )
        if outside := sorted(inside - scope):
            yield f"the state holds elements of {given} that are outside its scope: {listed(outside)}"


def _peers(problem: Problem, engine: Engine, constants: Sequence[Typed]) -> Iterator[Peers]:
    """Swapping two peers changes no constant and no fixed input, and leaves the set of starts as it is."""
    try:
        starts = Typed(frozenset(problem.starts), Power(Product(tuple(problem.variables.values()))))
    except Trouble:
        return
    for given in _given_sets(problem):
        anchors = [each for each in (*_given(problem), *constants) if Given(given) in parts(each.type)]
        scope = engine.scope_of(given)
        if scope is not None and all(value is not None for value, _ in anchors):
            candidates = scope - _literals(given, problem) - problem.specification.globals.keys()
            yield from peers_among(given, candidates, [*anchors, starts])
