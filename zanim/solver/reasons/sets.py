"""Saying which elements make a predicate about sets false, rather than showing the sets whole."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from zanim.checker.types import INTEGER, Power, Product, Type, components
from zanim.core.building import element_type, type_of
from zanim.core.terms import FUNCTION_SPACES, Call, Datum, Term, Var, bare, items_of
from zanim.runtime.sequences import as_list
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value, order_key
from zanim.solver.reasons.probing import Prober, Values
from zanim.solver.reasons.voice import Voice
from zanim.solver.reasons.wrapping import clipped

_TOTAL, _INJECTIVE, _SURJECTIVE = frozenset("→↣↠⤖"), frozenset("⤔↣⤖⤕"), frozenset("⤀↠⤖")
_SUBSETS = frozenset({"ℙ", "ℙ₁", "𝔽", "𝔽₁"})
_SEQUENCES = frozenset({"seq", "seq₁", "iseq"})
SPACES = FUNCTION_SPACES | _SUBSETS | _SEQUENCES | {"↔", "bag", "×"}
_LONGEST_NAME = 40


class Differences:
    """Each method gives remarks on a predicate that is false. It gives none where the plain values would do."""

    def __init__(self, prober: Prober, voice: Voice, values: Values, tried: Collection[Var]) -> None:
        self._prober, self._voice, self._values, self._tried = prober, voice, values, tried

    def of(self, term: Term) -> list[str]:
        try:
            return list(self._remarks(term))
        except Trouble:
            return []

    def _remarks(self, term: Term) -> Iterator[str]:
        match term:
            case Call("=", (left, right)) if isinstance(left.type, Power):
                yield from self._unequal(left, right)
            case Call("⊆" | "⊂", (left, right)) if (elements := self._finite(left)) is not None:
                yield from self._outside(self._name(left, "the left side"), elements, right)
            case Call("∈", (element, relation)) if len(items_of(element) or ()) == 2:
                yield from self._unrelated(element.children[0], element.children[1], relation)
            case Call("∈", (element, space)) if isinstance(inner := bare(space), Call) and inner.operator in SPACES:
                if isinstance(element.type, Power) and (elements := self._finite(element)) is not None:
                    yield from self._not_in_space(element, elements, inner)
            case Call("disjoint" | "partition", (family, *_)) if (members := self._finite(family)) is not None:
                counts = Counter(each for _, part in members if type(part) is frozenset for each in part)
                if shared := frozenset(each for each, count in counts.items() if count > 1):
                    yield f"{self._are(shared, _element_of_family(family))} in more than one of the sets"

    def _finite(self, term: Term) -> frozenset[Value] | None:
        value = self._prober.value(term, self._values)
        return value if type(value) is frozenset else None

    def _name(self, term: Term, otherwise: str) -> str:
        return text if len(text := self._voice.term(term)) <= _LONGEST_NAME else otherwise

    def _are(self, elements: frozenset[Value], type_: Type) -> str:
        return f"{self._voice.elements(elements, type_)} {'is' if len(elements) == 1 else 'are'}"

    def _unequal(self, left: Term, right: Term) -> Iterator[str]:
        one, other = self._finite(left), self._finite(right)
        if one is None or other is None or any(isinstance(side, Datum) and not side.value for side in (left, right)):
            return
        if _is_sequence(one, left) and _is_sequence(other, right):
            return
        names = self._name(left, "the left side"), self._name(right, "the right side")
        for (having, lacking), extra in ((names, one - other), (names[::-1], other - one)):
            if extra:
                yield f"{self._are(extra, element_type(left))} in {having} and not in {lacking}"

    def _outside(self, name: str, elements: frozenset[Value], bound: Term) -> Iterator[str]:
        allowed = self._prober.value(bound, self._values, written=False)
        if allowed is not None and (extra := frozenset(each for each in elements if each not in allowed)):
            lacking = self._name(bound, "the right side")
            yield f"{self._are(extra, element_type(bound))} in {name} and not in {lacking}"

    def _not_in_space(self, subject: Term, elements: frozenset[Value], space: Call) -> Iterator[str]:
        name, operator = self._name(subject, "the left side"), space.operator
        if operator in _SUBSETS:
            yield from self._outside(name, elements, space.children[0])
            return
        if operator == "bag":
            return
        source, target = components(element_type(subject))
        firsts, seconds = frozenset(x for x, _ in elements), frozenset(y for _, y in elements)
        if operator != "↔" and (clash := _clash(elements)):
            key, images = self._voice.value(clash[0], source), self._voice.elements(clash[1], target)
            yield f"{name} is not a function: it relates {key} to {images.removesuffix(',')}"
        elif (operator in _INJECTIVE or operator == "iseq") and (clash := _clash((y, x) for x, y in elements)):
            key, images = self._voice.value(clash[0], target), self._voice.elements(clash[1], source)
            yield f"{name} is not injective: it maps {images} to {key}"
        if operator not in _SEQUENCES:
            yield from self._outside(f"the domain of {name}", firsts, space.children[0])
        elif len(firsts) == len(elements) and as_list(elements) is None:
            yield f"{name} is not a sequence: its domain is {self._voice.value(firsts, Power(source))}"
        yield from self._outside(f"the range of {name}", seconds, space.children[-1])
        if operator in _TOTAL:
            yield from self._missing(f"{name} is not total: its domain lacks", firsts, space.children[0])
        if operator in _SURJECTIVE:
            yield from self._missing(f"{name} is not onto: its range lacks", seconds, space.children[1])

    def _missing(self, lead: str, present: frozenset[Value], wanted: Term) -> Iterator[str]:
        if (everything := self._finite(wanted)) is None:
            yield f"{lead} some elements of {self._name(wanted, 'its declared set')}"
        elif missing := everything - present:
            yield f"{lead} {self._voice.elements(missing, element_type(wanted)).removesuffix(',')}"

    def _unrelated(self, first: Term, second: Term, relation: Term) -> Iterator[str]:
        pair, key = element_type(relation), self._prober.value(first, self._values)
        pairs = self._prober.value(relation, self._values, written=False)
        if type(pairs) is frozenset and key is not None and isinstance(pair, Product):
            image = frozenset(y for x, y in pairs if x == key)
            if not image:
                rest = "to nothing"
            elif lacking := " or ".join(self._lacking(second, image)):
                rest = f"to nothing with {lacking}"
            else:
                rest = f"only to {self._voice.elements(image, pair.items[1]).removesuffix(',')}"
            subject = clipped(self._voice.value(key, type_of(first)))
            yield f"{self._name(relation, 'the right side')} relates {subject} {rest}"

    def _lacking(self, wanted: Term, image: frozenset[Value]) -> Iterator[str]:
        """The fixed components of a tuple that no tuple in the image has."""
        for position, item in enumerate(items_of(wanted) or ()):
            if item.free and item.free.isdisjoint(self._tried):
                value = self._prober.value(item, self._values)
                if value is not None and all(each[position] != value for each in image):
                    yield self._voice.equation(item, value)


def _is_sequence(elements: frozenset[Value], term: Term) -> bool:
    pair = element_type(term)
    is_indexed = isinstance(pair, Product) and len(pair.items) == 2 and pair.items[0] == INTEGER
    return is_indexed and as_list(elements) is not None


def _element_of_family(family: Term) -> Type:
    return components(components(element_type(family))[1])[0]


def _clash(pairs: Iterable[Value]) -> tuple[Value, frozenset[Value]] | None:
    """The least first component that has several second ones, with them."""
    images: dict[Value, set[Value]] = {}
    for x, y in pairs:
        images.setdefault(x, set()).add(y)
    key = min((x for x, image in images.items() if len(image) > 1), key=order_key, default=None)
    return None if key is None else (key, frozenset(images[key]))
