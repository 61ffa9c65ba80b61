"""What Tab offers, from the text before the cursor. It reads the specification and the state, and solves nothing."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple, TypeAlias

from zanim.animation.valuations import is_input
from zanim.checker.types import Type
from zanim.checker.wording import Wording
from zanim.repl.files import file_names
from zanim.repl.values import strings_in_sight, values_in_sight
from zanim.reports.text import printable_markup
from zanim.scenarios.commands import COMMANDS, Command
from zanim.scenarios.session import Session
from zanim.scenarios.settings import SETTINGS
from zanim.syntax.operators import is_word
from zanim.syntax.printing import print_name
from zanim.syntax.reading import starts_paragraph

# A text that may go at the cursor, and a remark to show beside it.
Candidate: TypeAlias = tuple[str, str]

_MOST = 200
_OUTCOMES = ("refused", "undefined", "found", "unreachable", "violation")
_STRING = r'"(?:[^"\\\n]|\\.)*'
_NAME = r"(?:\w|\\_)*['?!]*"
_BRACKET_OR_COMMA = r"[\[({⟨⦉⟦]|<<(?!\|)|\\langle|\\lblot|([\])}⟩⦊⟧]|(?<![|>-])>>|\\rangle|\\rblot)|,"


class Suggestion(NamedTuple):
    """`text` takes the place of the last `replaced` characters."""

    text: str
    replaced: int
    remark: str = ""


def for_command(session: Session, text: str) -> list[Suggestion]:
    found = re.fullmatch(r"\s*(;|\w+(?=\s))\s*(.*)", text, re.DOTALL)
    command = COMMANDS.get(found[1]) if found else None
    if found and command:
        return _for_argument(session, command, found[2])
    if re.fullmatch(r"\s*\w*", text):
        return _matching(text.strip(), _commands()) or _matching(text.strip(), _schemas(session, "then"))
    is_paragraph = starts_paragraph(text.lstrip().partition("\n")[0])
    return _for_term(session, text) if is_paragraph else _for_schema(session, "then", text.lstrip())


def for_answer(session: Session, type_: Type, text: str) -> list[Suggestion]:
    """Whole values of the type where the text begins one, and otherwise whatever a term may hold."""
    typed = text.lstrip()
    values = list(values_in_sight(session, type_))
    # Someone who has yet to learn of the quotes gets them put in.
    quoted = [one._replace(replaced=len(typed)) for one in _matching(f'"{typed}', values)]
    return _matching(typed, values) or quoted or (_for_term(session, text, type_) if typed else [])


def _for_argument(session: Session, command: Command, text: str) -> list[Suggestion]:
    match command.argument:
        case "path":
            return _matching(text.removeprefix('"'), file_names(command.name, text.removeprefix('"')))
        case "command":
            return _matching(text, ((name.strip(), remark) for name, remark in _commands()))
        case "setting":
            return _matching(_last_word(text), _settings(session, text))
        case "schema":
            return _for_schema(session, command.name, text)
        case "term":
            return _for_term_command(session, command.name, text)
    return []


def _for_term_command(session: Session, command: str, text: str) -> list[Suggestion]:
    word = _last_word(text)
    before = text.removesuffix(word).split()
    match command, before:
        case "expect", ["refused"]:
            return _matching(word, [("by ", "")])
        case "expect", ["refused", "by"]:
            return _matching(word, _schemas(session))
        case "expect", []:
            return _matching(word, ((outcome, "outcome") for outcome in _OUTCOMES)) + _for_term(session, text)
        case "scope", []:
            return _matching(word, _globals(session, "given"))
        case "let", []:
            return _matching(word, ((f"{name} == ", remark) for name, remark in _globals(session, "constant")))
        case "fix", _:
            return _for_assignment(session, _every_input(session), text)
    return _for_term(session, text)


def _for_schema(session: Session, command: str, text: str) -> list[Suggestion]:
    if (assignment := _open_assignment(text)) is not None:
        before, assigned, current = assignment
        signature = _signature(session, before)
        wanted = {name: type_ for name, type_ in signature.items() if name not in assigned}
        inputs = {name: type_ for name, type_ in wanted.items() if is_input(name)}
        return _for_assignment(session, inputs, current) or _for_assignment(session, wanted, current)
    word = _last_word(text)
    if text.removesuffix(word).endswith("\\"):
        return _symbols(session, text)
    likely = _matching(word, _schemas(session, command))
    return likely or _matching(word, _schemas(session)) or _for_term(session, text)


def _open_assignment(text: str) -> tuple[str, set[str], str] | None:
    """Inside `S[a := 1, b := `: the text before the bracket, the names already given, and the last item."""
    masked = re.sub(f'{_STRING}"?', lambda found: "_" * len(found[0]), text)
    items: list[list[int]] = []  # for each open bracket, where it is and then where its commas are
    for found in re.finditer(_BRACKET_OR_COMMA, masked):
        if found[0] == "," and items:
            items[-1].append(found.start())
        elif found[1]:
            del items[-1:]
        elif found[0] != ",":
            items.append([found.start()])
    marks = next((marks for marks in reversed(items) if masked[marks[0]] == "["), None)
    if marks is None:
        return None
    assigned = {_plain(name) for name in re.findall(rf"({_NAME})\s*:=", masked[marks[0] : marks[-1]])}
    return text[: marks[0]], assigned, text[marks[-1] + 1 :]


def _signature(session: Session, text: str) -> dict[str, Type]:
    """The variables of the schema that ends the text, or of all the schemas in it if it ends with a bracket."""
    names = [_plain(name) for name in re.findall(r"(?:\w|\\_)+", text)]
    names = names if text.rstrip().endswith((")", "]")) else names[-1:]
    return {name: type_ for schema in names for name, type_ in _variables(session, schema).items()}


def _variables(session: Session, schema: str) -> dict[str, Type]:
    """In the order of their declarations, which the checker's signature does not keep."""
    specification = session.animation.specification
    signature = specification.signature(schema)
    if signature is None or specification.globals[schema].formals:
        return {} if signature is None else dict(signature.fields)
    return {name: variable.type for name, variable in session.animation.engine.named(schema).variables.items()}


def _every_input(session: Session) -> dict[str, Type]:
    operations = session.animation.structure().operations
    return {name: type_ for one in operations for name, type_ in _variables(session, one).items() if is_input(name)}


def _for_assignment(session: Session, variables: Mapping[str, Type], item: str) -> list[Suggestion]:
    name, assigns, value = item.partition(":=")
    if assigns:
        type_ = variables.get(_plain(name.strip()))
        return [] if type_ is None else for_answer(session, type_, value)
    wording = Wording(session.animation.specification)
    names = ((f"{_spelled(session, name)} := ", wording.text(type_)) for name, type_ in variables.items())
    return _matching(item.lstrip(), names)


def _for_term(session: Session, text: str, expected: Type | None = None) -> list[Suggestion]:
    for found in re.finditer(f'{_STRING}("|$)|%.*', text):
        if found.end() == len(text) and not found[1]:
            return _matching(found[0], strings_in_sight(session, expected))
    word = _last_word(text)
    return _symbols(session, text) or _matching(word, _names(session)) or _matching(word, _keywords(session))


def _symbols(session: Session, text: str) -> list[Suggestion]:
    """The symbol for `\\mapsto` or `|->`; or the LaTeX commands that begin with what has been typed."""
    spellings = session.animation.specification.operators.spellings
    can_show = printable_markup(sys.stdout) == "unicode"
    command = re.search(r"(?<!\\)\\[A-Za-z]*(?:_1)?$", text)
    if command is None:
        ending = (spelling for spelling in spellings if text.endswith(spelling) and not is_word(spelling))
        typed = max(ending, key=len, default="")
        is_sign = can_show and len(typed) > 1 and not spellings[typed].unicode[0].isascii()
        return [Suggestion(spellings[typed].unicode[0], len(typed))] if is_sign else []
    typed = command[0]
    found = [one for one in spellings if one.startswith(typed) and one[1:2].isalpha()]
    usual = [one for one in found if one == spellings[one].latex[0]]
    return [
        Suggestion(spellings[one].unicode[0] if can_show and spellings[one].kind != "LINE" else one, len(typed), one)
        for one in ([typed] if typed in found else sorted(usual or found))
    ]


def _commands() -> Iterator[Candidate]:
    for name, command in COMMANDS.items():
        if name == command.name:
            yield name + " " * (command.argument != "nothing"), command.summary


def _settings(session: Session, text: str) -> Iterator[Candidate]:
    name, space, _ = text.partition(" ")
    if not space:
        yield from ((f"{name} ", setting.meaning) for name, setting in SETTINGS.items())
    elif name in SETTINGS:
        yield from ((choice, "") for choice in SETTINGS[name].choices)
        yield from _schemas(session) if name in ("init", "state") else ()


def _schemas(session: Session, command: str = "") -> list[Candidate]:
    """The schemas that suit a command best, each with its inputs."""
    specification = session.animation.specification
    names: Iterable[str] = specification.globals
    if command == "do":
        names = filter(None, [session.animation.structure().initial])
    elif command in ("then", "using"):
        names = session.animation.structure().operations
    return [
        (_spelled(session, name), ", ".join(field for field, _ in signature.fields if is_input(field)))
        for name in names
        if (signature := specification.signature(name)) is not None
    ]


def _globals(session: Session, kind: str | None = None) -> Iterator[Candidate]:
    specification = session.animation.specification
    for name, found in specification.globals.items():
        if kind in (None, found.kind) and name[0].isalpha():
            remark = {"given": "given set", "free": "free type"}.get(found.kind, found.kind)
            yield _spelled(session, name), "schema" if found.is_schema else remark


def _names(session: Session) -> Iterator[Candidate]:
    """A primed name is left out, so that its plain one completes at once."""
    wording, types = Wording(session.animation.specification), session.animation.in_scope().types
    for name, type_ in types.items():
        if name.removesuffix("'") == name or name[:-1] not in types:
            yield _spelled(session, name), wording.text(type_)
    yield from _globals(session)


def _keywords(session: Session) -> Iterator[Candidate]:
    for symbol in session.animation.specification.operators.symbols.values():
        if is_word(symbol.ascii[0]):
            yield symbol.ascii[0], ""


def _matching(typed: str, candidates: Iterable[Candidate]) -> list[Suggestion]:
    """Those that begin with what was typed or, failing that, do so in another case."""
    remarks, start = dict(candidates), _plain(typed)
    found = [text for text in remarks if _plain(text).startswith(start)]
    found = found or [text for text in remarks if _plain(text).casefold().startswith(start.casefold())]
    return [Suggestion(text, len(typed), remarks[text]) for text in islice(found, _MOST)]


def _last_word(text: str) -> str:
    """The name that ends the text, or nothing."""
    return next(found[0] for found in re.finditer(_NAME, text) if found.end() == len(text))


def _plain(name: str) -> str:
    return name.replace("\\_", "_")


def _spelled(session: Session, name: str) -> str:
    return print_name(name, session.markup)
