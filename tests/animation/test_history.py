"""The history against a plain stack of states, and what states share."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.animation.test_structure import animation_of
from zanim.animation.steps import Step

PAIR = [
    "Pair ≙ [n : ℕ; fixed : ℙ ℕ]",
    "Init ≙ [Pair' | n' = 0 ∧ fixed' = 1 .. 50]",
    "Add ≙ [ΔPair; x? : ℕ | n' = n + x? ∧ fixed' = {i : fixed | i > 0}]",
]


def started():
    animation = animation_of(*PAIR)
    animation.take(animation.request(animation.read("Init"), starts=True))
    return animation


def add(animation, amount):
    return animation.take(animation.request(animation.read(f"Add[x? := {amount}]")))


def test_states_share_the_values_that_did_not_change():
    animation = started()
    step = add(animation, 1)
    assert step.after.values["fixed"] is step.before.values["fixed"]
    assert step.changed == ["n"]


def test_steps_with_different_inputs_use_one_schema_and_find_one_solution():
    animation = started()
    first, second = add(animation, 1), add(animation, 2)
    assert first.request.schema is second.request.schema
    assert len(second.alternatives.found) == 1


@settings(derandomize=True, deadline=None, database=None, max_examples=40)
@given(st.lists(st.sampled_from(["undo", "redo", "let", -1, 1, 2]), max_size=14))
def test_undo_and_redo_behave_as_two_stacks(actions):
    animation, done, undone, refused = started(), [0], [], False
    for action in actions:
        if action == "let":
            animation.let("k", animation.evaluate(animation.read("n")))
        elif action == "undo" and (refused or len(done) > 1):
            animation.history.undo()
            undone += [] if refused else [done.pop()]
            refused = False
        elif action == "redo" and undone:
            animation.history.redo()
            done.append(undone.pop())
            refused = False
        elif isinstance(action, int):
            refused = add(animation, action).outcome == "refused"
            done, undone = (done, undone) if refused else ([*done, done[-1] + action], [])
        steps = [entry for entry in animation.history.entries if isinstance(entry, Step)]
        assert [step.after.values["n"] for step in steps if step.solution is not None] == done
        assert animation.state.values["n"] == done[-1]
    assert sum(not isinstance(entry, Step) for entry in animation.history.entries) == len(PAIR) + actions.count("let")
