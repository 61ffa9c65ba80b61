"""The commands that work on the whole history: `history`, `save` and `reload`."""

from __future__ import annotations

from zanim.animation.quoting import step_text
from zanim.animation.steps import Step
from zanim.animation.valuations import NOTHING
from zanim.checker.wording import counted
from zanim.core.quoting import value_text
from zanim.runtime.trouble import Trouble
from zanim.scenarios.events import Event, warning
from zanim.scenarios.saving import scenario_text
from zanim.scenarios.session import Session
from zanim.scenarios.specifying import path_in
from zanim.syntax.bundled import SPECIFICATION_SUFFIXES
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error
from zanim.syntax.replacing import write_atomically
from zanim.syntax.source import Span


def history(session: Session, _: Span) -> Event:
    steps = session.animation.history.steps
    digits = len(str(len(steps)))
    lines = [f"{n:>{digits}}. {step_text(step, session.markup)}{_remark(step)}" for n, step in enumerate(steps, 1)]
    return Event("ok", "\n".join(lines) or "no step has been taken")


def _remark(step: Step) -> str:
    if step.solution is None:
        return f"  % {step.outcome}"
    return f"  % solution {step.index}" if step.index else ""


def save(session: Session, argument: Span) -> Event:
    path = session.folder / path_in(argument, "save FILE")
    if path.name and not path.suffix and not path.is_dir():
        path = path.with_suffix(".zscn")
    in_use = {file.resolve() for file in (*session.animation.specification.files, *session.playing)}
    if path.resolve() in in_use or path.suffix.lower() in SPECIFICATION_SUFFIXES:
        what = "is in use" if path.resolve() in in_use else "is the name of a specification"
        raise error("unwritable", f"{path.name} {what}; save to another file, ending in .zscn", argument)
    text = scenario_text(session.animation, path.resolve().parent, session.markup)
    replaced = ", replacing what it held" if path.exists() else ""
    try:
        write_atomically(path, text)
    except OSError as failure:
        raise error("unwritable", f"cannot write {path}: {failure.strerror}", argument) from None
    steps = [step for step in session.animation.history.steps if step.outcome != "unknown"]
    return Event(message=f"saved {counted(len(steps), 'step')} to {path}{replaced}")


def reload(session: Session, _: Span) -> Event:
    from zanim.animation.replaying import replay

    result = replay(session.animation)
    warnings = result.warnings + (result.animation.load(session.unloaded) if session.unloaded else ())
    session.animation, session.search, session.offered, session.unloaded = result.animation, None, [], []
    warnings += tuple(_fix_again(session))
    files = ", ".join(path.name for path in session.animation.specification.files) or "no file"
    lines = [f"read {files} again" + (f" and replayed {counted(result.repeated, 'step')}" if result.repeated else "")]
    if result.divergence is not None:
        number, old, new, reason = result.divergence
        lines += [f"the history first diverges at step {number}: {step_text(old, session.markup)}", f"  {reason}"]
        if new is not None and new.explanation is not None:
            lines.append(f"  {new.explanation.summary(session.markup)}")
    elif result.repeated:
        lines[0] += ", with the same results"
    if result.lost:
        lines.append(
            f"stopped before step {result.repeated + 1}; the next `reload` tries {counted(result.lost, 'step')} again"
        )
    return Event(message="\n".join(lines), diagnostics=warnings)


def _fix_again(session: Session) -> list[Diagnostic]:
    """Read the values that `fix` holds in the new specification, which may hold them differently."""
    animation, old, dropped = session.animation, session.fixed, []
    session.fixed = NOTHING
    for name, value, type_ in old.entries():
        try:
            typed = animation.evaluate(animation.read(value_text(value, type_)), type_)
            session.fixed = session.fixed.with_value(name, typed)
        except (ZanimError, Trouble):
            dropped.append(warning("dropped", f"fix {name} no longer applies"))
    return dropped
