"""Writes the operations that make and break a link. Each end has its own, which belongs to the class at that end."""

from __future__ import annotations

from zanim.rbac.policy.model import LINK
from zanim.rbac.spelling import capitalised, lowered, singular
from zanim.rbac.writing import latex
from zanim.rbac.writing.kernel import KERNEL_INPUTS
from zanim.rbac.writing.model import End, Relationship
from zanim.rbac.writing.names import Names
from zanim.rbac.writing.operations import Operations


def write_links(operations: Operations, relationship: Relationship) -> None:
    end, other = relationship.ends
    source, target = _inputs(end)
    inputs = [f"{source} : {end.source.intension}", f"{target} : {end.target.intension}"]
    exist = [rf"{source} \in {end.source.extension}", rf"{target} \in {end.target.extension}"]
    # A multiplicity that is one exact number leaves no room for these, except to move a single link elsewhere.
    verbs = {
        "Link": (other.multiplicity.is_exact or (end.multiplicity.is_exact and not end.is_single), _linked),
        "Unlink": (other.multiplicity.is_exact or end.multiplicity.is_exact, _unlinked),
    }
    for verb, (is_impossible, effect) in verbs.items():
        if is_impossible:
            text = (
                f"No operation can {verb.lower()} ${end.name}$ and keep the multiplicities of ${relationship.schema}$."
            )
            operations.paragraphs.append(latex.prose(text))
            continue
        changing = [end.name, other.name]
        names = [operations.offer(f"{verb}{capitalised(it.name)}", it.target, LINK, changing) for it in (end, other)]
        part = operations.model.names.claim(f"{relationship.schema}{verb}")
        operations.framed(part, changing, [*exist, *effect(end, source, target)], inputs=inputs)
        operations.paragraphs.append(latex.zed(*(rf"{name} \defs {part}" for name in names)))


def _inputs(end: End) -> tuple[str, str]:
    """Within one class, the second object goes by the name of its role."""
    if end.source is not end.target:
        return end.source.input, end.target.input
    names = Names(name.rstrip("?") for name in (*KERNEL_INPUTS, end.source.input))
    roles = [lowered(end.role if end.is_single else singular(end.role))] if end.role else []
    return end.source.input, names.claim(*roles, f"other{end.source.extension}") + "?"


def _linked(end: End, source: str, target: str) -> list[str]:
    if end.is_single:
        return [
            rf"{source} \mapsto {target} \notin {end.name}",
            rf"{end.name}' = {end.name} \oplus {latex.maplets([(source, target)])}",
        ]
    present = rf"\bigcup ({end.name} \limg \{{ {source} \}} \rimg)"
    more = rf"{present} \cup \{{ {target} \}}"
    return [rf"{target} \notin {present}", rf"{end.name}' = {end.name} \oplus {latex.maplets([(source, more)])}"]


def _unlinked(end: End, source: str, target: str) -> list[str]:
    if end.is_single:
        return [rf"{source} \mapsto {target} \in {end.name}", rf"{end.name}' = \{{ {source} \}} \ndres {end.name}"]
    fewer = latex.maplets([(source, rf"{end.name}({source}) \setminus \{{ {target} \}}")])
    return [
        rf"{source} \in \dom {end.name} \land {target} \in {end.name}({source})",
        rf"{end.name}' = ({end.name} \oplus {fewer}) \nrres \{{ \emptyset \}}",
    ]
