"""The global names in force, and those that paragraphs still to be checked will define."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from zanim.checker.findings import Global
from zanim.checker.toolkit import TOOLKIT
from zanim.syntax import nodes
from zanim.syntax.building import STROKES
from zanim.syntax.operators import Operators
from zanim.syntax.source import Span

_WORDS = frozenset(name for name in TOOLKIT if name[0].isascii() and name[0].isalpha())
_MOST_ATTEMPTS = 8
_MOST_NESTED_TASKS = 2


class Task:
    """A paragraph, or a part of one, that can be checked by itself."""

    def __init__(self, paragraph: nodes.Paragraph, run: Callable[[], None]) -> None:
        self.paragraph = paragraph
        self.run = run
        self.attempts = 0

    @property
    def started(self) -> bool:
        return self.attempts > 0


class DefinedLaterError(Exception):
    """A name was used before its definition, which has to be checked first."""

    def __init__(self, task: Task) -> None:
        self.task = task


class Environment:
    def __init__(self, globals_: dict[str, Global], operators: Operators, commands: frozenset[str]) -> None:
        self.globals = globals_
        self.operators = operators
        # The toolkit's LaTeX commands, such as `\\min`, that the user has declared afresh.
        self.commands = commands
        # Definitions with a mistake in them, or that rest on one.
        self.faulty: set[Global] = set()
        self.undefined_names = 0
        self.pending: dict[str, Task] = {}
        # Axiomatic boxes that include a schema, and so define names that cannot be read off their text.
        self.unlisted: list[Task] = []
        # Names whose declaration has been reported missing. One forgotten given set is one mistake.
        self.missing: set[str] = set()
        # The tasks that are running, each within the one before.
        self._running: list[Task] = []
        self._provisional = False

    def perform(self, task: Task) -> None:
        """Run a task. If it turns out to need another, run that one and start again."""
        waiting = [] if task.started else [task]
        while waiting:
            waiting[-1].attempts += 1
            self._running.append(waiting[-1])
            try:
                waiting[-1].run()
            except DefinedLaterError as later:
                waiting.append(later.task)
            else:
                waiting.pop()
            finally:
                self._running.pop()

    def find(self, name: str) -> Global | None:
        """The user's definition of a name if there has been one, else the toolkit's, else one further on."""
        found = self.globals.get(name) or TOOLKIT.get(name)
        if found is None and name in self.pending:
            if self._is_weary():
                self.perform(self.pending[name])
                return self.globals.get(name)
            self.wait_for(name)
        return found

    def _is_weary(self) -> bool:
        """Has the present task started again so often that it had better run those it needs where it stands?"""
        shallow = len(self._running) <= _MOST_NESTED_TASKS and not self._provisional
        return shallow and self._running[-1].attempts > _MOST_ATTEMPTS

    def note_declaration(self, name: str, span: Span) -> None:
        if name in _WORDS and span.text.startswith("\\"):
            self.commands |= {name}

    def command(self, name: nodes.Name) -> Global | None:
        """What a command such as `\\id` means, even where a variable is called `id`."""
        if name.text in _WORDS and name.text not in self.commands and name.span.text.startswith("\\"):
            return TOOLKIT[name.text]
        return None

    def wait_for(self, name: str) -> None:
        task = self.pending.get(name)
        if task is not None and not task.started and name not in self.globals:
            raise DefinedLaterError(task)

    def wait_for_unlisted(self) -> None:
        for task in self.unlisted:
            if not task.started:
                raise DefinedLaterError(task)

    def is_generic_operator(self, name: str) -> bool:
        word = name.rstrip(STROKES) if name not in self.operators.symbols else name
        operator = self.operators.templates.get(word) or self.operators.symbols.get(word)
        return operator is not None and operator.role == "generic"

    @contextmanager
    def supposing(self, definitions: Sequence[Global]) -> Iterator[None]:
        """Put definitions in force for a while, over any others of the same names."""
        hidden = {defined.name: self.globals.get(defined.name) for defined in definitions}
        self.globals.update((defined.name, defined) for defined in definitions)
        self._provisional = any(hidden[defined.name] is not defined for defined in definitions)
        try:
            yield
        finally:
            self._provisional = False
            for name, earlier in hidden.items():
                if earlier is None:
                    del self.globals[name]
                else:
                    self.globals[name] = earlier

    def names(self) -> Iterator[str]:
        yield from self.globals
        yield from self.pending
        yield from TOOLKIT


def undecorations(name: str) -> Iterator[tuple[str, str]]:
    """Each way to split a name into a word and strokes, starting with no strokes."""
    for cut in range(len(name), max(len(name.rstrip(STROKES)), 1) - 1, -1):
        yield name[:cut], name[cut:]
