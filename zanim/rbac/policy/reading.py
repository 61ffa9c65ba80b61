"""Reads a policy's TOML, and rejects what is malformed, unknown or cyclic with a message that points at it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

from zanim.rbac.hierarchy import Hierarchy, find_cycle
from zanim.rbac.mistakes import Mistakes
from zanim.rbac.policy import model
from zanim.rbac.policy.model import Permission, Policy, Role, Scenario, Session, User
from zanim.rbac.policy.places import Key, Places
from zanim.rbac.policy.protection import protect
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Source, Span

Table: TypeAlias = dict[str, Any]

VERSION = 1
_ENTRY_KEYS = {
    "roles": Role._fields,
    "users": User._fields,
    "sessions": Session._fields,
    "permissions": Permission._fields,
    "scenarios": Scenario._fields,
    "actions": ("includes",),
}
_TOP_KEYS = ("version", "diagram", "specifications", *_ENTRY_KEYS, "resources", "separation", "fix")
_FIX_KEYS = ("keep", "no_add", "no_remove")


def parse_policy(source: Source, path: Path) -> Policy:
    reader = _Reader(source)
    policy = reader.policy(path)
    reader.mistakes.raise_errors()
    return policy


def parse_toml(source: Source) -> Table:
    try:
        return tomllib.loads(source.text)
    except RecursionError:
        raise error("malformed-toml", "the values are nested too deeply", Span(source, 0, 0)) from None
    except ValueError as trouble:
        reason, _, where = str(trouble).partition(" (at ")
        offset = _offset(source.text, where)
        code = "name-clash" if re.search("twice|overwrite|Duplicate", reason) else "malformed-toml"
        span = Span(source, offset, min(offset + 1, len(source.text)))
        notes = _advice(reason, source.line_text(span.line))
        raise error(code, f"this is not valid TOML: {reason[:1].lower()}{reason[1:]}", span, *notes) from None


def _offset(text: str, where: str) -> int:
    place = re.match(r"line (\d+), column (\d+)", where)
    if not place:
        return len(text.rstrip())
    return sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1


def _advice(reason: str, line: str) -> list[str]:
    if re.search("[“”‘’]", line):
        return ['TOML needs straight quotes, as in "Clerk"']
    if "\u00a0" in line:
        return ["this line has a non-breaking space, which TOML does not allow"]
    if "\\" in reason or "hex" in reason:
        return [r"write Z that has backslashes between single quotes: 'x? \in S'"]
    return ['a name is written in quotes, as in "Clerk"'] if reason == "Invalid value" else []


class _Reader:
    def __init__(self, source: Source) -> None:
        self.top = parse_toml(source)
        self.places = Places(source)
        self.mistakes = Mistakes()
        self.check_version()
        self.table(self.top, (), _TOP_KEYS)
        self.sections = {name: self.table(self.top.get(name, {}), (name,)) for name in (*_ENTRY_KEYS, "resources")}
        self.known: dict[str, Collection[str]] = {
            "role": self.sections["roles"],
            "user": self.sections["users"],
            "permission": self.sections["permissions"],
            "action": {**model.STANDARD_ACTIONS, **self.sections["actions"]},
        }

    def check_version(self) -> None:
        version = self.top.get("version", VERSION)
        if type(version) is not int or version != VERSION:
            message = f"this zanim reads version {VERSION} of the policy format"
            raise error("unknown-version", message, self.places.value("version"))

    def policy(self, path: Path) -> Policy:
        separation = self.table(self.top.get("separation", {}), ("separation",), ("static", "dynamic"))
        policy = Policy(
            path,
            self.places,
            diagram=self.text(self.top, (), "diagram"),
            specifications=self.names(self.top, (), "specifications"),
            roles={name: self.role(entry, key) for name, entry, key in self.entries("roles")},
            users=self.users(),
            sessions={name: self.session(entry, key) for name, entry, key in self.entries("sessions")},
            permissions={name: self.permission(entry, key) for name, entry, key in self.entries("permissions")},
            actions=self.actions(),
            resources={name: self.resource(name) for name in self.sections["resources"]},
            static=self.separations(separation, "static"),
            dynamic=self.separations(separation, "dynamic"),
            scenarios={name: self.scenario(entry, key) for name, entry, key in self.entries("scenarios")},
            protection=model.Protection(),
        )
        self.check_acyclic({name: role.inherits for name, role in policy.roles.items()}, "roles", "inherits")
        self.check_acyclic(policy.actions, "actions", "includes")
        return self.protected(policy)

    def expected(self, key: Key, what: str) -> None:
        name = ".".join(part for part in key if isinstance(part, str))
        self.mistakes.error("wrong-kind", f"{name} must be {what}", self.places.value(*key))

    def table(self, value: object, key: Key, allowed: Collection[str] | None = None) -> Table:
        if not isinstance(value, dict):
            self.expected(
                key, "a table" + (f", with the keys {', '.join(allowed)}" if allowed else " of named entries")
            )
            return {}
        for name in value:
            if allowed is not None and name not in allowed:
                note = f"the keys here are {', '.join(allowed)}"
                self.mistakes.unknown("key", name, allowed, self.places.key(*key, name), note)
            elif not name.strip():
                self.mistakes.error("empty-name", "a name cannot be empty", self.places.key(*key, name))
        return value

    def entries(self, section: str) -> Iterator[tuple[str, Table, Key]]:
        for name, entry in self.sections[section].items():
            yield name, self.table(entry, (section, name), _ENTRY_KEYS[section]), (section, name)

    def text(self, table: Table, key: Key, field: str) -> str | None:
        value = table.get(field)
        if value is None or (isinstance(value, str) and value.strip()):
            return value
        self.expected((*key, field), "some text, in quotes")
        return None

    def required(self, table: Table, key: Key, field: str) -> str:
        if field not in table:
            self.mistakes.error("missing-key", f"{key[-1]} does not name its {field}", self.places.key(*key))
        name = self.text(table, key, field)
        if name and field in self.known and name not in self.known[field]:
            self.mistakes.unknown(field, name, self.known[field], self.places.value(*key, field))
        return name or ""

    def names(self, table: Table, key: Key, field: str, kind: str | None = None) -> tuple[str, ...]:
        return self.name_list(table.get(field, []), (*key, field), kind)

    def name_list(self, value: object, key: Key, kind: str | None) -> tuple[str, ...]:
        if not isinstance(value, list) or not all(isinstance(item, str) and item.strip() for item in value):
            self.expected(key, 'a list of names, such as ["A", "B"]')
            return ()
        for position, name in enumerate(value):
            if kind and name not in self.known[kind]:
                self.mistakes.unknown(kind, name, self.known[kind], self.places.value(*key, position))
        return tuple(dict.fromkeys(value))

    def role(self, entry: Table, key: Key) -> Role:
        return Role(self.names(entry, key, "inherits", "role"), self.names(entry, key, "permissions", "permission"))

    def users(self) -> dict[str, User]:
        users: dict[str, User] = {}
        holders: dict[str, str] = {}
        for name, entry, key in self.entries("users"):
            users[name] = user = User(self.text(entry, key, "id") or name, self.names(entry, key, "roles", "role"))
            if holders.setdefault(user.id, name) != name:
                message = f"{name} and {holders[user.id]} have the same id, {user.id}"
                self.mistakes.error("name-clash", message, self.places.value(*key, "id"))
        return users

    def session(self, entry: Table, key: Key) -> Session:
        return Session(self.required(entry, key, "user"), self.names(entry, key, "roles", "role"))

    def permission(self, entry: Table, key: Key) -> Permission:
        resource = self.required(entry, key, "resource")
        return Permission(resource, self.names(entry, key, "actions"), self.text(entry, key, "constraint"))

    def actions(self) -> dict[str, tuple[str, ...]]:
        own = {name: self.names(entry, key, "includes", "action") for name, entry, key in self.entries("actions")}
        if model.OPERATIONS in own:
            message = f"an action cannot be called {model.OPERATIONS}, which is a key of every resource"
            self.mistakes.error("name-clash", message, self.places.key("actions", model.OPERATIONS))
        return {**model.STANDARD_ACTIONS, **own}

    def resource(self, name: str) -> dict[str, tuple[str, ...]]:
        key = ("resources", name)
        entry = self.table(self.sections["resources"][name], key, (model.OPERATIONS, *self.known["action"]))
        return {action: self.names(entry, key, action) for action in entry}

    def separations(self, separation: Table, kind: str) -> tuple[tuple[str, ...], ...]:
        key, rules = ("separation", kind), separation.get(kind, [])
        if not isinstance(rules, list) or not all(isinstance(rule, list) for rule in rules):
            self.expected(key, 'a list of lists of roles, such as [["A", "B"]]')
            return ()
        for position, rule in enumerate(rules):
            if len({str(role) for role in rule}) < 2:
                self.expected((*key, position), "made of lists of two or more different roles")
        return tuple(self.name_list(rule, (*key, position), "role") for position, rule in enumerate(rules))

    def scenario(self, entry: Table, key: Key) -> Scenario:
        verdicts = Scenario._fields[2:]
        if not any(entry.get(verdict) for verdict in verdicts):
            message = f"{key[-1]} lists no operation as {' or '.join(verdicts)}"
            self.mistakes.error("missing-key", message, self.places.key(*key))
        roles = self.names(entry, key, "roles", "role") if "roles" in entry else None
        return Scenario(self.required(entry, key, "user"), roles, *(self.names(entry, key, it) for it in verdicts))

    def check_acyclic(self, hierarchy: Hierarchy, section: str, field: str) -> None:
        if cycle := find_cycle(hierarchy):
            # A cycle of actions may pass through the standard ones, which the file does not hold.
            name, step = next(pair for pair in pairwise(cycle) if pair[0] in self.sections[section])
            message = f"the {section} form a cycle: {f' {field} '.join(cycle)}"
            self.mistakes.error("cyclic-hierarchy", message, self.places.value(section, name, field, step))

    def protected(self, policy: Policy) -> Policy:
        marks = self.table(self.top.get("fix", {}), ("fix",), _FIX_KEYS)
        for mark in _FIX_KEYS:
            for pattern in self.names(marks, ("fix",), mark):
                policy = protect(policy, mark, pattern, self.mistakes, self.places.value("fix", mark, pattern))
        return policy
