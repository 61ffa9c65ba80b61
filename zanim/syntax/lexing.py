"""Turn the text of one box or term into tokens, expanding macros and dropping what only affects the typesetting.

Every symbol's spellings are accepted in every markup. The markups differ in braces, `~`, `&` and line ends, and in
which plain words may be keywords. "ascii" is also the markup of the prompt, where all three are mixed.
"""

from __future__ import annotations

import re
import unicodedata

from zanim.syntax import limits, typesetting
from zanim.syntax.diagnostics import error
from zanim.syntax.macros import expansion, is_meaningful
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import Operators
from zanim.syntax.source import Source, Span
from zanim.syntax.strings import unquote
from zanim.syntax.tokens import Token
from zanim.syntax.typesetting import argument_at, plain_word, subscript

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    rf"""[^\S\n]*(?:
      (?P<word>[^\W\d_{_RAISED}₀-₉ℙℕℤ𝔽𝔸λμµθ𝜆𝜇𝜃ΔΞ]
        (?:[^\W{_RAISED}ℙℕℤ𝔽𝔸]+|\\_|(?<=[^\\]_)\{{[\w ,\\]+\}}|\\['`^"~](?:\{{\\?[A-Za-z]\}}|[A-Za-z])|\\-(?=[a-z]))*
        ['?!]*)
    | (?P<newline>\n)
    | (?P<command>\\[A-Za-z]+)
    | (?P<number>[0-9]+)
    | (?P<string>"(?:[^"\\\n]|\\.)*"|“[^”\n]*”|``[^'"\n]*(?:''|"))
    | (?P<stroke>['’′″?!₀-₉]|_[0-9]+|_\{{\s*[0-9]+\s*\}}|↘\s*\w+\s*↖|\^\\prime|\^\{{\s*(?:\\prime|')\s*\}})
    | (?P<sign>\S)
    )""",
    re.VERBOSE,
)
_DECORABLE = frozenset("NAME INFIX MINUS RELATION PREFIX POSTFIX PREFIX_RELATION CLOSE QUANTIFIER _TURNSTILE".split())
_BOX_EDGES = "└┌╷╒"
_SUPERSCRIPTS = {"+": "⁺", "*": "⋆", r"\ast": "⋆", r"\star": "⋆", r"\sim": "∼", "~": "∼", "∼": "∼", "-1": "∼"}


class Lexer:
    """Reads from a source until a box ends. `names` gathers words that `Operators.names` should remember."""

    def __init__(self, source: Source, operators: Operators, markup: Markup, *, hidden: bool = False) -> None:
        self.source = source
        self.operators = operators
        self.markup = markup
        self.hidden = hidden
        """Are lines that start with `%%` read as Z, as fuzz reads them?"""
        self.tokens: list[Token] = []
        self.names: set[str] = set()
        self.comments: list[Span] = []
        self.expanded = 0
        self._braces: list[str] = []
        self._use: tuple[int, int] | None = None
        self._depth = 0
        self._stop: int | None = None
        self._bounds = (0, 0)

    def read(self, start: int, end: int) -> int:
        """Add the tokens from `start` on. Returns the position of the box edge that stopped it, or else `end`."""
        self._bounds, self._stop = (start, end), None
        self._scan(self.source.text, start, end)
        return end if self._stop is None else self._stop

    def _scan(self, text: str, position: int, limit: int) -> None:
        match, latex = _TOKEN.match, self.markup == "latex"
        while self._stop is None and (found := match(text, position, limit)):
            group = found.lastgroup or ""
            start, position = found.span(group)
            if group == "word":
                self._word(found[group], start, position)
            elif group == "sign":
                position = self._sign(text, start, limit)
            elif group == "command":
                position = self._command(text, found[group], start, position)
            elif group == "newline":
                if not latex:
                    self._add("LINE", "\n", start, position)
            elif group == "stroke":
                position = self._stroke(text, found[group], start, position)
            elif group == "number":
                self._add("NUMBER", found[group], start, position)
            else:
                body = found[group]
                body = body[2:].removesuffix("''").removesuffix('"') if body[0] == "`" else body[1:-1]
                self._add("STRING", unquote(body), start, position)

    def _add(self, kind: str, text: str, start: int, end: int) -> Token:
        token = Token(kind, text, *self._use) if self._use else Token(kind, text, start, end)
        self.tokens.append(token)
        return token

    def _symbol(self, spelling: str, start: int, end: int) -> int:
        self._add("", "", start, end).become(self.operators.spellings[spelling])
        return end

    def _word(self, word: str, start: int, end: int) -> None:
        operators = self.operators
        if "_" in word or "\\" in word:
            word = self._spelled_out(word)
        elif not word.isascii():
            word = unicodedata.normalize("NFC", word)
            if word != typesetting.plain_digits(word):
                self.names.add(word.rstrip("'?!"))
        token = self._add("NAME", word, start, end)
        if word in operators.spellings:
            token.become(operators.spellings[word])
        elif word in operators.keywords:
            symbol = operators.keywords[word]
            if self.markup == "ascii" or word == symbol.name:
                token.keyword = symbol
            else:
                self.names.add(word)
        elif operators.templates and (stem := word.rstrip("'")) in operators.templates:
            token.become(operators.symbols[stem]).text = word

    def _spelled_out(self, word: str) -> str:
        """A bare `_1` is a subscript in LaTeX and part of the name elsewhere, unless the specification has one only."""
        stem = word.rstrip("'?!")
        name = plain_word(stem)
        if bare := re.search(r"(?<!\\)_([0-9]+)$", stem):
            lowered = plain_word(stem[: bare.start()]) + subscript(bare[1])
            known = self.operators.names
            if self.markup == "latex" or lowered in self.operators.keywords:
                name = lowered
            elif self.markup == "ascii" and name not in known and name not in self.names:
                name = lowered if lowered in known or lowered in self.names or self._looks_like_latex() else name
        if name[-1].isdigit():
            self.names.add(name)
        return name + word[len(stem) :]

    def _looks_like_latex(self) -> bool:
        return re.compile(r"\\[A-Za-z{]").search(self.source.text, *self._bounds) is not None

    def _stroke(self, text: str, stroke: str, start: int, end: int) -> int:
        if stroke == "!" and self.markup != "latex" and text[start - 1 : end + 1] in (" !=", ")!="):
            return self._symbol("≠", start, end + 1)
        if stroke[0] in "_↘":
            inner = stroke.strip("_{}↘↖ \t\n")
            stroke = subscript(inner) if inner.isdigit() else "_" + inner
        elif stroke[0] in "’′″^":
            stroke = "''" if stroke == "″" else "'"
        self._decorate(stroke, start, end)
        return end

    def _decorate(self, stroke: str, start: int, end: int) -> None:
        last = self.tokens[-1] if self.tokens else None
        if last is None or last.kind not in _DECORABLE:
            self._add("STROKE", stroke, start, end)
            return
        last.text += "" if last.text + stroke == "⊢??" else stroke
        last.end, last.keyword = self._use[1] if self._use else end, None
        if last.text in self.operators.spellings:
            last.become(self.operators.spellings[last.text])
        elif last.text in self.operators.keywords:
            last.become(self.operators.keywords[last.text])
        elif last.kind in ("QUANTIFIER", "_TURNSTILE"):
            last.kind, last.text = "ERROR", f"there is no symbol {last.text}"

    def _command(self, text: str, command: str, start: int, end: int) -> int:
        operators = self.operators
        if command in operators.macros and is_meaningful(command, operators):
            return self._expand(text, command, start, end)
        if command in operators.spellings:
            return self._symbol(command, start, end)
        if command in typesetting.SPACES:
            return end + (command in (r"\left", r"\right") and text.startswith(".", end))
        if command in typesetting.FONTS:
            return self._font(text, command, start, end)
        if command in typesetting.ASIDES:
            aside = argument_at(text, end + text.startswith("*", end))
            return aside[1] if aside else end
        if command in typesetting.LENGTHS:
            return _after(r"\s*-?[0-9.]+\s*[a-z]{2}", text, end)
        if command == r"\t":
            return _after(r"\s*[0-9]|\{[0-9]+\}", text, end)
        if command in (r"\begin", r"\end"):
            return self._environment(text, command, start, end)
        return self._notation(text, command, start, end)

    def _notation(self, text: str, command: str, start: int, end: int) -> int:
        """Symbols that are built from several commands, and commands that name something of the author's."""
        if command == r"\inrel" and (argument := argument_at(text, end)):
            self._add("", "", start, argument[1]).become(self.operators.symbols["="]).text = self._name_in(argument[0])
            return argument[1]
        if command == r"\not" and (negated := re.compile(r"\s*(?:(=)|\\in(?![a-z]))").match(text, end)):
            return self._symbol("≠" if negated[1] else "∉", start, negated.end())
        if command in (r"\hat", r"\widehat", r"\stackrel", r"\overset"):
            defines = _after(r"\s*(?:\{[^=\n]{0,30}\}\s*)??(?:\{\s*=\s*\}|=)", text, end)
            if defines > end:
                return self._symbol("≙", start, defines)
        if command in (r"\emptyseq", r"\emptybag"):
            for bracket in "⟨⟩" if command == r"\emptyseq" else "⟦⟧":
                self._symbol(bracket, start, end)
        elif command == r"\prime":
            self._decorate("'", start, end)
        elif (name := typesetting.CHARACTERS.get(command, command)) in self.operators.spellings:
            self._symbol(name, start, end)
        else:
            self._add("NAME", name, start, end)
        return end

    def _name_in(self, text: str) -> str:
        inner = Lexer(Source("", text), self.operators, "latex")
        inner.read(0, len(text) if len(text) < 200 and r"\inrel" not in text else 0)
        return "".join(token.text for token in inner.tokens) or text

    def _font(self, text: str, command: str, start: int, end: int) -> int:
        if command in (r"\mathbb", r"\Bbb", r"\mathcal", r"\mathscr"):
            letters = "PFNZA" if "bb" in command else "P"
            if letter := re.compile(rf"\s*(?:\{{\s*([{letters}])\s*\}}|([{letters}]))").match(text, end):
                return self._symbol(typesetting.BLACKBOARD[letter[1] or letter[2]], start, letter.end())
        for _ in range(typesetting.FONTS[command]):
            end = dropped[1] if (dropped := argument_at(text, end)) else end
        opened = _after(r"\s*\{", text, end)
        if opened > end:
            self._braces.append("")
        return opened

    def _environment(self, text: str, command: str, start: int, end: int) -> int:
        name, end = argument_at(text, end) or ("", end)
        if name not in typesetting.ARRANGEMENTS:
            self._stop = self._use[0] if self._use else start
        elif command == r"\begin":
            for opening in "[" + "{" * typesetting.ARRANGEMENTS[name]:
                end = found[1] if (found := argument_at(text, end, opening)) and len(found[0]) < 40 else end
        return end

    def _expand(self, text: str, command: str, start: int, end: int) -> int:
        body, end = expansion(self.operators.macros[command], text, end)
        outer = self._use
        self._use = outer or (start, end)
        self._depth += 1
        self.expanded += len(body) + 1
        if self._depth > limits.MACRO_DEPTH or self.expanded > limits.MACRO_CHARACTERS:
            note = f"macros may nest {limits.MACRO_DEPTH} deep and make {limits.MACRO_CHARACTERS:,} characters"
            raise error("limit", f"the macro {command} expands without end", Span(self.source, *self._use), note)
        markup, self.markup = self.markup, "latex"
        self._scan(body, 0, len(body))
        self.markup, self._use = markup, outer
        self._depth -= 1
        return end

    def _sign(self, text: str, start: int, limit: int) -> int:
        character = text[start]
        if character in "%{}~^&$\\`_-│─═⁻└┌╷╒⁰¹²³⁴⁵⁶⁷⁸⁹" and (end := self._layout(text, character, start, limit)):
            return end
        for spelling in self.operators.signs.get(character, ()):
            if text.startswith(spelling, start, limit) and not self._splits_command(text, spelling, start):
                return self._symbol(spelling, start, start + len(spelling))
        if not character.isascii() and unicodedata.category(character)[0] in "SP" and character not in "“”„\ufffd":
            self._add("NAME", character, start, start + 1)
        elif character in '"“”„':
            self._add("ERROR", "this string has no closing quote", start, start + 1)
        elif unicodedata.category(character) != "Cf":
            shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
            self._add("ERROR", f"the character {shown} has no meaning in Z", start, start + 1)
        return start + 1

    @staticmethod
    def _splits_command(text: str, spelling: str, start: int) -> bool:
        return spelling == "/\\" and text[start + 2 : start + 3].isalpha() and text[start - 1 : start] != " "

    def _layout(self, text: str, character: str, start: int, limit: int) -> int:
        """Handle a character whose meaning depends on the markup. Returns 0 if it is an ordinary symbol here."""
        latex, end = self.markup == "latex", start + 1
        match character:
            case "%":
                return self._comment(text, start, limit)
            case "-" if self.markup == "ascii" and text.startswith("-- ", start) and text[start - 1 : start] in " \n":
                return self._comment(text, start, limit)
            case "{" if latex:
                self._braces.append("")
            case "{":
                self._braces.append("}")
                return 0
            case "}":
                closing = self._braces.pop() if self._braces else "" if latex else "}"
                return self._symbol(closing, start, end) if closing else end
            case "~" if not latex and self._is_inverse(text, end):
                return self._symbol("∼", start, end)
            case "^" if not text.startswith("^=", start):
                return self._superscript(text, start, limit)
            case "\\":
                return self._escape(text, start)
            case "`" if quoted := re.compile(r"`([^\W\d][\w'?!]*)`").match(text, start, limit):
                self._add("NAME", quoted[1], start, quoted.end())
                return quoted.end()
            case "_":
                return self._suffix(text, start, end)
            case _ if character in _BOX_EDGES:
                self._stop = self._use[0] if self._use else start
            case _ if character in _RAISED + "⁻":
                return self._raised(text, start, limit)
            case _ if character not in ("~$&│─═" if latex else "~$│─═"):
                return 0
        return end

    def _comment(self, text: str, start: int, limit: int) -> int:
        if self.hidden and text.startswith(("%% ", "%%\t"), start) and text[start - 1 : start] in "\n":
            return start + 2
        end = text.find("\n", start, limit)
        end = limit if end < 0 else end
        if not self._use:
            self.comments.append(Span(self.source, start, end))
        return end

    def _is_inverse(self, text: str, end: int) -> bool:
        """In Unicode `~` is the inverse. At the prompt it is LaTeX's space, unless nothing could follow a space."""
        if self.markup == "unicode":
            return True
        closes = re.compile(r" *(?:$|\n|[)=,;}]|\(\||[<|]\S|(?:in|union|inter|comp)\b|[∈∪∩⨾⦇▷⊆])")
        return closes.match(text, end, self._bounds[1]) is not None and not self._looks_like_latex()

    def _escape(self, text: str, start: int) -> int:
        following = text[start + 1 : start + 2]
        if following == "\\":
            self._symbol("\\\\", start, start + 2)
            return _after(r"\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?", text, start + 2)
        if following == "_":
            return self._suffix(text, start, start + 2)
        if following and following in ",;:!>":
            return start + 2
        if self.markup == "latex":
            return start + 2 if following in " \t\n/-" else 0
        # At the prompt, a backslash and a space is LaTeX's space after a command, and set difference anywhere else.
        spacing = following == " " and re.compile(r"\\[A-Za-z]+$").search(text, max(start - 20, 0), start)
        return start + 2 if spacing else 0

    def _suffix(self, text: str, start: int, end: int) -> int:
        r"""Join `_max` to a name that it touches, as in `\rho_{max}` or `\mathit{x}\_max`."""
        last = self.tokens[-1] if self.tokens else None
        touching = last and last.kind == "NAME" and text[start - 1 : start] not in " \t\n~"
        if touching and (tail := re.compile(r"\{[\w ,\\]+\}|[^\W_](?:\w|\\_)*").match(text, end)):
            self._decorate("_" + plain_word(tail[0]), start, tail.end())
            return tail.end()
        return 0

    def _superscript(self, text: str, start: int, limit: int) -> int:
        closure = re.compile(r"\^\s*(?:\{\s*([+*~∼]|-1|\\ast|\\star|\\sim)\s*\}|([+*~∼]|-1\b|\\ast|\\star|\\sim))")
        if found := closure.match(text, start, limit):
            return self._symbol(_SUPERSCRIPTS[found[1] or found[2]], start, found.end())
        if found := re.compile(r"\^\s*\\frown|\^\{\s*\\frown\s*\}").match(text, start, limit):
            return self._symbol("⁀", start, found.end())
        if text.startswith("^{", start):
            self._braces.append("↙")
            return self._symbol("↗", start, start + 2)
        exponent = re.compile(r"-?[0-9]+|[^\W\d]\w*['?!]*").match(text, start + 1, limit)
        if not exponent:
            return self._symbol("⁀", start, start + 1)
        self._symbol("↗", start, start + 1)
        self._scan(text, *exponent.span())
        return self._symbol("↙", exponent.end() - 1, exponent.end())

    def _raised(self, text: str, start: int, limit: int) -> int:
        end = _after(f"⁻?[{_RAISED}]*", text, start)
        if text[start:end] == "⁻¹":
            return self._symbol("∼", start, end)
        self._symbol("↗", start, end)
        if text[start] == "⁻":
            self._symbol("-", start, end)
        if digits := text[start:end].lstrip("⁻"):
            self._add("NUMBER", unicodedata.normalize("NFKC", digits), start, end)
        return self._symbol("↙", start, min(end, limit))


def _after(pattern: str, text: str, position: int) -> int:
    found = re.compile(pattern).match(text, position)
    return found.end() if found else position
