"""Questions about a policy: those of Qamar's kernel and of SecureMOVA. Each answer is a list of witnesses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple, TypeAlias

from zanim.rbac.policy.audit import alike
from zanim.rbac.policy.catalogue import Operation
from zanim.rbac.policy.rights import Grant, Rights

Witness: TypeAlias = dict[str, str | list[str] | None]


class Filter(NamedTuple):
    """Narrows a question. `excepted` roles are left out, as SecureMOVA leaves out its default role."""

    user: str | None = None
    role: str | None = None
    resource: str | None = None
    operation: Operation | None = None
    permission: str | None = None
    excepted: tuple[str, ...] = ()

    def admits(self, operation: Operation) -> bool:
        return self.resource in (None, operation.resource) and self.operation in (None, operation)


def _roles(rights: Rights, only: Filter, user: str | None) -> list[str]:
    roles = rights.held(rights.policy.users[user].roles) if user else rights.policy.roles
    return [role for role in roles if only.role in (None, role) and role not in only.excepted]


def _grants(rights: Rights, only: Filter, roles: Iterable[str]) -> Iterator[Grant]:
    for grant in rights.grants(roles, only.operation):
        if only.admits(grant.operation) and only.permission in (None, grant.permission):
            yield grant


def grant_witness(rights: Rights, grant: Grant) -> Witness:
    return {
        "role": grant.role,
        "resource": grant.operation.resource,
        "operation": grant.operation.name,
        "permission": grant.permission,
        "inherited_from": None if grant.holder == grant.role else grant.holder,
        "constraint": rights.policy.permissions[grant.permission].constraint,
    }


def _labels(rights: Rights, operations: Iterable[Operation]) -> list[str]:
    return [rights.catalogue.label(operation) for operation in sorted(operations)]


def roles(rights: Rights, only: Filter) -> Iterator[Witness]:
    """which role may perform which operation, by which permission and under which constraint"""
    for grant in _grants(rights, only, _roles(rights, only, only.user)):
        yield grant_witness(rights, grant)


def users(rights: Rights, only: Filter) -> Iterator[Witness]:
    """the same for users, with the role that each must take"""
    for user in [only.user] if only.user else rights.policy.users:
        for grant in _grants(rights, only, _roles(rights, only, user)):
            yield {"user": user, **grant_witness(rights, grant)}


def duplicates(rights: Rights, only: Filter) -> Iterator[Witness]:
    """roles that allow the same operations, with the permissions that tell them apart"""
    candidates = _roles(rights, only._replace(role=None), only.user)
    allowed = {role: frozenset(filter(only.admits, rights.operations(role))) for role in candidates}
    for group in alike(allowed):
        if only.role in (None, *group):
            held = [{grant.permission for grant in _grants(rights, only, [role])} for role in group]
            differing = sorted(set.union(*held) - set.intersection(*held))
            yield {"roles": group, "permissions": differing, "operations": _labels(rights, allowed[group[0]])}


def everyone(rights: Rights, only: Filter) -> Iterator[Witness]:
    """operations that every role may perform"""
    candidates = _roles(rights, only, only.user)
    for operation in filter(only.admits, rights.catalogue.operations):
        if all(operation in rights.operations(role) for role in candidates):
            permissions = sorted({grant.permission for grant in rights.grants(candidates, operation)})
            yield {"resource": operation.resource, "operation": operation.name, "permissions": permissions}


def nobody(rights: Rights, only: Filter) -> Iterator[Witness]:
    """operations that no role may perform"""
    candidates = _roles(rights, only, only.user)
    for operation in filter(only.admits, rights.catalogue.operations):
        if not rights.allows(candidates, operation):
            yield {"resource": operation.resource, "operation": operation.name}


def overlaps(rights: Rights, only: Filter) -> Iterator[Witness]:
    """pairs of permissions that cover the same operation, with the roles that have both"""
    covering: dict[Operation, list[str]] = defaultdict(list)
    for name, covered in rights.covered.items():
        for operation in filter(only.admits, sorted(covered)):
            covering[operation].append(name)
    shared: dict[tuple[str, str], list[Operation]] = defaultdict(list)
    for operation, names in covering.items():
        for pair in combinations(names, 2):
            shared[pair].append(operation)
    held = {role: rights.permissions(role).keys() for role in _roles(rights, only, only.user)}
    for pair, operations in shared.items():
        holders = [role for role, permissions in held.items() if permissions >= set(pair)]
        if only.permission in (None, *pair) and (holders or not (only.role or only.user)):
            yield {"permissions": list(pair), "roles": holders, "operations": _labels(rights, operations)}


def least(rights: Rights, only: Filter) -> Iterator[Witness]:
    """for each operation, the roles that allow it and the fewest other operations"""
    candidates = _roles(rights, only, only.user)
    for operation in filter(only.admits, rights.catalogue.operations):
        sizes = {role: len(rights.operations(role)) for role in candidates if operation in rights.operations(role)}
        fewest = min(sizes.values(), default=0)
        for grant in _grants(rights, only._replace(operation=operation), [it for it in sizes if sizes[it] == fewest]):
            yield {**grant_witness(rights, grant), "also": _labels(rights, rights.operations(grant.role) - {operation})}


QUESTIONS: Mapping[str, Callable[[Rights, Filter], Iterator[Witness]]] = {
    question.__name__: question for question in (roles, users, duplicates, everyone, nobody, overlaps, least)
}
