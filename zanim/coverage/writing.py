"""`zanim explore --scenarios`: write the steps that cover a specification as scenarios, and say what is left."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from zlib import crc32

from zanim.animation.enabling import named_request
from zanim.checker.wording import counted
from zanim.coverage.searching import Cover, Witness
from zanim.coverage.targets import Target
from zanim.coverage.wording import target_text
from zanim.explorer.following import adopt_terms, replayed
from zanim.explorer.problem import Problem
from zanim.explorer.provisos import provisos
from zanim.scenarios.events import Event
from zanim.scenarios.exporting import prepare_folder, write_file
from zanim.scenarios.saving import scenario_text
from zanim.scenarios.session import Session
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.printing import print_name

_STAMP = "% Written by zanim explore --scenarios, which replaces it only while it is unedited ({:08x}).\n"
_ENDINGS = {"success": "", "refusal": "-refused", "branch": "-branch", "guard": "-guard"}
_PLURALS = {"success": "operations", "branch": "branches", "guard": "guards", "refusal": "refusals of operations"}
_LONGEST_NAME = 60


def write_scenarios(session: Session, problem: Problem, folder: Path) -> Event:
    """The outcome is `unknown` if an operation, branch or guard is left that a longer search might cover."""
    prepare_folder(folder)
    cover = Cover(problem, session.bounds, session.markup)
    cover.search(session.progress)
    adopt_terms(session.animation, problem)
    shelf = _Shelf(folder)
    doubts = {target: cover.doubt(target) for target in cover.missing}
    for witness in cover.witnesses:
        try:
            text = _scenario(witness, cover, session, problem, folder)
        except ZanimError as mistake:
            doubts |= dict.fromkeys(witness.targets, f"its steps did not replay: {mistake.diagnostics[0].message}")
        else:
            shelf.put(witness.operation + _ENDINGS[witness.targets[0].kind], text)
    lines = [f"wrote {counted(len(shelf.written), 'scenario')} to {folder}", *_account(cover, doubts)]
    is_complete = not any(doubt for target, doubt in doubts.items() if target.kind != "refusal")
    notes = (*shelf.notes(), *provisos(problem, session.markup))
    return Event("ok" if is_complete else "unknown", "\n".join(lines), notes, states=cover.states, complete=is_complete)


def _scenario(witness: Witness, cover: Cover, session: Session, problem: Problem, folder: Path) -> str:
    animation = replayed(session.animation, problem, witness.trace)
    step = animation.take(named_request(animation, witness.operation).giving(witness.given))
    text = scenario_text(animation, folder.resolve(), session.markup)
    first = witness.targets[0]
    if first.kind == "guard" and step.explanation is not None and first.schema in step.explanation.schemas:
        text = f"{text.rstrip()} by {print_name(first.schema, session.markup)}\n"
    covered = (" ".join(target_text(cover.entries[target]).split()) for target in witness.targets)
    return "".join(["% A shortest run that ends with:\n", *(f"%   {each}\n" for each in covered), text])


def _account(cover: Cover, doubts: dict[Target, str]) -> Iterator[str]:
    for kind, plural in _PLURALS.items():
        if targets := [target for target in cover.entries if target.kind == kind]:
            yield f"  {plural}: {sum(target not in doubts for target in targets)} of {len(targets)} covered"
    for doubt in sorted(set(doubts.values())):
        if doubt:
            yield f"not covered, and the search was incomplete: {doubt}"
        else:
            yield f"cannot be covered within the scopes (a complete search of {counted(cover.states, 'state')}):"
        yield from (f"  {target_text(cover.entries[target])}" for target in doubts if doubts[target] == doubt)


class _Shelf:
    """A folder of scenarios, in which only those that were generated and never edited may be replaced."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.written: set[str] = set()
        self._kept: dict[Path, None] = {}

    def put(self, name: str, text: str) -> None:
        stem = re.sub(r"[^\w-]", "_", name)[-_LONGEST_NAME:]
        for number in count(1):
            path = self._folder / f"{stem}{f'-{number}' * (number > 1)}.zscn"
            # Some file systems ignore case.
            if path.name.casefold() in self.written:
                continue
            if not (path.exists() or path.is_symlink()) or _is_unedited(path):
                break
            self._kept[path] = None
        write_file(path, _stamp(text) + text)
        self.written.add(path.name.casefold())

    def notes(self) -> Iterator[str]:
        yield from (f"{path} is yours, so it was left as it is" for path in self._kept)
        others = (path for path in sorted(self._folder.glob("*.zscn")) if path.name.casefold() not in self.written)
        if old := [path.name for path in others if _is_unedited(path)]:
            yield f"left from an earlier search, and perhaps out of date: {', '.join(old)}"


def _stamp(text: str) -> str:
    return _STAMP.format(crc32(text.encode("utf-8", "backslashreplace")))


def _is_unedited(path: Path) -> bool:
    try:
        first, _, rest = path.read_text("utf-8").partition("\n") if path.is_file() else ("", "", "")
    except (OSError, UnicodeError):
        return False
    return f"{first}\n" == _stamp(rest)
