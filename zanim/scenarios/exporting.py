"""The `export` command, and writing the state, the state graph or a trace to a file of the kind that its name says."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from zanim.animation.animation import Animation
from zanim.checker.wording import counted
from zanim.explorer.findings import Result
from zanim.explorer.problem import Bounds, Problem
from zanim.exports.diagrams import state_dot
from zanim.exports.graphviz import drawn, require_graphviz
from zanim.exports.naming import Naming
from zanim.exports.state_graph import MOST_DRAWN, state_graph
from zanim.exports.traces import run_itf, trace_itf
from zanim.scenarios.events import Event
from zanim.scenarios.playing import SUFFIXES
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.scenarios.specifying import path_in
from zanim.syntax.bundled import SPECIFICATION_SUFFIXES
from zanim.syntax.diagnostics import UnreadableError, cannot_start, error
from zanim.syntax.replacing import write_atomically
from zanim.syntax.source import Span

_PICTURES, _TRACES = (".dot", ".gv", ".svg"), (".json", ".itf")
_KINDS = "FILE.dot or FILE.svg holds a picture of the state, and FILE.itf.json the steps so far"


def export(session: Session, argument: Span) -> Event:
    if keyword := re.match(r"graph(\s|$)", argument.text):
        return _export_graph(session, trimmed(argument.source, argument.start + keyword.end(), argument.end))
    path, animation = session.folder / path_in(argument, "export FILE"), session.animation
    if path.suffix.lower() not in (*_PICTURES, *_TRACES):
        raise error("usage", f"the name {path.name} does not say what to export", argument, _KINDS)
    if animation.state is None:
        raise error("no-state", "there is no current state", None, "start with: do S")
    prepare_file(path)
    if path.suffix.lower() in _TRACES:
        write_file(path, run_itf(animation.history.run, _source(animation)))
        return Event(message=f"wrote a trace of {counted(len(animation.history.run), 'state')} to {path}")
    _write_picture(path, state_dot(animation.state, Naming(animation.engine, animation.names)))
    return Event(message=f"wrote the state to {path}")


def _export_graph(session: Session, argument: Span) -> Event:
    from zanim.scenarios.searching import problem_of

    path = session.folder / path_in(argument, "export graph FILE")
    prepare_picture(path)
    return Event(message=write_graph(problem_of(session), session.bounds, path))


def write_graph(problem: Problem, bounds: Bounds, path: Path) -> str:
    """Write the state graph, and say how much of it that was."""
    is_cut = path.suffix.lower() == ".svg" and bounds.states > MOST_DRAWN
    graph = state_graph(problem, bounds._replace(states=MOST_DRAWN) if is_cut else bounds)
    _write_picture(path, graph.dot)
    if not graph.incomplete:
        return f"wrote {graph.size} to {path}"
    hint = "; a .dot file holds more" if is_cut and graph.states == MOST_DRAWN else ""
    return f"wrote {graph.size} to {path}, which is not the whole graph: {graph.incomplete}{hint}"


def write_trace(result: Result, animation: Animation, path: Path) -> str:
    """Write the trace of a search's first finding, and say so."""
    if not result.findings:
        return f"there is no trace to write to {path}"
    trace = result.findings[0].trace
    write_file(path, trace_itf(trace, result.problem.initial, _source(animation)))
    return f"wrote a trace of {counted(len(trace.steps) + 1, 'state')} to {path}"


def _source(animation: Animation) -> str:
    return ", ".join(path.name for path in animation.specification.files)


def _write_picture(path: Path, dot: str) -> None:
    write_file(path, drawn([dot])[0] if path.suffix.lower() == ".svg" else dot)


def prepare_picture(path: Path) -> None:
    if path.suffix.lower() not in _PICTURES:
        raise _unwritable(path, "a picture's name ends in .dot or .svg")
    if path.suffix.lower() == ".svg":
        require_graphviz()
    prepare_file(path)


def prepare_file(path: Path) -> None:
    """Make the file's folder, and fail now if the file could not be written there after all the work."""
    if path.suffix.lower() in (*SUFFIXES, *SPECIFICATION_SUFFIXES):
        raise _unwritable(path, "that is the name of a scenario or a specification")
    with _writing(path):
        if path.is_dir():
            raise _unwritable(path, "it is a folder")
        if path.is_file() or not path.exists():
            prepare_folder(path.parent)


def prepare_folder(folder: Path) -> None:
    with _writing(folder):
        if folder.exists() and not folder.is_dir():
            raise _unwritable(folder, "it is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise _unwritable(folder, "permission denied")


def write_file(path: Path, text: str) -> None:
    with _writing(path):
        write_atomically(path, text)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        raise _unwritable(path, (failure.strerror or str(failure)).lower()) from None


def _unwritable(path: Path, reason: str) -> UnreadableError:
    return cannot_start("unwritable", f"cannot write {path}: {reason}")
