"""Audits a policy in Montrieux's six categories. The first two find errors, and the others warnings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from zanim.rbac.policy.catalogue import Operation
from zanim.rbac.policy.model import Policy, Scenario
from zanim.rbac.policy.rights import Rights
from zanim.syntax.diagnostics import Diagnostic


class Finding(NamedTuple):
    """`key` leads to the place in the file. Its first two parts name the subject, such as `users`, `Alice`."""

    code: str
    message: str
    key: tuple[str, ...]
    severity: Literal["error", "warning"] = "warning"

    def diagnostic(self, policy: Policy) -> Diagnostic:
        return Diagnostic(self.code, self.message, policy.places.key(*self.key), severity=self.severity)


class Verdict(NamedTuple):
    category: str
    outcome: Literal["ok", "warnings", "failed", "skipped"]
    findings: tuple[Finding, ...] = ()


def well_formedness(rights: Rights) -> Iterator[Finding]:
    policy = rights.policy
    for name, user in policy.users.items():
        for pair in rights.static_conflicts(user.roles):
            message = f"{name} holds both {_both(rights, user.roles, pair)}, which are statically separated"
            yield Finding("static-separation", message, ("users", name, "roles"), "error")
    for name, session in policy.sessions.items():
        yield from _activation(rights, ("sessions", name, "roles"), session.user, session.roles)
    for name, scenario in policy.scenarios.items():
        yield from _activation(rights, ("scenarios", name, "roles"), scenario.user, scenario.roles or ())


def _activation(rights: Rights, key: tuple[str, ...], user: str, active: tuple[str, ...]) -> Iterator[Finding]:
    held = rights.held(rights.policy.users[user].roles)
    for role in active:
        if role not in held:
            message = f"this {key[0][:-1]} activates {role}, which {user} does not hold"
            yield Finding("role-not-held", message, (*key, role), "error")
    for pair in rights.dynamic_conflicts(active):
        message = f"this {key[0][:-1]} activates both {_both(rights, active, pair)}, which are dynamically separated"
        yield Finding("dynamic-separation", message, key, "error")


def _both(rights: Rights, roles: tuple[str, ...], pair: tuple[str, str]) -> str:
    def explained(role: str) -> str:
        senior = next(senior for senior in roles if role in rights.held([senior]))
        return role if role in roles else f"{role} (through {senior})"

    return " and ".join(map(explained, pair))


def verification(rights: Rights) -> Iterator[Finding]:
    for name, scenario in rights.policy.scenarios.items():
        yield from _granted(rights, name, scenario)
        yield from _forbidden(rights, name, scenario)


def _actor(scenario: Scenario) -> str:
    return (
        scenario.user if scenario.roles is None else f"{scenario.user} as {' and '.join(scenario.roles) or 'no role'}"
    )


def _permissions(rights: Rights, scenario: Scenario, operation: Operation) -> list[str]:
    return list(dict.fromkeys(grant.permission for grant in rights.grants(rights.active(scenario), operation)))


def _granted(rights: Rights, name: str, scenario: Scenario) -> Iterator[Finding]:
    for text, operation in zip(scenario.granted, rights.catalogue.resolve(scenario.granted), strict=True):
        key = ("scenarios", name, "granted", text)
        permissions = _permissions(rights, scenario, operation)
        if not permissions:
            yield Finding("not-granted", f"{_actor(scenario)} has no permission for {text}", key, "error")
        elif all(rights.policy.permissions[permission].constraint for permission in permissions):
            message = f"{_actor(scenario)} may perform {text} only under the constraint of {' or '.join(permissions)}"
            yield Finding("granted-under-constraint", message, key)


def _forbidden(rights: Rights, name: str, scenario: Scenario) -> Iterator[Finding]:
    """A constraint may well hold, so a permission that has one still breaks a prohibition."""
    groups: dict[tuple[str, str], tuple[str, ...]] = {("forbidden", text): (text,) for text in scenario.forbidden}
    if scenario.forbidden_together:
        groups["forbidden_together", scenario.forbidden_together[0]] = scenario.forbidden_together
    for key, texts in groups.items():
        ways = [_permissions(rights, scenario, operation) for operation in rights.catalogue.resolve(texts)]
        if all(ways):
            how = " and ".join(f"{text} by {' or '.join(way)}" for text, way in zip(texts, ways, strict=True))
            yield Finding("not-forbidden", f"{_actor(scenario)} may perform {how}", ("scenarios", name, *key), "error")


def satisfiability(rights: Rights) -> Iterator[Finding]:
    policy, catalogue = rights.policy, rights.catalogue
    able: dict[Operation, set[str]] = defaultdict(set)
    members: dict[str, list[str]] = defaultdict(list)
    for name, user in policy.users.items():
        for role in user.roles:
            members[role].append(name)
    for role, users in members.items():
        for operation in rights.operations(role):
            able[operation].update(users)

    def able_users(texts: tuple[str, ...]) -> int:
        return len(set.intersection(*(able[operation] for operation in catalogue.resolve(texts))))

    for name, scenario in policy.scenarios.items():
        if scenario.granted and not able_users(scenario.granted):
            message = f"no user may perform {' and '.join(scenario.granted)}"
            yield Finding("granted-to-nobody", message, ("scenarios", name, "granted"))
        for texts in (*((text,) for text in scenario.forbidden), scenario.forbidden_together):
            if texts and able_users(texts) == len(policy.users):
                message = f"every user may perform {' and '.join(texts)} in some role"
                yield Finding("forbidden-to-nobody", message, ("scenarios", name, "forbidden", texts[0]))
    for operation in catalogue.operations:
        if not able[operation]:
            message = f"no user may perform {catalogue.label(operation)}"
            yield Finding("operation-for-nobody", message, _key(policy, operation))


def _key(policy: Policy, operation: Operation) -> tuple[str, ...]:
    for action, names in policy.resources.get(operation.resource, {}).items():
        if operation.name in names:
            return ("resources", operation.resource, action, operation.name)
    for name, permission in policy.permissions.items():
        if permission.resource == operation.resource and operation.name in permission.actions:
            return ("permissions", name, "actions", operation.name)
    return ("resources", operation.resource)


def completeness(rights: Rights) -> Iterator[Finding]:
    policy = rights.policy
    assigned = {permission for role in policy.roles.values() for permission in role.permissions}
    held = set(rights.held(role for user in policy.users.values() for role in user.roles))
    for name in policy.permissions:
        if name not in assigned:
            yield Finding("permission-without-role", f"no role has the permission {name}", ("permissions", name))
        if not rights.covered[name]:
            message = f"the permission {name} covers no operation"
            yield Finding("permission-without-operation", message, ("permissions", name))
    for name, role in policy.roles.items():
        if not role.permissions:
            yield Finding("role-without-permission", f"{name} has no permission of its own", ("roles", name))
        if name not in held:
            yield Finding("role-without-user", f"no user holds the role {name}", ("roles", name))
    for name, user in policy.users.items():
        if not user.roles:
            yield Finding("user-without-role", f"{name} has no role", ("users", name))


def coverage(rights: Rights) -> Iterator[Finding]:
    policy, catalogue = rights.policy, rights.catalogue
    scenarios = policy.scenarios.values()
    tried = {it for one in scenarios for it in catalogue.resolve(one.granted + one.forbidden + one.forbidden_together)}
    actors = {scenario.user for scenario in scenarios}
    for operation in catalogue.operations:
        if operation not in tried:
            message = f"no scenario tries {catalogue.label(operation)}"
            yield Finding("operation-without-scenario", message, _key(policy, operation))
    for name in policy.users:
        if name not in actors:
            yield Finding("user-without-scenario", f"no scenario is about {name}", ("users", name))


def redundancy(rights: Rights) -> Iterator[Finding]:
    policy = rights.policy
    rivals: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for kind in ("static", "dynamic"):
        for one, other in rights.separated(kind):
            rivals[one].add((kind, other))
            rivals[other].add((kind, one))
    roles = {
        name: tuple(map(frozenset, (role.inherits, rights.inherited_by[name], role.permissions, rivals[name])))
        for name, role in policy.roles.items()
    }
    for first, *others in alike(roles):
        message = f"{', '.join(others)} and {first} have the same permissions, hierarchy and separations"
        yield Finding("redundant-roles", message, ("roles", others[0]))
    for first, *others in alike({name: frozenset(user.roles) for name, user in policy.users.items()}):
        yield Finding("redundant-users", f"{', '.join(others)} and {first} have the same roles", ("users", others[0]))


def alike(traits: Mapping[str, Hashable]) -> list[list[str]]:
    """Each group of two or more names that have the same trait."""
    groups: dict[Hashable, list[str]] = defaultdict(list)
    for name, trait in traits.items():
        groups[trait].append(name)
    return [names for names in groups.values() if len(names) > 1]


CATEGORIES: Mapping[str, Callable[[Rights], Iterable[Finding]]] = {
    "well-formedness": well_formedness,
    "verification": verification,
    "satisfiability": satisfiability,
    "completeness": completeness,
    "coverage": coverage,
    "redundancy": redundancy,
}


def audit(rights: Rights, selected: Collection[str] = CATEGORIES) -> list[Verdict]:
    """The selected categories in order. The other five depend on well-formedness, and are skipped if it fails."""
    verdicts: list[Verdict] = []
    for category in filter(selected.__contains__, CATEGORIES):
        if verdicts and verdicts[0][:2] == ("well-formedness", "failed"):
            verdicts.append(Verdict(category, "skipped"))
            continue
        findings = tuple(CATEGORIES[category](rights))
        failed = any(finding.severity == "error" for finding in findings)
        verdicts.append(Verdict(category, "failed" if failed else "warnings" if findings else "ok", findings))
    return verdicts


def errors(rights: Rights) -> list[Finding]:
    """Everything that makes the audit fail, with nothing skipped."""
    return [finding for finding in (*well_formedness(rights), *verification(rights)) if finding.severity == "error"]
