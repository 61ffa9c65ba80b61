"""Walks over a hierarchy of names: roles, actions or classes. Each name maps to those one step from it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

Hierarchy: TypeAlias = Mapping[str, Sequence[str]]


def reachable(hierarchy: Hierarchy, starts: Iterable[str], stop_at: str | None = None) -> list[str]:
    """The starts and all that they lead to, nearest first, without going on from `stop_at`."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for name in found:
        if name != stop_at:
            new = [step for step in dict.fromkeys(hierarchy.get(name, ())) if step not in seen]
            seen.update(new)
            found.extend(new)
    return found


def reversed_hierarchy(hierarchy: Hierarchy) -> dict[str, list[str]]:
    reverse: dict[str, list[str]] = {name: [] for name in hierarchy}
    for name, steps in hierarchy.items():
        for step in steps:
            reverse.setdefault(step, []).append(name)
    return reverse


def find_cycle(hierarchy: Hierarchy) -> list[str]:
    """Names that each lead to the next, the last being the first again; empty if there is no cycle."""
    try:
        TopologicalSorter(hierarchy).prepare()
    except CycleError as cycle:
        return list(reversed(cycle.args[1]))
    return []
