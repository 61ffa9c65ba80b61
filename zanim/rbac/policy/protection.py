"""What the user marks as unchangeable: dotted keys such as `users.Alice`, `roles.*.inherits` or `permissions`."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.model import Policy, Protection
from zanim.syntax.source import Span

ANY = "*"

# The lists that a repair may change, by table.
_LISTS = {
    "users": ("roles",),
    "roles": ("inherits", "permissions"),
    "sessions": ("roles",),
    "permissions": ("actions",),
}


def protect(policy: Policy, mark: str, pattern: str, mistakes: Mistakes, span: Span | None) -> Policy:
    """Add a pattern marked `keep`, `no_add` or `no_remove`. One that names nothing would protect nothing: an error."""
    parts = tuple(quoted or bare.strip() for quoted, bare in re.findall(r'\s*"([^"]+)"\s*|([^.]+)', pattern))
    if not 1 <= len(parts) <= 4:
        message = f"{pattern} is not a key such as users, users.Alice, users.Alice.roles or users.Alice.roles.Clerk"
        mistakes.error("unknown-key", message, span)
    for part, (kind, known) in zip(parts, _choices(policy, parts), strict=False):
        if part != ANY and part not in known:
            mistakes.unknown(kind, part, known, span)
            break
    no_add, no_remove = policy.protection
    protection = Protection(
        no_add if mark == "no_remove" else (*no_add, parts), no_remove if mark == "no_add" else (*no_remove, parts)
    )
    return policy._replace(protection=protection)


def _choices(policy: Policy, parts: tuple[str, ...]) -> list[tuple[str, Collection[str]]]:
    """What each part of a pattern may be, given the parts before it."""
    entries: Mapping[str, Collection[str]] = {table: getattr(policy, table) for table in _LISTS}
    table, _, field, *_ = (*parts, ANY, ANY, ANY)
    tables = [table] if table in _LISTS else list(_LISTS)
    choices: list[tuple[str, Collection[str]]] = [
        ("changeable table", _LISTS),
        (table[:-1] or "entry", [name for it in tables for name in entries[it]]),
        ("changeable key", [name for it in tables for name in _LISTS[it]]),
    ]
    if field in ("roles", "inherits"):
        choices.append(("role", policy.roles))
    elif field == "permissions":
        choices.append(("permission", policy.permissions))
    return choices


def is_protected(protection: Protection, key: tuple[str, ...], adding: bool) -> bool:
    patterns = protection.no_add if adding else protection.no_remove
    return any(
        len(pattern) <= len(key) and all(part in (ANY, name) for part, name in zip(pattern, key, strict=False))
        for pattern in patterns
    )
