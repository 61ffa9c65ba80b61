"""Missing preconditions: inputs that an operation's own predicate allows, and only the after-state's laws refuse."""

from __future__ import annotations

from collections.abc import Container
from time import monotonic

from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.explorer.goals import Rows, Setting
from zanim.explorer.packing import State
from zanim.explorer.problem import Values
from zanim.explorer.splitting import Parts
from zanim.runtime.budget import budget
from zanim.runtime.search import Search
from zanim.runtime.trouble import OutOfTime, Trouble
from zanim.solver.steps import NOTHING

# Without the laws a step can be far harder to solve, and no verdict depends on this.
_SECONDS = 2.0


class Preconditions:
    def __init__(self, parts: Parts, setting: Setting) -> None:
        self._parts, self._setting = parts, setting
        self._limits = setting.engine.limits._replace(timeout=min(setting.engine.limits.timeout, _SECONDS))
        self._allowed = setting.goal(parts.own, tuple_of(setting.inputs), ordered=True)
        self._lawful = setting.goal(parts.own + parts.promises, NOTHING)
        self._run = setting.compiler.deferred(self._allowed._replace(ordered=False))
        self._read = setting.reader(self._allowed)

    def blocked(self, state: State, enabled: Container[Values] = ()) -> Rows:
        """The first such inputs, if there are any. Those that are `enabled` need no check."""
        if self._allows_only(enabled, state):
            return Rows((), None)
        candidates = self._setting.solve(self._allowed, state, (), self._limits)
        for inputs in candidates.rows:
            if inputs not in enabled:
                found = self._setting.solve(self._lawful, state, inputs, self._limits)
                if found.out_of_time:
                    return found._replace(rows=())
                if not found.rows and found.trouble is None:
                    return Rows([inputs], None)
        return candidates._replace(rows=())

    def _allows_only(self, enabled: Container[Values], state: State) -> bool:
        """The usual case, settled quickly."""
        search = Search(0, self._setting.compiler.integers)
        budget.deadline = monotonic() + self._limits.timeout
        try:
            return all(map(enabled.__contains__, self._run(search, *self._read(state)))) and search.cut is None
        except (Trouble, OutOfTime, RecursionError):
            return False

    def promise_broken(self, state: State, inputs: Values) -> Conjunct | None:
        """For inputs that are blocked, the first law that cannot hold together with those before it."""
        own, promises = self._parts.own, self._parts.promises
        for count, promise in enumerate(promises, 1):
            found = self._setting.solve(
                self._setting.goal(own + promises[:count], NOTHING), state, inputs, self._limits
            )
            if not found.rows and found.trouble is None:
                return promise
        return None
