"""The types of function applications, of operators and of relations."""

from __future__ import annotations

from collections.abc import Sequence

from zanim.checker import hints
from zanim.checker.findings import Global
from zanim.checker.inference import Scope
from zanim.checker.schemas import SchemaRules
from zanim.checker.toolkit import relation
from zanim.checker.types import Open, Power, Product, Type
from zanim.checker.unification import FAULTY
from zanim.checker.wording import counted
from zanim.syntax import nodes

_SHOWN_AS = {"negate": "-", "iter²": "iteration", "⦇⦈": "⦇ ⦈"}


class OperationRules(SchemaRules):
    def application(self, term: nodes.Application, scope: Scope) -> Type:
        if isinstance(term.function, nodes.Name) and self.environment.is_generic_operator(term.function.text):
            operation = nodes.Operation(term.span, term.function, (term.argument,))
            if not term.function.actuals and (target := self.generic_operator(operation, scope)):
                return self.read_as(term, operation, self.instantiation(operation, target, scope))
        errors = self.errors
        function = self.expression(term.function, scope)
        if self.errors > errors:
            function = FAULTY
        argument = self.expression(term.argument, scope)
        sides = self._function_sides(function)
        if sides is None and argument is FAULTY and isinstance(term.argument, nodes.Name):
            return FAULTY  # The word is more likely an operator that Z lacks.
        if sides is None and hints.runs_on(term):
            self.report_run_on(term)
            return FAULTY
        if sides is None:
            message = f"{self.subject(term.function)} is not a function, but {self.subject(term.argument)} follows it"
            notes = hints.for_application(self, term, function, argument)
            return self.report("not-a-function", message, term.span, [self.label(term.function, function)], notes)
        if self.unifier.unify(sides[0], argument):
            return sides[1]
        self._wrong_argument(term, sides[0], argument)
        # With one of several arguments wrong, the function itself is still the one that was meant.
        return sides[1] if sides[1].settled and self.diagnostics[-1].span != term.argument.span else FAULTY

    def report_run_on(self, term: nodes.Application) -> None:
        span = term.argument.span
        self.report("missing-line-break", hints.RUN_ON, span, notes=hints.for_line_break(term))

    def _function_sides(self, type_: Type) -> tuple[Type, ...] | None:
        """The types of a function's argument and result."""
        if type(type_) is Power and type(type_.element) is Product and len(type_.element.items) == 2:
            return type_.element.items
        sides = Open(), Open()
        return sides if self.unifier.unify(relation(*sides), type_) else None

    def _wrong_argument(self, term: nodes.Application, wanted: Type, found: Type) -> None:
        function, argument = self.subject(term.function), term.argument
        message = f"{function} must be applied to {self.phrase(wanted)}"
        wanted = self.unifier.head(wanted)
        if isinstance(wanted, Product) and isinstance(argument, nodes.Display) and argument.kind == "tuple":
            if len(wanted.items) != len(argument.items):
                message = f"{function} takes {counted(len(wanted.items), 'argument')}, not {len(argument.items)}"
            else:
                for place, (item, item_type) in enumerate(zip(argument.items, wanted.items, strict=True), 1):
                    if not self.unifier.unify(item_type, self.findings.types[item]):
                        message = f"argument {place} of {function} must be {self.phrase(item_type)}"
                        argument, found, wanted = item, self.findings.types[item], item_type
                        break
        notes = hints.for_misreading(self, term) or hints.for_value(self, argument, found, wanted)
        self.report("type-mismatch", message, argument.span, [self.label(argument, found)], notes)

    def generic_operator(self, term: nodes.Operation, scope: Scope) -> Global | None:
        """The generic that an operation gives parameters to, unless it applies a function."""
        name = term.operator.text
        target = self.target(term.operator, scope) if self.environment.is_generic_operator(name) else None
        if target is None or len(target.formals) - target.unwritten != len(term.operands):
            return None
        # A user's own function may be called `id` or `bag`.
        return None if target.kind == "constant" and name not in self.environment.operators.templates else target

    def instantiation(self, term: nodes.Operation, target: Global, scope: Scope) -> Type:
        role = f"{'each side' if len(term.operands) == 2 else 'the operand'} of {target.name}"
        actuals: tuple[Type, ...] = ()
        for operand, found in [(operand, self.expression(operand, scope)) for operand in term.operands]:
            actual = self.element_of(operand, found, role, hints.ARROWS if target.name == "→" else ())
            if actual is None:
                return FAULTY
            actuals += (actual,)
        type_ = self.refer(term.operator, target, actuals + self.unwritten_actuals(target))
        self.findings.types[term.operator] = type_
        self.findings.instantiations.add(term)
        return type_

    def operate(self, term: nodes.Operation, found: Sequence[Type], scope: Scope) -> Type:
        """The type of an operator applied to operands of the types found."""
        function = self.expression(term.operator, scope)
        sides = self._function_sides(function)
        if sides is None:
            message = f"the operator `{term.operator.text}` is not a function"
            return self.report("not-a-function", message, term.operator.span, [self.label(term.operator, function)])
        return sides[1] if self._takes(term.operator, sides[0], term.operands, found) else FAULTY

    def relate(self, operator: nodes.Name, operands: Sequence[nodes.Term], found: Sequence[Type], scope: Scope) -> None:
        if operator.text == "=":
            if not self.unifier.unify(found[1], found[0]):
                self._disagree(operator, operands, found, "the two sides of = have different types")
        elif operator.text == "∈":
            if not self.unifier.unify(Power(found[0]), found[1]):
                self._not_a_member(operator, operands, found)
        else:
            self._takes(operator, self.element(operator, scope, f"the relation `{operator.text}`"), operands, found)

    def _takes(self, operator: nodes.Name, wanted: Type, operands: Sequence[nodes.Term], found: Sequence[Type]) -> bool:
        if self.unifier.unify(wanted, found[0] if len(found) == 1 else Product(tuple(found))):
            return True
        if self._is_toolkit(operator, "∉"):
            self._not_a_member(operator, operands, found)
        else:
            self._wrong_operands(operator, wanted, operands, found)
        return False

    def _is_toolkit(self, operator: nodes.Name, text: str) -> bool:
        reference = self.findings.references.get(operator)
        return operator.text == text and reference is not None and reference.target.kind == "toolkit"

    def _wrong_operands(
        self, operator: nodes.Name, wanted: Type, operands: Sequence[nodes.Term], found: Sequence[Type]
    ) -> None:
        symbol = _SHOWN_AS.get(operator.text, operator.text)
        wanted = self.unifier.head(wanted)
        each = wanted.items if isinstance(wanted, Product) and len(found) > 1 else (wanted,)
        if len(each) != len(found):
            message = f"`{symbol}` is written with {counted(len(found), 'operand')}, but takes {self.phrase(wanted)}"
            self.report("type-mismatch", message, operator.span)
            return
        for place, (operand, type_) in enumerate(zip(operands, found, strict=True)):
            if not self.unifier.fits(each[place], type_):
                message = f"{_place_name(place, len(found))} of {symbol} must be {self.phrase(each[place])}"
                notes = hints.for_operands(self, operator, operands, found)
                notes = notes or hints.for_value(self, operand, type_, each[place])
                self.report("type-mismatch", message, operand.span, [self.label(operand, type_)], notes)
                return
        if each[0] != each[-1]:
            for wanted_type, type_ in zip(each[:-1], found, strict=False):
                self.unifier.unify(wanted_type, type_)
            message = f"the operands of {symbol} do not fit together"
            if not self.unifier.fits(each[-1], found[-1]):
                message = f"{_place_name(len(each) - 1, len(each))} of this {symbol} must be {self.phrase(each[-1])}"
        elif isinstance(each[0], Power):
            message = f"the two sides of {symbol} hold different things"
        else:
            message = f"the two sides of {symbol} have different types"
        self._disagree(operator, operands, found, message)

    def _not_a_member(self, operator: nodes.Name, operands: Sequence[nodes.Term], found: Sequence[Type]) -> None:
        if self.unifier.fits(Power(Open()), found[1]):
            message = f"the left side of {operator.text} is not the kind of thing that the right side holds"
        else:
            message = f"the right side of {operator.text} must be a set"
        self._disagree(operator, operands, found, message)

    def _disagree(
        self, operator: nodes.Name, operands: Sequence[nodes.Term], found: Sequence[Type], message: str
    ) -> None:
        labels = [self.label(operand, type_) for operand, type_ in zip(operands, found, strict=True)]
        notes = hints.for_operands(self, operator, operands, found)
        self.report("type-mismatch", message, operands[-1].span, labels, notes)


def _place_name(place: int, count: int) -> str:
    if count <= 2:
        return "the operand" if count == 1 else ("the left side", "the right side")[place]
    return f"operand {place + 1}"
