"""Sets that axioms define element by element, evaluated on demand."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain

from zanim.checker.types import components
from zanim.core.building import disjunction, member
from zanim.core.conjuncts import Conjunct, clauses
from zanim.core.substitution import replace
from zanim.core.terms import APART, Term, Var
from zanim.runtime.budget import briefly
from zanim.runtime.relations import big_union
from zanim.runtime.search import Search
from zanim.runtime.symbolic import Symbolic, finite, image_of, preimage_of, sample
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import EMPTY, Value, ordered
from zanim.solver.inverting import related
from zanim.solver.pointwise import BRIEF, Setting, Where, plainly_within
from zanim.solver.recursion import Recursive
from zanim.solver.rules import SetRule, mentions

_LEAST = "is taken to be the least set that its axioms allow"
_ROUNDS = 200


class Members(Symbolic):
    """The elements of `base` that some rule admits. To leave out one that no rule excludes is a choice."""

    def __init__(self, setting: Setting, rules: Sequence[SetRule], base: Value) -> None:
        self._setting, self._base = setting, base
        self._binders = [rule.admitted for rule in rules]
        self._decided = [rule.decided for rule in rules if rule.decided is not None]
        self._element = Var("element", components(setting.constant.type)[0], APART)
        self._is_admitted = disjunction(member(self._element, binder) for binder in self._binders)
        self._is_decided = disjunction(member(self._element, each) for each in self._decided)
        self._call = Recursive(setting.name, self._computed)
        self._is_recursive = any(mentions(binder, setting.constant) for binder in self._binders)
        self._is_built = False
        self._built: frozenset[Value] | None = None
        self.given = getattr(base, "given", "")

    @cached_property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        return self._base, *self._setting.in_sight(self._binders)

    @property
    def claims(self) -> list[Conjunct]:
        """The axioms beside its rules that are about the set as a whole, such as its size."""
        return [each for each in self._setting.others if not any(clause.variables for clause in clauses(each.term))]

    def __contains__(self, value: Value) -> bool:
        return bool(self._call(value))

    def _computed(self, value: Value) -> bool:
        if value not in self._base:
            return False
        values = {**self._setting.values, self._element: value}
        try:
            admitted = bool(self._setting.compiler.value(self._is_admitted, values))
        except Undecided:
            if (least := self._least()) is None:
                raise
            return value in least
        if not admitted and not self._setting.compiler.value(self._is_decided, values):
            self._setting.chose(_LEAST)
        return admitted

    def _least(self) -> frozenset[Value] | None:
        """The set built up from nothing until its rules add no more, if they are recursive and that soon happens."""
        if self._is_recursive and not self._is_built:
            self._is_built = True
            with suppress(Undecided), briefly(BRIEF):
                self._built = self._fixed_point()
        if self._built is not None:
            self._setting.chose(_LEAST)
        return self._built

    def _fixed_point(self) -> frozenset[Value] | None:
        setting, reached = self._setting, EMPTY
        so_far = Var(setting.name, setting.constant.type, APART)
        binders = [replace(binder, {setting.constant: so_far}) for binder in self._binders]
        for _ in range(_ROUNDS):
            admitted = big_union(
                [setting.compiler.value(each, {**setting.values, so_far: reached}) for each in binders]
            )
            earlier, reached = reached, finite(admitted & self._base)
            if reached == earlier:
                return reached
        return None

    def _value(self, term: Term, written: bool = True) -> Value:
        return self._setting.compiler.value(term, self._setting.values, written)

    @cached_property
    def _is_determined(self) -> bool:
        return any(plainly_within(self._base, self._value(each, written=False)) for each in self._decided)

    def within(self, other: Value) -> bool | None:
        return plainly_within(self._base, other) or None

    def sample(self, search: Search) -> Iterable[Value]:
        if self._is_recursive:
            if not self._is_determined and (least := self._least()) is not None:
                return ordered(least)
            return filter(self.__contains__, sample(self._base, search))
        if not self._is_determined:
            self._setting.chose(_LEAST)
        admitted = chain.from_iterable(sample(self._value(binder), search) for binder in self._binders)
        return (element for element in admitted if element in self._base)

    def image(self, value: Value) -> Value:
        return self._related(value, 0)

    def preimage(self, value: Value) -> Value:
        return self._related(value, 1)

    def _related(self, value: Value, side: int) -> Value:
        if not self._is_determined:
            self._setting.chose(_LEAST)
            if (least := self._least()) is not None:
                return (preimage_of if side else image_of)(least, value)
        x = Var("element", components(self._element.type)[side], APART)
        values = {**self._setting.values, x: value}
        found = big_union([self._setting.compiler.value(related(binder, x, side), values) for binder in self._binders])
        return Where(found, lambda y: ((y, value) if side else (value, y)) in self._base, self._base, value)
