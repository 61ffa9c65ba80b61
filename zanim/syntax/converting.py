"""Write a whole document again in one markup, with its prose, section headers and operator declarations."""

from __future__ import annotations

import re

from zanim.syntax.drawing import ParagraphPrinter
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import OPERAND_SLOT, Template
from zanim.syntax.outline import Entry, Prose, Section
from zanim.syntax.printing import TermPrinter
from zanim.syntax.reading import Document
from zanim.syntax.templates import DIRECTIVES, GENERIC_PRECEDENCE

# What a document has pulled in is written out with it, so an inner preamble has no more part to play.
_PREAMBLE = r"[ \t]*\\(?:document(?:class|style)|usepackage|begin\{document\})"
# Macros are already expanded, and outside LaTeX one would capture an operator's name.
_MACRO = r"\\(?:(?:re)?newcommand|providecommand|Declare[A-Za-z]+|[gex]?def|let|usepackage)(?![A-Za-z])|^%%Z"


def convert(document: Document, markup: Markup) -> str:
    """One self-contained text. Prose is kept as it is, except that the ASCII form has it as comments."""
    converter = _Converter(document, markup)
    texts = [converter.entry(entry) for entry in document.outline]
    return "\n\n".join(text for text in texts if text) + "\n"


class _Converter:
    def __init__(self, document: Document, markup: Markup) -> None:
        self._markup = markup
        self._terms = TermPrinter(markup, document.operators)
        self._paragraphs = ParagraphPrinter(self._terms)
        self._begun = False

    def entry(self, entry: Entry) -> str:
        match entry:
            case Prose():
                return self._prose(entry.text)
            case Section():
                return self._section(entry)
            case Template():
                return self._directive(entry) or self._template(entry)
            case _:
                return self._paragraphs.paragraph(entry)

    def _prose(self, text: str) -> str:
        lines = [line.rstrip() for line in text.rstrip().lstrip("\n").split("\n")] if text.strip() else []
        for index, line in enumerate(lines):
            if line and self._is_hidden(line) and (not line.startswith("%") or line.startswith("%%")):
                lines[index] = f"% {line}"
            self._begun = self._begun or line.lstrip().startswith(r"\begin{document}")
        # A box that began on a `%%` line leaves that mark behind.
        return re.sub(r"(?:^|\n)(?:% )?%%$", "", "\n".join(lines)).strip("\n")

    def _is_hidden(self, line: str) -> bool:
        if self._markup == "latex":
            return self._begun and re.match(_PREAMBLE, line) is not None
        return self._markup == "ascii" or re.search(_MACRO, line) is not None

    def _section(self, section: Section) -> str:
        word, latex = self._terms.speller.word, self._markup == "latex"
        header = ("\\SECTION " if latex else "section ") + word(section.name)
        if section.parents:
            header += (" \\parents " if latex else " parents ") + ", ".join(word(p.text) for p in section.parents)
        return self._paragraphs.unboxed(header, "zsection")

    def _directive(self, template: Template) -> str:
        """The fuzz directive for an operator, if there is one that says the same."""
        if self._markup != "latex" or len(template.words) > 1:
            return ""
        shape = (template.role, template.leading, template.trailing)
        directive = next((name for name, declared in DIRECTIVES.items() if declared == shape and name != "preop"), "")
        word = self._terms.symbol(template.name)
        if directive == "inop":
            priority, rest = divmod(template.precedence, 10)
            return f"%%inop {word} {priority}" if 1 <= priority <= 6 and not rest and not template.right else ""
        if directive == "ingen" and (template.precedence, template.right) != (GENERIC_PRECEDENCE, True):
            return ""
        return directive and f"%%{directive} {word}"

    def _template(self, template: Template) -> str:
        mark = "\\" if self._markup == "latex" else ""
        words = [mark + template.role]
        if template.role != "relation" and template.parts[0] == template.parts[-1] == OPERAND_SLOT:
            words += [str(template.precedence), mark + ("rightassoc" if template.right else "leftassoc")]
        return self._paragraphs.unboxed(f"{' '.join(words)} ({self._terms.speller.pattern(template.parts)})")
