"""Recognising the state, the initial schema and the top-level operations."""

import pytest

from zanim.animation.animation import Animation
from zanim.syntax.source import Source

COUNTER = ["Counter ≙ [n : ℕ]", "Up ≙ [ΔCounter | n' = n + 1]"]


def animation_of(*paragraphs):
    animation = Animation()
    for paragraph in paragraphs:
        animation.define(Source("<test>", paragraph))
    return animation


@pytest.mark.parametrize(
    "name", ["Init", "InitCounter", "CounterInit", "CounterINIT", "ContadorInicial", "Anfangszustand"]
)
@pytest.mark.parametrize("body", ["[Counter' | n' = 0]", "[Counter | n = 0]", "[ΔCounter | n' = 0]"])
def test_an_initial_schema_is_known_by_its_name(name, body):
    structure = animation_of(*COUNTER, "Small ≙ [Counter | n < 3]", f"{name} ≙ {body}").structure()
    assert (structure.states, structure.initial, structure.operations) == (("Counter",), name, ("Up",))


def test_an_initial_schema_is_known_by_having_only_an_after_state():
    assert animation_of(*COUNTER, "Nought ≙ [Counter' | n' = 0]").structure().initial == "Nought"


def test_a_name_that_merely_contains_init_is_an_operation():
    structure = animation_of(*COUNTER, "Definite ≙ [ΞCounter]", "StartOver ≙ [ΔCounter | n' = 0]").structure()
    assert (structure.initial, structure.operations) == (None, ("Up", "Definite", "StartOver"))


def test_the_initial_schema_is_the_one_that_includes_the_others():
    structure = animation_of(
        *COUNTER,
        "Lamp ≙ [on : 0 .. 1]",
        "Flick ≙ [ΔLamp | on' = 1 - on]",
        "InitCounter ≙ [Counter' | n' = 0]",
        "InitLamp ≙ [Lamp' | on' = 0]",
        "InitBoth ≙ InitCounter ∧ InitLamp",
        "Test ≙ InitBoth ⨟ Up",
    ).structure()
    assert structure == (("Counter", "Lamp"), structure.variables, "InitBoth", ("Up", "Flick"))


def test_parts_of_an_operation_are_not_top_level_but_steps_of_a_composition_are():
    structure = animation_of(
        *COUNTER,
        "Init ≙ [Counter' | n' = 0]",
        "DownOk ≙ [ΔCounter | n' = n - 1]",
        "AtZero ≙ [ΞCounter | n = 0]",
        "Down ≙ DownOk ∨ AtZero",
        "Twice ≙ Up ⨟ Up",
        "CanGoUp ≙ pre Up",
        "Read ≙ [Counter; n! : ℕ | n! = n]",
    ).structure()
    assert structure.operations == ("Up", "Down", "Twice", "Read")


def test_a_promoted_operation_is_top_level_and_its_local_one_is_not():
    structure = animation_of(
        *COUNTER,
        "Bank ≙ [all : ℕ ⇸ Counter]",
        "InitCounter ≙ [Counter' | n' = 0]",
        "InitBank ≙ [Bank' | all' = ∅]",
        "Frame ≙ [ΔBank; ΔCounter; i? : ℕ | θCounter = all i? ∧ all' = all ⊕ {i? ↦ θCounter'}]",
        "UpOne ≙ ∃ ΔCounter • Frame ∧ Up",
    ).structure()
    assert (structure.initial, structure.operations) == ("InitBank", ("UpOne",))


def test_the_initial_schema_is_that_of_the_level_that_was_started():
    bank = ["Bank ≙ [all : ℙ ℕ]", "InitBank ≙ [Bank' | all' = ∅]", "A ≙ [ΞBank]", "B ≙ [ΔBank]"]
    animation = animation_of(*COUNTER, "InitCounter ≙ [Counter' | n' = 0]", *bank)
    assert animation.structure().initial == "InitBank"
    animation.take(animation.request(animation.read("InitCounter"), starts=True))
    assert animation.structure().initial == "InitCounter"


def test_the_operations_follow_the_state_that_was_started():
    animation = animation_of(*COUNTER, "Init ≙ [Counter' | n' = 0]", "Lamp ≙ [on : 0 .. 1]", "Flick ≙ [ΔLamp]")
    animation.take(animation.request(animation.read("Lamp"), starts=True))
    assert animation.structure().operations == ("Flick",)
