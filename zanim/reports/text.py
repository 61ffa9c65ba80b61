"""Events as text for people. A step shows its outputs and what it changed."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from zanim.animation.quoting import assignments_text, step_text
from zanim.animation.steps import Step
from zanim.animation.valuations import Valuation
from zanim.checker.types import Type
from zanim.reports.tables import Layout, laid_out, sequence_items, width_of
from zanim.runtime.values import Value
from zanim.scenarios.events import Event
from zanim.syntax.diagnostics import Diagnostic
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_name
from zanim.syntax.rendering import render

_STYLES = {"command": 1, "failed": 31, "violation": 31, "refused": 33, "undefined": 33, "unknown": 35, "undecided": 35}
_GREEN = 32
CHECKS = ("expect", "checktrue", "checkundef")
# These commands take steps that they do not spell out.
_UNSPOKEN_STEPS = ("ops", "redo", "follow")
_HANG = 4


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def printable_markup(stream: TextIO) -> Markup:
    """Unicode, unless the stream cannot encode it."""
    try:
        "↦⦉𝔽".encode(stream.encoding or "utf-8")
    except (UnicodeError, LookupError):
        return "ascii"
    return "unicode"


def width_for(stream: TextIO) -> int:
    try:
        return max(40, os.get_terminal_size(stream.fileno()).columns or 80)
    except (OSError, ValueError):
        return 80


def painted(text: str, colour: bool, style: str = "") -> str:
    """An outcome or a verdict in its colour, or other text in a `style`."""
    return f"\x1b[{_STYLES.get(style or text, _GREEN)}m{text}\x1b[0m" if colour else text


def event_lines(event: Event, width: int = 80, colour: bool = False) -> list[str]:
    """What an event says, apart from its diagnostics."""
    layout = Layout(event.markup, width)
    lines: list[str] = []
    if event.step is not None and event.name in _UNSPOKEN_STEPS:
        lines.append(step_text(event.step, event.markup))
    if event.value is not None:
        lines += laid_out("", *event.value, layout._replace(rows=None))
    if event.state is not None:
        lines += list(valuation_lines(event.state, layout)) or ["the state has no variables"]
    elif event.step is not None and event.step.solution is not None:
        lines += step_lines(event.step, layout)
    lines += _headline(event, colour).splitlines()
    if event.trace and event.step is None:
        for number, move in enumerate(event.trace, 1):
            lines.append(f"  {number}. {move.operation}{assignments_text(move.inputs, event.markup)}")
    return [*lines, *(f"note: {note}" for note in event.notes)]


def _headline(event: Event, colour: bool) -> str:
    message = event.message
    if event.outcome in (None, "solution", "error") or (event.outcome == "ok" and event.name not in CHECKS):
        return message if event.states is None else f"{painted('ok', colour)}: {message}"
    assert event.outcome is not None
    if event.verdict == "failed" and event.step is not None and event.step.explanation is not None:
        message = event.step.explanation.text(event.markup)
    word = painted(event.outcome, colour)
    message = message.removeprefix(f"{event.outcome}:").lstrip(" ")
    return f"{word}: {message}" if message else word


def valuation_lines(valuation: Valuation, layout: Layout) -> Iterator[str]:
    for name, value, type_ in valuation.entries():
        shown = print_name(name, layout.markup)
        yield from laid_out(f"{shown} = ", value, type_, layout._replace(see_all=f"eval {shown}"))


def step_lines(step: Step, layout: Layout) -> list[str]:
    solved = step.solved
    lines = [f"solution {step.index}"] if step.index else []
    lines += valuation_lines(solved, layout)
    for name in step.changed:
        if step.request.starts and f"{name}'" not in step.request.signature:
            continue
        value, type_ = step.after.values[name], step.after.types[name]
        lines += _change_lines(name, step.before.values.get(name), value, type_, layout)
    return lines or ["solved" if step.request.starts else "no change"]


def _change_lines(name: str, old: Value, new: Value, type_: Type, layout: Layout) -> list[str]:
    """`x' = x ∪ {...}` where that is shorter than the new value."""
    before, after = print_name(name, layout.markup), print_name(f"{name}'", layout.markup)
    layout = layout._replace(see_all=f"eval {before}")
    if not (isinstance(old, frozenset) and isinstance(new, frozenset)):
        return laid_out(f"{after} = ", new, type_, layout)
    removed, added = old - new, new - old
    is_short_sequence = len(new) <= (layout.rows or 0) and sequence_items(new, type_) is not None
    if len(removed) + len(added) >= len(new) or is_short_sequence:
        return laid_out(f"{after} = ", new, type_, layout)
    lines = [f"{after} = {before}"]
    for operator, elements in (("∖", removed), ("∪", added)):
        if elements:
            lines[-1:] = laid_out(f"{lines[-1]} {layout.symbol(operator)} ", elements, type_, layout)
    return lines


def folded(line: str, width: int) -> list[str]:
    """A line broken at spaces outside its strings, with a hanging indent."""
    if width_of(line) <= width:
        return [line]
    margin = " " * (len(line) - len(line.lstrip()) + _HANG)
    first, *words = re.findall(r'\s*(?:"(?:[^"\\]|\\.)*"|\S)+', line) or [""]
    lines = [first]
    for word in words:
        if width_of(re.sub(r"\x1b\[\d+m", "", lines[-1] + word)) <= width:
            lines[-1] += word
        else:
            lines.append(margin + word.lstrip())
    return lines


def show_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO) -> None:
    width = width_for(stream) if stream.isatty() else None
    texts = [render(diagnostic, wants_colour(stream), width) for diagnostic in diagnostics]
    if texts:
        print(*texts, sep="\n\n", file=stream, flush=True)


def show(event: Event, results: TextIO, diagnostics: TextIO, indent: str = "") -> None:
    """Print an event: what it says to one stream, and its errors and warnings to the other."""
    width = width_for(results) - len(indent)
    lines = event_lines(event, width, wants_colour(results))
    # In a box, a line break would change the meaning.
    if results.isatty() and event.name != "show":
        lines = [part for line in lines for part in folded(line, width)]
    results.write("".join(f"{indent}{line}\n" for line in lines))
    results.flush()
    show_diagnostics(event.diagnostics, diagnostics)
