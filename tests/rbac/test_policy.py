"""Reading a policy, `zanim policy check` and `zanim policy query`."""

import pytest

from tests.rbac.desk import SHIPPED

SOUND = """
[roles]
Clerk = { permissions = ["Write"] }
Auditor = { permissions = ["Read"] }
Head = { inherits = ["Clerk"], permissions = ["Read"] }
[users]
Ann = { roles = ["Head"] }
Bob = { roles = ["Auditor"] }
[permissions]
Write = { resource = "Ledger", actions = ["write"] }
Read = { resource = "Ledger", actions = ["read"] }
[scenarios]
One = { user = "Ann", roles = ["Head"], granted = ["read", "write"] }
Two = { user = "Bob", forbidden = ["write"] }
"""
CATEGORIES = ["well-formedness", "verification", "satisfiability", "completeness", "coverage", "redundancy"]


def findings(desk, text, options=""):
    desk.write("p.toml", text)
    result = desk.run(f"policy check p.toml --json {options}")
    return result.status, [(it["code"], it["line"]) for verdict in result.records for it in verdict["findings"]]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[roles.A\n", "1:9", "not valid TOML"),
        ("[roles.A]\n[roles.A]\n", "2:9", "name-clash"),
        ('[permissions.P]\nconstraint = "x \\in S"', "2:19", "single quotes"),
        ("[users.A]\nroles = [“R”]", "2:10", "straight quotes"),
        ("version = 2", "1:11", "reads version 1"),
        ("[rolse.A]", "1:2", "did you mean roles?"),
        ("[roles.A]\ninherit = []", "2:1", "did you mean inherits?"),
        ('[roles.Clerk]\n[users]\nA = { roles = ["Clerk", "Clerc"] }', "3:25", "did you mean Clerk?"),
        ('[roles.A]\ninherits = ["B"]\n[roles.B]\ninherits = ["A"]', "2:13", "A inherits B inherits A"),
        ('[actions.EntityRead]\nincludes = ["EntityFullAccess"]', "2:13", "cyclic-hierarchy"),
        ('[users.A]\nid = "1"\n[users.B]\nid = "1"', "4:6", "the same id"),
        ('[users.A]\nroles = "R"', "2:9", "must be a list"),
        ('[[users]]\nname = "A"', "1:3", "must be a table"),
        ("[sessions.s]\nroles = []", "1:11", "does not name its user"),
        ('[roles.A]\n[separation]\nstatic = ["A", "B"]', "3:10", "list of lists"),
        ('[roles.A]\n[separation]\nstatic = [["A", "A"]]', "3:11", "two or more"),
        ('[resources.X]\nEntityRaed = ["get"]', "2:1", "did you mean EntityRead?"),
        (
            '[resources.X]\noperations = ["read"]\n[permissions.P]\nresource = "X"\nactions = ["raed"]',
            "5:12",
            "mean read?",
        ),
        ('[users.A]\n[scenarios.S]\nuser = "A"\ngranted = ["fly"]', "4:12", "no operation called fly"),
        ('[resources.Meeting]\n[permissions.P]\nresource = "Meting"', "3:12", "did you mean Meeting?"),
        ('[resources.Log]\n[permissions.P]\nresource = "Ｌｏｇ"', "3:12", "did you mean Log?"),
        ('[users.Alice]\n[fix]\nkeep = ["users.Alise"]', "3:9", "did you mean Alice?"),
        ('[permissions.P]\nresource = "X"\nconstraint = "\\u2200 x : S @ )"', "3:30", "error["),
        ("x = " + "[" * 50000, "1:1", "nested too deeply"),
    ],
)
def test_a_mistake_is_located(desk, text, place, words):
    desk.write("p.toml", text)
    result = desk.run("policy check p.toml")
    assert (result.status, result.out) == (1, "")
    assert f"p.toml:{place}" in result.err and words in result.err, result.err


def test_a_missing_file_cannot_start(desk):
    assert desk.run("policy check nothing.toml").status == 2


def test_a_sound_policy(desk):
    desk.write("p.toml", SOUND)
    assert desk.run("policy check p.toml") == (0, "".join(f"{category}: ok\n" for category in CATEGORIES), "")


@pytest.mark.parametrize(
    ("addition", "expected"),
    [
        ('[separation]\nstatic = [["Clerk", "Head", "Auditor"]]', [("static-separation", 6)]),
        ('[sessions.s]\nuser = "Bob"\nroles = ["Clerk"]', [("role-not-held", 16)]),
        ('[sessions.s]\nuser = "Ann"\nroles = ["Clerk"]', []),
        ('[separation]\ndynamic = [["Clerk", "Head"]]', []),
        (
            '[separation]\ndynamic = [["Clerk", "Head"]]\n[sessions.s]\nuser = "Ann"\nroles = ["Clerk", "Head"]',
            [("dynamic-separation", 18)],
        ),
        ('Three = { user = "Bob", granted = ["write"] }', [("not-granted", 14)]),
        ('Three = { user = "Ann", roles = ["Clerk"], granted = ["read"] }', [("not-granted", 14)]),
        ('Three = { user = "Bob", forbidden_together = ["read", "write"] }', []),
        ('Three = { user = "Ann", forbidden_together = ["read", "write"] }', [("not-forbidden", 14)]),
        ('Three = { user = "Bob", forbidden = ["read", "write"] }', [("not-forbidden", 14)]),
    ],
)
def test_errors(desk, addition, expected):
    assert findings(desk, SOUND + addition, "--only well-formedness,verification") == (int(bool(expected)), expected)


@pytest.mark.parametrize("kind", ["static", "dynamic"])
def test_separation_sees_through_inheritance(desk, kind):
    text = SOUND.replace('inherits = ["Clerk"]', 'inherits = ["Clerk", "Auditor"]')
    desk.write("p.toml", text + f'[separation]\n{kind} = [["Clerk", "Auditor"]]')
    result = desk.run("policy check p.toml")
    assert "both Clerk (through Head) and Auditor (through Head)" in result.out
    assert (result.status, result.out.count("skipped")) == (1, 5)
    assert desk.run("policy check p.toml --only coverage") == (0, "coverage: ok\n", "")


def test_warnings(desk):
    text = SOUND.replace("[users]", "Idle = {}\nSpare = {}\n[users]\nCy = {}\nDee = {}")
    text = text.replace(
        "[scenarios]", 'Burn = { resource = "Ledger", actions = ["burn"] }\nVoid.resource = "X"\n[scenarios]'
    )
    status, found = findings(desk, text)
    assert (status, [code for code, _ in found]) == (
        0,
        ["operation-for-nobody", "permission-without-role", "permission-without-role", "permission-without-operation"]
        + ["role-without-permission", "role-without-user"] * 2
        + ["user-without-role"] * 2
        + ["operation-without-scenario", "user-without-scenario", "user-without-scenario"]
        + ["redundant-roles", "redundant-users"],
    )


def test_satisfiability_says_when_no_choice_of_user_would_help(desk):
    text = SOUND.replace('["Head"] }', '["Auditor"] }') + 'Three = { user = "Bob", forbidden = ["read"] }'
    _, found = findings(desk, text, "--only satisfiability")
    assert found == [("granted-to-nobody", 12), ("forbidden-to-nobody", 14), ("operation-for-nobody", 9)]


def test_a_constraint_neither_grants_for_certain_nor_forbids(desk):
    text = SOUND.replace('["write"] }\nRead', '["write"], constraint = "open" }\nRead')
    text += 'Three = { user = "Ann", forbidden = ["write"] }'
    assert findings(desk, text, "--only verification") == (1, [("granted-under-constraint", 12), ("not-forbidden", 14)])


@pytest.fixture(params=["with its diagram", "alone"])
def ask(request, desk):
    if request.param == "alone":
        desk.write("scheduler.toml", (SHIPPED / "scheduler.toml").read_text())
    else:
        desk.copy_shipped()

    def ask(question, *keys):
        witnesses = desk.run(f"policy query scheduler.toml {question} --json").records
        return [tuple(witness[key] for key in keys) for witness in witnesses]

    return ask


def test_the_answers_of_the_thesis(ask):
    owner = "user? = (owner(meeting?)).name"
    assert ask("roles --operation CancelMeeting", "role", "permission", "constraint") == [
        ("SystemUser", "OwnerMeeting", owner),
        ("Supervisor", "SupervisorCancel", None),
        ("Supervisor", "OwnerMeeting", owner),
        ("Director", "OwnerMeeting", owner),
    ]
    assert len(ask("roles --role Supervisor")) == 11
    assert len(set(ask("roles --resource Meeting", "operation"))) == 9
    assert ask("roles --role SystemAdministrator --operation AddPerson", "permission") == [("UserManagement",)]
    assert ask("duplicates", "roles", "permissions") == [(["SystemUser", "Supervisor"], ["SupervisorCancel"])]
    assert ask("everyone") == []
    assert ask("nobody", "operation") == [("RemoveMeeting",)]


def test_the_questions_of_securemova(ask):
    assert ask("overlaps", "permissions", "operations", "roles") == [
        (["UserMeeting", "SupervisorCancel"], ["NotifyMeeting"], ["Supervisor"]),
        (["OwnerMeeting", "SupervisorCancel"], ["CancelMeeting"], ["Supervisor"]),
    ]
    assert ask("least --operation LinkOwner", "role") == [("SystemAdministrator",)]
    assert len(ask("everyone --except SystemAdministrator")) == 9
    assert ask("users --operation LinkOwner", "user", "role") == [
        ("John", "SystemAdministrator"),
        ("Mark", "Director"),
        ("Mark", "SystemAdministrator"),
    ]
    assert ask("users --user Alice --resource Person") == []


def test_one_name_on_two_resources(desk):
    desk.write(
        "p.toml", SOUND.replace('"Ledger", actions = ["write"]', '"Diary", actions = ["read"]').split("[scen")[0]
    )
    result = desk.run("policy query p.toml roles --operation read")
    assert (result.status, "Diary.read or Ledger.read" in result.err) == (2, True)
    assert desk.run("policy query p.toml roles --operation read --resource Diary").out.splitlines() == [
        "role   resource  operation  permission  inherited from",
        "Clerk  Diary     read       Write",
        "Head   Diary     read       Write       Clerk",
    ]
