"""Times `zanim explore` on dispatcher.tex against a search of the same states written directly in Python.

Run it with `python -m benchmarks.exploring [TASKS]`. Each figure is that of the whole process and its workers.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

from benchmarks.measuring import ZANIM, Run, quickest

_SPECIFICATION = Path(__file__).with_name("dispatcher.tex")
_TASKS = 10

# The current task, those queued, and those asleep.
State: TypeAlias = tuple[frozenset[int], frozenset[int], frozenset[int]]


def _next_states(state: State, tasks: range) -> Iterator[State]:
    current, queued, asleep = state
    for task in tasks:
        if task in asleep:
            others = asleep - {task}
            yield current, queued, others
            yield (current, queued | {task}, others) if current else (frozenset([task]), queued, others)
        elif task in queued:
            yield frozenset([task]), queued - {task}, asleep | current
        elif task not in current:
            yield current, queued, asleep | {task}
    if current and not queued:
        yield queued, queued, asleep | current


def count_directly(tasks: int) -> int:
    """The baseline, which checks no invariant and keeps no trace."""
    level: set[State] = {(frozenset(), frozenset(), frozenset())}
    reached = set(level)
    while level:
        level = {after for state in level for after in _next_states(state, range(tasks)) if after not in reached}
        reached |= level
    return len(reached)


def main() -> int:
    tasks = int(sys.argv[1]) if len(sys.argv) > 1 else _TASKS
    every, unlike = 2**tasks + tasks * 3 ** (tasks - 1), (tasks + 1) * (tasks + 2) // 2
    direct = f"from benchmarks.exploring import count_directly; print('{{\"states\": %d}}' % count_directly({tasks}))"
    explore = (*ZANIM, "explore", _SPECIFICATION, "--json", f"--scope=TASK={tasks}", f"--max-states={every}")
    workloads: dict[str, tuple[tuple[str | Path, ...], int]] = {
        "directly in Python": ((sys.executable, "-c", direct), every),
        "zanim, symmetry off": ((*explore, "--symmetry=off"), every),
        "zanim, symmetry off, 2 jobs": ((*explore, "--symmetry=off", "--jobs=2"), every),
        "zanim, symmetry on": (explore, unlike),
    }
    print(f"{f'{tasks} tasks':<28} {'states':>9} {'time':>8} {'ratio':>6} {'processor':>10} {'memory':>8}")
    runs: list[Run] = []
    for name, (arguments, expected) in workloads.items():
        runs.append(run := quickest(arguments))
        states = json.loads(run.output)["states"]
        times = f"{run.seconds:>6.1f} s {run.seconds / runs[0].seconds:>6.2f} {run.processor_seconds:>8.1f} s"
        print(f"{name:<28} {states:>9,} {times} {run.megabytes:>5} MB", flush=True)
        if states != expected:
            print(f"there should be {expected:,} states", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
