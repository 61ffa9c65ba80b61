"""What the checker finds out about well-typed text, for the stages that run it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from zanim.checker.types import Type
from zanim.syntax import nodes


class Global:
    """A name defined by a paragraph, or by the toolkit.

    An `abbreviation` whose type is a set of bindings is a schema. A `branch` is a free type's constant or constructor,
    and a `constant` is declared by axioms. `formals` lists the generic parameters, followed by one for each type that
    an abbreviation such as `e == {}` leaves open; `type` mentions them as `Parameter`s.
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
    """

    def __init__(self) -> None:
        self.types: dict[nodes.Term, Type] = {}
        self.references: dict[nodes.Name, Reference] = {}


class Checked(NamedTuple):
    """A term typed at the prompt, with its own findings. A predicate has no type."""

    term: nodes.Term
    type: Type | None
    findings: Findings
