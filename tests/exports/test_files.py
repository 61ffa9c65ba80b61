import json
import re
from xml.etree import ElementTree

import pytest

from tests.exports.office import HANDOVER, HOSTILE, START, hiring, needs_graphviz

COUNTER = "S ≙ [n, same : ℕ]\n\nInit ≙ [S' | n' = 0 ∧ same' = 7]\n\nUp ≙ [ΔS | n < 2 ∧ n' = n + 1 ∧ same' = same]\n"
SVG = "{http://www.w3.org/2000/svg}"


def export(desk, scenario, argument):
    return desk.zanim("run", desk.write("test.zscn", f"{scenario}export {argument}\n"))


def drawing(desk, name):
    """The texts in a picture, and how many nodes and edges it has."""
    root = ElementTree.fromstring(desk.read(name))
    kinds = [group.get("class") for group in root.iter(f"{SVG}g")]
    return [each.text for each in root.iter(f"{SVG}text")], kinds.count("node"), kinds.count("edge")


def test_the_state_as_dot(desk):
    assert export(desk, HANDOVER, "out/state.dot") == 0
    dot = desk.read("out/state.dot")
    for text in ("ann : PERSON", "safe : KEY", "mood = calm", "hour = 11", "loans = "):
        assert text in dot
    (arrow,) = re.findall(r".* -> .*label.*", dot)
    assert "holder" in arrow
    assert "inverse: keysOf" in arrow


@needs_graphviz
@pytest.mark.parametrize("text", HOSTILE)
def test_text_stays_text_in_the_state(desk, text):
    assert export(desk, hiring(text), "state.svg") == 0
    texts, nodes, edges = drawing(desk, "state.svg")
    assert f"{text} : KEY" in texts
    assert (nodes, edges) == (3, 1)


@needs_graphviz
@pytest.mark.parametrize("text", ["", " ", "\x01\x1b\ufffe", "x" * 20_000], ids=["empty", "blank", "control", "long"])
def test_text_that_graphviz_cannot_take_is_still_drawn(desk, text):
    assert export(desk, hiring(text), "state.svg") == 0
    assert drawing(desk, "state.svg")[1:] == (3, 1)


@needs_graphviz
def test_text_stays_text_in_the_graph(desk):
    desk.write("a.zed", "[A]\n\nS ≙ [a : ℙ A]\n\nInit ≙ [S' | a' = ∅]\n\nPut ≙ [ΔS; x? : A | a = ∅ ∧ a' = {x?}]\n")
    assert desk.zanim("explore", "a.zed", "--scope", 'A={">]; evil -> <b>&x;"}', "--graph", "g.svg") == 0
    texts, nodes, edges = drawing(desk, "g.svg")
    assert 'Put(x? = ">]; evil -> <b>&x;")' in texts
    assert (nodes, edges) == (2, 1)


def test_the_graph_has_every_state_and_transition(desk):
    assert desk.zanim("explore", desk.write("c.zed", COUNTER), "--graph", "g.dot") == 0
    dot = desk.read("g.dot")
    assert re.findall(r"(s\d) \[label=<n = (\d)", dot) == [("s0", "0"), ("s1", "1"), ("s2", "2")]
    assert re.findall(r"(s\d) -> (s\d) \[label=<Up", dot) == [("s0", "s1"), ("s1", "s2")]
    assert "same" not in dot
    assert "incomplete" not in dot


def test_the_command_draws_the_graph_from_the_current_state(desk):
    assert export(desk, f"load {desk.write('c.zed', COUNTER)}\ndo Init\n; Up\n", "graph g.dot") == 0
    assert "wrote 2 states and 1 transition" in desk.out


def test_a_cut_graph_says_so(desk):
    desk.zanim("explore", desk.write("c.zed", COUNTER), "--graph", "g.dot", "--max-states", "2")
    assert "not the whole graph" in desk.out
    dot = desk.read("g.dot")
    assert "incomplete: the limit of 2 states" in dot
    assert re.search(r"s1 \[.*dashed", dot)
    assert "s2" not in dot


def test_the_run_as_itf(desk):
    assert export(desk, HANDOVER + '; Hire[name? := "Ann"]\nexpect refused\n', "run.itf.json") == 0
    trace = json.loads(desk.read("run.itf.json"))
    assert [state["#meta"]["operation"] for state in trace["states"]] == ["InitOffice", "Hire", "Hire", "Give", "Give"]
    assert all(state.keys() == {"#meta", *trace["vars"]} for state in trace["states"])
    last = trace["states"][-1]
    assert last["holder"] == {"#set": [{"#tup": ["safe", {"name": "Bob"}]}]}
    assert (last["#meta"]["index"], last["#meta"]["outputs"]) == (4, {"keys!": {"#bigint": "1"}})


def test_a_variable_that_comes_late_is_in_every_state(desk):
    assert export(desk, START + "; [extra' : ℕ | extra' = 1]\n", "run.itf.json") == 0
    states = json.loads(desk.read("run.itf.json"))["states"]
    assert [state["extra"] for state in states] == [{"#unserializable": "not set"}, {"#bigint": "1"}]


def test_a_counterexample_as_itf(desk):
    assert desk.zanim("explore", desk.write("c.zed", COUNTER), "--invariant", "n < 2", "--itf", "t.json") == 1
    assert [state["n"]["#bigint"] for state in json.loads(desk.read("t.json"))["states"]] == ["0", "1", "2"]


def test_without_a_finding_there_is_no_trace(desk):
    assert desk.zanim("explore", desk.write("c.zed", COUNTER), "--find", "n = 5", "--itf", "t.json") == 0
    assert "there is no trace to write" in desk.out
    assert not (desk.folder / "t.json").exists()


@pytest.mark.parametrize(
    ("scenario", "argument", "complaint"),
    [
        (START, "state.png", "does not say what to export"),
        (START, "", "a file name is needed"),
        (START, "graph", "a file name is needed"),
        (START, "graph g.json", "ends in .dot or .svg"),
        (START, "office.zed/state.dot", "cannot write office.zed: it is not a folder"),
        (START, "folder.dot", "cannot write folder.dot: it is a folder"),
        (START, "x" * 300 + ".dot", "cannot write"),
        ("load office.zed\n", "state.dot", "there is no current state"),
    ],
)
def test_mistakes_are_errors(desk, scenario, argument, complaint):
    (desk.folder / "folder.dot").mkdir()
    assert export(desk, scenario, argument) == 1
    assert complaint in desk.err


def test_a_specification_is_not_written_over(desk):
    assert desk.zanim("explore", desk.write("c.zed", COUNTER), "--find", "n = 1", "--itf", "c.zed") == 2
    assert desk.read("c.zed") == COUNTER


def test_without_graphviz_svg_is_an_error_that_keeps_the_old_file(desk, monkeypatch):
    monkeypatch.setenv("PATH", str(desk.folder))
    desk.write("state.svg", "old")
    assert export(desk, START, "state.svg") == 1
    assert "needs Graphviz" in desk.err
    assert desk.read("state.svg") == "old"
    assert export(desk, START, "state.dot") == 0


def test_a_failure_of_graphviz_does_not_cost_the_result(desk, monkeypatch):
    desk.write("bin/dot", "#!/bin/sh\necho out of memory >&2\nexit 1\n")
    (desk.folder / "bin/dot").chmod(0o755)
    monkeypatch.setenv("PATH", str(desk.folder / "bin"))
    assert desk.zanim("explore", desk.write("c.zed", COUNTER), "--invariant", "n < 2", "--graph", "g.svg") == 1
    assert "violation" in desk.out
    assert "could not export: Graphviz failed: out of memory" in desk.out
    assert not (desk.folder / "g.svg").exists()
