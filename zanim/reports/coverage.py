"""`zanim run --coverage`: for each specification, what its scenarios exercised and what they never did."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from textwrap import wrap
from typing import NamedTuple, TextIO

from zanim.animation.history import Loaded
from zanim.animation.steps import Step
from zanim.checker.wording import counted
from zanim.coverage.tally import Entry, Tally
from zanim.coverage.wording import place_text, shown_path, subject_text
from zanim.reports.report import Report
from zanim.reports.text import painted, printable_markup, wants_colour, width_for
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.session import Session
from zanim.solver.engine import Engine

# With several specifications to report, each list stops after so many lines.
_BRIEF = 4


class _Subject(NamedTuple):
    name: str
    tally: Tally
    scenarios: dict[str, None]


class CoverageReport(Report):
    """Scenarios share a specification if they load the same files.

    Steps are examined only once their scenario is over, so that doing so cannot sway the choice of a constant.
    """

    def __init__(self, results: TextIO, *, as_json: bool = False) -> None:
        self._results, self._as_json = results, as_json
        self._subjects: dict[frozenset[Path] | str, _Subject] = {}
        self._name, self._session = "", Session()
        self._steps: list[tuple[Step, _Subject]] = []

    def begin(self, name: str, session: Session) -> None:
        self._name, self._session, self._steps = name, session, []

    def add(self, event: Event) -> None:
        if event.step is not None:
            self._steps.append((event.step, self._subject(event.step.request.engine)))

    def end(self, verdict: Verdict) -> None:
        if not self._steps:
            engine = self._session.animation.engine
            self._subject(engine).tally.expect(engine)
        for engine, group in groupby(self._steps, lambda pair: pair[0].request.engine):
            pairs = list(group)
            steps, tally = [step for step, _ in pairs], pairs[0][1].tally
            states = {frozenset(step.after.types): step.after for step in steps if step.after.types}
            for state in (None, *states.values()):
                tally.expect(engine, state)
            tally.record(steps)
        self._steps = []

    def _subject(self, engine: Engine) -> _Subject:
        key = frozenset(path.resolve() for path in engine.specification.files) or self._name
        if key not in self._subjects:
            loads = (entry for entry in self._session.animation.history.entries if isinstance(entry, Loaded))
            name = ", ".join(dict.fromkeys(shown_path(path) for load in loads for path in load.paths)) or self._name
            markup = "unicode" if self._as_json else printable_markup(self._results)
            self._subjects[key] = _Subject(name, Tally(markup), {})
        self._subjects[key].scenarios[self._name] = None
        return self._subjects[key]

    def close(self) -> None:
        subjects = [subject for subject in self._subjects.values() if subject.tally.entries]
        if self._as_json:
            lines = [json.dumps({"coverage": _as_data(subject)}) for subject in subjects]
        else:
            text = _Text(width_for(self._results), wants_colour(self._results), _BRIEF if subjects[1:] else None)
            lines = list(text.lines(subjects))
        self._results.write("".join(f"{line}\n" for line in lines))


def _as_data(subject: _Subject) -> dict[str, object]:
    tally = subject.tally

    def placed(entry: Entry) -> dict[str, object]:
        target = entry.target
        return {"file": shown_path(target.file), "line": target.line, "schema": target.schema, "text": entry.text}

    return {
        "specification": subject.name,
        "scenarios": list(subject.scenarios),
        "operations": [
            {"name": name, "taken": tally.status(target), "refused": tally.status(target._replace(kind="refusal"))}
            for target, name, _ in tally.of_kind("success")
        ],
        "branches": [
            placed(entry) | {"when": entry.truth is not False, "taken": tally.status(entry.target)}
            for entry in tally.of_kind("branch")
        ],
        "guards": [placed(entry) | {"refused": tally.status(entry.target)} for entry in tally.of_kind("guard")],
    }


class _Text:
    def __init__(self, width: int, colour: bool, most: int | None) -> None:
        self._width, self._colour, self._most = width, colour, most
        self._is_cut = False

    def lines(self, subjects: list[_Subject]) -> Iterator[str]:
        if not subjects:
            yield "coverage: no scenario loaded a specification that has operations"
        for name, tally, scenarios in subjects:
            yield ""
            yield painted(f"coverage of {name} by {counted(len(scenarios), 'scenario')}", self._colour, "command")
            yield from self._operations(tally)
            yield from self._placed(tally, "branch", "branches", "taken")
            yield from self._placed(tally, "guard", "guards", "the reason for a refusal")
        if self._is_cut:
            yield "\nfor the whole lists, run the scenarios of one specification, or add --json"

    def _operations(self, tally: Tally) -> Iterator[str]:
        names = [entry.text for entry in tally.of_kind("success")]
        taken, refused = ([e.text for e in tally.of_kind(k) if tally.status(e.target)] for k in ("success", "refusal"))
        yield f"  operations: {len(taken)} of {len(names)} taken, {len(refused)} refused"
        lists = {
            "taken": [] if self._most else taken,
            "never taken": [name for name in names if name not in taken],
            "never refused": [name for name in names if name not in refused and (name in taken or not self._most)],
        }
        for label, listed in lists.items():
            if listed:
                text = f"{label}: {', '.join(self._cut(listed))}"
                yield from wrap(
                    text, self._width, initial_indent=" " * 4, subsequent_indent=" " * 6, break_long_words=False
                )

    def _placed(self, tally: Tally, kind: str, plural: str, covered_as: str) -> Iterator[str]:
        entries = tally.of_kind(kind)
        if not entries:
            return
        statuses = [tally.status(entry.target) for entry in entries]
        yield f"  {plural}: {statuses.count(True)} of {len(entries)} {covered_as}"
        labels = {False: "never", None: "unknown"} | ({True: "taken"} if kind == "branch" and not self._most else {})
        rows = [
            f"{labels[status]:<6} {place_text(entry)}  {subject_text(entry)}"
            for entry, status in zip(entries, statuses, strict=True)
            if status in labels
        ]
        yield from (f"    {row}" for row in self._cut(rows))

    def _cut(self, items: list[str]) -> list[str]:
        if self._most is None or len(items) <= self._most + 1:
            return items
        self._is_cut = True
        return [*items[: self._most], f"and {len(items) - self._most} more"]
