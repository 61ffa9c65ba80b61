"""Reads the text at the end of an arrow, such as `0..* participants`."""

from __future__ import annotations

import re

from zanim.rbac.diagram.model import Multiplicity
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Span

_UNBOUNDED = r"\*|n|m|many|∞"
_RANGE = rf"([0-9]{{1,9}})(?:(?:\.\.|-)([0-9]{{1,9}}|{_UNBOUNDED})|(\+))?|{_UNBOUNDED}"
_PHRASES = {
    "zero or one": "0..1",
    "zero or (more|many)": "*",
    "(one or (more|many)|at least one)": "1..*",
    "(exactly )?one": "1",
}


def split_end(text: str, span: Span) -> tuple[Multiplicity | None, str]:
    """The multiplicity, and the other words."""
    for phrase, meaning in _PHRASES.items():
        text = re.sub(rf"(?i)(?<!\S){phrase}(?!\S)", meaning, text)
    text = re.sub(r"\s*(\.{2,}|…)\s*", "..", re.sub(r"[\[\]()]", " ", text))
    multiplicity, words = None, []
    for word in re.sub(r"\s*,\s*", ",", text).split():
        found = read_multiplicity(word, span)
        if (found and multiplicity) or (not found and (".." in word or word[0].isdigit() or "*" in word)):
            raise error("multiplicity", f"{word} cannot be read as this end's multiplicity", span, "write, say, 0..*")
        if found:
            multiplicity = found
        else:
            words.append(word)
    return multiplicity, " ".join(words)


def read_multiplicity(word: str, span: Span) -> Multiplicity | None:
    """None if the word does not have the form of one."""
    word = re.sub(rf"(?i)^([01]),({_UNBOUNDED})$", r"\1..\2", word)
    ranges: list[tuple[int, int | None]] = []
    for part in word.split(","):
        found = re.fullmatch(_RANGE, part, re.IGNORECASE)
        if not found:
            return None
        upper = found[2] or found[3] or found[1] or "*"
        ranges.append((int(found[1] or 0), int(upper) if upper.isdigit() else None))
    if any(high is not None and high < low for low, high in ranges) or all(high == 0 for _, high in ranges):
        raise error("multiplicity", f"the multiplicity {word} allows no links", span)
    return Multiplicity(_merged(sorted(ranges, key=lambda bounds: bounds[0])))


def _merged(ranges: list[tuple[int, int | None]]) -> tuple[tuple[int, int | None], ...]:
    merged = ranges[:1]
    for low, high in ranges[1:]:
        start, end = merged[-1]
        if end is not None and low > end + 1:
            merged.append((low, high))
        else:
            merged[-1] = (start, None if end is None or high is None else max(end, high))
    return tuple(merged)
