"""A run as a trace in the Informal Trace Format, which Apalache, Quint and their viewers read."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence

from zanim.animation.steps import Step
from zanim.animation.valuations import NOTHING
from zanim.explorer.findings import Trace, Transition
from zanim.exports.itf import Encoder


def run_itf(run: Sequence[Step], source: str) -> str:
    """`run` begins with the step that made the first state."""
    return _itf([Transition(step.operation, step.inputs, step.outputs, step.after) for step in run], source)


def trace_itf(trace: Trace, initial: str | None, source: str) -> str:
    start = Transition("" if trace.assumed else initial or "", NOTHING, NOTHING, trace.start)
    return _itf([start, *trace.steps], source)


def _itf(transitions: Sequence[Transition], source: str) -> str:
    names = list(transitions[-1].after.values)
    encoder = Encoder()
    states = (_state(index, each, names, encoder) for index, each in enumerate(transitions))
    meta = {"format": "ITF", "source": source, "description": "Written by zanim"}
    return f'{{"#meta": {json.dumps(meta)},\n "vars": {json.dumps(names)},\n "states": [\n{_lines(states)}\n ]}}\n'


def _lines(items: Iterable[str]) -> str:
    return ",\n".join(f"  {item}" for item in items)


def _state(index: int, transition: Transition, names: Sequence[str], encoder: Encoder) -> str:
    operation, inputs, outputs, state = transition
    given, results = (Encoder().object_json(each) for each in (inputs, outputs))
    meta = f'"index": {index}, "operation": {json.dumps(operation)}, "inputs": {given}, "outputs": {results}'
    # A later step may add variables, and the format wants the same ones in every state.
    absent = [f'{json.dumps(name)}: {{"#unserializable": "not set"}}' for name in names if name not in state.values]
    members = filter(None, [f'"#meta": {{{meta}}}', encoder.object_json(state)[1:-1], *absent])
    return f"{{{', '.join(members)}}}"
