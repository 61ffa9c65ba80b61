"""What follows from a policy once inheritance is unfolded: who holds which roles, and what those allow."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from zanim.rbac.hierarchy import reachable, reversed_hierarchy
from zanim.rbac.policy.catalogue import Catalogue, Operation
from zanim.rbac.policy.model import Policy, Scenario


class Grant(NamedTuple):
    """`role` may perform `operation` by `permission`, which is assigned to `holder`: itself or a role it inherits."""

    role: str
    operation: Operation
    permission: str
    holder: str


class Rights:
    def __init__(self, policy: Policy, catalogue: Catalogue) -> None:
        self.policy = policy
        self.catalogue = catalogue
        self.inherits = {name: role.inherits for name, role in policy.roles.items()}
        self._operations: dict[str, frozenset[Operation]] = {}

    @cached_property
    def inherited_by(self) -> dict[str, list[str]]:
        return reversed_hierarchy(self.inherits)

    @cached_property
    def covered(self) -> dict[str, frozenset[Operation]]:
        """The operations of each permission."""
        return {name: self.catalogue.covered(permission) for name, permission in self.policy.permissions.items()}

    @cached_property
    def _separated(self) -> dict[str, list[tuple[str, str]]]:
        return {"static": _pairs(self.policy.static), "dynamic": _pairs(self.policy.dynamic)}

    def separated(self, kind: str) -> list[tuple[str, str]]:
        """The pairs of roles under `static` or under `dynamic` separation of duty."""
        return self._separated[kind]

    def held(self, roles: Iterable[str]) -> list[str]:
        """These roles and all that they inherit."""
        return reachable(self.inherits, roles)

    def active(self, scenario: Scenario) -> tuple[str, ...]:
        return self.policy.users[scenario.user].roles if scenario.roles is None else scenario.roles

    def permissions(self, role: str) -> dict[str, str]:
        """Each permission of a role, with the nearest role to which it is assigned."""
        holders: dict[str, str] = {}
        for holder in self.held([role]):
            for permission in self.policy.roles[holder].permissions:
                holders.setdefault(permission, holder)
        return holders

    def operations(self, role: str) -> frozenset[Operation]:
        if role not in self._operations:
            self._operations[role] = frozenset().union(*(self.covered[name] for name in self.permissions(role)))
        return self._operations[role]

    def allows(self, roles: Iterable[str], operation: Operation) -> bool:
        return any(operation in self.operations(role) for role in roles)

    def grants(self, roles: Iterable[str], only: Operation | None = None) -> Iterator[Grant]:
        for role in roles:
            for permission, holder in self.permissions(role).items():
                covered = self.covered[permission]
                for operation in sorted(covered if only is None else covered & {only}):
                    yield Grant(role, operation, permission, holder)

    def static_conflicts(self, assigned: Iterable[str]) -> list[tuple[str, str]]:
        held = set(self.held(assigned))
        return [(one, other) for one, other in self.separated("static") if one in held and other in held]

    def dynamic_conflicts(self, active: Collection[str]) -> list[tuple[str, str]]:
        """Inherited roles count, except that a role does not conflict with what it inherits itself."""
        held = set(self.held(active))
        return [
            (one, other)
            for one, other in self.separated("dynamic")
            if {one, other} <= held
            and one in reachable(self.inherits, active, stop_at=other)
            and other in reachable(self.inherits, active, stop_at=one)
        ]


def _pairs(rules: Iterable[tuple[str, ...]]) -> list[tuple[str, str]]:
    return list(dict.fromkeys(pair for rule in rules for pair in combinations(rule, 2)))
