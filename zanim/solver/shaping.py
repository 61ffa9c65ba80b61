"""Gathering what the conjuncts say about an unknown set, so that only sets of that shape are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from functools import reduce

from zanim.core.building import (
    component,
    conjunction,
    disjunction,
    element_type,
    member,
    negation,
)
from zanim.core.conjuncts import Clause, clauses
from zanim.core.substitution import replace
from zanim.core.terms import TOTAL_SPACES, Binder, Call, Carrier, Term, Var, bare, subterms
from zanim.solver.estimates import ENDLESS, SPACES
from zanim.solver.inverting import ends_within
from zanim.solver.steps import Hint

_SIDES = {"within": None, "domain_within": 0, "domain_is": 0, "range_within": 1, "range_is": 1}
_OF_SEQUENCES = frozenset({"items", "rev", "front", "tail", "head", "last"})
_DICTATING = ({"domain_is", "valued"}, {"rev_is"}, {"front_is", "last_is"}, {"head_is", "tail_is"})
_PARTS = {"dom": ("domain_within", "domain_is"), "ran": ("range_within", "range_is")}


def hints_for(variable: Var, terms: Iterable[Term], known: Set[Var]) -> tuple[Hint, ...]:
    about = [term for term in terms if variable in term.free]
    hints = [hint for term in about for hint in _stated(variable, term) if hint.term.free <= known]
    domain = next(filter(None, map(_exact_domain, hints)), None)
    for term in about:
        if domain is not None:
            term = replace(term, {Call("dom", (variable,), domain.type): domain}) if _is_free_in(domain, term) else term
        for clause in clauses(term):
            if variable not in clause.variables:
                hints += [hint for hint in _quantified(variable, clause) if hint.term.free <= known]
    points = [term for method, term in hints if method == "valued"]
    if domain is not None and domain.symbolic and points:
        hints.append(Hint("made_of", reduce(lambda left, right: Call("∪", (left, right), left.type), points)))
    return (*hints, Hint("within", Carrier(element_type(variable))))


def _is_free_in(domain: Term, term: Term) -> bool:
    return all(domain.free.isdisjoint(part.variables) for part in subterms(term) if isinstance(part, Binder))


def _exact_domain(hint: Hint) -> Term | None:
    space = bare(hint.term)
    if hint.method == "member_of" and isinstance(space, Call) and space.operator in TOTAL_SPACES:
        return space.children[0]
    return hint.term if hint.method == "domain_is" else None


def _stated(variable: Var, term: Term) -> Iterator[Hint]:
    match term:
        case Call("∈", (element, elements)) if element is variable:
            yield Hint("member_of", elements)
        case Call("⊆" | "⊂", (part, whole)) if whole is variable:
            yield Hint("including", part)
        case Call("⊆" | "⊂", (part, whole)) if part is variable:
            yield Hint("within", whole)
        case Call("⊆" | "⊂", (Call("dom" | "ran" as side, (relation,)), whole)) if relation is variable:
            yield Hint(_PARTS[side][0], whole)
        case Call("=", sides):
            for one, other in (sides, sides[::-1]):
                match one:
                    case Call("dom" | "ran" as side, (relation,)) if relation is variable:
                        yield Hint(_PARTS[side][1], other)
                    case Call(operator, (relation,)) if relation is variable and operator in _OF_SEQUENCES:
                        yield Hint(f"{operator}_is", other)


def _quantified(variable: Var, clause: Clause) -> Iterator[Hint]:
    """Hints from a clause, which may have no variables: `∀ x : S • f x = 0`, `∀ x : v • P`, `a ∈ v`."""
    bound, guards, claim = clause

    def all_of(body: Term) -> Term:
        return Binder("set", bound, conjunction(guards), body)

    match claim:
        case Call("∈", (element, elements)) if elements is variable:
            yield Hint("including", all_of(element))
        case Call("=", sides):
            for one, other in (sides, sides[::-1]):
                match one:
                    case Call("apply", (function, argument)) if function is variable:
                        yield Hint("valued", all_of(Call("↦", (argument, other), element_type(variable))))
        case Call("⇔", sides):
            for one, other in (sides, sides[::-1]):
                yield from _quantified(variable, Clause(bound, (*guards, one), other))
    if len(bound) == 1 and (drawn := Call("∈", (bound[0], variable))) in guards:
        others = conjunction(guard for guard in guards if guard is not drawn)
        yield Hint("within", Binder("set", bound, disjunction((negation(others), claim)), bound[0]))


def bounds_on_parts(definition: Term, hints: Iterable[Hint]) -> Iterator[Term]:
    """What the bounds on a set say of the things that its definition puts into it.

    f' = f ⊕ {x ↦ y}  and  f' ∈ A ⇸ B   give   x ∈ A,  y ∈ B
    """
    limits: list[tuple[int | None, Term]] = []
    for method, term in hints:
        space = bare(term)
        if method in _SIDES:
            limits.append((_SIDES[method], term))
        elif method == "member_of" and isinstance(space, Call) and space.operator in SPACES:
            side = 1 if "seq" in space.operator else 0 if space.operator == "bag" else None
            limits += enumerate(space.children) if len(space.children) == 2 else [(side, space.children[0])]
    if isinstance(definition, Call) and definition.operator == "..":
        yield from (ends_within(definition, limit) for side, limit in limits if side is None)
    for element, known_side in _added(definition):
        for side, limit in limits:
            if known_side is None:
                yield member(element if side is None else component(element, side), limit)
            elif side == known_side:
                yield member(element, limit)


def _added(term: Term) -> Iterator[tuple[Term, int | None]]:
    """Elements that a set certainly has; or, with a side, things that are certainly on that side of its pairs."""
    match term:
        case Call("set" | "sequence" | "bag display" as display, items):
            yield from ((item, {"set": None, "sequence": 1, "bag display": 0}[display]) for item in items)
        case Call("∪", operands):
            for operand in operands:
                yield from _added(operand)
        case Call("⁀" | "⊎", operands):
            yield from (each for operand in operands for each in _added(operand) if each[1] is not None)
        case Call("⊕", (_, new)):
            yield from _added(new)


def cost_of(hints: tuple[Hint, ...], sized: bool, extent: Callable[[Term], float]) -> float:
    """Few candidates if every value is dictated; many if the set is only bounded; otherwise no end of them."""
    finite: set[str] = set()
    for method, term in hints:
        space = bare(term)
        if method == "member_of" and isinstance(space, Call) and space.operator in SPACES:
            if len(space.children) == 2:
                exact = "domain_is" if space.operator in TOTAL_SPACES else "domain_within"
                parts = [(exact, space.children[0]), ("range_within", space.children[1])]
            else:
                parts = [("range_within" if "seq" in space.operator else "within", space.children[0])]
                finite |= (
                    {"domain_within"} if space.operator == "iseq" or ("seq" in space.operator and sized) else set()
                )
            finite |= {name for name, part in parts if extent(part) < ENDLESS}
        elif method in ("valued", "head_is", "last_is") or extent(term) < ENDLESS:
            finite.add(method)
    if any(each <= finite for each in _DICTATING):
        return 20
    has_domain = finite & {"domain_is", "domain_within"}
    has_range = finite & {"range_is", "range_within", "valued"}
    return 1e4 if finite & {"within", "items_is"} or (has_domain and has_range) else 2 * ENDLESS
