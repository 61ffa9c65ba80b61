"""Ask for the inputs that a step leaves out, and for constants that the engine cannot find."""

from __future__ import annotations

from contextlib import suppress

from zanim.animation.requests import Request
from zanim.animation.valuations import is_plain
from zanim.checker.types import Type
from zanim.checker.wording import type_text
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.scenarios.scripts import uncommented
from zanim.scenarios.session import Question, Session
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error
from zanim.syntax.printing import print_name
from zanim.syntax.source import Source, Span


def completed(session: Session, request: Request, command: Span) -> Request:
    """The request with its missing inputs given, apart from those that the user leaves to the solver."""
    questions = [_question(session, name, request.signature[name]) for name in request.missing()]
    if not questions:
        return request
    if session.ask is None:
        raise _unanswered(session, questions, command)
    if session.interactive:
        values = {question.name: _insist(session, question) for question in questions}
    else:
        # A script's answers are all read first, so that a wrong one does not leave the rest to be run as commands.
        answers = [(question, session.ask(question)) for question in questions]
        try:
            values = {question.name: _scripted(session, question, answer) for question, answer in answers}
        except Trouble as trouble:
            return request._replace(trouble=trouble)
    return request.giving({name: value for name, value in values.items() if value is not None})


def ask_constant(session: Session, name: str, type_: Type) -> Value | None:
    if not session.interactive:
        return None
    question = _question(session, name, type_)
    while (value := _insist(session, question)) is not None and session.animation.constant_type(name) is not None:
        try:
            with suppress(Undecided):
                session.animation.try_pin(name, value)
            break
        except Undefined as trouble:
            mistake = error("inconsistent", f"{name} cannot have this value", None, trouble.reason)
            question = question._replace(mistakes=mistake.diagnostics)
    return value


def _question(session: Session, name: str, type_: Type) -> Question:
    return Question(name, type_, type_text(type_, session.animation.specification))


def _insist(session: Session, question: Question) -> Value | None:
    assert session.ask is not None
    while True:
        answer = session.ask(question)
        try:
            return _value(session, question, answer)
        except ZanimError as mistake:
            if answer is None:
                raise
            question = question._replace(mistakes=mistake.diagnostics)
        except Trouble as trouble:
            reason = session.animation.engine.describe(trouble, session.markup)
            question = question._replace(mistakes=(Diagnostic("no-value", reason, None),))


def _scripted(session: Session, question: Question, answer: Source | None) -> Value | None:
    try:
        return _value(session, question, answer)
    except ZanimError as mistake:
        if answer is None:
            raise
        note = f"line {answer.first_line} was read as the value of {question.name}, which the step left out"
        raise ZanimError(each._replace(notes=(*each.notes, note)) for each in mistake.diagnostics) from None


def _value(session: Session, question: Question, answer: Source | None) -> Value | None:
    """The value of an answer, or None for `?`."""
    text = None if answer is None else uncommented(answer)
    if text is None or not text.text:
        raise error("missing-input", f"no value was given for {question.name}", None, "? leaves it to the solver")
    if text.text == "?":
        return None
    return session.animation.evaluate(session.animation.read(text), question.type).value


def _unanswered(session: Session, questions: list[Question], command: Span) -> ZanimError:
    names = ", ".join(question.name for question in questions)
    blanks = ", ".join(f"{print_name(question.name, session.markup)} := ..." for question in questions)
    hint = f"add [{blanks}], or end the line with a space and ? to leave {names} to the solver"
    outside = ", ".join(question.name for question in questions if is_plain(question.name))
    reason = [f"the state has no {outside}: does the initial schema include all of it?"] if outside else []
    return error("missing-input", f"this step needs a value for {names}", command, *reason, hint)
