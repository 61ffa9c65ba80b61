"""Reading commands, and the commands that neither step nor check."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from tests.scenarios.stage import START, TWO_MEMBERS
from zanim.scenarios.commands import COMMANDS
from zanim.scenarios.playing import play_file
from zanim.scenarios.session import Session
from zanim.scenarios.settings import SETTINGS

NAMES = sorted({command.name for command in COMMANDS.values()})
MANUAL = Path(__file__).parents[2] / "docs" / "scenarios.md"


def test_a_command_goes_on_while_its_brackets_are_open(stage):
    events = stage.passes('% first\n\nchecktrue {1, % one (\n  2} = 1 .. 2 % two\nchecktrue "50% (" ≠ "x"\necho 5% (')
    assert [(event.line, event.outcome) for event in events] == [(3, "ok"), (5, "ok"), (6, None)]
    assert events[-1].message == "5% ("


def test_an_unclosed_bracket_is_an_error_where_it_starts(stage):
    last = stage.play("echo one\neval (1 +\n2\n")[-1]
    assert (last.line, last.outcome) == (2, "error")


def test_an_error_points_into_the_script(stage):
    span = stage.play(START + '; Join[who? := "ann",\n  fee? := {1}]')[-1].diagnostics[0].span
    assert (Path(span.source.name).name, span.line, span.column) == ("test.zscn", 4, 11)


@pytest.mark.parametrize(
    "paragraph",
    ["n == 3", "\\begin{zed}\n  n == 3\n\\end{zed}", "\\begin{axdef}\n  n : \\nat\n\\where\n  n = 3\n\\end{axdef}"],
)
def test_a_paragraph_can_be_typed_in_place(stage, paragraph):
    assert stage.passes(f"{paragraph}\nchecktrue n = 3")[-1].outcome == "ok"


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
def test_a_scenario_may_be_saved_by_any_editor(stage, encoding, newline):
    text = START + "; Join[who? := “Zoë”, fee? := 1]\nexpect cash’ = 1\n"
    Path("t.zscn").write_bytes(text.replace("\n", newline).encode(encoding))
    assert list(play_file(stage.session, Path("t.zscn")))[-1].outcome == "ok"
    assert stage.state["members"] == {"Zoë"}


def test_pop_removes_one_paragraph_and_reset_all(stage):
    stage.passes(START + "pop")
    assert "Spend" not in stage.session.animation.specification.globals
    assert stage.enter("; Raffle").outcome == "refused"
    stage.enter("reset")
    assert (stage.enter("pop").outcome, stage.session.animation.state) == ("error", None)


def test_load_finds_a_bundled_specification_unless_one_is_beside_the_script(stage):
    stage.passes("load birthday\ndo InitBirthdayBook")
    stage.write("birthday.tex", "\\begin{zed} mine == 1 \\end{zed}")
    stage.passes("load birthday\nchecktrue mine = 1")


def test_load_takes_several_files_as_one_text(stage):
    stage.write("a.zed", "\\begin{zed} a == b + 1 \\end{zed}")
    stage.write("b c.zed", "\\begin{zed} b == 1 \\end{zed}")
    stage.passes('load a.zed "b c.zed"\nchecktrue a = 2')
    stage.passes("load b c.zed\nchecktrue b = 1")


def test_let_keeps_the_value_that_it_was_given(stage):
    stage.passes(TWO_MEMBERS + "let had == cash\nlet none == ∅\n; Spend\nchecktrue had = 3 ∧ inside = none ∧ 1 ∉ none")


@pytest.mark.parametrize("command", ["let cash == 1", "let Club == 1", "let x = 1", "let 1 == 1", "let rate == 9"])
def test_let_refuses_what_it_cannot_bind(stage, command):
    last = stage.play(f"{START}\\begin{{axdef}} rate : 2 \\upto 5 \\end{{axdef}}\n{command}")[-1]
    assert (last.command, last.outcome) == (command, "error")


def test_a_loose_constant_is_reported_and_can_be_pinned(stage):
    events = stage.passes("\\begin{axdef} rate : 2 \\upto 5 \\end{axdef}\neval rate\nlet rate == 4\nchecktrue rate = 4")
    assert "rate" in " ".join(events[1].notes)


def test_a_scope_counts_the_elements_in_use(stage):
    stage.passes(TWO_MEMBERS + "scope PERSON 3\nscope ℤ 2")
    assert stage.session.animation.scopes == {"PERSON": {"ann", "bob", "PERSON1"}, "ℤ": {0, 1}}
    stage.enter("scope ℤ off")
    assert list(stage.session.animation.scopes) == ["PERSON"]


def test_a_refusal_that_rests_on_a_scope_says_so(stage):
    refusal = stage.passes(TWO_MEMBERS + 'scope PERSON == {"ann", "bob"}\n; Join ?\nexpect refused')[-2]
    assert "PERSON" in " ".join(refusal.notes)


@pytest.mark.parametrize(
    "command",
    [
        *("scope PERSON", "scope Club 3", "scope PERSON x", "scope PERSON == {1}", "scope ℤ == ℕ"),
        *("set markup html", "set timeout 0", "set setsize -1", "set colour on", "set init Nothing"),
        *("state x", "undo 2", "eval", "expect", "load", "include", "save", "help me", ";", "ops 1", "invariant 3"),
    ],
)
def test_a_misused_command_is_a_located_error(stage, command):
    last = stage.play(START + command)[-1]
    assert (last.outcome, last.diagnostics[0].span.line) == ("error", 3)


def test_settings_take_effect(stage):
    stage.passes("set markup latex\nset timeout 2.5\nset setsize 7\nset searchsize 8\nset symmetry off\nset undo 5")
    assert (stage.session.animation.limits, stage.session.symmetry) == ((2.5, 7, 8), False)
    assert stage.says("eval {1}").startswith("\\{")


def test_eval_takes_an_expression_or_a_predicate(stage):
    stage.passes(TWO_MEMBERS)
    assert [stage.says(line) for line in ("eval cash * 2", "eval cash = 3", "evalp cash = 4")] == ["6", "true", "false"]


@pytest.mark.parametrize("markup", ["unicode", "latex", "ascii"])
@pytest.mark.parametrize("schema", ["Enter", "Hidden"])
def test_a_shown_schema_reads_back_with_the_same_meaning(stage, markup, schema):
    hidden = "Hidden ≙ (Enter ⨟ Raffle) ⧹ (winner!)"
    box = stage.passes(f"{START}{hidden}\nset markup {markup}\nshow {schema}")[-1].message
    assert "Club" not in box
    same = f"checktrue ∀ members, members', inside, inside' : ℙ PERSON; who? : PERSON • Copy ⇔ {schema}"
    stage.passes(f"load club.zed\n{hidden}\n{box.replace(schema, 'Copy')}\nscope PERSON 2\n{same}")


def test_show_says_what_was_recognised_and_set_overrides_it(stage):
    stage.passes("load club.zed\nRich ≙ [Till' | cash' = 9]")
    assert {"state: Club, Till", "initial schema: InitClub"} <= set(stage.says("show").splitlines())
    stage.enter("set init Rich")
    assert {"initial schema: Rich", "operations: Spend"} <= set(stage.says("show").splitlines())


def test_why_explains_the_last_refusal_with_its_place(stage):
    stage.passes(START + '; Enter[who? := "cy"]\nexpect refused')
    assert re.search(r"club\.zed:\d+", stage.says("why"))


def test_plan_and_showp_describe_without_moving(stage):
    stage.passes(START)
    assert "members'" in stage.says("plan Join")
    assert "members" in stage.says("showp Club")
    assert len(stage.session.animation.history.steps) == 1


def test_a_misspelt_command_gets_the_nearest_one(stage):
    assert "did you mean `expect`?" in stage.says("expcet 1 = 1")


def test_a_fault_in_zanim_is_an_error_event(stage, monkeypatch):
    monkeypatch.delenv("ZANIM_TRACEBACK")
    monkeypatch.setattr("zanim.scenarios.helping.echo", lambda *_: 1 / 0)
    assert stage.enter("echo hello").diagnostics[0].code == "internal"


@pytest.mark.parametrize("name", NAMES)
def test_every_command_has_a_handler_help_and_a_line_in_the_manual(stage, name):
    module, function = COMMANDS[name].handler.split(".")
    assert callable(getattr(import_module(f"zanim.scenarios.{module}"), function))
    assert COMMANDS[name].example in stage.says(f"help {name}")
    assert f"`{name}" in MANUAL.read_text(encoding="utf-8")


def test_every_setting_is_in_the_manual():
    assert [name for name in SETTINGS if f"`set {name}" not in MANUAL.read_text(encoding="utf-8")] == []


def test_the_scenarios_in_the_manual_pass(stage):
    scenarios = re.findall(r"```zscn\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    assert scenarios
    for scenario in scenarios:
        stage.passes(scenario)


@pytest.mark.parametrize("name", [name for name in NAMES if COMMANDS[name].argument in ("term", "schema", "setting")])
def test_the_examples_in_help_run_on_the_birthday_book(stage, name):
    stage.session = Session()
    for command in ("load birthday", "do", '; AddBirthday[name? := "Bo", date? := "1 May"]', "scope NAME 2"):
        stage.enter(command)
    assert stage.enter(COMMANDS[name].example).outcome not in ("error", "failed")


def test_a_command_goes_on_after_a_comma_but_not_after_a_thin_space(stage):
    events = stage.passes("checktrue ∀ a, % both\n  b : {1} • a = b\nchecktrue 1 = 1 \\,\nchecktrue true")
    assert [event.line for event in events] == [1, 3, 4]


def test_pinning_a_constant_that_the_state_rests_on_warns(stage):
    events = stage.passes("axdef\n  k : 1 .. 2\nend\nlet k == 1\ndo [x : ℕ | x = k]\nlet k == 1\nlet k == 2")
    assert [len(event.diagnostics) for event in events if event.name == "let"] == [0, 0, 1]


def test_a_chosen_constant_outlasts_a_new_scope(stage):
    stage.passes('[A]\naxdef\n  k : A\nend\ndo [x : A | x = k]\nscope A == {"A0", x}\nchecktrue x = k')


def test_a_free_type_goes_on_after_a_bar(stage):
    stage.passes("T ::= one |\n  two\nchecktrue # T = 2")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("# members", "eval # members"),
        ("enter", "did you mean `Enter`?"),
        ('Enter("ann")', "; Enter[who? := ...]"),
        ('Enter[who? = "ann"]', "; Enter[who? := ...]"),
    ],
)
def test_a_line_that_is_no_command_gets_a_hint(stage, line, hint):
    stage.passes(TWO_MEMBERS)
    assert hint in stage.says(line)


def test_the_prompt_takes_a_bare_term_or_operation(stage):
    stage.passes(TWO_MEMBERS)
    stage.session.interactive = True
    assert [stage.says(line) for line in ("cash + 1", "cash = 3", "7")] == ["4", "true", "7"]
    assert stage.enter('Enter[who? := "ann"]').outcome == "solution"
    assert stage.says("?") == stage.says("help")
    assert "started afresh" in stage.says("do Enter")
