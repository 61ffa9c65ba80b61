"""`help`, `echo` and `quit`."""

from __future__ import annotations

from zanim.checker.wording import nearest
from zanim.scenarios.commands import COMMANDS, GROUPS, Command
from zanim.scenarios.events import Event
from zanim.scenarios.session import Session
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span

_WIDTH = 78


def help_with(_: Session, argument: Span) -> Event:
    if not argument.text:
        return Event("ok", _overview())
    if argument.text not in COMMANDS:
        close = nearest(argument.text, COMMANDS)
        hint = f"did you mean `{close}`?" if close else "`help` lists the commands"
        raise error("unknown-command", f"{argument.text} is not a command", argument, hint)
    return Event("ok", _description(COMMANDS[argument.text]))


def _overview() -> str:
    lines = []
    for title, commands in GROUPS.items():
        lines += [title, *(f"  {command.usage:<18} {command.summary}" for command in commands)]
    return "\n".join([*lines, "`help COMMAND` says more, with an example. % starts a comment."])


def _description(command: Command) -> str:
    from textwrap import fill

    others = [word for word in (command.name, *command.aliases) if word != command.usage.split()[0]]
    text = f"{command.summary}. {command.details}" + (f" Also written {', '.join(others)}." if others else "")
    body = fill(" ".join(text.split()), _WIDTH, initial_indent="  ", subsequent_indent="  ")
    return f"{command.usage}\n{body}\nExample:\n  {command.example}"


def echo(_: Session, argument: Span) -> Event:
    return Event(message=argument.text)


def quit_session(session: Session, _: Span) -> Event:
    session.finished = True
    return Event()
