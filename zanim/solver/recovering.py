"""What generated code does when a step of its plan has no value."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from zanim.core.terms import Origin, Term, Var
from zanim.runtime.search import Plan, Search
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.steps import Bind, Case, Draw, Step, Test

if TYPE_CHECKING:
    from zanim.solver.compiler import Compiler


class Site(NamedTuple):
    """A term in which trouble arose, and the values of the variables known at the time."""

    term: Term
    values: Mapping[Var, Value]
    origin: Origin | None


class Recovery:
    def __init__(self, compiler: Compiler, names: Mapping[Var, str]) -> None:
        self._compiler, self._names = compiler, names
        # The step on each line of the generated function.
        self.steps: dict[int, Step] = {}
        self._rests: dict[int, tuple[Plan, tuple[Var, ...]]] = {}

    def __call__(self, search: Search, trouble: Trouble, local: Mapping[str, Value]) -> Iterable[Value]:
        """Leave a doubt with the search, and give the solutions that do not need the step after all."""
        assert trouble.__traceback__ is not None
        line = trouble.__traceback__.tb_lineno
        step = self.steps[line]
        source = step.source if isinstance(step, Test | Bind | Draw | Case) else None
        if source is None:
            search.leave_open(trouble)
            return ()
        values = {variable: local[self._names[variable]] for variable in source.known}
        trouble.sites.append(Site(source.conjunct.term, values, source.conjunct.origin))
        if line not in self._rests:
            rest = source.rest._replace(ordered=False).narrowed(source.known)
            self._rests[line] = self._compiler.deferred(rest), rest.known
        plan, parameters = self._rests[line]
        search.doubt(trouble, plan, [values[variable] for variable in parameters])
        if isinstance(step, Case):
            return self._compiler.generator(step.others)(search, *(values[each] for each in step.others.known))
        return ()
