"""The types of the mathematical toolkit, after chapter 4 of Spivey's Z Reference Manual."""

from __future__ import annotations

from zanim.checker.findings import Global
from zanim.checker.types import INTEGER, Parameter, Power, Product, Type

X, Y, Z = Parameter("X"), Parameter("Y"), Parameter("Z")


def pair(first: Type, second: Type) -> Type:
    return Product((first, second))


def relation(source: Type, target: Type) -> Type:
    return Power(pair(source, target))


def sequence(item: Type) -> Type:
    return relation(INTEGER, item)


def bag(item: Type) -> Type:
    return relation(item, INTEGER)


def _binary(left: Type, right: Type, result: Type) -> Type:
    return relation(pair(left, right), result)


_SET, _RELATION, _LOOP, _SEQUENCE, _BAG = Power(X), relation(X, Y), relation(X, X), sequence(X), bag(X)

# Each row gives names, their formal parameters and their type.
_ROWS: list[tuple[str, str, Type]] = [
    # Generic operators
    ("ℙ ℙ₁ 𝔽 𝔽₁", "X", Power(_SET)),
    ("id", "X", _LOOP),
    ("seq seq₁ iseq", "X", Power(_SEQUENCE)),
    ("bag", "X", Power(_BAG)),
    ("↔ ⇸ → ⤔ ↣ ⤀ ↠ ⤖ ⇻ ⤕", "XY", Power(_RELATION)),
    # Sets
    ("∅", "X", _SET),
    ("≠", "X", _LOOP),
    ("∉", "X", relation(X, _SET)),
    ("⊆ ⊂ ⊇ ⊃", "X", relation(_SET, _SET)),
    ("∪ ∩ ∖ ⊖", "X", _binary(_SET, _SET, _SET)),
    ("⋃ ⋂", "X", relation(Power(_SET), _SET)),
    ("first", "XY", relation(pair(X, Y), X)),
    ("second", "XY", relation(pair(X, Y), Y)),
    # Relations
    ("↦", "XY", _binary(X, Y, pair(X, Y))),
    ("dom", "XY", relation(_RELATION, _SET)),
    ("ran", "XY", relation(_RELATION, Power(Y))),
    ("⨾", "XYZ", _binary(_RELATION, relation(Y, Z), relation(X, Z))),
    ("∘", "XYZ", _binary(relation(Y, Z), _RELATION, relation(X, Z))),
    ("◁ ⩤", "XY", _binary(_SET, _RELATION, _RELATION)),
    ("▷ ⩥", "XY", _binary(_RELATION, Power(Y), _RELATION)),
    ("∼", "XY", relation(_RELATION, relation(Y, X))),
    ("⦇⦈", "XY", _binary(_RELATION, _SET, Power(Y))),
    ("⊕", "XY", _binary(_RELATION, _RELATION, _RELATION)),
    ("⁺ ⋆", "X", relation(_LOOP, _LOOP)),
    ("iter", "X", relation(INTEGER, relation(_LOOP, _LOOP))),
    ("iter²", "X", _binary(_LOOP, INTEGER, _LOOP)),
    # Numbers
    ("ℤ ℕ ℕ₁ 𝔸", "", Power(INTEGER)),
    ("+ - * div mod", "", _binary(INTEGER, INTEGER, INTEGER)),
    ("negate succ < ≤ > ≥", "", relation(INTEGER, INTEGER)),
    ("..", "", _binary(INTEGER, INTEGER, Power(INTEGER))),
    ("#", "X", relation(_SET, INTEGER)),
    ("min max", "", relation(Power(INTEGER), INTEGER)),
    # Sequences
    ("⁀", "X", _binary(_SEQUENCE, _SEQUENCE, _SEQUENCE)),
    ("head last", "X", relation(_SEQUENCE, X)),
    ("tail front rev squash prefix suffix infix", "X", relation(_SEQUENCE, _SEQUENCE)),
    ("↾", "X", _binary(_SEQUENCE, _SET, _SEQUENCE)),
    ("↿", "X", _binary(Power(INTEGER), _SEQUENCE, _SEQUENCE)),
    ("⁀/", "X", relation(sequence(_SEQUENCE), _SEQUENCE)),
    ("disjoint", "XY", Power(relation(X, Power(Y)))),
    ("partition", "XY", relation(relation(X, Power(Y)), Power(Y))),
    # Bags
    ("count", "X", relation(_BAG, _BAG)),
    ("♯", "X", _binary(_BAG, X, INTEGER)),
    ("⊗", "X", _binary(INTEGER, _BAG, _BAG)),
    ("⋿", "X", relation(X, _BAG)),
    ("⊑", "X", relation(_BAG, _BAG)),
    ("⊎ ⩁", "X", _binary(_BAG, _BAG, _BAG)),
    ("items", "X", relation(_SEQUENCE, _BAG)),
]

TOOLKIT = {
    name: Global(name, "toolkit", type_, tuple(formals)) for names, formals, type_ in _ROWS for name in names.split()
}
