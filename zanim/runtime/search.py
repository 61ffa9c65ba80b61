"""One run of a compiled plan: what it has had to leave open, and what may be concluded from it.

A plan is a generator of solutions, written for two-valued logic. When a conjunct has no value it tells its `Search`,
which keeps a *doubt*: the other conjuncts, to be solved only if the answer comes to depend on them. When it draws
from an infinite set it takes only `width` elements, and the search is run again, wider, until the budget is spent.
Nothing here reports "no solution" unless the search was complete and every doubt was refuted.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, TypeAlias

from zanim.runtime.budget import budget, check_size, check_time, limited
from zanim.runtime.strings import strings_in
from zanim.runtime.trouble import OutOfTime, Trouble, Undecided, Undefined
from zanim.runtime.values import Value, ordered

if TYPE_CHECKING:
    from zanim.runtime.symbolic import Symbolic

Plan: TypeAlias = Callable[..., Iterator[Value]]
Integers: TypeAlias = "Sequence[int] | None"

_FIRST_WIDTH = 4
_WIDENING = 4
# A doubt stands unless it is refuted, so it is worth only a short search.
_DOUBT_ALLOWANCE = 500
_DOUBT_SHARE = 0.2
_MOST_DOUBTS = 100_000


class _Spent(Exception):
    """The search has tried all the candidates that it may. It may be one that another search is drawing from."""

    def __init__(self, cut: Trouble | None) -> None:
        self.cut = cut or Undecided("the search ran out of candidates")


class Search:
    """A width of 0 asks for all or nothing: an infinite set is then not sampled at all."""

    cut: Trouble | None = None
    truncated = False
    allowance: int | None = None
    subject = ""
    depth = 0
    # How many times it has been cut short.
    cuts = 0
    doubts: Sequence[tuple[Trouble, Plan, Sequence[Value]]] = ()
    invented: frozenset[str] = frozenset()
    sight: Callable[[str], Sequence[str]] | None = None

    def __init__(self, width: int = 0, integers: Integers = None) -> None:
        self.width = width
        self.integers = integers

    def doubt(self, trouble: Trouble, rest: Plan, arguments: Sequence[Value]) -> None:
        if not isinstance(self.doubts, list):
            self.doubts = []
        if len(self.doubts) < _MOST_DOUBTS:
            trouble.__context__ = None
            self.doubts.append((trouble.with_traceback(None), rest, arguments))
        elif isinstance(trouble, Undecided):
            self.leave_open(trouble)

    def leave_open(self, trouble: Trouble) -> None:
        """Note that some candidates were passed over, and that running wider would not help."""
        if not isinstance(self.cut, Undecided) and (self.cut is None or isinstance(trouble, Undecided)):
            self.cut = trouble

    def cut_short(self, what: str, remedy: str = "") -> None:
        """Note that only some of `what` will be tried."""
        self.cuts += 1
        if self.width and self.truncated:
            return
        reason = f"{self.subject} ranges over {what}" if self.subject else f"a set holds {what}"
        if not self.width:
            raise Undecided(reason, remedy)
        self.cut, self.truncated = Undecided(reason, remedy), True

    def reach(self, elements: Symbolic, subject: str) -> Iterator[Value]:
        return self.tried(lambda: elements.sample(self), subject)

    def tried(self, candidates: Callable[[], Iterable[Value]], subject: str) -> Iterator[Value]:
        """Candidates for `subject`, which count against the budget once the search cannot be complete."""
        self.subject = subject
        try:
            for candidate in candidates():
                if self.truncated:
                    self._spend()
                yield candidate
                self.subject = subject
        except Trouble as trouble:
            self.leave_open(trouble)

    def _spend(self) -> None:
        if self.allowance is None:
            self.allowance = budget.limits.searchsize
        self.allowance -= 1
        if self.allowance < 0:
            raise _Spent(self.cut)

    def some(self, elements: Value) -> list[Value]:
        """A set's elements in order, to build other values from: all of them, unless there are too many."""
        if type(elements) is frozenset:
            return ordered(elements)
        was_truncated, self.truncated = self.truncated, False
        earlier = self.cut
        found: list[Value] = []
        for element in elements.sample(self):
            found.append(element)
            if self.truncated and len(found) >= self.width and elements.operands:
                break
            if not len(found) % 4096:
                check_time()
                check_size(len(found))
        if was_truncated:
            self.cut, self.truncated = earlier, True
        return found

    def in_sight(self, given: str) -> Sequence[str]:
        return self.sight(given) if self.sight else ()

    def rounds(self, plan: Plan, arguments: Sequence[Value]) -> Iterator[Value]:
        """Run the plan at ever greater widths, until it is complete or the budget is spent. Solutions may repeat."""
        try:
            yield from plan(self, *arguments)
            while self.truncated and self.width < budget.limits.searchsize:
                check_time()
                self.width *= _WIDENING
                self.cut, self.truncated, self.doubts = None, False, ()
                yield from plan(self, *arguments)
        except _Spent as spent:
            self.leave_open(spent.cut)
        except OutOfTime as late:
            open_ended = [self.cut, *(trouble for trouble, _, _ in self.doubts[:1])]
            late.cause = late.cause or next((each for each in open_ended if isinstance(each, Undecided)), None)
            raise

    def conclude(self, found: Container[Value]) -> None:
        """Raise unless `found` is certain to hold every solution."""
        if isinstance(self.cut, Undecided):
            raise self.cut
        # An undecided conjunct may yet be true, so "undefined" can be said only when there is none.
        for trouble, rest, arguments in sorted(self.doubts, key=lambda doubt: isinstance(doubt[0], Undefined)):
            if self._possible(rest, arguments, found):
                raise trouble
        if self.cut is not None:
            raise self.cut
        if len(self.doubts) == _MOST_DOUBTS:
            raise Undecided(f"more than {_MOST_DOUBTS:,} candidates had a term with no value")

    def _possible(self, rest: Plan, arguments: Sequence[Value], found: Container[Value]) -> bool:
        search = Search(_FIRST_WIDTH, self.integers)
        search.allowance = _DOUBT_ALLOWANCE
        check_time()
        try:
            with limited(budget.limits._replace(timeout=budget.limits.timeout * _DOUBT_SHARE)):
                if any(solution not in found for solution in search.rounds(rest, arguments)):
                    return True
                search.conclude(found)
        except (Trouble, OutOfTime):
            return True
        return False


def widening(integers: Integers) -> Search:
    return Search(_FIRST_WIDTH, integers)


def exists(plan: Plan, integers: Integers, *arguments: Value) -> bool:
    search = Search(_FIRST_WIDTH, integers)
    for _ in search.rounds(plan, arguments):
        return True
    if search.doubts or search.cut:
        search.conclude(())
    return False


def certainly(plan: Plan, *arguments: Value) -> bool:
    """Whether a solution turns up at once. Finding none proves nothing."""
    with suppress(Trouble):
        for _ in plan(Search(), *arguments):
            return True
    return False


def collect(plan: Plan, *arguments: Value) -> frozenset[Value]:
    search = Search()
    solutions, limit = plan(search, *arguments), budget.limits.setsize + 1
    found = frozenset(islice(solutions, limit))
    # The plan may repeat itself, so a full batch is not yet too large a set.
    while more := frozenset(islice(solutions, limit)):
        found |= more
        check_size(len(found))
    check_size(len(found))
    if search.invented and search.invented & strings_in(found):
        raise endless(search.invented)
    if search.doubts or search.cut:
        search.conclude(found)
    return found


def at_most_two(plan: Plan, integers: Integers, *arguments: Value) -> list[Value]:
    """Enough solutions to tell none from one from several."""
    search = Search(_FIRST_WIDTH, integers)
    found: list[Value] = []
    for solution in search.rounds(plan, arguments):
        if solution not in found:
            found.append(solution)
            # An invented element stands for all the others that are not in sight.
            if len(found) == 2 or (search.invented and search.invented & strings_in(solution)):
                return [found[0], solution]
    if search.doubts or search.cut:
        search.conclude(found)
    return found


def the_one(found: list[Value], none: str, several: str) -> Value:
    if len(found) != 1:
        raise Undefined(several if found else none)
    return found[0]


def endless(invented: Iterable[str]) -> Undecided:
    given = min(invented).rstrip("0123456789")
    return Undecided(f"a set holds endlessly many elements of {given}", f"scope {given} 3")
