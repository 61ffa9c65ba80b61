import pytest

pytest.importorskip("termios")

from tests.docs.transcripts import Exchange, Player, rewritten
from tests.repl.terminal import ROOT

PAGES = ["README.md", "docs/tutorial.md", "docs/prompt.md", "docs/python.md"]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_shows_what_really_happens(name, tmp_path):
    exchanges = Player(tmp_path).play((ROOT / name).read_text("utf-8"))
    assert exchanges, "the page has no transcript"
    wrong = [str(exchange) for exchange in exchanges if not exchange.agrees]
    assert not wrong, "\n\n".join([*wrong, f"If the real output is right: python -m tests.docs.transcripts {name}"])


@pytest.mark.parametrize(
    ("shown", "agrees"),
    [
        (["one", "two words", "three"], True),
        (["one", "..."], True),
        (["...", "two ...", "three", "..."], True),
        (["one", "three"], False),
        (["one", "two", "three"], False),
        (["one ...", "three"], False),
        ([], False),
    ],
)
def test_only_dots_leave_output_out(shown, agrees):
    assert Exchange(0, "$ zanim", shown, ["one", "two words", "three"]).agrees is agrees


PAGE = """
```z file=a.z
n == 1
```
```console
zanim> load a.z
...
zanim> eval n
7
```
```diff file=a.z
-n == 1
+n == 2
```
```console
zanim> reload
...
zanim> eval n
2
```
"""


def test_a_wrong_output_is_found_and_can_be_rewritten(tmp_path):
    exchanges = Player(tmp_path).play(PAGE)
    assert [exchange.agrees for exchange in exchanges] == [True, False, True, True]
    assert rewritten(PAGE, exchanges) == PAGE.replace("\n7\n", "\n1\n")


def test_a_wrong_python_result_is_found(tmp_path):
    with pytest.raises(AssertionError, match="Expected"):
        Player(tmp_path).play("```pycon\n>>> 1 + 1\n3\n```\n")
