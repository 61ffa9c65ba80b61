"""Keep the commands from one run to the next, in the user's state folder. If that fails, they last for this run."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from platformdirs import user_state_path
from prompt_toolkit.history import FileHistory

_MOST_RECALLED = 5_000


class SavedHistory(FileHistory):
    def __init__(self) -> None:
        self._path = user_state_path("zanim", appauthor=False) / "history"
        super().__init__(self._path)

    def load_history_strings(self) -> Iterable[str]:
        try:
            return list(islice(super().load_history_strings(), _MOST_RECALLED))
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.touch(mode=0o600)
            super().store_string(string)
