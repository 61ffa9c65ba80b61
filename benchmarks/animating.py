"""Times zanim on each workload and, given a binary, Jaza on the same script, after checking both tools' answers.

Run it with `python -m benchmarks.animating [--jaza PATH]`.
"""

from __future__ import annotations

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

from benchmarks.measuring import ZANIM, Run, quickest
from benchmarks.workloads import Workload, scheduler, searches

Answer = dict[str, int] | None

_SIZES = [(2, 2), (100, 20), (1000, 20), (1000, 200)]
# Jaza takes longer than anyone would wait on more users than this.
_MOST_FOR_JAZA = 100


def _zanim_answers(script: Path) -> list[Answer]:
    answers: list[Answer] = []
    with subprocess.Popen([*ZANIM, "run", "--json", script], stdout=subprocess.PIPE) as process:
        for event in map(json.loads, process.stdout or ()):
            if event["outcome"] == "solution":
                numbers = {name: value for name, value in event["values"].items() if "#bigint" in value}
                answers.append({name: int(value["#bigint"]) for name, value in numbers.items() if name.endswith("!")})
            elif event["outcome"] == "refused":
                answers.append(None)
    return answers


def _step_seconds(script: Path) -> float:
    """The median time from one step's report to the next, which leaves out start-up and compiling."""
    with subprocess.Popen([sys.executable, "-u", *ZANIM[1:], "run", script], stdout=subprocess.PIPE) as process:
        times = [time.perf_counter() for line in process.stdout or () if line.startswith(b"> ; ")]
    return statistics.median(later - earlier for earlier, later in pairwise(times))


def _jaza_answers(output: str) -> list[Answer]:
    replies = [reply.strip() for reply in output.split("JAZA>")]
    return [
        None if reply == "No solutions" else {name: int(value) for name, value in re.findall(r"(\w+!)==(\d+)", reply)}
        for reply in replies
        if reply == "No solutions" or reply.startswith("\\lblot")
    ]


def _beside_jaza(jaza: Path, workload: Workload, script: Path, own: Run, patience: float) -> str:
    run = quickest([jaza], script, patience)
    if run.stopped:
        return f"stopped after {patience:g} s, with {run.megabytes:,} MB"
    if problem := re.search(r"Problem: (cannot \w+)", run.output):
        return f'gives up: "{problem[1]}"'
    if _jaza_answers(run.output) != workload.answers:
        raise SystemExit(f"{workload.name}: Jaza's answers differ")
    return f"{run.seconds:.2f} s, {run.megabytes} MB: {run.seconds / own.seconds:.1f} times as long"


def _row(workload: Workload, jaza: Path | None, patience: float) -> str:
    with tempfile.TemporaryDirectory() as folder:
        script = workload.written_to(Path(folder, "workload"))
        own = quickest([*ZANIM, "run", script])
        compared = _beside_jaza(jaza, workload, script, own, patience) if jaza else ""
        if _zanim_answers(script) != workload.answers:
            raise SystemExit(f"{workload.name}: zanim's answers are wrong")
        step = f"{_step_seconds(script) * 1000:.1f} ms" if len(workload.steps) > 20 else ""
    figures = f"{len(workload.steps):>6}{own.seconds:>7.2f} s{own.megabytes:>6} MB{step:>10}"
    return f"{workload.name:<38}{figures}   {compared}"


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jaza", type=lambda text: Path(text).resolve(strict=True), help="the path of a Jaza binary")
    parser.add_argument("--patience", type=float, default=180, help="seconds after which Jaza is stopped")
    options = parser.parse_args(arguments)
    workloads = [(scheduler(users, meetings), users <= _MOST_FOR_JAZA) for users, meetings in _SIZES]
    workloads += [(workload, True) for workload in searches()]
    print(f"{'workload':<38}{'steps':>6}{'zanim':>9}{'memory':>9}{'a step':>10}   {'Jaza' if options.jaza else ''}")
    for workload, for_jaza in workloads:
        # A process inherits its parent's peak memory, so each workload is started from a new, small one.
        with ProcessPoolExecutor(1) as pool:
            row = pool.submit(_row, workload, options.jaza if for_jaza else None, options.patience)
            print(row.result(), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
