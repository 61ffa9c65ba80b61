"""Pose questions to specifications that are written in a test."""

import json
from pathlib import Path

from zanim.animation.animation import Animation
from zanim.cli.main import main
from zanim.explorer.posing import pose
from zanim.explorer.problem import Bounds
from zanim.explorer.search import Means, search
from zanim.syntax.source import Source

LOCKS = Path(__file__).with_name("locks.zed")

COUNTER = """
Counter ≙ [n : 0 .. 3]
Init ≙ [Counter' | n' = 0]
Up ≙ [ΔCounter | n < 3 ∧ n' = n + 1]
"""
ENDLESS = """
Counter ≙ [n : ℕ]
Init ≙ [Counter' | n' = 0]
Up ≙ [ΔCounter | n' = n + 1]
"""


def animation_of(text, scopes=(), invariants=()):
    """`text` has one paragraph on each line, unless it is the path of a specification."""
    animation = Animation()
    if isinstance(text, Path):
        animation.load([text])
    else:
        for line in filter(str.strip, text.splitlines()):
            animation.define(Source("spec.z", line.strip()))
    for name, size in dict(scopes).items():
        animation.scope(name, size)
    for invariant in invariants:
        animation.watch(animation.read(invariant))
    return animation


def problem_of(text, scopes=(), invariants=(), goal=None, final=None, symmetry=True):
    animation = animation_of(text, scopes, invariants)
    goal, final = (each and animation.read(each) for each in (goal, final))
    return pose(animation, goal=goal, final=final, symmetry=symmetry)


def explored(text, bounds=None, means=None, **question):
    return search(problem_of(text, **question), bounds or Bounds(), means or Means())


def operations_in(finding):
    return [step.operation for step in finding.trace.steps]


def kinds_in(result):
    return [finding.kind for finding in result.findings]


def command_line(capsys, *words):
    """The exit status of `zanim explore --json`, and the object that it prints."""
    status = main(["explore", "--json", *map(str, words)])
    lines = capsys.readouterr().out.splitlines()
    return status, json.loads(lines[-1]) if lines else None
