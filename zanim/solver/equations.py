"""Functions and sets that axioms define point by point, evaluated on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from zanim.checker.types import Power, Type, components
from zanim.core.building import at, conjunction, equal, member, negation
from zanim.core.conjuncts import Conjunct
from zanim.core.substitution import replace, substitute
from zanim.core.terms import TRUE, Binder, Call, Constant, Datum, Term, Var, subterms
from zanim.runtime.carriers import is_whole
from zanim.runtime.relations import big_union
from zanim.runtime.search import Search, widening
from zanim.runtime.spaces import FunctionSpace, Sequences
from zanim.runtime.symbolic import OUTSIDE_DOMAIN, Size, Symbolic, known_size, sample
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import EMPTY, Value
from zanim.solver.compiler import Compiler
from zanim.solver.inverting import related
from zanim.solver.recursion import Recursive
from zanim.solver.rules import Rule
from zanim.solver.steps import Goal

_SERIAL = 1_000_000


class Setting(NamedTuple):
    """A constant, with the values of its generic parameters and a way to say that something had to be chosen."""

    constant: Constant
    values: Mapping[Var, Value]
    compiler: Compiler
    chose: Callable[[Constant, str], None]

    def in_sight(self, terms: Iterable[Term]) -> tuple[Value, ...]:
        found = list(self.values.values())
        for term in subterms(*terms):
            if isinstance(term, Datum | Constant) and not term.free:
                with suppress(Trouble):
                    found.append(self.compiler.value(term, {}))
        return tuple(found)


class Function(Symbolic):
    """`source` and `target` are the declared sets. A curried function's earlier arguments are in `given`."""

    def __init__(
        self, setting: Setting, rules: Sequence[Rule], type_: Type, space: Value, given: tuple[Value, ...] = ()
    ) -> None:
        self._setting, self._rules, self._given = setting, rules, given
        self._types = components(components(type_)[0])
        self._source, self._target, self.total, self._injective = _declared(space, setting.compiler, self._types)
        self._call = Recursive(setting.constant.target.name, self._computed)
        self._chosen: dict[Value, Value] = {}

    def with_domain(self, arguments: Value) -> None:
        self._source, self.total = arguments, True

    @cached_property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        return *self._given, *self._setting.in_sight(
            each for rule in self._rules for each in (rule.claim, *rule.guards)
        )

    def apply(self, value: Value) -> Value:
        return self._call(value)

    def image(self, value: Value) -> Value:
        try:
            return frozenset({self.apply(value)}) if value in self._source else EMPTY
        except _NoRule:
            return EMPTY

    def preimage(self, value: Value) -> Value:
        return _Where(self._source, lambda x: value in self.image(x))

    def __contains__(self, value: Value) -> bool:
        return value[1] in self.image(value[0])

    def domain(self) -> Value:
        return self._source if self.total else _Where(self._source, lambda x: bool(self.image(x)))

    def size(self) -> Size:
        return known_size(self._source) if self.total else None

    def arguments_possible(self) -> Size:
        return known_size(self._source)

    def sample(self, search: Search) -> Iterator[Value]:
        return ((x, y) for x in sample(self._source, search) for y in self.image(x))

    def _computed(self, argument: Value) -> Value:
        if argument not in self._source:
            raise Undefined(OUTSIDE_DOMAIN)
        arguments = (*self._given, argument)
        explicit = self._explicit(arguments)
        if not explicit and any(len(rule.patterns) > len(arguments) for rule in self._rules):
            return Function(self._setting, self._rules, self._types[1], self._target, arguments)
        if not explicit:
            return self._implicit(arguments)
        name = self._setting.constant.target.name
        if any(result != explicit[0] for result in explicit[1:]):
            raise Undefined(f"the equations for {name} give it different values")
        if not self._fits(explicit[0], arguments):
            raise Undefined(f"the equations for {name} give a value that its other axioms rule out")
        return explicit[0]

    @cached_property
    def _points(self) -> tuple[list[Var], Var]:
        """Variables for the arguments and for the result, which no rule uses."""
        types = [self._setting.constant.type]
        points = []
        for position in range(len(self._given) + 1):
            source, target = components(components(types[-1])[0])
            points.append(Var("argument", source, _SERIAL + position))
            types.append(target)
        return points, Var("result", types[-1], _SERIAL)

    def _here(self, explicit: bool) -> list[Rule]:
        arity = len(self._given) + 1
        return [rule for rule in self._rules if len(rule.patterns) == arity and (rule.result is not None) == explicit]

    @cached_property
    def _searches(self) -> list[Callable[..., Iterator[Value]]]:
        points, result = self._points
        found = []
        for rule in self._here(explicit=True):
            assert rule.result is not None
            lines = (*map(equal, rule.patterns, points), *rule.guards, equal(result, rule.result))
            goal = Goal((Conjunct(conjunction(lines), rule.origin),), (*self._setting.values, *points), result, True)
            found.append(self._setting.compiler.deferred(goal))
        return found

    def _explicit(self, arguments: tuple[Value, ...]) -> list[Value]:
        """A result from each equation that applies. If none does, one that is in doubt leaves the call in doubt."""
        results, unsettled = [], []
        for run in self._searches:
            search = widening(None)
            for result in search.rounds(run, (*self._setting.values.values(), *arguments)):
                results.append(result)
                break
            else:
                unsettled.append(search)
        if not results:
            for search in unsettled:
                search.conclude(())
        return results

    @cached_property
    def _conditions(self) -> Term:
        """What the implicit rules ask of the result."""
        points, result = self._points
        lines = []
        for rule in self._here(explicit=False):
            direct = {p: point for p, point in zip(rule.patterns, points, strict=True) if p in rule.variables}
            bound = tuple(variable for variable in rule.variables if variable not in direct)
            guard = conjunction(
                (*map(equal, rule.patterns, points), *(replace(each, {rule.use: result}) for each in rule.guards))
            )
            claim = replace(rule.claim, {rule.use: result})
            whole = Binder("∀", bound, guard, claim) if bound else Call("∨", (negation(guard), claim))
            lines.append(at(rule.origin, substitute(whole, {v: p for v, p in direct.items() if isinstance(v, Var)})))
        return conjunction(lines)

    def _known(self, arguments: tuple[Value, ...]) -> dict[Var, Value]:
        return {**self._setting.values, **dict(zip(self._points[0], arguments, strict=True))}

    def _fits(self, result: Value, arguments: tuple[Value, ...]) -> bool:
        # Axioms are assumptions: one that cannot be checked does not stand in the way of what the equations say.
        with suppress(Undecided):
            if not (is_whole(self._target) or result in self._target):
                return False
            if self._conditions is not TRUE:
                values = {**self._known(arguments), self._points[1]: result}
                return bool(self._setting.compiler.value(self._conditions, values))
        return True

    def _implicit(self, arguments: tuple[Value, ...]) -> Value:
        setting, argument = self._setting, arguments[-1]
        name = setting.constant.target.name
        if argument in self._chosen:
            return self._chosen[argument]
        if not self.total and self._conditions is TRUE and self._rules:
            setting.chose(setting.constant, f"{name} is taken to have no value where its equations give none")
            raise _NoRule(OUTSIDE_DOMAIN)
        result = self._points[1]
        target = Var("target", Power(result.type), _SERIAL)
        known = {**self._known(arguments), target: self._target}
        goal = Goal((Conjunct(self._conditions), Conjunct(self._in_target(result, target))), tuple(known), result, True)
        search, found = widening(None), list[Value]()
        search.allowance = None if self._rules else 1000 + len(self._chosen)
        for value in search.rounds(setting.compiler.generator(goal), tuple(known.values())):
            if value not in found and not (self._injective and value in self._chosen.values()):
                found.append(value)
                if len(found) == 2:
                    break
        if not found:
            search.conclude(())
            raise (Undefined if self.total else _NoRule)(f"no value meets the axioms for {name} here")
        if len(found) > 1 or search.cut or search.invented:
            setting.chose(setting.constant, f"{name} is loosely specified; zanim chooses its values as they are needed")
        self._chosen[argument] = found[0]
        return found[0]

    def _in_target(self, result: Var, target: Var) -> Term:
        """The declared range, as bounds where it is an interval, so that they can combine with the rules'."""
        low, high = getattr(self._target, "low", None), getattr(self._target, "high", None)
        ends = [
            Call(relation, (result, Datum(end, result.type)))
            for relation, end in (("≥", low), ("≤", high))
            if type(end) is int
        ]
        if ends or (is_whole(self._target) and not self._injective):
            return conjunction(ends)
        return member(result, target)


class _NoRule(Undefined):
    """A partial function is not defined here."""


def _declared(space: Value, compiler: Compiler, types: tuple[Type, ...]) -> tuple[Value, Value, bool, bool]:
    """From the declared set: the possible arguments and results, and whether the function is total and injective."""
    if isinstance(space, FunctionSpace):
        return space.operands[0], space.operands[1], "total" in space.form, "injective" in space.form
    target = space.operands[0] if isinstance(space, Sequences) else compiler.carrier(types[1])
    return compiler.carrier(types[0]), target, False, False


class _Where(Symbolic):
    def __init__(self, elements: Value, test: Callable[[Value], bool]) -> None:
        self.operands, self._test = (elements,), test

    def __contains__(self, value: Value) -> bool:
        return value in self.operands[0] and self._test(value)

    def sample(self, search: Search) -> Iterable[Value]:
        return filter(self._test, sample(self.operands[0], search))


class Members(Symbolic):
    """The elements of `base` that some rule admits. Without an "only if", no rule says that an element is left out."""

    def __init__(self, setting: Setting, rules: Sequence[tuple[Binder, bool]], base: Value) -> None:
        self._setting, self._base = setting, base
        self._binders = [binder for binder, _ in rules]
        self._is_exact = any(exact for _, exact in rules)
        self._element = Var("element", components(setting.constant.type)[0], _SERIAL)
        self._admitted = Call("∨", tuple(member(self._element, binder) for binder in self._binders))
        self._call = Recursive(setting.constant.target.name, self._computed)
        self._is_recursive = any(part is setting.constant for part in subterms(*self._binders))

    @cached_property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        return self._setting.in_sight(self._binders)

    def __contains__(self, value: Value) -> bool:
        return bool(self._call(value))

    def _computed(self, value: Value) -> bool:
        setting = self._setting
        if value not in self._base:
            return False
        admitted = bool(setting.compiler.value(self._admitted, {**setting.values, self._element: value}))
        if not admitted and not self._is_exact:
            name = setting.constant.target.name
            setting.chose(setting.constant, f"{name} is taken to be the least set that its axioms allow")
        return admitted

    def _parts(self) -> list[Value]:
        return [self._setting.compiler.value(binder, self._setting.values) for binder in self._binders]

    def sample(self, search: Search) -> Iterable[Value]:
        if self._is_recursive:
            return filter(self.__contains__, sample(self._base, search))
        return (x for x in chain.from_iterable(sample(part, search) for part in self._parts()) if x in self._base)

    def image(self, value: Value) -> Value:
        return self._related(value, 0)

    def preimage(self, value: Value) -> Value:
        return self._related(value, 1)

    def _related(self, value: Value, side: int) -> Value:
        x = Var("element", components(self._element.type)[side], _SERIAL)
        values = {**self._setting.values, x: value}
        found = big_union([self._setting.compiler.value(related(binder, x, side), values) for binder in self._binders])
        return _Where(found, lambda y: ((y, value) if side else (value, y)) in self._base)
