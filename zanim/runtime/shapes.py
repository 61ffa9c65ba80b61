"""Listing the sets that could be the value of an unknown, given what its conjuncts say about it.

A `Shape` only narrows the candidates. It may list too many, since the conjuncts are tested afterwards, but it never
leaves one out without cutting the search short.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, combinations
from math import inf
from operator import and_

from zanim.runtime.budget import check_size, check_time
from zanim.runtime.carriers import GivenSet, ProductSet
from zanim.runtime.relations import domain_of, override
from zanim.runtime.search import Search
from zanim.runtime.sequences import as_list
from zanim.runtime.symbolic import Symbolic, finite, is_finite, known_size, settled
from zanim.runtime.unfinished import Table, Unfinished
from zanim.runtime.values import EMPTY, Value, ordered

# A set of at most this many elements of an open given set is searched for exhaustively, up to renaming.
_FEW = 8


class Space(Symbolic):
    """A set of sets that can say what its elements are like."""

    def describe(self, shape: Shape) -> None:
        raise NotImplementedError


class Shape:
    functional = injective = sequence = only_finite = False
    # Whether choosing a value for this argument has already made a conjunct false.
    refuted: Callable[[Unfinished, Value], bool] | None = None

    def __init__(self) -> None:
        self._supersets: list[Value] = []
        self._sources: list[Value] = []
        self._targets: list[Value] = []
        self._required: frozenset[Value] = EMPTY
        self._unwritten: Value = None
        self._definition: Value = None
        self._ends: dict[str, Value] = {}
        self._arguments: Value = None
        self._results: frozenset[Value] = EMPTY
        self._pinned: Table = {}
        self._stock: Counter[Value] | None = None
        self._fewest: float = 0
        self._most: float = inf

    def member_of(self, sets: Value) -> None:
        if isinstance(sets, Space):
            sets.describe(self)

    def within(self, superset: Value) -> None:
        self._supersets.append(superset)
        if isinstance(superset, ProductSet) and len(superset.operands) == 2:
            self._sources.append(superset.operands[0])
            self._targets.append(superset.operands[1])

    def including(self, subset: Value) -> None:
        if type(subset := settled(subset)) is frozenset:
            self._required |= subset
        else:
            self._unwritten = subset

    def sized(self, fewest: float, most: float) -> None:
        self._fewest, self._most = max(self._fewest, fewest), min(self._most, most)

    def domain_within(self, superset: Value) -> None:
        self._sources.append(superset)

    def range_within(self, superset: Value) -> None:
        self._targets.append(superset)

    def domain_is(self, arguments: Value) -> None:
        self._sources.append(arguments)
        if type(self._arguments) is not frozenset:
            self._arguments = settled(arguments)

    def range_is(self, results: Value) -> None:
        self._targets.append(results)
        if type(results := settled(results)) is frozenset:
            self._results |= results

    def valued(self, pairs: Value) -> None:
        """Wherever the function is defined, it agrees with `pairs`."""
        self._pinned.update(finite(pairs))

    def items_is(self, bag: Value) -> None:
        self._stock = Counter(dict(finite(bag)))
        self.range_is(frozenset(self._stock))
        self.sized(self._stock.total(), self._stock.total())

    def made_of(self, pairs: Value) -> None:
        """All the pairs that `valued` was given, which may be too many to write out."""
        self._definition = pairs

    def rev_is(self, value: Value) -> None:
        self._ends["rev"] = value

    def front_is(self, value: Value) -> None:
        self._ends["front"] = value

    def tail_is(self, value: Value) -> None:
        self._ends["tail"] = value

    def head_is(self, value: Value) -> None:
        self._ends["head"] = value

    def last_is(self, value: Value) -> None:
        self._ends["last"] = value

    def sets(self, search: Search) -> Iterator[Value]:
        self.sized(max(len(self._required), len(self._results)), inf)
        if self.sequence and self._ends:
            # The empty sequence has no ends, so it makes those conjuncts undefined rather than false.
            yield EMPTY
            self._fix_ends()
        if self._fewest > self._most:
            return
        if self.functional and not any(type(each) is frozenset for each in self._supersets):
            yield from self._functions(search)
        elif self._unwritten is None:
            yield from self._subsets(search, self.universe(), self._required)
        elif not self.only_finite or is_finite(self._unwritten):
            rest = self._subsets(search, settled(self.universe() - self._unwritten), self._required)
            yield from (self._unwritten | each for each in rest)

    def _fix_ends(self) -> None:
        for name, value in self._ends.items():
            if name == "head":
                self._pinned[1] = value
            elif name != "last" and (items := as_list(value)) is not None:
                self._pinned.update(enumerate(items[::-1] if name == "rev" else items, 1 + (name == "tail")))
                self.sized(len(items) + (name != "rev"), len(items) + (name != "rev"))

    def universe(self) -> Value:
        """A set that holds every element of every candidate."""
        pairs = [ProductSet(_meet(self._sources), _meet(self._targets))] if self._sources and self._targets else []
        return _meet([*pairs, *self._supersets])

    def _subsets(self, search: Search, universe: Value, required: frozenset[Value]) -> Iterator[frozenset[Value]]:
        room = self._most - len(required)
        if isinstance(universe, GivenSet) and universe.scope is None and room <= _FEW:
            available = universe.representatives(search, int(room))
        else:
            available = search.some(universe) if room > 0 else []
        optional = [x for x in available if x not in required]
        fewest, most = self._fewest - len(required), min(self._most - len(required), len(optional))
        for size in range(int(max(0, fewest)), int(most) + 1):
            yield from (required.union(extra) for extra in combinations(optional, size))

    def _functions(self, search: Search) -> Iterator[Value]:
        target = _meet(self._targets)
        if isinstance(self._arguments, Symbolic) and self._most == inf:
            if self._definition is not None and domain_of(self._definition) == self._arguments:
                yield self._definition
                return
            if not (self.injective or self.only_finite):
                yield from self._nearly_constant(search, target)
                return
        if self.injective and isinstance(size := known_size(target), int):
            self.sized(0, size)
        if known_size(target) == 0:
            self.sized(0, 0)
        pinned = everywhere = self._pinned | dict(self._required)
        results: list[Value] | None = None
        for arguments in self._domains(search):
            check_time()
            if not self._fewest <= len(arguments) <= self._most:
                continue
            if self.sequence and "last" in self._ends:
                pinned = everywhere | {len(arguments): self._ends["last"]}
            if results is None and any(argument not in pinned for argument in arguments):
                results = search.some(target)
            options = [[pinned[x]] if x in pinned else results or [] for x in arguments]
            yield from self._tables(arguments, options)

    def _nearly_constant(self, search: Search, target: Value) -> Iterator[Value]:
        """Of the functions on a set that cannot be listed, those that have one value wherever they are not pinned."""
        size, given = known_size(target), self._arguments.given
        if size != 1 and not (size == 0 and self._arguments.size()):
            search.cut_short(f"the functions on {given or 'a set with no end'}", given and f"scope {given} 3")
        pinned = [pair for pair in (*self._pinned.items(), *self._required) if pair[0] in self._arguments]
        for result in search.some(target):
            exceptions = frozenset(pair for pair in pinned if pair[1] != result)
            yield override(ProductSet(self._arguments, frozenset({result})), exceptions)

    def _domains(self, search: Search) -> Iterable[Sequence[Value]]:
        if self._arguments is not None:
            if (self._most < inf or self.only_finite) and not is_finite(self._arguments):
                return []
            return [ordered(finite(self._arguments))]
        if not self.sequence:
            needed = frozenset(argument for argument, _ in self._required)
            source = _meet(self._sources)
            # A function that is applied somewhere is most likely meant to have a value there.
            likely = needed.union(argument for argument in self._pinned if argument in source)
            return map(ordered, chain([likely] if likely != needed else [], self._subsets(search, source, needed)))
        most = self._most
        if isinstance(size := known_size(_meet(self._sources)) if self._sources else None, int):
            most = min(most, size)
        if self._fewest <= most:
            check_size(int(self._fewest))
        if most == inf:
            search.cut_short("sequences of any length")
            most = self._fewest + search.width.bit_length() - 1
        return (range(1, length + 1) for length in range(int(self._fewest), int(most) + 1))

    def _tables(self, arguments: Sequence[Value], options: list[list[Value]]) -> Iterator[frozenset[Value]]:
        """Backtrack over the arguments in order. The stack is explicit, as a function may have thousands."""
        if not arguments:
            yield EMPTY
            return
        table: Table = {}
        used: Counter[Value] = Counter()
        stock, injective, refuted = self._stock, self.injective, self.refuted
        results = EMPTY.union(*{id(each): each for each in options}.values()) if refuted else EMPTY
        unfinished = Unfinished(frozenset(arguments), table, results)
        choices = [iter(options[0])]
        while choices:
            check_time()
            argument = arguments[len(choices) - 1]
            if argument in table:
                used[table.pop(argument)] -= 1
            for result in choices[-1]:
                if (injective and used[result]) or (stock is not None and used[result] >= stock[result]):
                    continue
                table[argument] = result
                if refuted is None or not refuted(unfinished, argument):
                    used[result] += 1
                    break
                check_time()
                del table[argument]
            else:
                choices.pop()
                continue
            if len(choices) == len(arguments):
                yield frozenset(table.items())
            else:
                choices.append(iter(options[len(choices)]))


def _meet(sets: Sequence[Value]) -> Value:
    return reduce(and_, sets)
