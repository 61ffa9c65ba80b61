"""Say why a predicate that the user expected is false: which part of it, and the values on each side."""

from __future__ import annotations

from collections.abc import Iterator

from zanim.animation.valuations import Typed, Valuation
from zanim.checker.mentions import subterms
from zanim.checker.types import Power
from zanim.core.quoting import value_text
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import ordered
from zanim.scenarios.session import Session
from zanim.syntax import nodes
from zanim.syntax.diagnostics import ZanimError

_LONGEST = 600
_DIFFERENCES = 10


def falsity(session: Session, predicate: nodes.Term, scope: Valuation) -> str:
    part = _false_part(session, predicate, scope)
    lines = [f"{_written(part)} is false"]
    sides = [(side, typed) for side in _sides(part, scope) if (typed := _value(session, side, scope)) is not None]
    if isinstance(part, nodes.Relation) and len(sides) == 2:
        lines += [f"  left:  {_shown(session, sides[0][1])}", f"  right: {_shown(session, sides[1][1])}"]
        if part.operator.text in ("=", "⊆"):
            lines += _differences(session, sides[0][1], sides[1][1], both_ways=part.operator.text == "=")
    else:
        shown = {_written(side): _shown(session, typed) for side, typed in sides}
        lines += [f"  {side} = {value}" for side, value in shown.items() if side != value]
    if not sides:
        lines += _schema_reason(session, part, scope)
    return "\n".join(lines)


def _written(term: nodes.Term) -> str:
    return " ".join(term.span.text.split())


def _false_part(session: Session, predicate: nodes.Term, scope: Valuation) -> nodes.Term:
    """The first false conjunct, or the conclusion of a false implication."""
    if isinstance(predicate, nodes.Connective) and predicate.kind in ("∧", "⇒"):
        for part in (predicate.left, predicate.right) if predicate.kind == "∧" else (predicate.right,):
            try:
                lowered = session.animation.predicate(part, scope.types)
                if not session.animation.engine.evaluate(lowered, scope.values):
                    return _false_part(session, part, scope)
            except (Trouble, ZanimError):
                continue
    return predicate


def _sides(predicate: nodes.Term, scope: Valuation) -> Iterator[nodes.Term]:
    """The expressions that a predicate relates; under a quantifier, the variables that it mentions."""
    match predicate:
        case nodes.Relation() | nodes.Chain():
            yield from predicate.operands
        case nodes.Unary():
            yield from _sides(predicate.operand, scope)
        case nodes.Connective():
            yield from _sides(predicate.left, scope)
            yield from _sides(predicate.right, scope)
        case nodes.Binder():
            bound = {name.text for declaration in predicate.text.declarations for name in declaration.names}
            yield from (name for name in _names(predicate) if name.text in scope.values and name.text not in bound)


def _names(term: nodes.Term) -> Iterator[nodes.Name]:
    if isinstance(term, nodes.Name):
        yield term
    for part in subterms(term):
        yield from _names(part)


def _value(session: Session, side: nodes.Term, scope: Valuation) -> Typed | None:
    try:
        return session.animation.evaluate(side, scope=scope)
    except (Trouble, ZanimError):
        return None


def _shown(session: Session, typed: Typed) -> str:
    text = value_text(typed.value, typed.type, session.markup)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]} ... ({len(text) - _LONGEST:,} more characters)"


def _differences(session: Session, left: Typed, right: Typed, *, both_ways: bool) -> Iterator[str]:
    if not (isinstance(left.value, frozenset) and isinstance(right.value, frozenset) and left.value & right.value):
        return
    for side, this, other in [("left", left, right), ("right", right, left)][: 1 + both_ways]:
        extra = ordered(this.value - other.value)
        if extra and isinstance(this.type, Power):
            shown = [_shown(session, Typed(element, this.type.element)) for element in extra[:_DIFFERENCES]]
            more = f" and {len(extra) - _DIFFERENCES:,} more" if len(extra) > _DIFFERENCES else ""
            yield f"  only on the {side}: {', '.join(shown)}{more}"


def _schema_reason(session: Session, predicate: nodes.Term, scope: Valuation) -> list[str]:
    """For a schema that stands as a predicate, the explanation of its refusal."""
    from zanim.solver.explaining import explain

    animation = session.animation
    try:
        schema = animation.engine.schema(animation.specification.check_schema(predicate, scope.types), scope.types)
    except ZanimError:
        return []
    if not schema.variables.keys() <= scope.values.keys():
        return []
    return [f"  {explain(animation.engine, schema, scope.values).summary(session.markup)}"]
