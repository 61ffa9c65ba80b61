"""`zanim explore`: its flags, its exit status, and the scenarios that it saves."""

import shlex

import pytest

from tests.explorer.asking import LOCKS, command_line
from zanim.cli.main import main

FAULTY = r"""
\begin{zed} [ID] \end{zed}
\begin{axdef} most : \nat \where most \leq 2 \end{axdef}
\begin{schema}{Room} inside : \finset ID \where \# inside \leq most \end{schema}
\begin{zed}
  Init \defs [ Room' | inside' = \emptyset ] \\
  Impossible \defs [ Room' | \# inside' > 2 ] \\
  Enter \defs [ \Delta Room; who? : ID | who? \notin inside \land inside' = inside \cup \{ who? \} ] \\
  Share \defs [ \Xi Room; each! : \num | \# inside < 2 \land each! = 6 \div \# inside ]
\end{zed}
"""


@pytest.fixture
def faulty(tmp_path):
    (tmp_path / "room.tex").write_text(FAULTY, encoding="utf-8")
    return tmp_path / "room.tex"


@pytest.mark.parametrize(
    ("words", "status", "outcome"),
    [
        ([], 0, "ok"),
        (["--invariant", "NoHoarding"], 1, "violation"),
        (["--invariant", "NoHoarding", "--scope", "LOCK=1"], 0, "ok"),
        (["--invariant", "NoHoarding", "--using", "Sleep,Wake"], 0, "ok"),
        (["--invariant", "NoHoarding", "--inductive"], 1, "violation"),
        (["--invariant", "NoHoarding", "--simulate", "5"], 1, "violation"),
        (["--simulate", "2", "--max-depth", "3"], 3, "unknown"),
        (["--find", "#asleep = 2"], 0, "found"),
        (["--find", "#asleep = 2", "--fix", 'c?="ann"'], 0, "unreachable"),
        (["--using", "Sleep", "--final", "false"], 1, "violation"),
        (["--max-states", "5"], 3, "unknown"),
        (["--init", "Nothing"], 2, "error"),
        (["--scope", "KEY=2"], 2, "error"),
        (["--invariant", "holder = 1"], 2, "error"),
    ],
)
def test_the_exit_status_follows_the_outcome(capsys, words, status, outcome):
    got, event = command_line(capsys, LOCKS, *words)
    assert (got, event["outcome"]) == (status, outcome)


@pytest.mark.parametrize("words", [["--inductive"], ["--jobs", "0"], ["--scope", "LOCK"], ["--max-time", "soon"]])
def test_bad_usage_cannot_start(capsys, words):
    assert command_line(capsys, LOCKS, *words) == (2, None)


def test_a_missing_file_cannot_start_and_a_mistake_in_one_fails(capsys, tmp_path):
    assert command_line(capsys, tmp_path / "none.tex")[0] == 2
    (tmp_path / "bad.tex").write_text(r"\begin{zed} x == y \end{zed}", encoding="utf-8")
    assert command_line(capsys, tmp_path / "bad.tex")[0] == 1


def test_a_remedy_is_a_flag_that_works(capsys, tmp_path):
    path = tmp_path / "dial.tex"
    text = r"D \defs [n : 0 \upto 1] \\ Init \defs [D' | n' = 0] \\ Set \defs [\Delta D; k? : \nat | n' = k? \mod 2]"
    path.write_text(rf"\begin{{zed}} {text} \end{{zed}}", encoding="utf-8")
    status, event = command_line(capsys, path)
    assert status == 3
    assert command_line(capsys, path, *shlex.split(event["message"].split("`")[1]))[0] == 0


def test_json_has_the_counts(capsys):
    _, event = command_line(capsys, LOCKS, "--scope", "CLIENT=1", "--scope", 'LOCK={"a", "b"}', "--symmetry", "off")
    assert [event[key] for key in ("states", "transitions", "deadlocks", "complete")] == [8, 16, 0, True]


def test_an_initial_schema_with_no_solution_fails(capsys, faulty):
    status, event = command_line(capsys, faulty, "--init", "Impossible")
    assert (status, event["states"]) == (1, 0)
    assert "Impossible has no solution" in event["message"]


@pytest.mark.parametrize(
    ("words", "files", "line"),
    [
        ([], ["1-undefined", "2-deadlock", "3-precondition"], "expect undefined"),
        (["--using", "Enter", "--invariant", "#inside < 2"], ["1-invariant"], "expect violation"),
        (["--using", "Enter", "--invariant", "#inside ≠ 2", "--inductive"], ["1-invariant"], "expect violation"),
        (["--using", "Enter", "--find", "#inside = 2"], ["1-goal"], "checktrue"),
    ],
)
def test_each_finding_is_saved_as_a_scenario_that_replays(capsys, faulty, words, files, line):
    folder = faulty.parent / "findings"
    _, event = command_line(capsys, faulty, "--save", folder, *words)
    assert sorted(path.stem for path in folder.iterdir()) == files
    assert [finding["kind"] for finding in event["findings"]] == [name[2:] for name in files]
    assert line in (folder / f"{files[0]}.zscn").read_text(encoding="utf-8")
    assert main(["run", str(folder)]) == 0


def test_a_folder_that_cannot_be_written_does_not_lose_the_result(capsys, faulty):
    status, event = command_line(capsys, faulty, "--save", faulty)
    assert status == 1 and "could not save" in event["message"]
