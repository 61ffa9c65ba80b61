"""Putting predicates and values into the user's own notation, briefly."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from heapq import nsmallest

from zanim.checker.types import Power, Type
from zanim.core.lowering import Lowering
from zanim.core.quoting import term_text, value_text
from zanim.core.substitution import substitute
from zanim.core.terms import At, Named, Origin, Term, Var, in_order
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value, order_key
from zanim.solver.locating import place, shortened
from zanim.solver.reasons.opening import branches_of, is_of_schemas
from zanim.solver.reasons.originals import disjuncts, node_at
from zanim.solver.reasons.outline import AFTER, Line, Outline, as_written
from zanim.syntax import nodes
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_term

# The most elements of a set that are shown, and about how many characters a value may take.
_ELEMENTS, _ROOM = 8, 72
_LONGEST_VALUE = 160
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

_term_text = lru_cache(1024)(term_text)


class Voice:
    """Gives distinct names to the variables `shown`: inside a composition, a state is `x''`, as Spivey writes it."""

    def __init__(self, lowering: Lowering, outline: Outline, shown: Iterable[Var], markup: Markup) -> None:
        self._lowering, self.markup = lowering, markup
        self.renamed: dict[Var, Var] = {}
        used: set[str] = set()
        for variable in sorted(in_order(set(shown)), key=lambda variable: variable in outline.hidden):
            stage = outline.stages.get(variable, AFTER)
            name = stem = variable.name + ("'" * stage if stage < AFTER else "")
            number = 0
            while name in used:
                number += 1
                name = stem + str(number).translate(_SUBSCRIPTS)
            used.add(name)
            if name != variable.name:
                self.renamed[variable] = Var(name, variable.type)

    def term(self, term: Term) -> str:
        return _term_text(substitute(term, self.renamed) if self.renamed else term, self.markup)

    def line(self, line: Line) -> str:
        """The predicate as it was written, unless it has been decorated or renamed since."""
        if line.origin is not None and line.term.free.isdisjoint(self.renamed):
            return _original(self._lowering, line.origin, line.term, self.markup) or self.term(line.term)
        return self.term(line.term)

    def place(self, line: Line) -> str:
        return place(line.origin) if line.origin else "in the request"

    def branch_names(self, line: Line) -> list[str]:
        branches = branches_of(line.term)
        node = node_at(self._lowering, line.origin) if line.origin and is_of_schemas(line.term) else None
        if node is not None and len(written := disjuncts(node)) == len(branches):
            operators = self._lowering.specification.operators
            texts = [print_term(each, self.markup, operators) for each in written]
        else:
            texts = [self.term(each) if isinstance(_unplaced(each), Named) else "" for each in branches]
        return [text if 0 < len(text) <= _ROOM else f"branch {number}" for number, text in enumerate(texts, 1)]

    def value(self, value: Value, type_: Type) -> str:
        try:
            if type(value) is frozenset and isinstance(type_, Power):
                return _set_text(value, type_, self.markup)
            return shortened(value_text(value, type_, self.markup), _LONGEST_VALUE)
        except Trouble:
            return "a set that cannot be written out"

    def equation(self, term: Term, value: Value) -> str:
        assert term.type is not None
        return f"{shortened(self.term(term), _ROOM)} = {self.value(value, term.type)}"


def _unplaced(term: Term) -> Term:
    return _unplaced(term.body) if isinstance(term, At) else term


@lru_cache(1024)
def _original(lowering: Lowering, origin: Origin, term: Term, markup: Markup) -> str | None:
    if as_written(lowering, origin.schema).get(origin) is not term or (node := node_at(lowering, origin)) is None:
        return None
    # A schema that stands for one predicate, such as ΞS, says less than the predicate does.
    if isinstance(node, nodes.Name | nodes.Decoration):
        return None
    return print_term(node, markup, lowering.specification.operators)


@lru_cache(256)
def _set_text(elements: frozenset[Value], type_: Power, markup: Markup) -> str:
    first = nsmallest(_ELEMENTS, elements, key=order_key)
    while len(text := value_text(frozenset(first), type_, markup)) > _ROOM and len(first) > 1:
        first.pop()
    text = shortened(text, _LONGEST_VALUE)
    return text if len(first) == len(elements) else f"{text} and {len(elements) - len(first):,} more"
