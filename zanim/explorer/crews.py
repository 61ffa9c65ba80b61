"""Where the partitions of a search live: in this process, or one in each of several local processes."""

from __future__ import annotations

import pickle
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from zanim.explorer.partition import NotPortable, Partition
from zanim.explorer.problem import Problem
from zanim.explorer.space import Space
from zanim.runtime.budget import RECURSION_LIMIT
from zanim.runtime.trouble import Trouble, Undecided

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Method: TypeAlias = Literal["advance", "trail"]


class WorkerLost(Exception):
    """A partition is gone, and its states with it."""


class Crew(Protocol):
    size: int

    def call(self, method: Method, arguments: Mapping[int, object]) -> list[Any]:
        """Call a method of the partitions with these numbers, all at once."""

    def close(self) -> None: ...


class Alone:
    size = 1

    def __init__(self, space: Space) -> None:
        self._partition = Partition(space)

    def call(self, method: Method, arguments: Mapping[int, object]) -> list[Any]:
        return [getattr(self._partition, method)(arguments[0])]

    def close(self) -> None:
        pass


def portable(problem: Problem) -> bytes:
    """Compiled code cannot be sent, so each worker compiles the checked specification for itself."""
    # Syntax trees and values are pickled recursively.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    try:
        return pickle.dumps(problem._replace(starts=()))
    except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
        raise NotPortable from None


class Worker:
    """A partition in another process. What goes wrong there comes back as the reply, for `accepted` to raise."""

    def __init__(self, problem: bytes, number: int, size: int) -> None:
        self._problem, self._place = problem, (number, size)
        self._partition: Partition | None = None

    def reply(self, method: Method, argument: object) -> object:
        try:
            if self._partition is None:
                self._partition = Partition(Space(pickle.loads(self._problem)), *self._place)
            return getattr(self._partition, method)(argument)
        except NotPortable as obstacle:
            return obstacle
        except Trouble as trouble:
            return Undecided(trouble.reason)
        except Exception as fault:
            return WorkerLost(f"a worker failed with {type(fault).__name__}: {fault}")


def accepted(reply: object) -> object:
    if isinstance(reply, Exception):
        raise reply
    return reply


class Processes:
    def __init__(self, problem: Problem, size: int) -> None:
        from multiprocessing import get_context

        # A fork would copy the prompt's threads in whatever state they were in.
        context, data = get_context("spawn"), portable(problem)
        self.size = size
        self._pipes: list[Connection] = []
        self.processes = []
        # Ctrl-C goes to every process of the terminal, and is for this one to act on.
        with _interrupts_ignored():
            for number in range(size):
                near, far = context.Pipe()
                self.processes.append(context.Process(target=_serve, args=(far, number, size), daemon=True))
                self.processes[-1].start()
                far.close()
                self._pipes.append(near)
        self._unsent: bytes | None = data

    def call(self, method: Method, arguments: Mapping[int, object]) -> list[Any]:
        try:
            if self._unsent is not None:
                for pipe in self._pipes:
                    pipe.send_bytes(self._unsent)
                self._unsent = None
            for number, argument in arguments.items():
                self._pipes[number].send((method, argument))
            replies = [self._pipes[number].recv() for number in arguments]
        except (EOFError, OSError):
            raise WorkerLost("a worker process was lost") from None
        return [accepted(reply) for reply in replies]

    def close(self) -> None:
        for process, pipe in zip(self.processes, self._pipes, strict=True):
            process.kill()
            process.join()
            pipe.close()


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A process started meanwhile inherits this, and so ignores Ctrl-C even while it is starting."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Connection, number: int, size: int) -> None:
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(RECURSION_LIMIT)
    with suppress(EOFError, OSError, KeyboardInterrupt):
        worker = Worker(pipe.recv_bytes(), number, size)
        while True:
            pipe.send(worker.reply(*pipe.recv()))
