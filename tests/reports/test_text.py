"""Events as text, and values as tables."""

import pytest

from tests.scenarios.stage import START, TWO_MEMBERS
from zanim.reports.tables import Layout, laid_out, width_of
from zanim.reports.text import event_lines, folded


def shown(stage, command, width=80):
    return event_lines(stage.enter(command), width)


def test_a_step_shows_its_outputs_and_what_changed(stage):
    stage.passes(TWO_MEMBERS)
    lines = shown(stage, '; Join[who? := "cy", fee? := 1]')
    assert sorted(lines) == ["cash' = 4", 'members\' = members ∪ {"cy"}', "reply! = welcome"]


def test_a_step_that_changes_nothing_says_so(stage):
    stage.passes(START)
    assert shown(stage, "; ΞClub") == ["no change"]


def test_curr_shows_the_whole_state(stage):
    stage.passes(TWO_MEMBERS)
    assert {line.split(" = ")[0] for line in shown(stage, "curr")} == {"cash", "inside", "members", "reply!"}


def test_a_refusal_has_one_line_unasked(stage):
    stage.passes(START)
    [line] = shown(stage, '; Enter[who? := "cy"]', width=200)
    assert line.startswith("refused: ") and "who?" in line


def test_a_relation_that_does_not_fit_is_an_aligned_table(stage):
    assert shown(stage, 'eval {"a" ↦ 1, "日本" ↦ 2, "a longer one" ↦ 3}', width=24) == [
        "{",
        '  "a"            ↦ 1,',
        '  "a longer one" ↦ 3,',
        '  "日本"         ↦ 2',
        "}",
    ]


def test_a_long_value_is_elided_with_the_command_that_shows_all(stage):
    lines = shown(stage, "do [f' : ℕ ↔ ℕ | f' = {i : 1 .. 100 • 2 * i ↦ i}]")
    assert lines[-2] == "  ... 88 more; `eval f` shows all"
    assert len(shown(stage, "eval f")) == 102


@pytest.mark.parametrize("markup", ["unicode", "latex", "ascii"])
@pytest.mark.parametrize(
    "expression",
    [
        "{i : 1 .. 60 • 2 * i}",
        "{i : 1 .. 20 • (2 * i, (i, -i))}",
        "{i : 1 .. 20 • ((i, i), -i)}",
        '{i : 1 .. 20 • (i, "x", {i})}',
        "λ i : 1 .. 40 • i * i",
        "{i : 1 .. 9 • ⦉ a == i, b == ⟨i⟩ ⦊}",
        "{0 ↦ {i : 1 .. 40 • 2 * i}}",
        "⦉ a == {i : 1 .. 40 • 2 * i}, b == 1 ⦊",
    ],
)
def test_a_value_keeps_to_the_width_and_reads_back(stage, expression, markup):
    animation = stage.session.animation
    value, type_ = animation.evaluate(animation.read(expression))
    lines = laid_out("", value, type_, Layout(markup, 50, None))
    assert max(map(width_of, lines)) <= 50
    assert animation.evaluate(animation.read("\n".join(lines))).value == value


@pytest.mark.parametrize("markup", ["unicode", "latex", "ascii"])
def test_a_change_reads_back_as_a_true_expectation(stage, markup):
    stage.passes(f"set markup {markup}\ndo [s' : ℙ ℕ | s' = {{i : 1 .. 99 • 2 * i}}]")
    lines = shown(stage, "; [s, s' : ℙ ℕ | s' = (s ∖ {2, 4}) ∪ {1}]")
    assert len(lines) == 1
    assert stage.enter(f"expect {lines[0]}").outcome == "ok"


def test_a_long_line_is_folded_at_spaces_outside_its_strings():
    assert folded('  because x = "a b c d" and more', 16) == ["  because x =", '      "a b c d"', "      and more"]
