"""`zanim run --junit`: JUnit XML, with a test case for each scenario."""

from __future__ import annotations

import re
from pathlib import Path
from time import monotonic
from xml.etree import ElementTree

from zanim.reports.json_lines import full_message
from zanim.reports.report import Report
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.session import Session
from zanim.syntax.replacing import write_atomically

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class JunitReport(Report):
    """A failed check is a `failure`. An error is an `error`, and so is an unknown result, which is no pass."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._suite = ElementTree.Element("testsuite", name="zanim")
        self._problems: list[Event] = []
        self._name = ""
        self._opened = self._begun = monotonic()

    def begin(self, name: str, session: Session) -> None:
        self._name, self._problems, self._begun = name, [], monotonic()

    def add(self, event: Event) -> None:
        if event.verdict != "passed":
            self._problems.append(event)

    def end(self, verdict: Verdict) -> None:
        path = Path(_legal(self._name))
        case = ElementTree.SubElement(self._suite, "testcase", classname=str(path.parent), name=path.name)
        case.attrib |= {"file": str(path), "time": f"{monotonic() - self._begun:.3f}"}
        first = next((event for event in self._problems if event.verdict == verdict), None)
        if first is not None:
            kind = "error" if first.outcome in ("error", "unknown") else "failure"
            headline = f"{first.file}:{first.line}: {first.outcome}: {full_message(first)}".splitlines()[0]
            problem = ElementTree.SubElement(case, kind, type=str(first.outcome), message=_legal(headline))
            problem.text = _legal("\n\n".join(map(_account, self._problems)))

    def close(self) -> None:
        totals = {
            "tests": str(len(self._suite)),
            "failures": str(len(self._suite.findall("testcase/failure"))),
            "errors": str(len(self._suite.findall("testcase/error"))),
            "time": f"{monotonic() - self._opened:.3f}",
        }
        self._suite.attrib |= totals | {"skipped": "0"}
        root = ElementTree.Element("testsuites", totals)
        root.append(self._suite)
        ElementTree.indent(root)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(
            self._path, f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
        )


def _account(event: Event) -> str:
    return f"{event.file}:{event.line}: {event.command}\n{event.outcome}: {full_message(event)}"


def _legal(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)
