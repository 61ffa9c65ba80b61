"""The solver's face: lower checked text, evaluate terms and solve schemas, within limits and scopes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from math import inf
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from zanim.checker.findings import Checked
from zanim.checker.specification import Specification
from zanim.checker.types import INTEGER, Given, Power, Type
from zanim.core.building import tuple_of
from zanim.core.conjuncts import Conjunct
from zanim.core.lowering import Lowering
from zanim.core.quoting import value_text
from zanim.core.schemas import Schema
from zanim.core.scoping import Scope
from zanim.core.terms import Constant, Term, Var, in_order
from zanim.runtime.budget import Limits, limited
from zanim.runtime.search import Plan, Search, widening
from zanim.runtime.trouble import OutOfTime, Trouble, Undecided
from zanim.runtime.values import Value, ordered
from zanim.solver.axioms import Axioms
from zanim.solver.compiler import Compiler
from zanim.solver.recovering import Site
from zanim.solver.steps import Goal
from zanim.syntax.nodes import Markup

if TYPE_CHECKING:
    from zanim.solver.constants import Constants

Scopes: TypeAlias = Mapping[str, frozenset[Value]]

# Lowering recurses through every definition that a term builds on, and has no time limit.
_ROOM_TO_LOWER = Limits(timeout=inf)


class Question(NamedTuple):
    schema: Schema
    known: Mapping[str, Value]


class Engine:
    """Holds everything compiled for one specification, one set of scopes and one set of pinned constants.

    `chosen` gives values that an earlier engine chose for loose constants; they are kept if the axioms still allow.
    """

    def __init__(
        self,
        specification: Specification,
        limits: Limits = Limits(),  # noqa: B008
        scopes: Mapping[str, frozenset[Value]] = {},
        pins: Mapping[str, Value] = {},
        chosen: Mapping[str, Value] = {},
    ) -> None:
        self.specification, self.limits, self.scopes, self.pins = specification, limits, scopes, pins
        self.ask: Callable[[str, Type], Value | None] | None = None
        self.lowering = Lowering(specification)
        self.axioms = Axioms(self.lowering)
        integers = ordered(scopes[INTEGER.name]) if INTEGER.name in scopes else None
        self.compiler = Compiler(self.lowering, integers, self.scope_of, self._axiomatic)
        self._earlier = chosen
        self._constants: Constants | None = None
        self._goals: dict[tuple[Term, tuple[Var, ...], frozenset[str]], tuple[Goal, tuple[str, ...]]] = {}

    def scope_of(self, given: str) -> frozenset[str] | None:
        return self.scopes[given] if given in self.scopes else self.axioms.implied_scope(given)

    def _axiomatic(self, constant: Constant, *sets: Value) -> Value:
        if self._constants is None:
            from zanim.solver.constants import Constants

            self._constants = Constants(self.axioms, self.compiler, self.pins, self._earlier)
        self._constants.ask, self._constants.limits = self.ask, self.limits
        return self._constants.value(constant, *sets)

    @property
    def chosen(self) -> Mapping[str, Value]:
        """The loose constants that have been given a value."""
        kept = {name: value for name, value in self._earlier.items() if name not in self.pins}
        return kept | (self._constants.chosen if self._constants else {})

    def take_notes(self) -> list[str]:
        """What has been chosen since the last call."""
        if self._constants is None:
            return []
        notes, self._constants.notes = self._constants.notes, []
        return notes

    def named(self, name: str) -> Schema:
        with limited(_ROOM_TO_LOWER):
            return self.lowering.defined(self.specification.globals[name])

    def schema(self, checked: Checked, local: Collection[str] = ()) -> Schema:
        with limited(_ROOM_TO_LOWER):
            return self.lowering.schema(checked.term, Scope(checked.findings, outer=local))

    def predicate(self, checked: Checked, local: Collection[str] = ()) -> Term:
        with limited(_ROOM_TO_LOWER):
            return self.lowering.predicate(checked.term, Scope(checked.findings, outer=local))

    def expression(self, checked: Checked, local: Collection[str] = ()) -> Term:
        with limited(_ROOM_TO_LOWER):
            return self.lowering.expression(checked.term, Scope(checked.findings, outer=local))

    @contextmanager
    def budgeted(self, limits: Limits | None = None) -> Iterator[None]:
        """Run compiled code within the limits. Whatever stops it comes out as `Undecided`."""
        limits = limits or self.limits
        try:
            with limited(limits):
                yield
        except OutOfTime as late:
            if late.cause is not None:
                stopped = Undecided(
                    f"the time limit of {limits.timeout:g} s ran out: {late.cause.reason}", late.cause.remedy
                )
                stopped.sites = late.cause.sites
                raise stopped from None
            doing = f" while trying values for {late.subject}" if late.subject else ""
            reason = f"the time limit of {limits.timeout:g} s ran out{doing}"
            raise Undecided(reason, f"set timeout {max(1, round(limits.timeout * 10))}") from None
        except RecursionError:
            raise Undecided("a value or term is nested too deeply") from None
        except MemoryError:
            raise Undecided("memory ran out") from None

    def evaluate(self, term: Term, known: Mapping[str, Value] = {}) -> Value:
        """The value of an expression, or the truth of a predicate."""
        values = {variable: known[variable.name] for variable in term.free}
        with self.budgeted():
            try:
                return self.compiler.value(term, values)
            except Trouble as trouble:
                trouble.sites.append(Site(term, values, None))
                raise

    def goal(self, schema: Schema, known: Collection[str]) -> tuple[Goal, tuple[str, ...]]:
        """The goal of finding the schema's other variables, and their names in the order of its output."""
        variables = tuple(schema.variables.values())
        key = schema.predicate, variables, frozenset(known)
        if key not in self._goals:
            given = in_order(each for each in schema.predicate.free.union(variables) if each.name in known)
            wanted = tuple(name for name in schema.variables if name not in known)
            output = tuple_of(schema.variables[name] for name in wanted)
            self._goals[key] = Goal((Conjunct(schema.predicate),), given, output, ordered=True, choosing=True), wanted
        return self._goals[key]

    def solve(self, schema: Schema, known: Mapping[str, Value]) -> Solutions:
        """Each way to give values to the rest of the schema's variables. Names that it lacks are ignored."""
        goal, wanted = self.goal(schema, known)
        arguments = [known[variable.name] for variable in goal.known]
        return Solutions(self, Question(schema, known), self.compiler.deferred(goal), arguments, wanted)

    def provisos(self, term: Term) -> list[str]:
        """The scopes and choices that an answer about the term rests on."""
        choices = self._constants.choices if self._constants else {}
        if not (choices or self.scopes or self.axioms.assumed):
            return []
        constants, types = self.axioms.reach(term)
        found = [
            f"within the scope {name} == {value_text(elements, Power(Given(name)))}"
            for name, elements in self.scopes.items()
            if Given(name) in types
        ]
        found += (text for name, text in self.axioms.assumed.items() if Given(name) in types)
        return found + [choices[name] for name in self.specification.globals if name in choices and name in constants]

    def describe(self, trouble: Trouble, markup: Markup = "unicode") -> str:
        from zanim.solver.locating import describe

        return describe(self, trouble, markup)

    def plan_text(self, schema: Schema, known: Collection[str], markup: Markup = "unicode") -> str:
        from zanim.solver.outlining import outline

        with self.budgeted():
            return outline(self.goal(schema, known)[0], self.compiler, markup)


class Solutions(Iterator[dict[str, Value]]):
    """Solutions, lazily, without repeats and in a stable order.

    It stops only if there are certainly no more; otherwise `next` raises `Undefined` or `Undecided`.
    """

    def __init__(
        self, engine: Engine, question: Question, plan: Plan, arguments: list[Value], wanted: tuple[str, ...]
    ) -> None:
        self._engine, self._plan, self._arguments, self._wanted = engine, plan, arguments, wanted
        self._given = {name: question.known[name] for name in question.schema.variables if name in question.known}
        # None once it has had an answer.
        self._question: Question | None = question
        self._found = _Found()
        self._running: tuple[Search, Iterator[Value]] | None = None
        # Whether a fresh element of a given set stood for all the others, so that more solutions differ only in names.
        self.invented = False

    def __next__(self) -> dict[str, Value]:
        if self._running is None:
            search = widening(self._engine.compiler.integers)
            self._running = search, search.rounds(self._plan, self._arguments)
        search, candidates = self._running
        # A generator that an exception has passed through would seem complete, so the next call starts again.
        self._running, search.allowance = None, None
        with self._engine.budgeted():
            for candidate in candidates:
                if self._found.add(candidate):
                    self._running, self._question = (search, candidates), None
                    self.invented |= bool(search.invented)
                    return self._given | dict(zip(self._wanted, candidate, strict=True))
            try:
                search.conclude(self._found)
            except Trouble as trouble:
                trouble.question = self._question
                raise
        self._running = search, candidates
        raise StopIteration


class _Found:
    """The solutions so far. One that holds a symbolic set may not be comparable, and then counts as new."""

    def __init__(self) -> None:
        self._seen: set[Value] = set()
        self._first: list[Value] = []

    def __contains__(self, solution: object) -> bool:
        try:
            # Most steps want one solution, so the first is not hashed until there is a second.
            while self._first:
                self._seen.add(self._first.pop())
            return solution in self._seen
        except Undecided:
            return False

    def add(self, solution: Value) -> bool:
        if (self._first or self._seen) and solution in self:
            return False
        self._first.append(solution)
        return True
