"""The LALR tables for grammar.lark. Lark builds them, and a cache spares later runs both that work and its import."""

from __future__ import annotations

import json
import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_cache_path

_STARTS = ["whole_term", "unboxed", "box"]


class Tables(NamedTuple):
    actions: list[dict[str, int]]
    """For each state and symbol, the next state, or `~n` to reduce by rule `n`."""
    rules: list[tuple[str, int, str, list[int]]]
    """The symbol that each rule makes, its length, the builder's method ("" for none), and the children to pass it."""
    open_rules: list[int]
    """For each state, `~n` if rule `n` is complete there and ends in an operator and a term; otherwise 0."""
    starts: dict[str, tuple[int, int]]
    """The first and last state for each start symbol."""


@cache
def tables() -> Tables:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    # The tables are plain data that stay right under any version of Lark. They depend on the grammar and this module.
    key = zlib.crc32(grammar.encode() + Path(__file__).read_bytes())
    try:
        path = user_cache_path("zanim") / f"grammar-{key:08x}.json"
    except (OSError, RuntimeError, KeyError):  # there is no home folder
        return _build(grammar)
    if cached := _load(path, key):
        return cached
    built = _build(grammar)
    _store(path, key, built)
    return built


def _load(path: Path, key: int) -> Tables | None:
    with suppress(OSError, ValueError, TypeError):
        checksum, _, body = path.read_bytes().partition(b"\n")
        if int(checksum) == zlib.crc32(body, key):
            return Tables(*json.loads(body))
    return None


def _store(path: Path, key: int, built: Tables) -> None:
    body = json.dumps(built, separators=(",", ":")).encode()
    draft = path.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(b"%d\n%b" % (zlib.crc32(body, key), body))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _build(grammar: str) -> Tables:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark = Lark(grammar, parser="lalr", lexer="basic", start=_STARTS)
    table: Any = lark.parse_interactive("", _STARTS[0]).parser_state.parse_conf.parse_table
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    actions = [
        {str(symbol): target if action is Shift else ~numbers[target] for symbol, (action, target) in row.items()}
        for _, row in sorted(table.states.items())
    ]
    ambiguous = {~number for rule, number in numbers.items() if _is_open(rule)}
    return Tables(
        actions,
        [_rule(rule) for rule in lark.rules],
        [min(ambiguous.intersection(row.values()), default=0) for row in actions],
        {start: (table.start_states[start], table.end_states[start]) for start in _STARTS},
    )


def _rule(rule: Any) -> tuple[str, int, str, list[int]]:
    kept = [index for index, symbol in enumerate(rule.expansion) if not symbol.name.startswith("_")]
    return str(rule.origin.name), len(rule.expansion), str(rule.alias or ""), kept


def _is_open(rule: Any) -> bool:
    symbols = rule.expansion
    return bool(rule.origin.name == "term" and len(symbols) > 1 and symbols[-1].name == "term" and symbols[-2].is_term)
