import doctest
import pickle
import subprocess
import sys
from functools import partial
from itertools import islice, permutations
from pathlib import Path

import pytest

import zanim


def test_a_step_has_its_inputs_outputs_and_states(desk):
    before = desk.state
    step = desk.step("Arrive", who="Ann")
    assert (step.operation, step.inputs, step.outputs) == ("Arrive", {"who": "Ann"}, {"place": 1})
    assert step.outputs["place!"] == 1
    assert step.before == before == {"queue": [], "served": set()}
    assert step.after == desk.state == {"queue": ["Ann"], "served": set()}


def test_animations_of_one_specification_are_independent(specification):
    one, other = specification.start(), specification.start()
    one.step("Arrive", who="Ann")
    assert (len(one.history), len(other.history), other.state["queue"]) == (1, 0, [])


def test_a_refusal_is_explained_and_changes_nothing(desk):
    desk.step("Arrive", who="Ann")
    with pytest.raises(zanim.Refused) as caught:
        desk.step("Arrive", who="Ann")
    refusal = pickle.loads(pickle.dumps(caught.value))
    assert refusal.schemas == {"Arrive"}
    assert "\n" not in refusal.reason
    assert "who? ∉ ran queue" in refusal.explanation
    assert "who? ∉ ran queue" in str(refusal)
    desk.undo()
    assert desk.state["queue"] == []
    with pytest.raises(zanim.Error, match="no step to undo"):
        desk.undo()


@pytest.mark.parametrize(("operation", "outcome"), [("Serve", zanim.Undefined), ("Cubes", zanim.Unknown)])
def test_no_answer_is_never_a_refusal_or_an_empty_iteration(desk, operation, outcome):
    with pytest.raises(outcome):
        desk.step(operation)
    with pytest.raises(outcome):
        list(desk.alternatives(operation))
    assert desk.history == ()


def test_no_outcome_can_be_caught_as_another():
    outcomes = zanim.Error, zanim.Refused, zanim.Undefined, zanim.Unknown
    assert not any(issubclass(one, other) for one, other in permutations(outcomes, 2))


def test_alternatives_do_not_move_until_one_is_taken(desk):
    assert list(desk.alternatives("Call")) == []
    desk.step("Arrive", who="Ann")
    desk.step("Arrive", who="Bo")
    first, second = desk.alternatives("Call")
    assert [first.outputs["who"], second.outputs["who"], len(desk.history)] == ["Ann", "Bo", 2]
    desk.take(second)
    assert desk.evaluate("who!") == "Bo"
    desk.step("Serve")
    with pytest.raises(zanim.Error, match="current state"):
        desk.take(first)


def test_alternatives_are_lazy(desk):
    assert [step.outputs["n"] for step in islice(desk.alternatives("Count"), 3)] == [0, 1, 2]


def test_alternatives_do_not_end_while_new_elements_could_have_other_names(desk, desk_text):
    with pytest.raises(zanim.Unknown, match="scopes"):
        list(desk.alternatives("Arrive", who=...))
    steps = list(zanim.parse(desk_text, scopes={"PERSON": ["Ann", "Bo"]}).start().alternatives("Arrive", who=...))
    assert [step.inputs["who"] for step in steps] == ["Ann", "Bo"]
    assert any("scope PERSON" in note for note in steps[0].notes)


def test_any_variable_can_be_given_and_an_input_solved_for(desk):
    assert desk.step("Root", {"root!": 7}, n=...).inputs == {"n": 49}
    with pytest.raises(zanim.Refused):
        desk.step("Arrive", {"queue'": ["Bo"]}, who="Ann")


def test_an_operation_may_be_a_schema_expression(desk):
    assert desk.step("Arrive semi Serve", who="Ann").after == {"queue": [], "served": {"Ann"}}


def test_every_initial_state_can_be_started():
    starts = zanim.parse("Init == [n' : 1 .. 3]").starts()
    assert [animation.state["n"] for animation in starts] == [1, 2, 3]


@pytest.mark.parametrize(
    ("arguments", "inputs", "complaint"),
    [
        (["Arive"], {}, "did you mean `Arrive`"),
        (["Arrive"], {}, r"needs a value for who\?.*who=\.\.\."),
        (["Arrive"], {"whom": "Ann"}, r"no input 'whom': did you mean 'who\?'"),
        (["Arrive"], {"who": "Ann", "place": 1}, "did you mean 'place!'"),
        (["Arrive"], {"who": "Ann", "queue": []}, "queue is the current state"),
        (["Arrive", {"who?": "Bo"}], {"who": "Ann"}, "given twice"),
        (["Arrive", "Ann"], {}, "by name"),
        ([None], {}, "as a str"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(desk, arguments, inputs, complaint):
    with pytest.raises(zanim.Error, match=complaint):
        desk.step(*arguments, **inputs)


def test_evaluate_gives_a_value_or_a_truth_or_raises(desk):
    assert desk.evaluate("capacity - # queue") == 2
    assert desk.evaluate("served = {}") is True
    with pytest.raises(zanim.Undefined, match="head"):
        desk.evaluate("head queue")
    for text in ("# qeue", "qeue = <<>>"):
        with pytest.raises(zanim.Error, match="did you mean `queue`"):
            desk.evaluate(text)


def test_a_constant_that_was_chosen_can_be_read(desk_text):
    specification = zanim.parse(desk_text)
    chosen = specification.evaluate("capacity")
    assert specification.constants == {"capacity": chosen}


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"constants": {"capacity": 9}}, "cannot have this value"),
        ({"constants": {"capacty": 2}}, "did you mean `capacity`"),
        ({"constants": 2}, "must be a dict"),
        ({"scopes": {"KIND": 2}}, "not a given set"),
        ({"scopes": {"PERSON": -1}}, "size of a scope"),
        ({"scopes": {"PERSON": "Ann"}}, "give a set"),
        ({"timeout": float("nan")}, "above 0"),
        ({"timeot": 1}, "did you mean `timeout`"),
    ],
)
def test_a_wrong_setting_says_what_is_wrong(desk_text, settings, complaint):
    with pytest.raises(zanim.Error, match=complaint):
        zanim.parse(desk_text, **settings)


def test_files_are_loaded_as_one_and_their_mistakes_located(tmp_path):
    (tmp_path / "a.z").write_text("a == 1\n")
    (tmp_path / "b.z").write_text("\nb == a + 1\n")
    assert zanim.load(tmp_path / "a.z", str(tmp_path / "b.z")).evaluate("b") == 2
    with pytest.raises(zanim.Error, match=r"b\.z:2:6"):
        zanim.load(tmp_path / "b.z")
    with pytest.raises(zanim.Error, match="cannot read"):
        zanim.load(tmp_path / "c.z")


def test_html_holds_the_users_text_as_text(desk, specification):
    name = "<b>Ann & Bo</b>"
    step = desk.step("Arrive", who=name)
    with pytest.raises(zanim.Refused) as caught:
        desk.step("Arrive", who=name)
    table = zanim.parse(f'[P]\nInit == [f\' : P <-> P | f\' = {{"{name}" |-> "x"}}]').start()
    for shown in (desk, desk.state, step, step.inputs, caught.value, table):
        html = shown._repr_html_()
        assert "&lt;b&gt;Ann &amp; Bo&lt;/b&gt;" in html
        assert "<b>" not in html
    assert "who? : PERSON" in specification._repr_html_()


def test_the_recursion_limit_is_left_as_it_was(desk_text, request):
    request.addfinalizer(partial(sys.setrecursionlimit, sys.getrecursionlimit()))
    sys.setrecursionlimit(1234)
    desk = zanim.parse(desk_text, constants={"capacity": 2}).start()
    assert desk.step("Arrive", who="Ann").notes == ()
    with pytest.raises(zanim.Refused):
        desk.step("Arrive", who="Ann")
    assert (desk.state["queue"], sys.getrecursionlimit()) == (["Ann"], 1234)


def test_importing_costs_nothing_until_a_name_is_used():
    program = "import sys, zanim.pytest_plugin; print(sorted(m for m in sys.modules if m.startswith('zanim')))"
    root = Path(zanim.__file__).parents[1]
    shown = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True, check=True)
    assert shown.stdout.strip() == "['zanim', 'zanim.pytest_plugin']"


def test_the_exports_are_the_public_classes():
    assert [getattr(zanim, name).__name__ for name in zanim.__all__] == zanim.__all__
    assert isinstance(zanim.load("birthday").start(), zanim.Animation)
    assert not hasattr(zanim, "Engine")
    assert doctest.testmod(zanim, verbose=False) == (0, 4)
