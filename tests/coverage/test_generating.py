import pytest

from tests.coverage.desk import branches, guards, operations
from zanim.coverage import searching

COUNTER = "S ≙ [n : 0 .. 3]\n\nInit ≙ [S' | n' = 0]\n\n"


def generate(desk, text, *flags):
    return desk.zanim("explore", desk.write("spec.zed", text), "--scenarios", "out", *flags)


def steps(desk, name):
    return [line for line in desk.read(f"out/{name}.zscn").splitlines() if line.startswith(";")]


def is_all_covered(desk):
    (found,) = desk.coverages("out")
    return all([*guards(found).values(), *branches(found).values(), *(each[0] for each in operations(found).values())])


def test_the_scenarios_pass_and_cover_everything(desk):
    assert desk.zanim("explore", "till.zed", "--scenarios", "out") == 0
    assert "branches: 6 of 6 covered\n  guards: 6 of 6 covered" in desk.out
    assert "cannot be covered within the scopes" in desk.out
    assert "a refusal of Count" in desk.out
    assert is_all_covered(desk)


def test_each_run_is_a_shortest_one(desk):
    assert generate(desk, COUNTER + "Up ≙ [ΔS | n < 3 ∧ n' = n + 1]\n\nTop ≙ [ΞS | n ≥ 2]\n") == 0
    assert [steps(desk, name) for name in ("Up", "Top-guard")] == [["; Up"], ["; Top"]]
    assert steps(desk, "Top") == ["; Up", "; Up", "; Top"]
    assert steps(desk, "Up-guard") == ["; Up"] * 4
    assert desk.read("out/Up-guard.zscn").endswith("expect refused by Up\n")


@pytest.mark.parametrize("guard", ["x? > 1", "y? > 1"])
def test_deleting_a_guard_lets_its_step_through(desk, guard):
    text = COUNTER + "Op ≙ [ΞS; x?, y? : 0 .. 3 | x? > 1 ∧ y? > 1]\n"
    assert generate(desk, text) == 0
    desk.write("spec.zed", text.replace(guard, "true"))
    assert desk.zanim("run", "out") == 1
    assert "expected refused, but the outcome was solution" in desk.out


@pytest.mark.parametrize(
    "operation",
    [
        "Op ≙ [ΞS; r! : 0 .. 3 | r! = 1 ∨ r! = 2]",
        "Op ≙ [ΔS | n' = 1 ∨ n' = 2]",
        "Op ≙ [ΞS; x? : ℤ | x? < 1000000]",
        "Op ≙ [ΞS; x? : 0 .. 3 | {1 ↦ 1, 2 ↦ 0}(x?) > 0 ∧ x? ∈ {1, 2}]",
        "Op ≙ [ΞS; x?, h : 0 .. 3 | x? ∈ {1, 2} ∧ h = {1 ↦ 1, 2 ↦ 0}(x?) ∧ h > 0] \\ (h)",
        "Op ≙ [ΞS; x?, h : 0 .. 3 | h ≤ x? ∧ h > 1] \\ (h)",
        "Up ≙ [ΔS | n < 3 ∧ n' = n + 1]\n\nOp ≙ [ΞS | n > 0] ⨟ Up",
    ],
)
def test_hard_cases_are_covered(desk, operation):
    generate(desk, f"{COUNTER}{operation}\n")
    (found,) = desk.coverages("out")
    assert all(branches(found).values())
    assert all(refused for text, refused in guards(found).items() if text != "h ≤ x?")


def test_what_cannot_be_covered_is_said(desk):
    assert generate(desk, COUNTER + "Stay ≙ [ΞS | n < 2]\n\nNever ≙ [ΞS | n = 1]\n") == 0
    left = desk.out.partition("(a complete search of 1 state):")[2]
    assert "the guard at spec.zed:5, in Stay: n < 2" in left
    assert "a step of Never" in left


def test_a_cut_search_is_unknown(desk):
    assert generate(desk, COUNTER + "Up ≙ [ΔS | n < 3 ∧ n' = n + 1]\n", "--max-states", "2") == 3
    assert "the search was incomplete: the limit of 2 states was reached" in desk.out
    assert "cannot be covered" not in desk.out
    assert desk.zanim("run", "out") == 0


def test_an_endless_space_is_left_once_all_is_covered(desk):
    assert generate(desk, "S ≙ [n : ℕ]\n\nInit ≙ [S' | n' = 0]\n\nUp ≙ [ΔS | n' = n + 1]\n") == 0
    assert "cannot be covered" not in desk.out
    assert "a refusal of Up" in desk.out


def test_an_interrupted_search_keeps_what_it_found(desk, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(searching.Cover, "_try_refusals", interrupt)
    assert generate(desk, COUNTER + "Up ≙ [ΔS | n < 3 ∧ n' = n + 1]\n") == 3
    assert "the search was interrupted" in desk.out
    assert steps(desk, "Up") == ["; Up"]


def test_fixed_inputs_are_kept(desk):
    assert generate(desk, COUNTER + "Op ≙ [ΞS; x? : 0 .. 3 | x? > 1]\n", "--fix", "x?=3") == 0
    assert steps(desk, "Op") == ["; Op[x? := 3]"]
    assert "guards: 0 of 1 covered" in desk.out


def test_only_unedited_scenarios_are_replaced(desk):
    text = COUNTER + "Up ≙ [ΔS | n < 3 ∧ n' = n + 1]\n\nGone ≙ ΞS\n"
    generate(desk, text)
    edited = desk.read("out/Up.zscn") + "echo mine\n"
    desk.write("out/Up.zscn", edited)
    generate(desk, text.replace("n < 3", "n < 1").replace("Gone ≙ ΞS", ""))
    assert desk.read("out/Up.zscn") == edited
    assert steps(desk, "Up-2") == ["; Up"]
    assert steps(desk, "Up-guard") == ["; Up", "; Up"]
    assert "Up.zscn is yours" in desk.out
    assert "perhaps out of date: Gone.zscn" in desk.out


def test_names_that_differ_only_in_case_get_different_files(desk):
    generate(desk, COUNTER + "Up ≙ [ΔS | n' = 1]\n\nUP ≙ [ΔS | n' = 2]\n")
    assert sorted(path.name for path in (desk.folder / "out").iterdir()) == ["UP-2.zscn", "Up.zscn"]


def test_a_file_in_place_of_the_folder_is_an_error(desk):
    desk.write("out", "mine")
    assert desk.zanim("explore", "till.zed", "--scenarios", "out") == 2
    assert "cannot write out: it is not a folder" in desk.err
    assert desk.read("out") == "mine"


def test_it_is_a_question_of_its_own(desk):
    assert desk.zanim("explore", "till.zed", "--scenarios", "out", "--invariant", "cash < 3") == 2
    assert "--scenarios cannot go with --invariant" in desk.err
