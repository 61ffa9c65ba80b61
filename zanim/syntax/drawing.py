"""Print a paragraph inside its box: a LaTeX environment, CZT's box characters, or the words of the ASCII form."""

from __future__ import annotations

from typing import TYPE_CHECKING, assert_never

from zanim.syntax import nodes as z
from zanim.syntax.nodes import Name, Paragraph, Term
from zanim.syntax.unboxing import BOX_WORDS

if TYPE_CHECKING:
    from zanim.syntax.printing import TermPrinter

_WIDTH = 100


class ParagraphPrinter:
    def __init__(self, printer: TermPrinter) -> None:
        self._printer = printer
        self._markup = printer.markup
        self._break = " \\\\\n" if printer.markup == "latex" else "\n"

    def paragraph(self, paragraph: Paragraph) -> str:
        printer = self._printer
        match paragraph:
            case z.GivenSets():
                return self.unboxed(self._formals(paragraph.names))
            case z.Definition(kind="box", term=z.SchemaText() as text):
                return self._box(printer.speller.name(paragraph.name.text), paragraph.formals, text)
            case z.Definition():
                symbol = "==" if paragraph.kind == "==" else printer.symbol("≙")
                return self.unboxed(f"{self._defined(paragraph)} {symbol} {self._folded(paragraph.term)}")
            case z.FreeType():
                return self.unboxed(self._free_type(paragraph))
            case z.Axioms():
                return self._box("", paragraph.formals, paragraph.text)
            case z.Constraint():
                line = self._line(paragraph.predicate)
                return self.unboxed(f"({line})" if line.startswith("[") else line)
            case z.Conjecture():
                return self._conjecture(paragraph)
            case z.Broken():
                return paragraph.span.text
            case _:
                assert_never(paragraph)

    def unboxed(self, text: str, environment: str = "zed") -> str:
        if self._markup == "latex":
            return f"\\begin{{{environment}}}\n  {text}\n\\end{{{environment}}}"
        return f"─ {text}\n└" if self._markup == "unicode" else text

    def _formals(self, formals: tuple[Name, ...]) -> str:
        return f"[{self._printer.names(formals)}]" if formals else ""

    def _defined(self, definition: z.Definition) -> str:
        """The left side of a definition. A generic operator is written between its parameters: `X ↔ Y`."""
        printer, name = self._printer, definition.name
        template = printer.operators.templates.get(printer.speller.split(name.text)[0])
        slots = len(template.parts) - len(template.words) if template else 0
        if template and template.role == "generic" and slots == len(definition.formals):
            return printer.term(z.Operation(name.span, name, definition.formals))
        text = printer.speller.name(name.text)
        return (f"({text})" if printer.speller.is_operator(name.text) else text) + self._formals(definition.formals)

    def _folded(self, term: Term) -> str:
        """A term on one line, or on several if it is a long run of connectives."""
        text = self._printer.term(term)
        if len(text) > _WIDTH and isinstance(term, z.Connective):
            indent = "  \\t1 " if self._markup == "latex" else "    "
            return f" {self._printer.symbol(term.kind)}{self._break}{indent}".join(self._printer.connected(term))
        return text

    def _line(self, predicate: Term) -> str:
        """A predicate that cannot be taken for the rest of the line above, or for a word of an ASCII box."""
        text = self._folded(predicate)
        first = text.partition(" ")[0]
        keyword = self._printer.operators.keywords.get(first)
        ambiguous = (
            text.startswith("-")
            or first in BOX_WORDS
            or (keyword is not None and keyword.power > 0 and keyword.kind in ("INFIX", "RELATION", "CONNECTIVE"))
        )
        return f"({text})" if ambiguous else text

    def _free_type(self, free_type: z.FreeType) -> str:
        printer, branches = self._printer, []
        for name, domain in free_type.branches:
            text = printer.speller.name(name.text)
            text = f"({text})" if printer.speller.is_operator(name.text) else text
            gap = " " if self._markup == "latex" else ""
            parts = (text, printer.symbol("⟪"), printer.term(domain), printer.symbol("⟫")) if domain else (text,)
            branches.append(gap.join(parts))
        separator = " | " if sum(map(len, branches)) + 3 * len(branches) < _WIDTH else f"{self._break}    | "
        return f"{printer.names([free_type.name])} ::= {separator.join(branches)}"

    def _conjecture(self, conjecture: z.Conjecture) -> str:
        printer, formals = self._printer, self._formals(conjecture.formals)
        statement = f"{printer.symbol('⊢?')} {self._folded(conjecture.predicate)}"
        if conjecture.name is None:
            return self.unboxed(f"{formals} {statement}".lstrip())
        if self._markup == "latex":
            name = printer.speller.word(conjecture.name)
            return f"\\begin{{theorem}}{{{name}}}{formals}\n  {statement}\n\\end{{theorem}}"
        name = "".join(c if c.isalnum() else "_" for c in conjecture.name)
        return self.unboxed(f"theorem {name if name[0].isalpha() else 'T' + name}{formals} {statement}")

    def _box(self, name: str, formals: tuple[Name, ...], text: z.SchemaText) -> str:
        parameters = self._formals(formals)
        word = "schema" if name else "gendef" if formals else "axdef"
        if self._markup == "latex":
            top = f"\\begin{{{word}}}" + (f"{{{name}}}" if name else "") + parameters
            middle, bottom = "\\where", f"\\end{{{word}}}"
        elif self._markup == "unicode":
            top, middle, bottom = f"{'┌' if name else '╷'}{'═' * bool(formals)} {name}{parameters}", "|", "└"
        else:
            top, middle, bottom = f"{word} {name}{parameters}", "where", "end"
        lines = [top.rstrip()]
        if text.declarations:
            lines.append(self._break.join(f"  {self._printer.declaration(line)}" for line in text.declarations))
        if text.predicates:
            lines += [middle, self._break.join(f"  {self._line(line)}" for line in text.predicates)]
        return "\n".join([*lines, bottom])
