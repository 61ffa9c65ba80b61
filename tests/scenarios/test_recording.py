"""`history`, `save` and `reload`."""

from pathlib import Path

import pytest

from tests.scenarios.stage import START, TWO_MEMBERS

LOOSE = "\\begin{axdef}\n  rate : 2 \\upto 5\n\\end{axdef}\n"

HISTORIES = {
    "steps": TWO_MEMBERS + '; Enter[who? := "ann"]',
    "choices": TWO_MEMBERS + "; Raffle\nnext\n; Enter[who? := winner!]\n; Spend\nstate 2\nprev",
    "refusals": START + '; Share\n; Enter[who? := "cy"]\n; Join\n"a % \\"b\\""\n3',
    "undone": TWO_MEMBERS + "let had == cash\nundo\nundo\nredo\n; [ΔTill | cash' = had + cash]",
    "solved inputs": START + "scope PERSON 2\n; Join ?\nstate 11\n; Join ?",
    "paragraphs": START + "Bonus ≙ [ΔTill | cash' = 1]\n; Bonus\npop\nBonus ≙ [ΔTill | cash' = 2]\n; Bonus",
    "constants": START + LOOSE + "; [ΔTill | cash' = cash + rate]\nlet rate == 4\n; [ΔTill | cash' = cash + rate]",
    "violations": TWO_MEMBERS + "invariant cash ≠ 0 ∧ cash ≠ 2\n; Spend\nnext",
    "plain start": "load club.zed\ndo Till[cash := 4]\n; Spend\nnext",
}


def states(stage):
    return [(step.outcome, step.after.values, step.outputs.values) for step in stage.session.animation.history.steps]


@pytest.mark.parametrize("markup", ["unicode", "latex", "ascii"])
@pytest.mark.parametrize("history", HISTORIES.values(), ids=HISTORIES)
def test_a_saved_history_replays_to_the_same_states(stage, history, markup):
    (stage.folder / "kept here").mkdir()
    events = stage.play(f'{history}\nset markup {markup}\nsave "kept here/saved"', "t.jaza")
    assert "error" not in [event.outcome for event in events]
    original = states(stage)
    stage.passes((stage.folder / "kept here/saved.zscn").read_text(encoding="utf-8"), "kept here/again.zscn")
    assert states(stage) == original


@pytest.mark.parametrize("history", HISTORIES.values(), ids=HISTORIES)
def test_reloading_an_unchanged_specification_changes_nothing(stage, history):
    stage.play(history, "t.jaza")
    original = states(stage)
    assert "the same results" in stage.says("reload")
    assert states(stage) == original


def test_a_saved_history_pins_the_constants_that_were_chosen(stage):
    stage.passes(START + LOOSE + "; [ΔTill | cash' = rate]\nsave saved.zscn")
    assert f"let rate == {stage.state['cash']}" in Path("saved.zscn").read_text(encoding="utf-8")


def test_a_saved_history_fails_once_the_specification_behaves_differently(stage):
    stage.passes(TWO_MEMBERS + "save saved.zscn")
    stage.edit("cash + fee?", "cash + 2 * fee?")
    stage.play("include saved.zscn")
    assert stage.verdict == "failed"


def test_a_failed_save_leaves_the_old_file(stage, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    stage.passes(TWO_MEMBERS)
    stage.write("saved.zscn", "old")
    files = set(stage.folder.iterdir())
    monkeypatch.setattr("os.fsync", full)
    assert "No space" in stage.says("save saved.zscn")
    assert (Path("saved.zscn").read_text(), set(stage.folder.iterdir())) == ("old", files)


@pytest.mark.parametrize("name", ["club.zed", "test.zscn", "absent/x.zscn", "."])
def test_save_refuses_what_it_should_not_or_cannot_write(stage, name):
    assert stage.play(f"{START}save {name}")[-1].outcome == "error"


def test_history_lists_steps_with_their_inputs(stage):
    stage.passes(START + '; Join\n"ann"\n1 + 1\n; Enter[who? := "cy"]\n; Spend\nnext', "t.jaza")
    assert stage.says("history").splitlines() == [
        "1. do InitClub",
        '2. ; Join[who? := "ann", fee? := 2]',
        '3. ; Enter[who? := "cy"]  % refused',
        "4. ; Spend  % solution 1",
    ]


def test_reload_names_the_first_step_whose_values_differ(stage):
    stage.passes(TWO_MEMBERS)
    stage.edit("cash + fee?", "cash + 2 * fee?")
    message = stage.says("reload")
    assert "step 2" in message and "cash' was 2, and is now 4" in message
    assert stage.state["cash"] == 6


def test_reload_stops_at_a_step_that_is_now_refused_and_keeps_it_for_later(stage):
    stage.passes(TWO_MEMBERS + '; Enter[who? := "bob"]')
    stage.edit("fee? : 1", "fee? : 2")
    assert "step 3" in stage.says("reload")
    assert stage.state["members"] == {"ann"}
    stage.edit("fee? : 2", "fee? : 1")
    stage.enter("reload")
    assert stage.state["inside"] == {"bob"}


def test_reload_follows_values_when_a_free_type_is_reordered(stage):
    stage.passes(TWO_MEMBERS + "let kind == welcome\n; [ΞTill; all! : ℙ REPLY | all! = REPLY]")
    stage.edit("welcome | sorry", "sorry | welcome")
    assert "the same results" in stage.says("reload")
    assert stage.enter("checktrue kind = welcome").outcome == "ok"


def test_reloading_a_broken_file_changes_nothing(stage):
    stage.passes(TWO_MEMBERS)
    animation = stage.session.animation
    stage.edit("cash + fee?", "cash + who?")
    assert stage.enter("reload").outcome == "error"
    assert stage.session.animation is animation


def test_reload_tries_a_failed_load_again(stage):
    stage.edit("cash + fee?", "cash + who?")
    assert stage.enter("load club.zed").outcome == "error"
    stage.edit("cash + who?", "cash + fee?")
    stage.enter("reload")
    assert stage.enter("do InitClub").outcome == "solution"


def test_reload_names_files_as_they_were_given(stage):
    stage.enter("load club.zed")
    stage.edit("cash + fee?", "cash + who?")
    assert stage.says("reload").startswith("club.zed:")
