"""Reads users and groups from LDIF. A group is a role, and inherits each group of which it is a member."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ldif import LDIFParser

from zanim.rbac.importing.roster import Roster
from zanim.syntax.source import Source, Span

_MEMBER_ATTRIBUTES = ("member", "uniquemember", "roleoccupant")
_GROUP_CLASSES = frozenset(
    ["group", "groupofnames", "groupofuniquenames", "groupofmembers", "groupofentries", "groupofurls", "posixgroup",
     "organizationalrole"]
)  # fmt: skip
_USER_CLASSES = frozenset(["person", "organizationalperson", "inetorgperson", "user", "account", "posixaccount"])


class _Entry(NamedTuple):
    dn: str
    attributes: dict[str, list[str]]
    span: Span

    def values(self, *names: str) -> list[str]:
        return [value for name in names for value in self.attributes.get(name, ()) if value]

    @property
    def table(self) -> str | None:
        classes = {name.lower() for name in self.values("objectclass")}
        if classes & _USER_CLASSES:
            return None if "computer" in classes else "users"
        if classes & _GROUP_CLASSES or self.values(*_MEMBER_ATTRIBUTES, "memberuid"):
            return "roles"
        return "users" if self.values("uid", "samaccountname", "memberof") else None

    @property
    def name(self) -> str:
        preferred = ("uid", "samaccountname", "cn") if self.table == "users" else ("cn",)
        return next(iter(self.values(*preferred)), None) or _components(self.dn)[0][1]


def _components(dn: str) -> list[tuple[str, str]]:
    """The `type=value` pairs of a distinguished name, with escapes undone."""

    def unescaped(match: re.Match[bytes]) -> bytes:
        return bytes.fromhex(match[1].decode()) if match[1] else match[2]

    pairs = (part.partition("=") for part in re.findall(r"(?:\\.|[^,\\])+", dn) or [""])
    return [
        (
            kind.strip(),
            re.sub(rb"\\(?:([0-9a-fA-F]{2})|(.))", unescaped, value.strip().encode()).decode(errors="replace"),
        )
        for kind, _, value in pairs
    ]


def _normal(dn: str) -> tuple[tuple[str, str], ...]:
    """Directories ignore case and spacing in a name, and `uniqueMember` may end with an identifier."""
    return tuple((kind.lower(), value.casefold()) for kind, value in _components(re.sub(r"#'[01]*'B$", "", dn)))


def _entries(source: Source, roster: Roster) -> Iterator[_Entry]:
    """Each record is parsed by itself, because the library does not say where a record or a mistake is."""
    for block in re.finditer(r"(?:^[^\n]*\S[^\n]*\n?)+", source.text, re.MULTILINE):
        line = re.search(r"^dn:.*", block[0], re.MULTILINE | re.IGNORECASE) or re.match(r".*", block[0])
        assert line
        span = Span(source, block.start() + line.start(), block.start() + line.end())
        if not re.search(r"^(?!#|\s|version:|search:|result:|ref:).", block[0], re.MULTILINE):
            continue  # What ldapsearch prints around the entries.
        text = re.sub(r"(?im)^(dn|version):", lambda match: match[0].lower(), block[0])
        if change := re.search(r"(?im)^changetype:\s*(?!add\b)(\w+)", text):
            message = f"a record that says to {change[1]} an entry cannot be imported"
            roster.mistakes.error("malformed-ldif", message, span, "export the directory's entries instead")
            continue
        try:
            for dn, record in LDIFParser(io.BytesIO(text.encode())).parse():
                attributes: dict[str, list[str]] = {}
                for name, values in record.items():
                    attributes.setdefault(name.lower().partition(";")[0], []).extend(filter(_is_text, values))
                yield _Entry(dn or "", attributes, span)
        except ValueError as trouble:
            stray = re.search(r"^[^\s#:][^:\n]*$", block[0], re.MULTILINE)
            where = Span(source, block.start() + stray.start(), block.start() + stray.end()) if stray else span
            reason = "a line must read `attribute: value`" if stray else str(trouble).rstrip(".")
            roster.mistakes.error("malformed-ldif", f"this is not valid LDIF: {reason}", where)


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def read_directory(source: Source, roster: Roster) -> None:
    entries = [entry for entry in _entries(source, roster) if entry.table]
    if not entries and not roster.mistakes.diagnostics:
        roster.mistakes.error("nothing-to-import", "this file holds no users and no groups", Span(source, 0, 0))
    by_dn = {_normal(entry.dn): entry for entry in entries}
    _define(list(by_dn.values()), roster)
    for member, group in _memberships(entries, by_dn, roster):
        table = member.table or ""
        roster.add(table, member.name, "roles" if table == "users" else "inherits", group, member.span)


def _define(entries: list[_Entry], roster: Roster) -> None:
    uses = Counter((entry.table, entry.name) for entry in entries)
    first: dict[tuple[str | None, str], _Entry] = {}
    for entry in entries:
        earlier = first.setdefault((entry.table, entry.name), entry)
        if uses[entry.table, entry.name] > 1 and earlier is not entry:
            message = f"this entry and the one on line {earlier.span.line} are both called {entry.name}"
            roster.mistakes.error("name-clash", message, entry.span)
        roster.define(entry.table or "", entry.name, entry.span)


def _memberships(
    entries: list[_Entry], by_dn: dict[tuple[tuple[str, str], ...], _Entry], roster: Roster
) -> Iterator[tuple[_Entry, str]]:
    """Pairs of a member and its group's name, whichever of the two records the fact."""
    by_uid = {uid.casefold(): it for it in entries if it.table == "users" for uid in it.values("uid")}
    by_number = {number: it.name for it in entries if it.table == "roles" for number in it.values("gidnumber")}
    for entry in entries:
        members = [(dn, by_dn.get(_normal(dn))) for dn in entry.values(*_MEMBER_ATTRIBUTES)]
        members += [(uid, by_uid.get(uid.casefold())) for uid in entry.values("memberuid")]
        for text, member in members:
            if member:
                yield member, entry.name
            else:
                message = f"{entry.name} has the member {text}, which is not in this file and is left out"
                roster.mistakes.warning("unknown-member", message, entry.span)
        for dn in entry.values("memberof"):
            group = by_dn[_normal(dn)].name if _normal(dn) in by_dn else _components(dn)[0][1] or dn
            roster.define("roles", group, entry.span)
            yield entry, group
        if entry.table == "users":
            yield from ((entry, by_number[number]) for number in entry.values("gidnumber") if number in by_number)
        if entry.values("memberurl"):
            message = f"{entry.name} is a dynamic group, whose members are left out"
            roster.mistakes.warning("unknown-member", message, entry.span)
