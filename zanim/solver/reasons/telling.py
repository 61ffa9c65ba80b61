"""Telling a reason: in one line, or in full with the place of each predicate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zanim.core.building import at
from zanim.core.terms import FALSE, Origin, Term, in_order
from zanim.runtime.trouble import Trouble
from zanim.solver.engine import Engine
from zanim.solver.locating import place, shortened
from zanim.solver.reasons.evidence import Evidence
from zanim.solver.reasons.outline import BEFORE, Line, outline_of, variables_of
from zanim.solver.reasons.probing import Prober, Values
from zanim.solver.reasons.reason import Kind, Reason
from zanim.solver.reasons.voice import Voice
from zanim.syntax.nodes import Markup

LEADS: dict[Kind, str] = {
    "input": "an input is outside its declared set",
    "precondition": "a precondition is false",
    "state": "the current state already breaks an invariant",
    "invariant": "the new state would break an invariant",
    "postcondition": "a postcondition cannot be met",
    "contradiction": "the predicates cannot all hold",
    "branches": "no branch applies",
}

_WIDTH = 78
# Characters of a predicate, and of its evidence, in the one-line form and in the full one.
_BRIEF, _BRIEF_EVIDENCE, _FULL = 90, 200, 280
_BRIEF_BRANCHES, _BRANCHES, _SUPPORTS, _OTHERS = 3, 12, 10, 2


def wrapped(text: str, depth: int) -> list[str]:
    """Lines for an 80-column terminal, indented by `depth` steps, and further where they continue."""
    indent = "  " * depth
    if len(indent) + len(text) <= _WIDTH:
        return [indent + text]
    from textwrap import wrap

    further = indent + "  "
    return wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=further, break_long_words=False, break_on_hyphens=False
    )


class Teller:
    """`also` are the lines that will be shown beside the culprit, whose variables need names of their own."""

    def __init__(self, prober: Prober, reason: Reason, markup: Markup, also: Sequence[Line] = ()) -> None:
        self._prober, self._reason, self._markup = prober, reason, markup
        shown = variables_of([reason.culprit, *also])
        self._voice = Voice(reason.engine.lowering, reason.outline, shown, markup)

    def _cases(self, most: int) -> list[list[str]]:
        """The rows of evidence for each candidate."""
        reason, cases = self._reason, []
        for candidate in reason.candidates.solutions[:most] or [{}]:
            evidence, values = Evidence(self._prober, self._voice), {**reason.values, **candidate}
            for variable in candidate:
                evidence.terms(variable, values)
            evidence.against(reason.culprit.term, values)
            cases.append(evidence.rows)
        return [rows for rows in cases if rows]

    def _unbound(self) -> str:
        """The culprit's variables that nothing gives a value to."""
        reason = self._reason
        left = reason.culprit.term.free.difference(reason.values, *reason.candidates.solutions)
        return ", ".join(map(self._voice.term, in_order(left)))

    def _named_branches(self) -> list[tuple[str, Reason]]:
        """Branches that fail for the same reason are named together."""
        groups: dict[object, tuple[list[str], Reason]] = {}
        for name, (_, reason) in zip(
            self._voice.branch_names(self._reason.culprit), self._reason.branches, strict=True
        ):
            is_plain = reason.culprit.term.free <= reason.known.keys()
            groups.setdefault(reason.culprit.term if is_plain else reason, ([], reason))[0].append(name)
        return [(", ".join(names), reason) for names, reason in groups.values()]

    def summary(self) -> str:
        reason = self._reason
        if reason.branches and len(named := self._named_branches()) == 1:
            return Teller(self._prober, named[0][1], self._markup).summary()
        evidence = "" if reason.branches else self._brief_evidence()
        return f"{LEADS[reason.kind]}: {self._gist()}{evidence} ({self._voice.place(reason.culprit)})"

    def _gist(self) -> str:
        if not self._reason.branches:
            return shortened(self._voice.line(self._reason.culprit), _BRIEF)
        named = self._named_branches()
        needs = [f"{name} needs {self._needs(reason)}" for name, reason in named[:_BRIEF_BRANCHES]]
        return "; ".join(needs) + (f"; and {len(named) - len(needs)} more" if len(named) > len(needs) else "")

    def _needs(self, reason: Reason) -> str:
        if not reason.branches:
            return Teller(self._prober, reason, self._markup)._gist()
        return " or ".join(dict.fromkeys(self._needs(each) for _, each in reason.branches[:_BRIEF_BRANCHES]))

    def _brief_evidence(self) -> str:
        reason = self._reason
        if not reason.is_pinned:
            others = len(reason.support)
            return f" and {others} other{'s' * (others > 1)}"
        rows = [row for case in self._cases(1) for row in case]
        if unbound := self._unbound():
            rows.insert(0, f"no {unbound} satisfies it")
        elif rows and reason.candidates.solutions and not self._is_one_candidate():
            rows[0] = f"for instance {rows[0]}"
        return "; " + shortened("; ".join(rows), _BRIEF_EVIDENCE) if rows else ""

    def _is_one_candidate(self) -> bool:
        return self._reason.candidates.complete and len(self._reason.candidates.solutions) == 1

    def full(self, depth: int) -> Iterator[str]:
        reason, voice = self._reason, self._voice
        if reason.branches:
            yield from self._each_branch(depth)
            return
        if reason.is_pinned:
            yield from wrapped(voice.place(reason.culprit), depth)
            yield from wrapped(shortened(voice.line(reason.culprit), _FULL), depth + 1)
            yield from self._falsity(depth)
            yield from self._listed("given", reason.support, depth)
        else:
            yield from self._listed("these cannot hold together", reason.core.lines, depth)
        yield from self._notes(depth)

    def _each_branch(self, depth: int) -> Iterator[str]:
        named = self._named_branches()
        yield from wrapped(f"{self._voice.place(self._reason.culprit)}, each branch is refused:", depth)
        for name, reason in named[:_BRANCHES]:
            teller = Teller(self._prober, reason, self._markup, reason.core.lines)
            yield from wrapped(f"{name}: {LEADS[reason.kind]}", depth)
            yield from teller.full(depth + 1)
        if len(named) > _BRANCHES:
            yield from wrapped(f"and {len(named) - _BRANCHES} more branches", depth)

    def _falsity(self, depth: int) -> Iterator[str]:
        sample, cases = self._reason.candidates, self._cases(len(self._reason.candidates.solutions))
        if self._reason.culprit.term is FALSE:
            return
        if unbound := self._unbound():
            others = " that the other predicates allow" if self._reason.support else ""
            lead = f"is false for every {unbound}{others}"
        elif not sample.solutions:
            lead = "is false"
        elif self._is_one_candidate():
            lead = "is false for the only candidate that came this far"
        else:
            lead = f"is false for every candidate that came this far{'' if sample.complete else ', such as'}"
        yield from wrapped(lead + ":" * bool(cases), depth)
        for rows in cases:
            for row in rows if len(cases) == 1 else ["; ".join(rows)]:
                yield from wrapped(shortened(row, _FULL), depth + 1)

    def _listed(self, lead: str, lines: Sequence[Line], depth: int) -> Iterator[str]:
        if lines:
            yield from wrapped(f"{lead}:", depth)
        for line in lines[:_SUPPORTS]:
            text, where = shortened(self._voice.line(line), 2 * _BRIEF) + self._working(line), self._voice.place(line)
            rows = wrapped(text, depth + 1)
            if len(together := f"{rows[-1]}   ({where})") <= _WIDTH:
                yield from (*rows[:-1], together)
            else:
                yield from (*rows, *wrapped(f"({where})", depth + 2))
        if len(lines) > _SUPPORTS:
            yield from wrapped(f"and {len(lines) - _SUPPORTS} more", depth + 1)

    def _working(self, line: Line) -> str:
        """The values that an equation gives its variable one from, and the one that it gives."""
        values = self._reason.values
        if not line.equations or not line.term.free <= values.keys() or not line.equations[0].value.free:
            return ""
        evidence, (pattern, value) = Evidence(self._prober, self._voice), line.equations[0]
        scalars = [each for each in in_order(value.free) if type(values[each]) is not frozenset]
        for variable in scalars if type(values.get(pattern)) is not frozenset else ():
            evidence.terms(variable, values)
        return "".join(f", with {shortened(row, _BRIEF)}" for row in evidence.rows)

    def _notes(self, depth: int) -> Iterator[str]:
        reason, voice = self._reason, self._voice
        for old, new in list(voice.renamed.items())[:1]:
            what = "in a state inside the composition" if new.name.endswith("'") else "as another schema hides it"
            yield from wrapped(f"{voice.term(old)} is {old.name.rstrip(chr(39))} {what}", depth)
        if unproven := reason.core.unproven:
            places = "; ".join(dict.fromkeys(map(voice.place, unproven[:_OTHERS])))
            more = " and others" if len(unproven) > _OTHERS else ""
            text = f"this may not be minimal: a short search could not tell whether {places}{more} is needed"
            yield from wrapped(text, depth)

    def others(self, depth: int) -> Iterator[str]:
        """Other preconditions that are false by themselves, which the user would run into next."""
        reason = self._reason
        false = [
            line
            for line in reason.outline.lines
            if line.stage == BEFORE and line.role in ("input", "precondition") and line is not reason.culprit
            if self._prober.value(line.term, reason.known) is False
        ]
        for line in false[:_OTHERS]:
            text = shortened(self._voice.line(line), _BRIEF)
            yield from wrapped(f"also false: {text} ({self._voice.place(line)})", depth)


def breach(engine: Engine, term: Term, origin: Origin, values: Values, truth: bool | Trouble) -> str:
    """One line about an invariant that is false of a state, or has no known value there."""
    outline = outline_of(engine.lowering, at(origin, term), frozenset(values))
    voice = Voice(engine.lowering, outline, (), "unicode")
    if isinstance(truth, Trouble):
        rows = [truth.reason]
    else:
        evidence = Evidence(Prober(engine), voice)
        evidence.against(term, values)
        rows = evidence.rows
    shown = "; " + shortened("; ".join(rows), _BRIEF_EVIDENCE) if rows else ""
    return f"{shortened(voice.line(outline.lines[0]), _BRIEF)}{shown} ({place(origin)})"
