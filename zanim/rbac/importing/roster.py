"""What an import has found, and its merging into the text of a policy."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise
from pathlib import Path
from typing import Any

from zanim.rbac.hierarchy import find_cycle
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy.editing import Additions, extended
from zanim.rbac.policy.model import Policy
from zanim.rbac.policy.reading import VERSION, parse_policy
from zanim.syntax.source import Source, Span

EMPTY_POLICY = f"version = {VERSION}\n"


class Roster:
    def __init__(self) -> None:
        self.mistakes = Mistakes()
        self.additions: Additions = {"roles": {}, "permissions": {}, "users": {}}
        # Where each thing was first said, by its key in the policy.
        self._spans: dict[tuple[str, ...], Span] = {}
        # Roles and permissions that a row names but nothing has defined.
        self._mentioned: dict[tuple[str, str], Span] = {}

    def define(self, table: str, name: str, span: Span) -> dict[str, Any]:
        self._spans.setdefault((table, name), span)
        return self.additions[table].setdefault(name, {})

    def mention(self, table: str, name: str, span: Span) -> None:
        self._mentioned.setdefault((table, name), span)

    def add(self, table: str, name: str, field: str, item: str, span: Span) -> None:
        entry: dict[str, Any] = self.additions[table].setdefault(name, {})
        if (table, name, field, item) not in self._spans:
            self._spans[table, name, field, item] = span
            entry.setdefault(field, []).append(item)

    def set(self, table: str, name: str, field: str, text: str, span: Span) -> None:
        self._spans.setdefault((table, name, field), span)
        earlier = self.define(table, name, span).setdefault(field, text)
        if earlier != text:
            self.mistakes.error("name-clash", f"{name} already has the {field} {earlier}, and now {text}", span)

    def merged(self, source: Source, new_roles: bool) -> str:
        """The policy's text with everything added. Raises ZanimError, pointing into the imported files."""
        policy = parse_policy(source, Path(source.name))
        self._resolve("roles", policy.roles, create=new_roles or not policy.roles)
        self._resolve("permissions", policy.permissions, create=False)
        self._check_case("roles", policy.roles)
        self._check_case("users", policy.users)
        self._check_ids(policy)
        self._check_resources(policy)
        self._check_acyclic(policy)
        self.mistakes.raise_errors()
        text = extended(source.text, self.additions)
        parse_policy(Source(source.name, text), policy.path)
        return text

    def _resolve(self, table: str, known: Collection[str], create: bool) -> None:
        defined = [*known, *(name for name in self.additions[table] if (table, name) in self._spans)]
        advice = {"roles": "--new-roles creates such roles", "permissions": "a Resource column defines a permission"}
        for (kind, name), span in self._mentioned.items():
            if kind == table and name not in known and (table, name) not in self._spans:
                if create:
                    self.define(table, name, span)
                else:
                    self.mistakes.unknown(table[:-1], name, defined, span, advice[table])

    def _check_case(self, table: str, known: Collection[str]) -> None:
        spellings = {name.casefold(): name for name in known}
        for name in self.additions[table]:
            other = spellings.setdefault(name.casefold(), name)
            if other != name and name not in known and (table, name) in self._spans:
                message = f"{name} and {other} differ only in case, and are taken for two {table}"
                self.mistakes.warning("name-clash", message, self._spans[table, name])

    def _check_ids(self, policy: Policy) -> None:
        holders = {user.id: name for name, user in policy.users.items()}
        for name, entry in self.additions["users"].items():
            known = policy.users.get(name)
            id_ = str(entry.get("id", known.id if known else name))
            span = self._spans.get(("users", name, "id"), self._spans["users", name])
            if known and known.id not in (name, id_):
                self.mistakes.error("name-clash", f"{name} has the id {known.id} in the policy, and {id_} here", span)
            elif holders.setdefault(id_, name) != name:
                self.mistakes.error("name-clash", f"{name} and {holders[id_]} have the same id, {id_}", span)

    def _check_resources(self, policy: Policy) -> None:
        for name, entry in self.additions["permissions"].items():
            if name in policy.permissions and policy.permissions[name].resource != entry["resource"]:
                message = f"in the policy, {name} is a permission on {policy.permissions[name].resource}"
                self.mistakes.error("name-clash", message, self._spans["permissions", name, "resource"])

    def _check_acyclic(self, policy: Policy) -> None:
        inherits = {name: list(role.inherits) for name, role in policy.roles.items()}
        for name, entry in self.additions["roles"].items():
            inherits.setdefault(name, []).extend(entry.get("inherits", ()))
        if cycle := find_cycle(inherits):
            keys = (("roles", senior, "inherits", junior) for senior, junior in pairwise(cycle))
            span = next(self._spans[key] for key in keys if key in self._spans)
            self.mistakes.error("cyclic-hierarchy", f"the roles form a cycle: {' inherits '.join(cycle)}", span)
