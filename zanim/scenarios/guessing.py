"""What a line means when it does not start with a command, or what it was probably meant to be."""

from __future__ import annotations

import re

from zanim.animation.valuations import is_input
from zanim.checker.wording import nearest
from zanim.scenarios.commands import COMMANDS
from zanim.scenarios.scripts import Line
from zanim.scenarios.session import Session
from zanim.syntax.diagnostics import ZanimError, error
from zanim.syntax.printing import print_name
from zanim.syntax.source import Span


def implied_command(session: Session, line: Line) -> str:
    """A number alone picks from `ops`, a schema is a step and, at the prompt, any other term is evaluated.

    The answer is empty if the line is none of these.
    """
    text = line.whole.text
    name, bracket, rest = text.partition("[")
    if text.isdecimal() and (session.offered or not session.interactive):
        return "ops"
    if _is_schema(session, name.removesuffix(" ?")) and (not bracket or ":=" in rest):
        return "then"
    if session.interactive and not _is_schema(session, _first_name(line)) and _is_term(session, line.whole):
        return "eval"
    return ""


def unknown_command(session: Session, line: Line) -> ZanimError:
    word = _first_name(line)
    where = Span(line.whole.source, line.whole.start, line.whole.start + len(word))
    if _is_schema(session, word):
        return error("usage", "this is not how a step is written", line.whole, f"write: {_step_form(session, word)}")
    schemas = [name for name, found in session.animation.specification.globals.items() if found.is_schema]
    close = nearest(word, [*(name for name in COMMANDS if len(name) > 1), *schemas])
    if _is_term(session, line.whole):
        hint = f"to see its value, write: eval {line.whole.text}"
    else:
        hint = f"did you mean `{close}`?" if close else "`help` lists the commands"
    return error("unknown-command", f"`{word}` is not a command", where, hint)


def _first_name(line: Line) -> str:
    found = re.match(r"(?:\w|\\_)+|\S+", line.whole.text)
    assert found is not None
    return found[0]


def _unescaped(name: str) -> str:
    return name.replace("\\_", "_").strip()


def _is_schema(session: Session, name: str) -> bool:
    return session.animation.specification.signature(_unescaped(name)) is not None


def _is_term(session: Session, text: Span) -> bool:
    animation = session.animation
    for check in (animation.specification.check_expression, animation.specification.check_predicate):
        try:
            check(animation.read(text), animation.in_scope().types)
        except ZanimError:
            continue
        return True
    return False


def _step_form(session: Session, schema: str) -> str:
    signature = session.animation.specification.signature(_unescaped(schema))
    assert signature is not None
    blanks = [f"{print_name(name, session.markup)} := ..." for name, _ in signature.fields if is_input(name)]
    return f"; {schema}[{', '.join(blanks)}]" if blanks else f"; {schema}"
