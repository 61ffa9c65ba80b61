"""Gather the paragraphs of a document in order, following `\\input` and the parents of sections."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from zanim.syntax import finding, limits
from zanim.syntax import nodes as z
from zanim.syntax.asides import booleans, types_in, unwanted
from zanim.syntax.boxes import Contents, read_ascii, read_box
from zanim.syntax.bundled import find_bundled
from zanim.syntax.decoding import read_source
from zanim.syntax.diagnostics import Diagnostic, ZanimError, error, has_errors
from zanim.syntax.operators import Macro, Operators
from zanim.syntax.outline import Entry, Prose, Section
from zanim.syntax.source import Source, Span
from zanim.syntax.templates import directive_macro, directive_templates
from zanim.syntax.typesetting import plain_word
from zanim.syntax.wrappers import as_wrapper, unwrap

_SECTION_SUFFIXES = (".tex", ".zed", ".zed8", ".utf8", ".zed16", ".utf16", ".z", ".txt")
# The style files of Z itself only draw symbols that the operator table already has.
_Z_PACKAGES = r"fuzz|zed.*|z-?eves|oz|objectz|czt|circus|ltcadiz|lncs.*|oxz"
_TOOLKITS = r"prelude|toolkit|(standard|set|relation|function|number|sequence|bag|fuzz|zeves|circus|oz)_toolkit"
_CIRCUS = r"\\circ(?:process|channel|chanset|def|begin|state|spot)"


class Gatherer:
    def __init__(self, operators: Operators, loaded: Collection[Path] = ()) -> None:
        self.operators = operators
        self.outline: list[Entry] = []
        self.diagnostics: list[Diagnostic] = []
        self.files: dict[Path, Path] = {}
        """Each file read, from its resolved path to the path that it was read by."""
        self.boxes = 0
        self._loaded = {path.resolve() for path in loaded}
        self._open: list[Path] = []
        self._wordings: set[tuple[str, ...]] = set()
        self._hidden: set[z.Paragraph] = set()
        self._informal: set[z.Paragraph] = set()
        self._expanded = 0
        self._had_booleans = "𝔹" in operators.names

    def finish(self) -> tuple[z.Paragraph, ...]:
        """The paragraphs, now that it is known which of those outside the boxes are wanted."""
        paragraphs = [entry for entry in self.outline if isinstance(entry, z.Paragraph)]
        dropped = unwanted(paragraphs, self._hidden, self._informal) if self._hidden or self._informal else set()
        self.outline = [entry for entry in self.outline if not isinstance(entry, z.Paragraph) or entry not in dropped]
        kept = [paragraph for paragraph in paragraphs if paragraph not in dropped]
        return (*(booleans(kept) if kept and "𝔹" in self.operators.names and not self._had_booleans else ()), *kept)

    def file(self, path: Path, source: Source) -> None:
        self.files[path.resolve()] = path
        self._open.append(path)
        try:
            self.text(source)
        finally:
            self._open.pop()

    def has_boxes(self, source: Source) -> bool:
        return finding.has_boxes(source.text) or any(command in source.text for command in self.operators.wrappers)

    def text(self, source: Source) -> None:
        """Read a whole text. Raises ZanimError if nothing further is worth reading."""
        try:
            if self.has_boxes(source):
                self._document(source)
            else:
                self._take(read_ascii(source, self.operators))
        except ZanimError as problem:
            located = (mistake._replace(span=mistake.span or Span(source, 0, 0)) for mistake in problem.diagnostics)
            raise ZanimError(located) from None

    def _document(self, source: Source, *, unwrapped: bool = False) -> None:
        finder, position, prose = finding.Finder(source.text), 0, 0
        while found := finder.next(position, () if unwrapped else self.operators.wrappers):
            span, position = Span(source, found.start, found.end), found.end
            if isinstance(found, finding.Ending):
                if len(self._open) > 1:
                    self._prose(source, prose, found.start)
                    return
                break
            if isinstance(found, finding.MacroDefinition):
                if self._define(found.macros):
                    self._prose(source, prose, found.start)
                    prose = position
            elif isinstance(found, finding.Foreign):
                raise _foreign(found.language, span)
            elif isinstance(found, finding.Formula):
                types = types_in(span, self.operators)
                self._informal.update(types)
                self.outline += types
            elif isinstance(found, finding.Inclusion) and found.package:
                self._packages(found.name)
            else:
                self._prose(source, prose, found.start)
                prose = position = self._replace(found, span)
        self._prose(source, prose, len(source.text))

    def _define(self, macros: dict[str, Macro]) -> bool:
        """Learn a definition, and say whether it holds a box. Such a one is written out wherever it is used."""
        wrappers = {command: as_wrapper(command, macro, self.operators.wrappers) for command, macro in macros.items()}
        wraps = any(wrappers.values())
        for command, macro in macros.items():
            self.operators = self.operators.with_macro(command, wrappers[command] or macro, wraps=wraps)
        return wraps

    def _replace(self, found: finding.Box | finding.Wrapper | finding.Inclusion | finding.Directive, span: Span) -> int:
        """Put what something stands for in the outline, in place of its text. Returns where that text ends."""
        if isinstance(found, finding.Box):
            return self._box(found, span.source)
        if isinstance(found, finding.Wrapper):
            boxes, end = unwrap(span, self.operators.wrappers)
            self._count_expansion(len(boxes.text) - (end - span.start), span)
            self._document(boxes, unwrapped=True)
            return end
        if isinstance(found, finding.Inclusion):
            self._input(found.name, span)
        else:
            self._directive(span)
        return found.end

    def _prose(self, source: Source, start: int, end: int) -> None:
        if text := source.text[start:end]:
            self.outline.append(Prose(text))

    def _directive(self, span: Span) -> None:
        if spelling := directive_macro(span.text):
            self.operators = self.operators.with_macro(*spelling)
        try:
            templates = directive_templates(span, self.operators)
        except ZanimError as problem:
            self._report(problem.diagnostics)
            return
        for template in templates:
            self.operators = self.operators.with_template(template)
        self.outline += templates or [Prose(span.text)]

    def _box(self, box: finding.Box, source: Source) -> int:
        contents = read_box(source, box, self.operators)
        if box.hidden and has_errors(contents.diagnostics):
            self._prose(source, box.start, box.end)
            return box.end
        if circus := re.compile(_CIRCUS).search(source.text, box.start, contents.end if contents.diagnostics else 0):
            raise _foreign("Circus", Span(source, *circus.span()))
        if box.hidden:
            self._hidden.update(entry for entry in contents.entries if isinstance(entry, z.Paragraph))
            contents.wordings.clear()
        self._count_expansion(contents.expanded, Span(source, box.start, box.end))
        self.boxes += 1
        self._take(contents)
        return contents.end

    def _count_expansion(self, characters: int, span: Span) -> None:
        self._expanded += characters
        if self._expanded > limits.MACRO_CHARACTERS:
            raise error("limit", f"macros have made more than {limits.MACRO_CHARACTERS:,} characters", span)

    def _take(self, contents: Contents) -> None:
        self.operators = contents.operators
        for entry in contents.entries:
            if isinstance(entry, Section):
                self._section(entry)
            elif isinstance(entry, z.Paragraph) and (wording := contents.wordings.get(entry)):
                # Reports often show a box a second time, word for word.
                if wording in self._wordings:
                    continue
                self._wordings.add(wording)
            self.outline.append(entry)
        self._report(contents.diagnostics)

    def _report(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in diagnostics:
            if len(self.diagnostics) == limits.SYNTAX_ERRORS:
                message = f"stopped reading after {limits.SYNTAX_ERRORS} mistakes"
                raise ZanimError([*self.diagnostics, Diagnostic("limit", message, diagnostic.span)])
            self.diagnostics.append(diagnostic)

    def _locate(self, names: Iterable[str]) -> Path | None:
        """LaTeX looks beside the main file. Beside the file that names it is the next best place."""
        folders = [self._open[0].parent, self._open[-1].parent] if self._open else [Path()]
        for path in (folder / name for name in names for folder in folders):
            with suppress(OSError, ValueError):
                if path.is_file():
                    return path
        return None

    def _input(self, name: str, span: Span) -> None:
        if path := self._locate((f"{name}.tex", name)):
            self._follow(path, span)
            return
        bundled = find_bundled(name) if re.fullmatch(r"\w[\w./-]{0,200}", name) else None
        outcome = "the one that comes with zanim is used" if bundled else "any Z in it is missing"
        message = f"cannot find the file {name}, so {outcome}"
        self._report([Diagnostic("missing-file", message, span, severity="warning")])
        if bundled:
            self._follow(bundled, span)

    def _packages(self, names: str) -> None:
        """Learn the macros in the author's own style files."""
        for name in map(str.strip, names.split(",")):
            path = None if re.fullmatch(_Z_PACKAGES, name.rpartition("/")[2]) else self._locate((f"{name}.sty",))
            if path and path.resolve() not in self.files:
                self.files[path.resolve()] = path
                with suppress(ZanimError):
                    self._learn_macros(read_source(path))

    def _learn_macros(self, style: Source) -> None:
        finder, position = finding.Finder(style.text), 0
        while found := finder.next(position):
            position = found.end
            if isinstance(found, finding.MacroDefinition) and self.operators.spellings.keys().isdisjoint(found.macros):
                self._define(found.macros)

    def _section(self, section: Section) -> None:
        for parent in section.parents:
            known = parent.text in self.operators.sections or re.fullmatch(_TOOLKITS, parent.text)
            if not known and parent.text not in _sections_of(parent.span.source):
                self._parent(parent.text, parent.span)
        self.operators = self.operators.with_section(section.name)
        self._wordings.clear()

    def _parent(self, name: str, span: Span) -> None:
        path = self._locate(name + suffix for suffix in _SECTION_SUFFIXES) or find_bundled(name)
        if path is None:
            note = f"put it in a file named {name}.tex or {name}.zed beside this one"
            missing = Diagnostic("missing-file", f"cannot find the section {name}", span, notes=(note,))
            self._report([missing._replace(severity="warning") if name.endswith("toolkit") else missing])
        elif path.resolve() not in self._loaded:
            self._follow(path, span)

    def _follow(self, path: Path, span: Span) -> None:
        if path.resolve() in (opened.resolve() for opened in self._open):
            cycle = " → ".join(opened.name for opened in (*self._open, path))
            raise error("cycle", f"{path.name} includes itself", span, cycle)
        if len(self._open) >= limits.INCLUDE_DEPTH or len(self.files) >= limits.FILES:
            note = f"files may include one another {limits.INCLUDE_DEPTH} deep, and number {limits.FILES:,} in all"
            raise error("limit", "too many files are included", span, note)
        if path.resolve() in self.files:
            return
        try:
            source = read_source(path)
        except ZanimError as problem:
            self._report(diagnostic._replace(span=span) for diagnostic in problem.diagnostics)
            return
        if self.has_boxes(source) or (path.suffix != ".tex" and has_ascii_z(source.text)):
            self.file(path, source)
        else:
            self._prose(source, 0, len(source.text))


@lru_cache(maxsize=1)
def _sections_of(source: Source) -> frozenset[str]:
    """The sections that a file seems to hold, since a parent may come later than its child."""
    headers = re.findall(r"(?m)%.*|(?:\\SECTION|(?:^|─)[ \t]*section)[\s~]+((?:\w|\\_)+)", source.text)
    return frozenset(map(plain_word, headers))


def _foreign(language: str, span: Span) -> ZanimError:
    return error("not-z", f"this is {language}, an extension of Z that zanim does not read", span)


_NAME = r"(?:[^\W\d]|\\|`)[\w\\`'?!{}]*"
PARAGRAPH_START = rf"""(?mx)^[ \t]*(?:
      \\begin\s*\{{ | [┌╒╷─] | %%(?:in|pre|post)(?:op|rel|gen)\b
    | (?:schema|section)[ \t]+{_NAME} | (?:axdef|gendef)(?![\w'?!]) | theorem[ \t]+{_NAME}
    | (?:function|generic|relation)[ \t]*(?:\d+[ \t]+\w+[ \t]*)?\(
    | \[\s*{_NAME}\s*(?:,\s*(?:{_NAME}\s*)?)*(?:\]|$)
    | \\vdash | ⊢ | \|-\?
    | (?:(?:\\Delta|\\Xi|Delta|Xi)[ \t]+)?{_NAME}[ \t]*(?:\[[\w, \t]*\][ \t]*)?(?:==(?!>)|::=|=?\^=|[≙≜⩴]|\\defs\b)
)"""


def has_ascii_z(text: str) -> bool:
    return re.search(PARAGRAPH_START, text) is not None
