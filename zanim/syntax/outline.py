"""What a document holds besides paragraphs. Only `zanim convert` needs these, to write the whole document again."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from zanim.syntax.nodes import Name, Paragraph
from zanim.syntax.operators import Template


class Prose(NamedTuple):
    """The text between boxes, or comments."""

    text: str


class Section(NamedTuple):
    """The header of an ISO Z section."""

    name: str
    parents: tuple[Name, ...]


Entry: TypeAlias = Paragraph | Template | Section | Prose
