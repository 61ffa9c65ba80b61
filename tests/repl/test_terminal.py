"""The prompt, driven through a pseudo-terminal."""

import json
import re
import stat

import pytest

from zanim.cli.main import main

pytest.importorskip("termios")

from tests.repl.terminal import CTRL_C, CTRL_D, ENTER, TAB, UP, Terminal

# Nothing but Ctrl-C ends this within a test's patience.
ENDLESS = "evalp exists a, b, c : 1 .. 90000 @ a * a * a + b * b * b = c * c * c"
COLOUR_CODE = r"\x1b\[(?:\d+;)*(?:[349]\d|10\d)[;m]"


@pytest.fixture
def start(folder):
    opened = []

    def open_terminal(*arguments, **settings):
        opened.append(Terminal(folder, *arguments, **settings))
        opened[-1].wait_for_prompt()
        return opened[-1]

    yield open_terminal
    for terminal in opened:
        terminal.close()


def test_tab_completes_a_whole_session(start):
    terminal = start()
    terminal.press(f"lo{TAB}she{TAB}")
    terminal.wait_for_line("zanim> load shelf.z")
    terminal.enter("")
    terminal.enter(f"do {TAB}")
    terminal.press(f'; L{TAB}[b{TAB}{TAB}, {TAB}"Ann"]')
    terminal.wait_for_line('zanim> ; Lend[book? := "Emma", to_whom? := "Ann"]')
    assert terminal.enter("") == 'onLoan\' = {"Emma" ↦ "Ann"}'
    terminal.press(f"eval 1 \\mapsto{TAB} # onL{TAB}")
    terminal.wait_for_line("zanim> eval 1 ↦ # onLoan")
    assert terminal.enter("") == "(1, 1)"


def test_enter_takes_a_choice_from_the_menu_without_running_it(start):
    terminal = start()
    terminal.press(f"re{TAB}")
    terminal.wait_for("Forget everything")
    terminal.press(TAB + TAB + ENTER + " % not yet")
    terminal.wait_for_line("zanim> reset % not yet")


def test_a_missing_input_is_asked_for_until_it_is_right(start):
    terminal = start("shelf.z")
    terminal.enter("do")
    terminal.enter("; Buy", "  book? : BOOK :=")
    terminal.wait_for("in quotes")
    assert "error[" in terminal.enter("42", "  book? : BOOK :=")
    terminal.enter('"Ulysses"', "  cover? : COVER :=")
    assert '"Ulysses" ↦ soft' in terminal.enter(f"s{TAB}")


@pytest.mark.parametrize("key", [CTRL_C, CTRL_D])
def test_a_question_can_be_abandoned(start, key):
    terminal = start("shelf.z")
    terminal.enter("do")
    terminal.enter("; Buy", "  book? : BOOK :=")
    terminal.press(key)
    terminal.wait_for_prompt()
    assert terminal.enter("history") == "1. do InitShelf"


def test_a_constant_that_cannot_be_found_is_asked_for(start, folder):
    (folder / "cubes.z").write_text("axdef\n  n : NAT\nwhere\n  n * n mod 1000003 = 123457 * 123457 mod 1000003\nend\n")
    terminal = start("cubes.z")
    terminal.enter("set searchsize 20")
    terminal.enter("eval n + 1", "  n : ℤ :=")
    assert "n cannot have this value" in terminal.enter("5", "  n : ℤ :=")
    assert terminal.enter("123457").splitlines()[0] == "123458"
    assert terminal.enter("let") == "n == 123457"


@pytest.mark.parametrize("term", ["xterm", "dumb"])
def test_ctrl_c_stops_an_evaluation_and_keeps_the_state(start, folder, term):
    (folder / "long.zscn").write_text(f"set timeout 9999\necho under way\n{ENDLESS}\n")
    terminal = start("shelf.z", TERM=term)
    terminal.enter("do")
    terminal.enter('; Buy[book? := "Ulysses", cover? := soft]')
    terminal.press("include long.zscn" + ENTER)
    terminal.wait_for("under way")
    terminal.press(CTRL_C)
    terminal.wait_for("interrupted; the state is kept")
    terminal.wait_for_prompt()
    assert terminal.enter("eval dom stock") == '{"Emma", "Ulysses"}'


def test_ctrl_c_discards_a_line_and_ctrl_d_leaves(start):
    terminal = start()
    terminal.enter("eval {1,", "  ...>")
    terminal.press(CTRL_C)
    terminal.wait_for_prompt()
    assert terminal.enter("eval 2") == "2"
    terminal.press(CTRL_D)
    assert terminal.exit_status() == 0


def test_a_saved_session_replays_to_the_same_choice(start, capsys):
    terminal = start("shelf.z")
    terminal.enter("do")
    terminal.enter("; Buy[cover? := soft]", "  book? : BOOK :=")
    terminal.enter('"Ulysses"')
    assert '"Emma"' in terminal.enter("; Recommend")
    assert '"Ulysses"' in terminal.enter("next")
    terminal.enter("save visit.zscn")
    terminal.press("quit" + ENTER)
    assert terminal.exit_status() == 0

    assert main(["run", "--json", "visit.zscn"]) == 0
    events = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [event["values"] for event in events if "values" in event][-1]["book!"] == "Ulysses"


@pytest.mark.parametrize("term", ["xterm", "dumb"])
def test_a_paragraph_continues_until_it_is_closed(start, term):
    terminal = start(TERM=term)
    for line in ("schema Small", "  n : 1 .. 9", "", "where", "  n * n = 49"):
        terminal.enter(line, "  ...>")
    assert terminal.enter("end") == "defined Small"
    assert terminal.enter("do Small") == "n = 7"


def test_a_paste_runs_each_of_its_commands(start):
    terminal = start("shelf.z")
    shown = terminal.enter('\x1b[200~do\r; Buy\r"Ulysses"\rsoft\reval 100 +\\# stock\x1b[201~')
    assert shown.splitlines()[-2:] == ["zanim> eval 100 +\\# stock", "102"]


def test_commands_are_remembered_between_runs(start, folder):
    start().enter("eval 6 * 7")
    (history,) = (folder / ".home").rglob("history")
    assert stat.S_IMODE(history.stat().st_mode) == 0o600
    terminal = start()
    # The history loads just after the prompt is drawn, and is there by the time that a key has been echoed.
    terminal.press("%")
    terminal.wait_for_line("zanim> %")
    terminal.press(UP)
    terminal.wait_for_line("zanim> eval 6 * 7")


def test_the_prompt_works_where_history_cannot_be_kept(start, folder):
    terminal = start(HOME=str(folder / "shelf.z"))
    assert terminal.enter("eval 6 * 7") == "42"


def test_a_file_with_a_mistake_can_be_mended_and_reloaded(start, folder):
    good = (folder / "shelf.z").read_text()
    (folder / "shelf.z").write_text(good.replace("dom stock", "dom stok", 1))
    terminal = start("shelf.z")
    terminal.wait_for("mend shelf.z, then `reload`")
    assert "did you mean `stock`?" in terminal.text
    (folder / "shelf.z").write_text(good)
    terminal.enter("reload")
    terminal.enter("do")
    terminal.wait_for("shelf.z | step 1: InitShelf")


def test_typing_is_highlighted(start):
    terminal = start("shelf.z")
    terminal.press('; Buy[book? := "x"]')
    terminal.wait_for_line('zanim> ; Buy[book? := "x"]')
    assert [terminal.colour_of(text) for text in ("Buy", '"x"', "]")] == ["blue", "green", "default"]
    assert re.search(COLOUR_CODE, terminal.raw)


def test_there_is_no_colour_under_no_color(start):
    terminal = start("shelf.z", NO_COLOR="1")
    terminal.enter('; Buy[book? := "x"]')
    terminal.press(f"re{TAB}")
    terminal.wait_for("Forget everything")
    assert not re.search(COLOUR_CODE, terminal.raw)


def test_a_dumb_terminal_gets_no_escape_codes(start):
    terminal = start("shelf.z", TERM="dumb")
    terminal.enter("do")
    terminal.enter("; Lend[book? := 3]")
    terminal.enter('; Lend[book? := "Emma"]', "  to_whom? : READER :=")
    assert terminal.enter('"Zoë"') == 'onLoan\' = {"Emma" ↦ "Zoë"}'
    assert "\x1b" not in terminal.raw


def test_a_terminal_without_unicode_gets_ascii(start):
    terminal = start(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    terminal.press(f"eval {{1 ↦ 5, 3 \\maps{TAB} 4}}")
    assert terminal.enter("") == "{1 |-> 5, 3 |-> 4}"
    assert terminal.raw.isascii()


def test_tables_follow_the_width_of_the_terminal(start):
    terminal = start(columns=100)
    squares = "eval (lambda n : 8 .. 13 @ n * n)"
    assert len(terminal.enter(squares).splitlines()) == 1
    terminal.child.setwinsize(terminal.screen.lines, 45)
    assert terminal.enter(squares).splitlines()[2:4] == ["  9  ↦ 81,", "  10 ↦ 100,"]
