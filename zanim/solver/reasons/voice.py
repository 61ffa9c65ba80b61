"""Putting predicates and values into the user's own notation, briefly."""

from __future__ import annotations

import os.path
from collections.abc import Iterable
from functools import lru_cache
from heapq import nsmallest

from zanim.checker.types import Power, Product, Type
from zanim.core.lowering import Lowering
from zanim.core.quoting import term_text, value_text
from zanim.core.substitution import substitute
from zanim.core.terms import At, Call, Datum, Named, Origin, Term, Var, bare
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value, order_key
from zanim.solver.reasons.opening import branches_of, is_of_schemas
from zanim.solver.reasons.originals import disjuncts, node_at, original
from zanim.solver.reasons.outline import Line, Outline
from zanim.solver.reasons.wrapping import clipped
from zanim.syntax import nodes
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_term
from zanim.syntax.typesetting import subscript

# The most elements that are shown in braces and in prose, and about how many characters a value may take.
_ELEMENTS, _LISTED, _ROOM = 8, 4, 90
_LONGEST_VALUE = 160

_term_text = lru_cache(1024)(term_text)


class Voice:
    """Gives distinct names to the variables `shown`: inside a composition, a state is `x''`, as Spivey writes it."""

    def __init__(self, lowering: Lowering, outline: Outline, shown: Iterable[Var], markup: Markup) -> None:
        self._lowering, self._outline, self.markup = lowering, outline, markup
        self.renamed: dict[Var, Var] = {}
        used: set[str] = set()
        for variable in sorted(dict.fromkeys(shown), key=lambda variable: variable in outline.hidden):
            name = stem = variable.name + ("'" * outline.stages[variable] if outline.is_between(variable) else "")
            number = 0
            while name in used:
                number += 1
                name = stem + subscript(str(number))
            used.add(name)
            if name != variable.name:
                self.renamed[variable] = Var(name, variable.type)

    def term(self, term: Term) -> str:
        return _term_text(substitute(term, self.renamed) if self.renamed else term, self.markup)

    def line(self, line: Line) -> str:
        """The predicate in the words in which it was written, as far as they still apply."""
        term = substitute(line.term, self.renamed) if self.renamed else line.term
        return _line_text(self._lowering, line.origin, term, self.markup)

    def file_and_line(self, line: Line) -> str:
        """A file goes by its own name, unless the specification has two of that name."""
        if line.origin is None:
            return "the request"
        path = line.origin.span.source.name
        name = os.path.basename(path)
        is_shared = sum(file.name == name for file in set(self._lowering.specification.files)) > 1
        return f"{os.path.normpath(path) if is_shared else name}:{line.origin.span.line}"

    def place(self, line: Line) -> str:
        return f"{self.file_and_line(line)}, in {line.schema}" if line.schema else "in the request"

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
            return clipped(value_text(value, type_, self.markup), _LONGEST_VALUE)
        except Trouble:
            return "a set that cannot be written out"

    def elements(self, elements: frozenset[Value], type_: Type) -> str:
        """As in `1, 2 and 3`, or `40 elements, such as 1,`."""
        texts = [self._element(each, type_) for each in _first(elements)[:_LISTED]]
        if len(texts) < len(elements) or (len(texts) > 2 and sum(map(len, texts)) > _ROOM):
            return f"{len(elements):,} elements, such as {texts[0]},"
        return " and ".join(filter(None, (", ".join(texts[:-1]), texts[-1])))

    def _element(self, element: Value, type_: Type) -> str:
        """A pair in a set is a maplet."""
        if not (isinstance(type_, Product) and len(type_.items) == 2):
            return self.value(element, type_)
        maplet = Call("↦", tuple(map(Datum, element, type_.items)), type_)
        return clipped(term_text(maplet, self.markup), _LONGEST_VALUE)

    def _is_declared_a_sequence(self, term: Term) -> bool:
        declarations = (line.term.children for line in self._outline.written if line.is_declaration)
        spaces = (bare(parts[1]) for parts in declarations if parts and parts[0] is term)
        return any(isinstance(space, Call) and space.operator in ("seq", "seq₁", "iseq") for space in spaces)

    def equation(self, term: Term, value: Value) -> str:
        assert term.type is not None
        subject = clipped(self.term(term), _ROOM)
        if type(value) is frozenset and not value and self._is_declared_a_sequence(term):
            return f"{subject} = {term_text(Call('sequence', (), term.type), self.markup)}"
        is_open_ended = isinstance(term, Call) and term.operator == "if"
        return f"{f'({subject})' if is_open_ended else subject} = {self.value(value, term.type)}"


def _unplaced(term: Term) -> Term:
    return _unplaced(term.body) if isinstance(term, At) else term


@lru_cache(1024)
def _line_text(lowering: Lowering, origin: Origin | None, term: Term, markup: Markup) -> str:
    node = original(lowering, origin, term) if origin else None
    if node is not None:
        return print_term(node, markup, lowering.specification.operators)
    whole = node_at(lowering, origin) if origin else None
    is_frame = isinstance(whole, nodes.Name) and whole.text.startswith("Ξ")
    return term_text(term, markup) + (f" by {print_term(whole, markup)}" if whole and is_frame else "")


@lru_cache(256)
def _first(elements: frozenset[Value]) -> tuple[Value, ...]:
    return tuple(nsmallest(_ELEMENTS, elements, key=order_key))


@lru_cache(256)
def _set_text(elements: frozenset[Value], type_: Power, markup: Markup) -> str:
    first = list(_first(elements))
    while len(text := value_text(frozenset(first), type_, markup)) > _ROOM and len(first) > 1:
        first.pop()
    text = clipped(text, _LONGEST_VALUE)
    return text if len(first) == len(elements) else f"{text} and {len(elements) - len(first):,} more"
