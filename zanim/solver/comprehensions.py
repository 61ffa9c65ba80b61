"""A set comprehension that could not be written out. Each question put to it is planned as a query of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from zanim.checker.types import INTEGER, Given, Power, Type
from zanim.core.building import (
    component,
    conjunction,
    element_type,
    equal,
    member,
    negation,
    number,
    tuple_of,
    type_of,
    unused,
)
from zanim.core.conjuncts import Conjunct, lines_of
from zanim.core.substitution import substitute
from zanim.core.terms import (
    APART,
    TRUE,
    Binder,
    Call,
    Carrier,
    Constant,
    Datum,
    Term,
    Var,
    in_order,
    is_pattern_of,
    subterms,
)
from zanim.runtime.budget import check_time
from zanim.runtime.carriers import Interval, ProductSet, is_whole
from zanim.runtime.search import Search, collect, endless
from zanim.runtime.spaces import PowerSet
from zanim.runtime.symbolic import Size, Symbolic
from zanim.runtime.trouble import Trouble, Undecided
from zanim.runtime.values import Value
from zanim.solver.agenda import TEMPORARY
from zanim.solver.inverting import in_comprehension, is_relation, pair_of, related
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
        self.maker, self.whole = compiler, binder.whole
        if isinstance(binder.body.type, Given) and binder.body.type != INTEGER:
            self.given = compiler.carrier(binder.body.type).given
        self.functional = is_relation(binder) and is_pattern_of(pair_of(binder)[0], binder.variables)

    @cached_property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        found = list(self._values.values())
        for term in subterms(self._binder):
            if isinstance(term, Datum | Constant) and not term.free:
                with suppress(Trouble):
                    found.append(self._compiler.value(term, {}))
        return tuple(found)

    def _asked(self, term: Term, variable: Var, value: Value) -> Value:
        check_time()
        return self._compiler.value(term, {**self._values, variable: value})

    def __contains__(self, value: Value) -> bool:
        x = _beside(self._binder, self._binder.body)
        return bool(self._asked(member(x, self._binder), x, value))

    def size(self) -> Size:
        try:
            return len(self.written_out())
        except Undecided:
            return inf if self._is_endless else None

    @cached_property
    def _is_endless(self) -> bool:
        """Whether it has an element of its own for each value of variables that are only declared, in endless sets."""
        binder = self._binder
        if not (self.functional or is_pattern_of(binder.body, binder.variables)):
            return False
        declared: dict[Term, Term] = {}
        for line in lines_of(binder.condition):
            match line:
                case Call("∈", (x, elements)) if x in binder.variables and x not in declared:
                    declared[x] = elements
                case _:
                    return False
        sets = [declared.get(variable, Carrier(variable.type)) for variable in binder.variables]
        if any(each.partial or not each.free <= binder.free - set(binder.variables) for each in sets):
            return False
        return ProductSet(*(self._compiler.value(each, self._values, written=False) for each in sets)).size() == inf

    def _write_out(self) -> frozenset[Value]:
        _, variables, values = self.source
        return collect(self._compiler.generator(goal_of(self._binder, variables)), *values)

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

    def within(self, other: Value) -> bool | None:
        return self._is_subset(self, other)

    def includes(self, other: Symbolic) -> bool | None:
        return True if self.whole else self._is_subset(other, self)

    def _is_subset(self, part: Value, other: Value) -> bool | None:
        """Put as `∀ x • x ∈ part ⇒ x ∈ other`, the question is one that bounds on integers can often settle."""
        question = _Question(self._compiler)
        members = question.described(part, type_of(self._binder.body))
        outside = conjunction((members.condition, negation(question.belongs(members.body, other))))
        # As a set of counterexamples, the question is not cut down by a scope on the integers.
        found = self._compiler.value(
            Binder("set", members.variables, outside, tuple_of(members.variables)), question.values
        )
        return not found if type(found) is frozenset else None

    def __and__(self, other: Value) -> Value:
        if not isinstance(other, Interval | Comprehension):
            return super().__and__(other)
        question = _Question(self._compiler)
        own = question.described(self, type_of(self._binder.body))
        condition = conjunction((own.condition, question.belongs(own.body, other)))
        return self._compiler.value(Binder("set", own.variables, condition, own.body), question.values)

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


class _Question:
    """Turns sets into terms that one compiler can evaluate. `values` gathers what those terms' variables stand for."""

    def __init__(self, compiler: Compiler) -> None:
        self._compiler = compiler
        self.values: dict[Var, Value] = {}

    def _held(self, value: Value, type_: Type) -> Var:
        variable = Var(TEMPORARY, type_, APART + 1 + len(self.values))
        self.values[variable] = value
        return variable

    def _is_readable(self, elements: Value) -> bool:
        """Another compiler may have had other values for the constants."""
        return isinstance(elements, Comprehension) and (
            elements.maker is self._compiler
            or not any(isinstance(part, Constant) for part in subterms(elements.source[0]))
        )

    def described(self, elements: Value, element: Type) -> Binder:
        """A set as a comprehension."""
        if self._is_readable(elements):
            binder, variables, given = elements.source
            closed = substitute(binder, {v: self._held(x, v.type) for v, x in zip(variables, given, strict=True)})
            assert isinstance(closed, Binder)
            return closed
        x = Var(TEMPORARY, element, APART)
        return Binder("set", (x,), self.belongs(x, elements), x)

    def belongs(self, element: Term, elements: Value) -> Term:
        """That a term is in a set, by the set's description."""
        if is_whole(elements):
            return TRUE
        match elements:
            case Interval(low=low, high=high):
                ends = (("≥", low), ("≤", high))
                return conjunction(Call(sign, (element, number(end))) for sign, end in ends if isinstance(end, int))
            case ProductSet(operands=factors):
                return conjunction(self.belongs(component(element, i), factor) for i, factor in enumerate(factors))
            case PowerSet(operands=(base,), form=(False, False)):
                inner = unused(TEMPORARY, element_type(element), element.free)
                return Binder("∀", (inner,), member(inner, element), self.belongs(inner, base))
        if self._is_readable(elements):
            return in_comprehension(element, self.described(elements, type_of(element)))
        return member(element, self._held(elements, Power(type_of(element))))
