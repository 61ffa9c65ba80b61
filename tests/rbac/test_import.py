"""`zanim policy import`."""

import tomllib

import pytest

from tests.rbac.desk import SAMPLES

LDIF = (SAMPLES / "directory.ldif").read_text(encoding="utf-8")
CSV = (SAMPLES / "assignments.csv").read_text(encoding="utf-8")
USERS = {
    "Ann": {"id": "001", "roles": ["Doctor", "Nurse"]},
    "Zoë Müller": {"id": "002", "roles": ["Nurse"]},
    "Baker, Bob": {"id": "003", "roles": ["Porter"]},
}
EXISTING = """# Ours.
[roles.Doctor]  # senior
inherits = ["Nurse"]
[roles.Nurse]

[users.Ann]
roles = ["Nurse"]  # since May
"""


def imported(desk, name, data):
    (desk.folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    result = desk.run(f"policy import {name}")
    assert result.status == 0, result.err
    return tomllib.loads(result.out)


@pytest.mark.parametrize("data", [LDIF, LDIF.replace("\n", "\r\n").encode("utf-16")], ids=["plain", "windows"])
def test_users_and_nested_groups(desk, data):
    assert imported(desk, "d.ldif", data) == {
        "version": 1,
        "roles": {"Staff": {}, "Doctors": {"inherits": ["Staff"]}, "Porters": {}, "Night Shift": {}},
        "users": {
            "ann": {"roles": ["Doctors", "Porters"]},
            "bob": {"roles": ["Night Shift", "Staff"]},
            "zoë": {"roles": ["Porters"]},
        },
    }


@pytest.mark.parametrize(
    "data",
    [
        CSV,
        CSV.replace("\n", "\r\n").encode("utf-8-sig"),
        CSV.encode("cp1252"),
        CSV.replace(",", "\t").replace("\t Bob", ", Bob").encode("utf-16"),
        "sep=;\nStaff list;;\n;;\n" + CSV.replace(",", " ; ").replace(' ;  Bob" ', ', Bob"') + ";;\n",
        'Roles,User name,User ID,Desk\n"Doctor; Nurse",Ann,="001",4\nNurse,Zoë Müller,002\nPorter,"Baker, Bob",003,\n',
        'User,Id,Doctor,Nurse,Porter\nAnn,001,x,X,\nZoë Müller,002,no,yes,no\n"Baker, Bob",003,,,1\n',
    ],
)
def test_assignments_as_spreadsheets_save_them(desk, data):
    assert imported(desk, "a.csv", data)["users"] == USERS


def test_permissions_and_hierarchy(desk):
    policy = imported(
        desk, "a.csv", "Role,Inherits,Permission,Resource,Action\nA,B,See,Chart,read\nB,,See,Chart,list\n"
    )
    assert policy["roles"] == {"A": {"inherits": ["B"], "permissions": ["See"]}, "B": {"permissions": ["See"]}}
    assert policy["permissions"] == {"See": {"resource": "Chart", "actions": ["read", "list"]}}


def test_merging_keeps_comments_and_can_be_repeated(desk):
    desk.write("p.toml", EXISTING)
    desk.write("a.csv", CSV)
    assert desk.run("policy import a.csv --into p.toml --new-roles").status == 0
    once = desk.read("p.toml")
    assert tomllib.loads(once)["users"] == USERS | {"Ann": {"id": "001", "roles": ["Nurse", "Doctor"]}}
    assert all(comment in once for comment in ("# Ours.", "# senior", "# since May"))
    assert (desk.run("policy import a.csv --into p.toml").status, desk.read("p.toml")) == (0, once)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("User,Role\nИван,Nurse\n".encode("cp1251"), "not UTF-8"),
        (b"User,Role\nAnn,Nurse\nBob,nurse\n", "differ only in case"),
        (b"User,Role\nAnn,Nurse\nTotal,\n", "gives Total no role"),
    ],
)
def test_what_is_doubtful_gets_a_warning(desk, data, words):
    (desk.folder / "a.csv").write_bytes(data)
    result = desk.run("policy import a.csv")
    assert (result.status, words in result.err) == (0, True)


def test_a_member_that_is_missing_is_named(desk):
    desk.write("d.ldif", LDIF.replace("memberUid: ann", "memberUid: nobody"))
    result = desk.run("policy import d.ldif")
    assert (result.status, "member nobody" in result.err, "d.ldif:37:1" in result.err) == (0, True, True)


@pytest.mark.parametrize(
    ("name", "text", "place", "words"),
    [
        ("a.csv", "User,Role\nBob,Nurze\n", "2:5", "did you mean Nurse?"),
        ("a.csv", "Role,Inherits\nNurse,Doctor\n", "2:7", "cycle"),
        ("a.csv", "Bob,Nurse\n", "1:1", "no row names the columns"),
        ("a.csv", "User,Role\nBob,Nurse\n,Doctor\n", "3:1", "no user"),
        ("a.csv", "User,Role\nBaker, Bob,Nurse\n", "2:12", "no heading"),
        ("a.csv", 'User,Role\n"Bob,Nurse\nCy,Nurse\n', "2:1", "never closed"),
        ("a.csv", "User,Id,Role\nBob,1,Nurse\nCy,1,Nurse\n", "3:4", "same id"),
        ("a.csv", "User,Job\nBob,Nurse\n", "2:5", "not a heading"),
        ("d.ldif", "dn: uid=a\nuid: a\nnonsense\n", "3:1", "not valid LDIF"),
        ("d.ldif", "dn: uid=a\nchangetype: delete\n", "1:1", "delete"),
        ("d.ldif", "dn: uid=a,o=x\nuid: a\n\ndn: uid=a,o=y\nuid: a\n", "4:1", "both called a"),
        ("d.ldif", "dn: cn=a\nmember: cn=b\n\ndn: cn=b\nmember: cn=a\n", "1:1", "cycle"),
        ("d.ldif", "", "1:1", "no users"),
    ],
)
def test_a_mistake_is_located_and_nothing_is_written(desk, name, text, place, words):
    desk.write("p.toml", EXISTING)
    desk.write(name, text)
    result = desk.run(f"policy import {name} --into p.toml")
    assert (result.status, desk.read("p.toml")) == (1, EXISTING)
    assert f"{name}:{place}" in result.err and words in result.err, result.err
