"""The small language that Z is lowered to: first-order logic over sets, with no schemas left in it.

Terms are interned, so two terms with the same structure are the same object. Dropping a duplicate conjunct or finding
compiled code for a term is then one dictionary look-up.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from zanim.checker.findings import Global
from zanim.checker.types import Power, Type
from zanim.runtime.toolkit import TOOLKIT
from zanim.runtime.values import Value
from zanim.syntax.source import Span

BinderKind: TypeAlias = Literal["∀", "∃", "∃₁", "μ", "set"]

# The serial number of a variable that comes from outside the text, such as a state variable named at the prompt.
OUTER = -1
# Serial numbers from here up are used by no lowered term, so the solver can make variables that capture nothing.
APART = 1_000_000
CONNECTIVES = frozenset({"∧", "∨", "¬", "⇒", "⇔"})
FUNCTION_SPACES = frozenset("⇸→⤔↣⤀↠⤖⇻⤕")
TOTAL_SPACES = frozenset("→↣↠⤖")
_HEAVY = FUNCTION_SPACES | {
    "↔",
    "seq",
    "seq₁",
    "iseq",
    "bag",
    "⨾",
    "∘",
    "⋃",
    "⁺",
    "⋆",
    "iter²",
    "disjoint",
    "partition",
}

_HUGE = 5000

_T = TypeVar("_T", bound="Term")
_interned: dict[tuple[Any, ...], Any] = {}


class Origin(NamedTuple):
    """Where a predicate was written. A declaration `x : S` stands for the predicate `x ∈ S`."""

    span: Span
    schema: str | None
    declaration: bool = False


class Term:
    """`type` is None for a predicate. The flags are worked out once, from those of the children."""

    type: Type | None
    children: tuple[Term, ...] = ()
    free: frozenset[Var] = frozenset()
    size = 1
    # It may have no value.
    partial = False
    # It is worth remembering by the values of its free variables.
    heavy = False
    # It takes the size of a set, which has none if a variable turns out to hold an infinite one.
    counting = False
    # Its value may be a set that is not written out, even when its variables' values all are.
    symbolic = False
    # It is the set of all values of a type.
    whole = False

    def __repr__(self) -> str:
        parts = (getattr(self, name) for name in getattr(self, "__match_args__", ()))
        return f"{type(self).__name__}({', '.join(map(repr, parts))})"


def _made(cls: type[_T], key: tuple[Any, ...], type_: Type | None, children: tuple[Term, ...] = ()) -> _T:
    term = object.__new__(cls)
    term.type = type_
    if children:
        term.children = children
        term.free = children[0].free.union(*[child.free for child in children[1:]])
        for child in children:
            term.size += child.size
            term.partial |= child.partial
            term.heavy |= child.heavy
            term.counting |= child.counting
        # Definitions that each use the last one twice make a term that is small only while its parts are shared.
        term.heavy |= term.size > _HUGE
    _interned[key] = term
    return term


def _found(cls: type[_T], key: tuple[Any, ...]) -> _T | None:
    term: _T | None = _interned.get(key)
    return term


class Var(Term):
    """Variables of one name are told apart by their serial numbers."""

    __match_args__ = ("name",)
    name: str
    serial: int
    type: Type

    def __new__(cls, name: str, type_: Type, serial: int = 0) -> Var:
        key = (cls, name, type_, serial)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, type_)
            term.name, term.serial, term.free = name, serial, frozenset({term})
        return term


class Datum(Term):
    """A value that is known without evaluating anything."""

    __match_args__ = ("value",)
    value: Value

    def __new__(cls, value: Value, type_: Type | None) -> Datum:
        key = (cls, value, type_)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, type_)
            term.value = value
        return term


class Carrier(Term):
    """The set of all values of a type."""

    __match_args__ = ("element",)
    element: Type
    symbolic = whole = True

    def __new__(cls, element: Type) -> Carrier:
        key = (cls, element)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, Power(element))
            term.element = element
        return term


class Constant(Term):
    """A name declared by axioms. A generic one has a type and a set for each of its parameters."""

    __match_args__ = ("target",)
    target: Global
    actuals: tuple[Type, ...]
    type: Type

    def __new__(
        cls, target: Global, type_: Type, actuals: tuple[Type, ...] = (), sets: tuple[Term, ...] = ()
    ) -> Constant:
        key = (cls, target, actuals, sets)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, type_, sets)
            term.target, term.actuals = target, actuals
            term.partial = term.symbolic = isinstance(type_, Power)
        return term


class Call(Term):
    """An operator of the toolkit, a connective, `if`, a maplet (`↦`), or one of the solver's own operators."""

    __match_args__ = ("operator", "children")
    operator: str
    # It may have no value even when its operands do.
    risky = False

    def __new__(cls, operator: str, operands: tuple[Term, ...], type_: Type | None = None) -> Call:
        key = (cls, operator, operands, type_)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, type_, operands)
            term.operator = operator
            term._classify()
        return term

    def _classify(self) -> None:
        operator, operands, meaning = self.operator, self.children, TOOLKIT.get(self.operator)
        self.heavy |= operator in _HEAVY
        if isinstance(self.type, Power):
            self.symbolic = bool(meaning and meaning.symbolic) or any(operand.symbolic for operand in operands)
            self.whole = operator in ("ℙ", "×", "↔") and all(operand.whole for operand in operands)
        if operator in ("div", "mod"):
            self.risky = not (isinstance(operands[1], Datum) and operands[1].value)
        elif operator == "#":
            self.risky, self.counting = operands[0].symbolic, True
        elif meaning:
            self.risky = meaning.partial
        self.partial = (self.partial or self.risky) and operator not in ("defined", "possibly")


class Binder(Term):
    """A quantifier, `μ` or set comprehension. A λ is the comprehension of its pairs."""

    __match_args__ = ("kind", "variables", "condition", "body")
    kind: BinderKind
    variables: tuple[Var, ...]
    condition: Term
    body: Term

    def __new__(cls, kind: BinderKind, variables: tuple[Var, ...], condition: Term, body: Term) -> Binder:
        key = (cls, kind, variables, condition, body)
        if (term := _found(cls, key)) is None:
            type_ = Power(body.type) if kind == "set" and body.type else body.type
            term = _made(cls, key, type_, (condition, body))
            term.kind, term.variables, term.condition, term.body = kind, variables, condition, body
            term.free = term.free.difference(variables)
            term.heavy, term.symbolic = True, kind == "set"
            term.partial |= kind == "μ"
            term.whole = kind == "set" and condition is TRUE and is_pattern_of(body, variables)
        return term


class Named(Term):
    """An abbreviation, or a schema used by name, kept so that it prints as the user wrote it."""

    __match_args__ = ("name", "body")
    name: str
    body: Term

    def __new__(cls, name: str, body: Term) -> Named:
        key = (cls, name, body)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, body.type, (body,))
            term.name, term.body, term.symbolic, term.whole = name, body, body.symbolic, body.whole
            if body.type is not None and not body.free:
                term.size, term.heavy = 1, body.heavy and body.symbolic
        return term


class At(Term):
    """A predicate with the place where it was written."""

    __match_args__ = ("origin", "body")
    origin: Origin
    body: Term

    def __new__(cls, origin: Origin, body: Term) -> At:
        key = (cls, origin, body)
        if (term := _found(cls, key)) is None:
            term = _made(cls, key, None, (body,))
            term.origin, term.body = origin, body
        return term


TRUE, FALSE = Datum(True, None), Datum(False, None)


def bare(term: Term) -> Term:
    """The term without the name or place that wraps it."""
    while isinstance(term, At | Named):
        term = term.body
    return term


def items_of(term: Term) -> tuple[Term, ...] | None:
    """The components of a tuple, maplet or binding that is written out."""
    return term.children if isinstance(term, Call) and term.operator in ("tuple", "↦") else None


def is_pattern_of(term: Term, variables: tuple[Var, ...]) -> bool:
    """Whether the term is a tuple, perhaps nested, that holds each of the variables once and nothing else."""
    leaves, pending = [], [term]
    while pending:
        part = pending.pop()
        if (items := items_of(part)) is None:
            leaves.append(part)
        else:
            pending.extend(items)
    return len(leaves) == len(variables) and set(leaves) == set(variables)


def subterms(*terms: Term) -> Iterator[Term]:
    """Each term and all those inside it, once, in the order in which they are written."""
    seen: set[Term] = set()
    pending = list(reversed(terms))
    while pending:
        term = pending.pop()
        if term not in seen:
            seen.add(term)
            yield term
            pending.extend(reversed(term.children))


def in_order(variables: Iterable[Var]) -> tuple[Var, ...]:
    """Variables hash by address, so any that reach an answer or a plan are first put in this order."""
    return tuple(sorted(variables, key=lambda variable: (variable.name, variable.serial)))
