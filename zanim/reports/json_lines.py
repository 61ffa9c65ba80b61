"""`zanim run --json`: one JSON object a line, for each command that has a result."""

from __future__ import annotations

import json
from typing import TextIO

from zanim.animation.valuations import Valuation
from zanim.core.quoting import value_text
from zanim.exports.itf import Encoder, value_json
from zanim.reports.report import Report
from zanim.scenarios.events import Event, Move, Remark
from zanim.syntax.rendering import render


class JsonReport(Report):
    def __init__(self, results: TextIO, diagnostics: TextIO) -> None:
        self._results = results
        self._diagnostics = diagnostics
        self._encoder = Encoder()

    def add(self, event: Event) -> None:
        for diagnostic in event.diagnostics:
            print(render(diagnostic), file=self._diagnostics)
        if event.outcome is not None:
            print(event_json(event, self._encoder), file=self._results, flush=True)


def event_json(event: Event, encoder: Encoder) -> str:
    plain = {
        "file": event.file,
        "line": event.line,
        "command": event.command,
        "outcome": event.outcome,
        "message": full_message(event) or None,
        "states": event.states,
        "transitions": event.transitions,
        "deadlocks": event.deadlocks,
        "complete": event.complete,
    }
    pieces = [json.dumps({key: value for key, value in plain.items() if value is not None}).removesuffix("}")]
    if event.trace is not None:
        pieces.append(f', "trace": [{", ".join(map(_move_json, event.trace))}]')
    if event.findings:
        pieces.append(f', "findings": [{", ".join(map(_finding_json, event.findings))}]')
    if event.value is not None:
        pieces.append(f', "value": {value_json(*event.value)}')
    if (values := _values(event)) is not None:
        pieces += ', "values": ', *encoder.pieces(values)
    return "".join([*pieces, "}"])


def full_message(event: Event) -> str:
    """Everything that an event has to say to people, apart from a step's values."""
    value = [] if event.value is None else [value_text(event.value.value, event.value.type, event.markup)]
    remarks = ["\n".join((str(diagnostic), *diagnostic.notes)) for diagnostic in event.diagnostics]
    return "\n".join(filter(None, [*value, event.message, *event.notes, *remarks]))


def _values(event: Event) -> Valuation | None:
    step = event.step
    if step is None or step.solution is None:
        return None
    return step.after.primed().overridden(step.solved, step.outputs)


def _finding_json(finding: Remark) -> str:
    words = json.dumps({"kind": finding.kind, "message": finding.message}).removesuffix("}")
    return f'{words}, "trace": [{", ".join(map(_move_json, finding.trace))}]}}'


def _move_json(move: Move) -> str:
    return f'{{"operation": {json.dumps(move.operation)}, "inputs": {Encoder().object_json(move.inputs)}}}'
