"""One operation, compiled for a search: what it does to a state, quickly if all goes well and carefully if not."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from time import monotonic

from zanim.animation.valuations import Valuation
from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.substitution import substitute
from zanim.core.terms import Term
from zanim.explorer.factoring import Factors, Unfit, factored
from zanim.explorer.goals import Enabled, Rows, Setting
from zanim.explorer.guesses import is_direct
from zanim.explorer.packing import Memo, Packing, State
from zanim.explorer.preconditions import Preconditions
from zanim.explorer.problem import Values
from zanim.explorer.splitting import Parts
from zanim.runtime.budget import budget
from zanim.runtime.search import Search
from zanim.runtime.trouble import OutOfTime, Trouble, Undecided
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.planning import plan
from zanim.solver.steps import Goal

# Factoring costs more planning, which pays only after an operation has been solved whole this often.
FACTOR_AFTER = 1000
# Factors are dropped if they are solved this much more often than the whole would have been.
_CREDIT = 20_000
_COST_OF_UNFIT = 2000
_SECONDS_TO_AIM = 1.0


class Operation:
    """A row holds a step's inputs, its outputs and the new values of the variables that it writes, in that order.

    `effects` has those new values packed, or None where only `carefully` can tell. Whoever uses it must check the laws
    of both states, which they can do once for each state instead of once for each transition.

    An operation is `direct` if its own predicate computes the after-state. Otherwise the laws take part in solving it
    and may refuse inputs unseen, so `on_rows` is told which are left.
    """

    def __init__(self, name: str, parts: Parts, engine: Engine, packing: Packing, fixed: Mapping[str, Value]) -> None:
        self.name, self.parts, self.fixed = name, parts, fixed
        self._setting = setting = Setting(parts, engine, packing, fixed)
        self.inputs = setting.inputs
        self.laws = 0  # a bit for each, numbered by the space
        self.kept = packing.whole & ~packing.mask(parts.written)
        self.pack = packing.writer(list(parts.written), len(self.inputs) + len(parts.outputs))
        self.on_rows: Callable[[Operation, Collection[Values]], None] | None = None
        self._seconds = engine.limits.timeout
        self._search = Search(0, engine.compiler.integers)
        self._too_slow: Trouble | None = None
        self._factors: Factors | None = None
        self._solved = 0
        self._aims: list[Goal] = []
        self._brief = engine.limits._replace(timeout=min(self._seconds, _SECONDS_TO_AIM))
        row = tuple_of((*self.inputs, *parts.outputs, *parts.written.values()))
        own = setting.goal(parts.own, row)
        self.direct = not parts.promises or is_direct(plan(own, engine.compiler), engine.compiler)
        self._quick = own if self.direct else setting.goal(parts.own + parts.promises, row)
        self._careful = setting.goal(parts.laws + parts.own + parts.promises, row, ordered=True)
        self._run, self._read = engine.compiler.generator(self._quick), setting.reader(self._quick)
        self.effects = Memo(self._effects, setting.reads(self._quick), packing)

    @cached_property
    def preconditions(self) -> Preconditions:
        return Preconditions(self.parts, self._setting)

    def _effects(self, state: State) -> list[State] | None:
        self._solved += 1
        if (factors := self._factors) is not None:
            if factors.solved > self._solved + _CREDIT:
                self._factors = None
            try:
                choices = factors.inputs[state & factors.inputs.reads]
                effects = factors.effects(state, choices)
                if self.on_rows is None or not choices or (effects and not self.inputs):
                    return effects
                if len(enabled := factors.enabled(state, choices)) < len(choices):
                    self.on_rows(self, enabled)
                return effects
            except (Unfit, Trouble):
                factors.solved += _COST_OF_UNFIT
        elif self._solved == FACTOR_AFTER:
            self._factor()
        return self._solved_whole(state)

    def _factor(self) -> None:
        budget.deadline = monotonic() + self._seconds
        with suppress(Trouble, OutOfTime):
            self._factors = factored(self.parts, self._quick, self._setting)

    def _solved_whole(self, state: State) -> list[State] | None:
        rows = self.quickly(state)
        if rows is None:
            return None
        if self.on_rows is not None:
            self.on_rows(self, rows)
        try:
            return self.pack(rows)
        except Trouble:
            return None

    def quickly(self, state: State) -> Collection[Values] | None:
        """The rows, in no order and with the laws still to be checked; or None if they are not certain to be all."""
        if self._too_slow:
            return None
        search = self._search
        budget.deadline = monotonic() + self._seconds
        try:
            rows = set(self._run(search, *self._read(state)))
            if search.doubts or search.cut or search.invented:
                self._search = Search(0, search.integers)
                if self.direct and self.parts.promises:
                    # The laws may yet refuse these rows, so they excuse no others.
                    search.conclude(rows)
                else:
                    Enabled(rows, self.inputs).conclude(search)
        except (Trouble, OutOfTime, RecursionError):
            self._search = Search(0, search.integers)
            return None
        return None if search.invented else rows

    def carefully(self, state: State) -> Rows:
        """The steps from a state, by the whole predicate. Once it has run out of time, it is not tried again."""
        if self._too_slow:
            return Rows((), self._too_slow, True)
        found = self._setting.solve(self._careful, state)
        if found.out_of_time:
            self._too_slow = found.trouble
        elif isinstance(found.trouble, Undecided):
            aimed = (
                row for aim in self._aims for row in islice(self._setting.solve(aim, state, (), self._brief).rows, 1)
            )
            return found._replace(rows=dict.fromkeys((*found.rows, *aimed)))
        return found

    def aim_at(self, predicate: Term) -> None:
        """Where the steps are too many to list, have `carefully` solve for one to a state that has this predicate."""
        before = {each.name: each for each in self.parts.before}
        after = {each: self.parts.written.get(each.name) or before[each.name] for each in predicate.free}
        if not self.parts.written.keys().isdisjoint(each.name for each in after):
            conjuncts = (*self._careful.conjuncts, Conjunct(substitute(predicate, after)))
            self._aims.append(self._setting.goal(conjuncts, self._careful.output, ordered=True))

    def inputs_of(self, row: Values) -> Valuation:
        values = dict(zip((each.name for each in self.inputs), row, strict=False)) | dict(self.fixed)
        types = {each.name: each.type for each in self.parts.inputs if each.name in values}
        return Valuation(values, types).only(types)

    def outputs_of(self, row: Values) -> Valuation:
        types = {each.name: each.type for each in self.parts.outputs}
        return Valuation(dict(zip(types, row[len(self.inputs) :], strict=False)), types)
