"""Check a term that stands as a predicate."""

from __future__ import annotations

from zanim.checker import hints
from zanim.checker.expressions import ExpressionRules
from zanim.checker.inference import Scope
from zanim.checker.names import signature_of
from zanim.checker.types import Power
from zanim.checker.unification import FAULTY
from zanim.syntax import nodes

_LOGICAL = frozenset("∧∨⇒⇔")
_QUANTIFIERS = frozenset(("∀", "∃", "∃₁"))


class Rules(ExpressionRules):
    """All the rules for terms."""

    def predicate(self, term: nodes.Term, scope: Scope) -> None:
        waiting = [(term, scope)]
        while waiting:
            term, scope = waiting.pop()
            if isinstance(term, nodes.Relation):
                found = [self.expression(operand, scope) for operand in term.operands]
                self.relate(term.operator, term.operands, found, scope)
            elif isinstance(term, nodes.Connective) and term.kind in _LOGICAL:
                waiting += (term.right, scope), (term.left, scope)
            elif isinstance(term, nodes.Unary) and term.kind == "¬":
                waiting.append((term.operand, scope))
            elif isinstance(term, nodes.Binder) and term.kind in _QUANTIFIERS and term.body is not None:
                waiting.append((term.body, self.enter(term.text, scope)[1]))
            elif isinstance(term, nodes.Let):
                waiting.append((term.body, self.let_scope(term, scope)))
            elif isinstance(term, nodes.Conditional):
                waiting += (term.otherwise, scope), (term.then, scope), (term.condition, scope)
            elif isinstance(term, nodes.Chain):
                self._chain(term, scope)
            elif not (isinstance(term, nodes.Constant) and isinstance(term.value, bool)):
                self._schema_predicate(term, scope)

    def _chain(self, term: nodes.Chain, scope: Scope) -> None:
        """Two predicates with no line break between them make a chain, so one mistake puts the rest in doubt."""
        errors = self.errors
        found = [self.expression(operand, scope) for operand in term.operands]
        if self.errors > errors:
            return
        run_on = next(filter(None, map(hints.run_on_within, term.operands[1:-1])), None)
        for place, operator in enumerate(term.operators):
            self.relate(operator, term.operands[place : place + 2], found[place : place + 2], scope)
            if self.errors > errors:
                if run_on:
                    self.diagnostics.pop()
                    self.report_run_on(run_on)
                return
        if run_on:
            self.warn("missing-line-break", hints.RUN_ON, run_on.argument.span, hints.for_line_break(run_on))

    def _schema_predicate(self, term: nodes.Term, scope: Scope) -> None:
        errors = self.errors
        type_ = self.unifier.resolve(self.expression(term, scope))
        signature = signature_of(type_)
        if signature is None:
            if self.errors == errors and type_ not in (FAULTY, Power(FAULTY)):
                message = f"{self.subject(term)} is a value, but a predicate is needed here"
                notes = hints.for_misplaced_value(term)
                self.report("not-a-predicate", message, term.span, [self.label(term, type_)], notes)
            return
        wanted = dict(signature.fields)
        for name, found in self.bound_components(term, wanted, "", scope).items():
            if not self.unifier.unify(wanted[name], found):
                message = f"{self.subject(term)} needs `{name}` to be {self.phrase(wanted[name])}"
                self.report("type-mismatch", message, term.span, notes=[f"here `{name}` is {self.phrase(found)}"])
