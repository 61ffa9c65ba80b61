"""Giving values to the constants that axioms declare, each when it is first needed.

A function or set that rules define point by point is evaluated on demand. Any other constant is solved for, together
with those that share an axiom with it. Where the axioms leave a choice, zanim makes one and says so.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from math import inf

from zanim.checker.types import INTEGER, Given, Power, Type
from zanim.core.building import element_type, equal, number
from zanim.core.conjuncts import Conjunct
from zanim.core.quoting import term_text, value_text
from zanim.core.terms import FUNCTION_SPACES, Call, Carrier, Constant, Datum, Term, Var, bare
from zanim.runtime.carriers import is_whole
from zanim.runtime.shapes import Shape
from zanim.runtime.spaces import FunctionSpace
from zanim.runtime.symbolic import known_size, settled
from zanim.runtime.trouble import Trouble, Undecided, Undefined
from zanim.runtime.values import Value
from zanim.solver.axioms import Axiom, Axioms, constants_in
from zanim.solver.compiler import Compiler
from zanim.solver.equations import Function, Members, Setting
from zanim.solver.groups import Group, Parameters
from zanim.solver.inverting import is_relation
from zanim.solver.rules import defined_by, function_rules, mentions, set_rules

# A function with no more arguments than this is written out, so that every axiom about it can be checked.
_SMALL = 200
# How many elements of a scope are offered to a constant before any value will do.
_FEW = 10


class Constants:
    def __init__(
        self, axioms: Axioms, compiler: Compiler, pins: Mapping[str, Value], earlier: Mapping[str, Value]
    ) -> None:
        self._axioms, self._pins, self._earlier = axioms, pins, earlier
        self._values: dict[tuple[Constant, tuple[Value, ...]], Value] = {}
        self._underway: set[Constant] = set()
        self.compiler = compiler
        self.ask: Callable[[str, Type], Value | None] | None = None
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
                raise Undecided(f"the axioms for {name} depend on its own value", f"let {name} == ...")
            self._find(constant, parameters)
        return self._values[key]

    def _chose(self, constant: Constant, what: str) -> None:
        name = constant.target.name
        if name not in self.choices:
            self.choices[name] = what
            self.notes.append(f"{what} (to pin it: let {name} == ...)")

    def _about(self, constant: Constant) -> list[Conjunct]:
        return [axiom.conjunct for axiom in self._axioms.near(constant) if constant in axiom.about]

    def _find(self, constant: Constant, parameters: Parameters) -> None:
        key = constant, tuple(parameters.values())
        if not self._is_ruled(constant, parameters):
            self._solve_group(constant, parameters)
            return
        self._values[key] = value = self._ruled(constant, parameters)
        size = value.arguments_possible() if isinstance(value, Function) else None
        if isinstance(size, int) and size <= _SMALL:
            try:
                self._values[key] = settled(value)
                self._verify(constant, parameters)
            except Undefined:
                self._values[key] = value
            except BaseException:
                del self._values[key]
                raise

    def _declared(self, constant: Constant, parameters: Parameters) -> Value:
        for term, _, _ in self._about(constant):
            match term:
                case Call("∈", (element, elements)) if element is constant:
                    return self.compiler.value(elements, parameters, written=False)
        return self.compiler.carrier(constant.type)

    def _is_ruled(self, constant: Constant, parameters: Parameters) -> bool:
        if not isinstance(constant.type, Power) or constant.target.name in self._pins:
            return False
        about = self._about(constant)
        if any(defined_by(conjunct.term) is constant for conjunct in about):
            return False
        if any(exact or mentions(rule, constant) for each in about for rule, exact in set_rules(constant, each)):
            return True
        if not is_relation(constant) or not any(_is_function(constant, conjunct.term) for conjunct in about):
            return False
        rules = [rule for conjunct in about for rule in function_rules(constant, conjunct)]
        if any(rule.variables and rule.result is not None for rule in rules):
            return True
        try:
            space = self._declared(constant, parameters)
        except Undecided:
            return False
        if not isinstance(space, FunctionSpace) or (size := known_size(space.operands[0])) is None:
            return False
        return size == inf if "total" in space.form and not rules else size > _SMALL and "total" in space.form

    def _ruled(self, constant: Constant, parameters: Parameters) -> Value:
        setting = Setting(constant, parameters, self.compiler, self._chose)
        about, space = self._about(constant), self._declared(constant, parameters)
        memberships = [rule for conjunct in about for rule in set_rules(constant, conjunct)]
        is_function = is_relation(constant) and any(_is_function(constant, conjunct.term) for conjunct in about)
        rules = [rule for conjunct in about for rule in function_rules(constant, conjunct)] if is_function else []
        if memberships and not any(rule.result is not None for rule in rules):
            shape = Shape()
            shape.member_of(space)
            shape.within(self.compiler.carrier(element_type(constant)))
            return Members(setting, memberships, shape.universe())
        function = Function(setting, rules, constant.type, space)
        for term, _, _ in about:
            match term:
                case Call("=", (Call("dom", (subject,)), arguments)) if subject is constant:
                    if not mentions(arguments, constant):
                        function.with_domain(self.compiler.value(arguments, parameters))
        return function

    def _verify(self, constant: Constant, parameters: Parameters) -> None:
        name = constant.target.name
        for term, origin, _ in self._about(constant):
            try:
                holds = self.compiler.value(term, parameters)
            except Trouble:
                continue
            if not holds:
                place = f" at {origin.span}" if origin else ""
                reason = f"the values that zanim found for {name} break the axiom {term_text(term)}{place}"
                raise Undecided(reason, f"let {name} == ...")

    def _group(self, constant: Constant, parameters: Parameters) -> tuple[list[Constant], list[Axiom]]:
        members, axioms = [constant], list[Axiom]()
        for member in members:
            for axiom in self._axioms.near(constant):
                if member in axiom.about and axiom not in axioms and not self._is_rule(axiom, parameters):
                    axioms.append(axiom)
                    members += [
                        other
                        for other in constants_in(axiom.conjunct.term)
                        if other not in members and other.children == constant.children
                        if (other, tuple(parameters.values())) not in self._values and other not in self._underway
                        if not self._is_ruled(other, parameters)
                    ]
        return members, axioms

    def _is_rule(self, axiom: Axiom, parameters: Parameters) -> bool:
        """Whether the axiom defines a constant that is evaluated on demand, rather than constraining the others."""
        return any(
            (set_rules(each, axiom.conjunct) or (is_relation(each) and function_rules(each, axiom.conjunct)))
            or _is_declaration(each, axiom.conjunct.term)
            for each in axiom.about
            if isinstance(each.type, Power) and self._is_ruled(each, parameters)
        )

    def _solve_group(self, constant: Constant, parameters: Parameters) -> None:
        self._underway.add(constant)
        members = [constant]
        try:
            members, axioms = self._group(constant, parameters)
            self._underway.update(members)
            group = Group(members, axioms, parameters, self.compiler)
            for member, variable in group.variables.items():
                if member.target.name in self._pins:
                    group.require(variable, self._pins[member.target.name])
            solution = self._first(group, constant)
            loose = [member for member, variable in group.variables.items() if group.is_loose(variable, solution)]
            for position, member in enumerate(loose):
                taken = [solution[group.variables[each]] for each in loose[:position] if each.type == member.type]
                for wish in self._wishes(member, group.variables[member], taken):
                    if (better := group.prefer(wish)) is not None:
                        solution = better
                        break
        finally:
            self._underway.difference_update(members)
        for member, variable in group.variables.items():
            self._values[member, tuple(parameters.values())] = solution[variable]
        for member in loose:
            name, value = member.target.name, solution[group.variables[member]]
            if not member.children:
                self.chosen[name] = value
            self._chose(member, f"{name} is loosely specified; zanim chose {value_text(value, member.type)}")
            if name in self._earlier and self._earlier[name] == value:
                self.notes.pop()

    def _first(self, group: Group, constant: Constant) -> dict[Var, Value]:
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
            names = ", ".join(member.target.name for member in group.variables)
            pinned = " with the values given" if group.required else ""
            raise Undefined(f"the axioms for {names}{group.place()} cannot hold{pinned}")
        return solution

    def _wishes(self, constant: Constant, variable: Var, taken: list[Value]) -> Iterator[Term]:
        """The least value is often a useless one, such as a capacity of 0, or the same element for two names."""
        name = constant.target.name
        if name in self._earlier:
            yield equal(variable, Datum(self._earlier[name], variable.type))
        if variable.type == INTEGER:
            yield from (Call("≥", (variable, number(least))) for least in (3, 2, 1))
        elif isinstance(variable.type, Given):
            scope = self.compiler.carrier(variable.type).scope
            unused = sorted((scope or set()) - {each for each in self._values.values() if isinstance(each, str)})
            for element in [name] if scope is None or name in scope else unused[:_FEW]:
                if element not in taken:
                    yield equal(variable, Datum(element, variable.type))
        elif isinstance(variable.type, Power):
            yield from (Call("≥", (Call("#", (variable,), INTEGER), number(least))) for least in (2, 1))


def _is_declaration(constant: Constant, term: Term) -> bool:
    return isinstance(term, Call) and term.operator == "∈" and term.children[0] is constant


def _is_function(constant: Constant, term: Term) -> bool:
    space = bare(term.children[1]) if _is_declaration(constant, term) else None
    return isinstance(space, Call) and (space.operator in FUNCTION_SPACES or "seq" in space.operator)
