"""A breadth-first search for the earliest step that covers each operation, branch and guard."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from time import monotonic
from typing import NamedTuple

from zanim.animation.requests import prepare
from zanim.animation.steps import Alternatives, Step
from zanim.animation.valuations import Valuation
from zanim.core.schemas import Schema
from zanim.core.terms import in_order
from zanim.coverage.hits import hits, verdict_on
from zanim.coverage.provoking import Provocation, against_guard, against_operation
from zanim.coverage.tally import Entry, entries_of
from zanim.coverage.targets import Target, targets_of
from zanim.explorer.findings import Trace, Transition
from zanim.explorer.graph import Graph, Node
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.search import SECONDS_BETWEEN_REPORTS
from zanim.explorer.space import held
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.solver.reasons.probing import Prober
from zanim.syntax import nodes
from zanim.syntax.nodes import Markup
from zanim.syntax.source import NOWHERE

# How many inputs to try for one guard in one state, and in how many states the solver may fail to decide.
_CANDIDATES, _PATIENCE = 20, 10
# Many operations can never be refused, so the search goes only this many states further for the sake of one.
_STATES_FOR_REFUSALS = 200
_UNCONFIRMED = "a step that may cover it could not be confirmed within the limits"


class Witness(NamedTuple):
    """After the trace, the operation's first solution for the `given` values, or its refusal, covers the targets."""

    trace: Trace
    operation: str
    given: Mapping[str, Value]
    targets: tuple[Target, ...]


class _Operation:
    """`provocations` has one for each guard, and one for a refusal of any kind."""

    def __init__(self, name: str, engine: Engine, problem: Problem) -> None:
        start = problem.valuation(problem.starts[0])
        self.name = name
        self.request = prepare(engine, nodes.Name(NOWHERE, name), problem.names, start)
        schema, inputs = self.request.schema, self.request.missing()
        self.fixed = held(problem.fixed, [schema.variables[each] for each in inputs])
        self.targets = targets_of(engine.lowering, schema)
        self.provocations = [(guard.target, against_guard(schema, guard, inputs)) for guard in self.targets.guards]
        self.provocations.append((Target("refusal", name), against_operation(schema, inputs)))

    def step(self, state: Valuation, given: Mapping[str, Value]) -> Step:
        return Step(Alternatives(self.request._replace(before=state, given=given)))


class Cover:
    """After `search`, the targets that are `missing` cannot be covered, unless there is a `doubt` about them."""

    def __init__(self, problem: Problem, bounds: Bounds, markup: Markup) -> None:
        self._graph = Graph(problem, bounds)
        self._engine, self._seconds = self._graph.engine, bounds.seconds
        self._operations = [_Operation(name, self._engine, problem) for name in problem.operations]
        self.entries: dict[Target, Entry] = {
            entry.target: entry for name in problem.operations for entry in entries_of(self._engine, name, markup)
        }
        self.missing = dict.fromkeys(self.entries)
        self.witnesses: list[Witness] = []
        self.states = 0
        self._stopped = ""
        self._doubts: dict[Target, str] = {}
        self._undecided: Counter[Target] = Counter()
        self._barren: set[tuple[Schema, tuple[Value, ...]]] = set()

    def doubt(self, target: Target) -> str:
        """Why a missing target might yet be covered; empty if the search for it was complete."""
        reasons = self._stopped, self._graph.incomplete, self._doubts.get(target, "")
        return "; ".join(" ".join(reason.split()) for reason in dict.fromkeys(reasons) if reason)

    def search(self, progress: Callable[[str], None] | None = None) -> None:
        """Ctrl-C ends the search, and keeps what it has found."""
        began = told = monotonic()
        spare = _STATES_FOR_REFUSALS
        try:
            for node in self._graph:
                spare -= all(target.kind == "refusal" for target in self.missing)
                if spare < 0:
                    self._stopped = f"it ended {_STATES_FOR_REFUSALS} states after all else was covered"
                    return
                self.states += 1
                for operation in self._operations:
                    if monotonic() - began > self._seconds:
                        self._stopped = f"the limit of {self._seconds:g} s was reached"
                        return
                    self._try_steps(node, operation)
                    self._try_refusals(node, operation)
                if not self.missing:
                    return
                if progress is not None and monotonic() - told > SECONDS_BETWEEN_REPORTS:
                    progress(f"{self.states:,} states, depth {node.depth}, {len(self.missing)} left to cover")
                    told = monotonic()
        except KeyboardInterrupt:
            self._stopped = "the search was interrupted"

    def _try_steps(self, node: Node, operation: _Operation) -> None:
        prober, success = Prober(self._engine, patient=True), Target("success", operation.name)
        for transition, _ in node.edges:
            if transition.operation != operation.name:
                continue
            if success in self.missing:
                self._adopt_first(node, operation, _spellings(transition, operation), success)
            for branch in operation.targets.branches:
                if branch.target in self.missing:
                    values = node.state.overridden(transition.inputs, transition.outputs, transition.after.primed())
                    if verdict_on(branch, prober, operation.request.schema, values.values) in (
                        "satisfied",
                        "undecided",
                    ):
                        self._adopt_first(node, operation, _spellings(transition, operation), branch.target)

    def _adopt_first(self, node: Node, operation: _Operation, options: list[dict[str, Value]], target: Target) -> None:
        if not any(self._adopt(node, operation, given, target) for given in options):
            self._doubts[target] = _UNCONFIRMED

    def _try_refusals(self, node: Node, operation: _Operation) -> None:
        for target, provocation in operation.provocations:
            if target in self.missing and self._undecided[target] < _PATIENCE:
                try:
                    self._provoke(node, operation, target, provocation)
                except Undecided as trouble:
                    self._undecided[target] += 1
                    self._doubts[target] = self._engine.describe(trouble)

    def _provoke(self, node: Node, operation: _Operation, target: Target, provocation: Provocation) -> None:
        known, exact = {**node.state.values, **operation.fixed}, provocation.exact
        # Most guards read little of the state, so one answer serves many states.
        seen = exact, tuple(known.get(variable.name) for variable in in_order(exact.predicate.free))
        if seen in self._barren:
            return
        is_barren = True
        for count, given in enumerate(self._candidates(provocation, known)):
            if count == _CANDIDATES:
                raise Undecided(f"only {_CANDIDATES} of the inputs that might be refused were tried")
            options = [*self._first_solution(provocation.alone, known), given] if is_barren else [given]
            if any(self._adopt(node, operation, each, target) for each in options):
                return
            is_barren = False
        if is_barren:
            self._barren.add(seen)

    def _candidates(self, provocation: Provocation, known: Mapping[str, Value]) -> Iterator[dict[str, Value]]:
        # Where a guard is itself undefined it does not refuse, so nothing is missed there.
        for schema in filter(None, (provocation.exact, provocation.lenient)):
            with suppress(Undefined):
                yield from self._engine.solve(schema, known)
                return

    def _first_solution(self, schema: Schema | None, known: Mapping[str, Value]) -> list[dict[str, Value]]:
        with suppress(Trouble):
            return [] if schema is None else list(islice(self._engine.solve(schema, known), 1))
        return []

    def _adopt(self, node: Node, operation: _Operation, given: Mapping[str, Value], target: Target) -> bool:
        """Keep a step as the witness of all that it is the first to cover, if the target is among that."""
        step = operation.step(node.state, given)
        found = list(hits(step, self.entries.keys() - self.missing.keys()))
        if step.outcome == "unknown" or (target, False) in found:
            self._doubts[target] = _UNCONFIRMED
        if (target, True) not in found:
            return False
        covered = tuple(dict.fromkeys([target, *(each for each, certain in found if certain and each in self.missing)]))
        self.witnesses.append(Witness(self._graph.trace(node.number), operation.name, given, covered))
        for each in covered:
            del self.missing[each]
        return True


def _spellings(transition: Transition, operation: _Operation) -> list[dict[str, Value]]:
    """Ever more of a transition's values, as it may not be the first solution for its inputs."""
    inputs = dict(transition.inputs.values)
    results = {**inputs, **transition.outputs.values}
    after = {
        name: value for name, value in transition.after.primed().values.items() if name in operation.request.signature
    }
    return [inputs, results, results | after]
