"""Animating a generic state."""

import pytest

STACK = """[BOOK]
Stack[X] ≙ [items : seq X]
InitStack[X] ≙ [Stack'[X] | items' = ⟨⟩]
Push[X] ≙ [ΔStack[X]; x? : X | items' = ⟨x?⟩ ⁀ items]
Pop[X] ≙ [ΔStack[X]; x! : X | items = ⟨x!⟩ ⁀ items']
"""


@pytest.mark.parametrize(
    ("start", "item"),
    [
        ("do", "3"),
        ("do InitStack", '"Emma"'),
        ("do InitStack", "{(1, 2)}"),
        ("do InitStack[ℕ]", "3"),
        ("do InitStack[BOOK]", '"Emma"'),
        ("do [Stack'[BOOK] | items' = ⟨⟩]", '"Emma"'),
    ],
)
def test_generic_operations_take_their_type_from_the_state_and_replay(stage, start, item):
    push = f"; Push[x? := {item}]\n"
    steps = f"; Pop\nexpect refused\n{push}{push}; Pop\nexpect x! = {item} ∧ items' = ⟨{item}⟩"
    stage.passes(f"{STACK}{start}\n{steps}\nsave saved")
    assert "the same results" in stage.says("reload")
    stage.passes("include saved.zscn")


def test_operations_keep_to_the_set_that_the_start_named(stage):
    stage.passes(f"{STACK}do InitStack[1 .. 2]\n; Push[x? := 3]\nexpect refused")
    enabled, disabled = stage.says("ops").split("disabled")
    assert (enabled.count("Push"), "Pop" in disabled) == (2, True)


@pytest.mark.parametrize("first", ["; Push[x? := 3]", "; Push ?"])
def test_a_type_once_settled_stays(stage, first):
    last = stage.play(f'{STACK}do InitStack\n{first}\n; Push[x? := "Emma"]')[-1]
    assert (last.command, last.outcome) == ('; Push[x? := "Emma"]', "error")


def test_instances_that_the_author_named_are_the_operations(stage):
    stage.passes(f"{STACK}Init ≙ InitStack[BOOK]\nShelve ≙ Push[BOOK]")
    structure = stage.session.animation.structure()
    assert (structure.initial, structure.operations) == ("Init", ("Shelve",))
