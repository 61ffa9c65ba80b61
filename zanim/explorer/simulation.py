"""Seeded random walks, for a space that is too large to search. They can find a fault, but never show there is none."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from time import monotonic
from typing import NamedTuple, TypeAlias

from zanim.checker.wording import listed
from zanim.explorer.conditions import Truth
from zanim.explorer.findings import Finding, Outcome, Result, Trace
from zanim.explorer.operations import Operation
from zanim.explorer.packing import State
from zanim.explorer.partition import DECISIVE, Kind, sightings_in
from zanim.explorer.problem import Bounds, Problem, Values
from zanim.explorer.provisos import provisos
from zanim.explorer.search import SECONDS_BETWEEN_REPORTS
from zanim.explorer.space import Space
from zanim.explorer.verdicts import Reporter, amount
from zanim.runtime.trouble import Undefined
from zanim.syntax.nodes import Markup

_Step: TypeAlias = tuple[Operation, Values, State]


class Walks(NamedTuple):
    walks: int = 100
    steps: int = 100
    seed: int = 1


def simulate(
    problem: Problem,
    walks: Walks = Walks(),  # noqa: B008
    bounds: Bounds = Bounds(),  # noqa: B008
    progress: Callable[[str], None] | None = None,
    markup: Markup = "unicode",
) -> Result:
    walker = _Walker(Space(problem._replace(peers=())), Random(walks.seed), markup)
    began = reported = monotonic()
    finding, taken, ending, interrupted = None, 0, "", False
    try:
        while taken < walks.walks and finding is None and not ending:
            taken += 1
            finding = walker.walk(walks.steps, began + bounds.seconds)
            if (now := monotonic()) > began + bounds.seconds:
                ending = f", when the limit of {bounds.seconds:g} s was reached"
            elif progress is not None and now - reported > SECONDS_BETWEEN_REPORTS:
                reported = now
                progress(f"walking: {amount(taken, 'walk')}, {amount(len(walker.seen), 'state')}, {now - began:.0f} s")
    except KeyboardInterrupt:
        ending, interrupted = ", when it was interrupted", True
    summary = f"{amount(taken, 'random walk')} of up to {amount(walks.steps, 'step')}, with seed {walks.seed}"
    notes = [*provisos(walker.space.problem, markup)]
    outcome: Outcome = "unknown" if finding is None else "found" if finding.kind == "goal" else "violation"
    if finding is None:
        message = f"nothing was found in {summary}{ending}; they met {amount(len(walker.seen), 'state')}"
        idle = [name for name in problem.operations if name not in walker.fired]
        notes[:0] = [f"{listed(idle)} never fired in these walks"] if idle else []
    else:
        message = finding.message
        notes.insert(0, f"after {summary}; there may be a shorter way")
    findings = tuple(filter(None, [finding, *walker.remarks.values()]))
    counts = len(walker.seen), walker.transitions, len(walker.dead_ends)
    return Result(problem, outcome, message, findings, tuple(notes), *counts, interrupted=interrupted)


class _Walker:
    def __init__(self, space: Space, random: Random, markup: Markup) -> None:
        self.space, self._random, self._reporter = space, random, Reporter(space, markup)
        self.seen: set[State] = set()
        self.dead_ends: set[State] = set()
        self.fired: set[str] = set()
        self.remarks: dict[tuple[Kind, int], Finding] = {}
        self.transitions = 0

    def walk(self, length: int, deadline: float) -> Finding | None:
        """The finding that settles the matter, if this walk makes one."""
        if not self.space.starts:
            return None
        state = start = self._random.choice(self.space.starts)
        # The way to the present state with its loops cut out: the step that reached each state on it.
        way: dict[State, _Step | None] = {start: None}
        for remaining in range(length, -1, -1):
            self.seen.add(state)
            with self.space.engine.budgeted():
                sightings = sightings_in(self.space, state)
            step = self._step(state, sightings) if remaining and monotonic() < deadline else None
            if (finding := self._judge(sightings, way)) is not None or step is None:
                return finding
            self.transitions += 1
            self.fired.add(step[0].name)
            state = step[2]
            way.setdefault(state, step)
            while next(reversed(way)) != state:
                way.popitem()
        return None

    def _step(self, state: State, sightings: list[tuple[Kind, int]]) -> _Step | None:
        """An enabled operation at random, and then one of its steps, so that one with many inputs is no likelier."""
        space, is_certain = self.space, True
        for number in self._random.sample(range(len(space.operations)), len(space.operations)):
            steps, trouble = space.steps(space.operations[number], state)
            if trouble is not None:
                is_certain = False
                sightings.append(("undefined" if isinstance(trouble, Undefined) else "undecided", number))
            if steps:
                return space.operations[number], *self._random.choice(steps)
        with space.engine.budgeted():
            truth = Truth.FALSE if space.final is None else space.final.of(state)
        if is_certain and truth in (Truth.FALSE, Truth.UNDEFINED):
            self.dead_ends.add(state)
            sightings += [("deadlock" if space.final is None else "stuck", 0)] if space.goal is None else []
        return None

    def _judge(self, sightings: list[tuple[Kind, int]], way: dict[State, _Step | None]) -> Finding | None:
        decisive = (*DECISIVE, "stuck", "undefined") if self.space.goal is None else DECISIVE
        for sighting in sightings:
            if sighting not in self.remarks:
                steps = tuple(self.space.transition(*step) for step in way.values() if step is not None)
                trace = Trace(self.space.valuation(next(iter(way))), steps)
                finding = self._reporter.finding(*sighting, trace, next(reversed(way)))
                if sighting[0] in decisive:
                    return finding
                self.remarks[sighting] = finding
        return None
