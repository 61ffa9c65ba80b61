"""What the page says about each frame, as plain text for the template."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from zanim.animation.steps import Step
from zanim.animation.valuations import Valuation, is_input
from zanim.core.quoting import value_text
from zanim.exports.naming import Naming
from zanim.reports.json_lines import full_message
from zanim.reports.page.frames import Frame
from zanim.reports.page.gallery import Gallery, View
from zanim.reports.page.tables import Table, spelt, table_of
from zanim.reports.text import event_lines
from zanim.scenarios.events import Event
from zanim.syntax.rendering import render

_WIDTH = 64
_OUTCOME_WORDS = {"solution": "allowed", "ok": "answered"}


class Argument(NamedTuple):
    """`in_full` spells out a value that `text` only names."""

    name: str
    text: str
    in_full: str


class Check(NamedTuple):
    command: str
    verdict: str
    message: str


class Card(NamedTuple):
    """`verdict` judges the frame with its checks. `account` is the reason for a refusal, or a command's answer."""

    frame: Frame
    title: str
    outcome: str
    word: str
    verdict: str
    inputs: list[Argument]
    outputs: list[Table]
    changes: list[Table]
    account: str
    notes: list[str]
    checks: list[Check]
    views: tuple[View, View] | None


def cards_of(frames: list[Frame], gallery: Gallery) -> Iterator[Card]:
    moving = {name for frame in frames for name in _changed(frame)}
    naming = None
    for frame in frames:
        step = frame.event.step or frame.origin
        if step is not None:
            engine = step.request.engine
            if naming is None or naming.specification is not engine.specification or naming.names is not frame.names:
                naming = Naming(engine, frame.names)
        yield _card(frame, naming, gallery, moving or set(frame.after.values))


def _changed(frame: Frame) -> list[str]:
    return [name for name, value in frame.after.values.items() if frame.before.values.get(name) is not value]


def _card(frame: Frame, naming: Naming | None, gallery: Gallery, moving: set[str]) -> Card:
    event, step = frame.event, frame.event.step
    verdicts = {each.verdict for each in (event, *frame.checks)}
    outcome = event.outcome or "ok"
    card = Card(
        frame,
        step.operation if step else event.command or event.file or "No steps",
        outcome,
        _word(event),
        next((each for each in ("failed", "undecided") if each in verdicts), "passed"),
        [],
        [],
        [],
        _account(event),
        [note for each in (*frame.remarks, event) for note in (*map(render, each.diagnostics), *each.notes)],
        [Check(each.command, each.verdict or "passed", full_message(each)) for each in frame.checks],
        gallery.views(frame.before, frame.after, naming, moving) if naming and frame.after.values else None,
    )
    return card if step is None or naming is None else _with_values(card, step, naming)


def _word(event: Event) -> str:
    if event.outcome == "solution" and event.step is not None and event.step.request.starts:
        return "start"
    return _OUTCOME_WORDS.get(event.outcome, event.outcome) if event.outcome else "done"


def _with_values(card: Card, step: Step, naming: Naming) -> Card:
    before, after = card.frame.before, card.frame.after
    given = step.variables.only(name for name in step.variables.values if is_input(name) or name in step.request.given)
    return card._replace(
        inputs=list(_arguments(given, naming)),
        outputs=[table_of(name, value, value, type_, naming) for name, value, type_ in step.outputs.entries()],
        changes=[
            table_of(name, before.values.get(name), after.values[name], after.types[name], naming, only_changes=True)
            for name in _changed(card.frame)
        ],
    )


def _arguments(given: Valuation, naming: Naming) -> Iterator[Argument]:
    for name, value, type_ in given.entries():
        yield Argument(
            name, spelt(value, type_, naming), value_text(value, type_) if naming.alias(value, type_) else ""
        )


def _account(event: Event) -> str:
    step = event.step
    if step is None:
        return "\n".join(event_lines(event._replace(notes=(), markup="unicode"), _WIDTH))
    if step.explanation is not None:
        return step.explanation.text().removeprefix("refused: ")
    return event.message
