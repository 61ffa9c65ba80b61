"""One share of a breadth-first search: the states that it owns, and the work of expanding them.

A level is expanded in the order of its states' numbers, and a state's parent is the least that leads to it. So what is
found, and by which trace, does not depend on how many partitions there are.
"""

from __future__ import annotations

import gc
import pickle
from collections.abc import Collection, Iterable
from time import monotonic
from typing import Literal, NamedTuple, TypeAlias

from zanim.explorer.conditions import Truth
from zanim.explorer.memory import megabytes_in_use
from zanim.explorer.operations import Operation
from zanim.explorer.packing import FIELD, State
from zanim.explorer.problem import Values
from zanim.explorer.space import Space
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import Value

NO_STATE = -1
_MOST_MET = 1 << 21

# What was seen. The subject is the number of an invariant, an operation or a law, or 0.
Kind: TypeAlias = Literal[
    "goal",
    "violation",
    "stuck",
    "undefined",
    "undecided",
    "undecided invariant",
    "undecided goal",
    "undecided final",
    "undefined goal",
    "deadlock",
    "precondition",
    "unchecked precondition",
    "unlawful",
]
DECISIVE = ("goal", "violation")
UNDECIDED = ("undecided", "undecided invariant", "undecided goal", "undecided final")


class Sighting(NamedTuple):
    """Something seen in `state`, or, if there is an `after`, in that successor of it."""

    state: State
    after: State
    kind: Kind
    subject: int


class Parcel(NamedTuple):
    """States for their owner, with their parents; those among them that break a law; and the values that they need."""

    parents: dict[State, State]
    flawed: set[State]
    values: list[Value]


class Orders(NamedTuple):
    """Take in the parcels, move to the next level if it is time to `turn`, and work for a while.

    Work stops after `seconds`, after `room` new states, or at the first state beyond `until`.
    """

    parcels: list[Parcel | bytes]
    turn: bool
    seconds: float
    room: int
    until: State | None


class Progress(NamedTuple):
    """`settled` counts the states up to this level, and `upcoming` those of the next. The rest is news."""

    settled: int
    upcoming: int
    finished: bool
    megabytes: int
    transitions: int
    deadlocks: int
    fired: set[str]
    sightings: list[Sighting]
    # Pickled, so that whoever passes them on need not open them.
    parcels: dict[int, bytes]


class NotPortable(Exception):
    """A state holds an infinite set, which cannot be sent to another process."""


def owner(state: State, partitions: int) -> int:
    return hash(state) % partitions


def sightings_in(space: Space, state: State) -> list[tuple[Kind, int]]:
    """What the goal, or else the invariants, have to say of a state."""
    if space.goal is not None:
        truth = space.goal.of(state)
        return [] if truth is Truth.FALSE else [(_OF_GOAL[truth], 0)]
    return [
        ("undecided invariant" if truth is Truth.UNDECIDED else "violation", number)
        for number, invariant in enumerate(space.invariants)
        if (truth := invariant.of(state)) is not Truth.TRUE
    ]


_OF_GOAL: dict[Truth, Kind] = {Truth.TRUE: "goal", Truth.UNDEFINED: "undefined goal", Truth.UNDECIDED: "undecided goal"}


class Partition:
    def __init__(self, space: Space, number: int = 0, partitions: int = 1) -> None:
        self._space, self._number, self._partitions = space, number, partitions
        self._parents: dict[State, State] = {}
        self._upcoming: dict[State, State] = {}
        self._frontier: list[State] = []
        self._flawed: set[State] = set()
        # Successors that keep every law and have been dealt with. Forgetting one only costs time.
        self._met: set[State] = set()
        self._told: list[set[int]] = [set() for _ in range(partitions)]
        self._reported: set[tuple[Kind, int]] = set()
        self._has_checks = space.goal is not None or bool(space.invariants)
        self._watched = {each for each in space.operations if each.parts.promises and space.goal is None}
        self._operations = [(each, each.effects, each.effects.reads) for each in space.operations]
        self._state = NO_STATE
        self._start_news()

    def _start_news(self) -> None:
        self._transitions = self._deadlocks = self._discovered = 0
        self._fired: set[str] = set()
        self._sightings: list[Sighting] = []
        self._parcels: dict[int, Parcel] = {}
        self._is_decided = False

    def trail(self, state: State) -> list[State]:
        """The state and its ancestors, up to the first that is not owned here."""
        trail = [state]
        while trail[-1] in self._parents:
            trail.append(self._parents[trail[-1]])
        return trail

    def advance(self, orders: Orders) -> Progress:
        self._start_news()
        for operation in self._watched:
            operation.on_rows = None if operation.direct else self._on_rows
        # States hold no cycles, and the collector would walk all of them again and again.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            with self._space.engine.budgeted():
                self._receive(orders)
                finished = self._work(orders)
        finally:
            for operation in self._space.operations:
                operation.on_rows = None
            if was_collecting:
                gc.enable()
        if self._partitions > 1 and self._space.packing.digests.unwritten:
            raise NotPortable
        parcels = {number: self._sealed(number, parcel) for number, parcel in self._parcels.items()}
        news = self._transitions, self._deadlocks, self._fired, self._sightings, parcels
        return Progress(len(self._parents), len(self._upcoming), finished, megabytes_in_use(), *news)

    def _receive(self, orders: Orders) -> None:
        for parcel in orders.parcels:
            parents, flawed, values = pickle.loads(parcel) if isinstance(parcel, bytes) else parcel
            for value in values:
                self._space.packing.learn(value)
            self._flawed |= flawed
            for state, parent in parents.items():
                self._admit(state, parent)
        if orders.turn:
            self._parents.update(self._upcoming)
            self._frontier, self._upcoming = sorted(self._upcoming, reverse=True), {}

    def _admit(self, state: State, parent: State) -> None:
        if state not in self._parents and self._upcoming.setdefault(state, parent) > parent:
            self._upcoming[state] = parent

    def _sealed(self, number: int, parcel: Parcel) -> bytes:
        """A parcel with the values that its owner has not been sent: all of them, if that is less than picking."""
        packing, told = self._space.packing, self._told[number]
        if len(packing.values) < len(parcel.parents):
            needed = packing.values.keys() - told
        else:
            needed = {state >> shift & FIELD for shift in packing.shifts.values() for state in parcel.parents} - told
        told |= needed
        return pickle.dumps(parcel._replace(values=[packing.values[digest] for digest in needed]))

    def _work(self, orders: Orders) -> bool:
        frontier, end = self._frontier, monotonic() + orders.seconds
        if len(self._met) > _MOST_MET:
            self._met.clear()
        while frontier and (orders.until is None or frontier[-1] <= orders.until):
            if self._discovered >= orders.room or monotonic() > end:
                return False
            self._expand(frontier.pop())
            if self._is_decided:
                break
        return True

    def _expand(self, state: State) -> None:
        self._state = state
        met, total, is_certain = self._met, 0, True
        flaws = self._flaws_of(state) if state in self._flawed else 0
        for operation, memo, reads in self._operations:
            effects = None if flaws and flaws & operation.laws else memo[state & reads]
            if effects is None:
                effects, is_complete = self._carefully(operation, flaws)
                is_certain &= is_complete
            if effects:
                kept, count = state & operation.kept, len(effects)
                for effect in effects:
                    if (after := kept | effect) not in met and not self._meet(operation, after):
                        count -= 1
                        is_certain &= self._is_blocked(operation, after)
                if count:
                    total += count
                    self._fired.add(operation.name)
        self._transitions += total
        if not total and is_certain:
            self._at_dead_end()

    def _meet(self, operation: Operation, after: State) -> bool:
        """Deal with a successor that may be new. False if the operation's laws do not allow it after all."""
        space = self._space
        flaws = space.flaws(after)
        if not flaws:
            self._met.add(after)
        elif flaws & operation.laws:
            return False
        after = space.representative(after)
        if after in self._parents:
            return True
        self._discovered += 1
        if self._has_checks:
            for kind, subject in sightings_in(space, after):
                self._sight(kind, subject, after)
        if self._partitions == 1 or (number := owner(after, self._partitions)) == self._number:
            self._admit(after, self._state)
            flawed = self._flawed
        else:
            if number not in self._parcels:
                self._parcels[number] = Parcel({}, set(), [])
            parents, flawed, _ = self._parcels[number]
            parents.setdefault(after, self._state)
        if flaws:
            flawed.add(after)
        return True

    def _flaws_of(self, state: State) -> int:
        flaws = self._space.flaws(state)
        for number, law in enumerate(self._space.laws):
            if law.of(state) is Truth.FALSE:
                self._sight("unlawful", number)
        return flaws

    def _carefully(self, operation: Operation, flaws: int) -> tuple[list[State], bool]:
        """The operation's effects by its whole predicate, and whether they are certain to be all."""
        if flaws & operation.laws and self._space.breaks(self._state, operation.laws):
            return [], True
        rows, trouble, *_ = operation.carefully(self._state)
        try:
            effects = operation.pack(rows)
        except Trouble as incomparable:
            effects, trouble = [], incomparable
        if trouble is None:
            self._on_rows(operation, rows)
        else:
            self._sight("undefined" if isinstance(trouble, Undefined) else "undecided", self._number_of(operation))
        return effects, trouble is None

    def _is_blocked(self, operation: Operation, after: State) -> bool:
        """Whether it is certain that the laws refuse a successor which they are not known to allow."""
        if not self._space.breaks(after, operation.laws):
            is_complete = self._carefully(operation, 0)[1]
            if self._space.is_undecided(after, operation.laws):
                self._sight("undecided", self._number_of(operation))
                return False
            return is_complete
        self._on_rows(operation, ())
        return True

    def _on_rows(self, operation: Operation, rows: Collection[Values]) -> None:
        """Look for a missing precondition, given steps that the operation is known to have."""
        inputs = len(operation.inputs)
        if operation not in self._watched or (rows and not inputs):
            return
        blocked = operation.preconditions.blocked(self._state, {row[:inputs] for row in rows})
        if blocked.rows:
            self._sight("precondition", self._number_of(operation))
        elif isinstance(blocked.trouble, Undecided):
            self._sight("unchecked precondition", self._number_of(operation))
        if blocked.rows or blocked.out_of_time:
            self._watched.remove(operation)

    def _at_dead_end(self) -> None:
        final = self._space.final
        truth = Truth.FALSE if final is None else final.of(self._state)
        if truth is Truth.TRUE:
            return
        self._deadlocks += truth is not Truth.UNDECIDED
        if self._space.goal is None:
            self._sight("deadlock" if final is None else "undecided final" if truth is Truth.UNDECIDED else "stuck", 0)

    def _number_of(self, operation: Operation) -> int:
        return self._space.operations.index(operation)

    def _sight(self, kind: Kind, subject: int, after: State = NO_STATE) -> None:
        """Successors come in no fixed order, so all that one state shows is reported, for the least to be chosen."""
        is_same_state = bool(self._sightings) and self._sightings[-1].state == self._state
        if (kind, subject) not in self._reported or (after != NO_STATE and is_same_state):
            self._reported.add((kind, subject))
            self._sightings.append(Sighting(self._state, after, kind, subject))
            self._is_decided |= kind in DECISIVE


def parcels_of(space: Space, states: Iterable[State], partitions: int) -> list[list[Parcel | bytes]]:
    """The starting states, for each partition."""
    parcels = [Parcel({}, set(), []) for _ in range(partitions)]
    for state in states:
        parcel = parcels[owner(state, partitions)]
        parcel.parents[state] = NO_STATE
        parcel.values.extend(space.packing.unpack(state))
        if space.flaws(state):
            parcel.flawed.add(state)
    return [[parcel] for parcel in parcels]
