"""The search commands of the scenario language."""

import pytest

from tests.explorer.asking import COUNTER, ENDLESS, LOCKS

START = f'load "{LOCKS}"\ndo Init\nscope CLIENT == {{"ann", "bob"}}\nscope LOCK 2\n'


def test_find_stays_and_follow_moves(stage):
    stage.passes(START + "find #holder = 2\nexpect found\nchecktrue holder = ∅\nfollow\nchecktrue #holder = 2\n")
    assert "changed" in stage.says("follow")


def test_using_and_fix_restrict_a_search_until_they_are_lifted(stage):
    goal = 'find "bob" ∈ ran holder\n'
    script = f'fix c? := "ann"\n{goal}expect unreachable\nfix c? off\n{goal}expect found\n'
    script += f"using Sleep, Wake\n{goal}expect unreachable\nusing Sl*, T*\n{goal}expect found\nusing *\n"
    stage.passes(START + script)
    assert stage.says("using") == "Take, Release, Sleep, Wake"


def test_a_trace_holds_the_fixed_inputs(stage):
    event = stage.passes(START + 'fix c? := "bob"\nfind asleep ≠ ∅\n')[-1]
    assert [(move.operation, move.inputs.values) for move in event.trace] == [("Sleep", {"c?": "bob"})]


def test_a_violation_fails_a_scenario_unless_it_is_expected(stage):
    stage.play(START + "invariant NoHoarding\nexplore\n")
    assert stage.verdict == "failed"
    stage.passes(START + "invariant NoHoarding\nexplore\nexpect violation\n")


def test_a_truncated_search_does_not_pass(stage):
    events = stage.play(ENDLESS + "do Init\nset maxstates 10\nfind n < 0\nexpect unreachable\n")
    assert stage.verdict == "undecided"
    assert "set maxstates 100" in events[-2].message


def test_final_states_can_be_declared(stage):
    events = stage.passes(COUNTER + "do Init\nexplore\nfinal n = 3\nexplore\nfinal false\nexplore\nexpect violation\n")
    assert [event.deadlocks for event in events if event.name == "explore"] == [1, 0, 1]


def test_follow_goes_to_a_numbered_finding(stage):
    stage.passes(
        COUNTER.replace("n < 3 ∧ ", "") + "do Init\nexplore\nfollow 2\nchecktrue n = 3\n; Up\nexpect refused\n"
    )


def test_follow_takes_the_same_choices_as_the_search_and_they_can_be_saved(stage):
    jump = "Counter ≙ [n : 0 .. 9]\nInit ≙ [Counter' | n' ≤ 1]\nJump ≙ [ΔCounter | n < n' ≤ n + 3]\n"
    stage.passes(jump + "find n = 7\nfollow\nchecktrue n = 7\nsave trace.zscn\n")
    stage.passes("include trace.zscn\nchecktrue n = 7\n", "again.zscn")


def test_follow_adopts_a_default_scope_only_if_a_step_needs_it(stage):
    pool = "[ID]\nPool ≙ [used : ℙ ID]\nInit ≙ [Pool' | used' = ∅]\nOne ≙ [ΔPool; i? : ID | used' = {i?}]\n"
    pool += "All ≙ [ΔPool | used ≠ ∅ ∧ #ID = 3 ∧ used' = ID]\n"
    stage.passes(pool + "do Init\nfind #used = 1\nfollow\n")
    assert not stage.session.animation.scopes
    stage.passes(pool + "do Init\nfind #used = 3\nfollow\nchecktrue #used = 3\n")
    assert len(stage.session.animation.scopes["ID"]) == 3


def test_a_state_from_before_its_scope_is_searched_within_it(stage):
    votes = "[ID]\nPoll ≙ [votes : ID → ℕ]\nInit ≙ [Poll' | votes' = (λ i : ID • 0)]\n"
    votes += "Vote ≙ [ΔPoll; i? : ID | votes(i?) = 0 ∧ votes' = votes ⊕ {i? ↦ 1}]\n"
    events = stage.passes(votes + "do Init\nscope ID 3\nset symmetry off\nexplore\nfind ran votes = {1}\nfollow\n")
    assert [event.states for event in events if event.name == "explore"] == [8]


def test_walks_repeat_with_their_seed_and_prove_nothing(stage):
    stage.passes(START + "set symmetry off\n")
    assert stage.enter("simulate walks 3 steps 5").outcome == "unknown"
    traces = [stage.enter(f"simulate seed {seed} find #holder = 2 ∧ #asleep = 2").trace for seed in (1, 1, 2)]
    assert traces[0] == traces[1] != traces[2]
    stage.enter("follow")
    assert stage.enter("checktrue #holder = 2 ∧ #asleep = 2").outcome == "ok"


def test_walks_check_the_invariants(stage):
    event = stage.passes(ENDLESS + "do Init\ninvariant n < 40\nsimulate\nexpect violation\n")[-2]
    assert len(event.trace) == 40


@pytest.mark.parametrize(
    ("operation", "complaint"),
    [("Op[X] ≙ [ΔCounter; x? : X]", "Op is generic"), ("Op ≙ [ΔCounter; m' : ℕ]", "m is not in the state")],
)
def test_an_operation_that_does_not_fit_the_state_is_an_error(stage, operation, complaint):
    stage.passes(f"{COUNTER}{operation}\ndo Init\nusing Op\n")
    assert complaint in stage.says("explore")


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("using Tkae", "did you mean `Take`"),
        ("using X*", "no top-level operation"),
        ("using ,", "name of a schema"),
        ("fix d? := 1", "no schema has the input"),
        ("fix c? := 1", "is needed here"),
        ("fix c?", "write fix"),
        ("find", "missing"),
        ("find holder", "predicate"),
        ("final nothing", "nothing"),
        ("follow", "no search"),
        ("simulate often", "write simulate"),
    ],
)
def test_a_mistake_is_explained(stage, command, complaint):
    stage.passes(START)
    assert stage.enter(command).outcome == "error"
    assert complaint in stage.says(command)
