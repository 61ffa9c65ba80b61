"""A problem, compiled: its operations, the predicates to check of each state, and the steps between states."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from zanim.animation.valuations import Valuation
from zanim.checker.types import INTEGER, Given, Type
from zanim.core.building import negation
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Term, Var
from zanim.explorer.conditions import TRUE, Condition, Truth
from zanim.explorer.findings import Trace, Transition
from zanim.explorer.operations import Operation
from zanim.explorer.packing import Packing, State
from zanim.explorer.problem import Problem, Values
from zanim.explorer.splitting import split
from zanim.explorer.symmetry import representative
from zanim.runtime.trouble import Trouble, Undecided
from zanim.runtime.values import Value, order_key
from zanim.solver.engine import Engine
from zanim.syntax import nodes


class Steps(NamedTuple):
    """Each row of an operation, in a stable order, and the state it leads to. With `trouble` there may be more."""

    steps: list[tuple[Values, State]]
    trouble: Trouble | None


class Space:
    """`laws` are the predicates of the operations' state schemas, as `written`. Operations may differ in their laws, so
    a reachable state may break some."""

    def __init__(self, problem: Problem, engine: Engine | None = None) -> None:
        self.problem = problem
        self.engine = engine or problem.engine()
        self.packing = Packing(problem.variables)
        self.laws: list[Condition] = []
        self.written: list[Conjunct] = []
        self._bits: dict[Term, int] = {}
        self.operations = [self._operation(name) for name in problem.operations]
        self._checks = [(law, law.reads, self._bits[law.term]) for law in self.laws]
        self.invariants = [self._condition(invariant) for invariant in problem.invariants]
        self.goal = None if problem.goal is None else self._condition(problem.goal)
        self.final = None if problem.final is None else self._condition(problem.final)
        aims = [self.goal.term] if self.goal is not None else [negation(each.term) for each in self.invariants]
        for operation, aim in product(self.operations, aims):
            operation.aim_at(problem.over_state(aim))
        self.representative = representative(problem.peers, problem.variables, self.packing)
        self.starts = [self.packing.pack(values) for values in problem.starts]

    def _operation(self, name: str) -> Operation:
        parts = split(self.engine.named(name), self.problem.variables)
        with self.engine.budgeted():
            operation = Operation(name, parts, self.engine, self.packing, held(self.problem.fixed, parts.inputs))
        for law in parts.laws:
            if law.term not in self._bits:
                self._bits[law.term] = 1 << len(self.laws)
                self.laws.append(Condition(law.term, self.engine, self.packing, {}))
                self.written.append(law)
            operation.laws |= self._bits[law.term]
        return operation

    def _condition(self, predicate: nodes.Term) -> Condition:
        term = self.problem.lowered(self.engine, predicate)
        return Condition(term, self.engine, self.packing, self.problem.names.values)

    def flaws(self, state: State) -> int:
        """A bit for each law that is not known to hold."""
        flaws = 0
        for law, reads, bit in self._checks:
            if law[state & reads] is not TRUE:
                flaws |= bit
        return flaws

    def breaks(self, state: State, laws: int) -> bool:
        """Whether one of these laws is certainly false."""
        return any(laws >> bit & 1 and law.of(state) is Truth.FALSE for bit, law in enumerate(self.laws))

    def is_undecided(self, state: State, laws: int) -> bool:
        return any(laws >> bit & 1 and law.of(state) is Truth.UNDECIDED for bit, law in enumerate(self.laws))

    def steps(self, operation: Operation, state: State) -> Steps:
        """What an operation can do in a state, with nothing left to check."""
        with self.engine.budgeted():
            if not self.flaws(state) & operation.laws and (quick := operation.quickly(state)) is not None:
                with suppress(Trouble):
                    steps = self._after(operation, state, quick)
                    unlawful = {after for _, after in steps if self.flaws(after) & operation.laws}
                    if all(self.breaks(after, operation.laws) for after in unlawful):
                        return Steps([step for step in steps if step[1] not in unlawful], None)
            rows, trouble, *_ = operation.carefully(state)
            try:
                return Steps(self._after(operation, state, rows), trouble)
            except Trouble as incomparable:
                return Steps([], incomparable)

    def _after(self, operation: Operation, state: State, rows: Collection[Values]) -> list[tuple[Values, State]]:
        rows = sorted(rows, key=order_key)
        return [(row, state & operation.kept | effect) for row, effect in zip(rows, operation.pack(rows), strict=True)]

    def valuation(self, state: State) -> Valuation:
        return self.problem.valuation(self.packing.unpack(state))

    def transition(self, operation: Operation, row: Values, after: State) -> Transition:
        return Transition(operation.name, operation.inputs_of(row), operation.outputs_of(row), self.valuation(after))

    def retraced(self, path: Sequence[State]) -> tuple[Trace, State]:
        """Real steps through states that a path of representatives stands for, and the state where they end."""
        state = start = next(each for each in self.starts if self.representative(each) == path[0])
        transitions = []
        for wanted in path[1:]:
            operation, row, state = self._step_to(state, wanted)
            transitions.append(self.transition(operation, row, state))
        return Trace(self.valuation(start), tuple(transitions)), state

    def _step_to(self, state: State, wanted: State) -> tuple[Operation, Values, State]:
        for operation in self.operations:
            for row, after in self.steps(operation, state).steps:
                if self.representative(after) == wanted:
                    return operation, row, after
        raise Undecided("a step that the search took could not be found again within the limits", "set timeout 100")


def held(fixed: Valuation, inputs: Collection[Var]) -> Mapping[str, Value]:
    """The fixed values that fit these inputs. A string fits any given set."""
    return {each.name: fixed.values[each.name] for each in inputs if _fits(fixed.types.get(each.name), each.type)}


def _fits(type_: Type | None, wanted: Type) -> bool:
    return type_ == wanted or all(isinstance(each, Given) and each != INTEGER for each in (type_, wanted))
