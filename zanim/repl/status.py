"""The line under the prompt: which files are loaded, where the animation is, and what to try next."""

from __future__ import annotations

from pathlib import Path

from zanim.animation.animation import Animation
from zanim.checker.types import INTEGER, Given, Power, Product, Record
from zanim.reports.tables import width_of
from zanim.scenarios.session import Question, Session
from zanim.syntax.printing import print_name

_SHORTEST_PART = 12


class Status:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._animation: Animation | None = None
        self._stamps: dict[Path, int | None] = {}

    def line(self, width: int) -> str:
        """Where room is short the scopes go first, since answers repeat them, and the hint last."""
        files, position, scopes, hint = self._files(), self._position(), self._scopes(), self._hint()
        has_room = width_of(" | ".join((files, position, scopes, hint))) + 2 <= width
        parts = [part for part in (files, position, scopes * has_room, hint) if part]
        for index in range(len(parts) - 1):
            excess = width_of(" | ".join(parts)) + 2 - width
            if excess > 0 and len(parts[index]) > _SHORTEST_PART:
                parts[index] = parts[index][: max(_SHORTEST_PART, len(parts[index]) - excess) - 3] + "..."
        return " " + " | ".join(parts)[: width - 2]

    def _files(self) -> str:
        specification = self._session.animation.specification
        names = ", ".join(path.name for path in specification.files)
        return names or ("no file" if specification.paragraphs else "nothing loaded")

    def _position(self) -> str:
        """The current step, under the number that `history` and `reload` give it."""
        history = self._session.animation.history
        if (step := history.current) is None:
            return "not started" if self._session.animation.specification.paragraphs else ""
        solution = f", solution {step.index}" if step.index else ""
        return f"step {history.steps.index(step) + 1}: {print_name(step.operation, self._session.markup)}{solution}"

    def _scopes(self) -> str:
        sizes = [f"{name} {len(elements)}" for name, elements in self._session.animation.scopes.items()]
        return f"scope {', '.join(sizes)}" if sizes else ""

    def _hint(self) -> str:
        session = self._session
        if self._is_edited():
            return "edited since it was read: `reload`"
        if session.unloaded:
            return f"mend {session.unloaded[0].name}, then `reload`"
        if session.last is not None and session.last.outcome in ("refused", "undefined", "unknown", "violation"):
            return f"{session.last.outcome}: `why` says more"
        if not session.animation.specification.paragraphs:
            return "`load FILE`, or type a paragraph"
        return "`do` starts" if session.animation.state is None else "Tab completes"

    def _is_edited(self) -> bool:
        """Whether a file has changed since this animation first had it. `reload` makes a new animation."""
        if self._animation is not self._session.animation:
            self._animation, self._stamps = self._session.animation, {}
        now = {path: _stamp(path) for path in self._animation.specification.files}
        self._stamps = {path: self._stamps.get(path, stamp) for path, stamp in now.items()}
        return self._stamps != now


def _stamp(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None


def advice(question: Question) -> str:
    """How to answer a question."""
    match question.type:
        case type_ if type_ == INTEGER:
            form = "a number"
        case Given():
            form = 'a "name" in quotes'
        case Power(Product((_, _))):
            form = "{a |-> b} or <<a>>"
        case Power():
            form = "a set, {a, b}"
        case Product():
            form = "a tuple, (a, b)"
        case Record(((name, _), *_)):
            form = f"({name[:8]} == a, ...)"
        case _:
            form = "a value"
    return f" {form} | Tab suggests | ? lets zanim choose | Ctrl-C cancels"
