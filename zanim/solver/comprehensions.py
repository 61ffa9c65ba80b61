"""A set comprehension that could not be written out. Each question put to it is planned as a query of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from zanim.core.building import conjunction, equal, member, type_of, unused
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Binder, Call, Constant, Datum, Term, Var, in_order, subterms
from zanim.runtime.search import Search, endless
from zanim.runtime.symbolic import Symbolic
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.agenda import TEMPORARY
from zanim.solver.inverting import pair_of, related
from zanim.solver.steps import Goal

if TYPE_CHECKING:
    from zanim.solver.compiler import Compiler


def goal_of(binder: Binder, known: tuple[Var, ...]) -> Goal:
    """To find the values of a comprehension's or a μ's body."""
    if not binder.body.partial and not binder.body.heavy and binder.body.free >= set(binder.variables):
        return Goal((Conjunct(binder.condition),), known, binder.body)
    result = _beside(binder, binder.body)
    return Goal((Conjunct(conjunction((binder.condition, equal(result, binder.body)))),), known, result)


def _beside(binder: Binder, like: Term) -> Var:
    return unused(TEMPORARY, type_of(like), {*binder.free, *binder.variables})


class Comprehension(Symbolic):
    def __init__(self, compiler: Compiler, binder: Binder, values: Mapping[Var, Value]) -> None:
        self._compiler, self._binder, self._values = compiler, binder, values
        variables = in_order(binder.free)
        self.source = binder, variables, tuple(values[variable] for variable in variables)
        self.whole = binder.whole

    @cached_property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        found = list(self._values.values())
        for term in subterms(self._binder):
            if isinstance(term, Datum | Constant) and not term.free:
                with suppress(Trouble):
                    found.append(self._compiler.value(term, {}))
        return tuple(found)

    def _asked(self, term: Term, variable: Var, value: Value) -> Value:
        return self._compiler.value(term, {**self._values, variable: value})

    def __contains__(self, value: Value) -> bool:
        x = _beside(self._binder, self._binder.body)
        return bool(self._asked(member(x, self._binder), x, value))

    def apply(self, value: Value) -> Value:
        argument, result = pair_of(self._binder)
        x = _beside(self._binder, argument)
        return self._asked(Call("apply", (self._binder, x), result.type), x, value)

    def _related(self, value: Value, side: int) -> Value:
        x = _beside(self._binder, pair_of(self._binder)[side])
        return self._asked(related(self._binder, x, side), x, value)

    def image(self, value: Value) -> Value:
        return self._related(value, 0)

    def preimage(self, value: Value) -> Value:
        return self._related(value, 1)

    def domain(self) -> Value:
        binder = self._binder
        return self._compiler.value(Binder("set", binder.variables, binder.condition, pair_of(binder)[0]), self._values)

    def sample(self, search: Search) -> Iterator[Value]:
        _, variables, values = self.source
        plan = self._compiler.generator(goal_of(self._binder, variables)._replace(ordered=True))
        inner = Search(search.width, search.integers)
        found: set[Value] = set()
        for solution in plan(inner, *values):
            self._pass_on(inner, search)
            if solution not in found:
                found.add(solution)
                yield solution
        self._pass_on(inner, search)
        if not inner.truncated:
            inner.conclude(found)

    def _pass_on(self, inner: Search, outer: Search) -> None:
        if inner.truncated and not outer.truncated:
            outer.cut, outer.truncated = inner.cut, True
        elif inner.invented:
            outer.cut_short("endlessly many elements of a given set", endless(inner.invented).remedy)
