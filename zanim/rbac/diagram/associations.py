"""Decides the associations of a diagram, from its arrows and from attributes whose type is a class."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping

from zanim.rbac.diagram.arrows import Arrow, Tip
from zanim.rbac.diagram.model import LIST, MANY, ONE, OPTIONAL, SET, Association, Attribute, DataType, End, Multiplicity
from zanim.rbac.hierarchy import Hierarchy, reachable
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.spelling import identifier, lowered, singular
from zanim.syntax.source import Span


class _Draft:
    """An association that is still being pieced together. Each list has an item for each end."""

    def __init__(self, classes: tuple[str, str], span: Span, is_drawn: bool) -> None:
        self.classes = classes
        self.span = span
        self.is_drawn = is_drawn
        self.roles: list[str | None] = [None, None]
        self.multiplicities: list[Multiplicity | None] = [None, None]
        self.whole: int | None = None
        self.label: str | None = None
        self.is_directed = False
        self.pairing: str | None = None
        # The ends that an attribute has been matched with.
        self.claimed: set[int] = set()


class Associations:
    def __init__(
        self,
        aliases: Mapping[str, str],
        enumerations: Collection[str],
        attributes: dict[str, list[Attribute]],
        mistakes: Mistakes,
    ) -> None:
        """`attributes` loses those that turn out to be associations, and gains the arrows to enumerations."""
        self.aliases = aliases
        self.enumerations = enumerations
        self.attributes = attributes
        self.mistakes = mistakes
        self.drafts: list[_Draft] = []
        for found in attributes.values():
            found[:] = [attribute._replace(type=self._resolved(attribute.type)) for attribute in found]

    def _resolved(self, type_: DataType) -> DataType:
        arguments = tuple(map(self._resolved, type_.arguments))
        return type_._replace(name=self.aliases.get(type_.name, type_.name), arguments=arguments)

    def draw(self, arrow: Arrow, source: str, target: str) -> None:
        if source in self.enumerations and target in self.enumerations:
            self.mistakes.warning("not-translated", "an association of enumerations is not translated", arrow.line.span)
        elif target in self.enumerations:
            self._enumerated(source, target, arrow.tips[1], arrow)
        elif source in self.enumerations:
            self._enumerated(target, source, arrow.tips[0], arrow)
        else:
            self.drafts.append(draft := _Draft((source, target), arrow.line.span, is_drawn=True))
            draft.roles = [identifier(tip.role, "") or None for tip in arrow.tips]
            draft.multiplicities = [tip.multiplicity for tip in arrow.tips]
            draft.whole = next((side for side, tip in enumerate(arrow.tips) if tip.head == "*"), None)
            draft.label = identifier(arrow.label, "") or None
            draft.is_directed = arrow.is_directed

    def _enumerated(self, holder: str, enumeration: str, tip: Tip, arrow: Arrow) -> None:
        """An arrow to an enumeration is an attribute, unless it only illustrates one."""
        name = identifier(tip.role, lowered(enumeration))
        own = self.attributes[holder]
        if not any(it.name == name or (enumeration in _names(it.type) and not tip.role) for it in own):
            type_ = DataType(enumeration)
            size = tip.multiplicity or ONE
            own.append(Attribute(name, type_ if size == ONE else DataType(SET, (type_,), size), arrow.line.span))

    def finish(self, parents: Hierarchy, ties: list[tuple[Span, list[str]]]) -> tuple[Association, ...]:
        for holder, found in self.attributes.items():
            # Attributes that are named on an arrow take their ends first.
            drawn = {name for draft in self.drafts if holder in draft.classes for name in (*draft.roles, draft.label)}
            ends = [it for it in sorted(found, key=lambda it: it.name not in drawn) if self._is_end(holder, it)]
            found[:] = [attribute for attribute in found if attribute not in ends]
        for span, names in ties:
            self._tie(span, *names)
        parts = Counter(it.classes[1 - it.whole] for it in self.drafts if it.whole is not None)
        pairs = Counter(frozenset(draft.classes) for draft in self.drafts)
        labels = Counter(draft.label for draft in self.drafts)
        for draft in self.drafts:
            self._settle_whole(draft, parts, parents)
            needs_names = pairs[frozenset(draft.classes)] > 1 or draft.classes[0] == draft.classes[1]
            if draft.label and labels[draft.label] == 1 and (draft.is_directed or needs_names):
                draft.roles[1] = draft.roles[1] or lowered(draft.label)
        return tuple(map(_association, self.drafts))

    def _tie(self, span: Span, pairing: str, one: str, other: str) -> None:
        """An association class takes the place of its association: each of its objects is one link."""
        if any(name not in self.attributes for name in (pairing, one, other)) or pairing in (one, other):
            self.mistakes.warning("not-translated", "an association class must join two other classes", span)
            return
        drawn = next((it for it in self.drafts if sorted(it.classes) == sorted((one, other))), None)
        if drawn:
            self.drafts.remove(drawn)
        replaced = drawn or _Draft((one, other), span, is_drawn=True)
        for side in (0, 1):
            self.drafts.append(draft := _Draft((pairing, replaced.classes[side]), span, is_drawn=True))
            draft.pairing = pairing
            draft.multiplicities = [replaced.multiplicities[1 - side], ONE]
            draft.roles[1] = singular(role) if (role := replaced.roles[side]) else None
        # References to the two classes among its attributes only repeat the tie.
        repeats = [it for it in self.drafts if not it.is_drawn and it.classes in ((pairing, one), (pairing, other))]
        self.drafts = [draft for draft in self.drafts if draft not in repeats]

    def _is_end(self, holder: str, attribute: Attribute) -> bool:
        """Whether the attribute refers to objects, in which case it becomes or names an association's end."""
        type_ = attribute.type
        if not any(name in self.attributes for name in _names(type_)):
            return False
        element = type_.arguments[0] if type_.name in (LIST, SET) else type_
        if element.arguments:
            message = f"{attribute.name} is left out: only a plain collection of objects can be an association"
            self.mistakes.warning("not-translated", message, attribute.span)
            return True
        if type_.name == LIST:
            self.mistakes.warning("not-translated", f"the order of {attribute.name} is not translated", attribute.span)
        draft, side = self._end_for(holder, element.name, attribute)
        draft.claimed.add(side)
        draft.roles[side] = attribute.name
        draft.multiplicities[side] = draft.multiplicities[side] or (type_.size if type_.arguments else OPTIONAL)
        return True

    def _end_for(self, holder: str, target: str, attribute: Attribute) -> tuple[_Draft, int]:
        """The drawn end that the attribute repeats, or else the end of a new association."""
        is_single = not attribute.type.arguments or attribute.type.size.is_single
        fitting = [
            (draft, side)
            for draft in self.drafts
            for side in (1, 0)
            if (draft.classes[1 - side], draft.classes[side]) == (holder, target) and side not in draft.claimed
            if (drawn := draft.multiplicities[side]) is None or drawn.is_single == is_single
        ]
        named = [(draft, side) for draft, side in fitting if attribute.name == (draft.roles[side] or draft.label)]
        unnamed = [(draft, side) for draft, side in fitting if not draft.roles[side] and draft.is_drawn]
        if named or unnamed:
            return (named or unnamed)[0]
        self.drafts.append(draft := _Draft((holder, target), attribute.span, is_drawn=False))
        return draft, 1

    def _settle_whole(self, draft: _Draft, parts: Counter[str], parents: Hierarchy) -> None:
        """A part has one whole. Where it has a choice of wholes, or contains its own kind, it may have none."""
        if draft.whole is None:
            return
        part, drawn = draft.classes[1 - draft.whole], draft.multiplicities[draft.whole]
        if drawn and not drawn.is_single:
            message = f"a part cannot have {drawn} wholes, so this is translated as a plain association"
            self.mistakes.warning("not-translated", message, draft.span)
            draft.whole = None
        elif not drawn:
            choices = sum(parts[kind] for kind in reachable(parents, [part]))
            is_recursive = part in reachable(parents, [draft.classes[draft.whole]])
            draft.multiplicities[draft.whole] = OPTIONAL if choices > 1 or is_recursive else ONE


def _names(type_: DataType) -> list[str]:
    return [type_.name, *(name for argument in type_.arguments for name in _names(argument))]


def _association(draft: _Draft) -> Association:
    first, second = (
        End(draft.classes[side], draft.roles[side], draft.multiplicities[side] or MANY, draft.whole == side)
        for side in (0, 1)
    )
    return Association((first, second), draft.label, draft.span, draft.pairing)
