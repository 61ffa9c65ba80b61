"""The proof obligations: the initial schema establishes a property, and each operation preserves it."""

import pytest

from tests.explorer.asking import LOCKS, explored, problem_of
from zanim.explorer.induction import check_inductive
from zanim.runtime.budget import Limits

EVENS = """
Counter ≙ [n : 0 .. 9]
Init ≙ [Counter' | n' = 0]
Skip ≙ [ΔCounter | n < 8 ∧ n' = n + 2]
"""


@pytest.fixture(autouse=True, params=["listing states", "solving"])
def method(request, monkeypatch):
    if request.param == "solving":
        monkeypatch.setattr("zanim.explorer.obligations.MOST_LISTED", 0)


def checked(text, *invariants, scopes=()):
    return check_inductive(problem_of(text, scopes, invariants)._replace(limits=Limits(searchsize=200)))


def test_a_true_invariant_need_not_be_inductive():
    assert explored(EVENS, invariants=["n ≠ 5"]).outcome == "ok"
    result = checked(EVENS, "n ≠ 5")
    trace = result.findings[0].trace
    assert (result.outcome, trace.start.values, trace.steps[0].after.values) == ("violation", {"n": 3}, {"n": 5})


def test_invariants_support_one_another():
    result = checked(EVENS, "n ≠ 5", "n mod 2 = 0")
    assert (result.outcome, result.complete) == ("ok", True)


def test_the_initial_schema_must_establish_it():
    result = checked(EVENS, "n mod 2 = 1")
    assert result.outcome == "violation" and result.message.startswith("after Init")


def test_each_operation_that_fails_is_named():
    result = checked(LOCKS, "ran holder ∩ asleep = ∅", "NoHoarding", scopes={"CLIENT": 2, "LOCK": 2})
    assert [finding.trace.steps[0].operation for finding in result.findings] == ["Take", "Sleep"]


def test_a_step_that_leaves_the_invariant_undefined_breaks_it():
    trace = checked(EVENS, "8 div (7 - n) ≥ 0 - 9").findings[0].trace
    assert trace.steps[0].after.values == {"n": 7}


def test_unbounded_integers_give_unknown_until_they_have_a_scope():
    text = EVENS.replace("0 .. 9", "ℕ").replace("n < 8 ∧ ", "")
    assert checked(text, "n mod 2 = 0").outcome == "unknown"
    assert checked(text, "n mod 2 = 0", scopes={"ℤ": 10}).outcome == "ok"


def test_a_state_invariant_that_some_operation_can_break_is_not_assumed():
    text = """
    Left ≙ [x : 0 .. 2]
    Both ≙ [Left; y : 0 .. 2 | x ≤ y]
    Init ≙ [Both' | x' = 0 ∧ y' = 0]
    Push ≙ [ΔLeft | x' = x + 1]
    Look ≙ [ΞBoth]
    """
    assert checked(text, "x < 2 ∨ y > 0").outcome == "violation"
