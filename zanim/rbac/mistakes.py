"""Gathers the mistakes in a diagram, a policy or an import, so that one pass reports them all."""

from __future__ import annotations

from collections.abc import Iterable

from zanim.checker.wording import nearest
from zanim.syntax.diagnostics import Diagnostic, ZanimError, has_errors
from zanim.syntax.source import Span

# Looking for the nearest name costs a pass over all names, so a flood of mistakes goes without.
MOST_SUGGESTIONS = 50


class Mistakes:
    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """In order of file and position."""
        return tuple(sorted(self._found, key=lambda it: (it.span.source.name, it.span.start) if it.span else ("", 0)))

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        self._found.update(dict.fromkeys(diagnostics))

    def error(self, code: str, message: str, span: Span | None, *notes: str) -> None:
        self.extend([Diagnostic(code, message, span, notes=notes)])

    def warning(self, code: str, message: str, span: Span | None, *notes: str) -> None:
        self.extend([Diagnostic(code, message, span, notes=notes, severity="warning")])

    def unknown(self, kind: str, name: str, known: Iterable[str], span: Span | None, *notes: str) -> None:
        """Report a name that is not among the `known` ones of its kind, with the nearest that is."""
        near = nearest(name, known) if len(self._found) < MOST_SUGGESTIONS else None
        suggestion = [f"did you mean {near}?"] if near else []
        self.error(f"unknown-{kind.replace(' ', '-')}", f"there is no {kind} called {name}", span, *suggestion, *notes)

    def raise_errors(self) -> None:
        if has_errors(self._found):
            raise ZanimError(self.diagnostics)
