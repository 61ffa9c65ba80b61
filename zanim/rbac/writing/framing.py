"""Frames an operation: includes each invariant that its change could break, and says what stays as it was."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from zanim.syntax.printing import print_name


class Block(NamedTuple):
    """A schema over some of the state's variables. A `part` is included by every later block that has its variables."""

    name: str
    variables: tuple[str, ...]
    is_part: bool = False


class Frame(NamedTuple):
    inclusions: list[str]
    equations: list[str]


def frame(
    blocks: Sequence[Block],
    changing: Collection[str],
    *,
    reading: Iterable[str] = (),
    settled: Collection[str] = (),
    included: Collection[Block] = (),
) -> Frame:
    """The operation itself gives the `changing` and `settled` variables their values, and has the `included` blocks."""
    moving = frozenset(changing)
    changed = [block for block in blocks if not moving.isdisjoint(block.variables) and block not in included]
    wanted = [*(variable for block in changed for variable in block.variables), *reading]
    kept = [variable for variable in dict.fromkeys(wanted) if variable not in moving and variable not in settled]
    homes = {variable: next(block for block in blocks if variable in block.variables) for variable in kept}
    whole = [it for it in dict.fromkeys(homes.values()) if moving.isdisjoint(it.variables)]
    changed += [home for home in dict.fromkeys(homes.values()) if home not in whole and home not in changed]
    return Frame(
        [rf"\Delta {it.name}" for it in outermost(changed)] + [rf"\Xi {it.name}" for it in outermost(whole)],
        [f"{name}' = {name}" for name in (print_name(it, "latex") for it in kept if homes[it] not in whole)],
    )


def outermost(blocks: Sequence[Block]) -> list[Block]:
    """Leaves out each part that one of the other blocks includes."""
    inner = {variable for block in blocks if not block.is_part for variable in block.variables}
    return [block for block in blocks if not (block.is_part and inner.issuperset(block.variables))]
