"""Which terms a plan may rearrange without turning an undefined answer into a false one."""

from __future__ import annotations

from collections.abc import Set

from zanim.core.terms import CONNECTIVES, Call, Term, Var

# Matched against a value, these stand only for the operands on which they are defined: `⟨x⟩ ⁀ s = t` is false, not
# undefined, of an `s` that is no sequence. Declarations nearly always rule those out anyway.
_PATTERNS = frozenset({"⁀", "⊎", "inside", "items"})


def is_strict(term: Term) -> bool:
    """Whether the term is undefined whenever one of its operands is."""
    return (
        isinstance(term, Call)
        and term.operator not in CONNECTIVES
        and term.operator not in ("if", "defined", "possibly")
    )


def is_steady(term: Term, known: Set[Var]) -> bool:
    """Whether the term's having a value is independent of its unknowns."""
    if not term.partial or term.free <= known:
        return True
    if not (isinstance(term, Call) and is_strict(term)) or (term.risky and term.operator not in _PATTERNS):
        return False
    return all(is_steady(operand, known) for operand in term.children)


def known_partials(term: Term, known: Set[Var]) -> list[Term]:
    """The largest parts of a steady term that can be evaluated now, and may have no value."""
    if not term.partial:
        return []
    if term.free <= known:
        return [term]
    return list(dict.fromkeys(part for operand in term.children for part in known_partials(operand, known)))
