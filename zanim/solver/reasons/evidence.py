"""Going down into a false predicate for the values that make it so: a counterexample, a near miss, or two sides."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import groupby
from typing import NamedTuple

from zanim.core.building import component, conjunction, negation
from zanim.core.substitution import substitute, without_capture
from zanim.core.terms import Binder, Call, Datum, Term, Var, bare, items_of
from zanim.runtime.carriers import Interval
from zanim.runtime.symbolic import Symbolic
from zanim.solver.reasons.opening import is_of_schemas
from zanim.solver.reasons.outline import outline_of
from zanim.solver.reasons.probing import Prober, Values
from zanim.solver.reasons.reason import Reason
from zanim.solver.reasons.sets import SPACES, Differences
from zanim.solver.reasons.voice import Voice
from zanim.solver.reasons.wrapping import clipped

_ARITHMETIC = frozenset({"+", "-", "*", "div", "mod", "if"})
# The values of these say nothing that their operands' do not.
_UNVALUED = SPACES | {"ℕ", "ℕ₁", "negate", "set", "sequence"}
_LONGEST_PART = 100
# A set that holds what it should not is shown only if it is this small.
_FEW = 4


class Fact(NamedTuple):
    """A remark, or a term's value as an equation."""

    text: str
    is_value: bool


def rows_of(facts: Iterable[Fact]) -> list[str]:
    """Each remark has a row, and values that come together share one."""
    rows = []
    for is_value, group in groupby(facts, key=lambda fact: fact.is_value):
        texts = [fact.text for fact in group]
        rows += [", ".join(texts)] if is_value else texts
    return rows


class Evidence:
    """Collects `facts`, giving no value twice. The variables `tried` have the values of just one candidate."""

    def __init__(self, prober: Prober, voice: Voice, tried: Collection[Var] = ()) -> None:
        self.facts: list[Fact] = []
        self._prober, self._voice, self._tried = prober, voice, tried
        self._said: set[str] = set()

    def _remark(self, text: str) -> None:
        self.facts.append(Fact(text, is_value=False))

    def _list(self, equation: str) -> None:
        if equation not in self._said:
            self._said.add(equation)
            self.facts.append(Fact(equation, is_value=True))

    def _assigning(self, values: Values) -> str:
        equations = [self._voice.equation(variable, value) for variable, value in values.items()]
        self._said.update(equations)
        return ", ".join(equations)

    def _part(self, term: Term) -> str:
        return clipped(self._voice.term(bare(term)), _LONGEST_PART)

    def _truth(self, term: Term, values: Values) -> bool | None:
        return self._prober.value(term, values)

    def against(self, term: Term, values: Values) -> None:
        """Show why the predicate is false."""
        match term := bare(term):
            case _ if not all(variable in values for variable in term.free):
                self._compared(term, values)
            case Call("¬", (inner,)):
                self.in_favour(inner, values)
            case Call("∧", parts):
                if false := next((part for part in parts if self._truth(part, values) is False), None):
                    self._remark(f"{self._part(false)} is false")
                    self.against(false, values)
            case Call("∨", parts):
                for part in parts:
                    self.against(part, values)
            case Call("⇒", (condition, consequence)):
                self.in_favour(condition, values)
                self.against(consequence, values)
            case Call("⇔", (left, right)):
                true, false = (left, right) if self._truth(left, values) else (right, left)
                self._remark(f"{self._part(true)} is true, but {self._part(false)} is false")
                self.in_favour(true, values)
                self.against(false, values)
            case Binder("∀"):
                self._counterexample(term, values, {})
            case Binder("∃" | "∃₁"):
                if term.kind == "∃" or not self._witnesses(term, values, 2):
                    self._near_miss(Binder("∃", term.variables, term.condition, term.body), values)
            case _:
                self._false_atom(term, values)

    def in_favour(self, term: Term, values: Values) -> None:
        """Show why the predicate is true."""
        match term := bare(term):
            case Call("∧") | Binder("∃") if is_of_schemas(term):
                self._satisfied(term, values)
            case Call("¬", (inner,)):
                self.against(inner, values)
            case Call("∧", parts):
                for part in parts:
                    self.in_favour(part, values)
            case Call("∨", parts):
                if true := next((part for part in parts if self._truth(part, values)), None):
                    self.in_favour(true, values)
            case Binder("∃" | "∃₁"):
                self._witnesses(term, values, 1)
            case Call("∈", (element, elements)):
                self.terms(element, values)
                held = self._prober.value(elements, values, written=False)
                if type(held) is frozenset and len(held) <= _FEW:
                    self.terms(elements, values)
            case _:
                self.terms(term, values)

    def _satisfied(self, schema: Term, values: Values) -> None:
        """Of a schema that holds, only the last preconditions are of interest."""
        known = frozenset(schema.free.intersection(values))
        lines = outline_of(self._prober.engine.lowering, schema, known).written
        guards = [line for line in lines if line.role == "precondition" and line.term.free <= known]
        for line in [each for each in guards if each.schema == guards[-1].schema][:_FEW]:
            self._remark(f"{clipped(self._voice.line(line), _LONGEST_PART)} holds")
            self.in_favour(line.term, values)

    def _witnesses(self, term: Binder, values: Values, count: int) -> bool:
        term = without_capture(term, values.keys())
        found = self._prober.sample([term.condition, term.body], values, term.variables, count).solutions
        if len(found) == count:
            lead = "it holds both" if count > 1 else f"{self._part(term.body)} holds"
            self._remark(f"{lead} for {' and for '.join(map(self._assigning, found))}")
        return len(found) == count

    def _counterexample(self, term: Term, values: Values, chosen: Values) -> None:
        match term := bare(term):
            case Binder("∀"):
                binder = without_capture(term, values.keys())
                terms = [conjunction((binder.condition, negation(binder.body)))]
                for found in self._prober.sample(terms, values, binder.variables, 1).solutions:
                    return self._counterexample(binder.body, {**values, **found}, {**chosen, **found})
            case Call("⇒", (_, consequence)):
                return self._counterexample(consequence, values, chosen)
            case Call("∧", parts):
                if false := next((part for part in parts if self._truth(part, values) is False), None):
                    return self._counterexample(false, values, chosen)
        if chosen:
            self._remark(f"for {self._assigning(chosen)}, {self._part(term)} is false")
            if not (isinstance(term, Binder) and term.kind == "∀"):
                self.against(term, values)
        return None

    def _near_miss(self, term: Binder, values: Values) -> None:
        reason = Reason(self._prober, term, values, deep=True)
        culprit, sample = reason.culprit.term, reason.candidates
        found = {**reason.values, **(sample.solutions[0] if sample.solutions else {})}
        chosen = {each: found[each] for each in reason.outline.hidden if each in found and each in culprit.free}
        if not reason.is_pinned or reason.branches:
            self.terms(term, values)
            return
        if chosen:
            self._sources(reason, chosen, values)
            only = not sample.solutions or (sample.complete and len(sample.solutions) == 1)
            lead = "the only candidate is" if only else "one of the closest candidates is"
            self._remark(f"{lead} {self._assigning(chosen)}, for which {self._part(culprit)} is false")
        else:
            self._remark(f"{self._part(culprit)} {'is false' if culprit.free <= found.keys() else 'is never true'}")
        self.against(culprit, {**values, **found})

    def _sources(self, reason: Reason, chosen: Values, values: Values) -> None:
        """Where the candidates come from: in `∃ d : staff(site(p?)) • P`, the value of `site(p?)`."""
        for line in reason.outline.written:
            match line.term:
                case Call("∈", (variable, Call("apply", (_, argument)))) if variable in chosen:
                    self.terms(argument, values)

    def _false_atom(self, term: Term, values: Values) -> None:
        match term:
            case Call("∈", (element, elements)) if (condition := _defining(element, elements)) is not None:
                self.terms(element, values)
                self.against(condition, values)
            case _:
                self._compared(term, values)

    def _compared(self, term: Term, values: Values) -> None:
        remarks = Differences(self._prober, self._voice, values, self._tried).of(term)
        if not remarks:
            self.terms(term, values)
        elif items_of(term.children[0]):
            self.terms(term.children[0], values)
        for remark in remarks:
            self._remark(remark)

    def terms(self, term: Term, values: Values) -> None:
        """List the values of the largest expressions in the term that have one."""
        if isinstance(term, Datum) or term.whole:
            return
        inner = bare(term)
        operator = inner.operator if isinstance(inner, Call) else ""
        is_abbreviation = inner is not term and operator not in SPACES
        if term.type is not None and not items_of(term) and (operator not in _UNVALUED or is_abbreviation):
            value = self._prober.value(term, values, written=False)
            if value is not None and (not isinstance(value, Symbolic) or isinstance(value, Interval)):
                if not (operator == ".." and inner is term and all(isinstance(end, Datum) for end in inner.children)):
                    self._list(self._voice.equation(term, value))
                if operator not in _ARITHMETIC or inner is not term:
                    return
        if term.free or inner is term:
            bound = term.variables if isinstance(term, Binder) else ()
            within = {variable: values[variable] for variable in term.free if variable in values} if bound else values
            for child in term.children:
                self.terms(child, within)


def _defining(element: Term, elements: Term) -> Term | None:
    """What a comprehension or a schema asks of its elements, said of this one."""
    binder = bare(elements)
    if not (isinstance(binder, Binder) and binder.kind == "set") or element.partial:
        return None
    if binder.variables == (binder.body,):
        return substitute(binder.condition, {binder.variables[0]: element})
    items = items_of(binder.body) or ()
    if len(items) != len(binder.variables) or set(items) != set(binder.variables):
        return None
    return substitute(binder.condition, {each: component(element, items.index(each)) for each in binder.variables})
