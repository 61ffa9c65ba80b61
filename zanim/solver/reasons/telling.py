"""Telling a reason: in one line, or in full with the place of each predicate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from zanim.checker.types import INTEGER
from zanim.core.building import at
from zanim.core.terms import FALSE, Origin, Term, Var, in_order
from zanim.runtime.trouble import Trouble
from zanim.solver.reasons.evidence import Evidence, Fact, rows_of
from zanim.solver.reasons.originals import in_order_of_mention
from zanim.solver.reasons.outline import BEFORE, Line, outline_of, variables_of
from zanim.solver.reasons.probing import Prober, Values
from zanim.solver.reasons.reason import Kind, Reason
from zanim.solver.reasons.voice import Voice
from zanim.solver.reasons.wrapping import clipped, wrapped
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
_SENTENCES: dict[Kind, str] = {
    "input": "an input is outside its declared set, as {} is false",
    "precondition": "the precondition {} is false",
    "state": "the current state already breaks the invariant {}",
    "invariant": "the new state would break the invariant {}",
    "postcondition": "the postcondition {} cannot be met",
    "contradiction": "the predicate {} cannot hold",
    "branches": "no branch applies: {}",
}

# The most characters of a predicate in the one-line form, of the facts there, and of either in the full form.
_BRIEF, _BRIEF_FACTS, _FULL = 90, 180, 280
# The most branches in each form, supporting predicates, and other false preconditions.
_BRIEF_BRANCHES, _BRANCHES, _SUPPORTS, _OTHERS = 3, 12, 20, 2


class Teller:
    """`also` are the lines that will be shown beside the culprit, whose variables need names of their own."""

    def __init__(self, prober: Prober, reason: Reason, markup: Markup, also: Sequence[Line] = ()) -> None:
        self._prober, self._reason, self._markup = prober, reason, markup
        shown = [
            *in_order(reason.culprit.term.free),
            *chain(*reason.candidates.solutions[:1]),
            *in_order(variables_of(also)),
        ]
        self._voice = Voice(reason.engine.lowering, reason.outline, shown, markup)

    def _facts(self, candidate: Values) -> list[Fact]:
        term = self._reason.culprit.term
        evidence, values = Evidence(self._prober, self._voice, candidate), {**self._reason.values, **candidate}
        # The choices come first. What equations make of them is shown only where the culprit uses it.
        defined = {each for line in self._reason.outline.lines for each in _computed(line, candidate)}
        for variable in dict.fromkeys((*in_order_of_mention(term), *candidate)) if candidate else ():
            if variable in candidate and variable not in defined:
                evidence.terms(variable, values)
        evidence.against(term, values)
        return evidence.facts

    def _unbound(self) -> str:
        """The culprit's variables that nothing gives a value to."""
        reason = self._reason
        left = reason.culprit.term.free.difference(reason.values, *reason.candidates.solutions)
        return ", ".join(map(self._voice.term, in_order(left)))

    def _is_one_candidate(self) -> bool:
        return self._reason.candidates.complete and len(self._reason.candidates.solutions) == 1

    def _named_branches(self) -> list[tuple[str, Reason]]:
        """Branches that fail for the same reason are named together."""
        groups: dict[object, tuple[list[str], Reason]] = {}
        names = self._voice.branch_names(self._reason.culprit)
        for name, reason in zip(names, self._reason.branches, strict=True):
            is_plain = reason.culprit.term.free <= reason.known.keys()
            groups.setdefault(reason.culprit.term if is_plain else reason, ([], reason))[0].append(name)
        return [(", ".join(names), reason) for names, reason in groups.values()]

    # One line

    def summary(self) -> str:
        reason = self._reason
        if reason.branches and len(named := self._named_branches()) == 1:
            return Teller(self._prober, named[0][1], self._markup).summary()
        facts = "" if reason.branches else self._brief_facts()
        facts += "".join(f"; {note}" for note in self._between()) if not reason.branches else ""
        return f"{_SENTENCES[reason.kind].format(self._gist())}{facts} ({self._voice.place(reason.culprit)})"

    def _gist(self) -> str:
        if not self._reason.branches:
            return clipped(self._voice.line(self._reason.culprit), _BRIEF)
        named = self._named_branches()
        needs = [f"{name} needs {self._needs(reason)}" for name, reason in named[:_BRIEF_BRANCHES]]
        return "; ".join(needs) + (f"; and {len(named) - len(needs)} more" if len(named) > len(needs) else "")

    def _needs(self, reason: Reason) -> str:
        if not reason.branches:
            return Teller(self._prober, reason, self._markup)._gist()
        needs = list(dict.fromkeys(map(self._needs, reason.branches)))
        return " or ".join(needs[:_BRIEF_BRANCHES]) + " or ..." * (len(needs) > _BRIEF_BRANCHES)

    def _brief_facts(self) -> str:
        reason = self._reason
        if not reason.is_pinned:
            others = len(reason.support)
            return f" with {others} other{'s' * (others > 1)}" if others else ""
        if reason.kind == "contradiction" and reason.support:
            return f" with {clipped('; '.join(map(self._voice.line, reason.support)), _BRIEF_FACTS)}"
        if rival := reason.rival:
            return f": it conflicts with {clipped(self._voice.line(rival), _BRIEF)}"
        facts = _briefly(self._facts(next(iter(reason.candidates.solutions), {})))
        is_one_of_many = bool(facts and reason.candidates.solutions) and not self._is_one_candidate()
        if unbound := self._unbound():
            joint = ", for instance with " if is_one_of_many else ": " * bool(facts)
            return f"; no {unbound} satisfies it{joint}{facts}"
        if is_one_of_many:
            return f"; every candidate fails, such as {facts}"
        return f": {facts}" if facts else ""

    # In full

    def full(self, depth: int, branch: str = "") -> Iterator[str]:
        """A branch is told more tightly, as there may be many."""
        reason, voice = self._reason, self._voice
        if branch:
            where = f" ({voice.place(reason.culprit)})" if reason.is_pinned and not reason.branches else ""
            yield from wrapped(f"{branch}: {LEADS[reason.kind]}{where}", depth - 1)
        if reason.branches:
            yield from self._each_branch(depth)
            return
        if reason.is_pinned:
            yield from () if branch else wrapped(voice.place(reason.culprit), depth)
            yield from wrapped(clipped(voice.line(reason.culprit), _FULL), depth + (not branch))
            yield from self._falsity(depth, tightly=bool(branch))
            yield from self._listed("given", reason.support, depth)
        else:
            yield from self._listed("together", reason.core.lines, depth)
        yield from self._notes(depth)

    def _each_branch(self, depth: int) -> Iterator[str]:
        named = self._named_branches()
        yield from wrapped(f"{self._voice.place(self._reason.culprit)}, each branch is refused", depth)
        for name, reason in named[:_BRANCHES]:
            yield from Teller(self._prober, reason, self._markup, reason.core.lines).full(depth + 1, name)
        if len(named) > _BRANCHES:
            yield from wrapped(f"and {len(named) - _BRANCHES} more branches", depth)

    def _falsity(self, depth: int, tightly: bool) -> Iterator[str]:
        if self._reason.culprit.term is FALSE:
            return
        cases = [self._facts(candidate) for candidate in self._reason.candidates.solutions or [{}]]
        common = [fact for fact in cases[0] if all(fact in case for case in cases)]
        own = ["; ".join(rows_of([fact for fact in case if fact not in common])) for case in cases]
        rows = [*rows_of(common), *(f"- {row}" for row in own if row)]
        if tightly and len(rows) == 1:
            yield from wrapped(f"{self._verdict()}: {clipped(rows[0], _FULL)}", depth)
            return
        yield from wrapped(self._verdict() + ":" * bool(rows), depth)
        for row in rows:
            yield from wrapped(clipped(row, _FULL), depth + 1)

    def _verdict(self) -> str:
        sample = self._reason.candidates
        if unbound := self._unbound():
            return f"is false for every {unbound}" + " that the other predicates allow" * bool(self._reason.support)
        if not sample.solutions:
            return "is false"
        if self._is_one_candidate():
            return "is false for the only candidate that came this far"
        return "is false for every candidate that came this far" + ", such as" * (not sample.complete)

    def _listed(self, lead: str, lines: Sequence[Line], depth: int) -> Iterator[str]:
        """Predicates under the names of their schemas. Those from one line of the text, such as ΞS, share a row."""
        voice, schemas = self._voice, list(dict.fromkeys(line.schema for line in lines[:_SUPPORTS]))
        for schema in schemas:
            opening = lead if schema is schemas[0] else "and"
            yield from wrapped(f"{opening}{',' * (opening is lead)} in {schema or 'the request'}:", depth)
            own = sorted((line for line in lines[:_SUPPORTS] if line.schema == schema), key=_line_number)
            for where, group in groupby(own, key=voice.file_and_line):
                label = f"{where}  " if schema else ""
                yield from wrapped("; ".join(map(self._supporting, group)), depth + 1, label)
        if len(lines) > _SUPPORTS:
            yield from wrapped(f"and {len(lines) - _SUPPORTS} more", depth)

    def _supporting(self, line: Line) -> str:
        doubt = " (?)" if line in self._reason.core.unproven else ""
        return clipped(self._voice.line(line), 2 * _BRIEF) + self._working(line) + doubt

    def _working(self, line: Line) -> str:
        """The numbers from which an equation computes its variable."""
        values = self._reason.values
        if not line.equations or not line.term.free <= values.keys():
            return ""
        evidence, (pattern, value) = Evidence(self._prober, self._voice), line.equations[0]
        if pattern.type == INTEGER and not isinstance(value, Var):
            for variable in in_order_of_mention(value):
                if variable.type == INTEGER:
                    evidence.terms(variable, values)
        return "".join(f", with {clipped(row, _BRIEF)}" for row in rows_of(evidence.facts))

    def _between(self) -> list[str]:
        """What the extra primes mean, if there are any."""
        variables = list(filter(self._reason.outline.is_between, self._voice.renamed))
        return [f"{self._voice.term(x)} is {x.name[:-1]} between the composed operations" for x in variables[:1]]

    def _notes(self, depth: int) -> Iterator[str]:
        voice = self._voice
        others = [variable for variable in voice.renamed if not self._reason.outline.is_between(variable)]
        for note in (*self._between(), *(f"{voice.term(x)} is another {x.name}, which is hidden" for x in others[:1])):
            yield from wrapped(note, depth)
        if self._reason.core.unproven:
            yield from wrapped("may not be minimal: a short search could not tell if (?) is needed", depth)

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
            yield from wrapped(f"also false: {self._voice.place(line)}", depth)
            yield from wrapped(clipped(self._voice.line(line), _BRIEF - 20), depth + 1)


def _computed(line: Line, candidate: Values) -> frozenset[Var]:
    """The variables that the line computes from others of the candidate's."""
    is_formula = len(line.equations) == 1 and not line.equations[0].value.free.isdisjoint(candidate)
    return line.equations[0].pattern.free if is_formula and line.role != "precondition" else frozenset()


def _line_number(line: Line) -> int:
    return line.origin.span.line if line.origin else 0


def _briefly(facts: list[Fact]) -> str:
    """As much as fits on a line. A remark says more than a value, so values are left out first."""
    facts = list(facts)
    while len(text := "; ".join(rows_of(facts))) > _BRIEF_FACTS and len(facts) > 1:
        facts.remove(next((fact for fact in reversed(facts) if fact.is_value), facts[-1]))
    return clipped(text, _FULL)


def breach(prober: Prober, term: Term, origin: Origin, values: Values, truth: bool | Trouble) -> str:
    """One line about an invariant that is false of a state, or has no known value there."""
    outline = outline_of(prober.engine.lowering, at(origin, term), frozenset(values))
    voice, line = Voice(prober.engine.lowering, outline, (), "unicode"), outline.lines[0]
    evidence = Evidence(prober, voice)
    if truth is False:
        evidence.against(term, values)
    facts = truth.reason if isinstance(truth, Trouble) else _briefly(evidence.facts)
    claim = clipped(voice.line(line), _BRIEF) + " is false" * (truth is False)
    return f"{claim}{': ' * bool(facts)}{facts} ({voice.place(line)})"
