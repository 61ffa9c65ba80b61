"""Reads a line inside a class: `- name : String`, `List<Item> items`, `{abstract} total() : int`."""

from __future__ import annotations

import re

from zanim.rbac.diagram.lines import Line
from zanim.rbac.diagram.model import LIST, MANY, MAP, ONE, OPTIONAL, SET, Attribute, DataType, Method
from zanim.rbac.diagram.multiplicities import split_end
from zanim.rbac.diagram.primitives import COLLECTIONS, OPTIONALS, STRING, primitive
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.spelling import identifier
from zanim.syntax.source import Span

_MARKUP = r"</?(b|i|u|s|w|color|size|font|back)\b(:[^>]*| [^>]*)?>|<[&$][\w-]+>|\*\*(?=\w)|(?<=\w)\*\*|\[\[.*?\]\]"
_MODIFIERS = r"(public|private|protected|internal|static|final|const|readonly|abstract|virtual|transient|va[lr]) "
_KEYS = frozenset(["id", "key", "pk", "primary key", "primarykey"])
_CONSTANTS = frozenset(["readonly", "read only", "frozen", "final", "const", "val"])
_STATICS = frozenset(["static", "classifier"])
_DEEPEST_TYPE = 20


def without_markup(text: str) -> str:
    text = re.sub(r"\\[nlrt]", " ", re.sub(_MARKUP, "", text))
    return re.sub(r'(//|""|__)(\w.*?)\1', r"\2", text).strip()


def is_separator(text: str) -> bool:
    return bool(re.fullmatch(r"(--|\.\.|==|__)(.*\1|\W*)|…", text)) and not re.fullmatch(r"__\w+\(.*", text)


def read_literals(text: str) -> list[str]:
    """The constants on one line of an enumeration, without their arguments or values."""
    text = re.sub(r'"[^"]*"|\([^)]*\)|\{[^}]*\}|<<.*?>>|(//|\s\').*', "", without_markup(text))
    return [identifier(name) for part in re.split("[,;|]", text) if (name := re.split("[=:]", part)[0].strip("+-#~* "))]


def read_member(line: Line, mistakes: Mistakes) -> list[Attribute | Method]:
    text, marks = _marks(line.text)
    head = re.split("[:=]", text)[0]
    if "method" in marks or ("field" not in marks and re.search(r"\((?![0-9, ]+\))", head)):
        return [Method((re.findall(r"\w+", text.partition("(")[0]) or [text])[-1], line.span)]
    text, _, initial = (part.strip() for part in text.partition("="))
    names, type_text = _declaration(text)
    if not names:
        mistakes.warning("not-translated", "this line is not understood as an attribute or a method", line.span)
        return []
    what = ", ".join(names)
    if marks & _STATICS or text.startswith("/"):
        kind = "static" if marks & _STATICS else "derived"
        mistakes.warning("not-translated", f"the {kind} attribute {what} is not translated", line.span)
        return []
    if initial:
        mistakes.warning("not-translated", f"the initial value of {what} is not translated", line.span)
    for mark in sorted(marks):
        if mark.startswith("{"):
            mistakes.warning("not-translated", f"the constraint {mark} is not translated", line.span)
    type_ = _data_type(type_text, line.span) if type_text else DataType(STRING)
    if type_ is None:
        mistakes.warning("not-translated", f"{what} is left out: its type is not understood", line.span)
        return []
    is_collection = type_.name in (LIST, SET)
    if is_collection and marks & {"ordered", "seq", "sequence"}:
        type_ = type_._replace(name=LIST)
    is_key, is_unique = bool(marks & _KEYS), "unique" in marks and not is_collection
    return [Attribute(name, type_, line.span, is_key, is_unique, bool(marks & _CONSTANTS)) for name in names]


def _marks(text: str) -> tuple[str, set[str]]:
    """The text without its modifiers, and the modifiers. A constraint that is not understood keeps its braces."""
    marks = {mark.strip().lower() for marks in re.findall(r"<<(.*?)>>", text) for mark in marks.split(",")}
    known = (
        _KEYS
        | _CONSTANTS
        | _STATICS
        | {"abstract", "field", "method", "ordered", "seq", "sequence", "not null", "unique"}
    )
    for group in re.findall(r"\{([^}]*)\}", text):
        marks |= {it.lower() if it.lower() in known else f"{{{it}}}" for it in map(str.strip, group.split(","))}
    text = without_markup(re.sub(r"<<.*?>>|\{[^}]*\}", " ", text))
    text = re.sub(r"\s(//|').*", "", text).lstrip("+-#~*\\ ").rstrip(";, ")
    while modifier := re.match(_MODIFIERS + r"(?=\w)", text):
        marks.add(modifier[1])
        text = text[modifier.end() :]
    for suffix in re.findall(column := r"\s[(\[]?(PK|FK|NOT NULL|UNIQUE|PRIMARY KEY)\b[)\]]?", text):
        marks.add(suffix.lower())
    return re.sub(column, "", text).strip(), marks


def _declaration(text: str) -> tuple[list[str], str]:
    """The names declared, and the text of their type."""
    names, type_text = _halves(text)
    if brackets := re.search(r"\s?(\[[^\]]*\]|\?)$", names):
        names, type_text = names[: brackets.start()], (type_text or STRING) + brackets[1]
    parts = [part.strip(' "/') for part in names.split(",")]
    if not all(re.fullmatch(r"[\w$][\w$ .'#-]*", part) and re.search(r"\w", part) for part in parts):
        return [], ""
    return [identifier(part) for part in parts], type_text.strip()


def _halves(text: str) -> tuple[str, str]:
    if colon := re.search(r"(?<!:):(?!:)", text):
        return text[: colon.start()].strip(), text[colon.end() :]
    found = re.fullmatch(r"(.*?[^,\s])(?: |(?<=[>\]]))([*&]?\w+(?: ?, ?\w+)*(?: ?\[[^\]]*\])?)", text)
    if not found:
        return text, ""
    first, second = found.groups()
    if primitive(first) or not first[0].islower() or re.search(r"[<\[(.:]", first):
        return second.lstrip("*&"), first
    return (first, second) if primitive(second) or second[0].isupper() else (text, "")


def _data_type(text: str, span: Span, depth: int = 0) -> DataType | None:
    text = re.sub(r"\s?\([0-9, ]*\)|^\? extends |^const ", "", text.strip()).strip(' *&"')
    if depth > _DEEPEST_TYPE:
        return None
    if optional := re.fullmatch(r"(.+?)(\?|\s?\|\s?(None|null|undefined))", text):
        inner = _data_type(optional[1], span, depth + 1)
        return inner and (inner if inner.arguments else DataType(SET, (inner,), OPTIONAL))
    if counted := re.fullmatch(r"(.+?)\s?\[([0-9.,*nN ]*)\]", text):
        inner = _data_type(counted[1], span, depth + 1)
        size = split_end(counted[2], span)[0]
        if inner is None or (size == ONE and inner.arguments):
            return inner
        if inner.name in (LIST, SET) and size:
            return inner._replace(size=size)
        return DataType(LIST if size is None or (size.is_exact and size != ONE) else SET, (inner,), size or MANY)
    if generic := re.fullmatch(r"([\w.:]+)\s?[<\[(~](.+)[>\])~]|(\w+) of (.+)", text):
        return _collection(generic[1] or generic[3], generic[2] or generic[4], span, depth)
    if not re.fullmatch(r"\w[\w.: ]*", text):
        return None
    name = re.split(r"[.:]+", text)[-1]
    return DataType(name if primitive(name) else identifier(name))


def _collection(name: str, inside: str, span: Span, depth: int) -> DataType | None:
    parts, nesting = [""], 0
    for character in inside:
        nesting += (character in "<[(") - (character in ">])")
        if character == "," and nesting == 0:
            parts.append("")
        else:
            parts[-1] += character
    arguments = tuple(type_ for part in parts if (type_ := _data_type(part, span, depth + 1)))
    word = re.split(r"[.:]+", name)[-1].lower()
    kind = next((kind for kind, endings in COLLECTIONS.items() if word.endswith(endings)), None)
    if len(arguments) != len(parts):
        return None
    if word in OPTIONALS and len(arguments) == 1:
        return DataType(SET, arguments, OPTIONAL)
    return DataType(kind, arguments) if kind and len(arguments) == (2 if kind == MAP else 1) else None
