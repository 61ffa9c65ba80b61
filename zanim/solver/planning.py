"""Ordering conjuncts into a plan: test what can be tested, bind what can be bound, then take the cheapest way on.

x ∈ 1..9 ∧ y = x * x ∧ y < n   becomes   for x in 1..9;  y := x * x;  test y < n
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from zanim.checker.types import Power
from zanim.core.building import at, conjunction, disjunction, exists, negation
from zanim.core.conjuncts import Conjunct, alternatives, connected_groups, opposite
from zanim.core.terms import FALSE, Call, Datum, Term, Var, bare, in_order
from zanim.runtime.budget import check_time
from zanim.solver.agenda import Agenda
from zanim.solver.bounding import bound_further
from zanim.solver.drawing import cheapest_way
from zanim.solver.guessing import Universe
from zanim.solver.inverting import consequences, inverted
from zanim.solver.shaping import bounds_on_parts, hints_for
from zanim.solver.steps import NOTHING, Case, Defer, Goal, Plan, Test, Union, Yield
from zanim.solver.strictness import is_steady, known_partials

# Python allows twenty nested blocks in one function.
_DEEPEST = 14
# Branches are written in line up to this many conjuncts in all. Later ones are planned only when a search takes them.
_INLINE = 240
_COSTLY = 1e4
_HOPELESS = 1e6
_MANY_GROUPS = 6


def plan(goal: Goal, universe: Universe) -> Plan:
    return _Planner(universe).finish(Agenda(goal))


class _Planner:
    def __init__(self, universe: Universe) -> None:
        self._universe = universe
        self._room = _INLINE

    def finish(self, agenda: Agenda) -> Plan:
        while True:
            check_time()
            while agenda.merge_aliases():
                pass
            _test_ground(agenda)
            if _bind(agenda) or _invert(agenda) or _mine(agenda) or _set_aside_hidden(agenda):
                continue
            if not agenda.pending and agenda.output.free <= agenda.known:
                return (*agenda.steps, Yield(agenda.output))
            if agenda.loops >= _DEEPEST:
                return (*agenda.steps, _deferred(agenda))
            cost, way = cheapest_way(agenda, self._universe)
            if cost >= _COSTLY and _mine_definitions(agenda):
                continue
            if cost >= _HOPELESS and bound_further(agenda, self._universe.size_of):
                continue
            _probe(agenda, cost)
            if isinstance(way, Conjunct):
                return (*agenda.steps, self._branch(agenda, way))
            way()

    def _branch(self, agenda: Agenda, conjunct: Conjunct) -> Case | Union:
        choices = alternatives(conjunct.term)
        source = agenda.take(conjunct)
        guard = disjunction(choice for choice in choices if choice.free <= agenda.known)
        if guard is FALSE:
            self._room -= sum(len(agenda.pending) + choice.size // 8 for choice in choices)
            return Union(tuple(self._arm(_with(agenda, conjunct, choice)) for choice in choices), conjunct)
        self._room -= 2 * len(agenda.pending)
        then = agenda.fork()
        otherwise = _with(agenda, conjunct, disjunction(each for each in choices if not each.free <= agenda.known))
        others = otherwise.remaining().narrowed(agenda.known)
        _learn(then, guard)
        _learn(otherwise, negation(guard))
        return Case(guard, self._arm(then), self._arm(otherwise), source, others)

    def _arm(self, agenda: Agenda) -> Plan:
        agenda.loops += 1
        return self.finish(agenda) if self._room >= 0 else (_deferred(agenda),)


def _deferred(agenda: Agenda) -> Defer:
    return Defer(agenda.remaining().narrowed(agenda.known))


def _with(agenda: Agenda, conjunct: Conjunct, choice: Term) -> Agenda:
    """The agenda for one branch, whose own conjuncts come first."""
    arm = agenda.fork()
    later, arm.pending = arm.pending, {}
    arm.add([conjunct._replace(term=choice)])
    arm.pending |= {term: each for term, each in later.items() if not (each.assumed and term in arm.pending)}
    return arm


def _learn(agenda: Agenda, fact: Term) -> None:
    """Simplify the other disjunctions by a guard that is known to hold, as the twin of `P ⇒ A` is often `¬ P ⇒ B`."""
    true = {bare(fact), bare(opposite(negation(fact)))}
    false = {bare(negation(fact)), bare(opposite(fact))}
    for conjunct in list(agenda.pending.values()):
        choices = alternatives(conjunct.term)
        if not true.isdisjoint(map(bare, choices)):
            agenda.exchange(conjunct)
        elif not false.isdisjoint(map(bare, choices)):
            agenda.exchange(conjunct, disjunction(choice for choice in choices if bare(choice) not in false))


def _test_ground(agenda: Agenda) -> None:
    ground = [conjunct for term, conjunct in agenda.pending.items() if term.free <= agenda.known]
    for conjunct in ground:
        if conjunct.assumed:
            del agenda.pending[conjunct.term]
    for conjunct in sorted(ground, key=lambda conjunct: conjunct.term.heavy):
        if not conjunct.assumed:
            agenda.steps.append(Test(conjunct.term, agenda.take(conjunct)))


def _equations(agenda: Agenda) -> Iterator[tuple[Conjunct, Term, Term]]:
    """Each equation with one side known: the conjunct, the other side, and that one."""
    for term, conjunct in agenda.pending.items():
        if isinstance(term, Call) and term.operator == "=":
            left, right = term.children
            if right.free <= agenda.known:
                yield conjunct, left, right
            elif left.free <= agenda.known:
                yield conjunct, right, left


def _bind(agenda: Agenda) -> bool:
    """Bind one variable, so that a test may come before the next; or all that cost nothing, if there are any."""
    found = [(conjunct, side, value) for conjunct, side, value in _equations(agenda) if isinstance(side, Var)]
    free = [each for each in found if isinstance(each[2], Datum)]
    for conjunct, variable, value in free or sorted(found, key=lambda each: each[2].heavy)[:1]:
        if variable not in agenda.known:
            agenda.bind(variable, value, conjunct)
    return bool(found)


def _invert(agenda: Agenda) -> bool:
    for conjunct, pattern, value in _equations(agenda):
        if is_steady(pattern, agenda.known) and (parts := inverted(bare(pattern), value, agenda.known)) is not None:
            first = known_partials(pattern, agenda.known) + ([] if isinstance(value, Var | Datum) else [value])
            agenda.exchange(conjunct, agenda.evaluated(conjunct, first) if first else parts)
            return True
    return False


def _mine(agenda: Agenda) -> bool:
    for term, conjunct in agenda.pending.items():
        if term not in agenda.mined and is_steady(term, agenda.known) and (found := consequences(term, agenda.known)):
            if not agenda.make_total(conjunct):
                agenda.mined |= {term}
                agenda.assume(conjunct, found)
            return True
    return False


def _mine_definitions(agenda: Agenda) -> bool:
    """Before guessing an unknown, see whether it goes into a set whose bounds would limit it."""
    for term, conjunct in agenda.pending.items():
        match term:
            case Call("=", (Var(type=Power()) as variable, definition)) if is_steady(definition, agenda.known):
                hints = hints_for(variable, agenda.pending, agenda.known)
                found = [each for each in bounds_on_parts(definition, hints) if not each.free <= agenda.known]
                if found := [each for each in found if each not in agenda.mined]:
                    if not agenda.make_total(conjunct):
                        agenda.assume(conjunct, found)
                    return True
    return False


def _set_aside_hidden(agenda: Agenda) -> bool:
    """Conjuncts that share no unknown with the output need only one witness, so they become a test of their own."""
    groups = connected_groups(agenda.pending.values(), agenda.known)
    hidden = [group for group in groups if all(agenda.output.free & each.term.free <= agenda.known for each in group)]
    tested = [lines for group in hidden if (lines := [each for each in group if not each.assumed])]
    if len(tested) == 1 and agenda.output is NOTHING:
        hidden, tested = [group for group in hidden if all(each.assumed for each in group)], []
    for conjunct in chain.from_iterable(hidden):
        if conjunct.assumed:
            del agenda.pending[conjunct.term]
    for lines in tested:
        for line in lines:
            del agenda.pending[line.term]
        term = _solvable(lines, agenda)
        agenda.steps.append(Test(term, agenda.take(Conjunct(term, lines[0].origin)), hidden=True))
    return bool(hidden)


def _probe(agenda: Agenda, cost: float) -> None:
    """Before a long search, see that each independent group has a solution, or one that has none would be met last."""
    if agenda.probed or (cost < _COSTLY and len(agenda.pending) <= _MANY_GROUPS):
        return
    groups = connected_groups((each for each in agenda.pending.values() if not each.assumed), agenda.known)
    if len(groups) > (1 if cost >= _COSTLY else _MANY_GROUPS):
        agenda.probed = True
        for group in groups:
            term = Call("possibly", (_solvable(group, agenda),))
            agenda.steps.append(Test(term, agenda.take(Conjunct(term, group[0].origin))))


def _solvable(group: list[Conjunct], agenda: Agenda) -> Term:
    body = conjunction(at(line.origin, line.term) for line in group)
    return exists(in_order(body.free - agenda.known), body)
