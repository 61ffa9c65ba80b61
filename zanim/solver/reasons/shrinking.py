"""Shrinking a refuted set of predicates until none can be dropped."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from zanim.checker.types import Power
from zanim.core.terms import Term, Var
from zanim.runtime.values import EMPTY
from zanim.solver.reasons.outline import Line, components, variables_of
from zanim.solver.reasons.probing import Prober, Values, Verdict


class Core(NamedTuple):
    """The lines are refuted. Without any one of them they are not, except perhaps without one that is `unproven`."""

    lines: tuple[Line, ...]
    unproven: tuple[Line, ...]


def shrink(prober: Prober, suspects: Sequence[Line], known: Values, necessary: bool) -> Core:
    """With `necessary`, the last suspect is known to be needed."""
    shrinking = _Shrinking(prober, suspects, known)
    doubtful = sorted(suspects[:-1], key=lambda line: _relevance(line, known)) + ([] if necessary else [suspects[-1]])
    while doubtful:
        size, shrinking.undecided = len(shrinking.kept), []
        shrinking.drop_from(doubtful)
        # What could not be decided of a larger set may be of this one.
        doubtful = shrinking.undecided if len(shrinking.kept) < size else []
    return Core(tuple(shrinking.kept), tuple(line for line in shrinking.undecided if line in shrinking.kept))


def _relevance(line: Line, known: Values) -> bool:
    """A predicate about a given input says best why a hidden variable has its value, so it is dropped last."""
    return any(variable in known and variable.name.endswith("?") for variable in line.term.free)


class _Shrinking:
    def __init__(self, prober: Prober, lines: Sequence[Line], known: Values) -> None:
        self._prober, self._known = prober, known
        self._by_name = {variable.name: variable for variable in known}
        self._verdicts: dict[tuple[Line, ...], Verdict] = {}
        self._suspects = lines
        self.kept = list(lines)
        self.undecided: list[Line] = []

    def drop_from(self, lines: list[Line]) -> None:
        """Drop all the lines at once if possible, and otherwise what can be dropped from each half."""
        lines = [line for line in lines if line in self.kept]
        if not lines:
            return
        verdicts = []
        for group in components((line for line in self.kept if line not in lines), self._known):
            verdicts.append(self._verdict(tuple(group)))
            if verdicts[-1] == "refuted":
                self.kept = [line for line in self.kept if line in group]
                return
        if len(lines) > 1:
            self.drop_from(lines[: len(lines) // 2])
            self.drop_from(lines[len(lines) // 2 :])
        elif "undecided" in verdicts and not self._is_needed_by_all(lines[0]):
            self.undecided += lines
        else:
            # The line is needed, so the refutation lies within its own group.
            (group,) = (group for group in components(self.kept, self._known) if lines[0] in group)
            self.kept = [line for line in self.kept if line in group]

    def _is_needed_by_all(self, line: Line) -> bool:
        """Lines that were dropped may bound the search. If even they are not refuted without it, nor are the rest."""
        groups = components((each for each in self._suspects if each is not line), self._known)
        return all(self._verdict(tuple(group)) in ("satisfied", "undefined") for group in groups)

    def _verdict(self, lines: tuple[Line, ...]) -> Verdict:
        if lines not in self._verdicts:
            self._verdicts[lines] = "undecided" if self._prober.is_spent else self._solved(lines)
        return self._verdicts[lines]

    def _solved(self, lines: tuple[Line, ...]) -> Verdict:
        """A set that has lost its equation can take a long search, so its old value and ∅ are tried as well."""
        terms = [line.term for line in lines]
        defined = {each for line in lines for equation in line.equations for each in equation.pattern.free}
        loose = [each for each in variables_of(lines).difference(defined, self._known) if isinstance(each.type, Power)]
        unchanged = {each: self._known[old] for each in loose if (old := self._old(each)) is not None}
        if verdict := self._guessing(terms, unchanged):
            return verdict
        verdict = self._prober.verdict(terms, self._known)
        return (verdict == "undecided" and self._guessing(terms, dict.fromkeys(loose, EMPTY))) or verdict

    def _guessing(self, terms: list[Term], guess: Values) -> Verdict | None:
        """A guess can show that the terms are not refuted, but never that they are."""
        verdict = self._prober.verdict(terms, {**self._known, **guess}) if guess else None
        return verdict if verdict in ("satisfied", "undefined") else None

    def _old(self, variable: Var) -> Var | None:
        old = self._by_name.get(variable.name[:-1]) if variable.name.endswith("'") else None
        return old if old is not None and old.type == variable.type else None
