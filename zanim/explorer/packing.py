"""States as integers, with one field for each variable. A field holds a digest of the variable's value.

A mask then picks out what an operation reads, `|` applies what it writes, and a state has the same number and the same
place in a sorted list in every process. Two values that share a digest are noticed, never confused.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from hashlib import blake2b
from typing import Any, TypeAlias, TypeVar

from zanim.explorer.problem import Values
from zanim.runtime.symbolic import settled
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import Value

State: TypeAlias = int

# Two of CPython's digits.
WIDTH = 60
FIELD = (1 << WIDTH) - 1
_REMEMBERED = 1 << 16

_T = TypeVar("_T")


class Memo(dict[State, _T]):
    """The results of a function of some fields of a state. Look one up by `state & memo.reads`."""

    def __init__(self, compute: Callable[[State], _T], reads: int, packing: Packing) -> None:
        self.reads = reads
        self._compute = compute
        self._can_recur = reads != packing.whole

    def __missing__(self, part: State) -> _T:
        result = self._compute(part)
        if self._can_recur:
            if len(self) >= _REMEMBERED:
                self.clear()
            self[part] = result
        return result


class Digests(dict[Value, int]):
    """`unwritten` counts the infinite sets met. They are numbered, so their digests mean nothing to another process."""

    unwritten = 0

    def __missing__(self, value: Value) -> int:
        kind = type(value)
        if kind is frozenset:
            text = f"set {sorted(map(self.__getitem__, value))}"
        elif kind is tuple:
            text = f"tuple {list(map(self.__getitem__, value))}"
        elif kind is str:
            text = ascii(value)
        elif isinstance(value, int):
            text = hex(value)
        elif type(written := settled(value)) is frozenset:
            return self[written]
        else:
            self.unwritten += 1
            text = f"unwritten {self.unwritten}"
        self[value] = digest = int.from_bytes(blake2b(text.encode(), digest_size=8).digest()) & FIELD
        return digest


class _Column(dict[Value, State]):
    """Each value of one variable, as that variable's part of a state."""

    def __init__(self, packing: Packing, shift: int) -> None:
        self._packing, self._shift = packing, shift

    def __missing__(self, value: Value) -> State:
        self[value] = field = self._packing.learn(value) << self._shift
        return field


class Packing:
    def __init__(self, names: Iterable[str]) -> None:
        self.shifts = {name: position * WIDTH for position, name in enumerate(names)}
        self.columns = {name: _Column(self, shift) for name, shift in self.shifts.items()}
        self.digests = Digests()
        self.values: dict[int, Value] = {}
        self.whole = self.mask(self.shifts)

    def learn(self, value: Value) -> int:
        """A value's digest, by which it can be found from now on."""
        digest = self.digests[value]
        held = self.values.setdefault(digest, value)
        if held is not value and held != value:
            raise Undecided("two values of the state have the same digest")
        return digest

    def mask(self, names: Iterable[str]) -> int:
        return sum(FIELD << self.shifts[name] for name in set(names))

    def pack(self, values: Values) -> State:
        return sum(column[value] for column, value in zip(self.columns.values(), values, strict=True))

    def unpack(self, state: State) -> Values:
        return tuple(self.values[state >> shift & FIELD] for shift in self.shifts.values())

    def reader(self, names: Sequence[str], constants: Mapping[str, Value]) -> Callable[[State], Values]:
        """A function that gives the value of each name: a state variable's from the state, any other's as given."""
        items = [
            f"values[state >> {self.shifts[name]} & {FIELD}]" if name in self.shifts else f"given[{position}]"
            for position, name in enumerate(names)
        ]
        given = [constants.get(name) for name in names]
        return function_of(f"lambda state: ({''.join(f'{item}, ' for item in items)})", values=self.values, given=given)

    def writer(self, names: Sequence[str], first: int) -> Callable[[Iterable[Values]], list[State]]:
        """A function that packs rows which hold the values of the named variables from position `first` on."""
        columns = {f"column{position}": self.columns[name] for position, name in enumerate(names, first)}
        fields = " | ".join(f"{column}[row[{position}]]" for position, column in enumerate(columns, first))
        return function_of(f"lambda rows: [{fields or 0} for row in rows]", **columns)


def function_of(source: str, **namespace: object) -> Callable[..., Any]:
    """These run for every transition, where a loop over the variables would cost more than the operation does."""
    function: Callable[..., Any] = eval(compile(source, "<zanim packing>", "eval"), namespace)
    return function
