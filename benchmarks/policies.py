"""Times `zanim policy check` and `zanim policy fix` on policies of the sizes that Montrieux measured for rbacUML.

Run it with `python -m benchmarks.policies`. Each time is that of the whole process, start-up included.
"""

from __future__ import annotations

import json
import random
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import ZANIM, quickest


class Shape(NamedTuple):
    """How many there are of each element. There is one resource, with one operation, for each permission."""

    users: int
    roles: int
    permissions: int
    granted: int
    forbidden: int
    wrongly_granted: int = 0
    wrongly_forbidden: int = 0


LARGE = Shape(users=1000, roles=100, permissions=500, granted=300, forbidden=100)
SMALL = Shape(users=10, roles=3, permissions=15, granted=5, forbidden=5, wrongly_granted=5, wrongly_forbidden=1)


class Workload(NamedTuple):
    text: str
    elements: int
    assignments: int


def workload(shape: Shape, seed: int = 0) -> Workload:
    """A random policy, whose scenarios hold except for the numbers of wrong ones that the shape asks for."""
    chance = random.Random(seed)
    inherits = [[role // 4] if role >= 4 else [] for role in range(shape.roles)]
    own = [list(range(role, shape.permissions, shape.roles)) for role in range(shape.roles)]
    allowed: list[list[int]] = []
    for role in range(shape.roles):
        allowed.append(own[role] + [it for junior in inherits[role] for it in allowed[junior]])
    users = [chance.sample(range(shape.roles), 1 + shape.roles // 50 + user % 2) for user in range(shape.users)]
    lines = [
        f"[roles.R{it}]\ninherits = {_names('R', inherits[it])}\npermissions = {_names('P', own[it])}"
        for it in range(shape.roles)
    ]
    lines += [f"[users.U{user}]\nroles = {_names('R', roles)}" for user, roles in enumerate(users)]
    for it in range(shape.permissions):
        lines.append(
            f'[resources.X{it}]\noperations = ["op{it}"]\n[permissions.P{it}]\nresource = "X{it}"\nactions = ["op{it}"]'
        )
    verdicts = [("granted", it >= shape.wrongly_granted) for it in range(shape.granted)]
    verdicts += [("forbidden", it < shape.wrongly_forbidden) for it in range(shape.forbidden)]
    unused = set(range(shape.permissions))
    for user, (verdict, is_allowed) in enumerate(verdicts):
        role = users[user][0]
        # No two scenarios try the same operation while there is a choice, so that they do not contradict each other.
        fitting = [it for it in range(shape.permissions) if (it in allowed[role]) == is_allowed]
        operation = chance.choice([it for it in fitting if it in unused] or fitting)
        unused.discard(operation)
        lines.append(f'[scenarios.S{user}]\nuser = "U{user}"\nroles = ["R{role}"]\n{verdict} = ["op{operation}"]')
    elements = shape.users + shape.roles + 2 * shape.permissions + len(verdicts)
    assignments = sum(map(len, [*inherits, *own, *users])) + shape.permissions + 3 * len(verdicts)
    return Workload("\n\n".join(lines) + "\n", elements, assignments)


def _names(prefix: str, numbers: list[int]) -> str:
    return json.dumps([f"{prefix}{number}" for number in numbers])


def _timed(command: str, policy: Workload, status: int) -> tuple[float, list[dict[str, object]]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "policy.toml")
        path.write_text(policy.text, encoding="utf-8")
        run = quickest([*ZANIM, "policy", command, "--json", path])
    if run.status != status:
        raise SystemExit(f"zanim policy {command} exited with {run.status}")
    return run.seconds, [json.loads(line) for line in run.output.splitlines()]


def main() -> None:
    large, small = workload(LARGE), workload(SMALL)
    checking, verdicts = _timed("check", large, status=0)
    fixing, repairs = _timed("fix", small, status=1)
    if len(verdicts) != 6 or len(repairs) != 5:
        raise SystemExit(f"expected 6 categories and 5 repairs, and got {len(verdicts)} and {len(repairs)}")
    errors = SMALL.wrongly_granted + SMALL.wrongly_forbidden
    rows = [
        ("workload", "zanim", "rbacUML, as published for other hardware"),
        (f"check, {large.elements + large.assignments:,} elements and assignments", f"{checking:.2f} s", "214 s"),
        (f"five repairs, {small.elements} elements with {errors} errors", f"{fixing:.2f} s", "over 300 s"),
    ]
    for row in rows:
        print(f"{row[0]:<42}{row[1]:>8}   {row[2]}")


if __name__ == "__main__":
    main()
