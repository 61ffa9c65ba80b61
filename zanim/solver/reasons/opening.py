"""Opening a schema's predicate into the predicates that the user wrote, each with every place where it was written.

(∃ y • S ∧ T) ∧ S   becomes   the lines of S and of T,   with y hidden

Unlike the solver's own flattening, this leaves a predicate whole if the user wrote it as one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

from zanim.core.substitution import without_capture
from zanim.core.terms import TRUE, At, Binder, Call, Named, Origin, Term, Var, bare

_Places = tuple[Origin, ...]


class Opened:
    """`places` is in the order of writing. With `deep`, an `∃` that the user wrote as a predicate is opened too."""

    def __init__(self, predicate: Term, taken: Iterable[Var] = (), deep: bool = False) -> None:
        self.places: dict[Term, _Places] = {}
        self.hidden: list[Var] = []
        self._taken = {*predicate.free, *taken}
        self._seen: set[tuple[Term, _Places]] = set()
        self._deep = deep
        self._add(predicate, (), ())

    def _add(self, term: Term, here: _Places, uses: _Places) -> None:
        """`uses` are the places where a schema that holds the term stands as a predicate."""
        key = term, uses if isinstance(term, At) else here + uses
        if term is TRUE or key in self._seen:
            return
        self._seen.add(key)
        match term:
            case At(origin, body):
                self._add(body, (origin,), uses)
            case Named(_, body):
                self._add(body, here, here + uses)
            case Call("∧", parts):
                for part in parts:
                    self._add(part, here, uses)
            case Binder("∃") if self._deep or is_of_schemas(term):
                binder = without_capture(term, self._taken)
                self._taken.update(binder.variables)
                self.hidden += binder.variables
                self._add(binder.condition, here, uses)
                self._add(binder.body, here, uses)
            case _:
                self.places[term] = tuple(dict.fromkeys(self.places.get(term, ()) + here + uses))


@lru_cache(4096)
def is_of_schemas(term: Term) -> bool:
    """Whether a predicate is built from schemas, whose own predicates have places."""
    return isinstance(term, At) or any(is_of_schemas(child) for child in term.children if child.type is None)


def located(predicate: Term) -> Iterator[At]:
    """Each predicate with a place, through every connective and quantifier."""
    seen: set[Term] = set()
    pending = [predicate]
    while pending:
        if (term := pending.pop()) not in seen:
            seen.add(term)
            if isinstance(term, At):
                yield term
            pending += (child for child in term.children if child.type is None)


def branches_of(term: Term) -> tuple[Term, ...]:
    """The operands of a disjunction; none of any other predicate."""
    return term.children if isinstance(term := bare(term), Call) and term.operator == "∨" else ()
