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
def played(scenario):
    """The exit status and the events of a shipped scenario."""
    return zanim_json("run", SCENARIOS / scenario)


def operations(event):
    return [move["operation"] for move in event["trace"]]
