"""Part a text whose sections define one name in different ways, so that each section sees only its own ancestors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from zanim.checker.paragraphs import parts_of
from zanim.checker.repetition import same_paragraph
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic
from zanim.syntax.outline import Section
from zanim.syntax.reading import Document


class Parting(NamedTuple):
    """The paragraphs that run; other texts that are only checked; and a warning that says so of each."""

    running: list[nodes.Paragraph]
    others: Sequence[list[nodes.Paragraph]] = ()
    warnings: Sequence[Diagnostic] = ()


def part(documents: Sequence[Document]) -> Parting:
    """All sections run together if they can. If not, the last one runs, with its ancestors."""
    paragraphs = [paragraph for document in documents for paragraph in document.paragraphs]
    parents, home = _sections(documents)
    clash = _clash(paragraphs, home) if len(parents) > 1 else None
    if clash is None:
        return Parting(paragraphs)
    inherited = {parent for names in parents.values() for parent in names}
    *leaves, last = [name for name in parents if name not in inherited] or [*parents]
    texts, warnings = [], []
    for leaf in (last, *leaves):
        ancestry = _ancestry(leaf, parents)
        texts.append([paragraph for paragraph in paragraphs if home.get(paragraph, leaf) in ancestry])
        own = next((paragraph for paragraph in texts[-1] if home.get(paragraph) == leaf), None)
        if own and leaf != last:
            message = f"section {leaf} is checked but left out, since two sections define `{clash}` differently"
            note = f"the last section, {last}, runs with its ancestors; to run {leaf} or its conjectures, put it last"
            warnings.append(Diagnostic("section-left-out", message, own.span, (), (note,), "warning"))
    return Parting(texts[0], texts[1:], warnings)


def _sections(documents: Sequence[Document]) -> tuple[dict[str, list[str]], dict[nodes.Paragraph, str]]:
    """Each section's parents, and the section of each paragraph that comes after a header."""
    parents: dict[str, list[str]] = {}
    home: dict[nodes.Paragraph, str] = {}
    for document in documents:
        section = None
        for entry in document.outline:
            if isinstance(entry, Section):
                section = entry.name
                parents[section] = [parent.text for parent in entry.parents]
            elif section and isinstance(entry, nodes.Paragraph):
                home[entry] = section
    return parents, home


def _clash(paragraphs: Sequence[nodes.Paragraph], home: dict[nodes.Paragraph, str]) -> str | None:
    first: dict[str, nodes.Paragraph] = {}
    for paragraph in (paragraph for paragraph in paragraphs if paragraph in home):
        for name in (name for names, _ in parts_of(paragraph) for name in names):
            earlier = first.setdefault(name, paragraph)
            both_given = isinstance(earlier, nodes.GivenSets) and isinstance(paragraph, nodes.GivenSets)
            if home[earlier] != home[paragraph] and not both_given and not same_paragraph(earlier, paragraph):
                return name
    return None


def _ancestry(section: str, parents: dict[str, list[str]]) -> set[str]:
    found, waiting = set(), [section]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += parents.get(name, ())
    return found
