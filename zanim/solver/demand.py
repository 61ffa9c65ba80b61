"""Telling which constants are evaluated on demand, point by point, and making their values."""

from __future__ import annotations

from collections.abc import Container
from math import inf

from zanim.checker.types import Power
from zanim.core.building import element_type
from zanim.core.conjuncts import Conjunct
from zanim.core.terms import Constant
from zanim.runtime.shapes import Shape
from zanim.runtime.spaces import FunctionSpace, Sequences
from zanim.runtime.symbolic import Symbolic, known_size
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import Value
from zanim.solver.axioms import Axiom, Axioms
from zanim.solver.compiler import Compiler
from zanim.solver.equations import Function
from zanim.solver.groups import Parameters
from zanim.solver.inverting import is_relation
from zanim.solver.members import Members
from zanim.solver.pointwise import Record, Setting
from zanim.solver.rules import (
    Rule,
    asks_for_domain,
    declares_function,
    declares_total,
    defined_by,
    function_rules,
    is_declaration,
    mentions,
    set_rules,
    stated_domain,
)

# A function with no more arguments than this is written out, so that every axiom about it can be checked.
SMALL = 200


class OnDemand:
    def __init__(self, axioms: Axioms, compiler: Compiler, pinned: Container[str]) -> None:
        self._axioms, self._compiler, self._pinned = axioms, compiler, pinned
        # Those whose rules turned out not to be enough.
        self.unsuited: set[Constant] = set()

    def _space(self, constant: Constant, parameters: Parameters) -> Value:
        for term, _, _ in self._axioms.about(constant):
            if is_declaration(constant, term):
                return self._compiler.value(term.children[1], parameters, written=False)
        return self._compiler.carrier(constant.type)

    def _is_function(self, constant: Constant) -> bool:
        about = self._axioms.about(constant)
        return is_relation(constant) and any(declares_function(constant, conjunct.term) for conjunct in about)

    def suits(self, constant: Constant, parameters: Parameters) -> bool:
        if not isinstance(constant.type, Power) or constant.target.name in self._pinned or constant in self.unsuited:
            return False
        about = self._axioms.about(constant)
        if any(defined_by(conjunct.term) is constant for conjunct in about):
            return False
        memberships = [rule for conjunct in about for rule in set_rules(constant, conjunct)]
        if any(rule.decided is not None or mentions(rule.admitted, constant) for rule in memberships):
            return True
        if not self._is_function(constant):
            return False
        rules = [rule for conjunct in about for rule in function_rules(constant, conjunct)]
        has_domain = any(
            declares_total(constant, term) or stated_domain(constant, term, is_sequence=True) for term, _, _ in about
        )
        equations = [rule for rule in rules if rule.variables and rule.result is not None]
        if any(has_domain or not asks_for_domain(rule, constant) for rule in equations):
            return True
        try:
            space = self._space(constant, parameters)
        except Undecided:
            return False
        if not isinstance(space, FunctionSpace) or "total" not in space.form:
            return False
        size = known_size(space.operands[0])
        return size is not None and (size > SMALL if rules else size == inf)

    def is_rule(self, axiom: Axiom, parameters: Parameters) -> bool:
        """Whether the axiom defines a constant that is evaluated on demand, rather than constraining the others."""
        return any(
            _is_read(each, axiom.conjunct)
            for each in axiom.about
            if isinstance(each.type, Power) and self.suits(each, parameters)
        )

    def value(self, constant: Constant, parameters: Parameters, record: Record) -> Value:
        about, space = self._axioms.about(constant), self._space(constant, parameters)
        later = tuple(
            axiom.conjunct
            for axiom in self._axioms.near(constant)
            if constant in axiom.mentioned and constant not in axiom.about and not _defines(axiom)
        )
        setting = Setting(constant, parameters, self._compiler, (), later, record)
        rules = self._function_rules(constant, parameters) if self._is_function(constant) else []
        made: Symbolic
        if any(set_rules(constant, each) for each in about) and not any(rule.result is not None for rule in rules):
            made = self._members(setting, about, space)
        else:
            made = self._function(setting, about, space, rules)
        return self._compiler.labelled(made, (constant, tuple(parameters)), tuple(parameters.values()))

    def _function_rules(self, function: Constant, parameters: Parameters) -> list[Rule]:
        """An equation that only uses the function, to define another that is evaluated on demand, is not one."""
        found = []
        for axiom in self._axioms.near(function):
            if function in axiom.about:
                uses = {
                    rule.claim
                    for other in axiom.about
                    if other is not function and is_relation(other) and self.suits(other, parameters)
                    for rule in function_rules(other, axiom.conjunct)
                    if rule.result is not None and not any(mentions(each, function) for each in rule.patterns)
                }
                rules = function_rules(function, axiom.conjunct)
                found += [rule for rule in rules if rule.result is not None or rule.claim not in uses]
        return found

    def _members(self, setting: Setting, about: list[Conjunct], space: Value) -> Members:
        constant = setting.constant
        rules = [rule for conjunct in about for rule in set_rules(constant, conjunct)]
        others = [each for each in about if not (is_declaration(constant, each.term) or set_rules(constant, each))]
        shape = Shape()
        shape.member_of(space)
        shape.within(self._compiler.carrier(element_type(constant)))
        return Members(setting._replace(others=tuple(others)), rules, shape.universe())

    def _function(self, setting: Setting, about: list[Conjunct], space: Value, rules: list[Rule]) -> Function:
        constant = setting.constant
        domains = {each: stated_domain(constant, each.term, isinstance(space, Sequences)) for each in about}
        others = [each for each in about if domains[each] is None and not _is_read(constant, each)]
        function = Function(setting._replace(others=tuple(others)), rules, constant.type, space)
        for domain in filter(None, domains.values()):
            function.with_domain(self._compiler.value(domain, setting.values))
        return function


def _defines(axiom: Axiom) -> bool:
    """Whether it only declares or defines what it is about, in terms of whatever else it mentions."""
    conjunct = axiom.conjunct
    return defined_by(conjunct.term) in axiom.about or any(_is_read(each, conjunct) for each in axiom.about)


def _is_read(constant: Constant, axiom: Conjunct) -> bool:
    return bool(
        is_declaration(constant, axiom.term)
        or set_rules(constant, axiom)
        or (is_relation(constant) and function_rules(constant, axiom))
    )
