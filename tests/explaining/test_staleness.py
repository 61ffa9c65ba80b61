"""The warning about a schema of the initial state that a step breaks without including it."""

import pytest

from tests.explaining.counter import Counter

SHOP = """
Stock ≙ [items : ℙ ℕ | # items ≤ 3]

Tally ≙ [Stock; total : ℕ | total = # items]

Small ≙ [Tally | ∀ i : items • i < 10]

Add ≙ [ΔStock; i? : ℕ | items' = items ∪ {i?}]

Counted ≙ [ΔTally; Add]

Look ≙ [ΞSmall]
"""
STARTS = [
    "Start ≙ [Small' | items' = ∅]",
    "Start ≙ [Small | items = ∅]",
    "Empty ≙ [Stock | items = ∅]\n\nStart ≙ Empty ∧ Small",
    "StockInit ≙ [Stock | # items = 0]\n\nStart ≙ [StockInit'; Small']",
]


@pytest.fixture(params=STARTS)
def shop(request):
    counter = Counter(f"{SHOP}\n{request.param}")
    counter.do("Start")
    return counter


def broken(step):
    return [warning.partition(",")[0].removeprefix("this step breaks ") for warning in step.stale]


def test_the_initial_schemas_own_predicates_are_not_invariants(shop):
    assert broken(shop.then("Counted[i? := 1]")) == []


def test_each_broken_schema_is_named_once(shop):
    assert broken(shop.then("Add[i? := 20]")) == ["Tally", "Small"]
    assert broken(shop.then("Add[i? := 30]")) == []


def test_a_later_refusal_blames_the_state(shop):
    shop.then("Add[i? := 1]")
    explanation = shop.refusal("Look")
    assert (explanation.kind, explanation.schemas) == ("state", {"Tally"})


def test_the_warning_gives_the_predicate_and_its_values():
    counter = Counter(f"{SHOP}\n{STARTS[1]}")
    counter.do("Start")
    assert counter.then("Add[i? := 1]").stale == (
        "this step breaks Tally, which the operation does not include;"
        " total = # items is false: total = 0, # items = 1 (spec.zed:4, in Tally)",
    )


def test_an_invariant_that_loses_its_value_is_broken():
    counter = Counter(f"{SHOP}\nLeast ≙ [Stock; low : ℕ | low = min items]\n\nClear ≙ [ΔStock | items' = ∅]")
    counter.do("[Least' | items' = {1}]")
    assert broken(counter.then("Clear")) == ["Least"]
