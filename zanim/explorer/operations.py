"""One operation, compiled for a search: what it does to a state, quickly if all goes well and carefully if not."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping
from functools import cached_property
from time import monotonic
from typing import NamedTuple

from zanim.animation.valuations import Valuation
from zanim.checker.types import Free, Given
from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Datum, Term, Var
from zanim.explorer.packing import Memo, Packing, State
from zanim.explorer.problem import Values
from zanim.explorer.splitting import Parts
from zanim.runtime.budget import Limits, budget, check_size
from zanim.runtime.search import Plan, Search, widening
from zanim.runtime.symbolic import known_size
from zanim.runtime.trouble import OutOfTime, Trouble, Undecided
from zanim.runtime.values import Value
from zanim.solver import steps
from zanim.solver.engine import Engine
from zanim.solver.planning import plan
from zanim.solver.steps import Goal

# How many candidates to take from infinite sets. A search that needs any cannot be complete, so it wants only a few.
_SAMPLE = 100
# An input with more values than this may be one that the laws would narrow.
_MANY = 100
_SECONDS_FOR_BLOCKED = 2.0


class Rows(NamedTuple):
    """Solutions in a stable order. With `trouble`, there may be others."""

    rows: Collection[Values]
    trouble: Trouble | None
    out_of_time: bool = False


def solutions(engine: Engine, goal: Goal, arguments: Values, limits: Limits | None = None) -> Rows:
    """Every solution of a goal, or a sample of them and the reason why that is not all."""
    rows: dict[Values, None] = {}
    search = widening(engine.compiler.integers)
    search.allowance = _SAMPLE
    limits = limits or engine.limits
    deadline = monotonic() + limits.timeout
    try:
        with engine.budgeted(limits):
            # Each state and operation has the whole of the time limit, however long the search has run.
            budget.deadline = deadline
            for row in search.rounds(engine.compiler.generator(goal), arguments):
                rows[row] = None
                check_size(len(rows))
            search.conclude(rows)
            if search.invented:
                raise Undecided("a step may choose any new element of a given set", "scope NAME 3")
    except Trouble as trouble:
        is_late = monotonic() > deadline
        return Rows(list(rows)[:_SAMPLE] if is_late else rows, trouble, is_late)
    return Rows(rows, None)


class Operation:
    """A row holds a step's inputs, its outputs and the new values of the variables that it writes, in that order.

    `effects` has those new values packed, or None where only `carefully` can tell. If the operation is `direct`, its
    own predicate computes the after-state, and whoever uses `effects` must check the laws there: once for each new
    state, instead of once for each transition. In any case the laws of the before-state are theirs to check.
    """

    def __init__(self, name: str, parts: Parts, engine: Engine, packing: Packing, fixed: Mapping[str, Value]) -> None:
        self.name, self.parts, self.fixed = name, parts, fixed
        self.inputs = tuple(each for each in parts.inputs if each.name not in fixed)
        self.laws = 0  # a bit for each, numbered by the space
        self.kept = packing.whole & ~packing.mask(parts.written)
        self.pack = packing.writer(list(parts.written), len(self.inputs) + len(parts.outputs))
        self.on_rows: Callable[[Operation, Collection[Values]], None] | None = None
        self._engine, self._packing, self._seconds = engine, packing, engine.limits.timeout
        self._brief = engine.limits._replace(timeout=min(self._seconds, _SECONDS_FOR_BLOCKED))
        self._known = (*parts.before, *(each for each in parts.inputs if each.name in fixed))
        self._row = tuple_of((*self.inputs, *parts.outputs, *parts.written.values()))
        self._search = Search(0, engine.compiler.integers)
        self._too_slow: Trouble | None = None
        self._readers: dict[tuple[Var, ...], Callable[[State], Values]] = {}
        goal = self._goal(parts.own, self._row)
        self.direct = not parts.promises or self._is_direct(plan(goal, engine.compiler))
        goal = goal if self.direct else self._goal(parts.own + parts.promises, self._row)
        self._run, self._read = engine.compiler.generator(goal), self._reader(goal)
        reads = packing.mask(each.name for each in goal.known if each.name not in fixed)
        self.effects = Memo(self._effects, reads, packing)

    def _goal(self, conjuncts: tuple[Conjunct, ...], output: Term, ordered: bool = False) -> Goal:
        return Goal(conjuncts, (), output, ordered, choosing=True).narrowed(self._known)

    def _reader(self, goal: Goal) -> Callable[[State], Values]:
        if goal.known not in self._readers:
            self._readers[goal.known] = self._packing.reader([each.name for each in goal.known], self.fixed)
        return self._readers[goal.known]

    def _is_direct(self, plan: steps.Plan) -> bool:
        """Whether the plan guesses nothing but inputs, each from a few candidates."""
        return all(map(self._is_modest, _steps_in(plan)))

    def _is_modest(self, step: steps.Step) -> bool:
        match step:
            case steps.Draw(((variable, _), *_), _, None):
                is_small = known_size(self._engine.compiler.carrier(variable.type)) in range(_MANY)
                return is_small and isinstance(variable.type, Given | Free) and not variable.name.endswith("'")
            case steps.Count(_, (Datum(low),), (Datum(high),)):
                return bool(high - low < _MANY)
            case steps.Narrow():
                return step.from_scope
        return not isinstance(step, steps.Build | steps.Pick | steps.Defer)

    def _effects(self, state: State) -> list[State] | None:
        if self._too_slow:
            return None
        search = self._search
        budget.deadline = monotonic() + self._seconds
        try:
            rows = set(self._run(search, *self._read(state)))
            if search.doubts or search.cut or search.invented:
                self._search = Search(0, search.integers)
                search.conclude(rows)
            effects = None if search.invented else self.pack(rows)
        except (Trouble, OutOfTime, RecursionError):
            self._search = Search(0, search.integers)
            return None
        if self.on_rows is not None and effects is not None:
            self.on_rows(self, rows)
        return effects

    @cached_property
    def _whole(self) -> Goal:
        return self._goal(self.parts.laws + self.parts.own + self.parts.promises, self._row, ordered=True)

    def carefully(self, state: State) -> Rows:
        """The steps from a state, by the whole predicate. Once it has run out of time, it is not tried again."""
        if self._too_slow:
            return Rows((), self._too_slow, True)
        found = solutions(self._engine, self._whole, self._reader(self._whole)(state))
        if found.out_of_time:
            self._too_slow = found.trouble
        return found

    def quickly(self, state: State) -> Collection[Values]:
        """The rows behind `effects`, for a state where that has an answer."""
        budget.deadline = monotonic() + self._seconds
        return set(self._run(Search(0, self._search.integers), *self._read(state)))

    @cached_property
    def _unbound_by_laws(self) -> tuple[Goal, Goal]:
        """The inputs that the operation's own predicate allows; and whether given inputs have a lawful step."""
        allowed = self._goal(self.parts.own, tuple_of(self.inputs), ordered=True)
        return allowed, self._goal(self.parts.own + self.parts.promises, steps.NOTHING)

    def blocked(self, state: State, enabled: Container[Values] = ()) -> Rows:
        """The first inputs, if any, that only the laws of the after-state refuse. Those `enabled` need no check."""
        allowed, lawful = self._unbound_by_laws
        if self._allows_only(enabled, state):
            return Rows((), None)
        candidates = solutions(self._engine, allowed, self._reader(allowed)(state), self._brief)
        known = self._reader(lawful)(state)
        lawful = lawful._replace(known=(*lawful.known, *self.inputs))
        for inputs in candidates.rows:
            if inputs not in enabled:
                found = solutions(self._engine, lawful, (*known, *inputs), self._brief)
                if found.out_of_time:
                    return found._replace(rows=())
                if not found.rows and found.trouble is None:
                    return Rows([inputs], None)
        return candidates._replace(rows=())

    @cached_property
    def _allowed_inputs(self) -> tuple[Plan, Callable[[State], Values]]:
        goal = self._unbound_by_laws[0]._replace(ordered=False)
        return self._engine.compiler.deferred(goal), self._reader(goal)

    def _allows_only(self, enabled: Container[Values], state: State) -> bool:
        """The usual case, settled quickly."""
        (run, read), search = self._allowed_inputs, Search(0, self._search.integers)
        budget.deadline = monotonic() + self._brief.timeout
        try:
            return all(map(enabled.__contains__, run(search, *read(state)))) and search.cut is None
        except (Trouble, OutOfTime, RecursionError):
            return False

    def promise_broken(self, state: State, inputs: Values) -> Conjunct | None:
        """For inputs that are `blocked`, the first law that cannot hold together with those before it."""
        promises = self.parts.promises
        for count, promise in enumerate(promises, 1):
            goal = self._goal(self.parts.own + promises[:count], steps.NOTHING)
            arguments = (*self._reader(goal)(state), *inputs)
            found = solutions(self._engine, goal._replace(known=(*goal.known, *self.inputs)), arguments, self._brief)
            if not found.rows and found.trouble is None:
                return promise
        return None

    def inputs_of(self, row: Values) -> Valuation:
        values = dict(zip((each.name for each in self.inputs), row, strict=False)) | dict(self.fixed)
        types = {each.name: each.type for each in self.parts.inputs if each.name in values}
        return Valuation(values, types).only(types)

    def outputs_of(self, row: Values) -> Valuation:
        types = {each.name: each.type for each in self.parts.outputs}
        return Valuation(dict(zip(types, row[len(self.inputs) :], strict=False)), types)


def _steps_in(plan: Iterable[steps.Step]) -> Iterator[steps.Step]:
    for step in plan:
        yield step
        if isinstance(step, steps.Case):
            yield from _steps_in((*step.then, *step.otherwise))
        elif isinstance(step, steps.Union):
            yield from _steps_in(each for arm in step.arms for each in arm)
