"""What the answer of a search rests on: its scopes, fixed inputs, chosen constants and symmetry."""

from __future__ import annotations

from collections.abc import Iterator

from zanim.animation.quoting import assignments_text
from zanim.checker.types import Given, Power
from zanim.checker.wording import listed
from zanim.core.quoting import value_text
from zanim.explorer.problem import Problem
from zanim.solver.locating import shortened
from zanim.syntax.nodes import Markup
from zanim.syntax.printing import print_name


def provisos(problem: Problem, markup: Markup) -> Iterator[str]:
    for name, elements in problem.scopes.items():
        if name not in problem.defaulted:
            scope = shortened(value_text(elements, Power(Given(name)), markup))
            yield f"within the scope {print_name(name, markup)} == {scope}"
    sizes = [
        f"{print_name(name, markup)} {len(each)}" for name, each in problem.scopes.items() if name in problem.defaulted
    ]
    if sizes:
        scopes = "scopes" if len(sizes) > 1 else "scope"
        yield f"within the default {scopes} {', '.join(sizes)} (what is in sight, and new elements)"
    if problem.fixed.values:
        yield f"with inputs fixed: {assignments_text(problem.fixed, markup)}"
    yield from problem.caveats
    if problem.peers:
        givens = listed(list(dict.fromkeys(given for given, _ in problem.peers)))
        yield f"states that differ only by swapping elements of {givens} count as one"
