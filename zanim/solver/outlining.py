"""A plan in Z terms, for `plan S`: what is tried in which order, and what has no bound."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from zanim.core.conjuncts import Conjunct
from zanim.core.quoting import term_text
from zanim.core.substitution import substitute
from zanim.core.terms import Binder, Call, Carrier, Term, Var, in_order
from zanim.solver.agenda import TEMPORARY
from zanim.solver.compiler import Compiler
from zanim.solver.estimates import ENDLESS, extent
from zanim.solver.generating import subject_of
from zanim.solver.locating import shortened
from zanim.solver.planning import plan
from zanim.solver.shaping import cost_of
from zanim.solver.steps import (
    Bind,
    Build,
    Case,
    Count,
    Defer,
    Draw,
    Goal,
    Hint,
    Narrow,
    Pick,
    Plan,
    Step,
    Test,
    Union,
    Yield,
)
from zanim.syntax.nodes import Markup

# A longer run of tests, such as the invariants of the state, is summed up by schema.
_LISTED = 6
_MOST_LINES = 200
_WIDTH = 100
_PARTS = {"domain": "dom", "range": "ran"}


def outline(goal: Goal, compiler: Compiler, markup: Markup) -> str:
    given = ", ".join(variable.name for variable in goal.known)
    lines = [shortened(f"given {given}", 2 * _WIDTH)] if given else []
    for line in _Outliner(compiler, markup).lines(plan(goal, compiler), ""):
        if len(lines) == _MOST_LINES:
            return "\n".join([*lines, "... and more branches"])
        lines.append(line)
    return "\n".join(lines)


class _Outliner:
    def __init__(self, compiler: Compiler, markup: Markup) -> None:
        self._compiler, self._markup = compiler, markup
        # The planner's own variables are shown as what they stand for.
        self._temporaries: dict[Var, Term] = {}

    def _text(self, term: Term) -> str:
        return shortened(term_text(substitute(term, self._temporaries), self._markup), _WIDTH)

    def lines(self, steps: Plan, indent: str) -> Iterator[str]:
        for is_test, run in groupby(steps, lambda step: isinstance(step, Test) and not step.hidden):
            group = list(run)
            if is_test and len(group) > _LISTED:
                origins = (step.source.conjunct.origin for step in group if isinstance(step, Test))
                schemas = ", ".join(dict.fromkeys(origin.schema for origin in origins if origin and origin.schema))
                yield shortened(f"{indent}test {len(group)} predicates of {schemas or 'the schema'}", 2 * _WIDTH)
                continue
            for step in group:
                yield from self._step(step, indent)
                if isinstance(step, Draw | Count | Narrow | Pick | Build):
                    indent += "  "

    def _step(self, step: Step, indent: str) -> Iterator[str]:
        match step:
            case Test(Binder("∃", variables, _, body) as term, hidden=True):
                names = ", ".join(variable.name for variable in variables if variable.name != TEMPORARY)
                yield f"{indent}find any one value of the hidden {names}:"
                yield from self.lines(plan(Goal((Conjunct(body),), in_order(term.free)), self._compiler), indent + "  ")
            case Test(Call("possibly")):
                pass
            case Bind(variable, term) if variable.name == TEMPORARY:
                self._temporaries[variable] = substitute(term, self._temporaries)
            case Test(term):
                yield f"{indent}test {self._text(term)}"
            case Bind(variable, term):
                yield f"{indent}compute {variable.name} = {self._text(term)}"
            case Case(guard, then, otherwise):
                yield f"{indent}if {self._text(guard)}:"
                yield from self.lines(then, indent + "  ")
                yield f"{indent}otherwise:"
                yield from self.lines(otherwise, indent + "  ")
            case Union(arms, conjunct):
                for number, arm in enumerate(arms, 1):
                    yield f"{indent}branch {number}" + (f" of {self._text(conjunct.term)}:" if number == 1 else ":")
                    yield from self.lines(arm, indent + "  ")
            case Defer(goal):
                yield from self.lines(plan(goal, self._compiler), indent)
            case Yield():
                yield f"{indent}solved"
            case _:
                for variable, _ in step.targets if isinstance(step, Draw) else ():
                    if variable.name == TEMPORARY:
                        self._temporaries[variable] = Var("match", variable.type)
                yield f"{indent}try each {subject_of(step) or 'match'} {self._drawn(step)}"

    def _drawn(self, step: Draw | Count | Narrow | Pick | Build) -> str:
        match step:
            case Draw(_, elements, source, _, keys, sieve):
                text = f"with {self._text(source.conjunct.term)}" if source else f"in {self._text(elements)}"
                if keys or sieve:
                    return f"{text}, by an index on {', '.join(map(self._text, [sieve.key] if sieve else keys))}"
                return text + self._warning(extent(elements, self._compiler.size_of) >= ENDLESS)
            case Count(_, lows, highs):
                return f"from {' and '.join(map(self._text, lows))} to {' and '.join(map(self._text, highs))}"
            case Narrow(from_scope=True):
                return "in the scope of the integers"
            case Narrow(open_ended=open_ended):
                return "that its comparisons allow" + self._warning(open_ended)
            case Pick(variable):
                return f"among the elements of {self._text(Carrier(variable.type))} in sight, and a fresh one"
            case Build(_, hints, bounds, pruning):
                cost = cost_of(hints, bool(bounds), lambda term: extent(term, self._compiler.size_of))
                known = "; ".join(dict.fromkeys(self._hint(step.variable, hint) for hint in hints[:-1] or hints))
                early = f", dropping it as soon as {len(pruning)} of the predicates can fail" if pruning else ""
                return f"among the sets with {known}{early}{self._warning(cost >= ENDLESS)}"

    def _hint(self, variable: Var, hint: Hint) -> str:
        """As the predicate that it stands for."""
        method, term = hint
        if method in ("valued", "made_of"):
            return f"the values {self._text(term)}"
        part, _, relation = method.rpartition("_")
        subject = Call(_PARTS.get(part, part), (variable,), term.type) if part and part != "member" else variable
        if method == "including":
            return self._text(Call("⊆", (term, subject)))
        return self._text(Call({"of": "∈", "within": "⊆", "is": "="}[relation], (subject, term)))

    def _warning(self, endless: bool) -> str:
        return "   <- no bound: give it a value, a predicate that bounds it, or a scope" if endless else ""
