"""Say what is wrong when the parser stops, in the author's own markup, with a hint for the classic slips."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from zanim.syntax.diagnostics import Diagnostic, Label
from zanim.syntax.layout import CLOSERS, CLOSING
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.parsing import UnexpectedTokenError
from zanim.syntax.source import Source, Span
from zanim.syntax.symbols import BEGINNINGS, ENDINGS, SYMBOLS
from zanim.syntax.tokens import Token

_BINDERS = ("QUANTIFIER", "LAMBDA", "MU", "_LET")
_DEFINERS = ("_DEFINE", "_DEFS", "_FREE")


def explain(stop: UnexpectedTokenError, source: Source, markup: Markup, *, boxed: bool) -> Diagnostic:
    return next(_Mistake(stop, source, markup, boxed).explanations())


class _Mistake:
    def __init__(self, stop: UnexpectedTokenError, source: Source, markup: Markup, boxed: bool) -> None:
        self.source = source
        self.boxed = boxed
        self.tokens, self.index, self.waiting = stop.tokens, stop.index, stop.waiting
        self.previous = stop.tokens[stop.index - 1] if stop.index else Token("$START", "", 0, 0)
        self.token = self._at(stop.index)
        written = source.text[stop.tokens[0].start : stop.tokens[-1].end]
        if markup == "ascii" and not written.isascii():
            markup = "unicode"
        elif markup == "ascii" and any(source.text.startswith("\\", t.start) and t.text != "∖" for t in stop.tokens):
            markup = "latex"
        self.markup = markup

    def _at(self, index: int) -> Token:
        return self.tokens[index] if index < len(self.tokens) else Token("$END", "", *[self.tokens[-1].end] * 2)

    def _span(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def _written(self, token: Token) -> str:
        text = self._span(token).text
        return "the end of the line" if text == "\n" else f"`{text if len(text) < 40 else text[:37] + '...'}`"

    def _spelling(self, kind: str) -> str:
        return self._named(next(symbol.name for symbol in SYMBOLS if symbol.kind == kind))

    def _named(self, name: str) -> str:
        spelling: str = getattr(TOOLKIT_OPERATORS.symbols[name], self.markup)[0]
        return spelling

    def _say(self, message: str, token: Token, *notes: str, labels: tuple[Label, ...] = ()) -> Diagnostic:
        return Diagnostic("syntax", message, self._span(token), labels, notes)

    def explanations(self) -> Iterator[Diagnostic]:
        """The ways to put it, most telling first."""
        if self.token.kind == "ERROR":
            yield self._say(self.token.text, self.token)
        yield from self._missing_break()
        yield from self._hidden_brace()
        yield from self._wrong_paragraph()
        yield from self._foreign_habit()
        yield from self._misused_symbol()
        yield from self._missing_operand()
        yield from self._unfinished()
        yield from self._misplaced()
        if self.token.kind == "$END":
            yield self._say(f"something is missing after {self._written(self.previous)}", self.previous)
        yield self._say(f"{self._written(self.token)} cannot come here", self.token)

    def _unclosed(self) -> Token | None:
        """The innermost bracket, binder or `if` that still waits for its next part."""
        pending: list[Token] = []
        for token in self.waiting:
            if token.kind in ("_SPOT", "_THEN", "_ELSE", "LAST") and pending and pending[-1].kind != "_LSET":
                pending.pop()
            if token.kind in CLOSING and token.kind != "LAST" and pending:
                pending.pop()
            if token.kind in CLOSERS or token.kind in (*_BINDERS, "_IF", "_THEN"):
                pending.append(token)
        return next((token for token in reversed(pending) if token.kind != "MU"), None)

    def _missing_break(self) -> Iterator[Diagnostic]:
        """In LaTeX the end of a line of text separates nothing, so two lines without `\\\\` run together."""
        if self.markup != "latex" or not self.boxed or self.token.kind in CLOSING or self.token.kind == "$END":
            return
        starts_line = self.token.kind in BEGINNINGS or self.token.kind == "_LACTUALS"
        if not starts_line and self.token.kind not in ("_COLON", "_COMMA", *_DEFINERS):
            return
        for index in range(self.index, max(self.index - 12, 0), -1):
            before, after = self.tokens[index - 1], self.tokens[index]
            if before.kind in ENDINGS and "\n" in self.source.text[before.end : after.start]:
                labels = (Label(self._span(before), "add \\\\ after this"), Label(self._span(after), ""))
                note = "in LaTeX, each declaration, predicate or definition but the last must end with \\\\"
                yield self._say("this line runs on into the next", before, note, labels=labels)
            if starts_line or before.kind not in ("NAME", "_COMMA", "_LACTUALS", "_RSQUARE"):
                return

    def _hidden_brace(self) -> Iterator[Diagnostic]:
        """A `{` without its backslash only groups, so the commas and colons inside it are left stranded."""
        if self.markup != "latex" or self.token.kind in CLOSING:
            return
        bounds = [*self.tokens[max(self.index - 12, 0) : self.index], self.token]
        for before, after in reversed([*pairwise(bounds)]):
            end = after.start if after.kind != "$END" else before.end + 4
            brace = re.compile(r"[\s~]*\{").match(self.source.text, before.end, end)
            if brace and before.kind not in ENDINGS:
                span = Span(self.source, brace.end() - 1, brace.end())
                yield Diagnostic("syntax", "LaTeX hides plain braces", span, notes=("write a set as \\{ … \\}",))
            if before.kind == "_BREAK":
                return

    def _wrong_paragraph(self) -> Iterator[Diagnostic]:
        kinds = [token.kind for token in self.waiting]
        token, written = self.token, self._written(self.token)
        brackets = f"{self._spelling('_LDATA')} X {self._spelling('_RDATA')}"
        if "_FREE" in kinds and not self._unclosed() and token.kind != "$END":
            note = f"each branch is one name, perhaps with an argument: T ::= first | second {brackets}"
            yield self._say(f"{written} cannot come in a free type", token, note)
        if kinds[:1] == ["_LGIVEN"] and token.kind == "NAME":
            yield self._say(f"a comma is missing before {written}", token, "a name has no spaces in it")
        if token.kind == "_BAR" and self.index == 3 and self.tokens[1].text in ("=", "==", "≙"):
            yield self._say("a type with named values is defined with `::=`", self.tokens[1], "write T ::= a | b")
        if token.kind == "_BECOMES" and self.boxed and self.index == 1 and self._at(3).kind == "_BAR":
            yield self._say("a type with named values is defined with `::=`", token, "write T ::= a | b")
        if self.boxed and self.previous.kind == "NAME" and kinds[-2:] == ["NAME", "_COMMA"] and "_COLON" not in kinds:
            note = "write x, y : Set; included schemas are separated by `;` or a line break"
            yield self._say("this list of names has no colon and no set", self.previous, note)
        spaced = self.index > 1 and self.tokens[self.index - 2].kind in ("NAME", "MINUS")
        if token.kind == "_COLON" and self.previous.kind == "NAME" and spaced and not {"_COLON", "_BAR"} & {*kinds}:
            note = "a name has no spaces or hyphens in it, and two names are separated by a comma"
            yield self._say("this is not a name that can be declared", self.previous, note)

    def _foreign_habit(self) -> Iterator[Diagnostic]:
        """Symbols from programming languages."""
        token, following = self.token, self._at(self.index + 1)
        if token.kind == "AMPERSAND":
            yield self._say("`&` is not a connective of Z", token, f"for a conjunction, write {self._named('∧')}")
        if any(a.kind == b.kind == "_BAR" and a.end == b.start for a, b in pairwise((self.previous, token, following))):
            yield self._say("`||` is not a connective of Z", token, f"for a disjunction, write {self._named('∨')}")
        if token.kind == "STROKE" and token.text == "!":
            yield self._say("`!` marks an output, and follows a name", token, f"to negate, write {self._named('¬')}")
        if token.kind == "STROKE" and token.text == "'":
            yield self._say("`'` marks an after-state, and follows a name", token, 'a string has double quotes: "a"')

    def _misused_symbol(self) -> Iterator[Diagnostic]:
        token, written = self.token, self._written(self.token)
        unclosed = self._unclosed()
        following = self._at(self.index + 1)
        if token.kind == following.kind == "_SLASH":
            yield self._say("`//` does not start a comment", token, "a comment starts with %")
        if token.kind == "_SLASH" and following.kind == "_LBRACE":
            note = f"for the difference of sets, write {self._named('∖')}"
            yield self._say(f"{written} is only used in a renaming, S[new/old]", token, note)
        if self.previous.kind not in ENDINGS and re.compile(r"\|[\w\\']+\|").match(self.source.text, token.start):
            yield self._say("Z does not use bars for size", token, f"write {self._named('#')} S")
        if token.text == ".." and self.previous.kind == "_COMMA":
            note = f"a range of numbers is written 1 {self._named('..')} n"
            yield self._say("zanim cannot fill in text that was left out", token, note)
        if token.kind == "_SLASH":
            division = self._named("div")
            yield self._say(f"{written} is only used in a renaming, S[new/old]", token, f"to divide, write {division}")
        if token.kind == "_BECOMES":
            note = "Z has no assignment: say what the value is afterwards, as in x' = x + 1"
            yield self._say(f"{written} is only used to fix a variable of a schema, S[x := E]", token, note)
        if token.kind == "_DEFINE" and self.previous.kind in ENDINGS:
            yield self._say(f"{written} defines a name, and cannot come here", token, "to compare values, write =")
        if token.kind in ("_DEFS", "_FREE"):
            note = "a definition is a paragraph of its own, outside any box, and begins with one name"
            yield self._say(f"{written} cannot come here", token, note)
        if token.kind == "_COLON" and self.previous.kind == "_RPAREN" and unclosed and unclosed.kind != "_LPAREN":
            yield self._say("only names can be declared", token, "write x : X; y : Y | (x, y) ∈ R")
        if token.text == ".." and self.previous.kind not in ENDINGS:
            note = "make it a comment, or put %%unchecked on the line before a LaTeX box that is only a sketch"
            yield self._say("zanim cannot fill in text that was left out", token, note)
        if token.text == "=" and unclosed and unclosed.kind in ("_LET", "_LBIND"):
            yield self._say("a name is given its value with `==`, not `=`", token)

    def _missing_operand(self) -> Iterator[Diagnostic]:
        previous, token = self.previous, self.token
        if previous.kind in ENDINGS or token.kind in BEGINNINGS:
            return
        if previous.kind in ("$START", "_BREAK"):
            if token.kind not in CLOSING:
                yield self._say(f"something is missing before {self._written(token)}", token)
            return
        wanted = {"_COLON": "a set", "_DOT": "a component's name", "_THETA": "a schema's name", "_HIDE": "names"}
        what = wanted.get(previous.kind, "a predicate" if previous.kind in ("CONNECTIVE", "UNARY") else "a term")
        message = f"{what} must follow {self._written(previous)}"
        if token.kind == "$END":
            yield self._say(message, previous)
        yield self._say(f"{message}, but {self._written(token)} comes next", token)

    def _unfinished(self) -> Iterator[Diagnostic]:
        opener, token = self._unclosed(), self.token
        ends = token.kind in CLOSING or token.kind in ("$END", "_BREAK")
        if opener is None:
            if token.kind in CLOSING:
                yield self._say(f"{self._written(token)} closes a bracket that was never opened", token)
            return
        name = self._written(opener)
        if opener.kind in _BINDERS and (ends or token.kind in ("_COLON", "_BAR", "_COMMA")):
            spot = self._spelling("_SPOT")
            shape = "x == E" if opener.kind == "_LET" else "x : X | constraint"
            yield self._say(f"this {name} has no `{spot}`", opener, f"write {name[1:-1]} {shape} {spot} body")
        if opener.kind in ("_IF", "_THEN") and ends:
            missing = self._spelling("_THEN" if opener.kind == "_IF" else "_ELSE")
            note = "a conditional needs both branches; for one only, write an implication"
            yield self._say(f"this {name} has no `{missing}`", opener, note)
        if opener.kind in CLOSERS and (ends or (opener.kind == "_LPAREN" and token.kind in ("_BAR", "_SPOT"))):
            closer = self._spelling(CLOSERS[opener.kind])
            if token.kind in CLOSING and token.kind != CLOSERS[opener.kind]:
                labels = (Label(self._span(opener), "opened here"), Label(self._span(token), f"expected {closer}"))
                yield self._say(f"{self._written(token)} does not match {name}", token, labels=labels)
            if token.kind not in CLOSING:
                yield self._say(f"this {name} is never closed", opener, f"add {closer} where it should end")

    def _misplaced(self) -> Iterator[Diagnostic]:
        token, written = self.token, self._written(self.token)
        opener = self._unclosed()
        if token.kind == "_COLON":
            if opener is None and not any(waiting.kind in ("_BAR", "_COLON") for waiting in self.waiting):
                note = "a declaration reads `name : Set`, and stands in a schema, an axiomatic box or a quantifier"
            elif any(waiting.kind == "_BAR" for waiting in self.waiting):
                note = "declarations come before the bar; to state membership in a predicate, write ∈"
            else:
                note = "a declaration reads `name : Set`, and is separated from the next by `;`"
            yield self._say("a declaration cannot come here", token, note)
        if opener and opener.kind == "_LSET" and not any(waiting.kind == "_COLON" for waiting in self.waiting):
            note = "a set lists its members, { a, b }, or declares variables first, { x : X | P • E }"
            yield self._say(f"{written} cannot come in the declarations of a set comprehension", token, note)
        if token.kind == "_COMMA":
            note = f"join predicates with {self._named('∧')}, and put a tuple or a set in its brackets"
            yield self._say("a comma cannot come here", token, note)
        if token.kind in BEGINNINGS and self.previous.kind in ENDINGS:
            labels = (Label(self._span(self.previous), ""), Label(self._span(token), ""))
            yield self._say(f"an operator or a connective is missing before {written}", token, labels=labels)
