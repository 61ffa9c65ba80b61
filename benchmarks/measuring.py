"""The time and peak memory of a whole process."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ZANIM = (sys.executable, "-m", "zanim")


class Run(NamedTuple):
    output: str
    status: int
    seconds: float
    processor_seconds: float
    megabytes: int
    stopped: bool


def measured(command: Sequence[str | Path], script: Path | None = None, patience: float = 3600) -> Run:
    """Run a command, in the folder of the `script` that is its input if it has one, for at most `patience` seconds."""
    with tempfile.TemporaryFile() as output, open(script or os.devnull, "rb") as given:
        began = time.perf_counter()
        folder = script.parent if script else None
        process = subprocess.Popen(command, stdin=given, stdout=output, stderr=subprocess.DEVNULL, cwd=folder)
        timer = threading.Timer(patience, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read().decode("utf-8", "replace")
    megabytes = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return Run(text, process.returncode, seconds, usage.ru_utime + usage.ru_stime, megabytes, seconds >= patience)


def quickest(command: Sequence[str | Path], script: Path | None = None, patience: float = 3600) -> Run:
    """The best of five runs, or of as many as fit in ten seconds."""
    runs = [measured(command, script, patience)]
    while len(runs) < 5 and sum(run.seconds for run in runs) < 10:
        runs.append(measured(command, script, patience))
    return min(runs, key=lambda run: run.seconds)
