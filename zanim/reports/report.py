"""What every report of a run of scenarios can be told."""

from __future__ import annotations

from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.session import Session


class Report:
    """Listens to a run: `begin`, its events and `end` for each scenario, then `close`. Each does nothing by default."""

    def begin(self, name: str, session: Session) -> None:
        """A scenario is about to be played in `session`."""

    def add(self, event: Event) -> None:
        """The scenario has yielded an event."""

    def end(self, verdict: Verdict) -> None:
        """The scenario is over."""

    def close(self) -> None:
        """All the scenarios are over. Raises `OSError` if the report cannot be written."""
