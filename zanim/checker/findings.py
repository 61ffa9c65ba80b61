"""What the checker finds out about well-typed text, for the stages that run it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from zanim.checker.types import Type
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic


class Global:
    """A name defined by a paragraph, or by the toolkit.

    An `abbreviation` whose type is a set of bindings is a schema. A `branch` is a free type's constant or constructor,
    and a `constant` is declared by axioms. `formals` lists the generic parameters, followed by one for each type that
    an abbreviation such as `e == {}` leaves open; `type` mentions them as `Parameter`s. `unwritten` counts those
    last formals, and `strings` names the ones among them that stand for the type of a string.
    """

    def __init__(
        self,
        name: str,
        kind: Literal["given", "free", "branch", "abbreviation", "constant", "toolkit"],
        type_: Type,
        formals: tuple[str, ...] = (),
        paragraph: nodes.Paragraph | None = None,
    ) -> None:
        self.name = name
        self.kind = kind
        self.type = type_
        self.formals = formals
        self.paragraph = paragraph
        self.unwritten = 0
        self.strings: frozenset[str] = frozenset()
        # Whether it was written as a schema, rather than as some other set of bindings.
        self.is_schema = False


class Reference(NamedTuple):
    """The meaning of a name that is not a local variable or a formal parameter.

    `actuals` holds a type for each formal of the target, whether written or inferred. `ΞS'` refers to `S` with the
    prefix `Ξ` and the decoration `'`, unless the user has defined `ΞS` itself.
    """

    target: Global
    actuals: tuple[Type, ...] = ()
    prefix: Literal["", "Δ", "Ξ"] = ""
    decoration: str = ""


class Findings:
    """Tables keyed by syntax node.

    `types` has every term that stands as an expression or a schema, and every name in a declaration. The schema text
    of a binder or an axiomatic box is there too, as a set of bindings. A term that stands as a predicate is absent,
    unless it is a schema expression. `references` has every use of a global name, operators included, except for
    `=` and `∈`.

    `readings` has each term that a dialect writes for another, such as `R ⨟ S` between relations for `R ⨾ S`. Look
    there first: only the term that it is read as has findings. `instantiations` has the operations that give a
    generic its parameters (`A ⇸ B`, `seq A`), as opposed to applying a function.
    """

    def __init__(self) -> None:
        self.types: dict[nodes.Term, Type] = {}
        self.references: dict[nodes.Name, Reference] = {}
        self.readings: dict[nodes.Term, nodes.Term] = {}
        self.instantiations: set[nodes.Operation] = set()

    def update(self, other: Findings) -> None:
        self.types.update(other.types)
        self.references.update(other.references)
        self.readings.update(other.readings)
        self.instantiations.update(other.instantiations)


class Checked(NamedTuple):
    """A term typed at the prompt, with its own findings. A predicate has no type."""

    term: nodes.Term
    type: Type | None
    findings: Findings
    warnings: tuple[Diagnostic, ...] = ()
