"""Reads assignments from CSV as spreadsheets save it: a list under named columns, or a grid of ticks."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from zanim.rbac.importing.roster import Roster
from zanim.syntax.diagnostics import error
from zanim.syntax.source import Source, Span

# Headings in order of preference, in lower case and with only their letters.
_HEADINGS = {
    "user": ("user", "users", "username", "login", "account", "samaccountname", "member", "person", "employee",
             "name", "fullname", "email"),
    "id": ("id", "userid", "uid", "employeeid"),
    "role": ("role", "roles", "rolename", "assignedrole", "assignedroles", "group", "groups", "groupname", "memberof"),
    "inherits": ("inherits", "inheritsfrom", "junior", "juniorrole", "parent", "parentrole"),
    "permission": ("permission", "permissions", "permissionname"),
    "resource": ("resource", "class", "object"),
    "action": ("action", "actions", "operation", "operations"),
}  # fmt: skip
_DELIMITERS = ",;\t|"
_TICKS = frozenset(["x", "y", "yes", "true", "1", "✓", "✔"])
_BLANKS = frozenset(["", "n", "no", "false", "0", "-"])
_MOST_TITLE_ROWS = 20


class _Row(NamedTuple):
    cells: list[str]
    span: Span

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def at(self, text: str) -> Span:
        start = self.span.text.find(text)
        if start < 0 or not text:
            return self.span
        return Span(self.span.source, self.span.start + start, self.span.start + start + len(text))


def _tidy(cell: str) -> str:
    """Drops padding, invisible marks, and the `="007"` with which spreadsheets keep leading zeros."""
    text = " ".join(re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFC", cell)).replace("\n", ";").split())
    return re.sub(r'^="(.*)"$', r"\1", text).strip("; ")


def _rows(source: Source, delimiter: str) -> Iterator[_Row]:
    lines = [f"{line}\n" for line in source.text.split("\n")]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = read = 0
    try:
        for cells in reader:
            end = start + sum(map(len, lines[read : reader.line_num]))
            if reader.line_num > read + 1 and source.text.count('"', start, end) % 2:
                raise csv.Error("a quotation mark is never closed")
            row = _Row([_tidy(cell) for cell in cells], Span(source, start, end - 1))
            start, read = end, reader.line_num
            if any(row.cells) and not row.cells[0].startswith(("#", "```") if len(row.cells) == 1 else "# "):
                yield row
    except csv.Error as trouble:
        span = Span(source, start, start + len(lines[read]) - 1)
        raise error("malformed-csv", f"this is not valid CSV: {trouble}", span) from None


def _columns(header: _Row) -> dict[str, int]:
    words = ["".join(filter(str.isalpha, cell.casefold().replace("(s)", ""))) for cell in header.cells]
    found = {kind: [words.index(it) for it in headings if it in words] for kind, headings in _HEADINGS.items()}
    columns = {kind: indexes[0] for kind, indexes in found.items() if indexes}
    if "user" not in columns and "id" in columns and not columns.keys() & {"permission", "inherits"}:
        columns["user"] = columns.pop("id")
    return columns


def _table(source: Source) -> tuple[_Row, list[_Row]]:
    """The header and the rows under it, with the delimiter that gives the best header."""
    best: tuple[tuple[int, int], str, int] | None = None
    for delimiter in _DELIMITERS:
        for position, row in zip(range(_MOST_TITLE_ROWS), _rows(source, delimiter), strict=False):
            columns = _columns(row)
            score = (len(columns), sum(map(bool, row.cells)))
            if columns.keys() & {"user", "role", "permission"} and score[1] > 1 and (best is None or score > best[0]):
                best = (score, delimiter, position)
    if best is None:
        note = "start with a row such as `User,Role` or `Role,Permission`"
        raise error("malformed-csv", "no row names the columns", Span(source, 0, len(source.line_text(1))), note)
    header, *rows = list(_rows(source, best[1]))[best[2] :]
    return header, [row for row in rows if row.cells != header.cells]


def read_spreadsheet(source: Source, roster: Roster) -> None:
    header, rows = _table(source)
    columns = _columns(header)
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    for row in rows:
        if extra := next(filter(None, row.cells[width:]), None):
            roster.mistakes.error("malformed-csv", f"{extra} stands in a column that has no heading", row.at(extra))
    if columns.keys() in ({"user"}, {"user", "id"}, {"role"}):
        _read_grid(header, rows, columns, roster)
        return
    if "role" not in columns and ("user" in columns or "resource" not in columns):
        roster.mistakes.error("malformed-csv", "there is no Role column", header.span)
        return
    unused = [cell for index, cell in enumerate(header.cells) if cell and index not in columns.values()]
    if unused:
        roster.mistakes.warning("unused-column", f"nothing is imported from {', '.join(unused)}", header.at(unused[0]))
    for row in rows:
        _read_row(row, {kind: row.cell(columns.get(kind)) for kind in _HEADINGS}, "user" in columns, roster)


def _names(cell: str) -> list[str]:
    return [name.strip() for name in re.split("[;,|]", cell) if name.strip()]


def _read_row(row: _Row, cells: dict[str, str], lists_users: bool, roster: Roster) -> None:
    roles, permissions = _names(cells["role"]), _names(cells["permission"])
    if lists_users and not cells["user"] and not (permissions or cells["inherits"]):
        if roles:
            roster.mistakes.error("malformed-csv", "this row has a role but no user", row.span, "fill in merged cells")
        return
    if not roles and (cells["inherits"] or (permissions and not cells["resource"])):
        roster.mistakes.error("malformed-csv", "this row has no role", row.span, "fill in merged cells")
    if cells["user"]:
        _define_user(cells["user"], cells["id"], row, roster)
        if not roles:
            roster.mistakes.warning("user-without-role", f"this row gives {cells['user']} no role", row.span)
    for permission in permissions if cells["resource"] else ():
        roster.set("permissions", permission, "resource", cells["resource"], row.at(cells["resource"]))
        for action in _names(cells["action"]):
            roster.add("permissions", permission, "actions", action, row.at(action))
    if not permissions and (cells["resource"] or cells["action"]):
        roster.mistakes.error("malformed-csv", "this row has no permission to name its rule", row.span)
    for role in roles:
        roster.mention("roles", role, row.at(role))
        if cells["user"]:
            roster.add("users", cells["user"], "roles", role, row.at(role))
        for field, table, names in (
            ("inherits", "roles", _names(cells["inherits"])),
            ("permissions", "permissions", permissions),
        ):
            for name in names:
                roster.mention(table, name, row.at(name))
                roster.add("roles", role, field, name, row.at(name))


def _define_user(name: str, id_: str, row: _Row, roster: Roster) -> None:
    roster.define("users", name, row.at(name))
    if id_:
        roster.set("users", name, "id", id_, row.at(id_))


def _read_grid(header: _Row, rows: list[_Row], columns: dict[str, int], roster: Roster) -> None:
    """Users down the side and roles along the top; or roles down the side and permissions along the top."""
    side, top = ("users", "roles") if "user" in columns else ("roles", "permissions")
    headings = {index: cell for index, cell in enumerate(header.cells) if cell and index not in columns.values()}
    for row in rows:
        name = row.cell(columns[side[:-1]])
        if not name:
            roster.mistakes.error("malformed-csv", f"this row has no {side[:-1]}", row.span)
        elif side == "users":
            _define_user(name, row.cell(columns.get("id")), row, roster)
        else:
            roster.mention(side, name, row.at(name))
        for index, heading in list(headings.items()):
            mark = row.cell(index)
            if mark.casefold() in _TICKS:
                roster.mention(top, heading, header.at(heading))
                roster.add(side, name, top, heading, row.span)
            elif mark.casefold() not in _BLANKS:
                message = f"{mark} is not a tick, and {heading} is not a heading that zanim knows"
                roster.mistakes.error(
                    "malformed-csv", message, row.at(mark), f"head the column of {top} {top[:-1].title()}"
                )
                del headings[index]
