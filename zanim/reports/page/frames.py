"""Gather a scenario's events into frames: each a step or an answer, with its narration and its expectations."""

from __future__ import annotations

from zanim.animation.steps import Step
from zanim.animation.valuations import NOTHING, Valuation
from zanim.reports.text import CHECKS
from zanim.scenarios.events import Event
from zanim.scenarios.session import Session

# These only look at what the frame before already shows.
_GLANCES = ("curr", "why", "help", "history")


class Frame:
    """`before` differs from `after` only if the event is a step that changed the state. `origin` left that state."""

    def __init__(self, event: Event, session: Session, narration: list[str], remarks: list[Event]) -> None:
        self.event, self.narration, self.remarks = event, narration, remarks
        self.origin: Step | None = session.animation.history.current
        self.names: Valuation = session.animation.names
        self.after = session.animation.state or NOTHING
        step = event.step
        self.before = self.after if step is None or step.request.starts or step.solution is None else step.before
        self.checks: list[Event] = []
        self.epilogue: list[str] = []


class Storyboard:
    def __init__(self, session: Session) -> None:
        self.frames: list[Frame] = []
        self._session = session
        self._narration: list[str] = []
        self._remarks: list[Event] = []

    def add(self, event: Event) -> None:
        has_passed = event.verdict in (None, "passed")
        if event.name == "echo":
            self._narration.append(event.message)
        elif event.name in CHECKS and self.frames:
            self.frames[-1].checks.append(event)
        elif has_passed and (event.name in _GLANCES or (event.outcome is None and event.name != "undo")):
            self._remarks += [event] if event.diagnostics or event.notes else []
        else:
            self.frames.append(Frame(event, self._session, self._narration, self._remarks))
            self._narration, self._remarks = [], []

    def close(self) -> list[Frame]:
        if not self.frames:
            self.frames.append(Frame(Event(message="This scenario takes no step."), self._session, [], []))
        self.frames[-1].epilogue = self._narration
        self.frames[-1].remarks += self._remarks
        return self.frames
