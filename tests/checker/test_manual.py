"""docs/checking.md lists just the codes that the checker has, and its examples do what it says."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SECTIONS = dict(re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", (ROOT / "docs/checking.md").read_text("utf-8"), re.M))


def rows(section):
    """The first cell, and the Z in the last, of each row of a section's table."""
    lines = [line for line in SECTIONS[section].splitlines() if line.startswith("|")][2:]
    cells = [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines]
    return [(row[0].strip(" `"), "\n".join(re.findall("`(.*?)`", row[-1])).replace("\\|", "|")) for row in cells]


CODES = rows("Errors") + rows("Warnings")


def test_the_codes_are_those_in_the_source():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "zanim/checker").glob("*.py"))
    assert set(re.findall(r'\b(?:report|warn|error|Diagnostic)\(\s*"([a-z-]+)"', source)) == set(dict(CODES))


@pytest.mark.parametrize(("code", "example"), [row for row in CODES if row[1]])
def test_an_example_gives_its_code(z, code, example):
    [diagnostic] = z.check(example).diagnostics
    assert diagnostic.code == code
    assert diagnostic.severity == ("warning" if code in dict(rows("Warnings")) else "error")


@pytest.mark.parametrize("example", [example for _, example in rows("What is accepted")])
def test_an_accepted_example_is_accepted(z, example):
    checked = z.check(example)
    assert checked.diagnostics == ()
    assert checked.specification.paragraphs
