"""Collect `.zscn` files as pytest tests. pytest imports this on every run, so zanim itself waits for a scenario."""

from __future__ import annotations

import io
from collections.abc import Iterator
from pathlib import Path

import pytest


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return ScenarioFile.from_parent(parent, path=file_path) if file_path.suffix.lower() == ".zscn" else None


class ScenarioFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield Scenario.from_parent(self, name=self.path.stem)


class Scenario(pytest.Item):
    """An undecided scenario fails: a skip would let a run pass that has not shown what it claims."""

    def runtest(self) -> None:
        from zanim.reports.transcript import TextReport
        from zanim.scenarios.interpreter import mistaken
        from zanim.scenarios.playing import overall, play_file
        from zanim.scenarios.session import Session
        from zanim.syntax.diagnostics import ZanimError

        session, transcript, problems = Session(), io.StringIO(), io.StringIO()
        here = Path.cwd()
        path = self.path.relative_to(here) if self.path.is_relative_to(here) else self.path
        try:
            events = list(play_file(session, path))
        except ZanimError as mistake:
            events = [mistaken(mistake.diagnostics)._replace(file=str(path), verdict="failed")]
        verdict = overall(event.verdict for event in events)
        if verdict == "passed":
            return
        for report in (TextReport(transcript, transcript, verdicts=False), TextReport(problems, problems, quiet=True)):
            report.begin(str(path), session)
            for event in events:
                report.add(event)
            report.end(verdict)
        self.add_report_section("call", "transcript", transcript.getvalue())
        # pytest's summary quotes the first line, so the verdict moves there from the end.
        *details, headline = problems.getvalue().splitlines()
        pytest.fail("\n".join([headline, *details]), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.path.name
