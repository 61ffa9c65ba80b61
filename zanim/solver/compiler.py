"""Compiling terms and goals to Python functions, each once.

Terms that differ only in the names of their free variables share one function and so one memory of results: the
invariant that a step checked of its after-state is not checked again as the next step's before-state.
"""

from __future__ import annotations

import linecache
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from itertools import count
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from zanim.checker.types import INTEGER, TEXT, Free, Given, Power, Product, Record, Type, components, parts
from zanim.core.building import conjunction, negation, tuple_of, type_of
from zanim.core.conjuncts import Conjunct
from zanim.core.lowering import Lowering
from zanim.core.substitution import substitute
from zanim.core.terms import Binder, Call, Carrier, Constant, Datum, Term, Var, bare, subterms
from zanim.runtime import search as searches
from zanim.runtime.budget import briefly, budget
from zanim.runtime.carriers import INTEGERS, FreeSet, GivenSet, Interval, ProductSet
from zanim.runtime.memo import CAPACITY, remembered
from zanim.runtime.relations import matching
from zanim.runtime.search import Integers, Plan, Search
from zanim.runtime.spaces import PowerSet
from zanim.runtime.symbolic import is_finite, known_size, settled
from zanim.runtime.trouble import OutOfTime, Trouble, Undecided, Undefined
from zanim.runtime.values import Value, ordered
from zanim.solver.comprehensions import Comprehension, goal_of
from zanim.solver.estimates import ENDLESS, TYPICAL
from zanim.solver.expressions import GUARDED, Writer, is_three_valued
from zanim.solver.generating import Generator
from zanim.solver.planning import plan
from zanim.solver.steps import Goal

# How far to search for the answer to a question that may be left open.
_GLANCE = 500
_serials = count(1)


class Compiled(NamedTuple):
    function: Callable[..., Value]
    parameters: tuple[Var, ...]


class Compiler:
    """`scope_of` gives a given set's elements if it has a scope; `axiomatic` gives a constant's value."""

    def __init__(
        self,
        lowering: Lowering,
        integers: Integers,
        scope_of: Callable[[str], frozenset[str] | None],
        axiomatic: Callable[..., Value],
    ) -> None:
        self.integers = integers
        self.cases = lowering.cases
        # How many values of loose functions have been chosen so far.
        self.points_chosen = 0
        self._lowering, self._scope_of = lowering, scope_of
        self._namespace: dict[str, Any] = {**_BUILT_IN, "axiomatic": axiomatic}
        self._namespace |= {"label": self.labelled, "settle": self._settled}
        self._constants: dict[int, str] = {}
        self._cells: dict[tuple[Term, bool], str] = {}
        self._forgetters: list[Callable[[], None]] = []
        self._carriers: dict[Type, Value] = {}
        self._functions: dict[tuple[Term, bool], Compiled] = {}
        self._by_shape: dict[tuple[Term, bool], Callable[..., Value]] = {}
        self._generators: dict[Goal, Plan] = {}

    def constant(self, value: object) -> str:
        """A name by which generated code can refer to a Python object."""
        if id(value) not in self._constants:
            self._constants[id(value)] = name = f"k{len(self._constants)}"
            self._namespace[name] = value
        return self._constants[id(value)]

    def cell(self, term: Term, written: bool) -> str:
        if (term, written) not in self._cells:
            cell: list[Value] = []
            self._cells[term, written] = self.constant(cell)
            self._forgetters.append(cell.clear)
        return self._cells[term, written]

    def remembered(self, function: Callable[..., Value]) -> Callable[..., Value]:
        return remembered(function, self._forgetters)

    def forget(self) -> None:
        """Drop every remembered result, when a constant's value has been taken back."""
        for forget in self._forgetters:
            forget()

    def labelled(self, value: Value, source: tuple[Term, tuple[Var, ...]], values: tuple[Value, ...]) -> Value:
        """Give a symbolic set its type, and a term to be printed as."""
        if type(value) is not frozenset:
            if value.kind is None:
                value.kind = _certain(type_of(source[0]))
            if value.source is None and not isinstance(value, Interval) and not value.whole:
                value.source, value.maker = (*source, values), self
        return value

    def _settled(self, value: Value, source: tuple[Term, tuple[Var, ...]], values: tuple[Value, ...]) -> Value:
        return value if type(value) is frozenset else self.labelled(settled(value), source, values)

    def carrier(self, type_: Type) -> Value:
        if type_ not in self._carriers:
            self._carriers[type_] = self._new_carrier(type_)
        return self._carriers[type_]

    def _new_carrier(self, type_: Type) -> Value:
        match type_:
            case Given(name) if type_ != INTEGER:
                return GivenSet(name, self._scope_of(name))
            case Power(element):
                return PowerSet(self.carrier(element))
            case Product() | Record():
                return ProductSet(*map(self.carrier, components(type_)))
            case Free(name, branches):
                arguments = [argument for _, argument in branches]
                if all(argument is None for argument in arguments):
                    return frozenset(range(len(branches)))
                recursive = any(type_ in parts(argument) for argument in arguments if argument is not None)
                return FreeSet(name, partial(self._branch_domains, type_), recursive)
        return INTEGERS

    def _branch_domains(self, free: Free) -> list[Value]:
        return [
            None if argument is None else self.value(self._lowering.branch_domain(free, position), {}, written=False)
            for position, (_, argument) in enumerate(free.branches)
        ]

    def size_of(self, term: Carrier | Constant) -> float:
        try:
            size = known_size(self.value(term, {}, written=False)) if not term.free else TYPICAL
        except Trouble:
            return TYPICAL
        return ENDLESS if size is None or size == inf else min(size, ENDLESS / 10)

    def value(self, term: Term, values: Mapping[Var, Value], written: bool = True) -> Value:
        if isinstance(term, Datum):
            return term.value
        if isinstance(term, Var):
            return values[term]
        if isinstance(term, Carrier) and not written:
            return self.carrier(term.element)
        function, parameters = self.function(term, written)
        return function(*[values[parameter] for parameter in parameters])

    def function(self, term: Term, written: bool = False) -> Compiled:
        """A function of the term's free variables. With `written`, a set comes out in its canonical form."""
        written = written and isinstance(term.type, Power)
        if (compiled := self._functions.get((term, written))) is None:
            parameters = tuple(each for each in subterms(term) if each in term.free and isinstance(each, Var))
            neutral = {parameter: Var("", parameter.type, position) for position, parameter in enumerate(parameters)}
            shape = substitute(term, neutral), written
            if shape not in self._by_shape:
                function = self._new_function(term if written else bare(term), parameters, written)
                self._by_shape[shape] = self.remembered(function) if term.heavy else function
            self._functions[term, written] = compiled = Compiled(self._by_shape[shape], parameters)
        return compiled

    def _new_function(self, term: Term, parameters: tuple[Var, ...], written: bool) -> Callable[..., Value]:
        if isinstance(term, Binder) and not written:
            return self._searching(term, parameters)
        writer = Writer(self)
        lines = [f"def run({', '.join(map(writer.name, parameters))}):"]
        if written:
            lines.append(f"    return {writer.settled(writer.text(term), term)}")
        elif not isinstance(term, Call):
            lines.append(f"    return {writer.plain(term)}")
        elif term.operator in GUARDED:
            lines += _guarded(term, writer)
        elif is_three_valued(term):
            lines += _three_valued(term, writer)
        else:
            lines.append(f"    return {writer.call(term)}")
        return self._defined("\n".join(lines) + "\n")

    def _searching(self, binder: Binder, parameters: tuple[Var, ...]) -> Callable[..., Value]:
        integers = self.integers
        if binder.kind in ("set", "μ"):
            values = self.deferred(goal_of(binder, parameters))
            if binder.kind == "set":
                return partial(self._collected, binder, parameters, values)
            reasons = "no value fits", "more than one value fits"
            return lambda *arguments: searches.the_one(searches.at_most_two(values, None, *arguments), *reasons)
        claim = negation(binder.body) if binder.kind == "∀" else binder.body
        goal = Goal((Conjunct(conjunction((binder.condition, claim))),), parameters)
        if binder.kind == "∃₁":
            witnesses = self.deferred(goal._replace(output=tuple_of(binder.variables)))
            return lambda *arguments: len(searches.at_most_two(witnesses, integers, *arguments)) == 1
        run, expected = self.deferred(goal), binder.kind == "∃"
        return lambda *arguments: searches.exists(run, integers, *arguments) is expected

    def _collected(self, binder: Binder, parameters: tuple[Var, ...], values: Plan, *arguments: Value) -> Value:
        try:
            return searches.collect(values, *arguments)
        except Undecided as trouble:
            unwritten = Comprehension(self, binder, dict(zip(parameters, arguments, strict=True)))
            unwritten.cannot_be_written(trouble)
            return unwritten

    def witness(self, term: Term) -> Callable[[Mapping[Var, Value]], bool]:
        """A quick test that is true only if the predicate certainly holds, and never raises."""
        goal = Goal((Conjunct(term),), ()).narrowed(term.free)
        run = self.generator(goal)
        return lambda values: searches.certainly(run, *[values[variable] for variable in goal.known])

    def generator(self, goal: Goal) -> Plan:
        """A function from a `Search` and the values of the known variables to the goal's solutions."""
        if (run := self._generators.get(goal)) is None:
            self._generators[goal] = run = self._defined(Generator(self, goal).source(plan(goal, self)))
        return run

    def deferred(self, goal: Goal) -> Plan:
        """The same, planned and compiled when it is first called."""
        compiled: Plan | None = None

        def run(search: Search, *arguments: Value) -> Iterator[Value]:
            nonlocal compiled
            if compiled is None:
                compiled = self.generator(goal)
            return compiled(search, *arguments)

        return run

    def _defined(self, source: str) -> Callable[..., Value]:
        name = f"<zanim generated {next(_serials)}>"
        linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
        made: dict[str, Callable[..., Value]] = {}
        exec(compile(source, name, "exec"), self._namespace, made)
        return made["run"]


def _three_valued(term: Call, writer: Writer) -> list[str]:
    """A connective that one operand decides even if another, on either side, has no value."""
    operands = (negation(term.children[0]), term.children[1]) if term.operator == "⇒" else term.children
    decisive = term.operator != "∧"
    lines = ["    doubt = None"]
    for operand in operands:
        lines += [
            "    try:",
            f"        if {'' if decisive else 'not '}{writer.text(operand)}: return {decisive}",
            "    except Trouble as trouble:",
            "        if doubt is None or isinstance(trouble, Undecided): doubt = trouble",
        ]
    return [*lines, "    if doubt is not None: raise doubt", f"    return {not decisive}"]


def _guarded(term: Call, writer: Writer) -> list[str]:
    text = writer.value(term.children[0])
    if term.operator == "defined":
        return [f"    try: {text}", "    except Undefined: return False", "    return True"]
    return ["    try:", f"        with briefly({_GLANCE}): return {text}", "    except Trouble: return True"]


@lru_cache(CAPACITY)
def _certain(type_: Type) -> Type | bool:
    """The type, or False if a value of it could also be used at another."""
    return type_.settled and TEXT not in parts(type_) and type_


def _fill(cell: list[Value], value: Value) -> Value:
    cell.append(value)
    return value


def _renewed(subject: str) -> float:
    """The deadline, read again: a search that has been waiting for `next` has a new one."""
    if monotonic() > budget.deadline:
        raise OutOfTime(subject)
    return budget.deadline


_sorted_set = remembered(ordered)


def _stable(candidates: Value) -> Value:
    """Sets and the lists of an index come in the order of their hashes; anything else has an order of its own."""
    if type(candidates) is frozenset:
        return _sorted_set(candidates)
    return ordered(candidates) if type(candidates) is list and len(candidates) > 1 else candidates


_BUILT_IN = {
    "Comprehension": Comprehension,
    "Trouble": Trouble,
    "Undecided": Undecided,
    "Undefined": Undefined,
    "briefly": briefly,
    "fill": _fill,
    "is_finite": is_finite,
    "matching": matching,
    "now": monotonic,
    "renewed": _renewed,
    "stable": _stable,
}
