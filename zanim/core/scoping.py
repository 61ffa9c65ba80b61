"""What names mean at one place in the text being lowered."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from zanim.checker.findings import Findings
from zanim.checker.types import Parameter, Type, instantiate
from zanim.core.building import unused
from zanim.core.terms import Carrier, Term, Var
from zanim.syntax import nodes


class Scope(NamedTuple):
    findings: Findings
    # The schema or other paragraph that the text belongs to.
    paragraph: str | None = None
    # Local variables, `let` names and formal parameters.
    names: Mapping[str, Term] = {}
    # Every variable that those could mention, shadowed ones included.
    live: frozenset[Var] = frozenset()
    actuals: Mapping[str, Type] = {}
    # Names that whoever evaluates the term will supply.
    outer: Collection[str] = ()

    def including(self, names: Mapping[str, Term]) -> Scope:
        live = self.live.union(*(term.free for term in names.values()))
        return self._replace(names={**self.names, **names}, live=live)

    def declare(self, name: str, type_: Type) -> Var:
        """The same variable for every declaration of the name in this scope, so that signatures merge."""
        return unused(name, type_, self.live)

    def concrete(self, type_: Type) -> Type:
        return instantiate(type_, self.actuals) if self.actuals else type_

    def type_of(self, node: nodes.Term) -> Type:
        return self.concrete(self.findings.types[self.read(node)])

    def read(self, node: nodes.Term) -> nodes.Term:
        return self.findings.readings.get(node, node)

    def carrier(self, type_: Type) -> Term:
        """The set that an inferred parameter stands for. Inside a generic, a formal's type means the formal."""
        if isinstance(type_, Parameter) and type_.name in self.names:
            formal = self.names[type_.name]
            if formal.type == Carrier(self.concrete(type_)).type:
                return formal
        return Carrier(self.concrete(type_))
