"""The syntax tree. Predicates, expressions and schema expressions are all terms; the checker tells them apart.

Names are the same whatever the markup: Unicode, with their decoration (`role_User'`, `x₁?`, `ΔS`, `ℕ₁`). An operator
is named by its symbol (`∪`, `dom`, `⇸`). Nodes compare by identity, so that later stages can key tables by them.
"""

from __future__ import annotations

from typing import Literal, TypeAlias

from attrs import frozen

from zanim.syntax.source import Span

Markup: TypeAlias = Literal["latex", "unicode", "ascii"]


@frozen(eq=False, repr=False)
class Name:
    """`x`, `S'`, `ΔS`, `Stack[ℕ]`, `(_ ∪ _)`; also a name where it is declared, hidden or renamed."""

    span: Span
    text: str
    actuals: tuple[Term, ...] = ()


@frozen(eq=False, repr=False)
class Constant:
    """A number, a quoted string, `true` or `false`."""

    span: Span
    value: bool | int | str


@frozen(eq=False, repr=False)
class Display:
    """`(a, b)`, `A × B × C`, `{a, b}`, `⟨a, b⟩` or `⟦a, b⟧`."""

    span: Span
    kind: Literal["tuple", "product", "set", "sequence", "bag"]
    items: tuple[Term, ...]


@frozen(eq=False, repr=False)
class Binding:
    """`⦉ x == 1, y == 2 ⦊`."""

    span: Span
    fields: tuple[tuple[Name, Term], ...]


@frozen(eq=False, repr=False)
class Application:
    """`f x`, which includes `dom R` and `# S`."""

    span: Span
    function: Term
    argument: Term


@frozen(eq=False, repr=False)
class Operation:
    """A function or generic operator with its operands: `a ∪ b`, `R∼`, `R⦇S⦈`, `-x`, `ℙ S`, `A ⇸ B`, `seq S`."""

    span: Span
    operator: Name
    operands: tuple[Term, ...]


@frozen(eq=False, repr=False)
class Relation:
    """A relational operator with its operands: `a = b`, `a ∈ S`, `a ≤ b`, `disjoint F`."""

    span: Span
    operator: Name
    operands: tuple[Term, ...]


@frozen(eq=False, repr=False)
class Chain:
    """Two or more infix relations in a row: `a ≤ b < c`."""

    span: Span
    operators: tuple[Name, ...]
    operands: tuple[Term, ...]


@frozen(eq=False, repr=False)
class Selection:
    """`b.x`, or `t.2` with components counted from 1."""

    span: Span
    term: Term
    field: str | int


@frozen(eq=False, repr=False)
class Theta:
    """`θS'`. The parser moves the strokes off the schema's name and into `decoration`."""

    span: Span
    schema: Term
    decoration: str


@frozen(eq=False, repr=False)
class Conditional:
    """`if P then a else b`, whose branches are both expressions or both predicates."""

    span: Span
    condition: Term
    then: Term
    otherwise: Term


@frozen(eq=False, repr=False)
class Let:
    """`let x == 1; y == 2 • body`."""

    span: Span
    definitions: tuple[tuple[Name, Term], ...]
    body: Term


@frozen(eq=False, repr=False)
class Binder:
    """A quantifier, `λ`, `μ` or set comprehension. Only the last two may lack a body."""

    span: Span
    kind: Literal["∀", "∃", "∃₁", "λ", "μ", "set"]
    text: SchemaText
    body: Term | None


@frozen(eq=False, repr=False)
class Unary:
    """`¬ P`, `¬ S` or `pre S`."""

    span: Span
    kind: Literal["¬", "pre"]
    operand: Term


@frozen(eq=False, repr=False)
class Connective:
    """A connective between predicates or schemas, or schema composition, piping or projection."""

    span: Span
    kind: Literal["∧", "∨", "⇒", "⇔", "⨟", "⨠", "⨡"]
    left: Term
    right: Term


@frozen(eq=False, repr=False)
class Decoration:
    """Strokes after a schema expression that is not a bare name: `(S ∧ T)'`, `Stack[ℕ]'`."""

    span: Span
    schema: Term
    strokes: str


@frozen(eq=False, repr=False)
class Hiding:
    """`S ⧹ (x, y)`."""

    span: Span
    schema: Term
    names: tuple[Name, ...]


@frozen(eq=False, repr=False)
class Renaming:
    """`S[new/old]`, as pairs in that order."""

    span: Span
    schema: Term
    pairs: tuple[tuple[Name, Name], ...]


@frozen(eq=False, repr=False)
class Assignment:
    """Jaza's `S[x := E]`, which fixes `x` and takes it out of the signature."""

    span: Span
    schema: Term
    values: tuple[tuple[Name, Term], ...]


@frozen(eq=False, repr=False)
class Declaration:
    """`x, y : S`; ISO's `x == E` has the kind `==`; an included schema has no names."""

    span: Span
    kind: Literal[":", "==", "include"]
    names: tuple[Name, ...]
    term: Term


@frozen(eq=False, repr=False)
class SchemaText:
    """Declarations, and one predicate for each line. As a term, it is `[D | P]`."""

    span: Span
    declarations: tuple[Declaration, ...]
    predicates: tuple[Term, ...]


Term: TypeAlias = (
    Name | Constant | Display | Binding | Application | Operation | Relation | Chain | Selection | Theta | Conditional
    | Let | Binder | Unary | Connective | Decoration | Hiding | Renaming | Assignment | SchemaText
)  # fmt: skip


@frozen(eq=False, repr=False)
class GivenSets:
    """`[A, B]`."""

    span: Span
    names: tuple[Name, ...]


@frozen(eq=False, repr=False)
class Definition:
    """An abbreviation (`==`), a horizontal schema (`≙`) or a schema box, whose term is its text."""

    span: Span
    kind: Literal["==", "≙", "box"]
    name: Name
    formals: tuple[Name, ...]
    term: Term


@frozen(eq=False, repr=False)
class FreeType:
    """`T ::= a | b⟪E⟫`."""

    span: Span
    name: Name
    branches: tuple[tuple[Name, Term | None], ...]


@frozen(eq=False, repr=False)
class Axioms:
    """An axiomatic description or, with formals, a generic definition."""

    span: Span
    formals: tuple[Name, ...]
    text: SchemaText


@frozen(eq=False, repr=False)
class Constraint:
    """A predicate that stands as a paragraph."""

    span: Span
    predicate: Term


@frozen(eq=False, repr=False)
class Conjecture:
    """`⊢? P`, or a theorem."""

    span: Span
    name: str | None
    formals: tuple[Name, ...]
    predicate: Term


@frozen(eq=False, repr=False)
class Broken:
    """A paragraph that did not parse, with the names it seems to define, so that their uses raise no more errors."""

    span: Span
    names: tuple[str, ...]


Paragraph: TypeAlias = GivenSets | Definition | FreeType | Axioms | Constraint | Conjecture | Broken
