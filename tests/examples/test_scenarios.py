import shutil
from pathlib import Path

import pytest

from tests.examples.shipped import SCENARIOS, SPECS, names, operations, played, zanim_json

FOLDERS = sorted(folder.name for folder in SCENARIOS.iterdir())
CANCEL = "Securemeetingcancel2"

# These have no precondition, so no scenario can show them refused.
TOTAL = {
    "Remind",
    "Lend",
    "Return",
    "CloseUp",
    "EvaluateActionsAgainstRoles",
    "EvaluateResourcesAccess",
    "FindPermissions",
}


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_scenario_passes_and_checks_something(folder):
    status, events, _ = played(folder)
    assert status == 0, [event for event in events if event["outcome"] in ("failed", "error", "unknown")]
    checking = {Path(event["file"]).name for event in events if event["command"].startswith(("expect", "explore"))}
    assert sorted(checking) == names(SCENARIOS / folder, "*.zscn")


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_operation_is_taken_and_refused_if_it_can_be(folder):
    _, _, coverage = played(folder)
    covered = [operation for specification in coverage for operation in specification["operations"]]
    assert covered
    assert [operation for operation in covered if not operation["taken"]] == []
    assert [operation for operation in covered if operation["refused"] == (operation["name"] in TOTAL)] == []


@pytest.mark.parametrize(
    ("scenario", "attacks"),
    [
        (
            "scheduler/search.zscn",
            [["SecurePersonChangeName2", CANCEL], ["SecurePersonAddPerson2", "SecurepersonLinkowner2", CANCEL]],
        ),
        ("hospital/search.zscn", [["SecureDRLinkDoctors2", "SecureMRChangeContentsP2"], ["SecureMRChangeContentsP2"]]),
        ("rbac/stale-session.zscn", [["CreateSession", "SlidesDeleteInheritance"]]),
        ("marking/attack.zscn", [["Revoke", "Assign", "AppointTeacher", "MarkSubmission"]]),
        ("teaching/5-puzzle.zscn", [["RowOver", "RowBack"] * 3 + ["RowOver"]]),
    ],
)
def test_a_search_finds_what_the_commentary_says(scenario, attacks):
    _, events, _ = played(Path(scenario).parent.name)
    found = [event for event in events if event["outcome"] == "found" and Path(event["file"]).match(scenario)]
    assert [operations(event) for event in found] == attacks


@pytest.fixture
def edit(tmp_path):
    """Change one file in a copy of the examples."""
    shutil.copytree(SPECS, tmp_path / "specs")
    shutil.copytree(SCENARIOS, tmp_path / "scenarios")

    def replace(name, old, new):
        text = (tmp_path / name).read_text("utf-8")
        assert text.count(old) == 1
        (tmp_path / name).write_text(text.replace(old, new), "utf-8")

    return replace


@pytest.mark.parametrize(
    ("scenario", "specification", "old", "new", "outcome"),
    [
        # A search that finds nothing is worth something only if its scope has room for the fault.
        (
            "scheduler/corrected.zscn",
            "scheduler/scheduler.tex",
            "MeetingChangeStartandRels; OwnerOnly",
            "MeetingChangeStartandRels",
            "found",
        ),
        (
            "rbac/invariants.zscn",
            "rbac/rbac.tex",
            r"RemoveLink \land EndUnauthorisedSessions",
            r"RemoveLink \land \Xi Sessions",
            "violation",
        ),
        (
            "rbac/invariants.zscn",
            "rbac/rbac.tex",
            r"permitted = (senior\inv)\star",
            r"permitted = senior\star",
            "violation",
        ),
        (
            "rbac/invariants.zscn",
            "rbac/rbac.tex",
            r"assigned \comp (senior\inv)\star",
            r"assigned \comp senior\star",
            "violation",
        ),
        (
            "marking/model-check.zscn",
            "marking/marking.tex",
            r"(student?, unit?) \notin \dom studentReport",
            "true",
            "violation",
        ),
        (
            "delegation/chairman-revocation.zscn",
            "delegation/chairman.tex",
            r"acting' = \{ delegate? \}",
            r"acting' = acting \cup \{ delegate? \}",
            "violation",
        ),
    ],
)
def test_a_search_catches_a_planted_fault(edit, tmp_path, scenario, specification, old, new, outcome):
    edit(f"specs/{specification}", old, new)
    status, events = zanim_json("run", tmp_path / "scenarios" / scenario)
    searches = [event for event in events if event["command"].startswith(("find", "explore"))]
    assert (status, searches[-1]["outcome"]) == (1, outcome)


@pytest.mark.parametrize(
    ("model", "precondition", "predicate"),
    [
        ("emergency", "DeleRolePre1", r"nurse? \in nurses"),
        ("emergency", "DeleRolePre2", r"\# consultants \leq \# victims"),
        ("chairman", "DeleRolePre1", r"delegate? \in faculty"),
        ("chairman", "DeleRolePre2", "chairman = away"),
        ("chairman", "DeleRolePre3", "Id(delegate?) = 2"),
        ("chairman", "DeleRolePre4", r"delegate? \in present"),
    ],
)
def test_a_named_precondition_alone_refuses_its_step(edit, tmp_path, model, precondition, predicate):
    edit(f"specs/delegation/{model}.tex", f"| {predicate} ~]", "~]")
    _, events = zanim_json("run", tmp_path / f"scenarios/delegation/{model}-preconditions.zscn")
    step, expectation = events[-2:]
    assert step["outcome"] == "solution"
    assert (expectation["command"], expectation["outcome"]) == (f"expect refused by {precondition}", "failed")
