"""Edits keep the way that a policy is written."""

import pytest

from zanim.rbac.policy.changes import Edit
from zanim.rbac.policy.editing import edited, extended


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('["X"]', "[]"),
        ('["X", "B"]', '["B"]'),
        ("['A', 'X', 'X']", "['A']"),
        ('["A", "\\u0058", "B"]', '["A", "B"]'),
        ('[\n  "A",\n  "X",\n]', '[\n  "A",\n]'),
        ('[\n  "X", # why\n  "B"\n]', '[\n  # why\n  "B"\n]'),
        ('[ "X" # why\n, "B"\n]', '[ # why\n  "B"\n]'),
    ],
)
def test_removing(before, after):
    change = Edit("users", "Ann", "roles", "X", adding=False)
    assert edited(f"[users.Ann]\nroles = {before}\n", [change]) == f"[users.Ann]\nroles = {after}\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", '\n[users."B b"]\nroles = ["X"]\n'),
        ("[users.A]\n\n# next\n[roles.X]", '[users.A]\n\n[users."B b"]\nroles = ["X"]\n\n# next\n[roles.X]\n'),
        ("[users]\nA = {}\n", '[users]\nA = {}\n"B b" = {roles = ["X"]}\n'),
        ('[users."B b"]\nroles = ["A"] # why\n', '[users."B b"]\nroles = ["A", "X"] # why\n'),
        ("users.A.roles = []\nversion = 1\n", 'users.A.roles = []\nversion = 1\n\n[users."B b"]\nroles = ["X"]\n'),
        ('[users."B b"]\n[roles.X]\n[users.A]\n', '[users."B b"]\nroles = ["X"]\n[roles.X]\n[users.A]\n'),
    ],
)
def test_adding(before, after):
    assert extended(before, {"users": {"B b": {"roles": ["X"]}}}) == after
