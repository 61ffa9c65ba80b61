"""Events as JSON, with values in ITF."""

import json

import pytest

from tests.scenarios.stage import TWO_MEMBERS
from zanim.exports import itf
from zanim.reports.json_lines import event_json


def number(value):
    return {"#bigint": str(value)}


def reported(event, encoder=None):
    return json.loads(event_json(event, encoder or itf.Encoder()))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-42", number(-42)),
        ('"a\\"é"', 'a"é'),
        ("(1, 2, 3)", {"#tup": [number(1), number(2), number(3)]}),
        ("{10, 9}", {"#set": [number(9), number(10)]}),
        ("∅", {"#set": []}),
        ("⟨7⟩", {"#set": [{"#tup": [number(1), number(7)]}]}),
        ("⦉ b == 1, a == 2 ⦊", {"a": number(2), "b": number(1)}),
        ("node leaf", {"tag": "node", "value": {"tag": "leaf", "value": {"#tup": []}}}),
        ("ℕ", {"#unserializable": "ℕ"}),
    ],
)
def test_values_are_in_itf(stage, expression, expected):
    stage.enter("TREE ::= leaf | node⟪TREE⟫")
    assert reported(stage.enter(f"eval {expression}"))["value"] == expected


def test_a_step_reports_the_whole_state_and_its_outputs(stage):
    event = stage.passes(TWO_MEMBERS + "; Share")[-1]
    assert reported(event) == {
        "file": str(stage.folder / "test.zscn"),
        "line": 5,
        "command": "; Share",
        "outcome": "solution",
        "values": {
            "members'": {"#set": ["ann", "bob"]},
            "inside'": {"#set": []},
            "cash'": number(3),
            "share!": number(1),
        },
    }


def test_a_violation_has_the_trace_that_led_to_it(stage):
    event = stage.play(TWO_MEMBERS + 'invariant inside = ∅\n; Enter[who? := "bob"]')[-1]
    trace = reported(event)["trace"]
    assert [entry["operation"] for entry in trace] == ["Join", "Join", "Enter"]
    assert trace[-1]["inputs"] == {"who?": "bob"}


def test_a_value_that_a_step_left_alone_is_not_encoded_again(stage, monkeypatch):
    encoder, encoded = itf.Encoder(), []
    reported(stage.passes(TWO_MEMBERS)[-1], encoder)
    monkeypatch.setattr(itf, "value_json", lambda value, _: encoded.append(value) or "0")
    reported(stage.enter("; Spend[cash' := 1]"), encoder)
    assert encoded == [1]
