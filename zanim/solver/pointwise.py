"""What the functions and sets that are evaluated on demand have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Constant, Datum, Term, Var, subterms
from zanim.runtime.budget import briefly
from zanim.runtime.search import Search
from zanim.runtime.symbolic import Symbolic, sample, subset
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.compiler import Compiler
from zanim.solver.locating import place

# The serial number of variables that no rule uses.
APART = 1_000_000
BRIEF = 300


class Setting(NamedTuple):
    """A constant, the values of its generic parameters, and those of its axioms that are not read as rules."""

    constant: Constant
    values: Mapping[Var, Value]
    compiler: Compiler
    others: tuple[Conjunct, ...]
    report: Callable[[Constant, str], None]

    @property
    def name(self) -> str:
        return self.constant.target.name

    def chose(self, what: str) -> None:
        """Say that something had to be chosen, and which axioms the choice might break."""
        places = ", ".join(
            dict.fromkeys(place(each.origin._replace(schema=None)) for each in self.others if each.origin)
        )
        self.report(self.constant, f"{self.name} {what}" + (f", unchecked in full against {places}" if places else ""))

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
