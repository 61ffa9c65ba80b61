"""Breadth-first search: drive the partitions level by level, within bounds, and keep count."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from time import monotonic
from typing import NamedTuple

from zanim.explorer.crews import Alone, Crew, Processes, WorkerLost
from zanim.explorer.findings import Result
from zanim.explorer.packing import State
from zanim.explorer.partition import (
    DECISIVE,
    NO_STATE,
    UNDECIDED,
    Kind,
    NotPortable,
    Orders,
    Parcel,
    Progress,
    Sighting,
    owner,
    parcels_of,
    sightings_in,
)
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.space import Space
from zanim.explorer.verdicts import INTERRUPTED, Stop, Survey, verdict
from zanim.runtime.trouble import Trouble
from zanim.syntax.nodes import Markup

_SECONDS_A_ROUND = 0.5
SECONDS_BETWEEN_REPORTS = 2.0
# A search that has had to leave something undecided can no longer prove anything, so it goes on only this far.
_STATES_WHEN_INCOMPLETE = 20_000


class Means(NamedTuple):
    """How a search runs, which makes no difference to what it finds. `scheduler` is the address of a Dask cluster."""

    jobs: int = 1
    scheduler: str | None = None
    progress: Callable[[str], None] | None = None


def search(problem: Problem, bounds: Bounds = Bounds(), means: Means = Means(), markup: Markup = "unicode") -> Result:  # noqa: B008
    """Ctrl-C ends it like a bound, with what it has found so far."""
    timeout = min(problem.limits.timeout, max(bounds.seconds, _SECONDS_A_ROUND))
    space = Space(problem._replace(limits=problem.limits._replace(timeout=timeout)))
    try:
        survey = survey_with(_crew(space, means), space, bounds, means.progress)
    except NotPortable:
        survey = survey_with(Alone(space), space, bounds, means.progress)
        survey.remarks.append("it ran in one process, because an infinite set cannot be sent to another")
    return verdict(space, survey, markup)


def _crew(space: Space, means: Means) -> Crew:
    if means.scheduler is None and means.jobs == 1:
        return Alone(space)
    if space.packing.digests.unwritten:
        raise NotPortable
    if means.scheduler is None:
        return Processes(space.problem, means.jobs)
    from zanim.explorer.cluster import Cluster

    return Cluster(space.problem, means.scheduler)


def survey_with(crew: Crew, space: Space, bounds: Bounds, progress: Callable[[str], None] | None = None) -> Survey:
    """Search with a crew, and close it."""
    with closing(crew), space.engine.budgeted():
        return _Search(crew, space, bounds, progress).run()


class _Search:
    def __init__(self, crew: Crew, space: Space, bounds: Bounds, progress: Callable[[str], None] | None) -> None:
        self._crew, self._space, self._bounds, self._progress = crew, space, bounds, progress
        self._survey = Survey()
        self._began = self._reported = monotonic()
        self._incomplete_since = self._began if space.problem.more_starts else None
        self._mail: list[list[Parcel | bytes]] = []
        self._sightings: dict[tuple[Kind, int], Sighting] = {}
        # What the level in hand has given so far.
        self._replies: list[Progress] = []
        self._upcoming = self._megabytes = 0

    def run(self) -> Survey:
        survey = self._survey
        try:
            self._levels()
        except KeyboardInterrupt:
            survey.stop = INTERRUPTED
        except WorkerLost as loss:
            survey.stop = Stop(str(loss))
        except Trouble as trouble:
            survey.stop = Stop(trouble.reason)
        except MemoryError:
            survey.stop = Stop("memory ran out")
        self._count_level()
        if survey.stop is not None:
            survey.states += self._upcoming
        # Workers that were interrupted or lost cannot be asked for the parents of a state.
        if survey.stop is None or survey.stop.bound or self._crew.size == 1:
            self._trace_back()
        return survey

    def _levels(self) -> None:
        space, survey = self._space, self._survey
        starts = sorted({space.representative(state) for state in space.starts})
        self._keep([Sighting(NO_STATE, state, *seen) for state in starts for seen in sightings_in(space, state)])
        if any(kind in DECISIVE for kind, _ in self._sightings):
            survey.states, survey.is_decided = len(starts), True
            return
        self._mail = parcels_of(space, starts, self._crew.size)
        while self._level():
            survey.depth += 1

    def _level(self) -> bool:
        """Expand one level, and say whether to go on."""
        survey, before, is_last = self._survey, self._survey.states, self._survey.depth >= self._bounds.depth
        is_finished = self._round(turn=True, may_work=not is_last)
        if survey.states == before:
            survey.depth = max(0, survey.depth - 1)
            return False
        while not is_finished and not is_last and (stop := self._bound_reached()) is None:
            is_finished = self._round(turn=False)
        if decisive := self._decisive():
            # How much else of this level was done depends on the number of partitions, so none of it counts.
            self._replies = []
            self._keep([min(decisive)])
            survey.states, survey.is_decided = survey.states + 1, True
            return False
        self._count_level()
        if ("stuck", 0) in self._sightings:
            survey.is_decided = True
        elif is_last:
            survey.stop = Stop(f"the limit of {self._bounds.depth:,} steps was reached", "depth")
        elif not is_finished:
            survey.stop = stop
        elif self._upcoming or any(self._mail) or survey.states > self._bounds.states:
            survey.stop = self._bound_reached()
        return not survey.is_decided and survey.stop is None

    def _round(self, turn: bool, may_work: bool = True) -> bool:
        survey, size = self._survey, self._crew.size
        until = min(self._decisive()).state if self._decisive() else None
        room = max(1, (self._most_states() - survey.states - self._upcoming) // size + 1) if may_work else 0
        orders = {n: Orders(self._mail[n], turn, _SECONDS_A_ROUND, room, until) for n in range(size)}
        replies: list[Progress] = self._crew.call("advance", orders)
        self._mail = [[reply.parcels.pop(n) for reply in replies if n in reply.parcels] for n in range(size)]
        self._replies += replies
        survey.states = sum(reply.settled for reply in replies)
        self._upcoming = sum(reply.upcoming for reply in replies)
        self._megabytes = max(reply.megabytes for reply in replies)
        if self._incomplete_since is None and any(s.kind in UNDECIDED for each in replies for s in each.sightings):
            self._incomplete_since = monotonic()
        self._report()
        return all(reply.finished for reply in replies)

    def _decisive(self) -> list[Sighting]:
        return [each for reply in self._replies for each in reply.sightings if each.kind in DECISIVE]

    def _count_level(self) -> None:
        survey, replies, self._replies = self._survey, self._replies, []
        for reply in replies:
            survey.transitions += reply.transitions
            survey.deadlocks += reply.deadlocks
            survey.fired |= reply.fired
        self._keep([each for reply in replies for each in reply.sightings])

    def _keep(self, sightings: list[Sighting]) -> None:
        for sighting in sorted(sightings):
            self._sightings.setdefault((sighting.kind, sighting.subject), sighting)

    def _most_states(self) -> int:
        states = self._bounds.states
        return states if self._incomplete_since is None else min(states, _STATES_WHEN_INCOMPLETE)

    def _bound_reached(self) -> Stop | None:
        bounds, now, states = self._bounds, monotonic(), self._survey.states + self._upcoming
        if states > bounds.states:
            return Stop(f"the limit of {bounds.states:,} states was reached", "states")
        if now - self._began > bounds.seconds:
            return Stop(f"the limit of {bounds.seconds:g} s was reached", "seconds")
        if self._megabytes > bounds.megabytes:
            return Stop(f"the limit of {bounds.megabytes:,} MB was reached", "megabytes")
        since = self._incomplete_since
        if since is not None and (states > self._most_states() or now - since > self._space.problem.limits.timeout):
            return Stop("it could not have been complete", "incomplete")
        return None

    def _report(self) -> None:
        if self._progress is not None and (now := monotonic()) - self._reported >= SECONDS_BETWEEN_REPORTS:
            self._reported, states = now, self._survey.states + self._upcoming
            figures = f"{states:,} states, depth {self._survey.depth:,}, {self._megabytes:,} MB"
            self._progress(f"searching: {figures}, {now - self._began:.0f} s")

    def _trace_back(self) -> None:
        try:
            for sighting in self._sightings.values():
                self._survey.sightings.append((sighting, self._path_to(sighting)))
        except WorkerLost as loss:
            self._survey.stop, self._survey.is_decided, self._survey.sightings = Stop(str(loss)), False, []

    def _path_to(self, sighting: Sighting) -> list[State]:
        path, state = [] if sighting.after == NO_STATE else [sighting.after], sighting.state
        while state != NO_STATE:
            *owned, state = self._crew.call("trail", {owner(state, self._crew.size): state})[0]
            if not owned:
                raise WorkerLost("a worker lost its states")
            path += owned
        return path[::-1]
