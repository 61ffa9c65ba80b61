"""Finding the culprit: the first predicate, in the order of checking, that cannot hold with those before it.

Equations are evaluated rather than solved, so most predicates need only be tested. The solver sees just the groups
that are still linked by unknown variables.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from zanim.core.terms import Term, Var, items_of
from zanim.runtime.values import Value
from zanim.solver.reasons.outline import Line, Outline, components, in_checking_order
from zanim.solver.reasons.probing import Prober, Values, Verdict


class Blame(NamedTuple):
    """The `equations` and `tests` cannot hold together. `values` has what is known, and what equations determine.

    With `necessary`, they are known not to be refuted without the last test, which is therefore the culprit.
    """

    equations: list[Line]
    tests: list[Line]
    values: Values
    necessary: bool


class Determination:
    """The values that follow from equations, and the line that gave each."""

    def __init__(self, prober: Prober, known: Values) -> None:
        self.values = dict(known)
        self._prober = prober
        self._sources: dict[Var, Line] = {}
        self._tried: set[Line] = set()

    def use(self, lines: Sequence[Line]) -> list[Line]:
        """Evaluate each equation that can be, the earliest first, and give the lines that are left."""
        waiting = [line for line in lines if line.equations]
        while (line := next((each for each in waiting if self._applies(each)), None)) is not None:
            waiting.remove(line)
        used = set(self._sources.values())
        return [line for line in lines if line not in used]

    def _applies(self, line: Line) -> bool:
        known = self.values.keys()
        for pattern, term in line.equations:
            if known >= term.free and not known >= pattern.free and line not in self._tried:
                self._tried.add(line)
                found: dict[Var, Value] = {}
                if (value := self._prober.value(term, self.values)) is not None and self._match(pattern, value, found):
                    self.values |= found
                    self._sources |= dict.fromkeys(found, line)
                    return True
        return False

    def _match(self, pattern: Term, value: Value, found: dict[Var, Value]) -> bool:
        if isinstance(pattern, Var):
            earlier = self.values[pattern] if pattern in self.values else found.setdefault(pattern, value)
            return earlier is value or (type(earlier) is type(value) in (int, str, frozenset) and earlier == value)
        return all(self._match(item, part, found) for item, part in zip(items_of(pattern) or (), value, strict=True))

    def behind(self, lines: Iterable[Line]) -> list[Line]:
        """The equations that the lines' values rest on."""
        found: set[Line] = set()
        pending = list(lines)
        while pending:
            for variable in pending.pop().term.free:
                if (source := self._sources.get(variable)) is not None and source not in found:
                    found.add(source)
                    pending.append(source)
        return in_checking_order(found)


def blame(prober: Prober, outline: Outline, known: Values) -> Blame:
    """The lines of the outline must be known to be refuted."""
    determination = Determination(prober, known)
    verdicts: dict[tuple[Line, ...], Verdict] = {}
    groups: list[list[Line]] = []
    for stage in sorted({line.stage for line in outline.lines}):
        left = determination.use([line for line in outline.lines if line.stage <= stage])
        groups = components(left, determination.values)
        if prefix := _earliest(_Prefixes(prober, determination.values, verdicts), groups):
            necessary = len(prefix) == 1 or verdicts[tuple(prefix[:-1])] in ("satisfied", "undefined")
            return Blame(determination.behind(prefix), prefix, determination.values, necessary)
    # No short search refuted a group, but the whole is refuted, and so are the groups that were not satisfied.
    doubtful = in_checking_order(line for group in groups if verdicts[tuple(group)] != "satisfied" for line in group)
    return Blame(determination.behind(doubtful), doubtful, determination.values, necessary=False)


class _Prefixes:
    def __init__(self, prober: Prober, values: Values, verdicts: dict[tuple[Line, ...], Verdict]) -> None:
        self._prober, self._values, self._verdicts = prober, values, verdicts

    def is_refuted(self, lines: Sequence[Line]) -> bool:
        key = tuple(lines)
        if key not in self._verdicts:
            self._verdicts[key] = self._prober.verdict([line.term for line in lines], self._values)
        return self._verdicts[key] == "refuted"

    def shortest(self, lines: list[Line]) -> list[Line]:
        """The shortest refuted prefix of refuted lines. An operation's own guard comes last, so look there first."""
        low, high, stride = 0, len(lines), 1
        while high - low > 1:
            middle = max(high - stride, (low + high) // 2)
            if self.is_refuted(lines[:middle]):
                high, stride = middle, stride * 2
            else:
                low = middle
        return lines[:high]


def _earliest(prefixes: _Prefixes, groups: list[list[Line]]) -> list[Line]:
    best: list[Line] = []
    for group in groups:
        lines = [line for line in group if line.position < best[-1].position] if best else group
        if lines and prefixes.is_refuted(lines):
            best = prefixes.shortest(lines)
    return best
