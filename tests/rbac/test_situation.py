"""`zanim policy query users --state`."""

import pytest

from tests.rbac.desk import SHIPPED
from zanim.syntax.bundled import bundled_folder

SETUP = bundled_folder("scenarios") / "diagrams" / "scheduler-setup.zscn"
QUESTION = f"policy query '{SHIPPED}/scheduler.toml' users --state state.zscn --operation CancelMeeting --json"


@pytest.mark.parametrize(
    ("steps", "owner"),
    [
        ("", ("Alice", "SystemUser")),
        ('; SecureChangePersonName[session? := "sess3", person? := alice, newname? := "John"]', ("John", "SystemUser")),
    ],
)
def test_constraints_are_evaluated(desk, steps, owner):
    desk.write("state.zscn", f'include "{SETUP}"\n{steps}')
    result = desk.run(f"{QUESTION} --input 'meeting? := review'")
    assert {(it["user"], it["role"]) for it in result.records} == {owner, ("Bob", "Supervisor")}
    assert (result.status, result.records[0]["inputs"]) == (0, ["meeting? := ⦉ duration == 10, start == 1 ⦊"])


def test_a_scenario_that_does_not_start_gives_no_answer(desk):
    desk.write("state.zscn", "eval 1")
    result = desk.run(QUESTION)
    assert (result.status, result.out, "do Init" in result.err) == (1, "", True)


def test_an_undefined_constraint_is_not_a_no(desk):
    policy = """
    roles.R.permissions = ["P"]
    users.Ann.roles = ["R"]
    permissions.P = { resource = "A", actions = ["EntityCreate"], constraint = "1 div 0 = 1" }
    """
    assert desk.generate("class A", policy).status == 0
    desk.write("state.zscn", "load model.tex\ndo Init")
    result = desk.run("policy query model.toml users --state state.zscn")
    assert (result.status, result.out, result.err.startswith("undefined: AddA for Ann")) == (3, "", True)
