"""Refuting a function before it is finished, by conjuncts that look only at its values at some points.

∀ i, j : dom f | i < j • f i ≤ f j   becomes   ∃ i, j : chosen | newest ∈ {i, j} • i < j ∧ f i > f j
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import TYPE_CHECKING

from zanim.checker.types import Power, components
from zanim.core.building import conjunction, disjunction, element_type, equal, exists, member, negation, unused
from zanim.core.conjuncts import Conjunct, clauses, flatten
from zanim.core.substitution import substitute
from zanim.core.terms import Call, Term, Var, subterms
from zanim.runtime.unfinished import Unfinished
from zanim.runtime.values import Value

if TYPE_CHECKING:
    from zanim.solver.compiler import Compiler


def pruning_for(function: Var, conjuncts: Iterable[Conjunct], known: Set[Var]) -> tuple[Term, ...]:
    """The conjuncts that could refute it. With `out = function ⨾ s`, those about `out` are among them."""
    terms = [conjunct.term for conjunct in conjuncts if not conjunct.assumed]
    aliases: dict[Var, Term] = {
        side: other
        for term in terms
        if isinstance(term, Call) and term.operator == "=" and function in term.free
        for side, other in (term.children, term.children[::-1])
        if isinstance(side, Var) and side not in known and _follows(other, function)
        if other.free - known == {function}
    }
    unfolded = (substitute(term, aliases) for term in terms) if aliases else terms
    return tuple(term for term in unfolded if term.free - known == {function} and only_applies(term, function))


def _follows(term: Term, function: Term) -> bool:
    """Whether the term is the function followed by some other."""
    match term:
        case Call("⨾", (first, second)) | Call("∘", (second, first)):
            return first is function and not function.free & second.free
    return False


def only_applies(term: Term, function: Term) -> bool:
    """Whether the term looks at nothing of the function but its values at some points, its domain and its size."""
    uses = [part for part in subterms(term) if function in part.children]
    compositions = [use for use in uses if _follows(use, function)]
    operators = {
        use.operator if isinstance(use, Call) and function not in use.children[1:] else ""
        for use in uses
        if use not in compositions
    }
    is_applied = "apply" in operators or bool(compositions)
    return is_applied and operators <= {"apply", "dom", "#"} and all(only_applies(term, each) for each in compositions)


class Refuter:
    def __init__(self, function: Var, terms: Iterable[Term], compiler: Compiler) -> None:
        listed = list(terms)
        source = components(element_type(function))[0]
        taken = {part for part in subterms(*listed) if isinstance(part, Var)}
        self._function = function
        self._chosen, self._newest = unused("chosen", Power(source), taken), unused("newest", source, taken)
        self._tests = [compiler.witness(each) for term in listed for each in self._counterexamples(term)]

    def given(self, values: Mapping[Var, Value]) -> Callable[[Unfinished, Value], bool]:
        """Whether the value just chosen for an argument makes one of the terms false."""
        scope = dict(values)

        def refuted(function: Unfinished, argument: Value) -> bool:
            scope[self._function], scope[self._newest] = function, argument
            scope[self._chosen] = frozenset(function.table)
            return any(test(scope) for test in self._tests)

        return refuted

    def _counterexamples(self, term: Term) -> Iterator[Term]:
        for variables, guards, claim in clauses(term):
            broken = exists(variables, conjunction((*guards, negation(claim))))
            conjuncts, hidden = flatten(broken, (self._chosen, self._newest))
            lines = [conjunct.term for conjunct in conjuncts]
            visible = broken.free.union(hidden) - {self._function}
            arguments = [argument for argument in self._arguments(lines) if argument.free <= visible]
            ready = [member(argument, self._chosen) for argument in arguments]
            if arguments:
                ready.append(disjunction(equal(argument, self._newest) for argument in arguments))
            yield exists(hidden, conjunction((*ready, *lines)))

    def _arguments(self, lines: list[Term]) -> Iterator[Term]:
        for part in subterms(*lines):
            match part:
                case Call("apply", (function, argument)):
                    if function is self._function or _follows(function, self._function):
                        yield argument
