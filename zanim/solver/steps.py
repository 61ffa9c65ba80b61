"""What is to be solved, and the steps that a plan for it is made of."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Term, Var, in_order
from zanim.runtime.relations import Paths
from zanim.solver.arithmetic import Bound

NOTHING = tuple_of(())


class Goal(NamedTuple):
    """Find each value of `output` for which the conjuncts can hold, given values for `known`."""

    conjuncts: tuple[Conjunct, ...]
    known: tuple[Var, ...]
    output: Term = NOTHING
    # Solutions must come in the same order on every run.
    ordered: bool = False
    # The goal is a step, whose integer inputs come from the scope if there is one.
    choosing: bool = False
    # Conjuncts whose consequences are already among the others.
    mined: frozenset[Term] = frozenset()

    def narrowed(self, known: Iterable[Var]) -> Goal:
        """The goal with those of `known` that it mentions."""
        mentioned = self.output.free.union(*[conjunct.term.free for conjunct in self.conjuncts])
        return self._replace(known=in_order(mentioned.intersection(known)))


class Source(NamedTuple):
    """The conjunct that a step runs, and what is left to solve if it turns out to have no value."""

    conjunct: Conjunct
    rest: Goal
    known: frozenset[Var]


class Test(NamedTuple):
    term: Term
    source: Source
    # It asks only whether hidden variables have some value.
    hidden: bool = False


class Bind(NamedTuple):
    variable: Var
    term: Term
    source: Source


class Sieve(NamedTuple):
    """Draw only the elements for which `key`, a term in the variable drawn, equals (or holds) `wanted`."""

    key: Term
    wanted: Term
    holds: bool


class Draw(NamedTuple):
    """Try each element of a set whose components at `paths` equal `keys`; `targets` name its other components."""

    targets: tuple[tuple[Var, tuple[int, ...]], ...]
    elements: Term
    source: Source | None
    paths: Paths = ()
    keys: tuple[Term, ...] = ()
    sieve: Sieve | None = None


class Count(NamedTuple):
    """Try each integer from the greatest of `lows` to the least of `highs`."""

    variable: Var
    lows: tuple[Term, ...]
    highs: tuple[Term, ...]


class Narrow(NamedTuple):
    """Try each integer that the bounds leave possible."""

    variable: Var
    bounds: tuple[Bound, ...]
    from_scope: bool
    # Nothing in sight bounds it on both sides, though the values at run time still may.
    open_ended: bool


class Pick(NamedTuple):
    """Try each element of an open given set that the terms in `sight` hold, and then a fresh one."""

    variable: Var
    sight: tuple[Term, ...]


class Hint(NamedTuple):
    """A method of `Shape`, and the term to call it with."""

    method: str
    term: Term


class Build(NamedTuple):
    """Try each set that fits the hints and the bounds on its size."""

    variable: Var
    hints: tuple[Hint, ...]
    bounds: tuple[Bound, ...]
    # Conjuncts that only apply the variable, and so can refute a function before it is finished.
    pruning: tuple[Term, ...]
    sight: tuple[Term, ...]


class Case(NamedTuple):
    """A disjunction with a part that can be tested. If `guard` has no value, the other parts may still hold."""

    guard: Term
    then: Plan
    otherwise: Plan
    source: Source
    others: Goal


class Union(NamedTuple):
    arms: tuple[Plan, ...]
    conjunct: Conjunct


class Defer(NamedTuple):
    """Plan the rest only if a search gets this far."""

    goal: Goal


class Yield(NamedTuple):
    output: Term


Choice: TypeAlias = Narrow | Pick | Build
Step: TypeAlias = Test | Bind | Draw | Count | Choice | Case | Union | Defer | Yield
Plan: TypeAlias = tuple[Step, ...]
