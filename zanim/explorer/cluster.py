"""Partitions on the workers of a Dask cluster, one on each.

A partition stays in its worker's memory between calls, where Dask cannot rebuild it. So every call is pinned to that
worker and numbered, and a worker that leaves, restarts or repeats a call ends the search with `WorkerLost`.
"""

from __future__ import annotations

import pickle
import threading
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from typing import Any
from uuid import uuid4

from zanim.explorer.crews import Method, Worker, WorkerLost, accepted, portable
from zanim.explorer.problem import Problem
from zanim.syntax.diagnostics import cannot_start

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_ROLL_CALLS = 1

# On a worker: each partition that it holds, with the number of the call that should come next.
_held: dict[str, tuple[Worker, int]] = {}
# Workers may be threads of one process, whose table of terms is not made for sharing.
_lock = threading.Lock()


class Cluster:
    def __init__(self, problem: Problem, address: str) -> None:
        self._problem = portable(problem)
        self._client = _connect(address)
        self._addresses = sorted(self._client.nthreads())
        self.size = len(self._addresses)
        self._names = [f"zanim-{uuid4().hex}" for _ in self._addresses]
        self._calls = [0] * self.size
        if not self.size:
            self._client.close()
            raise cannot_start("cluster", f"the scheduler at {address} has no workers")

    def call(self, method: Method, arguments: Mapping[int, object]) -> list[Any]:
        try:
            futures = [self._submit(number, method, argument) for number, argument in arguments.items()]
            replies = [self._result(future) for future in futures]
        except WorkerLost:
            raise
        except Exception as fault:
            raise WorkerLost(f"the cluster failed with {type(fault).__name__}: {fault}") from None
        return [accepted(reply) for reply in replies]

    def _submit(self, number: int, method: Method, argument: object) -> Any:
        name, call = self._names[number], self._calls[number]
        self._calls[number] += 1
        start = None if call else (self._problem, number, self.size)
        # As bytes, so that Dask does not look through the states for tasks.
        request = pickle.dumps((start, method, argument))
        pinned = {"workers": [self._addresses[number]], "allow_other_workers": False}
        return self._client.submit(_serve, name, call, request, key=f"{name}-{call}", **pinned)

    def _result(self, future: Any) -> object:
        while True:
            with suppress(TimeoutError):
                return pickle.loads(future.result(timeout=_SECONDS_BETWEEN_ROLL_CALLS))
            if missing := set(self._addresses) - set(self._client.nthreads()):
                raise WorkerLost(f"the worker at {min(missing)} was lost")

    def close(self) -> None:
        with suppress(Exception):
            self._client.run(_release, self._names, on_error="ignore")
        with suppress(Exception):
            self._client.close()


def _connect(address: str) -> Any:
    try:
        client = import_module("distributed").Client
    except ImportError:
        raise cannot_start(
            "cluster", "--scheduler needs Dask", "in zanim's folder, run: pip install '.[cluster]'"
        ) from None
    try:
        return client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as failure:
        raise cannot_start("cluster", f"cannot reach a Dask scheduler at {address}", str(failure)) from None


def _serve(name: str, call: int, request: bytes) -> bytes:
    start, method, argument = pickle.loads(request)
    with _lock:
        if start is not None and name not in _held:
            _held[name] = Worker(*start), 0
        if name not in _held or _held[name][1] != call:
            return pickle.dumps(WorkerLost("a worker restarted, and lost its states"))
        worker, _ = _held[name]
        _held[name] = worker, call + 1
        return pickle.dumps(worker.reply(method, argument))


def _release(names: list[str]) -> None:
    for name in names:
        _held.pop(name, None)
