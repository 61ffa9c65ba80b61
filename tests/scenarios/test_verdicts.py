"""What passes, what fails and what stays undecided, in a test and in a transcript."""

import pytest

from tests.scenarios.stage import SMALL_LIMITS, START, TWO_MEMBERS, UNDECIDED
from zanim.reports.json_lines import full_message

REFUSED = '; Enter[who? := "cy"]\n'


@pytest.mark.parametrize(
    "lines",
    [
        "expect cash = 2 ∧ cash' = 3 ∧ fee? = 1 ∧ reply! = welcome",
        "checktrue cash = 3",
        "checkundef 1 div 0 = 0",
        REFUSED + "expect refused",
        REFUSED + "% a comment\n\nexpect refused by Enter\nwhy\nexpect refused",
        REFUSED + "expect refused\nexpect cash = 3 ∧ cash' = 3",
        '; Join[who? := "cy", fee? := 1]\n; Enter[who? := "ann"]\n; Enter[who? := "bob"]\n'
        + REFUSED
        + "expect refused by Club",
        "do InitClub\n; Share\nexpect undefined",
        "eval 1 div 0\nexpect undefined",
        'invariant cash < 4\n; Join[who? := "cy", fee? := 1]\nexpect violation\nexpect cash\' = 4',
        "next\nexpect refused",
    ],
)
def test_a_right_expectation_passes(stage, lines):
    assert stage.passes(TWO_MEMBERS + lines)[-1].outcome == "ok"


@pytest.mark.parametrize(
    "lines",
    [
        "expect cash' = 2",
        "expect cash = 3",
        "expect reply! = sorry",
        "expect fee? = 2",
        "expect 1 div 0 = 0",
        "expect refused",
        "expect refused by Join",
        "expect undefined",
        "expect found",
        "expect unreachable",
        "expect violation",
        REFUSED + "expect undefined",
        REFUSED + "expect refused by Till",
        REFUSED + "expect refused\neval 1\nexpect refused",
        "do InitClub\n; Share\nexpect refused",
        "checktrue cash = 2",
        "checktrue 1 div 0 = 0",
        "checkundef cash = 3",
        "checkundef cash = 2",
    ],
)
def test_a_wrong_expectation_fails_and_stops_the_test(stage, lines):
    last = stage.play(TWO_MEMBERS + lines + "\necho never")[-1]
    assert (last.command, last.outcome, stage.verdict) == (lines.splitlines()[-1], "failed", "failed")


@pytest.mark.parametrize(
    ("lines", "outcome"),
    [
        (REFUSED, "refused"),
        (REFUSED + "expect cash = 0\n", "refused"),
        ("; Share\n", "undefined"),
        ('invariant cash = 0\n; Join[who? := "ann", fee? := 1]\n', "violation"),
        ("; Nothing\n", "error"),
        ("; Enter[who? := 3]\n", "error"),
        ("expect refused by Nothing\n", "error"),
        ("expect unknown\n", "error"),
        ("frobnicate\n", "error"),
        ("load absent.zed\n", "error"),
    ],
)
def test_a_test_stops_at_what_it_does_not_expect(stage, lines, outcome):
    last = stage.play(START + lines + "echo never")[-1]
    assert (last.outcome, stage.verdict) == (outcome, "failed")


def test_a_refusal_on_the_last_line_fails(stage):
    stage.play(START + REFUSED)
    assert stage.verdict == "failed"


def test_a_transcript_does_not_fail_for_a_refusal(stage):
    assert stage.passes(START + REFUSED + "; Share\necho end", "t.jaza")[-1].message == "end"


@pytest.mark.parametrize("line", ["checktrue 1 = 2", "; Nothing", "expect cash' = 1"])
def test_a_transcript_plays_on_after_a_failure(stage, line):
    assert stage.play(f"{START}{line}\necho end", "t.jaza")[-1].message == "end"
    assert stage.verdict == "failed"


@pytest.mark.parametrize("name", ["t.zscn", "t.jaza"])
@pytest.mark.parametrize(
    "lines",
    [
        f"checktrue {UNDECIDED}",
        f"checktrue ¬ ({UNDECIDED})",
        f"checkundef {UNDECIDED}",
        f"expect {UNDECIDED}",
        f"evalp {UNDECIDED}\nexpect undefined",
        f"; [ΞTill | {UNDECIDED}]\nexpect refused",
        f"; [ΞTill | {UNDECIDED}]\nexpect cash' = 0",
        f'invariant cash = 0 ∨ ({UNDECIDED})\n; Join[who? := "ann", fee? := 1]',
    ],
)
def test_unknown_is_never_a_pass(stage, lines, name):
    assert stage.play(START + SMALL_LIMITS + lines, name)[-1].outcome == "unknown"
    assert stage.verdict == "undecided"


def test_a_failure_outweighs_an_unknown(stage):
    stage.play(f"{SMALL_LIMITS}checktrue {UNDECIDED}\nchecktrue 1 = 2")
    assert stage.verdict == "failed"


def test_a_failed_expectation_shows_both_sides(stage):
    message = stage.play(TWO_MEMBERS + 'expect cash\' = 3 ∧ members\' = {"ann", "cy"}')[-1].message
    assert message.splitlines() == [
        'members\' = {"ann", "cy"} is false',
        '  left:  {"ann", "bob"}',
        '  right: {"ann", "cy"}',
        '  only on the left: "bob"',
        '  only on the right: "cy"',
    ]


def test_a_failed_quantifier_shows_the_variables_it_mentions(stage):
    message = stage.play(TWO_MEMBERS + "checktrue ∀ p : members • p ∈ inside")[-1].message
    assert '  members = {"ann", "bob"}' in message.splitlines()


def test_an_included_file_shares_the_session_and_has_its_own_folder(stage):
    stage.write("shared/setup.zscn", "load ../club.zed\ndo InitClub\nlet fee == 4\nquit\nfrobnicate")
    stage.passes('include shared/setup.zscn\n; Join[who? := "ann", fee? := fee]\nexpect cash\' = 4')


def test_a_failure_in_an_included_file_stops_the_test_and_names_that_file(stage):
    stage.write("setup.zscn", "\nchecktrue 1 = 2")
    last = stage.play("include setup.zscn\necho never")[-1]
    assert (last.file.endswith("setup.zscn"), last.line, stage.verdict) == (True, 2, "failed")


def test_an_included_transcript_keeps_its_own_rules(stage):
    stage.write("setup.jaza", START + REFUSED + '; Join\n"ann"\n3')
    stage.passes("include setup.jaza\nexpect cash' = 3")


def test_an_include_cycle_is_an_error(stage):
    stage.write("other.zscn", "include test.zscn")
    assert "includes itself" in full_message(stage.play("include other.zscn")[-1])
