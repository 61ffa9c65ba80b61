"""`zanim policy fix`."""

import os
import sys
from itertools import combinations, islice, product
from pathlib import Path

import pytest
from hypothesis import given, settings

from benchmarks.policies import LARGE, SMALL, workload
from tests.rbac.policies import policies
from zanim.rbac.hierarchy import find_cycle
from zanim.rbac.policy.audit import audit
from zanim.rbac.policy.catalogue import Catalogue
from zanim.rbac.policy.changes import Edit, changed
from zanim.rbac.policy.editing import edited
from zanim.rbac.policy.reading import parse_policy
from zanim.rbac.policy.rights import Rights
from zanim.syntax.source import Source

z3 = pytest.importorskip("z3")
from zanim.rbac.policy.repair import repairs  # noqa: E402

POLICY = """
# Who does what in the office.
[roles.Clerk]  # the front desk
permissions = [
  "Pay",  # agreed in March
  "File",
]
[roles.Auditor]
permissions = ["Audit"]

[users]
Ann = { roles = ["Clerk"] }  # new
Bob = { roles = ["Auditor"] }

[permissions]
Pay = { resource = "Bill", actions = ["pay"] }
File = { resource = "Bill", actions = ["file"] }
Audit = { resource = "Bill", actions = ["audit"] }

[scenarios.Ann]
user = "Ann"
granted = ["file"]
forbidden = ["pay"]
"""


def rights_of(text):
    policy = parse_policy(Source("p.toml", text), Path("p.toml"))
    return Rights(policy, Catalogue(policy))


def passes(rights, changes=()):
    result = Rights(changed(rights.policy, changes), rights.catalogue)
    verdicts = audit(result, ["well-formedness", "verification"])
    return not find_cycle(result.inherits) and all(verdict.outcome != "failed" for verdict in verdicts)


def is_whole(part, changes):
    """A new role or permission cannot be used without being created."""
    missing = {change.name for change in changes if not isinstance(change, Edit) and change not in part}
    return not any(missing & {change.name, change.item} for change in part if isinstance(change, Edit))


def single_edits(policy):
    lists = [
        ("users", policy.users, "roles", policy.roles),
        ("sessions", policy.sessions, "roles", policy.roles),
        ("roles", policy.roles, "inherits", policy.roles),
        ("roles", policy.roles, "permissions", policy.permissions),
    ]
    for table, entries, field, items in lists:
        for name, item in product(entries, items):
            yield Edit(table, name, field, item, adding=item not in getattr(entries[name], field))


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(policies(requirements=True))
def test_every_repair_passes_and_no_part_of_it_does(text):
    rights = rights_of(text)
    found = list(islice(repairs(rights, seconds=600), 4))
    costs = [sum(change.cost for change in changes) for changes in found]
    assert costs == sorted(costs)
    assert len(set(found)) == len(found)
    for changes in found:
        assert passes(rights_of(edited(text, changes)))
        parts = (part for size in range(len(changes)) for part in combinations(changes, size))
        assert not any(passes(rights, part) for part in parts if is_whole(part, changes))
    if costs != [0] and (len(found) < 4 or costs[-1] > 1):
        cheapest = {(edit,) for edit in single_edits(rights.policy) if passes(rights, [edit])}
        assert cheapest <= set(found)


def test_listing_shows_a_diff_and_changes_nothing(desk):
    desk.write("p.toml", POLICY)
    result = desk.run("policy fix p.toml --count 1")
    assert result.status == 1
    assert result.out.startswith("repair 1, cost 1:\n  take the permission Pay from Clerk\n--- p.toml\n")
    assert desk.read("p.toml") == POLICY.lstrip()


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_applying_keeps_comments_encoding_and_mode(desk, encoding, line_end):
    path = desk.folder / "p.toml"
    path.write_bytes(POLICY.replace("\n", line_end).encode(encoding))
    path.chmod(0o640)
    assert desk.run("policy fix p.toml --apply 1").status == 0
    assert path.read_bytes() == POLICY.replace('"Pay",  ', "").replace("\n", line_end).encode(encoding)
    assert (path.stat().st_mode & 0o777, os.listdir()) == (0o640, ["p.toml"])
    assert desk.run("policy fix p.toml") == (0, "the policy has no errors to repair\n", "")


def test_a_failed_write_leaves_the_file(desk, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    desk.write("p.toml", POLICY)
    monkeypatch.setattr(os, "fsync", full)
    assert desk.run("policy fix p.toml --apply 1").status == 2
    assert (desk.read("p.toml"), os.listdir()) == (POLICY.lstrip(), ["p.toml"])


def test_what_is_kept_forces_a_new_role(desk):
    desk.write("p.toml", POLICY + '[fix]\nkeep = ["roles.Clerk", "roles.Auditor", "permissions"]\n')
    first = desk.run("policy fix p.toml --json --count 1").records[0]
    assert (first["cost"], first["changes"]) == (
        5,
        [
            "create the role NewRole",
            "give NewRole the permission File",
            "give Ann the role NewRole",
            "take the role Clerk from Ann",
        ],
    )
    assert desk.run("policy fix p.toml --apply 1").status == 0
    assert '[roles.NewRole]\npermissions = ["File"]\n\n[users]\nAnn = { roles = ["NewRole"] }  # new' in desk.read(
        "p.toml"
    )


def test_a_new_permission(desk):
    desk.write("p.toml", POLICY.replace('"file"]\nforbidden = ["pay"]', '"audit"]'))
    keep = "--keep users --keep 'roles.*.inherits' --keep roles.Clerk.permissions.Audit --keep 'permissions.*.actions'"
    result = desk.run(f"policy fix p.toml --json {keep}")
    assert [(repair["cost"], repair["changes"]) for repair in result.records] == [
        (3, ["create the permission AllowAudit for audit", "give Clerk the permission AllowAudit"])
    ]
    assert "only 1 minimal repair" in result.err


def test_no_repair(desk):
    desk.write("p.toml", POLICY)
    result = desk.run("policy fix p.toml --keep roles --keep users --apply 1")
    assert (result.status, result.out, "no repair" in result.err) == (1, "", True)


def test_a_misspelt_mark_is_an_error(desk):
    desk.write("p.toml", POLICY)
    result = desk.run("policy fix p.toml --keep roles.Clerc")
    assert (result.status, "did you mean Clerk?" in result.err) == (2, True)


def test_an_undecided_search_is_not_an_answer(desk, monkeypatch):
    desk.write("p.toml", POLICY)
    monkeypatch.setattr(z3.Optimize, "check", lambda *_: z3.unknown)
    result = desk.run("policy fix p.toml --apply 1")
    assert (result.status, result.err.startswith("unknown: "), desk.read("p.toml")) == (3, True, POLICY.lstrip())


def test_without_z3(desk, monkeypatch):
    desk.write("p.toml", POLICY)
    monkeypatch.setitem(sys.modules, "zanim.rbac.policy.repair", None)
    result = desk.run("policy fix p.toml")
    assert (result.status, "zanim[smt]" in result.err) == (2, True)


def test_the_benchmarks_have_the_published_sizes():
    small, large = workload(SMALL), workload(LARGE)
    [_, verification] = audit(rights_of(small.text), ["well-formedness", "verification"])
    assert (small.elements, len(verification.findings)) == (53, 6)
    assert large.elements + large.assignments >= 8000
    assert passes(rights_of(large.text))
