"""The ways in which evaluation can end without an answer."""

from __future__ import annotations

from typing import Any

INTEGER_REMEDY = "scope ℤ == 0 .. 9"


class Trouble(Exception):
    """A term or predicate has no known value. A conjunction that is false for another reason is still false."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        # What was being evaluated, innermost first, in the solver's terms.
        self.sites: list[Any] = []
        # The schema and the known values, if this ended a search that had found no solution.
        self.question: Any = None


class Undefined(Trouble):
    """A term has no value, such as `f(x)` outside `dom f`."""


class Undecided(Trouble):
    """A limit stopped the search. `remedy` is a command that would bound it or raise the limit."""

    def __init__(self, reason: str, remedy: str = "") -> None:
        super().__init__(reason)
        self.remedy = remedy

    @property
    def needs_scope(self) -> bool:
        """Whether what has no end is an open given set."""
        return self.remedy.startswith("scope") and self.remedy != INTEGER_REMEDY


class Incomparable(Undecided):
    """Whether a symbolic set equals another cannot be told, so it cannot be a key or an element."""


class Premature(Undecided):
    """A constant was needed while it was being solved for. Nothing may remember this as an answer."""


class OutOfTime(Exception):
    """The time budget is spent. Nothing recovers from this: the solver's entry points turn it into `Undecided`."""

    def __init__(self, subject: str = "") -> None:
        super().__init__(subject)
        self.subject = subject
        # Something unbounded that the search had met, which is more use to the user than the time.
        self.cause: Undecided | None = None
