"""Reads a line that joins two classes, such as `Order "1" *-down- "1..* lines" Line : holds >`."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple, TypeAlias

from zanim.rbac.diagram.lines import Line
from zanim.rbac.diagram.members import without_markup
from zanim.rbac.diagram.model import MANY, ONE, OPTIONAL, SOME, Multiplicity
from zanim.rbac.diagram.multiplicities import read_multiplicity, split_end
from zanim.rbac.mistakes import Mistakes

Kind: TypeAlias = Literal["association", "inheritance", "dependency", "nesting", "lollipop", "layout"]

NAME = r'"[^"]+"|\.?[\w$]++(?:(?:\.|::)[\w$]++)*+'

_END_TEXT = r'(?:"[^"]*"(?:\s?/?\s?"[^"]*"|/\w+)?|/\s?"[^"]*"|/\w+|[0-9*][0-9.*n]*(?=\s))'
_STYLE = r"(?:\[[^\]]*\])?"
_ARROW = rf"""
    (?P<left>{NAME}) (?:<[^<>|.-]*>)? \s? (?P<left_key>\[[^\]]*\])? \s? (?P<left_text>{_END_TEXT})?? \s?
    (?P<left_head> <\|\|?|<\|:|<<?|\}}[o|]?|\|[|o]|\(\)|[*o+\#x^)0] )?
    (?P<body> [-.=~]++ {_STYLE} (?:(?:left|right|up|down|le|ri|do|[lrud])(?=[-.=>\[|*]))? {_STYLE} [-.=~]*+ )
    (?P<right_head> \|?\|>|:\|>|>>?|[o|]?\{{|[|o]\||\(\)|[*+\#^(]|[ox0](?=[\s"]) )?
    \s? (?P<right_text>{_END_TEXT})?? \s? (?P<right_key>\[[^\]]*\])? \s? (?P<right>{NAME}) (?:<[^<>]*>)?
    (?:\s\#\S+)? (?P<stereotype>\s?<<[^>]*>>)? (?:\s?\[\[.*\]\])? \s?;? (?::\s?(?P<label>.*))?
"""
_CROWS_FEET = {"||": ONE, "|o": OPTIONAL, "o|": OPTIONAL, "}|": SOME, "|{": SOME, "}o": MANY, "o{": MANY, "}": MANY,
               "{": MANY}  # fmt: skip
_DEPENDENCIES = r"<<\s?(uses?|creates?|calls?|imports?|depends?|instantiates?|throws?)\s?>>"


class Tip(NamedTuple):
    """One end of an arrow, as it is drawn."""

    reference: str
    head: str
    multiplicity: Multiplicity | None
    role: str

    @property
    def is_parent(self) -> bool:
        return self.head.startswith("<|") or self.head.endswith("|>") or self.head == "^"

    @property
    def is_pointed_at(self) -> bool:
        return self.head in ("<", ">", "<<", ">>")


class Arrow(NamedTuple):
    """An `inheritance` runs from child to parent, and a directed `association` runs the way that it reads."""

    kind: Kind
    tips: tuple[Tip, Tip]
    label: str
    is_directed: bool
    is_dotted: bool
    line: Line


def read_arrow(line: Line, mistakes: Mistakes) -> Arrow | None:
    found = re.fullmatch(_ARROW, line.text, re.VERBOSE)
    if not found:
        return None
    left, right = (_tip(found, side, line, mistakes) for side in ("left", "right"))
    label = without_markup(re.sub(r"<<.*?>>", "", _without_constraints(found["label"] or "", line, mistakes))).strip(
        '" '
    )
    backward, forward = "<" in (label[:1], label[-1:]), ">" in (label[:1], label[-1:])
    if not (backward or forward):
        backward, forward = left.is_pointed_at > right.is_pointed_at, right.is_pointed_at > left.is_pointed_at
    if left.is_parent or (backward and not right.is_parent):
        left, right = right, left
    right, label = _counted_by_label(right, label.strip('<>" '), line, mistakes)
    is_dotted = "." in re.sub(r"\[.*?\]", "", found["body"])
    return Arrow(_kind(found, left, right, is_dotted), (left, right), label, backward or forward, is_dotted, line)


def _kind(found: re.Match[str], left: Tip, right: Tip, is_dotted: bool) -> Kind:
    heads = {left.head, right.head}
    if "hidden" in found["body"]:
        return "layout"
    if right.is_parent:
        return "inheritance"
    if "+" in heads:
        return "nesting"
    if heads & {"()", "(", ")", "0"}:
        return "lollipop"
    is_structural = left.multiplicity or right.multiplicity or heads & {"*", "o"}
    if (is_dotted and not is_structural) or re.search(_DEPENDENCIES, f"{found['stereotype']}{found['label']}"):
        return "dependency"
    return "association"


def _tip(found: re.Match[str], side: str, line: Line, mistakes: Mistakes) -> Tip:
    if qualifier := found[f"{side}_key"]:
        message = f"the qualifier {qualifier} is not translated, so its far end may have any number of objects"
        mistakes.warning("not-translated", message, line.span)
    text = _without_constraints(found[f"{side}_text"] or "", line, mistakes)
    multiplicity, role = split_end(re.sub(r'["/]', " ", without_markup(re.sub(r"<<.*?>>", "", text))), line.span)
    head = found[f"{side}_head"] or ""
    multiplicity = MANY if found["right_key" if side == "left" else "left_key"] else multiplicity
    return Tip(found[side], head, multiplicity or _CROWS_FEET.get(head), role.strip("+-#~: "))


def _without_constraints(text: str, line: Line, mistakes: Mistakes) -> str:
    for constraint in re.findall(r"\{[^}]*\}", text):
        if constraint != "{unique}":
            mistakes.warning("not-translated", f"the constraint {constraint} is not translated", line.span)
    return re.sub(r"\{[^}]*\}", " ", text)


def _counted_by_label(tip: Tip, label: str, line: Line, mistakes: Mistakes) -> tuple[Tip, str]:
    """People also write the far end's multiplicity in the label: `Order --> Line : lines 1..*`."""
    words = re.sub(r"[\[\]():]", " ", label).split()
    counts = [word for word in words if re.fullmatch(r"[0-9]+(\.\.([0-9]+|[*nN]))?|[*NM]", word)]
    if len(counts) == 1 and not tip.multiplicity and (len(words) == 1 or re.search(r"[.*]", counts[0])):
        rest = " ".join(word for word in words if word not in counts)
        return tip._replace(multiplicity=read_multiplicity(counts[0], line.span)), rest
    if len(counts) > 1 and not tip.multiplicity:
        message = "multiplicities in a label are not translated"
        mistakes.warning("not-translated", message, line.span, 'write each in quotes at its end: A "1" -- "*" B')
        return tip, ""
    return tip, label
