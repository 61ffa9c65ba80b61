"""What is shown around the line being typed, and when that line is whole."""

import os

import pytest

from zanim.repl.highlighting import classified
from zanim.repl.reading import is_ready
from zanim.repl.status import Status


@pytest.mark.parametrize(
    ("text", "ready"),
    [
        ("", True),
        ("eval {1,", False),
        ("eval {1,\n2}", True),
        ('eval "{"', True),
        ("eval 1 % {", True),
        ("echo (", True),
        ("do\neval (1 +", False),
        ("\\begin{zed}\n[A]", False),
        ("\\begin{zed}\n[A]\n\\end{zed}", True),
        ("schema S\n  x : NAT\n", False),
        ("schema S\n  x : NAT\n\n", True),
    ],
)
def test_enter_runs_only_what_is_whole(text, ready):
    assert is_ready(text) is ready


def test_each_kind_of_word_has_its_class(session, play):
    play("load shelf.z")
    line = 'expect Shelf\' \\land book? in {"a % b", 12} % stock'
    pieces = list(classified(line, session.animation.specification))
    assert "".join(text for _, text in pieces) == line
    assert [piece for piece in pieces if piece[0]] == [
        ("command", "expect"),
        ("schema", "Shelf'"),
        ("symbol", "\\land"),
        ("decorated", "book?"),
        ("symbol", "in"),
        ("string", '"a % b"'),
        ("number", "12"),
        ("comment", "% stock"),
    ]


def test_a_path_is_not_highlighted_as_z(session):
    assert list(classified("load in/1.tex", session.animation.specification)) == [
        ("command", "load"),
        ("", " in/1.tex"),
    ]


def test_the_status_line_follows_the_animation(session, play):
    status = Status(session)
    play("load shelf.z")
    assert status.line(80) == " shelf.z | not started | `do` starts"
    play("do", '; Buy[book? := "Ulysses", cover? := soft]', "; Recommend", "next", "scope READER 3")
    assert status.line(80) == " shelf.z | step 3: Recommend, solution 1 | scope READER 3 | Tab completes"
    play('; Buy[book? := "Emma", cover? := soft]')
    assert status.line(70) == " shelf.z | step 3: Recommend, solution 1 | refused: `why` says more"
    assert all(len(status.line(width)) < width for width in range(5, 90))


def test_the_status_line_notices_an_edit_until_it_is_reloaded(session, play, folder):
    status = Status(session)
    play("load shelf.z")
    assert "reload" not in status.line(80)
    os.utime(folder / "shelf.z", (1, 1))
    assert "reload" in status.line(80)
    play("reload")
    assert "reload" not in status.line(80)
