"""Boxes that an author's own commands and environments open or close."""

import pytest

from tests.syntax.shapes import document, paragraphs
from zanim.syntax.converting import convert
from zanim.syntax.reading import read_file

PLAIN = r"\begin{zed}[LAMP]\end{zed} \begin{schema}{Dim} \Delta Room \\ by? : \nat \where by? > 0 \end{schema}"
WRAPPED = {
    "environments": r"""
        \newenvironment{types}{\small\zed}{\endzed}
        \newenvironment{change}[2][Room]{\begin{schema}{#2} % the frame comes first
            \Delta #1 \\}{\end{schema}}
        \begin{types}[LAMP]\end{types}
        \begin{change}{Dim} by? : \nat \where by? > 0 \end{change}""",
    "edges": r"""
        \def\bz{\begin{zed}} \def\ez{\end{zed}} \newcommand{\bs}[1]{\begin{schema}{#1}} \newcommand\es{\end{schema}}
        \bz [LAMP] \ez \bs{Dim} \Delta Room \\ by? : \nat \where by? > 0 \es""",
    "whole boxes": r"""
        \newcommand{\given}[1]{\begin{zed}[#1]\end{zed}}
        \NewDocumentCommand{\zschema}{m m m}{%
            \begin{schema}{#1} #2 \where #3 \end{schema}}
        \newcommand{\everything}{\given{LAMP} and \zschema{Dim}{\Delta Room \\ by? : \nat}{by? > 0}}
        \newcommand{\unused}{\given{BULB}}
        \everything % \given{SWITCH}
        As we saw: \everything""",
}


@pytest.mark.parametrize("text", WRAPPED.values(), ids=WRAPPED)
def test_wrapped_boxes_are_read_and_converted(text):
    assert paragraphs(text) == paragraphs(PLAIN)
    for markup in ("latex", "unicode", "ascii"):
        assert paragraphs(convert(document(text), markup)) == paragraphs(PLAIN)


def test_a_mistake_keeps_its_line():
    text = "\\def\\box#1#2{\\begin{schema}{#1}\n#2\n\\end{schema}}\n\\box{A}\n{x : \\nat \\\\\ny : }\n\\box{B}{z :}"
    assert [diagnostic.span.line for diagnostic in document(text).diagnostics] == [6, 7]


def test_a_wrapper_reaches_an_included_file(tmp_path):
    (tmp_path / "house.sty").write_text(r"\newcommand{\given}[1]{\begin{zed}[#1]\end{zed}}")
    (tmp_path / "types.tex").write_text(r"There are lamps: \given{LAMP}")
    (tmp_path / "main.tex").write_text(r"\usepackage{house} \input{types}")
    [given] = read_file(tmp_path / "main.tex").paragraphs
    assert (given.names[0].text, given.span.source.name) == ("LAMP", str(tmp_path / "types.tex"))


def test_a_standard_box_may_be_restyled():
    assert paragraphs(r"\renewenvironment{zed}{\begin{syntax}}{\end{syntax}}" + PLAIN) == paragraphs(PLAIN)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (r"\def\again{\begin{zed}[A]\end{zed}\again} \again", "limit"),
        (r"\def\bz{\begin{zed}} \bz [A]", "syntax"),
    ],
)
def test_a_wrapper_without_end(text, code):
    assert [diagnostic.code for diagnostic in document(text).diagnostics] == [code]
