"""Breaking or cutting long lines of Z for an 80-column terminal, between the largest parts."""

from __future__ import annotations

from collections.abc import Iterator

# The transcript indents an explanation by two columns.
_WIDTH = 78
_LONGEST_LABEL = 18

_OPENING, _CLOSING = "({[⟨⦉⦇⟦", ")}]⟩⦊⦈⟧"
_ENDS_PART = (",", ";", ":", "•", "@", "|")
_STARTS_PART = ("∧", "∨", "⇒", "⇔", "then ", "else ", "\\land", "\\lor", "\\implies", "/\\", "\\/", "=>")


def wrapped(text: str, depth: int, label: str = "") -> list[str]:
    """Lines indented by `depth` steps, and further where they continue. A label stands before the first."""
    start = "  " * depth + label
    further = " " * (len(start) + 2 if len(label) <= _LONGEST_LABEL else 2 * depth + 4)
    lines, taken = [], 0
    breaks = list(_breaks(text)) if len(start) + len(text) > _WIDTH else []
    while len(start) + len(text) - taken > _WIDTH and (later := [each for each in breaks if each[0] > taken]):
        room = _WIDTH - len(start)
        fitting = [each for each in later if each[0] - taken <= room] or later[:1]
        # Each column left empty costs a little, so a good break is worth a shorter line.
        end, _ = min(fitting, key=lambda each: each[1] - each[0])
        lines.append(start + text[taken:end])
        start, taken = further, end + 1
    return [*lines, start + text[taken:]]


def clipped(text: str, longest: int = 120) -> str:
    """The text, or as much of it as fits with `...`, ending between parts."""
    if len(text) <= longest:
        return text
    room = longest - len(" ...")
    late = [(cost - position, position) for position, cost in _breaks(text[: room + 1]) if position > room // 2]
    return text[: min(late)[1] if late else room] + " ..."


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
