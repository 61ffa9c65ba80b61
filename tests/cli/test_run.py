"""`zanim run`, `zanim examples` and piped input: their streams, reports and exit statuses."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.scenarios.stage import SMALL_LIMITS, START, TWO_MEMBERS, UNDECIDED
from zanim.cli.main import SUBCOMMANDS, main

SCRIPTS = {
    "passes.zscn": TWO_MEMBERS + "expect cash' = 3",
    "fails.zscn": 'checktrue "<&\x01>" = "x"',
    "wrong.jaza": "eval 1 +",
    "open.zscn": f"{SMALL_LIMITS}checktrue {UNDECIDED}",
}


@pytest.fixture
def scripts(stage):
    for name, text in SCRIPTS.items():
        stage.write(name, text)


def zanim(*words, environment=(), **options):
    variables = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2]), **dict(environment)}
    return subprocess.run([sys.executable, "-m", "zanim", *words], env=variables, stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("run passes.zscn", 0),
        ("run fails.zscn", 1),
        ("run wrong.jaza --json passes.zscn", 1),
        ("run open.zscn passes.zscn", 3),
        ("run .", 1),
        ("run absent.zscn", 2),
        ("run club.zed", 2),
        ("run", 2),
        ("run passes.zscn --bogus", 2),
        ("run passes.zscn --junit club.zed/report.xml", 2),
        ("absent.zed", 2),
        ("passes.zscn", 2),
        ("--version", 0),
    ],
)
def test_the_exit_status(scripts, command, status):
    assert main(command.split()) == status


def test_a_folder_without_scenarios_is_no_pass(stage):
    assert main(["run", "."]) == 2


def test_each_scenario_has_its_own_session(stage):
    stage.write("a/one.zscn", "x == 1")
    stage.write("a/deeper/two.jaza", "x == 2\nchecktrue x = 2")
    assert main(["run", "a"]) == 0


def test_a_file_that_is_not_text_does_not_stop_the_others(scripts, capsys):
    Path("binary.zscn").write_bytes(bytes(range(256)))
    assert main(["run", "binary.zscn", "passes.zscn"]) == 2
    assert "1 passed, 1 failed" in capsys.readouterr().out


def test_json_is_alone_on_standard_output_and_diagnostics_go_to_standard_error(stage, capsys):
    stage.write("t.jaza", START + "echo hello\n; Absent\nchecktrue true")
    main(["run", "--json", "t.jaza"])
    out, err = capsys.readouterr()
    events = [json.loads(line) for line in out.splitlines()]
    assert [(event["line"], event["outcome"]) for event in events] == [(2, "solution"), (4, "error"), (5, "ok")]
    assert "t.jaza:4:3" in err and "t.jaza:4:3" in events[1]["message"]


def test_an_unexpected_refusal_is_explained_in_full_even_when_quiet(stage, capsys):
    stage.write("t.zscn", START + '; Enter[who? := "cy"]')
    main(["run", "-q", "t.zscn"])
    out = capsys.readouterr().out
    assert out.startswith("t.zscn:3: ; Enter") and "club.zed:" in out and "\x1b" not in out


def test_junit_has_a_case_for_each_scenario(scripts):
    main(["run", ".", "--junit", "out/report.xml"])
    suite = ElementTree.parse("out/report.xml").find("testsuite")
    assert {case.get("name"): [problem.tag for problem in case] for case in suite} == {
        "fails.zscn": ["failure"],
        "open.zscn": ["error"],
        "passes.zscn": [],
        "wrong.jaza": ["error"],
    }
    assert [suite.get(total) for total in ("tests", "failures", "errors")] == ["4", "1", "2"]
    assert '"<&' in suite.find("testcase/failure").text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_piped_input_is_played_as_a_jaza_script(stage, capsys, monkeypatch, encoding):
    script = 'do InitClub\r\n; Enter[who? := "cy"]\r\n; Join\r\n"é"\r\n4\r\neval cash ↦ members'
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(script.encode(encoding))))
    assert main(["club.zed"]) == 0
    assert '{"é"}' in capsys.readouterr().out.splitlines()[-1]


def test_a_specification_with_errors_stops_piped_input(stage, monkeypatch):
    stage.edit("cash + fee?", "cash + who?")
    monkeypatch.setattr("sys.stdin", io.StringIO("checktrue true"))
    assert main(["club.zed"]) == 1


def test_output_that_cannot_hold_unicode_is_in_ascii(stage):
    stage.write("t.zscn", 'eval {"é" ↦ 1}')
    done = zanim("run", "t.zscn", environment={"PYTHONIOENCODING": "ascii"}, stdout=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"|-> 1" in done.stdout


def test_a_closed_pipe_ends_the_run_quietly_and_is_no_pass(scripts):
    reader, writer = os.pipe()
    os.close(reader)
    done = zanim("run", "passes.zscn", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_subcommand_has_help(name, capsys):
    assert main([name, "--help"]) == 0
    assert f"zanim {name}" in capsys.readouterr().out


def test_examples_are_listed_and_run_where_they_are_copied(stage, capsys):
    assert main(["examples"]) == 0
    assert "specs/birthday/birthday.tex" in capsys.readouterr().out
    assert main(["examples", "out"]) == 0
    assert main(["run", "out/scenarios/birthday"]) == 0


def test_examples_do_not_overwrite_an_edited_copy(stage):
    edited = stage.write("out/specs/birthday/birthday.tex", "mine")
    assert (main(["examples", "out"]), edited.read_text()) == (2, "mine")
    assert main(["examples", "out", "--force"]) == 0
    assert edited.read_text(encoding="utf-8") != "mine"


def test_an_included_set_up_is_summed_up_and_its_answers_are_shown(stage, capsys):
    stage.write("setup.zscn", TWO_MEMBERS + "expect cash' = 3\neval cash")
    stage.write("t.zscn", "include setup.zscn")
    assert main(["run", "t.zscn"]) == 0
    assert capsys.readouterr().out.splitlines()[:4] == [
        "> include setup.zscn",
        "  3 steps, 1 check",
        "> eval cash",
        "  3",
    ]
