"""docs/notation.md says what the operator table and the limits say, and its examples are Z."""

import re
from pathlib import Path

import pytest

from tests.syntax.shapes import paragraphs
from zanim.syntax import limits
from zanim.syntax.lexing import Lexer
from zanim.syntax.operators import TOOLKIT_OPERATORS
from zanim.syntax.source import Source
from zanim.syntax.symbols import GROUPS, SYMBOLS

PAGE = (Path(__file__).parents[2] / "docs" / "notation.md").read_text(encoding="utf-8")


def cell(spellings):
    return " ".join(f"`{spelling}`" for spelling in spellings).replace("|", "\\|")


def cells(symbol):
    printed = (symbol.unicode[0], symbol.latex[0], symbol.ascii[0])
    others = dict.fromkeys(s for s in (*symbol.unicode, *symbol.latex, *symbol.ascii) if s not in printed)
    return [*(cell([spelling]) for spelling in printed), cell(others)]


@pytest.mark.parametrize("group", GROUPS)
def test_the_page_tables_every_symbol(group):
    table = PAGE.partition(f"### {group}\n\n")[2].partition("\n\n")[0].split("\n")[2:]
    rows = [[text.strip() for text in re.split(r"(?<!\\)\|", row)[2:-1]] for row in table]
    assert rows == [cells(symbol) for symbol in GROUPS[group]]


def test_the_page_orders_the_infix_operators_as_the_parser_does():
    section = PAGE.partition("## Precedence")[2].partition("\nTighter")[0]
    rows = [re.findall("`([^`]+)`", row.split("|")[1]) for row in section.split("\n") if row.startswith("| `")]
    infix = [s for s in SYMBOLS if s.kind in ("CONNECTIVE", "INFIX", "MINUS", "CROSS", "RELATION", "UNARY", "_HIDE")]
    levels = [{s.name for s in infix if s.power == power} for power in sorted({s.power for s in infix})]
    assert [set(row) for row in rows] == levels


def test_every_spelling_is_read_as_its_symbol():
    for symbol in SYMBOLS:
        for spelling in (*symbol.unicode, *symbol.latex):
            lexer = Lexer(Source("", spelling), TOOLKIT_OPERATORS, "latex" if spelling[0] == "\\" else "unicode")
            lexer.read(0, len(spelling))
            [token] = lexer.tokens
            assert token.text == symbol.name or (symbol.name, spelling) == ("negate", "-")


def test_the_three_examples_are_one_specification():
    examples = [paragraphs(text) for text in re.findall(r"```(?:latex|z)\n(.*?)```", PAGE, re.DOTALL)]
    assert len(examples[0]) == 5
    assert examples[0] == examples[1] == examples[2]


def test_the_page_states_the_limits():
    stated = re.findall(r"\| ([\d,]+) \|$", PAGE.partition("## Limits")[2], re.MULTILINE)
    assert stated == [f"{value:,}" for name, value in vars(limits).items() if name.isupper()]
