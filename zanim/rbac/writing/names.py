"""Hands out Z names, none of them twice."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, count


class Names:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)
        # For the reader: each thing that could not have the name they would expect, and the name it has.
        self.renamed: list[tuple[str, str]] = []

    def claim(self, *candidates: str, of: str | None = None) -> str:
        """The first free candidate, or else the last with a number. `of` describes what is being named."""
        numbered = (f"{candidates[-1]}{number}" for number in count(2))
        name = next(name for name in chain(candidates, numbered) if name not in self.taken)
        self.taken.add(name)
        if of and name != candidates[0]:
            self.renamed.append((of, name))
        return name
