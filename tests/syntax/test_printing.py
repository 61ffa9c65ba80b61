"""Printing then parsing gives the same tree, and `zanim convert` loses no Z."""

import argparse

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.syntax.shapes import document, paragraphs, shape, term
from tests.syntax.test_documents import ASCII, LATEX, UNICODE
from tests.syntax.trees import OPERATORS, Trees
from zanim.cli import convert as command
from zanim.syntax import nodes as z
from zanim.syntax.converting import convert
from zanim.syntax.decoding import normalise
from zanim.syntax.printing import print_name, print_paragraph, print_term
from zanim.syntax.reading import read_term, read_text
from zanim.syntax.source import NOWHERE, Source

MARKUPS = ("latex", "unicode", "ascii")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=400)
trees = st.randoms(use_true_random=True).map(Trees)


@seeded
@given(trees)
def test_a_term_reads_back(trees):
    tree = trees.term(3)
    for markup in MARKUPS:
        assert term(print_term(tree, markup, OPERATORS), OPERATORS) == shape(tree)


@seeded
@given(trees)
def test_a_paragraph_reads_back(trees):
    tree = trees.paragraph()
    for markup in MARKUPS:
        read = read_text(Source("printed", print_paragraph(tree, markup, OPERATORS)), OPERATORS)
        assert ([*map(shape, read.paragraphs)], read.diagnostics) == ([shape(tree)], ())


@seeded
@given(st.text() | st.text('"\\%_{}$└┌─’“”\n\r\u0301e u{41}\u00a0'))
def test_any_string_survives_a_file(value):
    definition = z.Definition(NOWHERE, "==", z.Name(NOWHERE, "s"), (), z.Constant(NOWHERE, value))
    for markup in MARKUPS:
        [read] = document(normalise(print_paragraph(definition, markup))).paragraphs
        assert read.term.value == value


@pytest.mark.parametrize(
    ("unicode", "latex", "ascii_"),
    [
        ("(a + b) * c - (d - e)",) * 3,
        ("f(x) ∈ dom R ∖ {1}", r"f(x) \in \dom R \setminus \{1\}", r"f(x) in dom R \ {1}"),
        ("∀ s : seq ℕ • # s ≥ 0", r"\forall s : \seq \nat @ \# s \geq 0", "forall s : seq NAT @ # s >= 0"),
        ("⦉ id == ⟨1⟩ ⦊.id", r"\lblot id == \langle 1 \rangle \rblot.id", "(id == <<1>>).id"),
        ("θS' = θS", r"\theta S' = \theta S", "theta S' = theta S"),
        ("{(S)}", r"\{(S)\}", "{(S)}"),
    ],
)
def test_the_printed_form(unicode, latex, ascii_):
    tree = read_term(Source("typed", unicode))
    assert [print_term(tree, markup) for markup in MARKUPS] == [latex, unicode, ascii_]


def test_names():
    assert [print_name("Δrole_User₁'", markup) for markup in MARKUPS] == [
        r"\Delta role\_User_{1}'",
        "Δrole_User₁'",
        "Delta role_User_{1}'",
    ]


OPERATOR_TEXT = r"""
\newcommand{\join}{\mathbin{\bowtie}}
%%inop \join 4
\begin{zsection} \SECTION the\_top \parents standard\_toolkit \end{zsection}
\begin{zed} \function 35 \rightassoc (\_ ** \_) \\ \generic (opt \_) \\ \relation (\_ holds) \end{zed}
%% \begin{zed} opt X == \finset X \end{zed}
\begin{axdef} \_ \join \_, \_ ** \_ : A \fun A \\ id : A \where a \join b ** c holds \\ \id A = id \end{axdef}
"""


@pytest.mark.parametrize("text", [LATEX, UNICODE, ASCII, OPERATOR_TEXT], ids=[*MARKUPS, "operators"])
@pytest.mark.parametrize("markup", MARKUPS)
def test_conversion_keeps_the_z(text, markup):
    converted = convert(document(text), markup)
    assert paragraphs(converted) == paragraphs(text)
    assert document(converted).operators.templates == document(text).operators.templates


def test_conversion_keeps_the_prose():
    text = "A lamp.\n\\begin{zed} [LAMP] % given\n\\end{zed}\nThe end.\n"
    assert convert(document(text), "unicode") == "A lamp.\n\n% given\n\n─ [LAMP]\n└\n\nThe end.\n"
    assert convert(document(text), "ascii") == "% A lamp.\n\n% given\n\n[LAMP]\n\n% The end.\n"


@pytest.mark.parametrize(
    ("text", "status", "output"), [("n == 1", 0, "\\begin{zed}\n  n == 1\n\\end{zed}\n"), ("n == (1", 1, "")]
)
def test_the_command_writes_all_or_nothing(tmp_path, capsys, text, status, output):
    (tmp_path / "a.z").write_text(text)
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    assert command.run(parser.parse_args([str(tmp_path / "a.z"), "--to", "latex"])) == status
    printed = capsys.readouterr()
    assert (printed.out, "never closed" in printed.err) == (output, bool(status))
