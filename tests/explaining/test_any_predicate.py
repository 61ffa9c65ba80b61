"""Whatever the predicates are, a refusal can be told in every markup, and a culprit that is called false is false."""

from random import Random

import pytest

from tests.engine import reference
from tests.engine.generated import BINDING, FIXED, PRELUDE, Terms, show, show_value
from tests.explaining.counter import Counter


def refusal_of_random_schema(choose):
    """The explanation, if there is one, and the truth of the predicate on each line when every variable is given."""
    terms = Terms(choose)
    scope = {name: choose(list(FIXED)) for name in choose(["x", "xy", "xyz"])}
    declared = [terms.declaration(name, type_)[:2] for name, type_ in scope.items()]
    predicates = [terms.predicate(scope, choose([2, 3, 4])) for _ in range(choose([1, 2, 3]))]
    values = {
        name: choose(universe) for name, universe in declared if scope[name] != BINDING and choose([True, True, False])
    }
    lines = [
        *PRELUDE.splitlines(),
        "schema S",
        "; ".join(f"{name} : {fixed.text}" for name, fixed in declared),
        "where",
    ]
    lines += [fixed.bound for _, fixed in declared if fixed.bound]
    truths = {
        number: reference.holds(predicate, values)
        for number, predicate in enumerate(predicates, len(lines) + 1)
        if len(values) == len(scope)
    }
    counter = Counter("\n".join([*lines, *map(show, predicates), "end"]))
    assignments = ", ".join(f"{name} := {show_value(value)}" for name, value in values.items())
    return counter.take(f"S[{assignments}]" if values else "S", starts=True).explanation, truths


@pytest.mark.parametrize("seed", range(2))
def test_any_refusal_is_told_and_blames_the_first_false_line(seed):
    choose, told = Random(seed).choice, 0
    while told < 30:
        explanation, truths = refusal_of_random_schema(choose)
        if explanation is None:
            continue
        told += 1
        for markup in ("unicode", "latex", "ascii"):
            assert "\n" not in explanation.summary(markup)
            assert "spec.zed:" in explanation.text(markup)
        if truths:
            (culprit,) = explanation.causes
            assert culprit.origins[0].span.line == min(line for line, truth in truths.items() if truth is False)
