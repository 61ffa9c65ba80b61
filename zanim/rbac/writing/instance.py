"""Writes a policy as the sets and tables of the security kernel."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement

from zanim.rbac.hierarchy import reachable
from zanim.rbac.policy.catalogue import Operation
from zanim.rbac.policy.model import OPERATIONS, Policy
from zanim.rbac.policy.rights import Rights
from zanim.rbac.spelling import identifier, plural
from zanim.rbac.writing import latex
from zanim.rbac.writing.latex import display, maplets, string
from zanim.rbac.writing.names import Names
from zanim.syntax.operators import TOOLKIT_OPERATORS


def _claim(names: Names, text: str, suffix: str, kind: str) -> str:
    word = identifier(text, suffix)
    name = names.claim(*[word] * (word not in TOOLKIT_OPERATORS.keywords), word + suffix)
    if name != text:
        names.renamed.append((f"the {kind} {word}", name))
    return name


def name_roles(policy: Policy, names: Names) -> dict[str, str]:
    """A role whose name is already an identifier has first call on it."""
    order = sorted(policy.roles, key=lambda role: identifier(role) != role)
    constants = {role: _claim(names, role, "Role", "role") for role in order}
    return {role: constants[role] for role in policy.roles}


class Instance:
    """As in Qamar's thesis, a resource is named in the plural, and an atomic action by its operation and a `1`."""

    def __init__(self, rights: Rights, roles: dict[str, str], names: Names) -> None:
        self.rights = rights
        self.policy = policy = rights.policy
        self.roles = roles
        self.actions = {action: _claim(names, action, "Action", "action") for action in policy.actions}
        self.resources = {
            resource: names.claim(plural(identifier(resource)), f"{identifier(resource)}Resource")
            for resource in rights.catalogue.tables
        }
        self.atomic = {it: names.claim(f"{identifier(it.name)}1") for it in rights.catalogue.operations}
        # A permission may name one operation, for which the kernel needs an abstract action of its own.
        named = (
            Operation(permission.resource, action)
            for permission in policy.permissions.values()
            for action in permission.actions
            if action not in policy.actions
        )
        self.executions = {it: names.claim(f"{identifier(it.name)}Execute") for it in dict.fromkeys(named)}

    def free_types(self) -> list[str]:
        return [
            latex.zed(latex.free_type("RESOURCE", self.resources.values())),
            latex.zed(latex.free_type("ABSTRACT_ACTION", [*self.actions.values(), *self.executions.values()])),
            latex.zed(latex.free_type("ATOMIC_ACTION", self.atomic.values())),
        ]

    def equations(self) -> list[str]:
        policy, roles = self.policy, self.roles
        sessions = policy.sessions.items()
        tables = {
            "role": "ROLE",
            "resource": "RESOURCE",
            "abs_action": "ABSTRACT_ACTION",
            "atm_action": "ATOMIC_ACTION",
            "permission": display(map(string, policy.permissions)),
            "accessRights": maplets((string(user.id), string(name)) for name, user in policy.users.items()),
            "userid": r"\dom accessRights'",
            "user": r"\ran accessRights'",
            "role_Inherits": maplets(
                (roles[name], roles[it]) for name, role in policy.roles.items() for it in role.inherits
            ),
            "role_Assignment": maplets((string(user), roles[role]) for user, role in self._assignments()),
            "roles_SSD": maplets(self._separated("static")),
            "roles_DSD": maplets(self._separated("dynamic")),
            "session_User": maplets((string(name), string(session.user)) for name, session in sessions),
            "session": r"\dom session_User'",
            "session_Role": maplets(
                (roles[role], string(name)) for name, session in sessions for role in session.roles
            ),
            "action_Inherits": maplets(
                (self.actions[part], self.actions[whole]) for whole, parts in policy.actions.items() for part in parts
            ),
            "action_Relation": maplets(self._classification()),
            "action_Assignment": maplets(self._rules()),
        }
        return [f"{name}' = {value}" for name, value in tables.items()]

    def _assignments(self) -> Iterator[tuple[str, str]]:
        """The kernel activates only assigned roles, so an inherited one that a session activates is assigned too."""
        yield from ((name, role) for name, user in self.policy.users.items() for role in user.roles)
        yield from ((session.user, role) for session in self.policy.sessions.values() for role in session.roles)

    def _separated(self, kind: str) -> Iterator[tuple[str, str]]:
        """The kernel ignores inheritance here, so it is given every pair of roles that conflict through it."""
        rights = self.rights
        conflicts = rights.static_conflicts if kind == "static" else rights.dynamic_conflicts
        for pair in rights.separated(kind):
            for one, other in combinations_with_replacement(reachable(rights.inherited_by, pair), 2):
                alone = one != other and (pair in conflicts([one]) or pair in conflicts([other]))
                if not alone and pair in conflicts([one, other]):
                    yield self.roles[one], self.roles[other]

    def _pair(self, operation: Operation) -> str:
        return f"({self.atomic[operation]}, {self.resources[operation.resource]})"

    def _classification(self) -> Iterator[tuple[str, str]]:
        for resource, table in self.rights.catalogue.tables.items():
            for action in (action for action in table if action != OPERATIONS):
                yield from ((self.actions[action], self._pair(Operation(resource, name))) for name in table[action])
        yield from ((action, self._pair(operation)) for operation, action in self.executions.items())

    def _rules(self) -> Iterator[tuple[str, str]]:
        for role, entry in self.policy.roles.items():
            for name in entry.permissions:
                resource, actions, _ = self.policy.permissions[name]
                for action in actions:
                    constant = self.actions.get(action) or self.executions[Operation(resource, action)]
                    yield self.roles[role], f"({string(name)}, {constant}, {self.resources[resource]})"
