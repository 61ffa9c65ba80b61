"""Parting an operation into what it says itself, the laws of its state schemas, and what it leaves alone.

[ΔS; n? : ℕ | x' = x + n? ∧ y' = y]   with S ≙ [x, y : ℤ | x < y]
has the law x < y, writes only x, and itself says n? ∈ ℕ ∧ x' = x + n?
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from zanim.animation.valuations import is_output, is_primed
from zanim.checker.types import Type
from zanim.core.building import at, conjunction, disjunction, exists
from zanim.core.conjuncts import Conjunct, flatten
from zanim.core.schemas import Schema
from zanim.core.substitution import substitution
from zanim.core.terms import OUTER, TRUE, Call, Term, Var, bare


class Parts(NamedTuple):
    """`laws` hold before the step and after it, and are over plain variables. `promises` are the laws of the
    after-state that the step could break. A primed variable that is not `written` has given way to the plain one.
    `before` has a variable for all of the state, even what the operation does not mention."""

    own: tuple[Conjunct, ...]
    laws: tuple[Conjunct, ...]
    promises: tuple[Conjunct, ...]
    before: tuple[Var, ...]
    inputs: tuple[Var, ...]
    outputs: tuple[Var, ...]
    written: dict[str, Var]


def split(schema: Schema, state: Mapping[str, Type]) -> Parts:
    variables = schema.variables
    before = {name: variables[name] for name in state if name in variables}
    after = {name: variables[f"{name}'"] for name in state if f"{name}'" in variables}
    plain = {after[name]: before[name] for name in after if name in before}
    conjuncts = {conjunct.term: conjunct for conjunct in _factored(schema.predicate, variables.values())[0]}
    laws = dict(_laws(conjuncts, plain))
    kept = {new: old for new, old in plain.items() if {Call("=", (new, old)), Call("=", (old, new))} & conjuncts.keys()}
    frame = substitution(kept)
    stated = {conjunct.term for pair in laws.items() for conjunct in pair}
    own = (conjunct._replace(term=frame(term)) for term, conjunct in conjuncts.items() if term not in stated)
    others = [each for name, each in variables.items() if name not in state and not is_primed(name)]
    return Parts(
        tuple(conjunct for conjunct in own if conjunct.term is not TRUE),
        tuple(laws),
        tuple(new._replace(term=frame(new.term)) for new in laws.values() if not new.term.free <= kept.keys()),
        tuple(before.get(name) or Var(name, type_, OUTER) for name, type_ in state.items()),
        tuple(each for each in others if not is_output(each.name)),
        tuple(each for each in others if is_output(each.name)),
        {name: variable for name, variable in after.items() if variable not in kept},
    )


def _laws(conjuncts: Mapping[Term, Conjunct], plain: Mapping[Var, Var]) -> Iterator[tuple[Conjunct, Conjunct]]:
    """Pairs of conjuncts that are one written predicate, said of the state before and of the state after."""
    unprimed = substitution(plain)
    for term, conjunct in conjuncts.items():
        twin = conjuncts.get(unprimed(term)) if term.free and term.free <= plain.keys() else None
        if twin is not None and twin.origin == conjunct.origin:
            yield twin, conjunct


def _factored(predicate: Term, taken: Iterable[Var]) -> tuple[list[Conjunct], list[Var]]:
    """Like `flatten`, but (P ∧ A) ∨ (P ∧ B) gives P and A ∨ B, so that the laws of `Ok ∨ Error` come to the top."""
    conjuncts, hidden = flatten(predicate, taken)
    live = {*taken, *hidden, *predicate.free}
    return [part for conjunct in conjuncts for part in _common_first(conjunct, live)], hidden


def _common_first(conjunct: Conjunct, live: set[Var]) -> list[Conjunct]:
    whole = bare(conjunct.term)
    if not (isinstance(whole, Call) and whole.operator == "∨"):
        return [conjunct]
    branches = [_factored(at(conjunct.origin, branch), live) for branch in whole.children]
    shared = set.intersection(*({line.term for line in lines if line.term.free <= live} for lines, _ in branches))
    if not shared:
        return [conjunct]
    rests = (
        exists(hidden, conjunction(at(line.origin, line.term) for line in lines if line.term not in shared))
        for lines, hidden in branches
    )
    return [*(line for line in branches[0][0] if line.term in shared), conjunct._replace(term=disjunction(rests))]
