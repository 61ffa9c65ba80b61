"""The axioms of a specification as conjuncts, and which constants each of them constrains."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from zanim.checker.findings import Global
from zanim.checker.types import Free, Given, Power, Type, parts
from zanim.core.conjuncts import Conjunct, flatten
from zanim.core.lowering import Lowering
from zanim.core.quoting import value_text
from zanim.core.scoping import Scope
from zanim.core.substitution import substitute
from zanim.core.terms import Binder, Call, Carrier, Constant, Datum, Term, Var, bare, subterms
from zanim.runtime.carriers import fresh_elements
from zanim.syntax import nodes

_LARGEST_IMPLIED = 100_000
_LISTED = 8


class Axiom(NamedTuple):
    """An axiom is `about` the constants that its own box declares, or, failing that, all that it mentions."""

    conjunct: Conjunct
    about: tuple[Constant, ...]
    mentioned: tuple[Constant, ...]


class Reach(NamedTuple):
    """The constants and types that a term's value could depend on, through axioms and free types too."""

    constants: frozenset[str]
    types: frozenset[Type]


def constants_in(*terms: Term) -> tuple[Constant, ...]:
    return tuple(part for part in subterms(*terms) if isinstance(part, Constant))


class Axioms:
    def __init__(self, lowering: Lowering) -> None:
        self._lowering = lowering
        self._specification = lowering.specification
        self._generic: dict[Constant, list[Axiom]] = {}
        # What was decided about each given set of which the axioms give only the size.
        self.assumed: dict[str, str] = {}
        self._about: dict[Constant, list[Conjunct]] = {}
        self._reaches: dict[Term, Reach] = {}

    def constant(self, target: Global) -> Constant:
        return Constant(target, target.type)

    @cached_property
    def plain(self) -> list[Axiom]:
        """Those of every paragraph that is not generic."""
        found: list[Axiom] = []
        for paragraph in self._specification.paragraphs:
            if isinstance(paragraph, nodes.Constraint):
                found += _split(self._lowering.located(paragraph.predicate, Scope(self._specification.findings)), ())
            elif isinstance(paragraph, nodes.Axioms) and not paragraph.formals:
                found += self._of_box(paragraph, Scope(self._specification.findings), None)
        return found

    def near(self, constant: Constant) -> list[Axiom]:
        """The axioms that could be about a constant. A generic one must have variables for its parameters."""
        paragraph = constant.target.paragraph
        if not constant.children:
            return self.plain
        if constant not in self._generic:
            assert isinstance(paragraph, nodes.Axioms)
            scope = self._lowering.inside(constant.target, constant.actuals, constant.children)
            self._generic[constant] = self._of_box(paragraph, scope, constant)
        return self._generic[constant]

    def about(self, constant: Constant) -> list[Conjunct]:
        if constant not in self._about:
            self._about[constant] = [axiom.conjunct for axiom in self.near(constant) if constant in axiom.about]
        return self._about[constant]

    def reach(self, term: Term) -> Reach:
        if term not in self._reaches:
            self._reaches[term] = self._new_reach(term)
        return self._reaches[term]

    def _new_reach(self, term: Term) -> Reach:
        constants: set[str] = set()
        types: set[Type] = set()
        pending = [term]
        for each in pending:
            ranging = [variable.type for variable in each.free]
            for part in subterms(each):
                if isinstance(part, Carrier):
                    ranging.append(part.element)
                elif isinstance(part, Binder):
                    ranging += (variable.type for variable in part.variables)
                elif isinstance(part, Constant) and part.target.name not in constants:
                    constants.add(part.target.name)
                    ranging.append(part.type)
                    pending += (conjunct.term for conjunct in self.about(part))
            for type_ in {part for outer in set(ranging) for part in parts(outer)} - types:
                types.add(type_)
                pending += self._domains(type_) if isinstance(type_, Free) else ()
        return Reach(frozenset(constants), frozenset(types))

    def _domains(self, free: Free) -> list[Term]:
        positions = [position for position, (_, argument) in enumerate(free.branches) if argument is not None]
        return [self._lowering.branch_domain(free, position) for position in positions]

    def _of_box(self, paragraph: nodes.Axioms, scope: Scope, instance: Constant | None) -> list[Axiom]:
        schema = self._lowering.text(paragraph.text, scope, located=True)[0]
        own: dict[Var, Term] = {}
        for name, variable in schema.variables.items():
            target = self._specification.globals[name]
            own[variable] = (
                Constant(target, variable.type, instance.actuals, instance.children)
                if instance
                else self.constant(target)
            )
        return _split(substitute(schema.predicate, own), own.values())

    def implied_scope(self, given: str) -> frozenset[str] | None:
        """The elements of a given set, if an axiom lists them or says how many there are, or are at most."""
        carrier = Carrier(Given(given))
        sizes = []
        for relation, left, right in self._comparisons:
            match left, right:
                case Call("#", (counted,)), Datum(size) if counted is carrier:
                    sizes.append((relation != "=", size - (relation == "<")))
                case Carrier(), Datum(elements) if left is carrier:
                    return frozenset(elements)
                case Carrier(), Call("set", items) if left is carrier and constants_in(*items) == items:
                    return frozenset(item.target.name for item in constants_in(*items))
        is_loose, size = min(sizes, default=(False, 0))
        if not 0 < size <= _LARGEST_IMPLIED:
            return None
        declared = self._specification.globals.values()
        names = [each.name for each in declared if each.kind == "constant" and each.type == Given(given)]
        elements = frozenset(islice(chain(names, fresh_elements(given, set(names))), size))
        shown = value_text(elements, Power(Given(given))) if size <= _LISTED else f"{size:,} elements that zanim named"
        self.assumed[given] = f"{given} is taken to be {shown}, as many as its axioms {'allow' if is_loose else 'say'}"
        return elements

    @cached_property
    def _comparisons(self) -> list[tuple[str, Term, Term]]:
        """The axioms that say of a term that it equals, or is less than or at most, another."""
        found: list[tuple[str, Term, Term]] = []
        for axiom in self.plain:
            match axiom.conjunct.term:
                case Call("=" | "<" | "≤" | ">" | "≥" as relation, (left, right)):
                    if relation in "=<≤":
                        found.append((relation, bare(left), bare(right)))
                    if relation in "=>≥":
                        found.append(({">": "<", "≥": "≤"}.get(relation, "="), bare(right), bare(left)))
        return found


def _split(predicate: Term, own: Iterable[Term]) -> list[Axiom]:
    declared = set(own)
    found = []
    for conjunct in _closed_conjuncts(predicate):
        mentioned = constants_in(conjunct.term)
        found.append(Axiom(conjunct, tuple(each for each in mentioned if each in declared) or mentioned, mentioned))
    return found


def _closed_conjuncts(predicate: Term) -> list[Conjunct]:
    """The conjuncts; those that share hidden variables are kept together under their quantifier."""
    conjuncts, hidden = flatten(predicate)
    open_ones = [conjunct for conjunct in conjuncts if not conjunct.term.free.isdisjoint(hidden)]
    closed = [conjunct for conjunct in conjuncts if conjunct not in open_ones]
    if open_ones:
        body = Call("∧", tuple(conjunct.term for conjunct in open_ones))
        closed.append(Conjunct(Binder("∃", tuple(hidden), Datum(True, None), body), open_ones[0].origin))
    return closed
