"""The elements of given sets that a value holds. All other elements are alike to it, so one can stand for them."""

from __future__ import annotations

from zanim.runtime.values import Value


def strings_in(value: Value) -> set[str]:
    """Every given-set element that a value holds or, if it is symbolic, could treat specially."""
    found: set[str] = set()
    pending, seen = [value], set()
    while pending:
        part = pending.pop()
        if type(part) is str:
            found.add(part)
        elif type(part) in (tuple, frozenset):
            pending.extend(part)
        elif type(part) is not int and id(part) not in seen:
            seen.add(id(part))
            pending.extend(getattr(part, "operands", ()))
    return found


def alike(*values: Value) -> tuple[list[str], str]:
    """The strings that these values could treat specially, and one that stands for all the others."""
    seen = sorted(strings_in(values))
    return seen, max(seen, key=len, default="") + "1"
