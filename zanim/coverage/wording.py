"""Targets in words, for a report of coverage and for the headings of generated scenarios."""

from __future__ import annotations

import os
from pathlib import Path

from zanim.coverage.tally import Entry

_LONGEST = 70


def shown_path(file: str | Path) -> str:
    """Relative to the working folder, if it is inside it."""
    path = Path(file)
    return str(path.relative_to(here) if path.is_relative_to(here := os.path.realpath(".")) else path)


def place_text(entry: Entry) -> str:
    return f"{Path(entry.target.file).name}:{entry.target.line}"


def subject_text(entry: Entry) -> str:
    """A branch or a guard, on one short line, after the schema in which it was written."""
    text = " ".join(entry.text.split())
    text = text if len(text) <= _LONGEST else f"{text[: _LONGEST - 3].rstrip()}..."
    truth = "" if entry.truth is None else f" is {str(entry.truth).lower()}"
    return f"{entry.target.schema}: {text}{truth}"


def target_text(entry: Entry) -> str:
    match entry.target.kind:
        case "success":
            return f"a step of {entry.text}"
        case "refusal":
            return f"a refusal of {entry.text}"
        case kind:
            return f"the {kind} at {place_text(entry)}, in {subject_text(entry)}"
