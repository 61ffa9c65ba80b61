"""The commands that change the specification: `load`, a paragraph typed in place, `pop` and `reset`."""

from __future__ import annotations

import re
from pathlib import Path

from zanim.animation.library import defined_names, locate
from zanim.checker.wording import counted
from zanim.scenarios.events import Event, warning
from zanim.scenarios.session import Session
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span


def path_in(argument: Span, usage: str) -> Path:
    """The path that is a command's whole argument, in quotes or not."""
    text = argument.text
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1]
    if not text or "\0" in text:
        raise error("usage", f"a file name is needed: {usage}", argument if text else None)
    return Path(text).expanduser()


def load(session: Session, argument: Span) -> Event:
    paths = [locate(str(path_in(argument, "load FILE")), session.folder)]
    if not paths[0].is_file():
        several = [locate(name.strip('"'), session.folder) for name in re.findall(r'"[^"]+"|\S+', argument.text)]
        paths = several if several[0].is_file() else paths
    return load_paths(session, paths)


def load_paths(session: Session, paths: list[Path]) -> Event:
    animation = session.animation
    loaded = {path.resolve() for path in animation.specification.files}
    new = [path for path in paths if path.resolve() not in loaded]
    repeats = [f"{path.name} is already loaded; `reload` reads it again" for path in paths if path not in new]
    warnings = tuple(warning("already-loaded", repeat) for repeat in repeats)
    if not new:
        return Event(diagnostics=warnings)
    before = len(animation.specification.paragraphs)
    session.unloaded = [path for path in new if path.is_file()]
    warnings += animation.load(new)
    session.unloaded = []
    added = len(animation.specification.paragraphs) - before
    names = ", ".join(path.name for path in new)
    return Event(message=f"loaded {names}: {counted(added, 'paragraph')}", diagnostics=warnings)


def define(session: Session, paragraphs: Span) -> Event:
    animation = session.animation
    before = len(animation.specification.paragraphs)
    warnings = animation.define(paragraphs.source)
    names = [name for paragraph in animation.specification.paragraphs[before:] for name in defined_names(paragraph)]
    return Event(message=f"defined {', '.join(names)}" if names else "", diagnostics=warnings)


def pop(session: Session, _: Span) -> Event:
    return Event(message=f"removed {session.animation.pop()}")


def reset(session: Session, _: Span) -> Event:
    session.reset()
    return Event(message="the specification is now empty")
