"""The coverage of one specification, gathered from the steps of any number of scenarios."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from zanim.animation.steps import Step
from zanim.animation.structure import recognise
from zanim.animation.valuations import Valuation
from zanim.coverage.hits import hits
from zanim.coverage.targets import Target, targets_of
from zanim.solver.engine import Engine
from zanim.syntax.nodes import Markup


class Entry(NamedTuple):
    """A target in words. `truth` is the value of the `text` that selects a branch of ⇒ or `if`."""

    target: Target
    text: str
    truth: bool | None = None


def entries_of(engine: Engine, operation: str, markup: Markup) -> Iterator[Entry]:
    """Everything that there is to cover in an operation."""
    yield from (Entry(Target(kind, operation), operation) for kind in ("success", "refusal"))
    targets = targets_of(engine.lowering, engine.named(operation))
    for branch in targets.branches:
        yield Entry(branch.target, branch.text(engine.lowering, markup), branch.truth)
    for guard in targets.guards:
        yield Entry(guard.target, guard.text(engine.lowering, markup))


class Tally:
    """A branch or guard that several operations share is one target, which any of them can cover."""

    def __init__(self, markup: Markup = "unicode") -> None:
        self.entries: dict[Target, Entry] = {}
        self.covered: set[Target] = set()
        self._doubtful: set[Target] = set()
        self._markup = markup

    def expect(self, engine: Engine, state: Valuation | None = None) -> None:
        """Add the top-level operations on a state, or on the initial state, to what should be covered."""
        for operation in recognise(engine.specification, state).operations:
            if Target("success", operation) not in self.entries:
                self.entries |= {entry.target: entry for entry in entries_of(engine, operation, self._markup)}

    def record(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if step.request.starts and Target("success", step.operation) not in self.entries:
                continue
            for target, certain in hits(step, self.covered):
                (self.covered if certain else self._doubtful).add(target)

    def of_kind(self, kind: str) -> list[Entry]:
        """Operations in the order of definition, and the rest by their places."""
        found = [entry for target, entry in self.entries.items() if target.kind == kind]
        return sorted(found, key=lambda entry: entry.target[2:])

    def status(self, target: Target) -> bool | None:
        """Whether a target was covered; None if a limit left that unknown."""
        return True if target in self.covered else None if target in self._doubtful else False
