"""Making the given sets of a problem finite: a default scope is the elements in sight, and at least one more."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from zanim.animation.valuations import Typed, Valuation
from zanim.checker.types import INTEGER, Given, Power, Product, Type, parts
from zanim.checker.wording import listed
from zanim.core.terms import Binder, Carrier, Constant, Datum, Term, subterms
from zanim.explorer.problem import Problem
from zanim.explorer.space import held
from zanim.explorer.splitting import split
from zanim.runtime.carriers import fresh_elements
from zanim.runtime.symbolic import Symbolic, finite, known_size
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.sight import elements_in
from zanim.syntax import nodes

_DEFAULT_SIZE = 3
# A constant that takes longer is left for the operation that needs it.
_SECONDS_FOR_A_CONSTANT = 2.0


def scoped(problem: Problem, engine: Engine, terms: Sequence[Term], state: Valuation) -> Problem:
    """The problem with a scope for each given set that `terms` may choose from, and its loose constants in scope."""
    givens = {Given(name) for name in given_sets(problem)}
    holders = [
        each for each in subterms(*terms) if isinstance(each, Constant) and not givens.isdisjoint(parts(each.type))
    ]
    known = [*supplied(problem), *_typed(state), *constants_in(engine, holders)]
    chosen = {name: Typed(value, problem.specification.globals[name].type) for name, value in engine.chosen.items()}
    scopes, caveats = {}, []
    for given in _unscoped(problem, engine, terms):
        seen = literals(given, problem, terms) | _elements(given, known)
        scopes[given] = frozenset([*seen, *islice(fresh_elements(given, seen), max(1, _DEFAULT_SIZE - len(seen)))])
    for given, scope in problem.scopes.items():
        if outside := _elements(given, chosen.values()) - scope:
            scopes[given] = scope = scope | outside
            caveats.append(f"the scope of {given} gained {listed(sorted(outside))}, which loose constants hold")
        if outside := _elements(given, _typed(state)) - scope:
            caveats.append(f"the state holds elements of {given} that are outside its scope: {listed(sorted(outside))}")
    return problem._replace(
        scopes={**problem.scopes, **scopes},
        defaulted=frozenset(scopes),
        chosen=dict(engine.chosen),
        caveats=tuple(caveats),
    )


def _elements(given: str, values: Iterable[Typed]) -> set[str]:
    if given == INTEGER.name:
        return set()
    return {each for value, type_ in values if value is not None for each in elements_in(value, type_, given)}


def constants_in(engine: Engine, terms: Sequence[Term]) -> Iterator[Typed]:
    """The value of each axiomatic constant in use, or None. This is also when the loose ones are chosen."""
    limits = engine.limits._replace(timeout=min(engine.limits.timeout, _SECONDS_FOR_A_CONSTANT))
    for constant in subterms(*terms):
        if isinstance(constant, Constant):
            value = None
            with suppress(Trouble), engine.budgeted(limits):
                value = None if constant.children else engine.compiler.value(constant, {}, written=False)
            yield Typed(value, constant.type)


def literals(given: str, problem: Problem, terms: Sequence[Term]) -> set[str]:
    """The elements that `terms`, or any other part of the specification, write out."""
    written = problem.specification.findings.types.items()
    strings = [
        Typed(term.value, type_)
        for term, type_ in written
        if isinstance(term, nodes.Constant) and type_ == Given(given)
    ]
    data = [Typed(each.value, each.type) for each in subterms(*terms) if isinstance(each, Datum) and each.type]
    return _elements(given, [*strings, *data])


def _typed(valuation: Valuation) -> Iterator[Typed]:
    return (Typed(value, type_) for _, value, type_ in valuation.entries())


def supplied(problem: Problem) -> list[Typed]:
    """The values that the user has supplied. A fixed string may be an element of any given set."""
    values = [*_typed(problem.names), *_typed(problem.fixed)]
    for name in problem.schemas:
        signature = problem.specification.signature(name)
        fields = signature.fields if signature else ()
        strings = [(problem.fixed.values.get(each), type_) for each, type_ in fields if isinstance(type_, Given)]
        values += (Typed(value, type_) for value, type_ in strings if type(value) is str and type_ != INTEGER)
    return values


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
    return [name for name in given_sets(problem) if Given(name) in used and engine.scope_of(name) is None]


def given_sets(problem: Problem) -> list[str]:
    return [name for name, target in problem.specification.globals.items() if target.kind == "given"]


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
