"""The toolkit's operators as core terms.

a ∉ S   becomes   ¬ (a ∈ S)          (_ + _)   becomes   { x • x ↦ x.1 + x.2 }
"""

from __future__ import annotations

from zanim.checker.types import INTEGER, Power, Product, Type, components
from zanim.core.building import call, component, member, negation, type_of, unused
from zanim.core.terms import TRUE, Binder, Call, Carrier, Datum, Term, Var
from zanim.runtime.toolkit import TOOLKIT
from zanim.runtime.values import EMPTY

_UNARY = frozenset(
    {"#", "dom", "ran", "⋃", "⋂", "first", "second", "succ", "negate", "min", "max", "head", "last", "tail", "front"}
    | {"rev", "squash", "⁀/", "items", "count", "iter", "∼", "⁺", "⋆", "disjoint"}
)
RELATIONS = frozenset(
    {"=", "∈", "≠", "∉", "⊆", "⊂", "⊇", "⊃", "<", "≤", ">", "≥", "prefix", "suffix", "infix", "⋿", "⊑"}
    | {"partition", "disjoint"}
)
GENERICS = frozenset({"ℙ", "ℙ₁", "𝔽", "𝔽₁", "id", "seq", "seq₁", "iseq", "bag", *"↔⇸→⤔↣⤀↠⤖⇻⤕"})
_ARGUMENT = "x"


def applied(operator: str, operands: tuple[Term, ...], type_: Type | None) -> Term:
    """A toolkit function or relation with its operands, which may come as one pair."""
    if len(operands) == 1 and operator not in _UNARY and operator not in GENERICS:
        operands = component(operands[0], 0), component(operands[0], 1)
    match operator:
        case "≠" | "∉":
            return negation(call("=" if operator == "≠" else "∈", operands))
        case "⊇" | "⊃":
            return Call("⊆" if operator == "⊇" else "⊂", operands[::-1])
        case "⋿":
            arguments = Power(type_of(operands[0]))
            return member(operands[0], Call("dom", operands[1:], arguments))
        case "first" | "second":
            return component(operands[0], int(operator == "second"))
        case "count" | "iter":
            assert isinstance(type_, Power)
            source, target = components(type_.element)
            x = unused(_ARGUMENT, source, operands[0].free)
            if operator == "count":
                return _graph(x, applied("♯", (operands[0], x), target), total=True)
            return _graph(x, applied("iter²", (x, operands[0]), target), total=True)
    if operator in TOOLKIT and TOOLKIT[operator].carrier:
        assert isinstance(type_, Power)
        operands += (Carrier(type_.element if operator == "⋂" else components(type_.element)[0]),)
    return call(operator, operands, type_)


def by_name(name: str, type_: Type, sets: tuple[Term, ...]) -> Term:
    """A toolkit name that stands alone, as the set that it is."""
    if name in ("ℤ", "𝔸"):
        return Carrier(INTEGER)
    if name in ("ℕ", "ℕ₁"):
        return Call(name, (), type_)
    if name == "∅":
        return Datum(EMPTY, type_)
    if name in GENERICS:
        return call(name, sets, type_)
    (element,) = components(type_)
    if name in RELATIONS:
        x = Var(_ARGUMENT, element)
        return Binder("set", (x,), applied(name, (x,), None), x)
    source, target = components(element)
    x = Var(_ARGUMENT, source)
    return _graph(x, applied(name, (x,), target), total=False)


def _graph(argument: Var, result: Term, total: bool) -> Term:
    condition = Call("defined", (result,)) if result.partial and not total else TRUE
    return Binder(
        "set", (argument,), condition, Call("↦", (argument, result), Product((argument.type, type_of(result))))
    )


def is_function(name: str) -> bool:
    """Whether the toolkit computes it directly, as opposed to its being some set that happens to hold pairs."""
    return name not in RELATIONS and name not in GENERICS and name != "∅"
