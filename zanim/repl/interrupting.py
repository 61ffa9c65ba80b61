"""Let Ctrl-C stop a command, but never the prompt, however often it is pressed."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self


class Interrupts:
    """While this is entered, Ctrl-C raises `KeyboardInterrupt` only inside `allowed`."""

    def __enter__(self) -> Self:
        self._is_allowed = False
        self._previous = signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._previous)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        try:
            self._is_allowed = True
            yield
        finally:
            self._is_allowed = False

    def _handle(self, *_: object) -> None:
        if self._is_allowed:
            raise KeyboardInterrupt
