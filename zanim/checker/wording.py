"""Put types and names into the user's own words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol

from zanim.checker.findings import Global
from zanim.checker.types import INTEGER, TEXT, Open, Power, Product, Record, Type
from zanim.checker.unification import FAULTY, UNREAD
from zanim.syntax.building import STROKES
from zanim.syntax.source import Span

_LONGEST_QUOTE = 60
_MOST_LISTED = 8
_DEEPEST_TYPE = 8


class Vocabulary(Protocol):
    """Whatever knows the user's definitions, such as a specification."""

    @property
    def globals(self) -> Mapping[str, Global]: ...


def type_text(type_: Type, specification: Vocabulary | None = None) -> str:
    """A type in Z, with a schema's name for its bindings: `ℙ (BOOK × Reader)`."""
    return Wording(specification).text(type_)


class Wording:
    def __init__(self, vocabulary: Vocabulary | None, is_string: Callable[[Type], bool] = lambda _: False) -> None:
        self._globals = vocabulary.globals if vocabulary else {}
        self._is_string = is_string

    def text(self, type_: Type, depth: int = 0) -> str:
        if depth > _DEEPEST_TYPE:
            return "…"
        if type_ == TEXT or self._is_string(type_):
            return "string"
        if isinstance(type_, Open) or type_ is FAULTY:
            return "?"
        match type_:
            case Power(element):
                inner = self.text(element, depth + 1)
                return f"ℙ ({inner})" if isinstance(element, Power | Product) else f"ℙ {inner}"
            case Product(items):
                texts = ((item, self.text(item, depth + 1)) for item in items)
                return " × ".join(f"({text})" if isinstance(item, Product) else text for item, text in texts)
            case Record(fields):
                declarations = (f"{name} : {self.text(inner, depth + 1)}" for name, inner in fields if name != UNREAD)
                return self.schema_name(type_) or f"[{'; '.join(declarations)}]"
            case _:
                return type_.name

    def phrase(self, type_: Type) -> str:
        """What a value of the type is: `a set of BOOK × READER`."""
        if type_ == TEXT or self._is_string(type_):
            return "a string"
        match type_:
            case Power(element) if self._is_unknown(element):
                return "a set"
            case Power(Power(element)) if self._is_unknown(element):
                return "a set of sets"
            case Power(Product((first, second))) if self._is_unknown(second) and self._is_unknown(first):
                return "a relation"
            case Power(Product((first, second))) if self._is_unknown(second) and first == INTEGER:
                return "a sequence"
            case Power(element):
                return f"a set of {self.text(element)}"
            case Product(items):
                kind = "a pair" if len(items) == 2 else "a tuple"
                return kind if all(map(self._is_unknown, items)) else f"{kind} in {self.text(type_)}"
            case Record():
                return f"a binding of {self.text(type_)}"
            case _:
                return "a number" if type_ == INTEGER else f"an element of {self.text(type_)}"

    def schema_name(self, signature: Record) -> str | None:
        """The first schema to be defined with this signature."""
        before = tuple(field for field in signature.fields if not field[0].endswith("'"))
        if before and dict(signature.fields) == dict(before) | {name + "'": type_ for name, type_ in before}:
            state = self.schema_name(Record(before))
            if state is not None:
                return "Δ" + state
        wanted = Power(signature)
        return next((name for name, found in self._globals.items() if found.is_schema and found.type == wanted), None)

    def _is_unknown(self, type_: Type) -> bool:
        return type_ is FAULTY or (isinstance(type_, Open) and not self._is_string(type_))


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a slip for, if any is close."""
    from difflib import SequenceMatcher

    word, strokes = _split(name)
    matcher = SequenceMatcher(b=word, autojunk=False)
    best, best_score = None, 0.0
    for candidate in candidates:
        other, other_strokes = _split(candidate)
        matcher.set_seq1(other)
        if candidate == name or matcher.real_quick_ratio() < 0.7 or matcher.quick_ratio() < 0.7:
            continue
        likeness = matcher.ratio()
        if sorted(word) == sorted(other) and len(word) > 2:
            likeness = max(likeness, 0.8)
        score = likeness + 0.02 * (strokes == other_strokes) + 0.01 * (name[0] == candidate[0])
        if likeness >= 0.72 and score > best_score:
            best, best_score = candidate, score
    return best


def _split(name: str) -> tuple[str, str]:
    word = name.rstrip(STROKES)
    return word.casefold(), name[len(word) :]


def suggestion(name: str, candidates: Iterable[str]) -> tuple[str, ...]:
    """A note that offers the nearest name, or no note."""
    found = nearest(name, candidates)
    return (f"did you mean `{found}`?",) if found else ()


def quoted(span: Span) -> str:
    """The user's text on one line, cut short if it is long."""
    text = " ".join(span.text.split())
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def listed(names: Sequence[str]) -> str:
    """`a`, `b` and `c`."""
    shown = [f"`{name}`" for name in names[:_MOST_LISTED]]
    if len(names) > _MOST_LISTED:
        shown.append(f"{len(names) - _MOST_LISTED} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
