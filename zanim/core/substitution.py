"""Replacing terms inside a term, without capturing a variable.

(∃ y • x < y)[x := y + 1]   becomes   ∃ y₁ • y + 1 < y₁
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Set
from functools import lru_cache

from zanim.core.building import at, call, named, unused
from zanim.core.terms import At, Binder, Call, Constant, Named, Term, Var


def substitution(mapping: Mapping[Var, Term]) -> Callable[[Term], Term]:
    """A function that applies the mapping, and shares its work between the terms that it is given."""
    done: dict[Term, Term] = {old: new for old, new in mapping.items() if old is not new}
    changed = frozenset(done)

    def apply(term: Term) -> Term:
        if changed.isdisjoint(term.free):
            return term
        if (result := done.get(term)) is None:
            if isinstance(term, Binder):
                result = _under(term, frozenset((old, done[old]) for old in term.free if old in changed))
            else:
                result = rebuilt(term, tuple(map(apply, term.children)))
            done[term] = result
        return result

    return apply


def substitute(term: Term, mapping: Mapping[Var, Term]) -> Term:
    return substitution(mapping)(term)


@lru_cache(4096)
def _under(binder: Binder, pairs: frozenset[tuple[Var, Term]]) -> Term:
    """Remembered, because a schema that is composed with itself holds the same binder twice at every level."""
    mapping = dict(pairs)
    binder = without_capture(binder, {variable for new in mapping.values() for variable in new.free})
    apply = substitution(mapping)
    return Binder(binder.kind, binder.variables, apply(binder.condition), apply(binder.body))


def without_capture(binder: Binder, incoming: Set[Var]) -> Binder:
    """The same binder, binding none of the variables that are about to be mentioned inside it."""
    if incoming.isdisjoint(binder.variables):
        return binder
    taken = {*incoming, *binder.free, *binder.variables}
    renaming: dict[Var, Var] = {}
    for variable in binder.variables:
        renaming[variable] = unused(variable.name, variable.type, taken) if variable in incoming else variable
        taken.add(renaming[variable])
    apply = substitution(renaming)
    return Binder(binder.kind, tuple(renaming.values()), apply(binder.condition), apply(binder.body))


def rebuilt(term: Term, children: tuple[Term, ...]) -> Term:
    """The same kind of term with other children."""
    match term:
        case Call(operator):
            return call(operator, children, term.type)
        case At(origin):
            return at(origin, children[0])
        case Named(name):
            return named(name, children[0])
        case Constant(target):
            return Constant(target, term.type, term.actuals, children)
        case Binder(kind, variables):
            return Binder(kind, variables, *children)
    return term


def replace(term: Term, mapping: Mapping[Term, Term]) -> Term:
    """Replace whole subterms, except where a binder gives one of their variables another meaning.

    The replacements must not mention a variable that `term` binds.
    """
    done = dict(mapping)

    def apply(part: Term) -> Term:
        if part not in done:
            if isinstance(part, Binder) and any(not old.free.isdisjoint(part.variables) for old in mapping):
                inner = {old: new for old, new in mapping.items() if old.free.isdisjoint(part.variables)}
                done[part] = replace(part, inner)
            else:
                children = tuple(map(apply, part.children))
                done[part] = part if children == part.children else rebuilt(part, children)
        return done[part]

    return apply(term)
