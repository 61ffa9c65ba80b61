"""The layout of a diagnostic."""

import re

from zanim.syntax.diagnostics import Diagnostic, Label
from zanim.syntax.rendering import render
from zanim.syntax.source import Source, Span


def find(source, text):
    start = source.text.index(text)
    return Span(source, start, start + len(text))


def test_labels_and_notes():
    source = Source("lamps.tex", "lit' = lit ∪ {room?}", 41)
    labels = (Label(find(source, "lit "), "a set of LAMP"), Label(find(source, "{room?}"), "a set of ROOM"))
    diagnostic = Diagnostic("type-mismatch", "the sides differ", find(source, "{room?}"), labels, ("try a lamp",))
    expected = """\
error[type-mismatch]: the sides differ
  --> lamps.tex:41:14
   |
41 | lit' = lit ∪ {room?}
   |        ----  ^^^^^^^ a set of ROOM
   |        a set of LAMP
   = try a lamp"""
    assert render(diagnostic) == expected
    assert render(diagnostic, colour=True) != expected
    assert re.sub(r"\x1b\[[0-9;]*m", "", render(diagnostic, colour=True)) == expected


def test_folding_to_a_width():
    diagnostic = Diagnostic("e", "word " * 9 + "end", None, notes=("note " * 9 + "end",))
    assert render(diagnostic, width=40).split("\n") == [
        "error[e]: word word word word word word",
        "  word word word end",
        "  = note note note note note note note",
        "    note note end",
    ]


def test_no_span():
    assert render(Diagnostic("io", "gone", None, severity="warning")) == "warning[io]: gone"


def test_tabs_wide_letters_and_control_characters():
    source = Source("a", "\t名 \x1b x")
    assert render(Diagnostic("e", "m", find(source, "x"))).split("\n")[3:] == ["1 |     名 \ufffd x", "  |          ^"]


def test_a_long_line_is_cut_around_the_span():
    source = Source("a", "a, " * 1000 + "oops" + ", a" * 1000)
    text, underline = render(Diagnostic("e", "m", find(source, "oops"))).split("\n")[3:]
    assert len(text) < 120
    assert text.index("oops") == underline.index("^^^^")


def test_a_label_in_another_file():
    here, there = Source("b.tex", "x == 2"), Source("a.tex", "x == 1")
    rendered = render(Diagnostic("e", "m", find(here, "x"), (Label(find(there, "x"), "first here"),)))
    assert rendered.endswith(" ::: a.tex:1:1\n  |\n1 | x == 1\n  | - first here")
