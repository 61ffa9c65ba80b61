"""Solving for constants that share axioms, and steering the choice where there is one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from zanim.checker.types import Power
from zanim.core.building import conjunction, element_type, equal, negation, tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.substitution import replace
from zanim.core.terms import Call, Constant, Term, Var
from zanim.runtime.budget import briefly
from zanim.runtime.search import widening
from zanim.runtime.symbolic import Symbolic
from zanim.runtime.trouble import Trouble, Undecided
from zanim.runtime.values import Value
from zanim.solver.axioms import Axiom, constants_in
from zanim.solver.compiler import Compiler
from zanim.solver.rules import defined_by
from zanim.solver.steps import Goal

# How far to search for a value that is merely preferred.
_BRIEF = 2000
_SEVERAL = 3

Parameters = Mapping[Var, Value]


class Group:
    """Constants that must be solved for together, as the unknowns of one goal."""

    def __init__(
        self, members: list[Constant], axioms: list[Axiom], parameters: Parameters, compiler: Compiler
    ) -> None:
        self.axioms, self._parameters, self._compiler = axioms, parameters, compiler
        self.variables = {member: Var(member.target.name, member.type, -2) for member in members}
        self.required: dict[Var, Value] = {}
        self._held: dict[Var, Value] = {}
        self._defined = {defined_by(axiom.conjunct.term) for axiom in axioms}
        self._conjuncts = [self._as_conjunct(axiom.conjunct) for axiom in axioms]

    def _as_conjunct(self, axiom: Conjunct) -> Conjunct:
        term = axiom.term
        match term:
            case Call("∈", (element, elements)) if element in self._defined and isinstance(element.type, Power):
                # That an infinite set given by an equation has its declared shape may be beyond checking.
                if not any(each in self.variables for each in constants_in(elements)):
                    term = Call("possibly", (term,))
            case Call("=", (Call("apply", (function, argument)), result)) if function in self.variables:
                pair = Call("↦", (argument, result), element_type(function))
                term = Call("∧", (term, Call("∈", (pair, function))))
        mapping: dict[Term, Term] = dict(self.variables.items())
        return axiom._replace(term=replace(term, mapping))

    def require(self, variable: Var, value: Value) -> None:
        self.required[variable] = value
        if isinstance(variable.type, Power) and type(value) is not frozenset:
            self._conjuncts = [
                each._replace(term=Call("possibly", (each.term,))) if each.term.free == {variable} else each
                for each in self._conjuncts
            ]

    def place(self) -> str:
        return next((f" ({each.origin.span})" for each in self._conjuncts if each.origin), "")

    def solved(self, wishes: list[Term]) -> dict[Var, Value] | None:
        asked = {variable for each in (*self._conjuncts, *map(Conjunct, wishes)) for variable in each.term.free}
        known = {**self._parameters, **self.required, **{v: x for v, x in self._held.items() if v in asked}}
        variables = tuple(self.variables.values())
        goal = Goal((*self._conjuncts, *map(Conjunct, wishes)), tuple(known), tuple_of(variables), ordered=True)
        search = widening(None)
        for solution in search.rounds(self._compiler.generator(goal), tuple(known.values())):
            return dict(zip(variables, solution, strict=True))
        search.conclude(())
        return None

    def soon(self, *wishes: Term) -> dict[Var, Value] | None:
        with briefly(_BRIEF):
            return self.solved(list(wishes))

    def has_value(self, variable: Var, value: Value) -> Term:
        held = Var("held", variable.type, len(self._held))
        self._held[held] = value
        return equal(variable, held)

    def loose(self, members: list[Constant], solution: Mapping[Var, Value]) -> list[Constant]:
        """Those that may have another value. Many are first asked about together, as they seldom do."""
        variables = {
            member: variable
            for member in members
            if (variable := self.variables[member]) not in self.required
            if not (member in self._defined and isinstance(solution[variable], Symbolic))
        }
        if len(variables) > _SEVERAL and not self._may_differ(variables.values(), solution):
            return []
        return [member for member, variable in variables.items() if self._may_differ([variable], solution)]

    def _may_differ(self, variables: Iterable[Var], solution: Mapping[Var, Value]) -> bool:
        same = conjunction(self.has_value(variable, solution[variable]) for variable in variables)
        try:
            return self.soon(negation(same)) is not None
        except Trouble as trouble:
            return isinstance(trouble, Undecided)

    def prefer(self, wish: Term) -> dict[Var, Value] | None:
        """A solution that grants the wish and all earlier ones, if one is soon found."""
        try:
            solution = self.soon(wish)
        except Trouble:
            return None
        if solution is not None:
            self._conjuncts.append(Conjunct(wish))
        return solution
