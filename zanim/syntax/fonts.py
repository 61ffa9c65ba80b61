"""The lexer's part for text in a font, which may be a symbol, a word of Z, a name or a remark."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from zanim.syntax import typesetting
from zanim.syntax.symbols import ENDINGS, word_set
from zanim.syntax.typesetting import after, argument_at, plain_word

if TYPE_CHECKING:
    from zanim.syntax.lexing import Lexer

_LINE_END = r"(?:[\s~]|%.*)*(?:\\\\|\\(?:also|where|ST|end)\b)"
_GAP = r"(?:&|\\q?quad|\\hfill|\\hspace\*?\{[^{}]*\})[\s~]*$"
# Words that make a phrase part of the mathematics. Such a phrase is never passed over as a remark.
_LOGICAL_WORDS = word_set("if then else and or not in let where when for implies iff otherwise mod div dom ran seq")


def read_font(lexer: Lexer, text: str, start: int, end: int) -> int:
    command = text[start:end]
    if command in (r"\mathbb", r"\Bbb", r"\mathds", r"\mathcal", r"\mathscr"):
        letters = "P" if command in (r"\mathcal", r"\mathscr") else "".join(typesetting.BLACKBOARD)
        if letter := re.compile(rf"\s*(?:\{{\s*([{letters}])\s*\}}|([{letters}]))").match(text, end):
            lexer.expand(command, typesetting.BLACKBOARD[letter[1] or letter[2]], start, letter.end())
            return letter.end()
    if command in (r"\underline", r"\mathrel") and _follows_term(lexer):
        word = re.compile(r"\{((?:\w|\\_)+['?!]*)\}").match(text, end)
        if word and word[1] not in lexer.operators.keywords and word[1] not in lexer.operators.spellings:
            return read_underlined(lexer, word[1], start, word.end())
    if connective := re.compile(r"\{(?: +(and|or|implies)| *(not)) +\}").match(text, end):
        lexer.add("", "", start, connective.end()).become(lexer.operators.keywords[connective[1] or connective[2]])
        return connective.end()
    if command.startswith((r"\text", r"\mbox", r"\emph")) and (resume := _phrase(lexer, text, start, end)):
        return resume
    for _ in range(typesetting.FONTS[command]):
        end = dropped[1] if (dropped := argument_at(text, end)) else end
    opened = after(r"\s*\{", text, end)
    if opened > end:
        lexer.braces.append("")
    return opened


def _follows_term(lexer: Lexer) -> bool:
    return bool(lexer.tokens) and lexer.tokens[-1].kind in ENDINGS and not lexer.tokens[-1].keyword


def _phrase(lexer: Lexer, text: str, start: int, end: int) -> int:
    """Several words are a remark if they stand apart at the end of a line, or else a name. Returns 0 if neither."""
    phrase = re.compile(r"\{\s*([^\\{}$=<>'\"`]*\w [^\\{}$=<>'\"`]*?)\s*\}").match(text, end, end + 200)
    words = phrase[1].split() if phrase else []
    if not phrase or len(words) < 2:
        return 0
    if _follows_term(lexer):
        trails = after(_LINE_END, text, phrase.end()) > phrase.end()
        apart = re.compile(_GAP).search(text, max(start - 40, 0), start) and words[0] not in _LOGICAL_WORDS
        return phrase.end() if trails and (apart or words[0].startswith(("-", "(", "[", "/"))) else 0
    if not all(map(str.isalpha, words)) or _LOGICAL_WORDS.intersection(words) - {"not", "in"}:
        return 0
    lexer.add("NAME", "_".join(words), start, phrase.end())
    return phrase.end()


def read_underlined(lexer: Lexer, name: str, start: int, end: int) -> int:
    """`a \\inrel{R} b` puts any relation between its operands."""
    count = len(lexer.tokens)
    lexer.expand(r"\inrel", name, start, end)
    name = "".join(token.text for token in lexer.tokens[count:]) or plain_word(name)
    del lexer.tokens[count:]
    if name:
        lexer.add("", "", start, end).become(lexer.operators.symbols["="]).text = name
    else:
        lexer.add("ERROR", "the name of a relation is missing here", start, end)
    return end
