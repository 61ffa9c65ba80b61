"""The state graph, one state at a time, for whoever needs every transition and not only a verdict."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from time import monotonic
from typing import NamedTuple

from zanim.animation.valuations import Valuation
from zanim.explorer.findings import Trace, Transition
from zanim.explorer.memory import megabytes_in_use
from zanim.explorer.packing import State
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.space import Space
from zanim.runtime.trouble import Trouble, Undecided


class Edge(NamedTuple):
    """`target` numbers the node that is the transition's after-state or, under symmetry, stands for it."""

    transition: Transition
    target: int


class Node(NamedTuple):
    """`troubles` names the operations that may have more steps here, and says why they are not known."""

    number: int
    depth: int
    state: Valuation
    edges: tuple[Edge, ...]
    troubles: Mapping[str, Trouble]


class Graph:
    """Iterate once, for the nodes in breadth-first order, the same on every run. The first `starts` are initial.

    Afterwards `incomplete` says why the nodes were not all that there are, or is empty. If a bound was the reason,
    some edges lead to nodes that never came.
    """

    def __init__(self, problem: Problem, bounds: Bounds = Bounds()) -> None:  # noqa: B008
        self.problem, self.incomplete = problem, problem.more_starts
        self._space, self._bounds = Space(problem), bounds
        self.engine = self._space.engine
        self._numbers: dict[State, int] = {}
        # For each node: its state, its depth, and the node and transition by which it was first reached.
        self._reached: list[tuple[State, int, tuple[int, Transition] | None]] = []
        for state in self._space.starts:
            self._number(state, 0, None)
        self.starts = len(self._reached)

    def __iter__(self) -> Iterator[Node]:
        bounds, began = self._bounds, monotonic()
        for number, (state, depth, _) in enumerate(self._reached):
            limits = {
                f"{bounds.states:,} states": number >= bounds.states,
                f"{bounds.depth:,} steps": depth > bounds.depth,
                f"{bounds.seconds:g} s": monotonic() - began > bounds.seconds,
                f"{bounds.megabytes:,} MB": megabytes_in_use() > bounds.megabytes,
            }
            if any(limits.values()):
                self.incomplete = f"the limit of {next(filter(limits.get, limits))} was reached"
                return
            yield self._node(number, state, depth)

    def state(self, number: int) -> Valuation:
        return self._space.valuation(self._reached[number][0])

    def trace(self, number: int, *more: Transition) -> Trace:
        """A shortest trace to a node, and then `more`."""
        steps = []
        while (way := self._reached[number][2]) is not None:
            number, transition = way
            steps.append(transition)
        return Trace(self.state(number), (*reversed(steps), *more))

    def _node(self, number: int, state: State, depth: int) -> Node:
        space, edges, troubles = self._space, [], {}
        for operation in space.operations:
            steps, trouble = space.steps(operation, state)
            for row, after in steps:
                transition = space.transition(operation, row, after)
                edges.append(Edge(transition, self._number(after, depth + 1, (number, transition))))
            if trouble is not None:
                troubles[operation.name] = trouble
            if isinstance(trouble, Undecided) and not self.incomplete:
                self.incomplete = f"not every step of {operation.name} could be listed: {self.engine.describe(trouble)}"
        return Node(number, depth, space.valuation(state), tuple(edges), troubles)

    def _number(self, state: State, depth: int, way: tuple[int, Transition] | None) -> int:
        number = self._numbers.setdefault(self._space.representative(state), len(self._reached))
        if number == len(self._reached):
            self._reached.append((state, depth, way))
        return number
