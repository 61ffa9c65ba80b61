"""Learn a user's operators: from fuzz's `%%inop` family, from ISO templates, or from a declaration of `_ op _`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from zanim.syntax.diagnostics import error
from zanim.syntax.keywords import pattern_at
from zanim.syntax.operators import LIST_SLOT, OPERAND_SLOT, Macro, Operators, Template
from zanim.syntax.source import Source, Span
from zanim.syntax.symbols import Role
from zanim.syntax.tokens import Token
from zanim.syntax.typesetting import CHARACTERS, plain_word

# Each directive's role, and whether operands come before and after the word.
DIRECTIVES: dict[str, tuple[Role, bool, bool]] = {
    "inop": ("function", True, True),
    "postop": ("function", True, False),
    "preop": ("function", False, True),
    "inrel": ("relation", True, True),
    "prerel": ("relation", False, True),
    "ingen": ("generic", True, True),
    "pregen": ("generic", False, True),
}
GENERIC_PRECEDENCE = 5
_ROLES: dict[str, Role] = {"function": "function", "relation": "relation", "generic": "generic"}
_SLOTS = {"ARGUMENT": OPERAND_SLOT, "LIST_ARGUMENT": LIST_SLOT}
_STRUCTURAL = frozenset("()[]{},;:|@•=_") | {"==", "::=", "\\\\", "\\{", "\\}"}


def directive_templates(line: Span, operators: Operators) -> list[Template]:
    """The operators that a line such as `%%inop \\join 4` declares. Any other comment declares none."""
    text = re.sub(r"^\\syndef\{(.*)\}\{([a-z]*)([0-9]?)\}", r"%%\2 \1 \3", line.text)  # Z/EVES's way to say it
    directive, *words = text[2:].partition(" %")[0].split() or [""]
    if not text.startswith("%%" + directive) or directive not in DIRECTIVES:
        return []
    role, leading, trailing = DIRECTIVES[directive]
    precedence = GENERIC_PRECEDENCE if role == "generic" else 30
    if directive == "inop":
        if not words or not re.fullmatch("[0-9]", words[-1]):
            raise error("operator", "%%inop needs a priority from 1 to 6", line, "for example: %%inop \\join 4")
        precedence = 10 * int(words.pop())
    templates = []
    for word in words:
        if word in (OPERAND_SLOT, LIST_SLOT):
            raise error("operator", f"`{word}` cannot be made an operator", line, "list just the operators' words")
        parts = (OPERAND_SLOT,) * leading + (word,) + (OPERAND_SLOT,) * trailing
        templates.append(_canonical(Template(role, parts, precedence, directive == "ingen"), line, operators))
    return templates


def directive_macro(line: str) -> tuple[str, Macro] | None:
    """The spelling that a line such as `%%Zinword \\join join` or `%%Zchar \\bowtie U+22C8` gives a command."""
    found = re.match(r"%%Z(?:in|pre|post)?(?:char|word)\s+(\\[A-Za-z]+)\s+(\S.*)", line)
    if not found:
        return None
    return found[1], Macro(re.sub(r"U[+-]0*(1?[0-9A-Fa-f]{4})\b", lambda code: chr(int(code[1], 16)), found[2]))


def _canonical(template: Template, span: Span, operators: Operators) -> Template:
    """Name each word as the lexer will. A toolkit symbol keeps its name unless this declares a different thing."""
    parts = list(template.parts)
    kinds = iter(symbol.kind for symbol in template.symbols())
    for index, part in enumerate(parts):
        if part in (OPERAND_SLOT, LIST_SLOT):
            continue
        if not part or part in _STRUCTURAL or part[0] in "0123456789'?!\"%":
            raise error("operator", f"`{part}` cannot be made an operator", span)
        kind, symbol = next(kinds), operators.spellings.get(part)
        if symbol is None:
            parts[index] = plain_word(part) if part[0].isalpha() else CHARACTERS.get(part, part)
        elif symbol.kind == kind or (part == symbol.latex[0] and symbol.role):
            parts[index] = symbol.name
    return template._replace(parts=tuple(parts))


def template_length(tokens: list[Token], index: int) -> int:
    """How many tokens make up the ISO template that starts here, as in `function 30 leftassoc (_ ⊔ _)`; else 0."""
    if tokens[index].text.removeprefix("\\") not in _ROLES or tokens[index].kind != "NAME":
        return 0
    if index and tokens[index - 1].kind != "LINE" and not tokens[index].text.startswith("\\"):
        return 0
    kinds = [token.kind for token in tokens[index + 1 : index + 40]]
    opening = 2 if kinds[:2] == ["NUMBER", "NAME"] else 0
    if kinds[opening : opening + 1] != ["_LPAREN"] or "_RPAREN" not in kinds:
        return 0
    closing = kinds.index("_RPAREN")
    return closing + 2 if any(kind in _SLOTS for kind in kinds[:closing]) else 0


def iso_template(tokens: list[Token], source: Source, operators: Operators) -> Template:
    span = Span(source, tokens[0].start, tokens[-1].end)
    ranked = tokens[1].kind == "NUMBER"
    associativity = tokens[2].text.removeprefix("\\") if ranked else "leftassoc"
    parts = tuple(_parts(tokens[4 if ranked else 2 : -1], source))
    slots = "".join("_" if part == OPERAND_SLOT else "," if part == LIST_SLOT else "w" for part in parts)
    if associativity not in ("leftassoc", "rightassoc") or not re.fullmatch("_?w([_,]w)*_?", slots):
        note = "words and `_` alternate, as in: function 30 leftassoc (_ join _)"
        raise error("operator", "this is not a well-formed operator template", span, note)
    role = _ROLES[tokens[0].text.removeprefix("\\")]
    precedence = int(tokens[1].text[:6]) if ranked else GENERIC_PRECEDENCE if role == "generic" else 30
    return _canonical(Template(role, parts, precedence, associativity == "rightassoc"), span, operators)


def _parts(tokens: list[Token], source: Source) -> Iterator[str]:
    """The slots and words of a pattern. Tokens that touch, such as the two stars of `**`, are one word."""
    run: list[Token] = []
    for token in (*tokens, None):
        if run and (token is None or token.kind in _SLOTS or token.start > run[-1].end):
            yield _spelling(run, source)
            run = []
        if token and token.kind in _SLOTS:
            yield _SLOTS[token.kind]
        elif token:
            run.append(token)


def _spelling(run: list[Token], source: Source) -> str:
    written = source.text[run[0].start : run[-1].end]
    if len(run) == 1 and run[0].kind == "NAME" and written != r"\succ":
        return run[0].text
    return written if re.fullmatch(r"\S+", written) else run[0].text


def declared_templates(tokens: list[Token], source: Source, operators: Operators) -> Iterator[Template]:
    """Operators that a box declares without any directive, as in `_ likes _ : PERSON ↔ FOOD`."""
    index = 0
    while index < len(tokens):
        marked = tokens[index].kind == "ARGUMENT" or (index + 1 < len(tokens) and tokens[index + 1].kind == "ARGUMENT")
        pattern = (_symbolic(tokens, index, source) or pattern_at(tokens, index)) if marked else []
        index = tokens.index(pattern[-1], index) + 1 if pattern else index + 1
        words = [token for token in pattern if token.kind not in _SLOTS]
        if len(pattern) < 2 or not all(_is_free(word, len(pattern), operators) for word in words):
            continue
        if role := _declared_role(tokens[index : index + 200]):
            parts = tuple(_SLOTS.get(token.kind) or _spelling([token], source) for token in pattern)
            if LIST_SLOT not in (parts[0], parts[-1]):
                yield _canonical(Template(role, parts), Span(source, pattern[0].start, pattern[-1].end), operators)


def _symbolic(tokens: list[Token], index: int, source: Source) -> list[Token]:
    """The pattern `_ <+> _`, if that starts here, with the several symbols between the marks made into one word."""
    marks = [at for at in range(index, min(index + 7, len(tokens))) if tokens[at].kind == "ARGUMENT"]
    if len(marks) < 2 or marks[0] != index or marks[1] < index + 3:
        return []
    start, end = tokens[index + 1].start, tokens[marks[1] - 1].end
    if not re.fullmatch(r"[-+*/<>=|.&^#]+", source.text[start:end]):
        return []
    return [tokens[index], Token("NAME", source.text[start:end], start, end), tokens[marks[1]]]


def _is_free(word: Token, length: int, operators: Operators) -> bool:
    """Has this word no fixity yet? LaTeX's `\\sim` counts as free between two operands, since ∼ is postfix."""
    if word.kind == "POSTFIX":
        return length == 3
    return word.kind == "NAME" and not (word.keyword and word.keyword.name == word.text and word.keyword.role)


def _declared_role(rest: list[Token]) -> Role:
    """A declared operator is a function if its set is a function space, and otherwise a relation."""
    kinds = [token.kind for token in rest]
    colon = kinds.index("_COLON") if "_COLON" in kinds else len(kinds)
    if colon == len(kinds) or (colon > 0 and kinds[0] != "_COMMA"):
        return ""
    depth = 0
    for previous, token in zip(rest[colon:], rest[colon + 1 :], strict=False):
        depth += (token.kind == "_LPAREN") - (token.kind == "_RPAREN")
        if depth <= 0 and token.kind == "INFIX" and token.role == "generic":
            return "relation" if token.text == "↔" else "function"
        if token.kind in ("_BAR", "_SEMI", "_COLON") or (previous.kind, token.kind) == ("LINE", "ARGUMENT"):
            break
    return "relation"
