"""Settle what each bracket and line break means, in one pass, so that the grammar needs one token of lookahead.

A line break is dropped unless a term could end before it and another begin after it. One that stays is a `_BREAK`
between the lines of a box, or a `_SEMI` inside brackets. A `{` becomes `_LSET` if a comprehension follows, and a `[`
after a term becomes `_LACTUALS`, `_LRENAME` or `_LASSIGN`.
"""

from __future__ import annotations

from itertools import takewhile

from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.symbols import BEGINNINGS, ENDINGS, EXPRESSION, PREFIX, word_set
from zanim.syntax.tokens import Token

CLOSERS = {
    "_LPAREN": "_RPAREN", "_LBRACE": "_RBRACE", "_LSET": "_RBRACE", "_LANGLE": "_RANGLE", "_LBAG": "_RBAG",
    "_LBIND": "_RBIND", "_LDATA": "_RDATA", "_SUPER": "_END_SUPER", "OPEN": "CLOSE", "AFTER": "CLOSE",
    **dict.fromkeys(("_LSQUARE", "_LACTUALS", "_LRENAME", "_LASSIGN"), "_RSQUARE"),
}  # fmt: skip
CLOSING = frozenset((*CLOSERS.values(), "LAST"))
_BINDERS = frozenset(("QUANTIFIER", "LAMBDA", "MU", "_LET"))
_LOGICAL = frozenset(("RELATION", "PREFIX_RELATION", "POSTFIX_RELATION", "CONNECTIVE", "UNARY", "TRUTH", "QUANTIFIER"))
_PARTINGS = word_set("LINE MIDDLE _SEMI _SPOT _BAR _COMMA _THEN _ELSE")
_TEXTS = frozenset(("_LSQUARE", "_LSET", *_BINDERS))
_PLAIN = frozenset(("NAME", "NUMBER", "STRING", "INFIX", "PREFIX", "POSTFIX", "CROSS", "_THETA"))


class _Frame:
    """An open bracket, a binder that awaits its `•`, or an `if` that awaits its `else`."""

    __slots__ = ("barred", "index", "logical", "member", "opener", "relating", "settled", "typed")

    def __init__(self, opener: Token, index: int) -> None:
        self.opener = opener
        self.index = index
        self.logical = False
        """Does it hold a predicate, rather than an expression?"""
        self.relating = False
        """Has a relation come since the last connective?"""
        self.typed = False
        """Has the present declaration had its colon?"""
        self.member: Token | None = None
        """The `∈` of a `{ x ∈ S` that may turn out to be a declaration."""
        self.barred = False
        """Are its declarations over?"""
        self.settled = False
        """Is it too late for a colon to make it a schema text?"""


def arrange(tokens: list[Token], *, boxed: bool = True) -> list[Token]:
    """The tokens as the grammar wants them. In a term that is not `boxed`, a line break can only be a conjunction."""
    return _Layout(tokens, boxed).run()


class _Layout:
    def __init__(self, tokens: list[Token], boxed: bool) -> None:
        self.tokens = tokens
        self.boxed = boxed
        self.defining = False
        """Is this the right side of a `≙`?"""
        self.out: list[Token] = []
        self.frames = [_Frame(Token("BOX", "", 0, 0), 0)]

    def run(self) -> list[Token]:
        out, pending = self.out, None
        for index, token in enumerate(self.tokens):
            kind = token.kind
            if kind == "LINE" or kind == "_SEMI":
                pending = token if pending is None or kind == "_SEMI" else pending
                continue
            if pending:
                self._separate(pending, index)
                pending = None
            if kind == "_BAR" and out and out[-1].kind == "_BREAK":
                out.pop()
            if kind not in _PLAIN:
                self._place(token, index)
            out.append(token)
        while self.boxed and out and out[-1].kind in ("_DOT", "_COMMA", "_BAR", "_BREAK"):
            out.pop()
        return out

    def _ended(self) -> bool:
        return bool(self.out) and self.out[-1].kind in ENDINGS

    def _separate(self, separator: Token, index: int) -> None:
        following, out = self.tokens[index], self.out
        if len(out) > 1 and len(self.frames) == 1 and self._is_punctuation(out[-1], index):
            out.pop()
        if separator.kind == "_SEMI":
            if following.kind in ("_BAR", "_SPOT", "_RSQUARE") or not out:
                return
        elif not self._ended() or not self._begins(index):
            return
        if separator.kind == "LINE":
            self._abandon(index)
        frame = self.frames[-1]
        kind = frame.opener.kind
        frame.relating = frame.typed = False
        if kind == "BOX" and separator.kind == "_SEMI" and self._composes(index):
            separator.become(TOOLKIT_OPERATORS.symbols["⨟"])
        elif kind == "BOX":
            self.defining = False
            separator.kind, frame.logical = "_BREAK", False
        elif separator.kind == "_SEMI":
            self._declare()
        elif kind in _TEXTS or (frame.logical and kind in ("_LPAREN", "_IF", "_THEN")):
            separator.kind = "_SEMI"
        else:
            return
        out.append(separator)

    def _begins(self, index: int) -> bool:
        return self.tokens[index].kind in BEGINNINGS or self._starts_negative(index) or self._opens_sequence(index)

    def _composes(self, index: int) -> bool:
        """In `S ≙ A ; B` the semicolon stands for ⨟, since no paragraph starts with the `B`."""
        following = takewhile(lambda token: token.kind not in ("LINE", "_SEMI"), self.tokens[index : index + 12])
        defines = any(token.kind in ("_DEFINE", "_DEFS", "_FREE", "RELATION") for token in following)
        return self.defining and not defines and self.tokens[index].kind in ("NAME", "_LPAREN")

    def _is_punctuation(self, last: Token, index: int) -> bool:
        """Does a line end with the full stop or comma of the sentence that it is part of?"""
        defines = any(token.kind in ("_DEFINE", "_DEFS", "_FREE") for token in self.tokens[index : index + 2])
        return last.kind == "_DOT" or (last.kind == "_COMMA" and (defines or self.frames[0].logical))

    def _starts_negative(self, index: int) -> bool:
        """Is this `-` the start of a predicate such as `-1 < x`, rather than the rest of a subtraction?"""
        if self.tokens[index].kind != "MINUS":
            return False
        for token in self.tokens[index : index + 40]:
            if token.kind in ("LINE", "CONNECTIVE", "RELATION", "_COLON"):
                return token.kind == "_COLON" or (token.kind == "RELATION" and self.frames[-1].logical)
        return False

    def _abandon(self, index: int) -> None:
        """Close what cannot go on past a line break, so that one missing bracket spoils only its own paragraph."""
        frames = self.frames
        while frames[-1].opener.kind == "MU" and frames[-1].barred:
            frames.pop()
        if len(frames) > 1 and self.tokens[index].kind == "NAME":
            defining = self.tokens[index + 1].kind if index + 1 < len(self.tokens) else ""
            local = frames[-1].opener.kind in ("_LET", "_LBIND", "_LSQUARE") and not frames[-1].barred
            if defining in ("_DEFS", "_FREE") or (defining == "_DEFINE" and not local):
                del frames[1:]

    def _place(self, token: Token, index: int) -> None:
        if token.kind == "RELATION" and token.text in ("<", ">", "≥"):
            self._angle(token, index)
        elif token.text == "⨟" and (self.frames[-1].relating or self._relation_follows(index)):
            token.become(TOOLKIT_OPERATORS.symbols["⨾"])
        elif token.kind == "RELATION" and token.text == "∈":
            self._membership(token)
        elif token.kind == "CENTRED_DOT":
            awaited = self.frames[-1].opener.kind in (*_BINDERS, "_LSET")
            token.become(TOOLKIT_OPERATORS.symbols["•" if awaited else "*"])
        kind, frame = token.kind, self.frames[-1]
        if kind in _LOGICAL:
            frame.logical, frame.relating = True, kind == "RELATION"
        if kind in CLOSERS:
            self._open(token)
        elif kind in CLOSING:
            self._close(token)
        elif kind in _BINDERS or kind == "_IF":
            frame.settled = True
            self.frames.append(_Frame(token, len(self.out)))
        elif kind == "MINUS" and not self._ended():
            token.kind, token.text, token.reach = "NEGATE", token.text.replace("-", "negate"), PREFIX
        else:
            self._punctuate(token, frame)

    def _membership(self, token: Token) -> None:
        """Read `∀ x ∈ S • P` and `{ x ∈ S | P }`, as mathematicians write them, with a colon for the `∈`."""
        frame = self.frames[-1]
        if frame.barred or frame.typed or frame.opener.kind not in ("QUANTIFIER", "LAMBDA", "MU", "_LBRACE"):
            return
        before = next(t for t in reversed(self.out) if t.kind not in ("NAME", "_COMMA"))
        if frame.opener.kind == "_LBRACE":
            frame.member = frame.member or (token if before is frame.opener else None)
        elif before is frame.opener or before.kind == "_SEMI":
            token.kind = "_COLON"

    def _relation_follows(self, index: int) -> bool:
        """Authors write ⨟ between relations too, as in `R ⨟ S ⊆ T`, where it must bind like ⨾."""
        depth = 0
        for token in self.tokens[index + 1 : index + 60]:
            depth += (token.kind in CLOSERS) - (token.kind in CLOSING)
            ends = token.kind in _LOGICAL or token.kind in _PARTINGS
            if depth < 0 or (depth == 0 and ends and token.text != "⨟"):
                return depth == 0 and token.kind == "RELATION"
        return False

    def _punctuate(self, token: Token, frame: _Frame) -> None:
        kind, opener = token.kind, frame.opener
        frame.relating &= kind not in _PARTINGS
        self.defining |= kind == "_DEFS"
        if kind == "_COLON" and opener.text == "⦉":
            token.kind = "_DEFINE"
        elif kind == "_COLON":
            self._declare()
            frame.typed = opener.kind in _TEXTS or opener.kind == "BOX"
        elif kind == "_COMMA" and frame.typed and not frame.barred and opener.kind != "MU" and not self._runs_on():
            # `x : X, y : Y` can only mean two declarations.
            token.kind, frame.typed = "_BREAK" if opener.kind == "BOX" else "_SEMI", False
        elif kind == "AMPERSAND" and opener.kind == "BOX" and any(t.kind == "_FREE" for t in self.out[-200:]):
            token.kind = "_BREAK"
        elif kind == "_BAR":
            self._declare()
            frame.barred = True
        elif kind == "_SPOT" and opener.kind in _BINDERS:
            self.frames.pop()
            token.reach = EXPRESSION if opener.kind in ("LAMBDA", "MU") or self.frames[-1].relating else 0
        elif kind == "_SPOT":
            self._declare()
            frame.settled = frame.barred = True
        elif kind == "_THEN" and opener.kind == "_IF":
            self.frames[-1] = _Frame(token, len(self.out))
        elif kind == "_ELSE" and opener.kind == "_THEN":
            # Only a predicate's second branch takes in connectives, so `x = if p then 1 else 2 ∧ q` ends at the 2.
            self.frames.pop()
            token.reach = 0 if frame.logical and not self.frames[-1].relating else EXPRESSION
            self.frames[-1].logical |= frame.logical
        elif kind in ("_SLASH", "_BECOMES") and opener.kind == "_LACTUALS":
            opener.kind = "_LRENAME" if kind == "_SLASH" else "_LASSIGN"
        elif kind == "_DEFINE" and len(self.out) == frame.index + 2 and opener.kind in ("_LPAREN", "_LANGLE"):
            opener.kind = "_LBIND"
        elif kind == "_DEFINE" and not frame.settled and self._is_assignment(frame):
            opener.kind, token.kind = "_LASSIGN", "_BECOMES"
        elif kind == "_DEFINE":
            self._declare()

    def _runs_on(self) -> bool:
        """In `x : X  y, z : Y` the slip is before the `y`, and not at the comma."""
        before, last = self.out[max(len(self.out) - 2, 0)], self.out[-1]
        return last.kind == "NAME" and before.kind in ENDINGS and before.text not in ("dom", "ran")

    def _is_assignment(self, frame: _Frame) -> bool:
        """`Op[x == 1]`, with no space before the bracket, is `Op[x := 1]`."""
        touching = frame.opener.kind == "_LACTUALS" and self.out[frame.index - 1].end == frame.opener.start
        return touching or frame.opener.kind == "_LASSIGN"

    def _declare(self) -> None:
        """Note that the innermost bracket holds a schema text."""
        frame = self.frames[-1]
        if not frame.settled and frame.opener.kind in ("_LBRACE", "_LACTUALS"):
            frame.opener.kind = "_LSET" if frame.opener.kind == "_LBRACE" else "_LSQUARE"
            if frame.member:
                frame.member.kind = "_COLON"

    def _opens_sequence(self, index: int) -> bool:
        """Is this the `<` of `f <a, b>`? It is if a `>` matches it, and has no right side to be compared with."""
        tokens, angles, depth = self.tokens, 0, 0
        if (tokens[index].kind, tokens[index].text) != ("RELATION", "<"):
            return False
        for at, token in enumerate(tokens[index : index + 200], index):
            if token.kind == "RELATION" and token.text in ("<", ">", "≥"):
                angles += 1 if token.text == "<" else -1
            elif token.kind == "_RANGLE" and angles > 1 and depth == 0:
                angles -= 2
            elif token.kind in _LOGICAL or (token.kind in _PARTINGS and token.kind != "_COMMA"):
                return False
            else:
                depth += (token.kind in CLOSERS) - (token.kind in CLOSING)
            if depth < 0 or angles <= 0:
                following = tokens[at + 1].kind if at + 1 < len(tokens) else "LINE"
                if token.text == "≥":
                    return at == index + 1
                return depth == 0 and following not in BEGINNINGS and following != "MINUS"
        return False

    def _angle(self, token: Token, index: int) -> None:
        """Read `<` and `>` as the brackets of a sequence where they cannot be comparisons, and `<>` as ≠ elsewhere."""
        symbols, opener = TOOLKIT_OPERATORS.symbols, self.frames[-1].opener
        last = self.out[-1] if self.out else opener
        if token.text == "<" and (not self._ended() or self._opens_sequence(index)):
            token.kind = "_LANGLE"
        elif token.text == ">" and opener.kind == "_LANGLE" and opener.text == "<":
            token.kind = "_RANGLE"
        elif token.text == ">" and opener.kind == "_LANGLE" and opener.end - opener.start == 2:
            # The `<<` of `<<a>, <b>>` opened two sequences.
            opener.text, token.kind = "<", "_RANGLE"
            inner = Token("_LANGLE", "<", opener.start + 1, opener.end)
            self.out.insert(self.frames[-1].index + 1, inner)
            self.frames.append(_Frame(inner, self.frames[-1].index + 1))
        elif token.text == "≥" and opener.kind == "_LANGLE" and opener.text == "<" and token.end - token.start == 2:
            self._split_angle(token)
            token.become(symbols["="])
        elif token.text == ">" and (last.kind, last.text, last.end) == ("RELATION", "<", token.start):
            token.start = self.out.pop().start
            token.become(symbols["≠"])

    def _split_angle(self, token: Token) -> None:
        """Close a sequence with the first character of `>=` or `>>`."""
        self.out.append(Token("_RANGLE", ">", token.start, token.start + 1))
        self.frames.pop()
        token.start += 1

    def _open(self, token: Token) -> None:
        if token.kind == "_LSQUARE" and self._ended():
            token.kind = "_LACTUALS"
        self.frames.append(_Frame(token, len(self.out)))

    def _close(self, token: Token) -> None:
        frames = self.frames
        while len(frames) > 1 and frames[-1].opener.kind not in CLOSERS:
            frames.pop()
        opener = frames[-1].opener
        if token.kind == "_RANGLE" and token.end - token.start == 2:
            if opener.kind == "_LANGLE" and opener.text == "<" and len(frames) > 2:
                self._split_angle(token)
            elif opener.kind not in ("_LANGLE", "_LBIND"):
                token.become(TOOLKIT_OPERATORS.symbols["⨠"])
                return
        if opener.kind == "_LPAREN" and token.kind == "_RPAREN" and self.out[-1] is opener:
            opener.kind = "_LBIND"
        if opener.kind == "_LBIND" and (opener.text, token.kind) in (("(", "_RPAREN"), ("⟨", "_RANGLE")):
            token.kind = "_RBIND"
        if len(frames) > 1:
            closed = frames.pop()
            frames[-1].logical |= closed.logical and opener.kind == "_LPAREN"
