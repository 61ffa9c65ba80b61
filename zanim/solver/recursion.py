"""Calls of recursively defined constants, remembered, and as deep as memory allows.

Generated code recurses through generators, and so through the C stack. Past a modest depth a call is abandoned, the
one that it was about to make is computed first, and it is then tried again, finding that result remembered.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TypeAlias

from zanim.runtime.budget import budget, check_time
from zanim.runtime.trouble import Incomparable, Trouble, Undecided
from zanim.runtime.values import Value

_STRETCH = 50
# How many results a function keeps between one outermost call and the next.
_KEPT = 1000


class Recursive:
    def __init__(self, name: str, compute: Callable[[Value], Value]) -> None:
        self.name, self.compute = name, compute
        self.results: dict[Value, Value] = {}

    def __call__(self, argument: Value) -> Value:
        try:
            if argument in self.results:
                return self.results[argument]
        except Incomparable:
            return self.compute(argument)
        call = self, argument
        if call in _calls.failed:
            raise _calls.failed[call]
        if call in _calls.active:
            raise Undecided(f"the equations for {self.name} go round in a circle")
        if _calls.depth >= _STRETCH:
            raise _Deeper(call)
        return _entered(call) if _calls.depth else _outermost(call)


Invocation: TypeAlias = tuple[Recursive, Value]


class _Deeper(Exception):
    def __init__(self, call: Invocation) -> None:
        self.call = call


class _Calls(threading.local):
    def __init__(self) -> None:
        self.depth = 0
        self.active: set[Invocation] = set()
        self.failed: dict[Invocation, Trouble] = {}


_calls = _Calls()


def _entered(call: Invocation) -> Value:
    check_time()
    function, argument = call
    _calls.active.add(call)
    _calls.depth += 1
    try:
        function.results[argument] = result = function.compute(argument)
        return result
    finally:
        _calls.depth -= 1
        _calls.active.discard(call)


def _outermost(call: Invocation) -> Value:
    waiting = [call]
    try:
        while True:
            try:
                result = _entered(waiting[-1])
            except _Deeper as deeper:
                if len(waiting) * _STRETCH > budget.limits.setsize // 10:
                    reason = f"{deeper.call[0].name} recurses more than {len(waiting) * _STRETCH:,} calls deep"
                    raise Undecided(reason, f"set setsize {budget.limits.setsize * 10}") from None
                _calls.active.add(waiting[-1])
                waiting.append(deeper.call)
                continue
            except Trouble as trouble:
                if len(waiting) == 1:
                    raise
                del trouble.sites[1:]
                _calls.failed[waiting[-1]] = trouble
            waiting.pop()
            if not waiting:
                return result
    finally:
        _calls.active.clear()
        _calls.failed.clear()
        if len(call[0].results) > _KEPT:
            call[0].results.clear()
