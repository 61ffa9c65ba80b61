"""Find the Z in a document: boxes in LaTeX or Unicode, and the commands in the prose that bear on them."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from zanim.syntax.macros import definition_at
from zanim.syntax.nodes import Markup
from zanim.syntax.operators import Macro
from zanim.syntax.symbols import word_set
from zanim.syntax.typesetting import after, argument_at

BoxKind = Literal["zed", "schema", "axdef", "theorem"]


class Box(NamedTuple):
    """The start of a box. Only the lexer can find its end, since a string may hold anything."""

    start: int
    end: int
    kind: BoxKind
    markup: Markup
    environment: str = ""
    heading: tuple[int, int] | None = None
    formals: tuple[int, int] | None = None
    hidden: bool = False
    """Does it start on a `%%` line, which fuzz reads and LaTeX does not?"""


class Directive(NamedTuple):
    start: int
    end: int


class MacroDefinition(NamedTuple):
    start: int
    end: int
    macros: dict[str, Macro]


class Wrapper(NamedTuple):
    """A use of an author's command or environment that holds the edge of a box."""

    start: int
    end: int


class Inclusion(NamedTuple):
    start: int
    end: int
    name: str
    package: bool = False


class Foreign(NamedTuple):
    """The start of something in another language that extends Z."""

    start: int
    end: int
    language: str


class Formula(NamedTuple):
    """The inside of some ordinary mathematics that looks like given sets or a definition."""

    start: int
    end: int


class Ending(NamedTuple):
    start: int
    end: int


Finding = Box | Directive | MacroDefinition | Wrapper | Inclusion | Foreign | Formula | Ending

ENVIRONMENTS: dict[str, BoxKind] = {
    **dict.fromkeys(("zed", "zed*", "syntax", "syntax*", "zsection"), "zed"),
    **dict.fromkeys(("schema", "genschema"), "schema"),
    **dict.fromkeys(("axdef", "axdef*", "gendef", "gendef*", "uniqdef"), "axdef"),
    **dict.fromkeys(("theorem", "conjecture", "ztheorem"), "theorem"),
}
_SKIPPED = word_set("lstlisting minted alltt comment proof zproof filecontents filecontents*")
_FOREIGN = {"class": "Object-Z", "circus": "Circus", "circusaction": "Circus"}
_BOX_CHARACTERS: dict[str, BoxKind] = {"┌": "schema", "╒": "schema", "╷": "axdef", "─": "zed"}
_FORMULA_END = r"\\[)\]]|\$|\\end\{|(\\begin|\\in[cp]|\n\n|[┌╷─%])"
_LANDMARK = r"""(?mx)
    ^%%(?P<directive>[A-Za-z].*)
  | ^%%[ \t]+(?=\\begin)
  | %.*
  | (?P<formula>\\[(\[]|\$|\\begin\{(?:equation|displaymath|align)\*?\})
    (?=\s{0,80}(?:\[|[\w\\{}~ &]{1,60}(?:::=|==|\\defs)))
  | \\(?:
        begin\s*\{(?P<begin>[A-Za-z*]+)\}
      | (?P<ending>end\s*\{document\}|endinput\b)
      | (?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s{]).{0,300}?(?P=fence)
      | (?:url|href|lstinline|mintinline\{\w+\})\{[^}\n]{0,300}\} | string\\
      | (?:lstnewenvironment|DefineVerbatimEnvironment|excludecomment)\{(?P<listing>[A-Za-z]+)\}
      | (?P<define>(?:re)?new(?:command|environment)|providecommand|(?:DeclareRobust|NewDocument)Command
          |DeclareMathOperator|[gex]?def|let)(?![A-Za-z])
      | (?P<input>input|include|subfile|usepackage|RequirePackage|(?:sub)?import)(?![A-Za-z])
      | (?P<syndef>syndef\{[^{}]*\}\{[a-z0-9]*\})
      | (?P<iffalse>iffalse)(?![A-Za-z])
      | [%\\]
    )
  | (?P<box>[┌╒╷]|(?<![─└┌│├┬┴┼═╷╒])─(?!─))
"""


def has_boxes(text: str) -> bool:
    """Is this a LaTeX or Unicode document, as opposed to Z in ASCII, which has no prose?"""
    signs = r"(└|^%%\s+\\begin|\\(?:begin|document[a-z]+|usepackage|input|include|section|chapter|new[a-z]+|def)\b)"
    pattern = rf'{signs}|^[ \t]*([┌╷])|%.*|"(?:[^"\\\n]|\\.)*"?'
    return any(found.lastindex for found in re.finditer(pattern, text, re.MULTILINE))


class Finder:
    def __init__(self, text: str) -> None:
        self._text = text
        self._unchecked = False
        self._edge = 0
        self._unclosed: set[str] = set()
        self._skipped = set(_SKIPPED)

    def next(self, position: int, wrappers: Collection[str] = ()) -> Finding | None:
        """The first thing that matters at or after `position`."""
        search = re.compile(_LANDMARK + r"| \\[A-Za-z]+" * bool(wrappers)).search
        while found := search(self._text, position):
            if wrappers and "".join(found[0].split()) in wrappers:
                return Wrapper(*found.span())
            result = self._examine(found)
            if not isinstance(result, int):
                return result
            position = result
        return None

    def _examine(self, found: re.Match[str]) -> Finding | int:
        """A finding, or the position to go on from."""
        text, (start, end) = self._text, found.span()
        if found["begin"]:
            return self._environment(found["begin"], start, end)
        if found["directive"]:
            self._unchecked = self._unchecked or found["directive"].startswith("unchecked")
            return Directive(start, end)
        if found["formula"] and (closing := re.compile(_FORMULA_END).search(text, end, end + 1000)):
            return end if closing[1] else Formula(end, closing.start())
        if found["listing"]:
            self._skipped.add(found["listing"])
        if found["syndef"]:
            return Directive(start, end)
        if found["box"]:
            return self._drawn_box(start) or end
        if found["define"] and (definition := definition_at(text, found["define"], end)):
            return MacroDefinition(start, definition[1], definition[0])
        if found["input"]:
            return self._inclusion(found["input"], start, end) or end
        if found["iffalse"]:
            return self._after_conditional(end)
        return Ending(start, end) if found["ending"] else end

    def _environment(self, name: str, start: int, end: int) -> Finding | int:
        text = self._text
        if name in _FOREIGN and (name != "class" or argument_at(text, end)):
            return Foreign(start, end, _FOREIGN[name])
        if name in self._skipped or "verbatim" in name.lower() or (name in ENVIRONMENTS and self._unchecked):
            self._unchecked = self._unchecked and name not in ENVIRONMENTS
            return self._after(rf"\end{{{name}}}", end)
        if name not in ENVIRONMENTS:
            return end
        hidden = text[max(start - 80, 0) : start].rpartition("\n")[2].startswith("%%")
        end = after(r"\[(?:dis|en)abled\]", text, end)
        box = Box(start, end, ENVIRONMENTS[name], "latex", name, hidden=hidden)
        if box.kind == "theorem":
            return self._theorem(box)
        if box.kind == "schema" and (formals := self._argument(end, "[")) and self._argument(formals[1] + 1):
            box, end = box._replace(formals=formals), formals[1] + 1
        if box.kind == "schema" and (heading := self._argument(end)):
            box = box._replace(heading=heading, end=heading[1] + 1)
        if name in ("genschema", "gendef", "uniqdef") and text.startswith("{", box.end):
            formals = self._argument(box.end)
            box = box._replace(formals=formals, end=formals[1] + 1) if formals else box
        return box

    def _theorem(self, box: Box) -> Box | int:
        """Z/EVES and CZT name a theorem in braces and state it in Z. Any other theorem is prose."""
        options = argument_at(self._text, box.end, "[")
        heading = self._argument(options[1] if options else box.end)
        if heading is None:
            return box.end
        prose = r"\$|\\[(\[]|\\begin\{(?!array)|(?<![\w\\])[A-Za-z]+(?: [a-z]{2,}){3}"
        signs = re.compile(rf'%.*|\\\\|"[^"\n]{{0,200}}"|({prose})|(\\end\{{(?!array))')
        first = next((sign for sign in signs.finditer(self._text, heading[1]) if sign.lastindex), None)
        if (first and first[1]) or re.compile(r"\}\s*\w+(?:\s+\w+)+\.?\s*\\end").match(self._text, heading[1]):
            return box.end
        return box._replace(heading=heading, end=heading[1] + 1)

    def _argument(self, position: int, opening: str = "{") -> tuple[int, int] | None:
        argument = argument_at(self._text, position, opening)
        return (argument[1] - 1 - len(argument[0]), argument[1] - 1) if argument else None

    def _after(self, closing: str, position: int) -> int:
        index = -1 if closing in self._unclosed else self._text.find(closing, position)
        if index < 0:
            self._unclosed.add(closing)
        return position if index < 0 else index + len(closing)

    def _after_conditional(self, position: int) -> int:
        depth = 0
        pattern = re.compile(r"%.*|\\(?:(if(?!f\b|thenelse)[a-z]*)|(fi|else))(?![A-Za-z])|\\.")
        for found in pattern.finditer(self._text, position) if r"\fi" not in self._unclosed else ():
            if found[2] and depth == 0:
                return found.end()
            depth += bool(found[1]) - (found[2] == "fi")
        self._unclosed.add(r"\fi")
        return position

    def _inclusion(self, command: str, start: int, end: int) -> Inclusion | None:
        text = self._text
        end = options[1] if (options := argument_at(text, end, "[")) else end
        if argument := argument_at(text, end):
            name, end = argument
            if command.endswith("import") and (file := argument_at(text, end)):
                name, end = f"{name.strip() or '.'}/{file[0]}", file[1]
        elif command == "input" and (bare := re.compile(r"[ \t]+([\w./-]+)").match(text, end)):
            name, end = bare[1], bare.end()
        else:
            return None
        return Inclusion(start, end, name.strip().strip('"'), command.endswith("ackage"))

    def _drawn_box(self, start: int) -> Box | None:
        """A box character opens a box at the start of a line or after another box. In prose it is only a drawing."""
        text = self._text
        before = text[max(start - 80, 0) : start].rpartition("\n")[2].strip()
        if self._edge <= start:
            self._edge = after(r'(?:[^└┌╷╒┐┬╕"]++|"(?:[^"\\\n]|\\.){0,500}+"|")*+', text, start + 1)
        closed = text.startswith("└", self._edge)
        if text.startswith(("┐", "┬", "╕"), self._edge) and text.find("\n", start, min(self._edge, start + 500)) < 0:
            return None
        alone = not before or before.endswith("└")
        if (alone and closed) or ((alone or closed) and text[start] != "─"):
            return Box(start, start + 1, _BOX_CHARACTERS[text[start]], "unicode")
        return None
