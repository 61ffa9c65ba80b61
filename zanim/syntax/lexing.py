"""Turn the text of one box or term into tokens, expanding macros and dropping what only affects the typesetting.

Every symbol's spellings are accepted in every markup. The markups differ in braces, `~`, `&` and line ends, and in
which plain words may be keywords. "ascii" is also the markup of the prompt, where all three are mixed.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cached_property

from zanim.syntax import limits
from zanim.syntax.commands import read_command
from zanim.syntax.diagnostics import error
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import Operators
from zanim.syntax.signs import RAISED, read_quoted, read_sign
from zanim.syntax.source import Source, Span
from zanim.syntax.strings import typeset, unquote
from zanim.syntax.tokens import Token
from zanim.syntax.typesetting import SPELLED_LETTER, plain_digits, plain_word, subscript, unstyled

# Letters that are symbols of Z, and so never start a word: `ℙX` and `λx` are two tokens each.
_BLACKBOARD, _GREEK = "ℙℕℤ𝔽𝔸", "λμµθ𝜆𝜇𝜃ΔΞ"
_TOKEN = re.compile(
    rf"""[^\S\n]*(?:
      (?P<word>(?:[^\W\d_{RAISED}₀-₉{_BLACKBOARD}{_GREEK}] | {SPELLED_LETTER})
        (?: [^\W{RAISED}{_BLACKBOARD}]+ | \\_(?:[ ](?=\w))? | (?<=[^\\]_)\{{(?:\\[a-z]+\{{\w+\}}|[\w ,\\]+)\}}
          | {SPELLED_LETTER} | \{{\\(?:ss|['"~][A-Za-z])\}} | \\ss\b(?:\{{\}}|[ ](?=[a-z]))? | \\-(?=[a-z])
        )* ['?!]*)
    | (?P<newline>\n)
    | (?P<command>\\[A-Za-z]+)
    | (?P<number>[0-9]+)
    | (?P<string>"(?:[^"\\\n]|\\.)*"|“[^“”\n]*”|``[^'"`\n]*(?:''|"))
    | (?P<stroke>['’′″?!₀-₉]|_[0-9]+|_\{{\s*[0-9]+\s*\}}|↘\s*\w+\s*↖|\^\\prime|\^\{{\s*(?:\\prime|')\s*\}})
    | (?P<sign>\S)
    )""",
    re.VERBOSE,
)
_DECORABLE = frozenset(("NAME", "INFIX", "MINUS", "RELATION", "PREFIX", "POSTFIX", "PREFIX_RELATION", "CLOSE"))


class Lexer:
    """Reads until a box ends. Here and in its parts, whatever reads something returns the position to go on from."""

    def __init__(self, source: Source, operators: Operators, markup: Markup, *, hidden: bool = False) -> None:
        self.source = source
        self.operators = operators
        self.markup = markup
        self.hidden = hidden
        """Are lines that start with `%%` read as Z, as fuzz reads them?"""
        self.tokens: list[Token] = []
        self.names: set[str] = set()
        """Words for `Operators.names` to remember."""
        self.comments: list[Span] = []
        self.braces: list[str] = []
        """For each open `{`, the symbol that its `}` stands for, or "" if it only groups."""
        self.expanded = 0
        self.bounds = (0, 0)
        self._use: tuple[int, int] | None = None
        self._depth = 0
        self._stop: int | None = None

    def read(self, start: int, end: int) -> int:
        """Add the tokens from `start` on. Returns the position of the box edge that stopped it, or else `end`."""
        self.bounds = (start, end)
        self.scan(self.source.text, start, end)
        return end if self._stop is None else self._stop

    def scan(self, text: str, position: int, limit: int) -> None:
        match, latex = _TOKEN.match, self.markup == "latex"
        while self._stop is None and (found := match(text, position, limit)):
            group = found.lastgroup or ""
            start, position = found.span(group)
            if group == "word":
                self._word(found[group], start, position)
            elif group == "sign":
                position = read_sign(self, text, start, limit)
            elif group == "command":
                position = read_command(self, text, start, position)
            elif group == "newline":
                if not latex:
                    self.add("LINE", "\n", start, position)
            elif group == "stroke":
                position = read_quoted(self, text, start, limit) or self._stroke(text, start, position)
            elif group == "number":
                self.add("NUMBER", found[group], start, position)
            else:
                body = found[group]
                body = typeset(body[2:].removesuffix("''").removesuffix('"')) if body[0] == "`" else body[1:-1]
                self.add("STRING", unquote(body), start, position)

    def add(self, kind: str, text: str, start: int, end: int) -> Token:
        """Add a token. One that comes out of a macro is placed where the macro was used."""
        token = Token(kind, text, *self._use) if self._use else Token(kind, text, start, end)
        self.tokens.append(token)
        return token

    def symbol(self, spelling: str, start: int, end: int) -> int:
        self.add("", "", start, end).become(self.operators.spellings[spelling])
        return end

    def comment(self, start: int, end: int) -> int:
        if not self._use:
            self.comments.append(Span(self.source, start, end))
        return end

    def stop(self, edge: int) -> None:
        self._stop = self._use[0] if self._use else edge

    def decorate(self, stroke: str, start: int, end: int) -> int:
        """Put a stroke on the last token, which may make another symbol of it, as with `ℙ₁`."""
        last = self.tokens[-1] if self.tokens else Token("", "", start, start)
        decorated = last.text + stroke
        symbol = self.operators.spellings.get(decorated) or self.operators.keywords.get(decorated)
        if symbol and last.kind != "STRING":
            last.become(symbol)
        elif last.kind in _DECORABLE:
            last.text = decorated
        elif (last.kind, stroke) != ("_TURNSTILE", "?"):
            self.add("STROKE", stroke, start, end)
            return end
        last.end, last.keyword = self._use[1] if self._use else end, None
        return end

    def expand(self, command: str, body: str, start: int, end: int) -> None:
        """Read a macro's expansion in place of the text from `start` to `end`."""
        outer, markup = self._use, self.markup
        self._use, self.markup = outer or (start, end), "latex"
        self._depth += 1
        self.expanded += len(body) + 1
        if self._depth > limits.MACRO_DEPTH or self.expanded > limits.MACRO_CHARACTERS:
            note = f"macros may nest {limits.MACRO_DEPTH} deep and make {limits.MACRO_CHARACTERS:,} characters"
            raise error("limit", f"the macro {command} expands without end", Span(self.source, *self._use), note)
        self.scan(body, 0, len(body))
        self._use, self.markup = outer, markup
        self._depth -= 1

    @cached_property
    def has_commands(self) -> bool:
        """Does text typed at the prompt look like LaTeX?"""
        return re.compile(r"\\[A-Za-z{]").search(self.source.text, *self.bounds) is not None

    def _word(self, word: str, start: int, end: int) -> None:
        operators = self.operators
        if not word.isascii() and (plain := unstyled(word)) != word:
            self.expand(word, plain.replace("_", "\\_"), start, end)
            return
        if "_" in word or "\\" in word:
            word = self._spelled_out(word)
        elif not word.isascii():
            word = unicodedata.normalize("NFC", word)
            if word != plain_digits(word) or word == "𝔹":
                self.names.add(word.rstrip("'?!"))
        token = self.add("NAME", word, start, end)
        if word in operators.spellings:
            token.become(operators.spellings[word])
        elif word in operators.keywords:
            symbol = operators.keywords[word]
            if self.markup == "ascii" or word == symbol.name:
                token.keyword = symbol
            else:
                self.names.add(word)
        elif operators.templates and (stem := word.rstrip("'")) in operators.templates and stem in operators.symbols:
            token.become(operators.symbols[stem]).text = word

    def _spelled_out(self, word: str) -> str:
        stem = word.rstrip("'?!")
        name = plain_word(stem)
        if stem[-1].isdigit() and (bare := re.search(r"(?<!\\)_([0-9]+)$", stem)):
            lowered = plain_word(stem[: bare.start()]) + subscript(bare[1])
            name = lowered if self._is_subscript(name, lowered) else name
        if name[-1].isdigit():
            self.names.add(name)
        return name + word[len(stem) :]

    def _is_subscript(self, literal: str, lowered: str) -> bool:
        """`x_1` is `x₁` in LaTeX and itself in Unicode. At the prompt it is whichever the specification has."""
        if self.markup != "ascii":
            return self.markup == "latex"
        known = self.operators.names
        if literal in known or literal in self.names:
            return False
        if lowered in known or lowered in self.names or lowered in self.operators.keywords:
            return True
        return self.has_commands and self.source.text.find("\n", self.bounds[0], self.bounds[1] - 1) < 0

    def _stroke(self, text: str, start: int, end: int) -> int:
        stroke = text[start:end]
        if stroke == "!" and self.markup != "latex" and text[start - 1 : end + 1] in (" !=", ")!="):
            return self.symbol("≠", start, end + 1)
        if stroke[0] in "_↘":
            inner = stroke.strip("_{}↘↖ \t\n")
            stroke = subscript(inner) if inner.isdigit() else "_" + inner
        elif stroke[0] in "’′″^":
            stroke = "''" if stroke == "″" else "'"
        return self.decorate(stroke, start, end)
