"""A plan in the making: the conjuncts still to run, the variables known so far, and the steps that got there."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy

from zanim.core.building import type_of, unused
from zanim.core.conjuncts import Conjunct, Opening
from zanim.core.substitution import replace, substitution
from zanim.core.terms import Binder, Call, Term, Var, in_order, subterms
from zanim.solver.steps import Bind, Goal, Source, Step
from zanim.solver.strictness import known_partials

# The name of every variable that the planner makes for itself. No declaration can give it.
TEMPORARY = "·"


class Agenda:
    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.pending: dict[Term, Conjunct] = {}
        self.known = set(goal.known)
        self.output = goal.output
        self.mined = goal.mined
        self.steps: list[Step] = []
        self.loops = 0
        self.probed = False
        self._taken = self.known.union(goal.output.free, *[conjunct.term.free for conjunct in goal.conjuncts])
        self.add(goal.conjuncts)

    def fork(self) -> Agenda:
        """The same position, for one branch, with no steps yet."""
        other = copy(self)
        other.pending, other.known, other._taken, other.steps = (
            dict(self.pending),
            set(self.known),
            set(self._taken),
            [],
        )
        return other

    def add(self, conjuncts: Iterable[Conjunct]) -> None:
        for conjunct in conjuncts:
            opening = Opening(self._taken)
            opening.add(conjunct.term, conjunct.origin)
            for term, origin in opening.conjuncts.items():
                if term not in self.pending or (self.pending[term].assumed and not conjunct.assumed):
                    self.pending[term] = Conjunct(term, origin, conjunct.assumed)

    def exchange(self, old: Conjunct, *terms: Term) -> None:
        """Put predicates in place of the conjunct that they amount to."""
        self.pending.pop(old.term, None)
        self.add(Conjunct(term, old.origin, old.assumed) for term in terms)

    def substitute(self, mapping: Mapping[Var, Term]) -> None:
        apply = substitution(mapping)
        old, self.pending = self.pending, {}
        for term, conjunct in old.items():
            if (new := apply(term)) is term and term not in self.pending:
                self.pending[term] = conjunct
            else:
                self.add([conjunct._replace(term=new)])
        self.output = apply(self.output)
        self.mined = frozenset(map(apply, self.mined))

    def merge_aliases(self) -> bool:
        """Make one variable of two that are equated. Under Ξ, each invariant then appears once instead of twice."""
        parents: dict[Var, Var] = {}

        def root(variable: Var) -> Var:
            while variable in parents:
                variable = parents[variable]
            return variable

        for term in self.pending:
            match term:
                case Call("=", (Var() as left, Var() as right)) if (left := root(left)) is not (right := root(right)):
                    lesser, greater = sorted((left, right), key=self._standing)
                    if lesser not in self.known:
                        parents[lesser] = greater
        if parents:
            self.substitute({variable: root(variable) for variable in parents})
        return bool(parents)

    def _standing(self, variable: Var) -> tuple[bool, ...]:
        name = variable.name
        return variable in self.known, "?" in name, variable in self.output.free, name != TEMPORARY

    def unknowns(self) -> tuple[Var, ...]:
        return in_order(self.output.free.union(*[term.free for term in self.pending]) - self.known)

    def fresh(self, name: str, like: Term) -> Var:
        variable = unused(name, type_of(like), self._taken)
        self._taken.add(variable)
        return variable

    def remaining(self) -> Goal:
        return self.goal._replace(conjuncts=tuple(self.pending.values()), output=self.output, mined=self.mined)

    def take(self, conjunct: Conjunct) -> Source:
        """Remove a conjunct, for a step to run it."""
        self.pending.pop(conjunct.term, None)
        return Source(conjunct, self.remaining(), frozenset(self.known))

    def bind(self, variable: Var, value: Term, conjunct: Conjunct) -> None:
        self.steps.append(Bind(variable, value, self.take(conjunct)))
        self.known.add(variable)

    def loop(self, step: Step, *variables: Var) -> None:
        self.steps.append(step)
        self.loops += 1
        self.known.update(variables)

    def assume(self, conjunct: Conjunct, consequences: Iterable[Term]) -> None:
        """Add what follows from a conjunct, and see that it is not derived again."""
        found = list(consequences)
        self.mined |= set(found)
        self.add(Conjunct(each, conjunct.origin, assumed=True) for each in found)

    def evaluated(self, conjunct: Conjunct, parts: Iterable[Term]) -> Term:
        """Take a conjunct, evaluate those known parts of it once, and give its term with variables in their place.

        A part that has no value leaves the whole conjunct without one. From here on, what is left has a value, and so
        may be split or inverted freely.
        """
        self.pending.pop(conjunct.term, None)
        names: dict[Term, Term] = {}
        for part in parts:
            self._taken.update(*(each.variables for each in subterms(conjunct.term) if isinstance(each, Binder)))
            names[part] = variable = self.fresh(TEMPORARY, part)
            self.bind(variable, part, conjunct)
        return replace(conjunct.term, names)

    def make_total(self, conjunct: Conjunct) -> bool:
        """Evaluate the known parts of a steady conjunct that may have no value. False if it has none."""
        parts = known_partials(conjunct.term, self.known)
        if parts:
            self.exchange(conjunct, self.evaluated(conjunct, parts))
        return bool(parts)
