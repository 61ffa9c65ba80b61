"""Changes to a policy, and the policy that results."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from zanim.rbac.policy.model import Permission, Policy, Role


class Edit(NamedTuple):
    """Puts `item` into the list `table.name.field`, or takes it out."""

    table: str
    name: str
    field: str
    item: str
    adding: bool

    @property
    def cost(self) -> int:
        return 1

    def __str__(self) -> str:
        added, removed = _WORDING[self.table, self.field]
        return (added if self.adding else removed).format(name=self.name, item=self.item)


class Creation(NamedTuple):
    """A new role, which starts empty, or a new permission for one operation."""

    table: str
    name: str
    entry: Role | Permission

    @property
    def cost(self) -> int:
        return 2

    def __str__(self) -> str:
        purpose = f" for {self.entry.actions[0]}" if isinstance(self.entry, Permission) else ""
        return f"create the {self.table[:-1]} {self.name}{purpose}"


Change: TypeAlias = Edit | Creation

_WORDING = {
    ("users", "roles"): ("give {name} the role {item}", "take the role {item} from {name}"),
    ("roles", "permissions"): ("give {name} the permission {item}", "take the permission {item} from {name}"),
    ("roles", "inherits"): ("let {name} inherit {item}", "stop {name} inheriting {item}"),
    ("sessions", "roles"): ("activate {item} in {name}", "deactivate {item} in {name}"),
    ("permissions", "actions"): ("extend the permission {name} to {item}", "take {item} out of the permission {name}"),
}


def changed(policy: Policy, changes: Iterable[Change]) -> Policy:
    """The policy after the changes, in which a creation must come before the edits that use it."""
    tables: dict[str, Any] = {}
    for change in changes:
        if change.table not in tables:
            tables[change.table] = dict(getattr(policy, change.table))
        table = tables[change.table]
        if isinstance(change, Creation):
            table[change.name] = change.entry
        else:
            items = [item for item in getattr(table[change.name], change.field) if item != change.item]
            table[change.name] = table[change.name]._replace(**{change.field: (*items, *[change.item] * change.adding)})
    return policy._replace(**tables)
