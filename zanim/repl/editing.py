"""The line editor: prompt_toolkit, with Z's completion, colours and history."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import completion_is_selected, has_completions, is_searching
from prompt_toolkit.history import History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.output import ColorDepth

from zanim.repl.completing import Suggestion, for_answer, for_command
from zanim.repl.highlighting import COLOURS, NO_COLOURS, Highlighter
from zanim.repl.reading import CONTINUATION, PROMPT, is_ready
from zanim.repl.remembering import SavedHistory
from zanim.repl.status import Status, advice
from zanim.reports.text import wants_colour, width_for
from zanim.scenarios.session import Question, Session

_MENU_ROWS = 6
# How soon the status line notices that a file was edited.
_REFRESH_SECONDS = 1.0


class Editor:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._status = Status(session)
        self._commands = self._new_editor(SavedHistory(), commands=True)
        self._answers = self._new_editor(InMemoryHistory(), commands=False)

    def _new_editor(self, history: History, *, commands: bool) -> PromptSession[str]:
        colour = wants_colour(sys.stdout)
        editor: PromptSession[str] = PromptSession(
            multiline=True,
            prompt_continuation=[("class:prompt", CONTINUATION)],
            history=history,
            key_bindings=_KEYS,
            complete_while_typing=False,
            reserve_space_for_menu=_MENU_ROWS,
            lexer=Highlighter(self._session, commands=commands) if colour else None,
            style=COLOURS if colour else NO_COLOURS,
            color_depth=None if colour else ColorDepth.MONOCHROME,
            include_default_pygments_style=False,
            enable_suspend=True,
            refresh_interval=_REFRESH_SECONDS,
        )
        # A terminal that does not say where its cursor is loses only the status line, which is not worth a warning.
        editor.app.renderer.cpr_not_supported_callback = None
        return editor

    def command(self) -> str:
        try:
            return self._commands.prompt(
                [("class:prompt", PROMPT)],
                completer=_Completer(lambda text: for_command(self._session, text)),
                bottom_toolbar=self._status_line,
                handle_sigint=False,
            )
        except KeyboardInterrupt:
            return ""

    def answer(self, label: str, question: Question) -> str:
        return self._answers.prompt(
            [("class:question", label)],
            completer=_Completer(lambda text: for_answer(self._session, question.type, text)),
            bottom_toolbar=advice(question),
            handle_sigint=False,
        )

    def _status_line(self) -> str:
        if "\n" in self._commands.default_buffer.text:
            return " Enter runs it once its brackets and boxes are closed | Ctrl-C discards it"
        return self._status.line(width_for(sys.stdout))


class _Completer(Completer):
    def __init__(self, suggest: Callable[[str], list[Suggestion]]) -> None:
        self._suggest = suggest

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        for text, replaced, remark in self._suggest(document.text_before_cursor):
            yield Completion(text, -replaced, display=text.strip(), display_meta=remark)


_KEYS = KeyBindings()


@_KEYS.add("enter", filter=~is_searching & ~completion_is_selected)
def _run_or_continue(event: KeyPressEvent) -> None:
    buffer = event.current_buffer
    if is_ready(buffer.text):
        buffer.validate_and_handle()
    else:
        buffer.newline(copy_margin=False)


@_KEYS.add("enter", filter=completion_is_selected)
def _keep_completion(event: KeyPressEvent) -> None:
    event.current_buffer.complete_state = None


@_KEYS.add("tab", filter=~is_searching & ~has_completions)
def _complete(event: KeyPressEvent) -> None:
    """A lone completion goes in at once, ahead of any keys that are waiting. On an empty later line, Tab indents."""
    buffer = event.current_buffer
    if buffer.document.cursor_position_row and not buffer.document.current_line_before_cursor.strip():
        buffer.insert_text("  ")
        return
    found = list(buffer.completer.get_completions(buffer.document, CompleteEvent(completion_requested=True)))
    if len(found) == 1:
        buffer.apply_completion(found[0])
    elif found:
        buffer.start_completion(insert_common_part=True)
