"""What commands share: the animation, the settings, and the result that `expect` and `why` refer to."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from zanim.animation.animation import Animation
from zanim.animation.valuations import NOTHING, Valuation
from zanim.checker.types import Type
from zanim.explorer.problem import Bounds
from zanim.syntax.diagnostics import Diagnostic
from zanim.syntax.nodes import Markup, Term
from zanim.syntax.source import Source

if TYPE_CHECKING:
    from zanim.animation.requests import Request
    from zanim.scenarios.events import Event


class Question(NamedTuple):
    """A value that a step needs. `mistakes` says what was wrong with the last answer."""

    name: str
    type: Type
    type_text: str
    mistakes: tuple[Diagnostic, ...] = ()


class Session:
    """`ask` supplies a missing input as text, or None to give up; without it, a missing input is an error.

    An `interactive` session asks again after a mistake, and also asks for constants that the engine cannot find.
    """

    def __init__(
        self,
        ask: Callable[[Question], Source | None] | None = None,
        *,
        interactive: bool = False,
        markup: Markup = "unicode",
    ) -> None:
        self.ask = ask
        self.interactive = interactive
        self.markup = markup
        self.progress: Callable[[str], None] | None = None  # told now and then how a long search is going
        self.playing: list[Path] = []  # the scripts that are open, outermost first
        self.finished = False
        self.reset()

    def reset(self) -> None:
        self.animation = Animation()
        self.symmetry = True
        self.fixed: Valuation = NOTHING  # inputs that `fix` holds
        self.bounds, self.jobs = Bounds(), 1
        self.final: Term | None = None  # the states that may have no successor
        self.search: Any = None  # whatever the search commands keep between them
        self.unloaded: list[Path] = []  # the files of the last `load`, if it failed, for `reload` to try again
        self.last: Event | None = None
        self.explain_last: Callable[[], str] | None = None  # what `why` says of a result that is not a step
        self.offered: list[Request] = []  # the choices that `ops` numbered

    @property
    def folder(self) -> Path:
        """What paths are relative to."""
        return self.playing[-1].parent if self.playing else Path()
