"""Edits the text of a policy, keeping its comments and layout."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from difflib import unified_diff
from typing import Any, TypeAlias

import tomlkit
from tomlkit.items import InlineTable

from zanim.rbac.policy.changes import Change, Creation
from zanim.rbac.policy.model import Permission
from zanim.rbac.policy.places import Places
from zanim.rbac.policy.reading import parse_toml
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.source import Source

# Table, then name, then key: the text to set, or the items to add to the list.
Additions: TypeAlias = dict[str, dict[str, dict[str, str | list[str]]]]

# tomlkit takes time in proportion to a table's length for each line that it adds.
_MOST_LINES = 500


def edited(text: str, changes: Iterable[Change]) -> str:
    additions: Additions = {}
    for change in changes:
        if not isinstance(change, Creation) and not change.adding:
            text = _without(text, change[:3], change.item)
            continue
        entry: dict[str, Any] = additions.setdefault(change.table, {}).setdefault(change.name, {})
        if not isinstance(change, Creation):
            entry.setdefault(change.field, []).append(change.item)
        elif isinstance(change.entry, Permission):
            entry.update(resource=change.entry.resource, actions=list(change.entry.actions))
    return extended(text, additions)


def _without(text: str, key: tuple[str, str, str], item: str) -> str:
    """Cuts an item out of a list by its span, because tomlkit would take the comment beside it too."""
    table, name, field = key
    while item in parse_toml(source := Source("", text))[table][name][field]:
        _, start, end = Places(source).value(*key, item)
        before, after = text[:start], text[end:].lstrip(" \t")
        if after.startswith(","):
            after = after[1:].lstrip(" \t")
        elif after.startswith("]") and before.rstrip(" \t").endswith(","):
            before = before.rstrip(" \t")[:-1]
        else:
            after = _without_next_comma(after)
        if after.startswith("\n"):
            before = before.rstrip(" \t").removesuffix("\n") if _at_line_start(before) else before.rstrip(" \t")
        text = before + after
    return text


def _at_line_start(before: str) -> bool:
    return before.rstrip(" \t").endswith("\n")


def _without_next_comma(after: str) -> str:
    """The item's comma may stand on a later line, past blank lines and comments."""
    lines = after.split("\n")
    first = next(index for index, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#"))
    if lines[first].lstrip().startswith(","):
        lines[first] = lines[first].replace(",", " ", 1)
    return "\n".join(lines)


def extended(text: str, additions: Additions) -> str:
    """New entries follow the style of their table: one line each, or a header each."""
    if not any(additions.values()):
        return text
    document: Any = tomlkit.parse(text)
    headed: Additions = {}
    for table, entries in additions.items():
        section = document.get(table, {})
        has_lines = any(isinstance(entry, InlineTable) for entry in section.values())
        one_line = isinstance(section, InlineTable) or (has_lines and len(entries) <= _MOST_LINES)
        for name, fields in entries.items():
            if name in section:
                _extend_entry(section[name], fields)
            elif one_line:
                section[name] = tomlkit.inline_table()
                _extend_entry(section[name], fields)
            else:
                headed.setdefault(table, {})[name] = fields
    text = tomlkit.dumps(document)
    for table, entries in headed.items():
        text = _with_headed_entries(text, table, entries)
    return text


def _extend_entry(entry: Any, fields: Mapping[str, str | list[str]]) -> None:
    for field, value in fields.items():
        if field not in entry or (isinstance(value, str) and entry[field] != value):
            entry[field] = value
        elif isinstance(value, list):
            entry[field].extend([item for item in value if item not in entry[field]])


def _with_headed_entries(text: str, table: str, entries: Mapping[str, Mapping[str, str | list[str]]]) -> str:
    """They go after the last entry of their table where that is safe, and otherwise at the end."""
    blocks = "".join(
        f"\n[{table}.{tomlkit.key(name).as_string()}]\n{tomlkit.dumps(fields)}" for name, fields in entries.items()
    )
    text = text if not text or text.endswith("\n") else text + "\n"
    at_end = Source("", text + blocks)
    cut = text.find("\n", Places(Source("", text)).end(table)) + 1
    in_place = Source("", text[:cut] + blocks + text[cut:])
    try:
        return in_place.text if parse_toml(in_place) == parse_toml(at_end) else at_end.text
    except ZanimError:
        return at_end.text


def difference(name: str, before: str, after: str) -> str:
    old, new = ([f"{line}\n" for line in text.removesuffix("\n").split("\n")] for text in (before, after))
    return "".join(unified_diff(old, new, name, name, n=2))
