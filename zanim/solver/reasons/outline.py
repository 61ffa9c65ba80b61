"""The part that each predicate plays in an operation, and the order in which a teacher would check them.

The order is: the state before, the inputs' declarations, the preconditions as written, what the operation does, and
the invariants of the state after. A composition goes through the last two once for each state that it passes.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from zanim.core.building import at, conjunction
from zanim.core.lowering import Lowering
from zanim.core.terms import Call, Origin, Term, Var, in_order, items_of
from zanim.solver.reasons.opening import Opened, located

Role: TypeAlias = Literal["input", "precondition", "effect", "invariant"]

BEFORE, AFTER = 0, 1_000_000


class Equation(NamedTuple):
    """A way to read a predicate as giving values to a variable, or to a tuple of them."""

    pattern: Term
    value: Term


class Line:
    """One conjunct. Its `stage` is BEFORE, AFTER, or the number of a state inside a composition."""

    def __init__(self, term: Term, origins: tuple[Origin, ...], stage: int) -> None:
        self.term, self.origins, self.stage = term, origins, stage
        self.origin = origins[0] if origins else None
        self.schema = self.origin.schema if self.origin else None
        self.role: Role = "precondition"
        self.equations: tuple[Equation, ...] = ()
        self.position = 0

    @property
    def is_declaration(self) -> bool:
        return self.origin is not None and self.origin.declaration

    def located(self) -> Term:
        """The predicate in a form that opens to this line again."""
        return conjunction(at(origin, self.term) for origin in self.origins or (None,))


class Outline:
    """`lines` are in the order of checking, and `written` in the order of writing."""

    def __init__(self, lowering: Lowering, predicate: Term, known: frozenset[Var], deep: bool) -> None:
        opened = Opened(predicate, known, deep)
        self.hidden = opened.hidden
        self._lowering, self._known = lowering, known
        self.stages = _stages(opened)
        self.written = [Line(term, origins, self._stage_of(term)) for term, origins in opened.places.items()]
        self._cast_roles()
        self._delay_promoted_states()
        self._find_equations()
        self._keep_preconditions_in_order()
        defining = self._defining()
        defined = {each for line in defining for each in line.equations[0].pattern.free}
        self.lines = sorted(self.written, key=lambda line: (line.stage, self._rank(line, defining, defined)))
        for position, line in enumerate(self.lines):
            line.position = position

    def _stage_of(self, term: Term) -> int:
        return max((self.stages.get(variable, BEFORE) for variable in term.free), default=BEFORE)

    def _cast_roles(self) -> None:
        of_after_state = {origin for line in self.written if line.stage > BEFORE for origin in line.origins}
        for line in self.written:
            shared = [origin for origin in line.origins if origin in of_after_state]
            if line.is_declaration:
                subject = _declared(line.term)
                line.role = "input" if subject.endswith("?") else "effect" if subject.endswith("!") else "invariant"
            elif shared and all(is_state_like(self._lowering, origin.schema) for origin in line.origins[:1]):
                line.role = "invariant"
            elif line.stage > BEFORE and not self._is_later_precondition(line):
                line.role = "effect"

    def _is_later_precondition(self, line: Line) -> bool:
        """Whether it speaks of a result only because composition or piping has fed it one."""
        if line.origin is None or line.term.free.isdisjoint(self.hidden):
            return False
        original = as_written(self._lowering, line.origin.schema).get(line.origin)
        return original is not None and not any(is_result(variable.name) for variable in original.free)

    def _delay_promoted_states(self) -> None:
        """A later operation's `θLocal = f(i?)` gives values to hidden variables, which so belong to its stage."""
        for line in self.written:
            for pattern, _ in _readings(line.term) if line.role == "precondition" and line.stage > BEFORE else ():
                if all(each in self.hidden and not each.name.endswith(("'", "!", "?")) for each in pattern.free):
                    self.stages |= dict.fromkeys(pattern.free, line.stage)
        for line in self.written:
            line.stage = self._stage_of(line.term)

    def is_between(self, variable: Var) -> bool:
        """Whether it is part of a state inside a composition."""
        return variable.name.endswith("'") and self.stages.get(variable, AFTER) < AFTER

    def _find_equations(self) -> None:
        constrained: set[Var] = set()
        for line in self.written:
            line.equations = tuple(
                equation for equation in _readings(line.term) if self._defines(line, equation, constrained)
            )
            if line.role == "precondition":
                constrained |= line.term.free

    def _defines(self, line: Line, equation: Equation, constrained: set[Var]) -> bool:
        """`user? = owner(m?)` is a guard if an earlier precondition says what `user?` may be."""
        variables = equation.pattern.free - self._known
        if not variables or any(self.stages.get(variable, BEFORE) < line.stage for variable in variables):
            return False
        if line.role == "precondition" and any(is_result(variable.name) for variable in variables):
            return False
        return not (equation.value.free and any(each in constrained and each.name.endswith("?") for each in variables))

    def _keep_preconditions_in_order(self) -> None:
        stage = BEFORE
        for line in self.written:
            if line.role == "precondition" and not line.equations:
                line.stage = stage = max(stage, line.stage)

    def _defining(self) -> set[Line]:
        """One equation for each variable. Any other is a test of the value that this one gives."""
        defining, defined = set(), set(self._known)
        for line in sorted((line for line in self.written if line.equations), key=_authority):
            line.equations = tuple(sorted(line.equations, key=lambda equation: equation.pattern.free <= defined))
            if not (variables := line.equations[0].pattern.free) <= defined:
                defining.add(line)
                defined |= variables
        return defining

    def _rank(self, line: Line, defining: set[Line], defined: set[Var]) -> int:
        is_given = line.term.free <= self._known
        if line.role == "invariant" and line.stage == BEFORE and is_given:
            return 0
        # A declaration supplies the candidates for a variable that no equation defines.
        if line.is_declaration and (is_given or defined.isdisjoint(line.term.children[:1])):
            return 1
        if line in defining:
            return 2 + _authority(line)
        return {"input": 5, "effect": 6, "invariant": 7, "precondition": 8}[line.role]


def _authority(line: Line) -> int:
    """Of two equations for one variable, a constant is believed before a formula, and either before an invariant."""
    return 2 if line.role == "invariant" else int(bool(line.equations[0].value.free))


@lru_cache(256)
def outline_of(lowering: Lowering, predicate: Term, known: frozenset[Var], deep: bool = False) -> Outline:
    return Outline(lowering, predicate, known, deep)


def is_result(name: str) -> bool:
    return name.endswith(("'", "!"))


@lru_cache(1024)
def is_state_like(lowering: Lowering, schema: str | None) -> bool:
    """Whether none of a schema's components is primed, an input or an output."""
    signature = lowering.specification.signature(schema) if schema else None
    return signature is not None and not any(name.endswith(("'", "?", "!")) for name, _ in signature.fields)


@lru_cache(256)
def as_written(lowering: Lowering, schema: str | None) -> dict[Origin, Term]:
    """A schema's own predicates, before any other schema decorated or renamed them."""
    target = lowering.specification.globals.get(schema or "")
    if target is None or target.formals or lowering.specification.signature(target.name) is None:
        return {}
    predicate = lowering.defined(target).predicate
    return {part.origin: part.body for part in located(predicate) if part.origin.schema == schema}


def _stages(opened: Opened) -> dict[Var, int]:
    """Of the variables called `x'`, all but the last to be mentioned are states inside a composition."""
    namesakes: dict[str, dict[Var, None]] = {}
    for term in opened.places:
        for variable in in_order(term.free):
            if is_result(variable.name):
                namesakes.setdefault(variable.name, {})[variable] = None
    stages, hidden = {}, set(opened.hidden)
    for name, variables in namesakes.items():
        *earlier, last = sorted(variables, key=lambda variable: variable not in hidden)
        stages[last] = AFTER
        for number, variable in enumerate(earlier, 1):
            stages[variable] = number if name.endswith("'") else AFTER
    return stages


def _declared(term: Term) -> str:
    return term.children[0].name if term.children and isinstance(term.children[0], Var) else ""


def _readings(term: Term) -> Iterator[Equation]:
    if isinstance(term, Call) and term.operator == "=":
        for pattern, value in (term.children, term.children[::-1]):
            if _is_pattern(pattern) and pattern.free.isdisjoint(value.free):
                yield Equation(pattern, value)


def _is_pattern(term: Term) -> bool:
    items = items_of(term)
    return isinstance(term, Var) if items is None else all(map(_is_pattern, items))


def components(lines: Iterable[Line], known: Iterable[Var]) -> list[list[Line]]:
    """The lines in groups that share no unknown variable, in order within each group and by their first lines."""
    given = frozenset(known)
    groups: list[list[Line]] = []
    linked: list[tuple[frozenset[Var], list[Line]]] = []
    for line in lines:
        unknowns, members = line.term.free - given, [line]
        if not unknowns:
            groups.append(members)
            continue
        for group in [group for group in linked if not unknowns.isdisjoint(group[0])]:
            linked.remove(group)
            unknowns |= group[0]
            members += group[1]
        linked.append((unknowns, members))
    groups += (in_checking_order(members) for _, members in linked)
    return sorted(groups, key=lambda group: group[0].position)


def in_checking_order(lines: Iterable[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: line.position)


def variables_of(lines: Sequence[Line]) -> frozenset[Var]:
    return frozenset[Var]().union(*[line.term.free for line in lines])
