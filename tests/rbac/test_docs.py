"""The pages on policies do what they say."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    """The language, title and text of each fenced block."""
    return re.findall(r'(?ms)^```(\w+)(?: title="(.*?)")?\n(.*?)^```', (DOCS / page).read_text(encoding="utf-8"))


def test_from_a_diagram_to_an_attack_and_its_repair(desk):
    pytest.importorskip("z3")
    statuses = []
    for language, title, text in blocks("policies.md"):
        if title:
            with (desk.folder / title).open("a", encoding="utf-8") as file:
                file.write(text)
        for command, shown in re.findall(r"(?m)^\$ zanim (.*)\n((?:[^$\n].*\n|\n)*)", text * (language == "console")):
            result = desk.run(command)
            pattern = r"(?:.*\n)*".join(map(re.escape, shown.split("...\n")))
            assert re.fullmatch(pattern + "\n?", result.out + result.err), f"zanim {command}\n{result.out}{result.err}"
            statuses.append(result.status)
    assert statuses == [0, 0, 1, 1, 1, 0, 0, 0]


def test_the_policy_in_the_reference(desk):
    [policy] = [text for language, _, text in blocks("policy-reference.md") if language == "toml"]
    desk.write("p.toml", policy)
    desk.write("office.puml", "Bill : payer : String")
    desk.write("operations.tex", "".join(f"{it} =^= [RemoveBill]\n" for it in ("ShowBill", "PayBill", "Purge")))
    result = desk.run("policy check p.toml")
    assert (result.status, result.err) == (0, "")
