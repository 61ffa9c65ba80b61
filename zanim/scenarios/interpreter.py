"""Run one command, from the prompt or from a file, and turn whatever goes wrong into an event."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import partial
from importlib import import_module

from zanim.runtime.trouble import Trouble, Undefined
from zanim.scenarios.commands import COMMANDS
from zanim.scenarios.events import Event
from zanim.scenarios.scripts import Line
from zanim.scenarios.session import Session
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error
from zanim.syntax.source import NOWHERE, Span

# These look at the last result without becoming it, so that several can follow one step.
_ONLOOKERS = frozenset({"expect", "why", "echo", "help"})


def perform(session: Session, line: Line) -> Iterator[Event]:
    """Run one command or paragraph. Only Ctrl-C is raised."""
    name, argument = _resolve(session, line)
    if name not in _ONLOOKERS:
        session.explain_last = None
    for event in _guarded(session, name, line, argument):
        if event.file:
            event = event._replace(included_by=line.whole.text)
        else:
            event = event._replace(
                notes=_merged(session.animation.take_notes(), event.notes),
                file=line.whole.source.name,
                line=line.whole.line,
                command=line.whole.text,
                name=name,
                markup=session.markup,
            )
        if event.name not in _ONLOOKERS:
            session.last = event
        yield event


def _merged(choices: list[str], notes: tuple[str, ...]) -> tuple[str, ...]:
    """The note that announces a constant's choice begins with the proviso that an answer rests on it."""
    unsaid = (note for note in notes if not any(choice.startswith(note) for choice in choices))
    return tuple(dict.fromkeys((*choices, *unsaid)))


def _resolve(session: Session, line: Line) -> tuple[str, Span]:
    """The command's name, which is empty if there is no such command, and its argument."""
    if line.is_paragraph:
        return "paragraph", line.whole
    if line.word in COMMANDS:
        return COMMANDS[line.word].name, line.argument
    from zanim.scenarios.guessing import implied_command

    return implied_command(session, line), line.whole


def _guarded(session: Session, name: str, line: Line, argument: Span) -> Iterator[Event]:
    try:
        yield from _dispatch(session, name, line, argument)
    except ZanimError as mistake:
        yield mistaken(_located(diagnostic, line) for diagnostic in mistake.diagnostics)
    except Trouble as trouble:
        yield troubled(session, trouble)
    except (RecursionError, MemoryError) as exhausted:
        resource = "memory" if isinstance(exhausted, MemoryError) else "stack: a term or value is nested too deeply"
        yield Event("unknown", f"zanim ran out of {resource}")
    except Exception as fault:
        if os.environ.get("ZANIM_TRACEBACK"):
            raise
        yield mistaken([internal_error(fault, line.whole)])


def _dispatch(session: Session, name: str, line: Line, argument: Span) -> Iterable[Event]:
    if not name:
        from zanim.scenarios.guessing import unknown_command

        raise unknown_command(session, line)
    if name != "paragraph" and COMMANDS[name].argument == "nothing" and argument.text:
        raise error("usage", f"{name} takes no argument", argument)
    if session.interactive:
        from zanim.scenarios.asking import ask_constant

        session.animation.ask = partial(ask_constant, session)
    module, function = ("specifying.define" if name == "paragraph" else COMMANDS[name].handler).split(".")
    result: Event | Iterable[Event] = getattr(import_module(f"zanim.scenarios.{module}"), function)(session, argument)
    return [result] if isinstance(result, Event) else result


def _located(diagnostic: Diagnostic, line: Line) -> Diagnostic:
    if diagnostic.span is None or diagnostic.span == NOWHERE:
        return diagnostic._replace(span=line.argument if line.argument.text else line.whole)
    return diagnostic


def mistaken(diagnostics: Iterable[Diagnostic]) -> Event:
    return Event("error", diagnostics=tuple(diagnostics))


def troubled(session: Session, trouble: Trouble) -> Event:
    reason = session.animation.engine.describe(trouble, session.markup)
    return Event("undefined" if isinstance(trouble, Undefined) else "unknown", reason)


def internal_error(fault: Exception, span: Span | None = None) -> Diagnostic:
    note = "this is a fault in zanim; set ZANIM_TRACEBACK=1 to see where, and please report it"
    return Diagnostic("internal", f"{type(fault).__name__}: {fault}", span, notes=(note,))
