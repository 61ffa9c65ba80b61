"""Rewriting a conjunct so that its unknowns come within reach of a bind or a draw."""

from __future__ import annotations

from collections.abc import Iterator, Set
from functools import reduce

from zanim.checker.types import INTEGER, Power, Product
from zanim.core.building import (
    call,
    component,
    conjunction,
    disjunction,
    equal,
    exists,
    member,
    negation,
    number,
    tuple_of,
    type_of,
)
from zanim.core.conjuncts import lines_of
from zanim.core.substitution import substitute, without_capture
from zanim.core.terms import Binder, Call, Datum, Term, Var, bare, is_pattern_of, items_of
from zanim.solver.arithmetic import bounds_in


def inverted(pattern: Term, value: Term, known: Set[Var]) -> Term | None:
    """What `pattern = value` says of the pattern's parts, where the value is known.

    ⟨x⟩ ⁀ s = t   becomes   (⟨x⟩, s) ∈ splits (t, 1, -1)
    """
    if (items := items_of(pattern)) is not None:
        return conjunction(equal(item, component(value, i)) for i, item in enumerate(items))
    match pattern:
        case Call("construct", (position, argument)):
            return _among(argument, "arguments", value, position)
        case Call("inside", (argument, _)):
            return equal(argument, value)
        case Call("∼", (relation,)):
            return equal(relation, Call("∼", (value,), relation.type))
        case Call("sequence", parts):
            return _among(tuple_of(parts), "unpacked", value, number(len(parts)))
        case Call("⁀", parts):
            return _among(tuple_of(parts), "splits", value, *(_length(part, known) for part in parts))
        case Call("⊎", parts) if any(part.free <= known for part in parts):
            fixed, rest = sorted(parts, key=lambda part: not part.free <= known)
            return _among(rest, "remainder", value, fixed)
        case Call("+" | "-" | "negate" | "succ" | "*"):
            bounds = bounds_in(Call("=", (pattern, value)), known)
            if len(bounds) == 2 and (solved := bounds[0].solved()) is not None:
                return equal(solved[0], solved[2])
    return None


def _among(pattern: Term, operator: str, *operands: Term) -> Term:
    return member(pattern, Call(operator, operands, Power(type_of(pattern))))


def _length(pattern: Term, known: Set[Var]) -> Term:
    """A sequence pattern's length, or -1 if that is not fixed."""
    if pattern.free <= known:
        return number(len(pattern.value)) if isinstance(pattern, Datum) else Call("#", (pattern,), INTEGER)
    match pattern:
        case Call("sequence", items):
            return number(len(items))
        case Call("⁀", parts):
            lengths = tuple(_length(part, known) for part in parts)
            if number(-1) not in lengths:
                return call("+", lengths, INTEGER)
    return number(-1)


def consequences(term: Term, known: Set[Var]) -> list[Term]:
    """Predicates that follow from a conjunct, and bound its unknowns more plainly than it does.

    s ∪ {x} = t   gives   s ⊆ t,  x ∈ t,  t ∖ {x} ⊆ s
    """
    match term:
        case Call("=" | "⊆" | "⊂" as relation, (left, right)) if isinstance(left.type, Power):
            found: list[Term] = []
            for part, whole in ((left, right), (right, left))[: 1 + (relation == "=")]:
                if whole.free <= known and not isinstance(part, Var):
                    found += _inside(part, whole)
                    found += _in_bag(part, whole) if relation == "=" and _is_bag(part) else ()
                if part.free <= known and not isinstance(whole, Var):
                    found += _around(whole, part)
            return [each for each in found if each is not term]
        case Binder("∃₁", variables, condition, body):
            return [Binder("∃", variables, condition, body)]
        case Binder("∀", (variable,), condition, body):
            guards = lines_of(condition)
            points = [
                other
                for guard in guards
                if isinstance(guard, Call) and guard.operator == "="
                for side, other in (guard.children, guard.children[::-1])
                if side is variable and variable not in other.free and not other.partial
            ]
            return [substitute(Call("⇒", (condition, body)), {variable: point}) for point in points[:1]]
        case Call("⊑", (part, whole)) if whole.free <= known:
            return list(_in_bag(part, whole))
        case Call("prefix" | "suffix" as end, (part, whole)) if whole.free <= known:
            splits = Call("splits", (whole, number(-1), number(-1)), Power(Product((type_of(part), type_of(part)))))
            return [_among(part, "dom" if end == "prefix" else "ran", splits)]
        case Call("infix", (part, whole)) if whole.free <= known:
            return [_among(part, "segments", whole)]
        case Call("partition", (Call("sequence", parts), whole)):
            found = [equal(whole, _union(parts))]
            for position, part in enumerate(parts):
                others = parts[:position] + parts[position + 1 :]
                found.append(Call("⊆", (part, whole)))
                found += [equal(part, Call("∖", (whole, _union(others)), whole.type))] if others else []
            return found
    return []


def _is_bag(term: Term) -> bool:
    return isinstance(term, Call) and term.operator in ("⊎", "bag display")


def _in_bag(part: Term, whole: Term) -> Iterator[Term]:
    match part:
        case Call("bag display", items):
            yield from (member(item, Call("dom", (whole,), Power(type_of(item)))) for item in items)
        case Call("⊎", operands):
            for operand in operands:
                yield from _in_bag(operand, whole)
        case _:
            yield Call("⊆", (part, Call("lesser counts", (whole,), whole.type)))


def _union(parts: tuple[Term, ...]) -> Term:
    return reduce(lambda left, right: Call("∪", (left, right), left.type), parts)


def ends_within(interval: Term, whole: Term) -> Term:
    low, high = interval.children
    return disjunction((Call(">", (low, high)), conjunction((member(low, whole), member(high, whole)))))


def _inside(part: Term, whole: Term) -> Iterator[Term]:
    match part:
        case Call("set", items):
            yield from (member(item, whole) for item in items)
        case Call("∪", operands):
            for operand in operands:
                yield from _inside(operand, whole)
        case Call(".."):
            yield ends_within(part, whole)
        case Call("⊕", (_, new)):
            yield from _inside(new, whole)
        case Call("∖", (kept, removed)):
            yield Call("⊆", (kept, Call("∪", (whole, removed), whole.type)))
        case Call("⩤", (removed, Var() as relation)) | Call("⩥", (Var() as relation, removed)):
            side = "dom" if part.operator == "⩤" else "ran"
            own, kept = (Call(side, (each,), removed.type) for each in (relation, whole))
            yield Call("⊆", (own, Call("∪", (kept, removed), removed.type)))
        case _:
            yield Call("⊆", (part, whole))


def _around(whole: Term, part: Term) -> Iterator[Term]:
    match whole:
        case Call("∩", operands):
            for operand in operands:
                yield from _around(operand, part)
        case Call("∖" | "▷" | "⩥", (larger, _)) | Call("◁" | "⩤", (_, larger)):
            yield from _around(larger, part)
        case Call("∪", (left, right)):
            for one, other in ((left, right), (right, left)):
                if isinstance(one, Var):
                    yield Call("⊆", (Call("∖", (part, other), part.type), one))
        case Var():
            yield Call("⊆", (part, whole))


def unfolded(element: Term, elements: Term) -> Term | None:
    """`element ∈ elements` by the definition of the set's outermost operator, whose operands must have values."""
    match bare(elements):
        case Binder("set") as binder:
            return in_comprehension(element, binder)
        case Call("∪", operands):
            return disjunction(member(element, operand) for operand in operands)
        case Call("∩", operands):
            return conjunction(member(element, operand) for operand in operands)
        case Call("∖", (kept, removed)):
            return conjunction((member(element, kept), negation(member(element, removed))))
        case Call("set", items):
            return disjunction(equal(element, item) for item in items)
        case Call("×", factors) if items_of(element):
            return conjunction(member(component(element, i), factor) for i, factor in enumerate(factors))
        case Call("id", (base,)) if items_of(element):
            first = component(element, 0)
            return conjunction((member(first, base), equal(component(element, 1), first)))
        case Call("∼", (relation,)) if items_of(element):
            return member(tuple_of((component(element, 1), component(element, 0))), relation)
    return None


def in_comprehension(element: Term, binder: Binder) -> Term:
    """Pairs are compared side by side, so a λ may be undefined at arguments other than the one asked about."""
    binder = without_capture(binder, element.free)
    items = items_of(binder.body) if is_relation(binder) else None
    sides = [(item, component(element, i)) for i, item in enumerate(items)] if items else [(binder.body, element)]
    whole = conjunction((binder.condition, *(equal(*side) for side in sides)))
    for pattern, value in ((binder.body, element), sides[0]):
        if not element.partial and is_pattern_of(pattern, binder.variables):
            return substitute(whole if items else binder.condition, dict(matched(pattern, value)))
    return exists(binder.variables, whole)


def matched(pattern: Term, value: Term) -> Iterator[tuple[Var, Term]]:
    """Each variable that stands alone in a nest of tuples, with the part of the value in its place."""
    if isinstance(pattern, Var):
        yield pattern, value
    for position, item in enumerate(items_of(pattern) or ()):
        yield from matched(item, component(value, position))


def pair_of(binder: Binder) -> tuple[Term, Term]:
    """The two sides of the pairs in a comprehension. The first may have a value where the second has none."""
    first, second = items_of(binder.body) or (component(binder.body, 0), component(binder.body, 1))
    return first, second


def related(binder: Binder, known: Var, side: int) -> Binder:
    """The set of things that a comprehension of pairs puts with `known`, which is on the given side."""
    pair = pair_of(binder)
    return Binder("set", binder.variables, conjunction((binder.condition, equal(pair[side], known))), pair[1 - side])


def applied_comprehension(binder: Binder, argument: Var) -> Term:
    """A λ or other comprehension applied to a variable that it does not mention, without listing its pairs."""
    pattern, result = pair_of(binder)
    if is_pattern_of(pattern, binder.variables):
        guarded = Call("if", (binder.condition, result, Call("outside", (), result.type)), result.type)
        return substitute(guarded, dict(matched(pattern, argument)))
    return Binder("μ", binder.variables, related(binder, argument, 0).condition, result)


def is_relation(term: Term) -> bool:
    return isinstance(term.type, Power) and isinstance(term.type.element, Product) and len(term.type.element.items) == 2
