"""A policy as its file states it. Every table is keyed by name, in the order written."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from zanim.rbac.policy.places import Places

CREATE, READ, UPDATE, DELETE = "EntityCreate", "EntityRead", "EntityUpdate", "EntityDelete"
LINK = "AssociationEndUpdate"

# SecureUML's abstract actions, each with those that it includes.
STANDARD_ACTIONS: Mapping[str, tuple[str, ...]] = {
    "EntityFullAccess": (CREATE, READ, UPDATE, DELETE),
    CREATE: (),
    READ: (),
    UPDATE: (LINK,),
    DELETE: (),
    LINK: (),
}

# The key under which a resource lists operations without putting them under an action.
OPERATIONS = "operations"


class Role(NamedTuple):
    inherits: tuple[str, ...] = ()
    permissions: tuple[str, ...] = ()


class User(NamedTuple):
    id: str
    roles: tuple[str, ...] = ()


class Session(NamedTuple):
    user: str
    roles: tuple[str, ...] = ()


class Permission(NamedTuple):
    resource: str
    actions: tuple[str, ...] = ()
    constraint: str | None = None


class Scenario(NamedTuple):
    """What a user must and must not be able to do. With no `roles`, the user may take any role they hold."""

    user: str
    roles: tuple[str, ...] | None
    granted: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()
    forbidden_together: tuple[str, ...] = ()


class Protection(NamedTuple):
    """Dotted keys, split into their parts, under which a repair may not add and may not remove."""

    no_add: tuple[tuple[str, ...], ...] = ()
    no_remove: tuple[tuple[str, ...], ...] = ()


class Policy(NamedTuple):
    path: Path
    places: Places
    diagram: str | None
    specifications: tuple[str, ...]
    roles: Mapping[str, Role]
    users: Mapping[str, User]
    sessions: Mapping[str, Session]
    permissions: Mapping[str, Permission]
    actions: Mapping[str, tuple[str, ...]]
    resources: Mapping[str, Mapping[str, tuple[str, ...]]]
    static: tuple[tuple[str, ...], ...]
    dynamic: tuple[tuple[str, ...], ...]
    scenarios: Mapping[str, Scenario]
    protection: Protection
