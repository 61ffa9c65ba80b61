"""The other way to group a term, for a hint when Z's own grouping is ill typed.

dom R ▷ S      may mean      dom (R ▷ S)
"""

from __future__ import annotations

from zanim.syntax import nodes
from zanim.syntax.building import PREFIX_LIKE


def regrouped(term: nodes.Term) -> tuple[str, nodes.Term] | None:
    """Why a term may not be read as its author expects, and what to write instead."""
    span = term.span
    match term:
        case nodes.Application(function=nodes.Application(function=outer, argument=inner), argument=argument):
            applied = nodes.Application(span, inner, argument)
            return "application groups to the left", nodes.Application(span, outer, applied)
        case nodes.Operation(operands=(nodes.Application(function=nodes.Name() as name, argument=left), right)):
            if name.text in PREFIX_LIKE:
                operation = nodes.Operation(span, term.operator, (left, right))
                return f"{name.text} takes only the term next to it", nodes.Application(span, name, operation)
        case nodes.Operation(operator=nodes.Name(text="↦"), operands=(nodes.Operation(operands=(_, _)) as left, right)):
            pairs = nodes.Display(span, "set", (nodes.Operation(span, term.operator, (left.operands[1], right)),))
            return "for a set of one pair", nodes.Operation(span, left.operator, (left.operands[0], pairs))
    return None
