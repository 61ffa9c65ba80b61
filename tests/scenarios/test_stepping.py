"""Steps, their inputs and alternatives, undo and redo."""

import pytest

from tests.scenarios.stage import START, TWO_MEMBERS
from zanim.reports.json_lines import full_message
from zanim.scenarios.session import Session
from zanim.solver.engine import Solutions
from zanim.syntax.source import Source


def test_a_step_leaves_alone_what_it_does_not_mention(stage):
    stage.passes(TWO_MEMBERS + 'then Enter[who? := "ann"]')
    assert stage.state == {"members": {"ann", "bob"}, "inside": {"ann"}, "cash": 3}


@pytest.mark.parametrize(
    "initial", ["[Till | cash = 5]", "[Till' | cash' = 5]", "Till[cash := 5]", "[Till | cash = 5]'"]
)
def test_an_animation_starts_from_primed_or_plain_variables(stage, initial):
    stage.passes(f"load club.zed\ndo {initial}\nexpect cash' = 5\n; Spend\nexpect cash = 5 ∧ cash' < 5")


def test_do_alone_uses_the_initial_schema(stage):
    assert stage.passes("load club.zed\ndo")[-1].step.operation == "InitClub"


def test_do_ignores_the_state_and_runs_backwards(stage):
    stage.passes(TWO_MEMBERS + "do [ΔTill; x? : ℕ | cash' = cash + x?][cash := 10, cash' := 17]\nexpect x? = 7")


def test_a_step_before_the_start_says_how_to_start(stage):
    assert "do InitClub" in full_message(stage.play("load club.zed\n; Spend")[-1])


def test_an_input_may_use_the_state_a_named_value_or_the_last_output(stage):
    stage.passes(
        TWO_MEMBERS + 'let cy == "cy"\n; Join[who? := cy, fee? := cash + 1]\nexpect cash\' = 7\n'
        "; Raffle\nlet winner == winner!\n; Enter[who? := winner!]\nexpect inside' = {winner}"
    )


def test_an_undefined_input_makes_the_step_undefined(stage):
    stage.passes(START + '; Join[who? := "ann", fee? := 1 div 0]\nexpect undefined')


def test_an_assignment_that_the_schema_lacks_is_ignored_with_a_warning(stage):
    event = stage.passes(TWO_MEMBERS + '; Enter[who? := "ann", whom? := "bob"]')[-1]
    assert [diagnostic.severity for diagnostic in event.diagnostics] == ["warning"]


def test_a_transcript_reads_inputs_in_the_order_of_their_declarations(stage):
    stage.passes(START + '; Join\n"ann"\n% the fee\n(1 +\n 2)\nexpect cash\' = 3 ∧ who? = "ann"', "t.jaza")


def test_a_wrong_answer_in_a_transcript_does_not_turn_the_next_into_a_command(stage):
    events = stage.play(START + "; Join\n7\n3\necho end", "t.jaza")
    assert [event.outcome for event in events[2:]] == ["error", None]


def test_a_test_names_the_inputs_that_it_lacks(stage):
    assert "who?, fee?" in full_message(stage.play(START + '; Join\n"ann"\n3')[-1])


@pytest.mark.parametrize("step", ['; Join[who? := "ann", cash\' := 6] ?', '; Join[cash\' := 6]\n"ann"\n?'])
def test_an_input_can_be_left_to_the_solver(stage, step):
    stage.passes(f"{START}{step}\nexpect fee? = 6", "t.jaza")


def test_the_prompt_asks_again_after_a_mistake(stage):
    answers, asked = iter(["3", '"ann"', "1 div 0", "4"]), []

    def ask(question):
        asked.append((question.name, bool(question.mistakes)))
        return Source("<answer>", next(answers))

    stage.session = Session(ask, interactive=True)
    for command in ("load club.zed", "do InitClub", "; Join"):
        stage.enter(command)
    assert asked == [("who?", False), ("who?", True), ("fee?", False), ("fee?", True)]
    assert stage.state["cash"] == 4


def test_alternatives_are_visited_in_both_directions(stage):
    stage.passes(TWO_MEMBERS + "; Spend")
    first = stage.state["cash"]
    seen = [first, *(stage.enter(command).step.after.values["cash"] for command in ("next", "n"))]
    assert sorted(seen) == [0, 1, 2]
    assert (stage.enter("next").outcome, stage.state["cash"]) == ("refused", seen[2])
    assert stage.enter("prev").step.after.values["cash"] == seen[1]
    assert stage.enter("state 0").step.after.values["cash"] == first
    assert (stage.enter("p").outcome, stage.state["cash"]) == ("refused", first)
    assert (stage.enter("state 1000").outcome, stage.state["cash"]) == ("refused", seen[2])


def test_alternatives_go_on_after_an_undo(stage):
    stage.passes(
        TWO_MEMBERS + '; Raffle\nlet first == winner!\n; Enter[who? := "ann"]\nundo\nnext\nexpect winner! ≠ first'
    )


def test_undo_straight_after_a_refusal_removes_just_the_refusal(stage):
    stage.passes(
        TWO_MEMBERS + '; Enter[who? := "cy"]\nwhy\nundo\nchecktrue cash = 3\nundo\nchecktrue cash = 2', "t.jaza"
    )


def test_undo_skips_an_earlier_refusal(stage):
    stage.passes(
        TWO_MEMBERS + '; Enter[who? := "cy"]\n; Enter[who? := "ann"]\nundo\nundo\nchecktrue cash = 2', "t.jaza"
    )


def test_undo_and_redo_go_all_the_way(stage):
    stage.passes(TWO_MEMBERS + "undo\nundo\nundo")
    assert (stage.session.animation.state, stage.enter("undo").outcome) == (None, "error")
    assert [stage.enter("redo").outcome for _ in range(4)] == ["solution"] * 3 + ["error"]
    assert stage.state["cash"] == 3


def test_a_new_step_ends_redo(stage):
    stage.passes(TWO_MEMBERS + 'undo\n; Enter[who? := "ann"]')
    assert stage.enter("redo").outcome == "error"


@pytest.mark.parametrize("command", ["load broken.zed", "; Enter[who? := 1]", "; [cash, cash' : PERSON]", "do Absent"])
def test_an_error_changes_nothing(stage, command):
    stage.write("broken.zed", "\\begin{zed} Fine == 1 \\\\ Wrong == 1 + \\emptyset \\end{zed}")
    stage.passes(TWO_MEMBERS)
    animation = stage.session.animation
    before = animation.specification, animation.state, list(animation.history.entries)
    assert stage.enter(command).outcome == "error"
    assert (animation.specification, animation.state, animation.history.entries) == before


def test_an_interrupted_search_keeps_the_state_and_its_other_solutions(stage, monkeypatch):
    stage.passes(TWO_MEMBERS)
    stage.enter("; Raffle")
    state = stage.session.animation.state

    def interrupted(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Solutions, "__next__", interrupted)
        with pytest.raises(KeyboardInterrupt):
            stage.enter("next")
    assert stage.session.animation.state is state
    assert stage.enter("next").outcome == "solution"


def test_a_step_that_breaks_a_schema_of_the_initial_state_warns(stage):
    event = stage.passes(TWO_MEMBERS + "; Enter[who? := \"ann\"]\n; [members, members' : 𝔽 PERSON | members' = ∅]")[-1]
    assert "Club" in event.diagnostics[0].message


def test_ops_numbers_what_is_enabled_and_explains_the_rest(stage):
    stage.passes(TWO_MEMBERS + '; Enter[who? := "ann"]\n; Spend[cash\' := 0]')
    enabled, disabled = stage.says("ops").split("disabled:")
    assert "Spend" in disabled and "Spend" not in enabled
    choice = next(line for line in enabled.splitlines() if 'Enter[who? := "bob"]' in line).split(".")[0]
    assert stage.enter(choice).outcome == "solution"
    assert stage.state["inside"] == {"ann", "bob"}
    assert stage.enter(choice).outcome == "error"


def test_ops_never_calls_an_undecided_operation_disabled(stage):
    cubes = "Cubes ≙ [ΞTill; a?, b?, c? : ℕ₁ | a? * a? * a? + b? * b? * b? = c? * c? * c?]"
    stage.passes(f"{START}set searchsize 50\n{cubes}")
    decided, undecided = stage.says("ops").split("undecided")
    assert "Cubes" in undecided and "Cubes" not in decided


def test_ops_offers_the_initial_schema_first(stage):
    assert stage.passes("load club.zed\nops\n1")[-1].step.operation == "InitClub"


def test_a_command_that_was_read_as_an_input_is_pointed_out(stage):
    message = full_message(stage.play(START + "; Enter\nundo", "t.jaza")[-1])
    assert "line 4 was read as the value of who?" in message


def test_a_jump_to_a_distant_solution_keeps_to_the_time_limit(stage):
    last = stage.play("do [a, b, c : 1 .. 9000]\nset timeout 0.1\nstate 9000000000")[-1]
    assert (last.outcome, stage.session.animation.history.current.index) == ("unknown", 0)


def test_the_end_of_the_solutions_admits_that_new_elements_have_other_names(stage):
    assert "new elements" in stage.passes("[A]\ndo [a : A]\nnext\nexpect refused")[-2].notes[0]


def test_undefined_candidates_after_the_last_solution_are_told_from_an_undefined_step(stage):
    event = stage.passes("do [x : 0 .. 1 | 1 div (1 - x) = 1]\nnext\nexpect undefined")[1]
    assert event.message.startswith("there is no further solution")


def test_a_chosen_constant_is_noted_once(stage):
    assert len(stage.passes("axdef\n  k : 1 .. 2\nend\neval k")[-1].notes) == 1
