"""Read the specification again and repeat the history on it, as far as it goes the same way.

Values cross over as text, because an edit may change how a value is held: a free type may gain a branch.
"""

from __future__ import annotations

from typing import NamedTuple

from zanim.animation.animation import Animation
from zanim.animation.history import Defined, Entry, Loaded, Named, Popped, Scoped, Watched
from zanim.animation.quoting import schema_text
from zanim.animation.steps import Step
from zanim.animation.valuations import Typed
from zanim.checker.types import Type
from zanim.core.quoting import value_text
from zanim.runtime.trouble import Trouble
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error
from zanim.syntax.reading import read_term
from zanim.syntax.source import Source


class Divergence(NamedTuple):
    """The first step, counted from 1, that went differently. `new` is None if it could not even be tried."""

    number: int
    old: Step
    new: Step | None
    reason: str


class Replay(NamedTuple):
    """`repeated` counts the steps that `animation` took again, and `lost` those after it that it could not."""

    animation: Animation
    divergence: Divergence | None
    repeated: int
    lost: int
    warnings: tuple[Diagnostic, ...]


def replay(old: Animation) -> Replay:
    """Make a new animation, leaving `old` alone. Raises `ZanimError` if the specification now has errors.

    Steps go on past a difference in values, and stop at the first that can no longer be taken.
    """
    new = Animation(old.limits)
    new.initial, new.state_schema, new.operations = old.initial, old.state_schema, old.operations
    warnings: list[Diagnostic] = []
    divergence, repeated, lost = None, 0, list[Step]()
    for entry in (*old.history.entries, *old.history.unrepeated):
        if not isinstance(entry, Step):
            warnings.extend(_set_up(new, entry))
        elif lost:
            lost.append(entry)
        else:
            step, reason = _repeat(new, entry)
            if reason and divergence is None:
                divergence = Divergence(repeated + 1, entry, step, reason)
            if entry.solution is not None and (step is None or step.solution is None):
                lost.append(entry)
            else:
                repeated += 1
    new.ask, new.history.unrepeated = old.ask, lost
    return Replay(new, divergence, repeated, len(lost), tuple(warnings))


def _set_up(new: Animation, entry: Entry) -> tuple[Diagnostic, ...]:
    match entry:
        case Loaded(paths, written):
            return new.load(written if tuple(path.resolve() for path in written) == paths else paths)
        case Defined(source):
            return new.define(source)
        case Popped():
            new.pop()
            return ()
    try:
        _restore(new, entry)
    except (ZanimError, Trouble) as reason:
        return (
            Diagnostic("dropped", f"{_title(entry)} no longer applies: {_first(reason)}", None, severity="warning"),
        )
    return ()


def _restore(new: Animation, entry: Entry) -> None:
    match entry:
        case Named(name, typed):
            new.let(name, _carried(new, typed, new.constant_type(name)))
        case Scoped(name, elements):
            if elements is not None and name != "ℤ" and name not in new.specification.globals:
                raise error("unknown-name", f"{name} is not defined")
            new.scope(name, None if elements is None else elements.value)
        case Watched(text):
            new.watch(new.read(text))


def _title(entry: Entry) -> str:
    match entry:
        case Named(name):
            return f"let {name}"
        case Scoped(name):
            return f"scope {name}"
        case _:
            return "an invariant"


def _carried(new: Animation, typed: Typed, expected: Type | None) -> Typed:
    return new.evaluate(new.read(value_text(typed.value, typed.type)), expected)


def _first(reason: ZanimError | Trouble) -> str:
    return reason.diagnostics[0].message if isinstance(reason, ZanimError) else reason.reason


def _repeat(new: Animation, old: Step) -> tuple[Step | None, str]:
    """Take a step again, and say how it differs, if it does."""
    try:
        request = new.request(new.read(schema_text(old)), starts=old.request.starts)
        added = [name for name in request.missing() if name not in old.request.missing()]
        if added:
            return None, f"it now needs {', '.join(added)}"
        step = new.take(request)
        if (step.solution is None) != (old.solution is None):
            new.history.undo()
        elif step.solution is not None and old.index and (chosen := new.choose(old.index)).solution is not None:
            step = chosen
    except ZanimError as mistake:
        return None, _first(mistake)
    if step.outcome != old.outcome:
        return step, f"it {_PAST[old.outcome]}, and now {_PRESENT[step.outcome]}"
    return step, _difference(old, step) if step.solution is not None else ""


_PAST = {"solution": "had a solution", "refused": "was refused", "undefined": "was undefined", "unknown": "was unknown"}
_PRESENT = {
    "solution": "has a solution, which was not taken",
    "refused": "is refused",
    "undefined": "is undefined",
    "unknown": "is unknown",
}


def _difference(old: Step, new: Step) -> str:
    # A variable that neither step changed was compared when it was last changed.
    changed = {*old.changed, *new.changed}
    was, now = (_results(step, changed) for step in (old, new))
    for name in {**was, **now}:
        if name not in was or name not in now:
            return f"{name} is {'gone' if name in was else 'new'}"
        if was[name] != now[name] and not _same_value(new, name, was[name]):
            return f"{name} was {was[name]}, and is now {now[name]}"
    return ""


def _results(step: Step, changed: set[str]) -> dict[str, str]:
    shown = step.after.only(name for name in step.after.values if name in changed).primed().overridden(step.outputs)
    return {name: value_text(value, type_) for name, value, type_ in shown.entries()}


def _same_value(step: Step, name: str, text: str) -> bool:
    """Whether `text` is the value of `name` after all: reordering a free type reorders the sets that hold it."""
    engine, results = step.request.engine, step.after.primed().overridden(step.outputs)
    try:
        term = read_term(Source("<history>", text), operators=engine.specification.operators)
        checked = engine.specification.check_expression(term, {}, results.types[name])
        return bool(engine.evaluate(engine.expression(checked)) == results.values[name])
    except (ZanimError, Trouble):
        return False
