"""Guessing how many elements a set has, from its term alone.

A plan never depends on the state that it first met, or alternatives would not come in the same order on a replay.
"""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from zanim.checker.types import Power
from zanim.core.conjuncts import flatten
from zanim.core.terms import FUNCTION_SPACES, Binder, Call, Carrier, Constant, Datum, Term, bare

TYPICAL = 30.0
ENDLESS = 1e12
POWER_SETS = frozenset({"ℙ", "ℙ₁", "𝔽", "𝔽₁"})
SPACES = POWER_SETS | FUNCTION_SPACES | {"↔", "seq", "seq₁", "iseq", "bag"}

SizeOf = Callable[[Carrier | Constant], float]


def extent(term: Term, size_of: SizeOf) -> float:
    match term := bare(term):
        case Datum(value):
            return len(value)
        case Carrier() | Constant():
            return min(ENDLESS, size_of(term))
        case Binder("set", variables, condition):
            drawn = {
                variable
                for conjunct in flatten(condition)[0]
                if isinstance(line := conjunct.term, Call) and line.operator == "∈"
                if extent(line.children[1], size_of) < ENDLESS
                for variable in line.children[0].free
            }
            bounded = all(each in drawn or size_of(Carrier(each.type)) < ENDLESS for each in variables)
            return 2 * TYPICAL if bounded else ENDLESS
        case Call(operator, operands):
            sizes = [extent(each, size_of) if isinstance(each.type, Power) else 1.0 for each in operands]
            return min(ENDLESS, _of_call(operator, operands, sizes))
    return TYPICAL


def _of_call(operator: str, operands: tuple[Term, ...], sizes: list[float]) -> float:
    match operator:
        case "ℕ" | "ℕ₁" | "seq" | "seq₁" | "bag":
            return ENDLESS
        case "..":
            ends = [end.value for end in map(bare, operands) if isinstance(end, Datum)]
            return max(0, min(ends[1] - ends[0] + 1, 10**11)) if len(ends) == 2 else TYPICAL
        case "set" | "sequence":
            return len(operands)
        case "arguments" | "unpacked" | "remainder":
            return 1
        case "splits":
            return 1 if any(not isinstance(each, Datum) or each.value >= 0 for each in operands[1:]) else TYPICAL
        case "∪" | "⊕":
            return sum(sizes)
        case "∩" | "◁" | "▷":
            return min(sizes)
        case "∖" | "⩥":
            return sizes[0]
        case "⩤":
            return sizes[1]
        case "⦇⦈" | "apply":
            return ENDLESS if min(sizes) >= ENDLESS else TYPICAL / 3
    if max(sizes, default=0) >= ENDLESS:
        return ENDLESS
    if operator == "×":
        return min(prod(sizes), ENDLESS / 10)
    return min(2 ** min(prod(sizes), 60), ENDLESS / 10) if operator in SPACES else TYPICAL
