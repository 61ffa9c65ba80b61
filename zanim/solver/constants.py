"""Giving values to the constants that axioms declare, each when it is first needed.

A function or set that rules define point by point is evaluated on demand. Any other constant is solved for, together
with those that share an axiom with it. Where the axioms leave a choice, zanim makes one and says so.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress

from zanim.checker.types import INTEGER, Given, Power, Type
from zanim.core.building import conjunction, number
from zanim.core.conjuncts import Conjunct, clauses
from zanim.core.quoting import term_text, value_text
from zanim.core.terms import Binder, Call, Carrier, Constant, Term, Var, subterms
from zanim.runtime.budget import Limits, briefly, limited
from zanim.runtime.carriers import is_whole
from zanim.runtime.symbolic import settled
from zanim.runtime.trouble import Premature, Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.solver.axioms import Axiom, Axioms, constants_in
from zanim.solver.compiler import Compiler
from zanim.solver.demand import SMALL, OnDemand
from zanim.solver.groups import Group, Parameters
from zanim.solver.implicit import Cornered
from zanim.solver.members import Members
from zanim.solver.rules import is_declaration

# How many elements of a scope are offered to a constant before any value will do.
_FEW = 10
# How far to search for a counterexample to an axiom.
_CHECKED = 2000

Key = tuple[Constant, tuple[Value, ...]]
Solution = dict[Var, Value]


class Constants:
    def __init__(
        self, axioms: Axioms, compiler: Compiler, pins: Mapping[str, Value], earlier: Mapping[str, Value]
    ) -> None:
        self._axioms, self._pins, self._earlier = axioms, pins, earlier
        self._values: dict[Key, Value] = {}
        self._underway: set[Constant] = set()
        self._on_demand = OnDemand(axioms, compiler, pins)
        self.compiler = compiler
        self.ask: Callable[[str, Type], Value | None] | None = None
        self.limits = Limits()
        self.chosen: dict[str, Value] = {}
        # What was decided about each constant that its axioms left open, and the part not yet told to the user.
        self.choices: dict[str, str] = {}
        self.notes: list[str] = []

    def value(self, term: Constant, *sets: Value) -> Value:
        formals: list[Term] = []
        parameters: dict[Var, Value] = {}
        for name, actual, elements in zip(term.target.formals, term.actuals, sets, strict=True):
            if is_whole(elements):
                formals.append(Carrier(actual))
            else:
                formals.append(formal := Var(name, Power(actual)))
                parameters[formal] = elements
        constant = Constant(term.target, term.type, term.actuals, tuple(formals))
        key = constant, tuple(parameters.values())
        if key not in self._values:
            if constant in self._underway:
                name = constant.target.name
                raise Premature(f"the axioms for {name} depend on its own value", f"let {name} == ...")
            # A value must not depend on how brief the question was that first needed it.
            with limited(self.limits):
                self._find(constant, parameters)
        return self._values[key]

    def chose(self, constant: Constant, what: str) -> None:
        name = constant.target.name
        if name not in self.choices:
            self.choices[name] = what
            self.notes.append(f"{what} (to pin it: let {name} == ...)")

    def contradiction(self, reason: str, about: Term) -> Trouble:
        """Axioms are blamed only if no earlier choice could be."""
        reached = self._axioms.reach(about).constants
        if earlier := [name for name in self.choices if name in reached]:
            return Undecided(f"{reason}, given what was chosen for {', '.join(earlier)}", f"let {earlier[0]} == ...")
        return Undefined(reason)

    def _find(self, constant: Constant, parameters: Parameters) -> None:
        if not (self._on_demand.suits(constant, parameters) and self._by_rules(constant, parameters)):
            self._solve_for(constant, parameters)

    def _by_rules(self, constant: Constant, parameters: Parameters) -> bool:
        """Give it the value that its rules do. False if that needs choices which are better made all at once."""
        key, name = (constant, tuple(parameters.values())), constant.target.name
        self._values[key] = value = self._on_demand.value(constant, parameters, self)
        is_kept = False
        try:
            broken = self._broken_axiom(self._checkable(constant, key), parameters)
            is_kept = not broken and not (value.too_large and isinstance(value.too_large[1], Cornered))
        finally:
            if not is_kept:
                del self._values[key]
                self.compiler.forget()
        if not is_kept:
            if self.choices.pop(name, None) is None:
                raise Undecided(
                    f"the values that zanim found for {name} break the axiom {broken}", f"let {name} == ..."
                )
            self.notes = [note for note in self.notes if not note.startswith(f"{name} ")]
            self._on_demand.unsuited.add(constant)
        return is_kept

    def _checkable(self, constant: Constant, key: Key) -> list[Conjunct]:
        """The axioms to hold a value against. A small function is first written out, so that all of them can be."""
        value = self._values[key]
        if isinstance(value, Members):
            return value.claims
        if not (isinstance(size := value.arguments_possible(), int) and size <= SMALL):
            return []
        with suppress(Undefined):
            self._values[key] = settled(value)
        return self._axioms.about(constant)

    def _broken_axiom(self, axioms: list[Conjunct], parameters: Parameters) -> str:
        for term, origin, _ in axioms:
            with suppress(Trouble), briefly(_CHECKED):
                if not self.compiler.value(term, parameters):
                    return term_text(term) + (f" at {origin.span}" if origin else "")
        return ""

    def _group(self, start: list[Constant], parameters: Parameters, joins: Callable[[Constant, Axiom], bool]) -> Group:
        """The constants, and those without a value yet that are joined to them by axioms."""
        members, axioms, first = list(start), list[Axiom](), start[0]
        for member in members:
            for axiom in self._axioms.near(first):
                if joins(member, axiom) and axiom not in axioms:
                    axioms.append(axiom)
                    members += [
                        other
                        for other in constants_in(axiom.conjunct.term)
                        if other not in members and other.children == first.children
                        if (other, tuple(parameters.values())) not in self._values and other not in self._underway
                        if not self._on_demand.suits(other, parameters)
                    ]
        group = Group(members, axioms, parameters, self.compiler)
        for member, variable in group.variables.items():
            if member.target.name in self._pins:
                group.require(variable, self._pins[member.target.name])
        return group

    @contextmanager
    def _solving(self, *constants: Constant) -> Iterator[None]:
        new = set(constants) - self._underway
        self._underway |= new
        try:
            yield
        finally:
            self._underway -= new

    def _solve_for(self, constant: Constant, parameters: Parameters) -> None:
        def constrains(member: Constant, axiom: Axiom) -> bool:
            return member in axiom.about and not self._on_demand.is_rule(axiom, parameters)

        with self._solving(constant):
            group = self._group([constant], parameters, constrains)
            members = list(group.variables)
            with self._solving(*members):
                solution, loose = self._preferred(group, members, self._first(group, constant))
                if loose:
                    solution, loose = self._fit_for_later(group, parameters, solution) or (solution, loose)
        for member, variable in group.variables.items():
            self._values[member, tuple(parameters.values())] = solution[variable]
        for member in loose:
            name, value = member.target.name, solution[group.variables[member]]
            if not member.children:
                self.chosen[name] = value
            self.chose(member, f"{name} is loosely specified; zanim chose {value_text(value, member.type)}")
            with suppress(Trouble):
                if name in self._earlier and self._earlier[name] == value:
                    self.notes.pop()

    def _preferred(self, group: Group, members: list[Constant], solution: Solution) -> tuple[Solution, list[Constant]]:
        """The solution that best grants the wishes for those members that are loose, and which those are."""
        loose = group.loose(members, solution)
        for position, member in enumerate(loose):
            taken = [solution[group.variables[each]] for each in loose[:position] if each.type == member.type]
            for wish in self._wishes(member, group, taken):
                if (better := group.prefer(wish)) is not None:
                    solution = better
                    break
        return solution, loose

    def _fit_for_later(
        self, group: Group, parameters: Parameters, solution: Solution
    ) -> tuple[Solution, list[Constant]] | None:
        """Another choice, if this one would break an axiom that is about some other constant."""

        def constrains(member: Constant, axiom: Axiom) -> bool:
            term = axiom.conjunct.term
            if member not in axiom.mentioned:
                return False
            is_ground = not any(clause.variables for clause in clauses(term))
            is_claim = is_ground and not any(is_declaration(each, term) for each in axiom.about)
            return is_claim or not self._on_demand.is_rule(axiom, parameters)

        members = list(group.variables)
        with suppress(Trouble):
            wider = self._group(members, parameters, constrains)
            if len(wider.axioms) > len(group.axioms):
                for variable, value in group.required.items():
                    wider.require(variable, value)
                with self._solving(*wider.variables):
                    kept = wider.soon(*(wider.has_value(variable, value) for variable, value in solution.items()))
                    if kept is None and (other := wider.soon()) is not None:
                        return self._preferred(wider, members, other)
        return None

    def _first(self, group: Group, constant: Constant) -> Solution:
        name = constant.target.name
        try:
            solution = group.solved([])
        except Undecided as trouble:
            answer = self.ask(name, constant.type) if self.ask else None
            if answer is None:
                raise Undecided(f"no value was found for {name}: {trouble.reason}", f"let {name} == ...") from None
            group.require(group.variables[constant], answer)
            self.chosen[name] = answer
            solution = group.solved([])
        if solution is None:
            raise self._impossible(group)
        return solution

    def _impossible(self, group: Group) -> Trouble:
        names = ", ".join(member.target.name for member in group.variables)
        reason = f"the axioms for {names}{group.place()} cannot hold"
        axioms = conjunction(axiom.conjunct.term for axiom in group.axioms)
        if given := self._exhausted(axioms):
            return Undecided(f"{reason} while {given} is open to any number of elements", f"scope {given} 3")
        return self.contradiction(reason + (" with the values given" if group.required else ""), axioms)

    def _exhausted(self, axioms: Term) -> str:
        """An open given set of which the axioms say something about every element."""
        for part in subterms(axioms):
            types = [variable.type for variable in part.variables] if isinstance(part, Binder) else []
            if isinstance(part, Call) and part.operator in ("=", "⊆", "partition"):
                types = [operand.element for operand in part.children if isinstance(operand, Carrier)]
            for type_ in types:
                if isinstance(type_, Given) and (given := self.compiler.carrier(type_).given):
                    return str(given)
        return ""

    def _wishes(self, constant: Constant, group: Group, taken: list[Value]) -> Iterator[Term]:
        """The least value is often a useless one, such as a capacity of 0, or the same element for two names."""
        name, variable = constant.target.name, group.variables[constant]
        if name in self._earlier:
            yield group.has_value(variable, self._earlier[name])
        if variable.type == INTEGER:
            yield from (Call("≥", (variable, number(least))) for least in (3, 2, 1))
        elif isinstance(variable.type, Given):
            scope = self.compiler.carrier(variable.type).scope
            unused = sorted((scope or set()) - {each for each in self._values.values() if isinstance(each, str)})
            for element in [name] if scope is None or name in scope else unused[:_FEW]:
                if element not in taken:
                    yield group.has_value(variable, element)
        elif isinstance(variable.type, Power):
            yield from (Call("≥", (Call("#", (variable,), INTEGER), number(least))) for least in (2, 1))
