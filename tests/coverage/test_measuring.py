import pytest

from tests.coverage.desk import START, branches, covered, guards, operations

STOCKED = START + '; Stock[item? := "a"]\n'
COUNTER = "S ≙ [n : ℤ]\nInit ≙ [S' | n' = 0]\n"


def test_without_steps_everything_is_listed_and_nothing_is_covered(desk):
    found = desk.coverage("load till.zed\n")
    assert operations(found) == dict.fromkeys(["Stock", "Sell", "Refund", "Count"], (False, False))
    assert guards(found) == dict.fromkeys(
        ["item? ∉ stock", "cash < 6", "item? ∈ stock", "cash > 2 ⇒ price? = 1", "cash > 0", "cash = 0"], False
    )
    tests = [(text, when) for text in ("cash > 2", "# stock = 2") for when in (True, False)]
    assert branches(found) == dict.fromkeys([*tests, ("Refunded", True), ("Broke", True)], False)


def test_a_step_takes_its_operation_and_only_its_own_branches(desk):
    found = desk.coverage(STOCKED + '; Sell[item? := "a", price? := 3]\n')
    assert operations(found)["Sell"] == (True, False)
    assert covered(branches(found)) == {("cash > 2", False), ("# stock = 2", False)}
    assert not covered(guards(found))


def test_a_refusal_counts_only_for_the_guard_that_is_blamed(desk):
    sold = STOCKED + '; Sell[item? := "a", price? := 3]\n'
    found = desk.coverage(sold + '; Sell[item? := "a", price? := 3]\nexpect refused\n')
    assert operations(found)["Sell"] == (True, True)
    assert covered(guards(found)) == {"item? ∈ stock"}


def test_a_refusal_by_an_invariant_counts_for_no_guard(desk):
    found = desk.coverage(STOCKED + '; Stock[item? := "b"]\n; Stock[item? := "c"]\nexpect refused\n')
    assert operations(found)["Stock"] == (True, True)
    assert not covered(guards(found))


def test_a_guard_counts_when_it_turns_its_branch_down(desk):
    found = desk.coverage(START + "; Refund\n")
    assert operations(found)["Refund"] == (True, False)
    assert covered(branches(found)) == {("Broke", True)}
    assert covered(guards(found)) == {"cash > 0"}


def test_each_solution_that_is_visited_counts(desk):
    start = COUNTER + "Move ≙ [ΔS | n' = n + 1 ∨ n' = n + 2]\ndo Init\n; Move\n"
    assert len(covered(branches(desk.coverage(start)))) == 1
    assert len(covered(branches(desk.coverage(start + "next\n")))) == 2


def test_a_search_counts_only_once_it_is_followed(desk):
    assert operations(desk.coverage(START + "find # stock = 1\n"))["Stock"] == (False, False)
    assert operations(desk.coverage(START + "find # stock = 1\nfollow\n"))["Stock"] == (True, False)


@pytest.mark.parametrize(
    "operation",
    [
        "Op ≙ [ΔS; x?, h : ℤ | h = x? + 1 ∧ n' = if h > 3 then 1 else 2] \\ (h)",
        "Op ≙ [ΔS; x? : ℤ | ∃ h : ℤ | h = x? + 1 • n' = if h > 3 then 1 else 2]",
    ],
)
@pytest.mark.parametrize(("given", "when"), [(2, False), (3, True)])
def test_a_branch_may_turn_on_a_hidden_variable(desk, operation, given, when):
    found = desk.coverage(f"{COUNTER}{operation}\ndo Init\n; Op[x? := {given}]\n")
    assert branches(found) == {("h > 3", when): True, ("h > 3", not when): False}


def test_an_inner_branch_needs_the_outer_one(desk):
    operation = "Op ≙ [ΔS; x? : ℤ | n' = if x? < 0 then 0 else if x? < 5 then 1 else 2]"
    found = desk.coverage(f"{COUNTER}{operation}\ndo Init\n; Op[x? := -1]\n")
    assert len(branches(found)) == 4
    assert covered(branches(found)) == {("x? < 0", True)}


def test_a_branch_that_a_limit_leaves_open_is_not_called_untaken(desk):
    cubes = "(∃ a, b, c : ℕ₁ • a * a * a + b * b * b = c * c * c + n)"
    found = desk.coverage(f"set searchsize 50\n{COUNTER}Op ≙ [ΞS | n = 0 ∨ {cubes}]\ndo Init\n; Op\n")
    assert list(branches(found).values()) == [True, None]
    desk.zanim("run", "--coverage", "test.zscn")
    assert "unknown test.zscn:4" in desk.out


def test_scenarios_add_up_however_they_name_the_specification(desk):
    desk.write("a/one.zscn", STOCKED.replace("till", "../till"))
    desk.write(
        "a/b/two.zscn", START.replace("till", "../../till") + '; Sell[item? := "a", price? := 1]\nexpect refused'
    )
    desk.write("a/other.zscn", COUNTER + "Up ≙ [ΔS | n' = n + 1]\n")
    till, other = desk.coverages("a")
    assert (till["specification"], len(till["scenarios"])) == ("till.zed", 2)
    assert operations(till)["Stock"] == (True, False)
    assert covered(guards(till)) == {"item? ∈ stock"}
    assert len(guards(till)) == len(till["guards"])
    assert operations(other) == {"Up": (False, False)}


def test_the_text_names_what_is_missing_and_where(desk):
    assert desk.zanim("run", "-q", "--coverage", desk.write("test.zscn", STOCKED + "; Refund\n")) == 0
    assert "  operations: 2 of 4 taken, 0 refused\n    taken: Stock, Refund\n    never taken: Sell, Count\n" in desk.out
    assert "    never  till.zed:29  Sell: cash > 2 is false\n" in desk.out
    assert "  guards: 1 of 6 the reason for a refusal\n    never  till.zed:18  Stock: item? ∉ stock\n" in desk.out


def test_lists_are_cut_only_among_several_specifications(desk):
    desk.write("one.zscn", START)
    desk.write("two.zscn", COUNTER + "Up ≙ [ΔS | n' = n + 1]\n")
    desk.zanim("run", "--coverage", "one.zscn")
    assert " more" not in desk.out
    desk.zanim("run", "--coverage", "one.zscn", "two.zscn")
    assert "and 2 more" in desk.out
    assert "for the whole lists" in desk.out


def test_coverage_leaves_the_verdict_alone(desk):
    assert desk.zanim("run", "--coverage", desk.write("test.zscn", STOCKED + '; Stock[item? := "a"]\n')) == 1
    assert "1 of 6 the reason for a refusal" in desk.out
    assert desk.zanim("run", "--coverage", desk.write("test.zscn", "load missing.zed\n")) == 1
    assert "no scenario loaded a specification that has operations" in desk.out
