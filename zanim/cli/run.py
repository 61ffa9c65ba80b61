"""`zanim run`: play scenario files, and report on them."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from zanim.reports.report import Report
from zanim.reports.text import printable_markup
from zanim.reports.transcript import TextReport
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.playing import SUFFIXES, overall, play_file
from zanim.scenarios.session import Session
from zanim.syntax.bundled import SPECIFICATION_SUFFIXES
from zanim.syntax.diagnostics import ZanimError, cannot_start

EXIT_STATUS: dict[Verdict, int] = {"passed": 0, "failed": 1, "undecided": 3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="PATH", help="a .zscn or .jaza file, or a folder of them"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object for each result")
    parser.add_argument("--junit", type=Path, metavar="FILE", help="write a JUnit XML report")
    parser.add_argument("--html", type=Path, metavar="FILE", help="write a page in which to step through the scenarios")
    parser.add_argument("--coverage", action="store_true", help="say which operations, branches and guards were tested")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only the verdicts and what did not pass")


def run(arguments: argparse.Namespace) -> int:
    paths = list(dict.fromkeys(path for given in arguments.paths for path in _scenarios(given)))
    reports = list(_reports(arguments))
    verdicts, unreadable = [], False
    for path in paths:
        session = new_session()
        try:
            verdicts.append(report_on(str(path), session, play_file(session, path), reports))
        except ZanimError as mistake:
            unreadable = True
            event = Event("error", diagnostics=mistake.diagnostics, file=str(path), verdict="failed")
            for report in reports:
                report.add(event)
                report.end("failed")
    for report in reports:
        report.close()
    return 2 if unreadable else EXIT_STATUS[overall(verdicts)]


def new_session() -> Session:
    session = Session(markup=printable_markup(sys.stdout))
    if sys.stderr.isatty():
        session.progress = lambda text: print(text, file=sys.stderr, flush=True)
    return session


def report_on(name: str, session: Session, events: Iterable[Event], reports: list[Report]) -> Verdict:
    for report in reports:
        report.begin(name, session)
    verdicts = set()
    for event in events:
        verdicts.add(event.verdict)
        for report in reports:
            report.add(event)
    for report in reports:
        report.end(overall(verdicts))
    return overall(verdicts)


def _scenarios(path: Path) -> list[Path]:
    if path.is_dir():
        found = sorted(inner for inner in path.rglob("*") if inner.suffix.lower() in SUFFIXES and not inner.is_dir())
        if not found:
            raise cannot_start("unreadable", f"there is no .zscn or .jaza file under {path}")
        return found
    if not path.exists():
        raise cannot_start("unreadable", f"cannot read {path}: no such file or folder")
    if path.suffix.lower() in SPECIFICATION_SUFFIXES:
        raise cannot_start("unreadable", f"{path} is a specification, not a scenario", f"to animate it: zanim {path}")
    return [path]


def _reports(arguments: argparse.Namespace) -> Iterator[Report]:
    if arguments.json:
        from zanim.reports.json_lines import JsonReport

        yield JsonReport(sys.stdout, sys.stderr)
    else:
        yield TextReport(sys.stdout, sys.stderr, quiet=arguments.quiet)
    if arguments.coverage:
        from zanim.reports.coverage import CoverageReport

        yield CoverageReport(sys.stdout, as_json=arguments.json)
    if arguments.html:
        from zanim.reports.page.report import PageReport

        yield PageReport(arguments.html)
    if arguments.junit:
        from zanim.reports.junit import JunitReport

        yield JunitReport(arguments.junit)
