"""Everything that led to the current state, in order, with unlimited undo and redo."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, TypeAlias

from zanim.animation.steps import Step
from zanim.animation.valuations import Typed
from zanim.syntax.source import Source


class Loaded(NamedTuple):
    """Files by their absolute `paths`, and as they were `written`, which is how messages name them."""

    paths: tuple[Path, ...]
    written: tuple[Path, ...]


class Defined(NamedTuple):
    """Paragraphs typed in place."""

    source: Source


class Popped(NamedTuple):
    description: str


class Named(NamedTuple):
    """A `let`, whether it names a value or pins a constant."""

    name: str
    typed: Typed


class Scoped(NamedTuple):
    """A scope, or its removal if there are no `elements`."""

    name: str
    elements: Typed | None


class Watched(NamedTuple):
    """An invariant."""

    text: str


Entry: TypeAlias = Step | Loaded | Defined | Popped | Named | Scoped | Watched


class History:
    """`taken` lists the steps that had a solution. `refusal` is the latest step while it is one that had none."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.taken: list[Step] = []
        self.refusal: Step | None = None
        self.unrepeated: list[Step] = []  # steps that a replay could not take, kept for the next until one is taken
        self._undone: list[list[tuple[int, Step]]] = []

    @property
    def steps(self) -> list[Step]:
        return [entry for entry in self.entries if isinstance(entry, Step)]

    @property
    def current(self) -> Step | None:
        """The step that left the current state."""
        return self.taken[-1] if self.taken else None

    @property
    def latest(self) -> Step | None:
        return self.refusal or self.current

    @property
    def run(self) -> list[Step]:
        """The steps from the last `do`, which comes first, to the current state."""
        start = next((i for i in reversed(range(len(self.taken))) if self.taken[i].request.starts), 0)
        return self.taken[start:]

    @property
    def start(self) -> Step:
        """The last `do`. There must be a state."""
        return next(step for step in reversed(self.taken) if step.request.starts)

    def add(self, step: Step) -> None:
        self.entries.append(step)
        if step.solution is None:
            self.refusal = step
            return
        if self.taken:
            self.taken[-1].alternatives.release()
        self.taken.append(step)
        self.refusal = None
        self.unrepeated = []
        self._undone.clear()

    def replace_current(self, alternative: Step) -> None:
        """Move to another solution of the current step. What was tried from the old one no longer applies."""
        position, _ = self._remove_from(self.taken[-1])[0]
        self.entries.insert(position, alternative)
        self.taken[-1] = alternative
        self.refusal = None
        self._undone.clear()

    def undo(self) -> Step | None:
        """Take back a refusal that has just happened, or else the current step."""
        step, self.refusal = self.latest, None
        if step is None:
            return None
        removed = self._remove_from(step)
        if step.solution is not None:
            self.taken.pop()
            self.unrepeated = []
            self._undone.append(removed)
        return step

    def redo(self) -> Step | None:
        if not self._undone:
            return None
        removed = self._undone.pop()
        self._drop_steps_from(removed[0][0])
        for position, step in removed:
            self.entries.insert(position, step)
        self.taken.append(removed[0][1])
        self.refusal = None
        return self.current

    def _remove_from(self, step: Step) -> list[tuple[int, Step]]:
        return self._drop_steps_from(next(i for i in reversed(range(len(self.entries))) if self.entries[i] is step))

    def _drop_steps_from(self, start: int) -> list[tuple[int, Step]]:
        """Remove the steps from a position on, leaving the other entries, and say where each was."""
        tail = list(enumerate(self.entries[start:], start))
        self.entries[start:] = [entry for _, entry in tail if not isinstance(entry, Step)]
        return [(position, entry) for position, entry in tail if isinstance(entry, Step)]
