"""Solve equations between types."""

from __future__ import annotations

from zanim.checker.types import INTEGER, TEXT, Given, Open, Power, Product, Record, Type, components

# The type of a term with a mistake in it. It agrees with every type, so the mistake causes no others.
FAULTY = Given("<faulty>")
# A component that stands for all those of a schema that could not be read. No name is missing where it is in scope.
UNREAD = "…"


class Unifier:
    """What has been learnt about the `Open` types of one paragraph."""

    def __init__(self) -> None:
        self._solved: dict[Open, Type] = {}
        self._strings: set[Open] = set()

    def string(self) -> Open:
        """A type that may become any given set but the integers."""
        type_ = Open()
        self._strings.add(type_)
        return type_

    def is_string(self, type_: Type) -> bool:
        return isinstance(type_, Open) and type_ in self._strings

    def head(self, type_: Type) -> Type:
        """The type, with as much looked up as shows its outermost form."""
        while type(type_) is Open and type_ in self._solved:
            type_ = self._solved[type_]
        return type_

    def unify(self, left: Type, right: Type) -> bool:
        """Make two types equal, or change nothing. Of two open types, the left is solved as the right."""
        if left is right:
            return True
        mark = len(self._solved)
        if self._unify(left, right):
            return True
        self._forget(mark)
        return False

    def fits(self, left: Type, right: Type) -> bool:
        """Whether two types could be made equal."""
        mark = len(self._solved)
        agree = self._unify(left, right)
        self._forget(mark)
        return agree

    def resolve(self, type_: Type) -> Type:
        """The type with everything learnt so far put into it."""
        if type_.settled:
            return type_
        if type(type_) is Open:
            solution = self._solved.get(type_)
            return type_ if solution is None else self.resolve(self.head(solution))
        if type(type_) is Power:
            return Power(self.resolve(type_.element))
        if type(type_) is Product:
            return Product(tuple(map(self.resolve, type_.items)))
        assert isinstance(type_, Record)
        return Record(tuple((name, self.resolve(inner)) for name, inner in type_.fields))

    def unsolved(self, type_: Type) -> list[Open]:
        """The open types left in a type, from left to right."""
        type_ = self.head(type_)
        if isinstance(type_, Open):
            return [type_]
        inner = (part for part in components(type_) if not part.settled)
        return list(dict.fromkeys(found for part in inner for found in self.unsolved(part)))

    def solve(self, open_: Open, type_: Type) -> None:
        """Settle an unsolved type, whatever it was restricted to."""
        self._solved[open_] = type_

    def default_strings(self) -> None:
        for string in self._strings:
            self._solved.setdefault(string, TEXT)

    def _forget(self, mark: int) -> None:
        while len(self._solved) > mark:
            self._solved.popitem()

    def _unify(self, left: Type, right: Type) -> bool:
        if type(left) is Open:
            left = self.head(left)
        if type(right) is Open:
            right = self.head(right)
        if left is right:
            return True
        if type(left) is Open:
            return self._bind(left, right)
        if type(right) is Open:
            return self._bind(right, left)
        if type(left) is Power and type(right) is Power:
            return self._unify(left.element, right.element)
        if type(left) is Product and type(right) is Product:
            return len(left.items) == len(right.items) and all(map(self._unify, left.items, right.items))
        if type(left) is Record and type(right) is Record:
            return left == right or self._unify_fields(dict(left.fields), dict(right.fields))
        if left is FAULTY or right is FAULTY:
            return all(self._bind(open_, FAULTY) for open_ in self.unsolved(Product((left, right))))
        return left == right

    def _unify_fields(self, left: dict[str, Type], right: dict[str, Type]) -> bool:
        if UNREAD in left or UNREAD in right:
            return True
        return left.keys() == right.keys() and all(map(self._unify, left.values(), right.values()))

    def _bind(self, open_: Open, type_: Type) -> bool:
        if open_ in self._strings:
            if isinstance(type_, Open) and type_ not in self._strings:
                open_, type_ = type_, open_
            elif not isinstance(type_, Open | Given) or type_ == INTEGER:
                return False
        elif not type_.settled and open_ in self.unsolved(type_):
            return False
        self._solved[open_] = type_
        return True
