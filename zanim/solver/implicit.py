"""A function's values where no equation gives them: found from what the other axioms claim, or else chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from math import inf
from typing import NamedTuple
from zlib import crc32

from zanim.checker.types import Power
from zanim.core.building import at, component, conjunction, equal, member, negation, number
from zanim.core.conjuncts import Conjunct
from zanim.core.quoting import value_text
from zanim.core.substitution import replace, substitute
from zanim.core.terms import APART, TRUE, Binder, Call, Term, Var, items_of
from zanim.runtime.budget import budget
from zanim.runtime.carriers import GivenSet, Interval, is_whole
from zanim.runtime.search import Search, widening
from zanim.runtime.shapes import Space
from zanim.runtime.trouble import Undecided, Undefined
from zanim.runtime.unfinished import Table, Unfinished
from zanim.runtime.values import Value
from zanim.solver.inverting import matched
from zanim.solver.pointwise import Setting
from zanim.solver.pruning import Refuter, only_applies
from zanim.solver.rules import Rule
from zanim.solver.steps import Goal

# How many candidates to turn down for clashing with other values, beyond one for each of those.
_PATIENCE = 1000
_IN_ORDER = 100
_SPREAD = 1_000_000


class Declared(NamedTuple):
    """What a function's declaration says of it."""

    source: Value
    target: Value
    total: bool
    injective: bool


class NoRule(Undefined):
    """A partial function is not defined here."""


class Cornered(Undecided):
    """The values chosen so far leave none for this argument."""


class Claims:
    """The implicit rules for a function of `points`, about its `result` there, and the values found so far."""

    def __init__(self, setting: Setting, rules: Sequence[Rule], points: Sequence[Var], result: Var) -> None:
        self._setting, self._points, self._result = setting, points, result
        self._claims = conjunction(map(self._claim, rules))
        self.found: Table = {}

    def __bool__(self) -> bool:
        return self._claims is not TRUE

    def _claim(self, rule: Rule) -> Term:
        pairs = zip(rule.patterns, self._points, strict=True)
        direct = {leaf: part for pair in pairs for leaf, part in matched(*pair) if leaf in rule.variables}
        bound = tuple(variable for variable in rule.variables if variable not in direct)
        *guards, claim = (replace(each, {rule.use: self._result}) for each in (*rule.guards, rule.claim))
        guard = conjunction((*map(_same, rule.patterns, self._points), *guards))
        whole = Binder("∀", bound, guard, claim) if bound else Call("∨", (negation(guard), claim))
        return at(rule.origin, substitute(whole, direct))

    def _known(self, arguments: tuple[Value, ...]) -> dict[Var, Value]:
        return {**self._setting.values, **dict(zip(self._points, arguments, strict=True))}

    def allow(self, arguments: tuple[Value, ...], result: Value, target: Value) -> bool:
        # Axioms are assumptions: one that cannot be checked does not stand in the way of what the equations say.
        with suppress(Undecided):
            if not (is_whole(target) or result in target):
                return False
            if self:
                return bool(self._setting.compiler.value(self._claims, self._known(arguments) | {self._result: result}))
        return True

    def value(
        self, arguments: tuple[Value, ...], declared: Declared, is_taken: Callable[[Value], bool], written: bool = False
    ) -> Value:
        """`is_taken` says whether an equation gives a result to some other argument. A `written` one is finite."""
        argument, name = arguments[-1], self._setting.name
        search, fitting, clashes = widening(None), list[Value](), 0
        for result in chain(self._suggested(argument, declared), self._candidates(arguments, declared, search)):
            if written and type(result) is not frozenset:
                raise Undecided(f"a value of {name} cannot be written out")
            is_repeat = declared.injective and (result in self.found.values() or is_taken(result))
            if is_repeat or self._is_refuted(argument, result, declared):
                clashes += 1
            elif result not in fitting:
                fitting.append(result)
            if len(fitting) == 2 or (fitting and clashes) or clashes > 4 * (_PATIENCE + len(self.found)):
                break
        if not fitting and clashes:
            raise Cornered(f"no value was found for {name} that goes with those already chosen", f"let {name} == ...")
        if not fitting:
            search.conclude(())
            reason = f"no value meets the axioms for {name} here"
            raise self._setting.contradiction(reason) if declared.total else NoRule(reason)
        if len(fitting) > 1 or clashes or search.cut or search.doubts or search.invented:
            self._setting.chose("is loosely specified; zanim chooses its values as they are needed")
            self._setting.compiler.points_chosen += 1
        self.found[argument] = fitting[0]
        return fitting[0]

    def _suggested(self, argument: Value, declared: Declared) -> Iterator[Value]:
        """For an injection, a result made from the argument, so that the order of the questions seldom matters."""
        target = declared.target
        if declared.injective and not self:
            text = value_text(argument, self._points[-1].type).replace('"', "")
            if isinstance(target, GivenSet) and target.scope is None:
                yield f"{self._setting.name}({text})"
            elif isinstance(target, Interval) and target.high == inf:
                yield max(target.low, 0) + crc32(text.encode(errors="replace")) % _SPREAD

    def _candidates(self, arguments: tuple[Value, ...], declared: Declared, search: Search) -> Iterator[Value]:
        in_target, held = self._in_target(declared.target)
        known, lines = self._known(arguments) | held, (Conjunct(self._claims), Conjunct(in_target))
        if declared.injective:
            # Only for an open given set's sake: a fresh element must be none of these.
            known[Var("taken", Power(self._result.type), APART)] = frozenset(self.found.values())
        goal = Goal(lines, tuple(known), self._result, ordered=True)
        search.allowance = budget.limits.searchsize if self else 4 * (_PATIENCE + len(self.found))
        return search.rounds(self._setting.compiler.generator(goal), tuple(known.values()))

    def _in_target(self, elements: Value) -> tuple[Term, dict[Var, Value]]:
        """That the result is in the declared range, in terms that can combine with the rules', and their values."""
        result = self._result
        if is_whole(elements):
            return TRUE, {}
        if isinstance(elements, Interval):
            ends = (("≥", elements.low), ("≤", elements.high))
            return conjunction(Call(sign, (result, number(end))) for sign, end in ends if isinstance(end, int)), {}
        if isinstance(elements, Space) and elements.source is not None:
            term, variables, values = elements.source
            held = {each: Var("target", each.type, APART + position) for position, each in enumerate(variables)}
            return member(result, substitute(term, held)), dict(zip(held.values(), values, strict=True))
        target = Var("target", Power(result.type), APART)
        return member(result, target), {target: elements}

    @cached_property
    def _refuter(self) -> Refuter | None:
        """From the axioms that relate the function's values at several points, such as that it is increasing."""
        constant = self._setting.constant
        function = Var(self._setting.name, constant.type, APART)
        axioms = [replace(each.term, {constant: function}) for each in self._setting.others]
        usable = [axiom for axiom in axioms if only_applies(axiom, function)]
        return Refuter(function, usable, self._setting.compiler) if usable and len(self._points) == 1 else None

    def earlier(self, argument: Value, declared: Declared) -> range:
        """The arguments to settle first, so that an axiom such as `f (n + 1) > f n` meets no gap between choices."""
        source = declared.source
        if self._refuter is None or not declared.total or not isinstance(source, Interval):
            return range(0)
        is_near = isinstance(source.low, int) and argument - source.low <= _IN_ORDER
        return range(int(source.low), argument) if is_near else range(0)

    def _is_refuted(self, argument: Value, result: Value, declared: Declared) -> bool:
        if self._refuter is None or not declared.total:
            return False
        so_far = Unfinished(declared.source, self.found | {argument: result}, declared.target)
        return self._refuter.given(self._setting.values)(so_far, argument)


def _same(pattern: Term, point: Term) -> Term:
    """Component by component, so that those which are only variables drop out once they are substituted."""
    items = items_of(pattern)
    if items is None:
        return equal(pattern, point)
    return conjunction(_same(item, component(point, position)) for position, item in enumerate(items))
