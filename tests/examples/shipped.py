"""The specifications and scenarios that ship with zanim, and a way to run the command on them."""

import contextlib
import functools
import io
import json
from pathlib import Path

from zanim.cli.main import main

ROOT = Path(__file__).resolve().parents[2]
SPECS = ROOT / "specs"
SCENARIOS = ROOT / "scenarios"


def names(folder, pattern):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob(pattern))


def zanim(*words):
    """The exit status, and all that was printed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main([str(word) for word in words])
    return status, printed.getvalue()


def zanim_json(*words):
    status, printed = zanim(*words, "--json")
    return status, [json.loads(line) for line in printed.splitlines() if line.startswith("{")]


@functools.cache
def played(folder):
    """The exit status, the events and the coverage of each specification, for one folder of scenarios."""
    status, lines = zanim_json("run", SCENARIOS / folder, "--coverage")
    events = [line for line in lines if "coverage" not in line]
    return status, events, [line["coverage"] for line in lines if "coverage" in line]


def operations(event):
    return [move["operation"] for move in event["trace"]]
