"""An operation as a choice of inputs and independent updates, each remembered by the few variables that it reads.

p? ∈ a ∧ a' = a ∖ {p?} ∧ b' = b ∪ {p?}   is solved once for each a, for each (a, p?) and for each (b, p?),
where the whole would be solved for each (a, b).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import partial
from itertools import islice
from time import monotonic

from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Var, in_order
from zanim.explorer.goals import Setting
from zanim.explorer.guesses import from_scopes, is_direct
from zanim.explorer.packing import Memo, State, function_of
from zanim.explorer.problem import Values
from zanim.explorer.splitting import Parts
from zanim.runtime.budget import budget
from zanim.runtime.search import Plan, Search
from zanim.runtime.trouble import OutOfTime, Trouble
from zanim.solver import steps
from zanim.solver.planning import plan
from zanim.solver.steps import Goal

# An update that is slower or looser than this needs the rest of the operation to narrow it.
_SECONDS = 0.2
_MOST_OUTCOMES = 64


class Unfit(Exception):
    """A factor has no certain answer on its own, so the operation has to be solved whole."""


class _Outcomes(dict[Values, list[State]]):
    """What one update can write, for each choice of inputs."""

    def __init__(self, solve: Callable[[Values], list[State]]) -> None:
        self._solve = solve

    def __missing__(self, inputs: Values) -> list[State]:
        self[inputs] = outcomes = self._solve(inputs)
        return outcomes


class Factors:
    """`effects` raises `Unfit` where it cannot tell. `solved` counts the updates that were not remembered."""

    def __init__(self, choice: Goal, updates: list[tuple[Goal, list[str]]], setting: Setting) -> None:
        self._setting, packing = setting, setting.packing
        self.solved = 0
        self._search = Search(0, setting.compiler.integers)
        run, read = setting.compiler.generator(choice), setting.reader(choice)
        self.inputs = Memo(lambda state: self._rows(run, read(state), None), setting.reads(choice), packing)
        memos = {f"update{n}": self._update(*update) for n, update in enumerate(updates)}
        tables = "".join(f" for by_{name} in ({name}[state & {memo.reads:#x}],)" for name, memo in memos.items())
        loops = "".join(f" for of_{name} in by_{name}[inputs]" for name in memos)
        effect = " | ".join(f"of_{name}" for name in memos)
        self.effects: Callable[[State, Iterable[Values]], list[State]] = function_of(
            f"lambda state, choices: [{effect}{tables} for inputs in choices{loops}]", **memos
        )

    def enabled(self, state: State, choices: Iterable[Values]) -> list[Values]:
        return [inputs for inputs in choices if self.effects(state, (inputs,))]

    def _update(self, goal: Goal, written: list[str]) -> Memo[_Outcomes]:
        setting = self._setting
        run = setting.compiler.generator(goal._replace(known=(*goal.known, *setting.inputs)))
        read, pack = setting.reader(goal), setting.packing.writer(written, 0)

        def solve(known: Values, inputs: Values) -> list[State]:
            self.solved += 1
            return pack(self._rows(run, known + inputs, _MOST_OUTCOMES))

        return Memo(lambda state: _Outcomes(partial(solve, read(state))), setting.reads(goal), setting.packing)

    def _rows(self, run: Plan, arguments: Values, most: int | None) -> set[Values]:
        search = self._search
        budget.deadline = monotonic() + _SECONDS
        try:
            solutions = run(search, *arguments)
            rows = set(islice(solutions, most))
            if next(solutions, None) is None and not (search.doubts or search.cut or search.invented):
                return rows
        except (Trouble, OutOfTime, RecursionError):
            pass
        self._search = Search(0, search.integers)
        raise Unfit


def factored(parts: Parts, whole: Goal, setting: Setting) -> Factors | None:
    """The factors, if each update reads less than the `whole` and they would make the same use of the scopes."""
    compiler, results = setting.compiler, {*parts.written.values(), *parts.outputs}
    given = {*parts.before, *parts.inputs}
    groups = _connected(parts.own, given, results)
    guards = tuple(line for unknowns, lines in groups if unknowns.isdisjoint(results) for line in lines)
    choice = setting.goal(guards, tuple_of(setting.inputs))
    plans, updates = [plan(choice, compiler)], []
    for unknowns, lines in groups:
        if not unknowns.isdisjoint(results):
            written = {name: each for name, each in parts.written.items() if each in unknowns}
            row = tuple_of((*written.values(), *(each for each in parts.outputs if each in unknowns)))
            goal = setting.goal(tuple(lines), row)
            if not is_direct(_planned(goal, setting), compiler):
                lines += (each for each in parts.promises if each.term.free - given <= unknowns)
                goal = setting.goal(tuple(lines), row)
            plans.append(_planned(goal, setting))
            updates.append((goal, list(written)))
    # Python allows twenty nested loops.
    is_finer = 0 < len(updates) < 10 and all(setting.reads(whole) & ~setting.reads(goal) for goal, _ in updates)
    scoped = from_scopes(plans)
    if (
        is_finer
        and is_direct(plans[0], compiler)
        and scoped is not None
        and scoped == from_scopes([plan(whole, compiler)])
    ):
        return Factors(choice, updates, setting)
    return None


def _planned(update: Goal, setting: Setting) -> steps.Plan:
    return plan(update._replace(known=(*update.known, *setting.inputs)), setting.compiler)


def _connected(
    conjuncts: Iterable[Conjunct], given: set[Var], results: Collection[Var]
) -> list[tuple[set[Var], list[Conjunct]]]:
    """The conjuncts in groups that share no unknown, with the unknowns of each. Every result is in some group."""
    groups: list[tuple[set[Var], list[Conjunct]]] = [({each}, []) for each in in_order(results)]
    for conjunct in conjuncts:
        unknowns = set(conjunct.term.free - given)
        joined = [group for group in groups if not unknowns.isdisjoint(group[0])]
        groups = [group for group in groups if unknowns.isdisjoint(group[0])]
        lines = [line for _, earlier in joined for line in earlier]
        groups.append((unknowns.union(*(each for each, _ in joined)), [*lines, conjunct]))
    return groups
