"""Syntax errors point at the slip, say what to write, and spoil only their own paragraph."""

import pytest

from tests.syntax.shapes import document, shape, term, zed
from zanim.syntax.diagnostics import ZanimError


def schema(body):
    return f"\\begin{{schema}}{{S}}\n{body}\n\\end{{schema}}\n"


def wording(diagnostic):
    return " / ".join((diagnostic.message, *diagnostic.notes))


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("(1, {2}", "(", "never closed / add )"),
        ("{1, 2)", ")", "does not match `{`"),
        ("1)", ")", "never opened"),
        ("1 +", "+", "a term must follow"),
        ("* 1", "*", "missing before"),
        ("forall x : X | x > 1", "forall", "has no `@`"),
        ("∀ x : X | x > 1", "∀", "has no `•`"),
        (r"\IF a \THEN b", r"\THEN", r"has no `\ELSE`"),
        ("let x = 1 @ x", "=", "with `==`"),
        ("x == 1", "==", "to compare values, write ="),
        ("x := 1", ":=", "Z has no assignment"),
        ("Op[x? = 1]", "=", "fixed with `:=`"),
        ("a / b", "/", "to divide, write div"),
        ("a & b", "&", "write and"),
        ("a || b", "|", "write or"),
        ("!a", "!", "write not"),
        ("'a'", "'", "double quotes"),
        ('x = "a', '"', "no closing quote"),
        ("3.14", "3.14", "whole numbers"),
        ("a \x07 b", "\x07", "U+0007"),
        ("p ∀ x : X • q", "∀", "a connective is missing"),
        ("∀ (a, b) : R • p", ":", "only names can be declared"),
        (" ", " ", "is missing here"),
    ],
)
def test_mistakes_in_terms(text, place, words):
    with pytest.raises(ZanimError) as caught:
        term(text)
    [diagnostic] = caught.value.diagnostics
    assert diagnostic.span.text == place
    assert words in wording(diagnostic)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (schema("x : A\ny, z : B"), "A", r"must end with \\"),
        (schema("x : A \\where x = a\n\\forall y : A @ p"), "a", r"must end with \\"),
        (zed("[A]\nB == A"), "]", r"must end with \\"),
        (zed("T ::= a | b\nn == 1"), "b", r"must end with \\"),
        (schema(r"x : A \\ x > 0"), "x > 0", "predicates come after the bar"),
        (schema(r"x : A \where y : A"), ":", "declarations come before the bar"),
        (schema(r"x : (A \where x = a"), "(", "never closed"),
        (schema(r"x : A \where x = {y : A | p}"), "{", "LaTeX hides plain braces"),
        (schema(r"x : A \where x = {}"), "{", "LaTeX hides plain braces"),
        (schema(r"x : A \where x = {} \\ y = x"), "{", "LaTeX hides plain braces"),
        (schema(r"first name : A"), "name", "no spaces"),
        (schema(r"x : A \where \ldots"), r"\ldots", "%%unchecked"),
        (zed(r"limit : \nat"), r"limit : \nat", r"\begin{axdef}"),
        (zed("T == a | b"), "==", "`::=`"),
        (zed("T ::= a, b"), ",", "each branch is one name"),
        (zed("[Book Copy]"), "Copy", "a comma is missing"),
        (zed("f(x) == 1"), "f(x)", "only a name can be defined"),
        (r"\begin{schema}{Add-Book} \end{schema}", "Add-Book", "without spaces"),
        (r"\begin{schema} x : A \end{schema}", r"\begin{schema} x : A \end{schema}", "has no name"),
        (r"\begin{zed} [A] \end{schema}", r"\end{schema}", "does not match"),
        (r"\begin{zed} [A] \begin{zed} [B] \end{zed}", r"\begin{zed}", r"add \end{zed}"),
        ("┌ S\n x : A\n┌ T\n└", "┌", "add └"),
        ("schema S\n x : A\nschema T\nend", "schema", "add `end`"),
        ("%%inop \\join\n" + zed("[A]"), r"%%inop \join", "needs a priority"),
        ("function (_ _ a)", "function (_ _ a)", "words and `_` alternate"),
    ],
)
def test_mistakes_in_paragraphs(text, place, words):
    [diagnostic] = document(text).diagnostics
    assert (diagnostic.severity, diagnostic.span.text) == ("error", place)
    assert words in wording(diagnostic)


def test_every_mistake_is_found_and_every_name_is_kept():
    text = zed(r"a == (1 \\ b == 2 \\ T ::= c | + | d") + r"\begin{axdef} e, f : \\ \where \end{axdef}" + schema("x :")
    read = document(text)
    assert [shape(paragraph) for paragraph in read.paragraphs] == [
        "(Broken [a])",
        "(Definition == b [] 2)",
        "(Broken [T, c, d])",
        "(Broken [e, f])",
        "(Broken [S])",
    ]
    assert len(read.diagnostics) == 4


@pytest.mark.parametrize(
    ("loose", "strict"),
    [
        ("∀ x : X, y : Y • p", "∀ x : X; y : Y • p"),
        ("∃ x, y ∈ S • p", "∃ x, y : S • p"),
        ("s = {x ∈ S | p}", "s = {x : S | p}"),
    ],
)
def test_a_liberty_with_one_meaning_is_a_warning(loose, strict):
    read = document(zed(loose.replace("{", r"\{").replace("}", r"\}")))
    assert shape(read.paragraphs[0].predicate) == term(strict)
    assert [diagnostic.severity for diagnostic in read.diagnostics] == ["warning"]
