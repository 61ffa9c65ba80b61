"""A mistake in the user's text, as data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from zanim.syntax.source import Span


class Label(NamedTuple):
    """Words set beside an underlined span."""

    span: Span
    text: str


class Diagnostic(NamedTuple):
    code: str
    message: str
    span: Span | None
    labels: tuple[Label, ...] = ()
    notes: tuple[str, ...] = ()
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        return f"{self.span}: {self.message}" if self.span else self.message


class ZanimError(Exception):
    """Input that zanim cannot accept, with a diagnostic for each reason."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class UnreadableError(ZanimError):
    """A file that could not be opened at all."""


def error(code: str, message: str, span: Span | None = None, *notes: str) -> ZanimError:
    """The exception for a single mistake."""
    return ZanimError([Diagnostic(code, message, span, notes=notes)])


def cannot_start(code: str, message: str, *notes: str) -> UnreadableError:
    """The exception for something outside the user's text, such as a missing file, that stops a command."""
    return UnreadableError([Diagnostic(code, message, None, notes=notes)])


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)
