"""Object diagrams as DOT, with what a step added in green and what it removed in red."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Literal, TypeAlias, TypeVar

from zanim.animation.valuations import Typed, Valuation
from zanim.checker.types import Power, Record, Type
from zanim.core.quoting import value_text
from zanim.exports.graphviz import FONT, label_text
from zanim.exports.naming import Naming, is_namesake, legible
from zanim.exports.objects import Attribute, Fact, Group, Link, Tag, can_draw, facts_of, groups_of
from zanim.runtime.values import Value, order_key, ordered

Status: TypeAlias = Literal["kept", "added", "removed"]
_T = TypeVar("_T")

_INK = {"kept": "#475569", "added": "#15803d", "removed": "#dc2626"}
_HEADS = {"kept": "#e0e7ff", "added": "#bbf7d0", "removed": "#fecaca"}
_STROKES = {"kept": "", "added": " penwidth=2.2", "removed": " style=dashed"}
_SETTINGS = (
    "graph [nodesep=0.3 ranksep=0.45 pad=0.15 bgcolor=white]",
    f'node [shape=plain fontname="{FONT}" fontsize=12 fontcolor="#0f172a"]',
    f'edge [fontname="{FONT}" fontsize=11 arrowsize=0.8 arrowhead=vee arrowtail=vee]',
)
_LOOSE_IN_A_COLUMN = 4
_WIDEST_VALUE = 90
_MOST_ROWS = 100


class Diagram:
    """The objects of one group in the state `after`, and those that were there `before` and are gone."""

    def __init__(self, group: Group, before: Valuation, after: Valuation) -> None:
        old: dict[Fact, None] = {}
        new: dict[Fact, None] = {}
        for part in group:
            new |= (facts := dict.fromkeys(facts_of(part, after)))
            is_same = before.values.get(part.variable) is after.values[part.variable]
            old |= facts if is_same else dict.fromkeys(facts_of(part, before))
        self._order = _type_order(group)
        self.facts: dict[Fact, Status] = _statuses(old, new)
        self.objects: dict[Typed, Status] = _statuses(_objects(old), _objects(new))

    @property
    def links(self) -> list[Link]:
        return [fact for fact in self.facts if isinstance(fact, Link)]

    def narrow(self) -> None:
        """Keep only the objects that the step touched, and the links among them."""
        touched = _objects(fact for fact, status in self.facts.items() if status != "kept")
        self.objects = {each: status for each, status in self.objects.items() if each in touched}
        self.facts = {fact: status for fact, status in self.facts.items() if _objects([fact]).keys() <= touched.keys()}

    def statements(self, naming: Naming, prefix: str = "o") -> Iterator[str]:
        # The order is by value, so that an object tends to keep its place from one step to the next.
        listed = sorted(self.objects, key=lambda each: (naming.type_name(each.type), order_key(each.value)))
        ids = {each: f"{prefix}{number}" for number, each in enumerate(listed)}
        details: dict[Typed, list[tuple[Fact, Status]]] = {each: [] for each in listed}
        for fact, status in self.facts.items():
            details[fact.subject].append((fact, status))
        for each in listed:
            yield f"{ids[each]} [label={_box(each, self.objects[each], details[each], naming)}]"
        yield from self._arrows(ids)
        # Objects without links would all share the first column.
        linked = _objects(self.links)
        loose = [ids[each] for each in listed if each not in linked]
        height = max(_LOOSE_IN_A_COLUMN, round(len(loose) ** 0.6)) if linked or loose[_LOOSE_IN_A_COLUMN:] else 1
        yield from (f"{left} -> {right} [style=invis]" for left, right in zip(loose, loose[height:], strict=False))

    def _arrows(self, ids: Mapping[Typed, str]) -> Iterator[str]:
        """Parallel links share an arrow, and so do variables that are each other's inverse."""
        pairs: dict[str, set[tuple[Typed, Typed, Status]]] = {}
        for link in self.links:
            if link.position is None:
                pairs.setdefault(link.variable, set()).add((link.subject, link.target, self.facts[link]))
        inverses = _inverses(pairs)
        arrows: dict[tuple[str, str, Status, str], list[str]] = {}
        for link in self.links:
            if link.variable not in inverses.values():
                status = self.facts[link]
                text = link.variable if link.position is None else f"{link.variable}({link.position})"
                inverse = inverses.get(link.variable, "")
                lines = arrows.setdefault((ids[link.subject], ids[link.target], status, inverse), [])
                lines.append(_marked(label_text(text), status))
                if inverse:
                    lines.append(f'<font point-size="9" color="#64748b">inverse: {label_text(inverse)}</font>')
        ranks = {name: self._order.index(each.type) for each, name in ids.items()}
        for (source, target, status, _), lines in sorted(arrows.items()):
            look = f'label=<{"<br/>".join(lines)}> color="{_INK[status]}"{_STROKES[status]}'
            is_forward = ranks[source] <= ranks[target]
            yield f"{source} -> {target} [{look}]" if is_forward else f"{target} -> {source} [{look} dir=back]"


def _type_order(group: Group) -> list[Type]:
    """Types in the order that most links run. Laying the others out backwards keeps objects of a type together."""
    ends = [(part.source, part.target or part.source) for part in group]
    waiting, order = list(dict.fromkeys(each for pair in ends for each in pair)), []
    while waiting:
        incoming = Counter(target for source, target in ends if source != target and source in waiting)
        order.append(min(waiting, key=incoming.__getitem__))
        waiting.remove(order[-1])
    return order


def _statuses(old: Mapping[_T, None], new: Mapping[_T, None]) -> dict[_T, Status]:
    return {each: "added" if each not in old else "kept" if each in new else "removed" for each in {**old, **new}}


def _objects(facts: Iterable[Fact]) -> dict[Typed, None]:
    ends = ((fact.subject, fact.target) if isinstance(fact, Link) else (fact.subject,) for fact in facts)
    return {each: None for pair in ends for each in pair}


def _inverses(pairs: Mapping[str, set[tuple[Typed, Typed, Status]]]) -> dict[str, str]:
    """Variables whose links here are exactly those of another, turned round. The likest names are paired first."""
    turned = {name: {(target, source, status) for source, target, status in links} for name, links in pairs.items()}
    names, found = list(pairs), dict[str, str]()
    candidates = [(a, b) for i, a in enumerate(names) for b in names[i + 1 :] if pairs[a] == turned[b]]
    for first, second in sorted(candidates, key=lambda pair: -SequenceMatcher(None, *pair).find_longest_match().size):
        if {first, second}.isdisjoint({*found, *found.values()}):
            found[first] = second
    return found


def _marked(label: str, status: Status) -> str:
    """Changes differ in more than colour."""
    if status == "kept":
        return label
    return f'<font color="{_INK[status]}">{f"<b>+ {label}</b>" if status == "added" else f"<s>{label}</s>"}</font>'


def _box(subject: Typed, status: Status, details: Sequence[tuple[Fact, Status]], naming: Naming) -> str:
    """A title and the sets that the object is in, above its attributes. What came or went with it is not marked."""
    shown: list[tuple[Fact, Status]] = [(fact, "kept" if each == status else each) for fact, each in details]
    kind = naming.class_name(subject.type, (fact.text for fact, _ in details if isinstance(fact, Tag)))
    tags = [
        _marked(label_text(fact.text), each)
        for fact, each in shown
        if isinstance(fact, Tag) and (each != "kept" or not is_namesake(fact.text, kind))
    ]
    title = f"<u>{label_text(f'{naming.object_name(subject)} : {kind}'.lstrip(), 2 * _WIDEST_VALUE // 3)}</u>"
    head = _marked(title, status) + (f'<br/><font point-size="10">{", ".join(tags)}</font>' if tags else "")
    rows = [label_text(legible(text)) for text in _fields(subject)]
    attributes: dict[tuple[str, Status], list[str]] = {}
    for fact, each in shown:
        if isinstance(fact, Attribute):
            attributes.setdefault((fact.name, each), []).append(fact.value)
    for (name, each), values in sorted(attributes.items(), key=lambda pair: pair[0][0]):
        rows.append(_marked(label_text(legible(f"{name} = {', '.join(values)}")), each))
    return _table(head, rows, status)


def _fields(subject: Typed) -> list[str]:
    if not isinstance(subject.type, Record):
        return []
    fields = zip(subject.type.fields, subject.value, strict=True)
    return [f"{name} = {value_text(value, type_)}" for (name, type_), value in fields]


def _table(head: str, rows: Sequence[str], status: Status) -> str:
    lines = "".join(f'{row}<br align="left"/>' for row in rows)
    body = f'<tr><td align="left" bgcolor="white"><font point-size="11">{lines}</font></td></tr>' if rows else ""
    return (
        f'<<table border="0" cellborder="1" cellspacing="0" cellpadding="6" color="{_INK[status]}">'
        f'<tr><td bgcolor="{_HEADS[status]}">{head}</td></tr>{body}</table>>'
    )


def digraph(statements: Iterable[str], direction: Literal["LR", "TB"] = "LR") -> str:
    lines = (f"rankdir={direction}", *_SETTINGS, *statements)
    return "digraph state {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _equation(name: str, value: Value, type_: Type) -> list[str]:
    """One line or, for a long set, one for each of its first elements."""
    line = f"{name} = {value_text(value, type_)}"
    if len(line) <= _WIDEST_VALUE or not (isinstance(value, frozenset) and isinstance(type_, Power)):
        return [line]
    rows = [value_text(element, type_.element) for element in ordered(value)[:_MOST_ROWS]]
    rows += [f"and {len(value) - len(rows):,} more"] if len(value) > len(rows) else []
    return [f"{name} = {{", *(f"    {row}" for row in rows), "}"]


def state_dot(state: Valuation, naming: Naming) -> str:
    """The whole state: every group of objects, and one box for the variables that are in none."""
    groups = groups_of(state.types)
    drawn = {
        part.variable for group in groups for part in group if can_draw(part, state) and state.values[part.variable]
    }
    rest = state.only(name for name in state.values if name not in drawn)
    rows = [label_text(legible(line), _WIDEST_VALUE) for entry in rest.entries() for line in _equation(*entry)]
    statements = [f"state [label={_table('<b>state</b>', rows, 'kept')}]"] if rows or not drawn else []
    for number, group in enumerate(groups):
        statements += Diagram(group, state, state).statements(naming, f"g{number}o")
    return digraph(statements)
