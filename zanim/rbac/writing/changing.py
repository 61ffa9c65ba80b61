"""Writes the operations that change an attribute, promoted so that the object keeps its links."""

from __future__ import annotations

from zanim.rbac.policy.model import UPDATE
from zanim.rbac.spelling import capitalised
from zanim.rbac.writing import latex
from zanim.rbac.writing.latex import BREAK, comprehension
from zanim.rbac.writing.model import End, Entity, Field, Model
from zanim.rbac.writing.operations import Operations


def write_changes(operations: Operations, entity: Entity) -> None:
    model = operations.model
    fields = [field for field in entity.fields if not field.attribute.is_constant]
    if not fields:
        return
    ends = [
        it.main for it in model.relationships if it.main.source in entity.descent or it.main.target in entity.descent
    ]
    changing = [*(it.extension for it in entity.descent), *(it.name for end in ends for it in (end, end.opposite))]
    names = [
        operations.offer(f"Change{entity.extension}{capitalised(it.name)}", entity, UPDATE, changing) for it in fields
    ]
    promotion = model.names.claim(f"Change{entity.extension}")
    substitution = model.names.claim(f"Substitute{entity.extension}InRels")
    operations.paragraphs.append(_promotion(promotion, entity))
    operations.framed(
        substitution, changing, _substitutions(model, entity, ends), inputs=[rf"\Delta {entity.intension}"]
    )
    hidden = latex.filled((field.name + stroke for field in model.all_fields(entity) for stroke in ("", "'")), ", ")
    for name, field in zip(names, fields, strict=True):
        local = model.names.claim(f"{entity.intension}Change{capitalised(field.name)}")
        operations.paragraphs.append(_local_change(model, local, entity, field))
        promoted = rf"({promotion} \land {local} \land {substitution}) \hide{BREAK}({hidden})"
        operations.paragraphs.append(latex.zed(rf"{name} \defs {promoted}"))


def _promotion(name: str, entity: Entity) -> str:
    others = rf"{entity.extension} \setminus \{{ {entity.input} \}}"
    return latex.schema(
        name,
        [rf"\Delta {entity.schema}", rf"\Delta {entity.intension}", f"{entity.input} : {entity.intension}"],
        [
            rf"{entity.input} \in {entity.extension}",
            rf"\theta {entity.intension} = {entity.input}",
            rf"\theta {entity.intension}' \notin {others}",
            rf"{entity.extension}' = ({others}) \cup \{{ \theta {entity.intension}' \}}",
        ],
    )


def _local_change(model: Model, name: str, entity: Entity, changed: Field) -> str:
    new = f"new{changed.name}?"
    new = f"new{changed.name}Value?" if new == entity.input else new
    kept = [f"{field.name}' = {field.name}" for field in model.all_fields(entity) if field is not changed]
    predicates = [f"{changed.name}' = {new}", *([latex.filled(kept, r" \land ")] if kept else [])]
    return latex.schema(name, [rf"\Delta {entity.intension}", f"{new} : {changed.type}"], predicates)


def _substitutions(model: Model, entity: Entity, ends: list[End]) -> list[str]:
    """Each class that has the object gets a function from its objects to what they become."""
    linked = {it for end in ends for it in (end.source, end.target)}
    affected = [it for it in entity.descent if it is not entity or it in linked]
    becomes = {it: model.names.claim(f"new{it.extension}") for it in affected}
    model.names.taken -= set(becomes.values())
    equations = [rf"{it.extension}' = \ran {becomes[it]}" for it in affected if it is not entity]
    equations += [_substituted(model, end, becomes) for end in ends]
    if not equations:
        return []
    definitions = f";{BREAK}".join(f"{becomes[it]} == {_becoming(model, entity, it)}" for it in affected)
    return [rf"(\LET {definitions} @{BREAK}" + rf" \land{BREAK}".join(equations) + ")"]


def _becoming(model: Model, entity: Entity, member: Entity) -> str:
    variable, before = member.variable, rf"\theta {entity.intension}"
    if member is entity:
        same = comprehension(f"{variable} : {member.extension}", term=rf"{variable} \mapsto {variable}")
        return rf"{same} \oplus \{{ {before} \mapsto {before}' \}}"
    values = (
        f"{it.name} == {it.name}'" if it in entity.fields else f"{it.name} == {variable}.{it.name}"
        for it in model.all_fields(member)
    )
    changed = rf"\lblot {latex.filled(values, ', ')} \rblot"
    choice = rf"(\IF {model.seen_as(member, entity, variable)} = {before} \THEN{BREAK}{changed} \ELSE {variable})"
    return comprehension(f"{variable} : {member.extension}", term=rf"{variable} \mapsto {choice}")


def _substituted(model: Model, end: End, becomes: dict[Entity, str]) -> str:
    if not end.is_single and end.source not in becomes:
        end = end.opposite
    moved = rf"{becomes[end.source]}\inv \comp {end.name}" if end.source in becomes else end.name
    if end.target not in becomes:
        return f"{end.name}' = {moved}"
    if end.is_single:
        return rf"{end.name}' = {moved} \comp {becomes[end.target]}"
    source, _ = model.variables(end)
    pair = rf"{becomes[end.source]}({source}) \mapsto {becomes[end.target]} \limg {end.name}({source}) \rimg"
    return f"{end.name}' = " + comprehension(rf"{source} : \dom {end.name}", term=pair)
