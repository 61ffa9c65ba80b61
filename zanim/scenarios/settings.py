"""`set`: the settings, and what each accepts."""

from __future__ import annotations

import re
from typing import NamedTuple, cast

from zanim.checker.wording import nearest
from zanim.explorer.problem import MOST_JOBS
from zanim.scenarios.checking import schema_name_in
from zanim.scenarios.events import Event
from zanim.scenarios.scripts import trimmed
from zanim.scenarios.session import Session
from zanim.scenarios.stepping import number_in
from zanim.syntax.diagnostics import error
from zanim.syntax.nodes import Markup
from zanim.syntax.source import Span


class Setting(NamedTuple):
    meaning: str
    choices: tuple[str, ...] = ()


SETTINGS = {
    "markup": Setting("how Z is printed", ("unicode", "latex", "ascii")),
    "symmetry": Setting("whether a search merges symmetric states", ("on", "off")),
    "timeout": Setting("seconds for each answer"),
    "setsize": Setting("elements of a set that is written out"),
    "searchsize": Setting("candidates drawn from infinite sets"),
    "maxstates": Setting("states that a search may visit"),
    "maxdepth": Setting("steps from its start that a search may go"),
    "maxtime": Setting("seconds that a search may take"),
    "maxmemory": Setting("megabytes that each process of a search may use"),
    "jobs": Setting("processes that share a search"),
    "init": Setting("the initial schema", ("auto",)),
    "state": Setting("the state schema", ("auto",)),
}
# The setting for each field of `Bounds`.
BOUNDS = {"states": "maxstates", "depth": "maxdepth", "seconds": "maxtime", "megabytes": "maxmemory"}


def set_setting(session: Session, argument: Span) -> Event:
    if not argument.text:
        values = _values(session)
        return Event("ok", "\n".join(f"{name:<11} {values[name]:<10} {SETTINGS[name].meaning}" for name in SETTINGS))
    name = argument.text.split()[0]
    value = trimmed(argument.source, argument.start + len(name), argument.end)
    if name == "undo":
        number_in(value, "set undo N")
        return Event(message="undo is unlimited")
    if name not in SETTINGS:
        close = nearest(name, SETTINGS)
        hint = f"did you mean `{close}`?" if close else f"the settings are {', '.join(SETTINGS)}"
        raise error("unknown-setting", f"{name} is not a setting", argument, hint)
    _change(session, name, value)
    return Event()


def _values(session: Session) -> dict[str, str]:
    animation = session.animation
    return {
        "markup": session.markup,
        "symmetry": "on" if session.symmetry else "off",
        "timeout": f"{animation.limits.timeout:g}",
        "setsize": str(animation.limits.setsize),
        "searchsize": str(animation.limits.searchsize),
        **{name: f"{getattr(session.bounds, bound):.12g}" for bound, name in BOUNDS.items()},
        "jobs": str(session.jobs),
        "init": animation.initial or "auto",
        "state": animation.state_schema or "auto",
    }


def _change(session: Session, name: str, value: Span) -> None:
    animation = session.animation
    match name:
        case "markup":
            session.markup = cast(Markup, _choice(name, value))
        case "symmetry":
            session.symmetry = _choice(name, value) == "on"
        case "timeout":
            animation.limits = animation.limits._replace(timeout=_seconds(value))
        case "setsize":
            animation.limits = animation.limits._replace(setsize=number_in(value, "set setsize N"))
        case "searchsize":
            animation.limits = animation.limits._replace(searchsize=number_in(value, "set searchsize N"))
        case "maxstates":
            session.bounds = session.bounds._replace(states=number_in(value, "set maxstates N"))
        case "maxdepth":
            session.bounds = session.bounds._replace(depth=number_in(value, "set maxdepth N"))
        case "maxtime":
            session.bounds = session.bounds._replace(seconds=_seconds(value))
        case "maxmemory":
            session.bounds = session.bounds._replace(megabytes=number_in(value, "set maxmemory N"))
        case "jobs":
            if not 1 <= (jobs := number_in(value, "set jobs N")) <= MOST_JOBS:
                raise error("usage", f"a search can use from 1 to {MOST_JOBS} processes", value)
            session.jobs = jobs
        case "init":
            animation.initial = None if value.text == "auto" else schema_name_in(session, value, "set init S")
        case "state":
            animation.state_schema = None if value.text == "auto" else schema_name_in(session, value, "set state S")


def _choice(name: str, value: Span) -> str:
    choices = SETTINGS[name].choices
    if value.text not in choices:
        raise error("usage", f"write set {name} {'|'.join(choices)}", value if value.text else None)
    return value.text


def is_duration(text: str) -> bool:
    """Whether the text is a number of seconds above 0."""
    return bool(re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?|\.[0-9]+", text) and float(text))


def _seconds(value: Span) -> float:
    if not is_duration(value.text):
        raise error("usage", "a number of seconds above 0 is needed: set timeout 30", value if value.text else None)
    return float(value.text)
