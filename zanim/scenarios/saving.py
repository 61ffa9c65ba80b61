"""Write a history as a scenario that replays to the same states, and expects them."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from zanim.animation.animation import Animation
from zanim.animation.history import Defined, Entry, Loaded, Named, Popped, Scoped, Watched
from zanim.animation.library import locate
from zanim.animation.quoting import equation_text, step_text
from zanim.animation.steps import Step
from zanim.animation.valuations import Typed
from zanim.runtime.budget import Limits
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import Value
from zanim.syntax.bundled import bundled_folder
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_name

# A set with more elements than this is expected by its size, to keep the file readable.
_LARGEST_WRITTEN = 200
_SIZE = {"unicode": "#", "latex": "\\#", "ascii": "#"}


def scenario_text(animation: Animation, folder: Path, markup: Markup) -> str:
    """`folder` is where the scenario will be kept, and so what its paths are relative to."""
    lines = [] if markup == "unicode" else [f"set markup {markup}"]
    lines += _limits(animation.limits)
    pinned: dict[str, Value] = {}
    for entry in animation.history.entries:
        if isinstance(entry, Step):
            lines += ["", *_constants(entry, pinned, markup), *_step(entry, markup)]
        else:
            lines += _set_up(entry, folder, markup)
    return "\n".join(lines).lstrip("\n") + "\n"


def _limits(limits: Limits) -> list[str]:
    """Only raised limits matter: whatever a lower one decided, the usual one decides too."""
    raised = {name: value for name, value, usual in zip(Limits._fields, limits, Limits(), strict=True) if value > usual}
    return [f"set {name} {value}" for name, value in raised.items()]


def _set_up(entry: Entry, folder: Path, markup: Markup) -> Iterator[str]:
    match entry:
        case Loaded(paths=paths):
            yield f"load {' '.join(_path_text(path, folder) for path in paths)}"
        case Defined(source):
            yield source.text
        case Popped():
            yield "pop"
        case Named(name, typed):
            yield f"let {equation_text(name, typed, '==', markup)}"
        case Scoped(name, elements):
            scope = (
                f"{print_name(name, markup)} off" if elements is None else equation_text(name, elements, "==", markup)
            )
            yield f"scope {scope}"
        case Watched(text):
            yield f"invariant {text}"


def _path_text(path: Path, folder: Path) -> str:
    """A bundled specification by its name, and any other relative to the scenario."""
    bundled = bundled_folder("specs")
    name = path.relative_to(bundled).as_posix() if path.is_relative_to(bundled) else ""
    if not name or locate(name, folder).resolve() != path:
        try:
            name = Path(os.path.relpath(path, folder)).as_posix()
        except ValueError:  # on another drive
            name = path.as_posix()
    return f'"{name}"' if any(character in name for character in " %") else name


def _constants(step: Step, pinned: dict[str, Value], markup: Markup) -> Iterator[str]:
    """Pin the loose constants that had been chosen by this step, unless `pinned` shows that they already are."""
    known = step.request.engine.specification.globals
    for name, value in step.constants.items():
        if name not in pinned or pinned[name] != value:
            pinned[name] = value
            yield f"let {equation_text(name, Typed(value, known[name].type), '==', markup)}"


def _step(step: Step, markup: Markup) -> Iterator[str]:
    if step.outcome == "unknown":
        yield f"% unknown: {step_text(step, markup)}"
        return
    yield step_text(step, markup)
    if step.solution is None:
        yield f"expect {step.outcome}"
        return
    if step.index:
        yield from _violation(step.first)
        yield f"state {step.index}"
    yield from _violation(step)
    for name, value, type_ in step.outputs.overridden(step.after.only(step.changed).primed()).entries():
        if isinstance(value, frozenset) and len(value) > _LARGEST_WRITTEN:
            yield f"expect {_SIZE[markup]} {print_name(name, markup)} = {len(value)}"
        elif isinstance(value, int | str | tuple | frozenset):
            yield f"expect {equation_text(name, Typed(value, type_), '=', markup)}"


def _violation(step: Step) -> list[str]:
    return ["expect violation"] if any(not isinstance(breach.trouble, Undecided) for breach in step.breaches) else []
