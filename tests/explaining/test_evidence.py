"""The values that are shown for each form of false predicate."""

import pytest

from tests.explaining.counter import Counter

PRELUDE = """
Pair ≙ [low, high : ℕ | low ≤ high]

DAY == 1 .. 7

Some ≙ [s : ℙ ℤ | s ≠ ∅]
"""
SIGNATURE = "n : ℤ; s, t : ℙ ℤ; r : ℤ ↔ ℤ"
VALUES = "n := 4, s := {1, 2, 3}, t := {2, 3, 5}, r := {1 ↦ 2, 1 ↦ 3, 2 ↦ 3}"


def facts(predicate, values=VALUES):
    counter = Counter(f"{PRELUDE}\nOp ≙ [{SIGNATURE} | {predicate}]")
    summary = counter.refusal(f"Op[{values}]", starts=True).summary()
    return summary.partition(" is false: ")[2].rpartition(" (spec.zed")[0]


@pytest.mark.parametrize(
    ("predicate", "expected"),
    [
        ("n + 1 < # s", "n + 1 = 5, n = 4, # s = 3"),
        ("n * 2 ∈ DAY", "n * 2 = 8, n = 4, DAY = {1, 2, 3, 4, 5, 6, 7}"),
        ("s = t", "1 is in s and not in t; 5 is in t and not in s"),
        ("s ⊆ {n}", "1, 2 and 3 are in s and not in {n}"),
        ("(n - 3) ↦ 9 ∈ r", "n - 3 = 1, n = 4; r relates 1 only to 2 and 3"),
        ("n ↦ 9 ∈ r", "n = 4; r relates 4 to nothing"),
        ("r ⊆ {1 ↦ 2, 1 ↦ 3}", "2 ↦ 3 is in r and not in {1 ↦ 2, 1 ↦ 3}"),
        ("r ∈ ℤ ⇸ ℤ", "r is not a function: it relates 1 to 2 and 3"),
        ("r ▷ {3} ∈ ℤ ⤔ ℤ", "r ▷ {3} is not injective: it maps 1 and 2 to 3"),
        ("r ▷ {3} ∈ s → t", "r ▷ {3} is not total: its domain lacks 3"),
        ("r ▷ {3} ∈ s ⤀ t", "r ▷ {3} is not onto: its range lacks 2 and 5"),
        ("r ∈ t ↔ t", "1 is in the domain of r and not in t"),
        ("{2} ◁ r ∈ seq ℤ", "{2} ◁ r is not a sequence: its domain is {2}"),
        ("disjoint ⟨s, t⟩", "2 and 3 are in more than one of the sets"),
        ("∀ x : s • ∀ y : t | x > 2 • x < y", "for x = 3, y = 2, x < y is false"),
        ("∀ x : s • x > 1 ⇒ x ∈ t ∧ x < 3", "for x = 3, x < 3 is false"),
        ("∃ x : s | x > 2 • x > n", "the only candidate is x = 3, for which x > n is false; n = 4"),
        ("∃₁ x : s • x ∈ t", "it holds both for x = 2 and for x = 3"),
        ("¬ (∃ x : t • x > n)", "x > n holds for x = 5"),
        ("n > 0 ⇔ n > 9", "n > 0 is true, but n > 9 is false; n = 4"),
        ("n > 0 ⇒ # s = 1", "n = 4, # s = 3"),
        ("⦉low == n, high == 1⦊ ∈ Pair", "n = 4; n ≤ 1 is false"),
        ("¬ Some", "s = {1, 2, 3}"),
    ],
)
def test_the_values_shown_are_those_that_make_it_false(predicate, expected):
    assert facts(predicate) == expected


@pytest.mark.parametrize(
    ("predicate", "expected"),
    [
        ("n ∈ s", "n = 0, s = {1, 2, 3, 4, 5, 6, 7, 8} and 4,992 more"),
        ("s = t", "5000 is in s and not in t"),
        ("s ⊆ {1}", "4,999 elements, such as 2, are in s and not in {1}"),
        ("7 ↦ n ∈ r", "n = 0; r relates 7 only to 49"),
    ],
)
def test_large_values_are_cut_to_the_part_that_matters(predicate, expected):
    assert facts(predicate, "n := 0, s := 1 .. 5000, t := 1 .. 4999, r := (λ x : 1 .. 5000 • x * x)") == expected


@pytest.mark.parametrize(
    ("predicate", "shown"),
    [
        ("s ⊇ {1}", "s' ⊇ {1}"),
        ("∀ x, y : s ∪ {1} • x ∈ s", "∀ x, y : s' ∪ {1} • x ∈ s'"),
        # The bound s must not be primed with the state's.
        ("∃ s : s • s > 0", "∃ s : s' • s > 0"),
    ],
)
def test_an_invariant_is_shown_as_written_with_the_names_that_it_has_in_the_operation(predicate, shown):
    counter = Counter(f"State ≙ [s : ℙ ℤ | {predicate}]\n\nInit ≙ [State' | s' = ∅]")
    assert counter.refusal("Init", starts=True).text().splitlines()[2] == f"    {shown}"
