import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from zanim.checker.types import Given
from zanim.repl.completing import for_answer, for_command


@pytest.fixture
def tab(session, play):
    play("load shelf.z", "do", '; Buy[book? := "War, and [Peace", cover? := soft]')
    play('; Lend[book? := "Emma", to_whom? := "Ann"]')
    play("Swap == [old?, new? : BOOK]")
    return lambda text: [text[: len(text) - one.replaced] + one.text for one in for_command(session, text)]


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("his", ["history"]),
        ("sa", ["save "]),
        ("Reco", ["Recommend"]),
        ("help und", ["help undo"]),
        ("set mar", ["set markup "]),
        ("set markup l", ["set markup latex"]),
        ("set init I", ["set init InitShelf"]),
        ("do ", ["do InitShelf"]),
        ("do Sh", ["do Shelf"]),
        ("; ", ["; Buy", "; Lend", "; Recommend"]),
        (";le", [";Lend"]),
        ("using Buy, L", ["using Buy, Lend"]),
        ("; Buy[", ["; Buy[book? := ", "; Buy[cover? := "]),
        ('; Buy[book? := "a, [b", ', ['; Buy[book? := "a, [b", cover? := ']),
        ("Buy[cover? := ", ["Buy[cover? := hard", "Buy[cover? := soft"]),
        ("; Swap[", ["; Swap[old? := ", "; Swap[new? := "]),
        ("; Recommend[b", ["; Recommend[book! := "]),
        ("; (Buy and Lend)[t", ["; (Buy and Lend)[to_whom? := "]),
        ("; Lend[to\\_whom? := ", ['; Lend[to\\_whom? := "Ann"']),
        ('; Lend[book? := "W', ['; Lend[book? := "War, and [Peace"']),
        ("; Lend[book? := em", ['; Lend[book? := "Emma"']),
        ('; Lend[onLoan\' := {"Emma" |-> "A', ['; Lend[onLoan\' := {"Emma" |-> "Ann"']),
        ("fix t", ["fix to_whom? := "]),
        ("scope R", ["scope READER"]),
        ("eval sto", ["eval stock"]),
        ("eval li", ["eval limit"]),
        ("eval stock subsete", ["eval stock subseteq"]),
        ('eval "E', ['eval "Emma"']),
        ("expect refu", ["expect refused"]),
        ("expect refused by Sh", ["expect refused by Shelf"]),
        ("eval 1 \\mapsto", ["eval 1 ↦"]),
        ("eval 1 \\maps", ["eval 1 ↦"]),
        ("eval 1 \\in", ["eval 1 ∈"]),
        ("eval a \\subsete", ["eval a ⊆"]),
        ("eval 1 |->", ["eval 1 ↦"]),
        ("; Buy \\land", ["; Buy ∧"]),
        ("schema S\n  x : \\power", ["schema S\n  x : ℙ"]),
        ("schema S\n  Delta She", ["schema S\n  Delta Shelf"]),
        ("eval 1 % sto", []),
        ("undo ", []),
    ],
)
def test_what_tab_offers(tab, typed, completed):
    assert tab(typed) == completed


def test_paths_are_of_the_kind_that_the_command_wants(tab, folder):
    (folder / "my work").mkdir()
    for name in ("my work/a.tex", "my work/a.pdf", "my work/a.zscn", "my work/.a.tex"):
        (folder / name).touch()
    assert tab("load my") == ["load my work/"]
    assert tab("load my work/") == ["load my work/a.tex"]
    assert tab("include my work/") == ["include my work/a.zscn"]
    assert tab("load my work/a.p") == ["load my work/a.pdf"]
    assert tab("load birth") == ["load birthday"]
    assert tab("load nowhere/") == []


def test_names_are_offered_in_the_markup_in_use(tab, play):
    play("set markup latex")
    assert tab("; Lend[t") == ["; Lend[to\\_whom? := "]


def test_an_answer_is_offered_the_bindings_in_the_state(session, play):
    play("Pair == [a, b : NAT]", "do [s : POW Pair | s = {(a == 1, b == 2)}]")
    (offered,) = for_answer(session, session.animation.state.types["s"].element, "")
    assert play(f"checktrue {offered.text} in s") == ["ok"]


def test_an_answer_is_offered_the_elements_of_a_scope(session, play):
    play("[ROOM]", "scope ROOM 2")
    assert [one.text for one in for_answer(session, Given("ROOM"), "")] == ['"ROOM1"', '"ROOM2"']


PIECES = ["; ", "do ", "eval ", "expect ", "fix ", "set ", "load ", "Buy", "book?", ":=", "hard", " ", "\\in", "~"]


@settings(derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(pieces=st.lists(st.sampled_from([*PIECES, *'[](){},"\\%\n\0_⟨é']), max_size=8))
def test_any_text_can_be_completed(tab, session, pieces):
    text = "".join(pieces)
    assert all(0 <= one.replaced <= len(text) for one in for_command(session, text))
