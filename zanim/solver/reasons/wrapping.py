"""Breaking long lines of Z for an 80-column terminal, between the largest parts."""

from __future__ import annotations

from collections.abc import Iterator

# The transcript indents an explanation by two columns.
WIDTH = 78

_OPENING, _CLOSING = "({[⟨⦉⦇⟦", ")}]⟩⦊⦈⟧"
_ENDS_PART = (",", ";", ":", "•", "@", "|")
_STARTS_PART = ("∧", "∨", "⇒", "⇔", "then ", "else ", "\\land", "\\lor", "\\implies", "/\\", "\\/", "=>", "(in ")


def wrapped(text: str, depth: int, label: str = "") -> list[str]:
    """Lines indented by `depth` steps, and further where they continue. A label stands before the first."""
    start = "  " * depth + label
    further = " " * min(len(start) + 2, 2 * depth + 20)
    lines, taken = [], 0
    breaks = list(_breaks(text)) if len(start) + len(text) > WIDTH else []
    while len(start) + len(text) - taken > WIDTH and (later := [each for each in breaks if each[0] > taken]):
        room = WIDTH - len(start)
        fitting = [each for each in later if each[0] - taken <= room] or later[:1]
        # Each column left empty costs a little, so a good break is worth a shorter line.
        end, _ = min(fitting, key=lambda each: each[1] - each[0])
        lines.append(start + text[taken:end])
        start, taken = further, end + 1
    return [*lines, start + text[taken:]]


def _breaks(text: str) -> Iterator[tuple[int, int]]:
    """The position of each space outside a string, with the cost of breaking there."""
    nesting, quoted = 0, False
    for position, character in enumerate(text):
        if character == '"' and text[position - 1 : position] != "\\":
            quoted = not quoted
        elif not quoted:
            nesting += (character in _OPENING) - (character in _CLOSING)
            if character == " ":
                is_seam = text.endswith(_ENDS_PART, 0, position) or text.startswith(_STARTS_PART, position + 1)
                yield position, 12 * nesting + (0 if is_seam else 20)
