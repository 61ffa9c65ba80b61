"""Showing why a step was allowed: which branches it took, and what its hidden variables were."""

from __future__ import annotations

from collections.abc import Iterator

from zanim.core.building import at
from zanim.core.terms import Term, Var, in_order
from zanim.solver.locating import shortened
from zanim.solver.reasons.opening import branches_of, is_of_schemas
from zanim.solver.reasons.outline import AFTER, Line, Outline, outline_of, variables_of
from zanim.solver.reasons.probing import Prober, Values
from zanim.solver.reasons.voice import Voice
from zanim.solver.reasons.wrapping import wrapped
from zanim.syntax.nodes import Markup


def choices(prober: Prober, predicate: Term, values: Values, markup: Markup, depth: int) -> Iterator[str]:
    """Lines about a predicate that holds, all of whose free variables have values."""
    lowering = prober.engine.lowering
    outline = outline_of(lowering, predicate, frozenset(values), deep=True)
    mentioned = variables_of(outline.lines)
    hidden = [variable for variable in outline.hidden if variable in mentioned]
    voice = Voice(lowering, outline, [*hidden, *in_order(predicate.free)], markup)
    if hidden:
        terms = [line.term for line in outline.lines if not line.term.free.isdisjoint(hidden)]
        found = prober.sample(terms, values, hidden, 1).solutions
        if not found:
            yield from wrapped("the hidden variables' values were not found again within the limits", depth)
            return
        values = {**values, **found[0]}
        yield from _hidden(voice, outline, hidden, values, depth)
    for line in outline.written:
        if branches_of(line.term) and (is_of_schemas(line.term) or line.role == "effect"):
            yield from _branch(prober, voice, line, values, depth)


def _hidden(voice: Voice, outline: Outline, hidden: list[Var], values: Values, depth: int) -> Iterator[str]:
    between = [variable for variable in hidden if outline.stages.get(variable, AFTER) < AFTER]
    before = {variable.name: value for variable, value in values.items() if variable not in hidden}
    changed = [variable for variable in between if not _is_same(before.get(variable.name[:-1]), values[variable])]
    for lead, variables in (
        ("hidden variables:", [variable for variable in hidden if variable not in between]),
        ("inside the composition, where it differs from the state before:", changed),
    ):
        if variables:
            yield from wrapped(lead, depth)
        for variable in variables:
            yield from wrapped(voice.equation(variable, values[variable]), depth + 1)


def _is_same(old: object, new: object) -> bool:
    return old is new or (type(old) is type(new) in (int, str, frozenset) and old == new)


def _branch(prober: Prober, voice: Voice, line: Line, values: Values, depth: int) -> Iterator[str]:
    branches = branches_of(line.term)
    names = voice.branch_names(line) if is_of_schemas(line.term) else [shortened(voice.term(each)) for each in branches]
    true = [(name, branch) for name, branch in zip(names, branches, strict=True) if prober.value(branch, values)]
    if true:
        others = f"; so does {', '.join(name for name, _ in true[1:])}" if true[1:] else ""
        yield from wrapped(f"the branch {true[0][0]} applies{others} ({voice.place(line)})", depth)
        yield from choices(prober, at(line.origin, true[0][1]), values, voice.markup, depth + 1)
