"""Long text is read, hostile text is refused, and no text gives a traceback."""

import random
from contextlib import suppress

import pytest

from tests.syntax.mutations import mutate
from tests.syntax.shapes import document, term, zed
from tests.syntax.test_documents import ASCII, LATEX, UNICODE
from zanim.syntax import limits
from zanim.syntax import nodes as z
from zanim.syntax.building import sides
from zanim.syntax.converting import convert
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.printing import print_term
from zanim.syntax.reading import is_complete, read_term
from zanim.syntax.rendering import render
from zanim.syntax.source import Source


def depth(node):
    return 0 if isinstance(node, z.Name) else 1 + max(map(depth, sides(node)))


def test_a_long_display():
    text = "{" + ", ".join(f"{n} ↦ {n + 1}" for n in range(3000)) + "}"
    assert print_term(read_term(Source("long", text))) == text


@pytest.mark.parametrize("symbol", "∧⊕")
def test_a_long_run_is_shallow_and_keeps_its_order(symbol):
    text = f" {symbol} ".join(f"p{n}" for n in range(3000))
    run = read_term(Source("long", text))
    assert depth(run) < 50
    assert (run.span.text, print_term(run)) == (text, text)


def value(node):
    if isinstance(node, z.Constant):
        return node.value
    left, right = map(value, node.operands)
    return left + right if node.operator.text == "+" else left - right


def test_a_long_run_of_sums_and_differences_keeps_its_value():
    chance = random.Random(0)
    steps = [chance.choice((-1, 1)) * number for number in range(1, 3000)]
    text = "0" + "".join(f" {'-' if step < 0 else '+'} {abs(step)}" for step in steps)
    run = read_term(Source("long", text))
    assert (value(run), print_term(run)) == (sum(steps), text)


def test_a_long_number():
    digits = "9" * 5000
    number = read_term(Source("long", digits))
    assert (number.value, print_term(number)) == (10**5000 - 1, digits)


def test_redundant_brackets_cost_no_depth():
    assert term("(" * 2000 + "x" + ")" * 2000) == "x"


@pytest.mark.parametrize(
    "text",
    [
        zed(r"\lnot " * 200 + "p"),
        zed("x == " + r"\{" * 200 + r"\}" * 200),
        zed("x == " + r"\# " * 2000 + "s"),
        zed("x == 1" + " div 1" * 200),
        zed("1" + " < 1" * 2000),
        zed("x == " + "9" * (limits.DIGITS + 1)),
        r"\def\loop{a \loop}" + zed(r"\loop"),
        r"\def\twice#1{#1#1}" + zed(r"\twice{" * 25 + " " * 9000 + "}" * 25),
        "%%inrel a\n%%prerel a\n" * limits.OPERATORS + zed("[A]"),
    ],
    ids=range(9),
)
def test_text_past_a_limit_is_refused(text):
    [diagnostic] = document(text).diagnostics
    assert (diagnostic.code, diagnostic.span.source.name) == ("limit", "spec")


def test_reading_stops_after_very_many_mistakes():
    diagnostics = document(zed("(") * 1000).diagnostics
    assert (len(diagnostics), diagnostics[-1].code) == (limits.SYNTAX_ERRORS + 1, "limit")


@pytest.mark.parametrize("original", [LATEX, UNICODE, ASCII], ids=["latex", "unicode", "ascii"])
def test_a_damaged_specification_gives_located_diagnostics(original):
    chance, complaints = random.Random(original), 0
    for _ in range(300):
        text = mutate(original, chance)
        read = document(text)
        for diagnostic in read.diagnostics:
            assert 0 <= diagnostic.span.start <= diagnostic.span.end <= len(text)
            assert f"--> {diagnostic.span}" in render(diagnostic)
        complaints += bool(read.diagnostics)
        convert(read, chance.choice(["latex", "unicode", "ascii"]))
        line = chance.choice(text.split("\n"))
        is_complete(line)
        with suppress(ZanimError):
            term(line, read.operators)
    assert complaints > 100
