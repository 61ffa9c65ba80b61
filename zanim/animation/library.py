"""The specification as a stack of what was loaded or typed, from which a paragraph can be popped."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from zanim.checker.specification import Specification
from zanim.syntax import nodes
from zanim.syntax.bundled import find_bundled, with_suffixes
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error, has_errors
from zanim.syntax.reading import Document, read_file, read_text
from zanim.syntax.source import Source


def locate(name: str, folder: Path) -> Path:
    """The file that `load NAME` means: one relative to `folder`, with or without its suffix, or else a bundled one."""
    path = folder / Path(name).expanduser()
    nearby = next((candidate for candidate in with_suffixes(path) if candidate.is_file()), None)
    return _shortened(nearby) if nearby else find_bundled(name) or path


def _shortened(path: Path) -> Path:
    """`a/../b` as `b`, unless a symbolic link makes them differ."""
    short = Path(os.path.normpath(path))
    return short if short.resolve() == path.resolve() else path


class Library(NamedTuple):
    """`specification` is `base` extended by `documents`, which gave `warnings`."""

    specification: Specification
    base: Library | None = None
    documents: tuple[Document, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()

    def load(self, paths: Iterable[Path]) -> Library:
        operators, loaded = self.specification.operators, list(self.specification.files)
        documents = []
        for path in paths:
            document = read_file(path, operators, loaded)
            operators = document.operators
            loaded.extend(document.files)
            documents.append(document)
        return self._extend(documents)

    def define(self, source: Source) -> Library:
        return self._extend([read_text(source, self.specification.operators)])

    def pop(self) -> tuple[Library, nodes.Paragraph]:
        if self.base is None:
            raise error("nothing-to-pop", "the specification is empty")
        documents = [document for document in self.documents if document.paragraphs]
        if not documents:
            return self.base.pop()
        *kept, popped = documents[-1].paragraphs
        documents[-1] = documents[-1]._replace(paragraphs=tuple(kept), diagnostics=())
        remaining = [document for document in documents if document.paragraphs]
        return self.base._extend(remaining) if remaining else self.base, popped

    def _extend(self, documents: list[Document]) -> Library:
        specification, diagnostics = self.specification.extend(*documents)
        if has_errors(diagnostics):
            raise ZanimError(diagnostics)
        return Library(specification, self, tuple(documents), diagnostics)


def defined_names(paragraph: nodes.Paragraph) -> list[str]:
    match paragraph:
        case nodes.GivenSets():
            return [name.text for name in paragraph.names]
        case nodes.Definition() | nodes.FreeType():
            return [paragraph.name.text]
        case nodes.Axioms():
            return [name.text for declaration in paragraph.text.declarations for name in declaration.names]
        case _:
            return []
