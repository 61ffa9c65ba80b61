"""Sets of sets: power sets, function spaces, sequences and bags. Membership never lists them."""

from __future__ import annotations

from collections.abc import Iterable
from math import comb, inf, perm

from zanim.runtime.budget import check_time
from zanim.runtime.carriers import POSITIVES, GivenSet, ProductSet, is_whole
from zanim.runtime.relations import domain_of, range_of
from zanim.runtime.search import Search
from zanim.runtime.sequences import as_list
from zanim.runtime.shapes import Shape, Space
from zanim.runtime.strings import alike
from zanim.runtime.symbolic import Size, Symbolic, finite, is_finite, known_size
from zanim.runtime.trouble import Undecided
from zanim.runtime.values import Value

# Beyond this many bits, even the number of elements is too large to write out.
_COUNTABLE = 1_000_000


class _Space(Space):
    def sample(self, search: Search) -> Iterable[Value]:
        shape = Shape()
        self.describe(shape)
        for candidate in shape.sets(search):
            check_time()
            if candidate in self:
                yield candidate

    def includes(self, other: Symbolic) -> bool | None:
        if type(other) is type(self) and vars(other).get("form") == vars(self).get("form"):
            return all(a == b for a, b in zip(self.operands, other.operands, strict=True)) or None
        return super().includes(other)


class PowerSet(_Space):
    def __init__(self, base: Value, only_finite: bool = False, nonempty: bool = False) -> None:
        self.operands = (base,)
        self.form = only_finite, nonempty
        self.whole = is_whole(base) and not nonempty and (not only_finite or isinstance(known_size(base), int))

    def __contains__(self, value: Value) -> bool:
        only_finite, nonempty = self.form
        return (not nonempty or bool(value)) and (not only_finite or is_finite(value)) and value <= self.operands[0]

    def size(self) -> Size:
        size = known_size(self.operands[0])
        if not isinstance(size, int):
            return size
        return (1 << size) - self.form[1] if size <= _COUNTABLE else None

    def includes(self, other: Symbolic) -> bool | None:
        if isinstance(other, PowerSet) and self.form in (other.form, (False, False)):
            return bool(other.operands[0] <= self.operands[0])
        return super().includes(other)

    def describe(self, shape: Shape) -> None:
        shape.within(self.operands[0])
        shape.sized(self.form[1], inf)
        shape.only_finite |= self.form[0]


class FunctionSpace(_Space):
    """`form` names what is asked beyond being a function: total, injective, surjective, finite."""

    def __init__(self, source: Value, target: Value, *form: str) -> None:
        self.operands = source, target
        self.form = form

    def __contains__(self, value: Value) -> bool:
        if type(value) is not frozenset:
            if "finite" in self.form and not is_finite(value):
                return False
            try:
                value = finite(value)
            except Undecided:
                if (answer := self._holds_symbolic(value)) is None:
                    raise
                return answer
        source, target = self.operands
        arguments, results = domain_of(value), range_of(value)
        return bool(
            len(arguments) == len(value)
            and ("injective" not in self.form or len(results) == len(value))
            and arguments <= source
            and results <= target
            and ("total" not in self.form or source <= arguments)
            and ("surjective" not in self.form or target <= results)
        )

    def _holds_symbolic(self, relation: Symbolic) -> bool | None:
        source, target = self.operands
        if set(self.form) - {"total"}:
            return None
        if not isinstance(source, GivenSet):
            if not relation.functional:
                return None
            return relation <= ProductSet(source, target) and ("total" not in self.form or source <= relation.domain())
        # Over an open given set, the elements in sight and one fresh one stand for all the arguments.
        seen, fresh = alike(relation, target)
        for argument in (*seen, fresh):
            results = relation.image(argument)
            if known_size(results) == inf or len(finite(results)) > 1 or not results <= target:
                return False
            if "total" in self.form and not results:
                return False
        return True

    def size(self) -> Size:
        m, n = map(known_size, self.operands)
        if "surjective" in self.form and not ("injective" in self.form and "total" in self.form):
            return None
        if not isinstance(m, int) or not isinstance(n, int):
            return inf if m and n and not {"total", "surjective"} & set(self.form) else None
        if m * n.bit_length() > _COUNTABLE:
            return None
        if "injective" not in self.form:
            return int((n if "total" in self.form else n + 1) ** m)
        if "total" in self.form:
            return perm(n, m) if "surjective" not in self.form or m == n else 0
        return sum(comb(m, k) * perm(n, k) for k in range(min(m, n) + 1)) if min(m, n) < 1000 else None

    def describe(self, shape: Shape) -> None:
        source, target = self.operands
        shape.within(ProductSet(source, target))
        shape.functional = True
        shape.injective |= "injective" in self.form
        shape.only_finite |= "finite" in self.form
        if "total" in self.form:
            shape.domain_is(source)
        if "surjective" in self.form:
            shape.range_is(target)


class Sequences(_Space):
    def __init__(self, base: Value, nonempty: bool = False, injective: bool = False) -> None:
        self.operands = (base,)
        self.form = nonempty, injective

    def __contains__(self, value: Value) -> bool:
        items = as_list(value)
        if items is None or (self.form[0] and not items) or (self.form[1] and len(set(items)) != len(items)):
            return False
        return is_whole(self.operands[0]) or bool(frozenset(items) <= self.operands[0])

    def size(self) -> Size:
        size = known_size(self.operands[0])
        if size == 0:
            return 1 - self.form[0]
        return inf if size == inf or (size and not self.form[1]) else None

    def describe(self, shape: Shape) -> None:
        shape.range_within(self.operands[0])
        shape.functional = shape.sequence = shape.only_finite = True
        shape.injective |= self.form[1]
        shape.sized(self.form[0], inf)


def bags(base: Value) -> FunctionSpace:
    return FunctionSpace(base, POSITIVES)
