"""Opening a predicate into one list of conjuncts, or into its alternatives.

(∃ y • P ∧ Q) ∧ P ∧ ¬ (R ∨ S)   becomes   P, Q, ¬ R, ¬ S   with y hidden
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from functools import lru_cache
from typing import NamedTuple

from zanim.checker.types import INTEGER
from zanim.core.building import at, component, conjunction, disjunction, equal, negation, number
from zanim.core.substitution import without_capture
from zanim.core.terms import TRUE, At, Binder, Call, Datum, Named, Origin, Term, Var, bare, items_of
from zanim.runtime.budget import check_time

_FLIPPED = {"<": "≥", "≤": ">", ">": "≤", "≥": "<"}


class Conjunct(NamedTuple):
    """An `assumed` conjunct may be used to find values, but is never tested: whoever asks knows it or checks it."""

    term: Term
    origin: Origin | None = None
    assumed: bool = False


def flatten(predicate: Term, taken: Iterable[Var] = ()) -> tuple[list[Conjunct], list[Var]]:
    """The conjuncts, each once, and the hidden variables that were opened, none of which is among those `taken`."""
    opening = Opening({*predicate.free, *taken})
    opening.add(predicate, None)
    return [Conjunct(term, origin) for term, origin in opening.conjuncts.items()], opening.hidden


class Opening:
    """Adds each variable that it opens to `taken`."""

    def __init__(self, taken: set[Var]) -> None:
        self.conjuncts: dict[Term, Origin | None] = {}
        self.hidden: list[Var] = []
        self._taken = taken
        self._seen: set[Term] = {TRUE}

    def add(self, term: Term, origin: Origin | None) -> None:
        if term in self._seen:
            return
        self._seen.add(term)
        match term:
            case At(place, body):
                self.add(body, place)
            case Named(_, body):
                self.add(body, origin)
            case Binder("∃"):
                self.add(self._opened(term), origin)
            case Call("∧", parts):
                for part in parts:
                    self.add(part, origin)
            case Call("¬", (inner,)) if _negates_to_conjunction(bare(inner)):
                self.add(opposite(inner), origin)
            case Call("=", (left, right)) if not term.partial and (pairs := paired(left, right)):
                for pair in pairs:
                    self.add(equal(*pair), origin)
            case _:
                self.conjuncts[term] = origin

    def _opened(self, binder: Binder) -> Term:
        check_time()
        check_time()
        binder = without_capture(binder, self._taken)
        self._taken.update(binder.variables)
        self.hidden += binder.variables
        return conjunction((binder.condition, binder.body))


def connected_groups(conjuncts: Iterable[Conjunct], known: Set[Var]) -> list[list[Conjunct]]:
    """The conjuncts in groups that share no unknown, each in the order given."""
    listed = list(conjuncts)
    groups: list[tuple[set[Var], list[int]]] = []
    for position, conjunct in enumerate(listed):
        unknowns, members = set(conjunct.term.free - known), [position]
        for group in [group for group in groups if not unknowns.isdisjoint(group[0])]:
            groups.remove(group)
            unknowns |= group[0]
            members += group[1]
        groups.append((unknowns, members))
    return [[listed[position] for position in positions] for positions in sorted(sorted(each) for _, each in groups)]


def paired(left: Term, right: Term) -> list[tuple[Term, Term]]:
    """The components of two tuples side by side, if both are written out."""
    sides = items_of(left), items_of(right)
    if not all(items or isinstance(side, Datum) for items, side in zip(sides, (left, right), strict=True)):
        return []
    return [(component(left, i), component(right, i)) for i in range(len(sides[0] or sides[1] or ()))]


def _negates_to_conjunction(term: Term) -> bool:
    if isinstance(term, Call):
        return term.operator in ("∨", "⇒", "¬")
    return isinstance(term, Datum) or (isinstance(term, Binder) and term.kind == "∀")


@lru_cache(4096)
def opposite(term: Term) -> Term:
    """The negation, pushed in by one level where it can be."""
    match term:
        case At(origin, body):
            return at(origin, opposite(body))
        case Named(_, body):
            return opposite(body)
        case Call("∧", parts):
            return disjunction(map(negation, parts))
        case Call("∨", parts):
            return conjunction(map(negation, parts))
        case Call("⇒", (condition, consequence)):
            return conjunction((condition, negation(consequence)))
        case Call("⇔", (left, right)):
            return Call("⇔", (left, negation(right)))
        case Call(operator, operands) if operator in _FLIPPED:
            return Call(_FLIPPED[operator], operands)
        case Call("∈", (element, elements)) if not term.partial and element.type == INTEGER:
            if ends := _ends_of(bare(elements)):
                return disjunction(Call(relation, (element, end)) for relation, end in zip("<>", ends, strict=False))
        case Binder("∀", variables, condition, body):
            return Binder("∃", variables, condition, negation(body))
    return negation(term)


def _ends_of(numbers: Term) -> tuple[Term, ...]:
    """The least of a run of integers, and the greatest if it has one."""
    match numbers:
        case Call("ℕ" | "ℕ₁" as name):
            return (number(int(name == "ℕ₁")),)
        case Call("..", ends):
            return ends
        case Datum(value) if value and max(value) - min(value) < len(value):
            return number(min(value)), number(max(value))
    return ()


@lru_cache(4096)
def alternatives(term: Term) -> tuple[Term, ...]:
    """Predicates of which the term is the disjunction; itself alone if it is not one."""
    match bare(term):
        case Call("∨", parts):
            found = parts
        case Call("⇒", (condition, consequence)):
            found = (negation(condition), consequence)
        case Call("⇔", (left, right)):
            found = (conjunction((left, right)), conjunction((negation(left), negation(right))))
        case Call("¬", (inner,)) if isinstance(core := bare(inner), Call) and core.operator in ("∧", "⇔", "∈"):
            pushed = opposite(core)
            return alternatives(pushed) if isinstance(pushed, Call) and pushed.operator in ("∨", "⇔") else (term,)
        case Call("=", (left, right)):
            return _by_cases(left, right) or _by_cases(right, left) or (term,)
        case _:
            return (term,)
    return tuple(each for part in found for each in alternatives(part))


def _by_cases(side: Term, other: Term) -> tuple[Term, ...]:
    match side:
        case Call("if", (condition, then, otherwise)) if not condition.partial:
            return (
                conjunction((condition, equal(other, then))),
                conjunction((negation(condition), equal(other, otherwise))),
            )
    return ()


class Clause(NamedTuple):
    """That for all values of the variables, the guards imply the claim."""

    variables: tuple[Var, ...]
    guards: tuple[Term, ...]
    claim: Term


def clauses(term: Term, variables: tuple[Var, ...] = (), guards: tuple[Term, ...] = ()) -> Iterator[Clause]:
    """The clauses of which the term is the conjunction. An equivalence is one claim."""
    match term := bare(term):
        case Call("∧", parts):
            for part in parts:
                yield from clauses(part, variables, guards)
        case Call("⇒", (condition, consequence)):
            yield from clauses(consequence, variables, guards + lines_of(condition))
        case Binder("∀"):
            term = without_capture(term, {*variables, *(variable for guard in guards for variable in guard.free)})
            yield from clauses(term.body, variables + term.variables, guards + lines_of(term.condition))
        case _:
            yield Clause(variables, guards, term)


def lines_of(term: Term) -> tuple[Term, ...]:
    term = bare(term)
    if isinstance(term, Call) and term.operator == "∧":
        return tuple(line for part in term.children for line in lines_of(part))
    return () if term is TRUE else (term,)
