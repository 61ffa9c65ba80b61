"""Drive the LALR tables over a list of tokens, building nodes on the way."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from zanim.syntax import limits
from zanim.syntax.building import Builder, too_deep
from zanim.syntax.operators import Operators
from zanim.syntax.source import Source, Span
from zanim.syntax.tables import tables
from zanim.syntax.tokens import Token


class UnexpectedTokenError(Exception):
    """The grammar has no place for `tokens[index]`, or for the end if there is no such token."""

    def __init__(self, tokens: list[Token], index: int, waiting: list[Token]) -> None:
        super().__init__(index)
        self.tokens = tokens
        self.index = index
        self.waiting = waiting
        """The tokens of the constructs that were still unfinished."""


@cache
def _rules() -> list[tuple[str, int, Callable[..., Any] | None, list[int]]]:
    return [(made, size, getattr(Builder, how) if how else None, kept) for made, size, how, kept in tables().rules]


def parse(start: str, tokens: list[Token], source: Source, operators: Operators) -> Any:
    """What the rule `start` of the grammar builds from the tokens."""
    actions, _, open_rules, starts = tables()
    rules, builder = _rules(), Builder(source, operators)
    state, final = starts[start]
    states, end = [state], tokens[0].start if tokens else 0
    offsets: list[int] = []
    values: list[Any] = []
    for index, token in enumerate((*tokens, Token("$END", "", 0, 0))):
        kind = token.kind
        while (action := actions[state].get(kind)) is not None:
            if action >= 0:
                if not open_rules[state] or token.power > values[-2].reach:
                    break
                action = open_rules[state]
            made, size, build, kept = rules[~action]
            if build is None:
                state = states[-1] = actions[states[-2]][made]
            elif size == 1:  # most reductions, so worth their own short path
                values[-1] = build(builder, Span(source, offsets[-1], end), values[-1])
                state = states[-1] = actions[states[-2]][made]
            else:
                base = len(values) - size
                first = offsets[base] if size else end
                value = build(builder, Span(source, first, end), *[values[base + child] for child in kept])
                state = actions[states[base]][made]
                values[base:], offsets[base:], states[base + 1 :] = [value], [first], [state]
            if state == final and kind == "$END":
                if len(tokens) > limits.NESTING:
                    _check_depth(values[0])
                return values[0]
        else:
            raise UnexpectedTokenError(tokens, index, [value for value in values if isinstance(value, Token)])
        state, end = action, token.end
        states.append(state)
        offsets.append(token.start)
        values.append(token)
    raise AssertionError("the end is never shifted")


def _check_depth(root: Any) -> None:
    """Later stages walk the tree by recursion, so it must not be deeper than they can follow."""
    level = list(_nodes(root))
    for _ in range(limits.NESTING):
        level = [child for node in level for field in node.__match_args__[1:] for child in _nodes(getattr(node, field))]
        if not level:
            return
    raise too_deep(level[0].span)


def _nodes(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple | list):
        for item in value:
            yield from _nodes(item)
    elif hasattr(value, "span"):
        yield value
