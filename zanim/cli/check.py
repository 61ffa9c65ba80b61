"""`zanim check`: report the mistakes in a specification, and evaluate its conjectures."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from zanim.checker.findings import Checked
from zanim.checker.specification import Specification, load
from zanim.checker.wording import counted
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic, UnreadableError, ZanimError, has_errors
from zanim.syntax.rendering import render
from zanim.syntax.source import Span

if TYPE_CHECKING:
    from zanim.core.terms import Term
    from zanim.solver.engine import Engine

Outcome = Literal["ok", "failed", "undefined", "unknown"]


class Verdict(NamedTuple):
    outcome: Outcome
    message: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("specs", metavar="SPEC", nargs="+", type=Path, help="the files of one specification")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each finding")
    parser.add_argument("--conjectures", action="store_true", help="evaluate the conjectures and theorems too")


def run(arguments: argparse.Namespace) -> int:
    try:
        specification, diagnostics = load(arguments.specs)
    except ZanimError as error:
        _show_diagnostics(error.diagnostics, arguments.json)
        return 2 if isinstance(error, UnreadableError) else 1
    _show_diagnostics(diagnostics, arguments.json)
    if not arguments.json:
        print(_summary(specification, diagnostics))
    if has_errors(diagnostics):
        return 1
    return _show_verdicts(specification, arguments.json) if arguments.conjectures else 0


def _summary(specification: Specification, diagnostics: Sequence[Diagnostic]) -> str:
    errors = sum(diagnostic.severity == "error" for diagnostic in diagnostics)
    warnings = f", {counted(len(diagnostics) - errors, 'warning')}" if len(diagnostics) > errors else ""
    if errors:
        return counted(errors, "error") + warnings
    return f"ok: {counted(len(specification.paragraphs), 'paragraph')}, no errors{warnings}"


def _show_diagnostics(diagnostics: Iterable[Diagnostic], as_json: bool) -> None:
    colour, width = False, None
    if sys.stderr.isatty():
        from zanim.reports.text import wants_colour, width_for

        colour, width = wants_colour(sys.stderr), width_for(sys.stderr)
    for diagnostic in diagnostics:
        print(render(diagnostic, colour, width), end="\n\n", file=sys.stderr)
        if not as_json:
            continue
        labels = [f"{label.span.text}: {label.text}" for label in diagnostic.labels]
        notes = [*labels, *diagnostic.notes]
        _print_json(
            diagnostic.span, severity=diagnostic.severity, code=diagnostic.code, message=diagnostic.message, notes=notes
        )


def _print_json(span: Span | None, **fields: object) -> None:
    place = {"file": span and span.source.name, "line": span and span.line, "column": span and span.column}
    print(json.dumps(place | fields), flush=True)


def _show_verdicts(specification: Specification, as_json: bool) -> int:
    outcomes = set()
    for conjecture, (outcome, message) in _verdicts(specification):
        outcomes.add(outcome)
        if as_json:
            _print_json(conjecture.span, conjecture=conjecture.name, outcome=outcome, message=message)
        else:
            print(f"{outcome}: {conjecture.name or 'the conjecture'} at {conjecture.span}: {message}", flush=True)
    if not outcomes and not as_json:
        print("there are no conjectures")
    if outcomes & {"failed", "undefined"}:
        return 1
    return 3 if "unknown" in outcomes else 0


def _verdicts(specification: Specification) -> Iterator[tuple[nodes.Conjecture, Verdict]]:
    from zanim.solver.engine import Engine

    engine = Engine(specification)
    for paragraph in specification.paragraphs:
        if isinstance(paragraph, nodes.Conjecture):
            yield paragraph, _verdict(engine, paragraph)


def _verdict(engine: Engine, conjecture: nodes.Conjecture) -> Verdict:
    """One choice of the loose constants can refute a conjecture, but cannot prove it."""
    if conjecture.formals:
        return Verdict("unknown", "it is generic, and no search can try every set as a parameter")
    try:
        claim = engine.predicate(Checked(conjecture.predicate, None, engine.specification.findings))
        holds, provisos = engine.evaluate(claim), engine.provisos(claim)
    except Undecided as trouble:
        where = " (a command for the prompt, where `evalp` evaluates a predicate)" if trouble.remedy else ""
        return Verdict("unknown", engine.describe(trouble) + where)
    except Undefined as trouble:
        return Verdict("undefined", engine.describe(trouble))
    if not holds:
        return Verdict("failed", "; ".join(["it is false" + _counterexample(engine, claim), *provisos]))
    if provisos:
        return Verdict("unknown", "; ".join(["it holds in the one case tried", *provisos]))
    return Verdict("ok", "it holds")


def _counterexample(engine: Engine, claim: Term) -> str:
    """The words that give values for which a false ∀ fails, if they can be found."""
    from zanim.core.building import conjunction, negation, type_of
    from zanim.core.quoting import value_text
    from zanim.core.schemas import Schema
    from zanim.core.terms import Binder

    if not (isinstance(claim, Binder) and claim.kind == "∀"):
        return ""
    variables = {variable.name: variable for variable in claim.variables}
    try:
        found = next(engine.solve(Schema(variables, conjunction((claim.condition, negation(claim.body)))), {}), {})
        values = [f"{name} = {value_text(value, type_of(variables[name]))}" for name, value in found.items()]
    except Trouble:
        return ""
    return f" for {', '.join(values)}" if values else ""
