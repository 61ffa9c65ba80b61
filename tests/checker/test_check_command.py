"""`zanim check`."""

import json

import pytest

from zanim.cli.main import main


@pytest.fixture
def check(tmp_path, capsys):
    def run(text, *flags):
        path = tmp_path / "spec.zed"
        path.write_text(text + "\n", "utf-8")
        return main(["check", str(path), *flags]), *capsys.readouterr()

    return run


def test_a_clean_specification(check):
    assert check("[A]\nB == ℙ A") == (0, "ok: 2 paragraphs, no errors\n", "")


def test_errors_go_to_standard_error(check):
    status, out, err = check("[A]\nB == A ∪ ℕ\nC == D")
    assert (status, out) == (1, "2 errors\n")
    assert "error[type-mismatch]" in err
    assert "spec.zed:3:6" in err


def test_a_warning_is_no_failure(check):
    status, out, err = check("Op ≙ [x, x' : ℕ | x = x + 1]")
    assert (status, out) == (0, "ok: 1 paragraph, no errors, 1 warning\n")
    assert "warning[missing-prime]" in err


def test_an_unreadable_file(tmp_path, capsys):
    assert main(["check", str(tmp_path / "absent.tex"), "--json"]) == 2
    assert "absent.tex" in json.loads(capsys.readouterr().out)["message"]


def test_json(check):
    status, out, _ = check("total == 1\nn == totl", "--json")
    found = json.loads(out)
    assert status == 1
    assert found.pop("file").endswith("spec.zed")
    assert found == {
        "line": 2,
        "column": 6,
        "severity": "error",
        "code": "undefined-name",
        "message": "`totl` is not declared",
        "notes": ["did you mean `total`?"],
    }


@pytest.mark.parametrize(
    ("text", "outcomes", "status"),
    [
        ("⊢? ∀ n : 1 .. 9 • n * n ≥ n", ["ok"], 0),
        ("Small ≙ [n : 1 .. 3]\n⊢? Small ⇒ n < 4", ["ok"], 0),
        ("⊢? 1 < 2\n⊢? 2 < 1", ["ok", "failed"], 1),
        ("⊢? 1 div 0 = 0", ["undefined"], 1),
        ("[X] ⊢? ∀ x : X • x = x", ["unknown"], 3),
        ("axdef\n top : 1 .. 9\nend\n⊢? top < 10 ∧ top ≠ 5 ∨ top = 4", ["unknown"], 3),
        ("axdef\n top : ℕ\nwhere\n top * top = 9\nend\n⊢? top = 3", ["ok"], 0),
    ],
)
def test_conjectures(check, text, outcomes, status):
    found, out, _ = check(text, "--conjectures", "--json")
    assert ([json.loads(line)["outcome"] for line in out.splitlines()], found) == (outcomes, status)


def test_a_false_conjecture_comes_with_a_counterexample(check):
    status, out, _ = check("theorem Squares ⊢? ∀ n : 2 .. 9 • n * n > n + n", "--conjectures")
    assert status == 1
    assert out.splitlines()[-1].startswith("failed: Squares at ")
    assert out.endswith("it is false for n = 2\n")
