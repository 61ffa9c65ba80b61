"""What a search reports, and that it never claims more than it saw."""

import pytest

from tests.explorer.asking import COUNTER, ENDLESS, LOCKS, explored, kinds_in, operations_in, problem_of
from zanim.explorer.graph import Graph
from zanim.explorer.partition import Partition
from zanim.explorer.problem import Bounds
from zanim.explorer.search import Means, search
from zanim.runtime.budget import Limits

TWO_BY_TWO = {"CLIENT": 2, "LOCK": 2}


def test_counts_follow_from_the_model():
    result = explored(LOCKS, scopes={"CLIENT": 3, "LOCK": 2}, symmetry=False)
    assert (result.outcome, result.states, result.deadlocks, result.complete) == ("ok", 4**2 * 2**3, 0, True)
    assert any("scope CLIENT" in note for note in result.notes)


def test_a_transition_counts_once_however_many_ways_it_is_solved():
    twice = COUNTER.replace("n' = n + 1]", "(∃ k : 1 .. 4 • n' = n + 1 + k - k) ∧ (n ≥ 0 ∨ n' ≥ 0)]")
    assert explored(twice).transitions == 3


def test_a_violation_has_a_shortest_trace():
    result = explored(LOCKS, scopes=TWO_BY_TWO, invariants=["NoHoarding"])
    assert (result.outcome, result.complete) == ("violation", False)
    first, second = result.findings[0].trace.steps
    assert first.inputs.values["c?"] == second.inputs.values["c?"]
    assert "NoHoarding" in result.message


def test_the_start_is_checked_too():
    assert operations_in(explored(COUNTER, invariants=["n > 0"]).findings[0]) == []
    assert explored(COUNTER, goal="n = 0").outcome == "found"


def test_an_invariant_with_no_value_is_a_violation():
    result = explored(COUNTER, invariants=["6 div (2 - n) > 0"])
    assert (result.outcome, len(result.findings[0].trace.steps)) == ("violation", 2)
    assert "division by zero" in result.message


def test_every_initial_state_is_a_start():
    result = explored(COUNTER.replace("n' = 0]", "n' ∈ {0, 2}]"), goal="n = 3")
    assert result.findings[0].trace.start.values == {"n": 2}


def test_a_deadlock_is_counted_and_traced():
    result = explored(COUNTER)
    assert (result.outcome, result.deadlocks, kinds_in(result)) == ("ok", 1, ["deadlock"])
    assert operations_in(result.findings[0]) == ["Up"] * 3


def test_a_final_state_is_no_deadlock_and_any_other_is_a_violation():
    result = explored(COUNTER, final="n = 3")
    assert (result.outcome, result.deadlocks, result.findings) == ("ok", 0, ())
    result = explored(COUNTER, final="n = 2")
    assert (result.outcome, result.deadlocks, kinds_in(result)) == ("violation", 1, ["deadlock"])


def test_an_operation_that_never_fires_is_named():
    assert "`Reset` never fired" in explored(COUNTER + "Reset ≙ [ΔCounter | n > 3 ∧ n' = 0]").notes


def test_an_undefined_step_is_a_violation_and_no_deadlock():
    result = explored(COUNTER + "Share ≙ [ΞCounter; k? : 0 .. 1; r! : ℤ | n = 3 ∧ k? = 0 ∧ r! = n div k?]")
    assert (result.outcome, result.deadlocks, result.complete) == ("violation", 0, True)
    assert result.findings[0].attempts[0].inputs.values == {"k?": 0}


def test_a_guard_excuses_an_undefined_term_from_either_side():
    result = explored(COUNTER + "Share ≙ [ΞCounter; k? : 0 .. 1; r! : ℤ | r! = n div k? ∧ k? * k? > 0]")
    assert (result.outcome, result.findings) == ("ok", ())


TABLE = """
Table ≙ [f : 1 .. 2 ⇸ 0 .. 1]
Init ≙ [Table' | f' = ∅]
Put ≙ [ΔTable; k? : 1 .. 2; v? : 0 .. 1 | {k?} ⩤ f' = {k?} ⩤ f ∧ f'(k?) = v?]
"""


def test_a_step_that_has_a_solution_is_not_undefined_for_another_candidate():
    result = explored(TABLE)
    assert (result.outcome, result.states, result.transitions, result.findings) == ("ok", 9, 36, ())


def test_the_inputs_of_an_undefined_step_are_ones_with_no_solution():
    result = explored(COUNTER + "Pick ≙ [ΞCounter; k? : 0 .. 3 | k? < 3 ∨ 1 div (n - n) = 0]")
    assert result.findings[0].attempts[0].inputs.values == {"k?": 3}


def test_a_law_with_no_value_in_the_after_state_leaves_the_step_undefined():
    text = "C ≙ [n : 0 .. 3 | 6 div (2 - n) ≥ 0 - 6]\nInit ≙ [C' | n' = 0]\n"
    assert kinds_in(explored(text + "Up ≙ [ΔC | n' = n + 1]")) == ["undefined"]
    result = explored(text + "Up ≙ [ΔC | n' = n + 1 ∨ n' = 0]")
    assert (result.outcome, result.states) == ("ok", 2)


BANK = """
Bank ≙ [balance : ℤ | balance ≥ 0 ∧ balance ≤ 4]
Init ≙ [Bank' | balance' = 2]
"""


@pytest.mark.parametrize(
    "operation",
    [
        "Spend ≙ [ΔBank; sum? : 1 .. 2 | balance' = balance - sum?]",
        "Spend ≙ [ΔBank; sum? : ℕ₁ | balance' = balance - sum?]",
        "Spend ≙ [ΔBank; sum? : 1 .. 2 | balance' ≤ balance - sum?]",
        "Spend ≙ [ΔBank; sum? : 1 .. 3 | sum? < 3 ∧ balance' = balance - sum?] ∨ [ΞBank; sum? : 1 .. 3 | sum? = 3]",
    ],
)
def test_a_missing_precondition_is_reported_with_the_law_that_blocks(operation):
    result = explored(BANK + operation)
    (finding,) = [each for each in result.findings if each.kind == "precondition"]
    state = (finding.trace.steps[-1].after if finding.trace.steps else finding.trace.start).values
    assert finding.attempts[0].inputs.values["sum?"] > state["balance"]
    assert "would break balance' ≥ 0" in finding.message
    assert (result.states, result.complete) == (3, True)


@pytest.mark.parametrize(
    "operation",
    [
        "Spend ≙ [ΔBank; sum? : 1 .. 2 | sum? ≤ balance ∧ balance' = balance - sum?]",
        "Drift ≙ [ΔBank | balance' = balance + 1 ∨ balance' = balance - 1]",
    ],
)
def test_no_precondition_is_missing_if_every_allowed_input_has_a_step(operation):
    assert "precondition" not in kinds_in(explored(BANK + operation))


PARTS = """
Left ≙ [x : 0 .. 2]
Both ≙ [Left; y : 0 .. 2 | x ≤ y]
Init ≙ [Both' | x' = 0 ∧ y' = 0]
Push ≙ [ΔLeft | x < 1 ∧ x' = x + 1]
Raise ≙ [ΔBoth | x = 1 ∧ y = 0 ∧ y' = 2 ∧ x' = x]
"""


def test_an_invariant_that_another_operation_broke_is_not_assumed():
    result = explored(PARTS, goal="y = 2")
    assert (result.outcome, result.states, kinds_in(result)) == ("unreachable", 2, ["stale"])
    assert "x ≤ y" in result.findings[0].message


@pytest.mark.parametrize(
    ("bounds", "name"),
    [
        (Bounds(states=50), "states"),
        (Bounds(depth=7), "depth"),
        (Bounds(seconds=0), "seconds"),
        (Bounds(megabytes=1), "megabytes"),
    ],
)
@pytest.mark.parametrize("goal", [None, "n < 0"])
def test_a_bound_gives_unknown(bounds, name, goal):
    result = explored(ENDLESS, bounds, goal=goal)
    assert (result.outcome, result.complete, result.bound) == ("unknown", False, name)


def test_a_bound_that_is_just_enough_leaves_the_search_complete():
    assert explored(COUNTER, Bounds(states=4)).complete
    assert not explored(COUNTER, Bounds(states=3)).complete
    assert explored(COUNTER, Bounds(depth=3), goal="n = 3").outcome == "found"
    assert explored(COUNTER, Bounds(depth=2), goal="n = 3").outcome == "unknown"


SETTER = COUNTER.replace("Up ≙ [ΔCounter | n < 3 ∧ n' = n + 1]", "Set ≙ [ΔCounter; k? : ℕ | n' = (k? * k?) mod 4]")


def test_unbounded_inputs_give_unknown_with_the_remedy_unless_something_is_found():
    for goal in (None, "n = 2"):
        result = explored(SETTER, goal=goal)
        assert (result.outcome, result.complete) == ("unknown", False)
        assert "scope" in result.message
    assert explored(SETTER, goal="n = 1").outcome == "found"
    assert explored(SETTER, goal="n = 2", scopes={"ℤ": 5}).outcome == "unreachable"


def test_an_unbounded_input_is_solved_for_what_is_sought():
    deposit = ENDLESS + "Add ≙ [ΔCounter; k? : ℕ | n' = n + 2 * k?]"
    assert [step.inputs.values for step in explored(deposit, goal="n = 9000").findings[0].trace.steps] == [{"k?": 4500}]
    assert len(explored(deposit, invariants=["n < 9000"]).findings[0].trace.steps) == 1


def test_a_state_whose_steps_are_undecided_is_no_deadlock():
    hard = "Guess ≙ [ΞCounter; a?, b? : ℕ₁ | a? * a? = 2 * b? * b?]"
    result = explored(COUNTER + hard)
    assert (result.outcome, result.deadlocks) == ("unknown", 0)


@pytest.mark.parametrize("role", ["goal", "invariants", "final"])
def test_an_undecided_predicate_gives_unknown(role):
    hard = "∃ a, b : ℕ₁ • a * a = 2 * b * b + 0 * n"
    problem = problem_of(COUNTER, **{role: [hard] if role == "invariants" else hard})
    assert search(problem._replace(limits=Limits(searchsize=20))).outcome == "unknown"


def test_endless_initial_states_give_unknown():
    text = ENDLESS.replace("n' = 0]", "true]").replace("n' = n + 1", "n' = n")
    assert explored(text).outcome == "unknown"
    assert explored(text, invariants=["n < 3"]).outcome == "violation"


def test_ctrl_c_gives_unknown_with_the_counts_so_far(monkeypatch):
    expand = Partition._expand

    def interrupted(self, state):
        if len(self._parents) > 5:
            raise KeyboardInterrupt
        expand(self, state)

    monkeypatch.setattr(Partition, "_expand", interrupted)
    result = explored(ENDLESS)
    assert (result.outcome, result.interrupted, result.states) == ("unknown", True, 6)


def test_progress_is_reported(monkeypatch):
    monkeypatch.setattr("zanim.explorer.search.SECONDS_BETWEEN_REPORTS", 0)
    lines = []
    explored(COUNTER, means=Means(progress=lines.append))
    assert lines[-1].startswith("searching: 4 states")


def test_two_values_with_one_digest_give_unknown_and_are_never_merged(monkeypatch):
    monkeypatch.setattr("zanim.explorer.packing.Digests.__missing__", lambda self, value: value % 3)
    assert explored(COUNTER).outcome == "unknown"


def test_a_default_scope_holds_what_is_in_sight_and_is_stated():
    text = """
    [NAME]
    boss == "Ann"
    Club ≙ [members : 𝔽 NAME]
    Init ≙ [Club' | members' = {"Bob", "Cy", "Di"}]
    Join ≙ [ΔClub; who? : NAME | members' = members ∪ {who?}]
    """
    result = explored(text, goal='"Eve" ∈ members')
    assert result.outcome == "found"
    assert {"Bob", "Cy", "Di", "Eve", "NAME1"} <= result.problem.scopes["NAME"]
    assert any("default scope NAME 4" in note for note in explored(text.replace('boss == "Ann"', "")).notes)


def test_the_graph_has_every_state_and_transition_with_shortest_traces():
    problem = problem_of(LOCKS, TWO_BY_TWO, symmetry=False)
    graph, result = Graph(problem), search(problem)
    nodes = list(graph)
    assert (len(nodes), sum(len(node.edges) for node in nodes), graph.incomplete) == (36, result.transitions, "")
    assert all(nodes[edge.target].state == edge.transition.after for node in nodes for edge in node.edges)
    assert [len(graph.trace(node.number).steps) for node in nodes] == [node.depth for node in nodes]


def test_a_graph_that_is_cut_short_says_so():
    graph = Graph(problem_of(ENDLESS), Bounds(states=5))
    assert (len(list(graph)), graph.incomplete) == (5, "the limit of 5 states was reached")
