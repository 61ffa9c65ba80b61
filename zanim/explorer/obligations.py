"""The obligation that an operation preserves the invariants, and two ways to look for a step that does not.

If few states have the invariants, they are listed once and each operation is run on them. Otherwise the solver is asked
to refute  hypotheses ∧ operation ∧ ¬ claim'  for each conjunct claimed. Refuting part of a conjunction refutes it all,
so the conjuncts nearest to the claim are tried first, which spares listing whole states.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from time import monotonic
from typing import NamedTuple

from zanim.core.building import at, conjunction, exists, negation, tuple_of
from zanim.core.conjuncts import Conjunct, flatten
from zanim.core.schemas import Schema
from zanim.core.substitution import substitute
from zanim.core.terms import Call, Datum, Term, Var
from zanim.explorer.conditions import Condition, Truth
from zanim.explorer.operations import Operation
from zanim.explorer.packing import State
from zanim.explorer.problem import Values
from zanim.explorer.space import Space
from zanim.runtime.search import Search
from zanim.runtime.trouble import Trouble, Undecided
from zanim.runtime.values import Value, order_key
from zanim.solver.steps import Goal

MOST_LISTED = 20_000
_SECONDS_TO_LIST = 5.0
_SECONDS_FOR_A_PART = 2.0


class Claim(NamedTuple):
    """One conjunct of the invariant with this number."""

    invariant: int
    term: Term


class Counterexample(NamedTuple):
    claim: Claim
    before: State
    row: Values
    after: State


class OutOfShare(Undecided):
    def __init__(self) -> None:
        super().__init__("its share of the time ran out")


class Obligations:
    def __init__(self, space: Space) -> None:
        self._space, self._engine = space, space.engine
        self._state = {name: Var(name, type_) for name, type_ in space.problem.variables.items()}
        self.claims = [
            Claim(number, term)
            for number, invariant in enumerate(space.invariants)
            for term in _conjuncts_of(space.problem.over_state(invariant.term))
        ]
        assumed = (*self._lasting_laws(), *(claim.term for claim in self.claims))
        self._hypotheses = [term for each in assumed for term in _true(each)]

    def _lasting_laws(self) -> Iterator[Term]:
        """The laws that are inductive on their face: true at the start, and each operation has them or leaves them."""
        space = self._space
        for bit, law in enumerate(space.laws):
            names = {each.name for each in law.term.free}
            if all(each.laws >> bit & 1 or names.isdisjoint(each.parts.written) for each in space.operations):
                with self._engine.budgeted():
                    is_established = all(law.of(start) is Truth.TRUE for start in space.starts)
                if is_established:
                    yield space.problem.over_state(law.term)

    def counterexample(self, operation: Operation, deadline: float) -> Counterexample | None:
        """Raises `Trouble` if none was found, but there may be one."""
        written = {self._state[name] for name in operation.parts.written}
        claims = [claim for claim in self.claims if not claim.term.free.isdisjoint(written)]
        if claims and self._listed is not None:
            with suppress(Trouble):
                return self._by_running(operation, claims, self._listed, deadline)
        doubt = None
        for claim in claims:
            try:
                if (found := self._by_solving(operation, claim, deadline)) is not None:
                    return found
            except Trouble as trouble:
                doubt = doubt or trouble
        if doubt is not None:
            raise doubt
        return None

    @cached_property
    def _listed(self) -> list[State] | None:
        """Every state that has the hypotheses, simplest first, if there are few."""
        engine, search = self._engine, Search(0, self._engine.compiler.integers)
        goal = Goal(tuple(map(Conjunct, self._hypotheses)), (), tuple_of(self._state.values()))
        with suppress(Trouble), engine.budgeted(engine.limits._replace(timeout=_SECONDS_TO_LIST)):
            states = list(islice(engine.compiler.generator(goal)(search), MOST_LISTED + 1))
            if len(states) <= MOST_LISTED and not search.invented:
                search.conclude(set(states))
                return [self._space.packing.pack(values) for values in sorted(set(states), key=order_key)]
        return None

    def _by_running(
        self, operation: Operation, claims: list[Claim], states: list[State], deadline: float
    ) -> Counterexample | None:
        space, listed = self._space, set(states)
        conditions = {claim: Condition(claim.term, self._engine, space.packing, {}) for claim in claims}
        for before in states:
            steps, trouble = space.steps(operation, before)
            if trouble is not None or monotonic() > deadline:
                raise trouble or OutOfShare()
            for row, after in steps:
                for claim, condition in () if after in listed else conditions.items():
                    with self._engine.budgeted():
                        truth = condition.of(after)
                    if truth is Truth.UNDECIDED:
                        raise Undecided("an invariant is undecided")
                    if truth is not Truth.TRUE:
                        return Counterexample(claim, before, row, after)
        return None

    def _by_solving(self, operation: Operation, claim: Claim, deadline: float) -> Counterexample | None:
        parts, fixed = operation.parts, operation.fixed
        given: dict[Var, Term] = {each: self._state[each.name] for each in parts.before}
        given |= {each: Datum(fixed[each.name], each.type) for each in parts.inputs if each.name in fixed}
        own = [substitute(at(origin, term), given) for term, origin, _ in parts.own]
        laws = [substitute(term, given) for term, _, _ in (*parts.laws, *parts.promises)]
        context = list(dict.fromkeys((*self._hypotheses, *laws)))
        after = {self._state[name]: variable for name, variable in parts.written.items()}
        broken = negation(conjunction(_true(substitute(claim.term, after))))
        for part in _parts(broken, claim.term, own, context):
            with suppress(Trouble):
                if self._first(Schema({}, part), min(deadline, monotonic() + _SECONDS_FOR_A_PART)) is None:
                    return None
        whole, row = conjunction((*own, broken, *context)), (*operation.inputs, *parts.outputs, *after.values())
        # Asked for no values, the solver can refute unrelated groups of conjuncts one at a time.
        if self._first(Schema({}, whole), deadline) is None:
            return None
        solution = self._first(Schema({each.name: each for each in (*self._state.values(), *row)}, whole), deadline)
        if solution is None:
            return None
        before = self._space.packing.pack(tuple(solution[name] for name in self._state))
        values = tuple(solution[each.name] for each in row)
        return Counterexample(claim, before, values, before & operation.kept | operation.pack([values])[0])

    def _first(self, schema: Schema, deadline: float) -> Mapping[str, Value] | None:
        engine, limits = self._engine, self._engine.limits
        engine.limits = limits._replace(timeout=max(deadline - monotonic(), 0.001))
        try:
            return next(engine.solve(schema, {}), None)
        except Undecided:
            if monotonic() > deadline:
                raise OutOfShare from None
            raise
        finally:
            engine.limits = limits


def _parts(broken: Term, claim: Term, own: list[Term], context: list[Term]) -> Iterator[Term]:
    """Ever larger parts of the obligation, each over the variables of the last and those that they are used with."""
    changed, every = broken.free - claim.free, (*own, broken, *context)
    near = (claim.free | broken.free).union(*(term.free for term in own if not term.free.isdisjoint(changed)))
    size = 0
    for widening in ([], own, context):
        near = near.union(*(term.free for term in widening if not term.free.isdisjoint(near)))
        part = [term for term in every if term.free <= near]
        if size < len(part) < len(every):
            size = len(part)
            yield conjunction(part)


def _conjuncts_of(invariant: Term) -> list[Term]:
    """Those that share hidden variables stay together under their quantifier."""
    conjuncts, hidden = flatten(invariant)
    closed = [each.term for each in conjuncts if each.term.free.isdisjoint(hidden)]
    rest = [each.term for each in conjuncts if each.term not in closed]
    return [*closed, exists(hidden, conjunction(rest))] if rest else closed


def _true(predicate: Term) -> tuple[Term, ...]:
    """Conjuncts that are false, rather than undefined, where the predicate has no value."""
    return (Call("defined", (predicate,)), predicate) if predicate.partial else (predicate,)
