"""What the functions and sets that are evaluated on demand have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple, Protocol

from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Constant, Datum, Term, Var, subterms
from zanim.runtime.budget import briefly
from zanim.runtime.search import Search
from zanim.runtime.symbolic import Symbolic, sample, subset
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.compiler import Compiler
from zanim.solver.locating import place

BRIEF = 300


class Record(Protocol):
    """What keeps track of zanim's choices."""

    def chose(self, constant: Constant, what: str) -> None: ...

    def contradiction(self, reason: str, about: Term) -> Trouble: ...


class Setting(NamedTuple):
    """A constant and the values of its generic parameters.

    `others` are its axioms that are not read as rules, and `later` those of other boxes that could constrain it.
    """

    constant: Constant
    values: Mapping[Var, Value]
    compiler: Compiler
    others: tuple[Conjunct, ...]
    later: tuple[Conjunct, ...]
    record: Record

    @property
    def name(self) -> str:
        return self.constant.target.name

    def chose(self, what: str) -> None:
        """Say that something had to be chosen, and which axioms the choice might break."""
        origins = (each.origin._replace(schema=None) for each in (*self.others, *self.later) if each.origin)
        places = ", ".join(dict.fromkeys(map(place, origins)))
        self.record.chose(
            self.constant, f"{self.name} {what}" + (f", unchecked in full against {places}" if places else "")
        )

    def contradiction(self, reason: str) -> Trouble:
        return self.record.contradiction(reason, self.constant)

    def in_sight(self, terms: Iterable[Term]) -> tuple[Value, ...]:
        found = list(self.values.values())
        for term in subterms(*terms):
            if isinstance(term, Datum | Constant) and not term.free:
                with suppress(Trouble):
                    found.append(self.compiler.value(term, {}))
        return tuple(found)


def plainly_within(part: Value, whole: Value) -> bool:
    with suppress(Trouble), briefly(BRIEF):
        return subset(part, whole)
    return False


class Where(Symbolic):
    """The elements that pass a test, which looks at nothing but the `others`."""

    def __init__(self, elements: Value, test: Callable[[Value], bool], *others: Value) -> None:
        self.operands, self._test = (elements, *others), test
        self.given = getattr(elements, "given", "")

    def __contains__(self, value: Value) -> bool:
        return value in self.operands[0] and self._test(value)

    def sample(self, search: Search) -> Iterable[Value]:
        return filter(self._test, sample(self.operands[0], search))
