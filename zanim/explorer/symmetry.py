"""One state to stand for all those that differ from it only by a permutation of peers.

The choice is exact: two states get the same representative if and only if they are symmetric. A small group is tried
in full. In a large one, elements are told apart by the facts that they take part in, and ties are broken every way
that could matter, as in McKay's canonical labelling of graphs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, permutations, product
from math import factorial, prod
from typing import NamedTuple, TypeAlias

from zanim.checker.types import Free, Given, Power, Type, components
from zanim.explorer.packing import FIELD, Memo, Packing, State
from zanim.explorer.problem import Peers
from zanim.explorer.renaming import Element, Permutation, Renamers, Unwritten, written
from zanim.runtime.values import Value

_SMALL_GROUP = 48

# For each element, by number, the first place of its cell in an ordering of them all.
Colours: TypeAlias = list[int]


class _Fact(NamedTuple):
    """Elements that occur together, and a hash of where and how, which no permutation changes."""

    setting: int
    elements: tuple[int, ...]


def representative(peers: Sequence[Peers], variables: Mapping[str, Type], packing: Packing) -> Callable[[State], State]:
    if not peers:
        return lambda state: state
    is_small = prod(factorial(len(each.elements)) for each in peers) <= _SMALL_GROUP
    least = (_Exhaustive if is_small else _Refining)(peers, variables, packing).least

    def choose(state: State) -> State:
        try:
            return least(state)
        except Unwritten:
            return state

    return choose


class _Group:
    def __init__(self, peers: Sequence[Peers], variables: Mapping[str, Type], packing: Packing) -> None:
        self.peers, self.packing = peers, packing
        self.elements: list[Element] = [(given, element) for given, elements in peers for element in elements]
        self.renamers = Renamers(given for given, _ in peers)
        self.moving = {name: type_ for name, type_ in variables.items() if self.renamers.moves(type_)}
        self.still = packing.whole & ~packing.mask(self.moving)

    def value(self, name: str, state: State) -> Value:
        return self.packing.values[state >> self.packing.shifts[name] & FIELD]

    def field(self, name: str, state: State, permutation: Permutation) -> State:
        return self.packing.columns[name][self.renamers[self.moving[name]](self.value(name, state), permutation)]


class _Exhaustive(_Group):
    def __init__(self, peers: Sequence[Peers], variables: Mapping[str, Type], packing: Packing) -> None:
        super().__init__(peers, variables, packing)
        orders = product(*(permutations(each.elements) for each in peers))
        self._group = [dict(zip(self.elements, sum(order, ()), strict=True)) for order in orders]
        self._images = [Memo(partial(self._all, name), packing.mask([name]), packing) for name in self.moving]

    def _all(self, name: str, state: State) -> list[State]:
        return [self.field(name, state, permutation) for permutation in self._group]

    def least(self, state: State) -> State:
        images = zip(*[memo[state & memo.reads] for memo in self._images], strict=True)
        return sum(min(images, default=()), state & self.still)


class _Field(NamedTuple):
    """What is known of one variable's value: its facts, the elements in them, and its image for each place of those."""

    name: str
    facts: list[_Fact]
    elements: list[int]
    images: dict[tuple[int, ...], State]


class _Refining(_Group):
    def __init__(self, peers: Sequence[Peers], variables: Mapping[str, Type], packing: Packing) -> None:
        super().__init__(peers, variables, packing)
        self._numbers = {element: number for number, element in enumerate(self.elements)}
        self._classes = [self._numbers[given, elements[0]] for given, elements in peers for _ in elements]
        self._memos = [Memo(partial(self._field_of, name), packing.mask([name]), packing) for name in self.moving]
        # The state in hand.
        self._state, self._fields, self._facts = 0, list[_Field](), list[_Fact]()

    def least(self, state: State) -> State:
        self._state, self._fields = state, [memo[state & memo.reads] for memo in self._memos]
        self._facts = [fact for field in self._fields for fact in field.facts]
        return min(self._labellings(self._classes))

    def _field_of(self, name: str, state: State) -> _Field:
        facts = list(self._inside(self.value(name, state), self.moving[name], _Fact(self.packing.shifts[name], ())))
        return _Field(name, facts, list({number for fact in facts for number in fact.elements}), {})

    def _inside(self, value: Value, type_: Type, outer: _Fact) -> Iterator[_Fact]:
        """A fact for the value's atoms, and then those for the members of each set that it holds."""
        marks, elements, sets = [outer.setting], list(outer.elements), []
        pending = [(value, type_)]
        while pending:
            part, kind = pending.pop()
            if isinstance(kind, Given) and (kind.name, part) in self._numbers:
                elements.append(self._numbers[kind.name, part])
                marks.append(0)
            elif isinstance(kind, Given) or type(part) is int or not self.renamers.moves(kind):
                marks.append(self.packing.digests[part])
            elif isinstance(kind, Power):
                sets.append((written(part), kind.element))
                marks.append(len(part))
            elif isinstance(kind, Free):
                marks.append(part[0])
                pending += [(part[1], argument) for argument in [kind.branches[part[0]][1]] if argument is not None]
            else:
                pending += zip(part, components(kind), strict=True)
        fact = _Fact(hash(tuple(marks)), tuple(elements))
        if elements:
            yield fact
        for position, (members, kind) in enumerate(sets):
            for member in members:
                yield from self._inside(member, kind, fact._replace(setting=hash((fact.setting, position))))

    def _labellings(self, colours: Colours) -> Iterator[State]:
        """The state under each ordering that breaks the remaining ties, leaving out some that would repeat."""
        colours = _refined(colours, self._facts)
        cells: dict[int, list[int]] = {}
        for number, colour in enumerate(colours):
            cells.setdefault(colour, []).append(number)
        for place, cell in sorted(cells.items()):
            if len(cell) > 1 and not self._are_alike(cell):
                yield from self._tie_broken(colours, cell)
                return
            for offset, number in enumerate(cell):
                colours[number] = place + offset
        yield self._permuted(colours)

    def _tie_broken(self, colours: Colours, cell: list[int]) -> Iterator[State]:
        met: set[State] = set()
        for first in cell:
            labellings = self._labellings([colour + (n in cell and n != first) for n, colour in enumerate(colours)])
            # A repeat shows an automorphism that maps this branch onto an earlier one.
            if (labelling := next(labellings)) not in met:
                for each in chain([labelling], labellings):
                    met.add(each)
                    yield each

    def _are_alike(self, cell: list[int]) -> bool:
        """Whether every permutation of the cell leaves the state as it is. A swap and a rotation generate them all."""
        for cycle in (cell[:2], cell) if len(cell) > 2 else (cell,):
            places = list(range(len(self.elements)))
            for position, number in enumerate(cycle):
                places[number] = cycle[position - 1]
            if self._permuted(places) != self._state:
                return False
        return True

    def _permuted(self, places: list[int]) -> State:
        state = self._state & self.still
        for name, _, elements, images in self._fields:
            key = tuple([places[number] for number in elements])
            if key not in images:
                permutation = {self.elements[number]: self.elements[places[number]][1] for number in elements}
                images[key] = self.field(name, self._state, permutation)
            state |= images[key]
        return state


def _refined(colours: Colours, facts: list[_Fact]) -> Colours:
    """Split cells by the facts about their elements, until none splits. Each part stays within its cell's places."""
    while True:
        roles: list[list[int]] = [[] for _ in colours]
        for setting, elements in facts:
            company = hash((setting, *[colours[number] for number in elements]))
            for position, number in enumerate(elements):
                roles[number].append(company + position)
        keys = [(colour, sorted(each)) for colour, each in zip(colours, roles, strict=True)]
        order = sorted(keys)
        finer = [order.index(key) for key in keys]
        if finer == colours:
            return finer
        colours = finer
