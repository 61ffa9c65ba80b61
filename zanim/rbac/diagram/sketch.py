"""Reads the statements of a PlantUML class diagram into boxes and arrows, before any name is resolved."""

from __future__ import annotations

import re

from zanim.rbac.diagram.arrows import NAME, Arrow, Tip, read_arrow
from zanim.rbac.diagram.lines import Line, Lines
from zanim.rbac.diagram.members import is_separator, without_markup
from zanim.rbac.mistakes import Mistakes
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Source, Span

_KINDS = "abstract class|static class|abstract|class|interface|enum|entity|struct|record|dataclass|exception|protocol"
_BOX = rf"(?i:[-+#~]?(?:public )?({_KINDS})) (?P<first>{NAME})(?P<rest>(?:[ <{{#].*)?)"
_GROUP = r"(?i:package|namespace|together|folder|frame|rectangle|node|cloud|database|component)\b(.*?) ?(\{ ?\}?)?"
_TIE = r" ?[-.]+(?:[a-z]+[-.]+)?>? ?"
_ASSOCIATION_CLASS = rf"(?:({NAME}){_TIE})?\( ?({NAME}) ?, ?({NAME}) ?\)(?(1)|{_TIE}({NAME}))(?: ?:.*)?"
_OTHER_SHAPES = (
    r"(annotation|metaclass|stereotype|object|map|json|circle|diamond|<>|\(\)|actor|usecase) +(\"[^\"]*\"|\S+)"
)
_OTHER_DIAGRAMS = r"(participant|activate|autonumber|state|usecase|actor) \S|start$|\[\*\]|:.*;$"


class Box:
    """A class, interface or enumeration. `path` is its packages and then its name in arrows."""

    def __init__(self, path: tuple[str, ...], span: Span) -> None:
        self.path = path
        self.title = path[-1]
        self.span = span
        self.kind = "class"
        self.is_declared = False
        self.members: list[Line] = []


class Sketch:
    def __init__(self, source: Source, mistakes: Mistakes) -> None:
        self.mistakes = mistakes
        self.boxes: list[Box] = []
        self.arrows: list[tuple[Arrow, tuple[str, ...]]] = []
        # Each association class, followed by the two classes that it joins.
        self.ties: list[tuple[Line, list[Box]]] = []
        self._lines = Lines(source, mistakes)
        self._by_name: dict[str, list[Box]] = {}
        self._groups: list[tuple[tuple[str, ...], Line]] = []
        self._packages: set[str] = set()
        self._shapes: set[str] = set()
        self._foreign: Line | None = None
        for line in self._lines.statements():
            self._statement(line)
        if self._groups:
            raise error("unclosed", "this { is never closed", self._groups[-1][1].span)
        if self._foreign and not self.boxes:
            raise error("not-a-class-diagram", "this belongs to another kind of diagram", self._foreign.span)

    @property
    def _package(self) -> tuple[str, ...]:
        return tuple(name for names, _ in self._groups for name in names)

    def is_note(self, reference: str) -> bool:
        return reference in self._lines.notes

    def is_other_shape(self, reference: str) -> bool:
        name = reference.strip('"')
        return name not in self._by_name and (name in self._shapes or name in self._packages)

    def find(self, reference: str, package: tuple[str, ...], span: Span) -> Box:
        """The box that a name refers to from within a package. Naming a class is enough to declare it."""
        path = _path(reference)
        if "::" in reference and path[-1] not in self._by_name:
            path = path[:-1] or path  # `Order::total` points at a member.
        candidates = self._by_name.get(path[-1], [])
        candidates = [it for it in candidates if len(path) == 1 or it.path[-len(path) :] == path or len(it.path) == 1]
        for depth in range(len(package), -1, -1):
            if nearby := [it for it in candidates if it.path == (*package[:depth], *path)]:
                return nearby[0]
        if len(candidates) > 1:
            choices = " or ".join(".".join(it.path) for it in candidates)
            self.mistakes.error("name-clash", f"{path[-1]} could be {choices}", span)
        return candidates[0] if candidates else self._new_box(path if len(path) > 1 else (*package, *path), span)

    def _new_box(self, path: tuple[str, ...], span: Span) -> Box:
        self.boxes.append(box := Box(path, span))
        self._by_name.setdefault(path[-1], []).append(box)
        return box

    def _statement(self, line: Line) -> None:
        text = line.text
        if re.match(_OTHER_DIAGRAMS, text):
            self._foreign = self._foreign or line
        if text == "}" or re.fullmatch(r"end ?(package|namespace)", text):
            self._close(line)
        elif arrow := read_arrow(line, self.mistakes):
            self.arrows.append((arrow, self._package))
        elif tie := re.fullmatch(_ASSOCIATION_CLASS, text):
            names = (tie[1] or tie[4], tie[2], tie[3])
            self.ties.append((line, [self.find(name, self._package, line.span) for name in names]))
        elif box := re.fullmatch(_BOX, text):
            self._box(box, line)
        elif member := re.fullmatch(rf"({NAME}) ?: ?(.*)", text):
            self.find(member[1], self._package, line.span).members.append(Line(member[2], line.span))
        elif group := re.fullmatch(_GROUP, text):
            self._open(group, line)
        else:
            self._untranslated(line)

    def _open(self, group: re.Match[str], line: Line) -> None:
        names = re.findall(NAME, re.sub(r"<<.*?>>|#\S+|\bas\b", "", group[1]))
        self._packages.update(name.strip('"') for name in names)
        if group[2] == "{" or (not group[2] and self._lines.peek() == "{" and self._lines.member()):
            self._groups.append((_path(names[-1]) if names else (), line))

    def _close(self, line: Line) -> None:
        if self._groups:
            self._groups.pop()
        elif line.text == "}":
            self.mistakes.error("unbalanced", "this } closes nothing", line.span)

    def _untranslated(self, line: Line) -> None:
        if shape := re.match(_OTHER_SHAPES, line.text):
            self._shapes.update([shape[2].strip('"'), *re.findall(r" as (\w+)", line.text)])
            message = f"{shape[1]} {shape[2]} is not a class, and is not translated"
        else:
            message = "this line is not understood, and is left out"
        self.mistakes.warning("not-translated", message, line.span)
        if line.text.endswith("{"):
            self._lines.skip_braces(line)

    def _box(self, found: re.Match[str], line: Line) -> None:
        heading, brace, body = found["rest"].partition("{")
        stereotypes = " ".join(re.findall(r"<<(.*?)>>", heading)).lower()
        heading = re.sub(r"<<.*?>>|\[\[.*?\]\]|#\S+", " ", heading)
        if generic := re.match(r"\s*<.*?>+", heading):
            message = f"the parameters {generic[0].strip()} are not translated; each is taken for a given set"
            self.mistakes.warning("not-translated", message, line.span)
        heading = re.sub(r"<.*?>+", " ", heading)
        box = self._declare(found["first"], re.search(rf"\bas ({NAME})", heading), line, bool(brace))
        box.kind = _kind(found[1].lower(), stereotypes) or box.kind
        box.is_declared = True
        for word, parents in re.findall(rf"\b(extends|implements) +((?:{NAME})(?: *, *(?:{NAME}))*)", heading):
            for parent in re.findall(NAME, parents):
                tips = (Tip(f'"{box.path[-1]}"', "", None, ""), Tip(parent, "|>", None, ""))
                self.arrows.append((Arrow("inheritance", tips, "", True, word == "implements", line), box.path[:-1]))
        if not brace and re.fullmatch(r"\{ ?\}?", self._lines.peek()) and (opening := self._lines.member()):
            brace, body = "{", opening.text[1:]
        if brace:
            self._body(box, Line(body.strip(), line.span))

    def _declare(self, first: str, alias: re.Match[str] | None, line: Line, has_body: bool) -> Box:
        title, code = first, alias[1] if alias else first
        if code.startswith('"') and not title.startswith('"'):
            title, code = code, title
        path = (*self._package, *_path(code))
        # A class may be named in one package and filled in elsewhere, but two full ones are two classes.
        same = [
            it
            for it in self._by_name.get(path[-1], [])
            if it.path == path or ((len(path) == 1 or len(it.path) == 1) and not (has_body and it.members))
        ]
        box = same[0] if same else self._new_box(path, line.span)
        if alias:
            box.title = without_markup(title.strip('"').split("\\n")[0]) if '"' in title else _path(title)[-1]
            self._by_name.setdefault(box.title, [box])
        return box

    def _body(self, box: Box, first: Line) -> None:
        line: Line | None = first
        while line is not None and not (line is not first and re.fullmatch(_BOX, line.text) and line.text[-1] == "{"):
            closes = line.text.count("}") > line.text.count("{")
            text = line.text[: line.text.rindex("}")].strip() if closes else line.text
            if text and not is_separator(text):
                box.members += [Line(part.strip(), line.span) for part in _declarations(text)]
            if closes:
                return
            line = self._lines.member()
        raise error("unclosed", "this { is never closed", first.span)


def _declarations(text: str) -> list[str]:
    return [part for part in re.split(r";(?![^({]*[)}])", text) if part.strip()]


def _path(name: str) -> tuple[str, ...]:
    return (name.strip('"'),) if name.startswith('"') else tuple(filter(None, re.split(r"\.|::", name)))


def _kind(keyword: str, stereotypes: str) -> str | None:
    for kind in ("enum", "interface", "abstract"):
        if keyword.startswith(kind) or re.search(rf"\b{kind}", stereotypes):
            return kind
    return "interface" if keyword == "protocol" else None
