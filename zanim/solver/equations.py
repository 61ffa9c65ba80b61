"""Functions that axioms define point by point, evaluated on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from zanim.checker.types import Type, components
from zanim.core.building import conjunction, equal, exists
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import APART, Binder, Term, Var
from zanim.runtime.budget import briefly
from zanim.runtime.carriers import ProductSet
from zanim.runtime.relations import big_union
from zanim.runtime.search import Search, widening
from zanim.runtime.spaces import FunctionSpace, Sequences
from zanim.runtime.symbolic import OUTSIDE_DOMAIN, Size, Symbolic, known_size, sample
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import EMPTY, Value
from zanim.solver.compiler import Compiler
from zanim.solver.implicit import Claims, Declared, NoRule
from zanim.solver.pointwise import BRIEF, Setting, Where, plainly_within
from zanim.solver.recursion import Recursive
from zanim.solver.rules import Rule, mentions
from zanim.solver.steps import Goal

_NO_VALUE = "is taken to have no value where its equations give none"


class Function(Symbolic):
    """`space` is the declared set. A curried function's earlier arguments are in `earlier`."""

    functional = True

    def __init__(
        self, setting: Setting, rules: Sequence[Rule], type_: Type, space: Value, earlier: tuple[Value, ...] = ()
    ) -> None:
        self._setting, self._rules, self._earlier = setting, rules, earlier
        self._types = components(components(type_)[0])
        self._declared = _declared(space, setting.compiler, self._types)
        self._call = Recursive(setting.name, self._computed)
        self._points, self._result = _variables(setting.constant.type, len(earlier) + 1)
        here = [rule for rule in rules if len(rule.patterns) == len(self._points)]
        self._equations = [(rule, rule.result) for rule in here if rule.result is not None]
        claims = [rule for rule in here if rule.result is None]
        deeper = [rule.shortened(len(self._points)) for rule in rules if len(rule.patterns) > len(self._points)]
        self._claims = Claims(setting, claims + deeper if claims else [], self._points, self._result)
        self._is_curried = bool(deeper)

    def with_domain(self, arguments: Value) -> None:
        self._declared = self._declared._replace(source=arguments, total=True)

    @property
    def operands(self) -> tuple[Value, ...]:  # type: ignore[override]
        found = self._claims.found
        return *self._written_in_rules, *(found.items() if self._declared.injective else found.values())

    @cached_property
    def _written_in_rules(self) -> tuple[Value, ...]:
        terms = (each for rule in self._rules for each in (rule.claim, *rule.guards))
        return *self._earlier, self._declared.source, self._declared.target, *self._setting.in_sight(terms)

    def apply(self, value: Value) -> Value:
        return self._call(value)

    def image(self, value: Value) -> Value:
        try:
            return frozenset({self.apply(value)}) if value in self._declared.source else EMPTY
        except NoRule:
            return EMPTY

    def preimage(self, value: Value) -> Value:
        return Where(self._arguments, lambda x: value in self.image(x), self, value)

    def __contains__(self, value: Value) -> bool:
        return value[1] in self.image(value[0])

    def domain(self) -> Value:
        return self._declared.source if self._declared.total else _Domain(self)

    def within(self, other: Value) -> bool | None:
        pairs = ProductSet(self._declared.source, self._declared.target)
        return (isinstance(other, ProductSet) and plainly_within(pairs, other)) or None

    def size(self) -> Size:
        return self.arguments_possible() if self._declared.total else None

    def arguments_possible(self) -> Size:
        return known_size(self._declared.source)

    def sample(self, search: Search) -> Iterator[Value]:
        return ((x, y) for x in sample(self._arguments, search) for y in self.image(x))

    @cached_property
    def _arguments(self) -> Value:
        """A set that holds the domain: if the function has only equations, the arguments that they speak of."""
        setting, source = self._setting, self._declared.source
        guards = [guard for rule in self._rules for guard in rule.guards]
        if self._declared.total or self._earlier or len(self._equations) < len(self._rules) or not self._rules:
            return source
        if any(mentions(guard, setting.constant) for guard in guards):
            return source
        binders = (Binder("set", rule.variables, conjunction(rule.guards), rule.patterns[0]) for rule in self._rules)
        with suppress(Undefined):
            spoken_of = big_union([setting.compiler.value(binder, setting.values) for binder in binders])
            if type(spoken_of) is frozenset and not plainly_within(source, spoken_of):
                setting.chose(_NO_VALUE)
                return spoken_of
        return source

    def _computed(self, argument: Value) -> Value:
        declared, name = self._declared, self._setting.name
        if argument not in declared.source:
            raise Undefined(OUTSIDE_DOMAIN)
        arguments = (*self._earlier, argument)
        if results := self._explicit(arguments):
            if any(result != results[0] for result in results[1:]):
                raise self._setting.contradiction(f"the equations for {name} give it different values")
            if not self._claims.allow(arguments, results[0], declared.target):
                raise self._setting.contradiction(
                    f"the equations for {name} give a value that its other axioms rule out"
                )
            return results[0]
        if argument in self._claims.found:
            return self._claims.found[argument]
        if self._is_curried:
            # Where something is claimed of the result as a whole, such as its domain, it is sought as a whole.
            with suppress(Undecided):
                if self._claims:
                    return self._claims.value(arguments, declared, self._is_result, written=True)
            return Function(self._setting, self._rules, self._types[1], declared.target, arguments)
        if not declared.total and not self._claims and self._rules:
            self._setting.chose(_NO_VALUE)
            raise NoRule(OUTSIDE_DOMAIN)
        for earlier in self._claims.earlier(argument, declared):
            self.apply(earlier)
        return self._claims.value(arguments, declared, self._is_result)

    def _lines(self, rule: Rule, result: Term) -> Term:
        return conjunction((*map(equal, rule.patterns, self._points), *rule.guards, equal(self._result, result)))

    @cached_property
    def _searches(self) -> list[Callable[..., Iterator[Value]]]:
        known = (*self._setting.values, *self._points)
        lines = [Conjunct(self._lines(rule, result), rule.origin) for rule, result in self._equations]
        return [self._setting.compiler.deferred(Goal((line,), known, self._result, ordered=True)) for line in lines]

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

    def _is_result(self, value: Value) -> bool:
        """Whether some equation is soon seen to give this result."""
        values = {**self._setting.values, **dict(zip(self._points, self._earlier, strict=False)), self._result: value}
        for rule, result in self._equations:
            gives = exists((*rule.variables, self._points[-1]), self._lines(rule, result))
            with suppress(Trouble), briefly(BRIEF):
                if self._setting.compiler.value(gives, values):
                    return True
        return False


class _Domain(Where):
    """A partial function's. Membership asks about the one argument, and only a listing asks about the others."""

    def __init__(self, function: Function) -> None:
        super().__init__(function._declared.source, lambda x: bool(function.image(x)), function)
        self._function = function

    def sample(self, search: Search) -> Iterator[Value]:
        return (x for x, _ in self._function.sample(search))


def _variables(type_: Type, arity: int) -> tuple[list[Var], Var]:
    """Variables for the arguments and for the result."""
    points = []
    for position in range(arity):
        source, type_ = components(components(type_)[0])
        points.append(Var("argument", source, APART + position))
    return points, Var("result", type_, APART)


def _declared(space: Value, compiler: Compiler, types: tuple[Type, ...]) -> Declared:
    if isinstance(space, FunctionSpace):
        return Declared(space.operands[0], space.operands[1], "total" in space.form, "injective" in space.form)
    if isinstance(space, Sequences):
        return Declared(compiler.carrier(types[0]), space.operands[0], False, space.form[1])
    return Declared(compiler.carrier(types[0]), compiler.carrier(types[1]), False, False)
