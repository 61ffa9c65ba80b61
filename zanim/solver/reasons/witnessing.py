"""Showing why a step was allowed: which branches it took, and what its hidden variables were."""

from __future__ import annotations

from collections.abc import Iterator

from zanim.core.building import at
from zanim.core.terms import Call, Datum, Term, Var, in_order
from zanim.solver.reasons.evidence import Evidence, rows_of
from zanim.solver.reasons.opening import branches_of, is_of_schemas
from zanim.solver.reasons.outline import Line, Outline, outline_of, variables_of
from zanim.solver.reasons.probing import Prober, Values
from zanim.solver.reasons.voice import Voice
from zanim.solver.reasons.wrapping import clipped, wrapped
from zanim.syntax.nodes import Markup

_GUARDS = 4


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
    else:
        yield from _guards(prober, voice, outline, values, depth)
    for line in outline.written:
        if _is_by_cases(line):
            yield from _branch(prober, voice, line, values, depth)


def _is_by_cases(line: Line) -> bool:
    return bool(branches_of(line.term)) and (is_of_schemas(line.term) or line.role == "effect")


def _guards(prober: Prober, voice: Voice, outline: Outline, values: Values, depth: int) -> Iterator[str]:
    """The last preconditions, which are the operation's own."""
    guards = [
        line
        for line in outline.written
        if line.role == "precondition" and line.origin and not line.equations and not _is_by_cases(line)
    ]
    for line in [each for each in guards if each.schema == guards[-1].schema][-_GUARDS:]:
        evidence = Evidence(prober, voice)
        evidence.in_favour(line.term, values)
        facts = clipped("; ".join(rows_of(evidence.facts)))
        yield from wrapped(f"{clipped(voice.line(line))} holds{': ' * bool(facts)}{facts}", depth)


def _hidden(voice: Voice, outline: Outline, hidden: list[Var], values: Values, depth: int) -> Iterator[str]:
    between = [variable for variable in hidden if outline.is_between(variable)]
    before = {variable.name: variable for variable in values if variable not in hidden}
    chosen = [voice.equation(variable, values[variable]) for variable in hidden if variable not in between]
    changes = [text for each in between if (text := _change(voice, before.get(each.name[:-1]), each, values))]
    for lead, rows in (("hidden variables:", chosen), ("between the composed operations:", changes)):
        if rows:
            yield from wrapped(lead, depth)
        for row in rows:
            yield from wrapped(row, depth + 1)


def _change(voice: Voice, old: Var | None, new: Var, values: Values) -> str:
    """A variable's value, as a change to its old one where that is shorter. Nothing if it is the same."""
    was, now = values[old] if old else None, values[new]
    if was is now or (type(was) is type(now) in (int, str, frozenset) and was == now):
        return ""
    if old and type(was) is type(now) is frozenset and len(was ^ now) < len(now) - 1:
        term: Term = old
        for operator, elements in (("∖", was - now), ("∪", now - was)):
            term = Call(operator, (term, Datum(elements, new.type)), new.type) if elements else term
        return f"{voice.term(new)} = {clipped(voice.term(term))}"
    return voice.equation(new, now)


def _branch(prober: Prober, voice: Voice, line: Line, values: Values, depth: int) -> Iterator[str]:
    branches = branches_of(line.term)
    names = voice.branch_names(line) if is_of_schemas(line.term) else [clipped(voice.term(each)) for each in branches]
    true = [(name, branch) for name, branch in zip(names, branches, strict=True) if prober.value(branch, values)]
    if true:
        others = f"; so does {', '.join(name for name, _ in true[1:])}" if true[1:] else ""
        yield from wrapped(f"the branch {true[0][0]} applies{others} ({voice.place(line)})", depth)
        yield from choices(prober, at(line.origin, true[0][1]), values, voice.markup, depth + 1)
