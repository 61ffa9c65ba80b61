"""`zanim explore`: model-check a specification from its initial states."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from zanim.animation.library import locate
from zanim.explorer.findings import Result
from zanim.explorer.following import replayed
from zanim.explorer.problem import MOST_JOBS, Bounds, Problem
from zanim.explorer.search import Means, search
from zanim.explorer.verdicts import without_a_start
from zanim.reports.json_lines import JsonReport
from zanim.reports.text import printable_markup, show
from zanim.runtime.trouble import Trouble
from zanim.scenarios import bounding, checking, steering
from zanim.scenarios.events import Event
from zanim.scenarios.exporting import prepare_file, prepare_picture, write_graph, write_trace
from zanim.scenarios.interpreter import mistaken, troubled
from zanim.scenarios.saving import scenario_text
from zanim.scenarios.searching import problem_of, result_event
from zanim.scenarios.session import Session
from zanim.scenarios.settings import is_duration
from zanim.scenarios.specifying import load_paths
from zanim.syntax.decoding import normalise
from zanim.syntax.diagnostics import UnreadableError, ZanimError
from zanim.syntax.replacing import write_atomically
from zanim.syntax.source import Source, Span

_STATUS = {"ok": 0, "found": 0, "unreachable": 0, "unknown": 3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="SPEC", help="the files of one specification, or a bundled name")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write each finding as a scenario that replays")
    parser.add_argument("--itf", type=Path, metavar="FILE", help="write the first finding's trace in ITF")
    parser.add_argument("--graph", type=Path, metavar="FILE", help="draw the state graph, as .dot or .svg")
    model = parser.add_argument_group("what may happen")
    model.add_argument("--init", metavar="S", help="the initial schema (default: the one that looks like it)")
    _repeatable(model, "--using", "Op,...", "the operations to take; * stands for any text (default: all)")
    _repeatable(model, "--scope", "NAME=3", "a size, or a set such as 0..9, for a given set or the integers (Z)")
    _repeatable(model, "--let", "x=E", "pin a loosely specified constant")
    _repeatable(model, "--fix", "x?=E", "hold an input at one value")
    question = parser.add_argument_group("what to ask")
    _repeatable(question, "--invariant", "P", "a predicate or schema that must hold in every state")
    question.add_argument("--final", metavar="P", help="where it is normal to stop; any other deadlock is a violation")
    question.add_argument("--find", metavar="P", help="look for a shortest way to a state where P holds")
    question.add_argument("--inductive", action="store_true", help="check that each step preserves the invariants")
    question.add_argument("--simulate", type=_count, metavar="WALKS", help="take random walks instead of searching")
    question.add_argument("--seed", type=int, default=1, metavar="N", help="for --simulate (default: 1)")
    question.add_argument(
        "--scenarios", type=Path, metavar="FOLDER", help="write scenarios that cover each operation, branch and guard"
    )
    how, usual = parser.add_argument_group("how to search"), Bounds()
    how.add_argument("--symmetry", choices=("on", "off"), default="on", help="merge symmetric states (default: on)")
    how.add_argument("--jobs", type=_count, default=1, metavar="N", help="share the search among N processes")
    how.add_argument("--scheduler", metavar="ADDRESS", help="share it among the workers of a Dask cluster")
    how.add_argument("--max-states", type=_count, default=usual.states, metavar="N", help="(default: %(default)s)")
    how.add_argument("--max-depth", type=_count, metavar="STEPS", help=f"(default: {usual.depth}; 100 for a walk)")
    how.add_argument(
        "--max-time", type=_seconds, default=usual.seconds, metavar="SECONDS", help="(default: %(default)g)"
    )
    how.add_argument("--max-memory", type=_count, default=usual.megabytes, metavar="MB", help="(default: %(default)s)")
    how.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="for one operation in one state (default: 10)")
    parser.set_defaults(usage_error=parser.error)


def _repeatable(group: argparse._ArgumentGroup, flag: str, metavar: str, meaning: str) -> None:
    group.add_argument(flag, action="append", default=[], metavar=metavar, help=meaning)


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text) or not int(text):
        raise argparse.ArgumentTypeError("a whole number above 0 is needed")
    return int(text)


def _seconds(text: str) -> float:
    if not is_duration(text):
        raise argparse.ArgumentTypeError("a number of seconds above 0 is needed")
    return float(text)


def run(arguments: argparse.Namespace) -> int:
    _check_usage(arguments)
    session = Session(markup=printable_markup(sys.stdout))
    session.progress = lambda text: print(text, file=sys.stderr, flush=True)
    status = None
    try:
        _emit(
            Event(diagnostics=load_paths(session, [locate(p, Path()) for p in arguments.paths]).diagnostics), arguments
        )
        event = _answer(session, arguments)
    except ZanimError as mistake:
        event = mistaken(mistake.diagnostics)
        is_in_flag = all(each.span and each.span.source.name.startswith("--") for each in mistake.diagnostics)
        status = 2 if isinstance(mistake, UnreadableError) or is_in_flag else 1
    except Trouble as trouble:
        event = troubled(session, trouble)
    event = event._replace(message=_with_flags(event.message), notes=tuple(map(_with_flags, event.notes)))
    command = f"find {arguments.find}" if arguments.find is not None else "explore"
    event = event._replace(file=arguments.paths[-1], line=1, command=command, name="explore", markup=session.markup)
    _emit(event, arguments)
    return status or _STATUS.get(event.outcome or "", 1)


def _with_flags(text: str) -> str:
    """The solver names its remedies as commands."""
    text = re.sub(r"try `(scope|let) (\S+) (?:== )?([^`]+)`", r"try `--\1 '\2=\3'`", text)
    return text.replace("try `set timeout ", "try `--timeout ")


def _check_usage(arguments: argparse.Namespace) -> None:
    if arguments.inductive and not arguments.invariant:
        arguments.usage_error("--inductive needs an --invariant to check")
    if arguments.inductive and (arguments.find is not None or arguments.simulate or arguments.final):
        arguments.usage_error("--inductive cannot go with --find, --simulate or --final")
    if arguments.find is not None and arguments.invariant:
        arguments.usage_error("--find does not check invariants; ask in two runs")
    others = ("invariant", "final", "find", "simulate", "save", "itf", "graph", "scheduler")
    if arguments.scenarios and (given := [flag for flag in others if getattr(arguments, flag)]):
        arguments.usage_error(f"--scenarios cannot go with --{given[0]}")
    if arguments.jobs > MOST_JOBS:
        arguments.usage_error(f"--jobs is at most {MOST_JOBS}")
    for flag, form in (("scope", "NAME=3"), ("let", "x=E"), ("fix", "x?=E")):
        if any("=" not in text for text in getattr(arguments, flag)):
            arguments.usage_error(f"write --{flag} {form}")


def _emit(event: Event, arguments: argparse.Namespace) -> None:
    if arguments.json:
        JsonReport(sys.stdout, sys.stderr).add(event)
    else:
        show(event, sys.stdout, sys.stderr)


def _text(flag: str, text: str) -> Span:
    source = Source(flag, normalise(text).strip())
    return Span(source, 0, len(source.text))


def _sides(text: str) -> tuple[str, str]:
    name, value = re.split(r":?==?", text, maxsplit=1)
    return name.strip(), value.strip()


def _set_up(session: Session, arguments: argparse.Namespace) -> Iterator[Event]:
    """Each flag is the command of the same name."""
    animation = session.animation
    if arguments.timeout is not None:
        animation.limits = animation.limits._replace(timeout=arguments.timeout)
    if arguments.init is not None:
        animation.initial = checking.schema_name_in(session, _text("--init", arguments.init), "--init S")
    for name, value in map(_sides, arguments.let):
        yield bounding.let(session, _text("--let", f"{name} == {value}"))
    for name, value in map(_sides, arguments.scope):
        name = "ℤ" if name in ("Z", "INT") and name not in animation.specification.globals else name
        yield bounding.scope(session, _text("--scope", f"{name}{' ' if value.isdecimal() else ' == '}{value}"))
    if arguments.using:
        yield steering.using(session, _text("--using", ", ".join(arguments.using)))
    for name, value in map(_sides, arguments.fix):
        yield steering.fix(session, _text("--fix", f"{name} := {value}"))
    for text in arguments.invariant:
        animation.watch(animation.read(_text("--invariant", text)))
    if arguments.final is not None:
        yield steering.final(session, _text("--final", arguments.final))
    session.symmetry = arguments.symmetry == "on"
    depth = arguments.max_depth or Bounds().depth
    session.bounds = Bounds(arguments.max_states, depth, arguments.max_time, arguments.max_memory)


def _answer(session: Session, arguments: argparse.Namespace) -> Event:
    for event in _set_up(session, arguments):
        _emit(Event(diagnostics=event.diagnostics), arguments)
    goal = None if arguments.find is None else session.animation.read(_text("--find", arguments.find))
    problem = problem_of(session, goal)
    if arguments.scenarios is not None and problem.starts:
        from zanim.coverage.writing import write_scenarios

        return write_scenarios(session, problem, arguments.scenarios)
    if arguments.itf is not None:
        prepare_file(arguments.itf)
    if arguments.graph is not None:
        prepare_picture(arguments.graph)
    result = _result(problem, session, arguments)
    event = result_event(result, session.markup, "--max-{flag} {value}", session.bounds)
    event = event._replace(notes=(*event.notes, *_export(result, session, arguments)))
    if arguments.save is not None:
        return event._replace(notes=(*event.notes, *_save(result, session, arguments.save)))
    hint = ("--save FOLDER writes each finding as a scenario",) if result.findings and not arguments.json else ()
    return event._replace(notes=(*event.notes, *hint))


def _result(problem: Problem, session: Session, arguments: argparse.Namespace) -> Result:
    if not problem.starts:
        return without_a_start(problem, session.markup)
    if arguments.inductive:
        from zanim.explorer.induction import check_inductive

        return check_inductive(
            problem, session.bounds, session.progress if sys.stderr.isatty() else None, session.markup
        )
    if arguments.simulate:
        from zanim.explorer.simulation import Walks, simulate

        walks = Walks(arguments.simulate, arguments.max_depth or Walks().steps, arguments.seed)
        return simulate(problem, walks, session.bounds, session.progress, session.markup)
    return search(problem, session.bounds, Means(arguments.jobs, arguments.scheduler, session.progress), session.markup)


def _export(result: Result, session: Session, arguments: argparse.Namespace) -> Iterator[str]:
    """The paths were checked before the search. A later failure is said, and does not cost the user the result."""
    try:
        if arguments.itf is not None:
            yield write_trace(result, session.animation, arguments.itf)
        if arguments.graph is not None and not result.interrupted:
            yield write_graph(result.problem, session.bounds, arguments.graph)
    except ZanimError as failure:
        yield f"could not export: {failure.diagnostics[0].message}"


def _save(result: Result, session: Session, folder: Path) -> Iterator[str]:
    """What cannot be saved is said, and does not cost the user the result."""
    for number, finding in enumerate(result.findings, 1):
        path = folder / f"{number}-{finding.kind}.zscn"
        try:
            animation = replayed(session.animation, result.problem, finding.trace, finding.attempts)
            heading = "".join(f"% {line}\n" for line in finding.message.splitlines())
            goal = result.problem.goal
            check = f"checktrue ({goal.span.text})\n" if goal is not None and finding.kind == "goal" else ""
            folder.mkdir(parents=True, exist_ok=True)
            write_atomically(path, heading + scenario_text(animation, folder.resolve(), session.markup) + check)
            yield f"saved {path}"
        except (OSError, ZanimError) as failure:
            yield f"could not save {path}: {getattr(failure, 'strerror', None) or failure}"
