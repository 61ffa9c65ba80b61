"""Writing a plan as a Python generator: nested loops over local variables.

The code is written as if every term had a value. Each straight run of steps sits in one `try`, which costs nothing
until it is needed; the handler finds the step from the line number and hands the search a doubt.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, assert_never

from zanim.checker.types import INTEGER, Given, Power, components
from zanim.core.building import element_type
from zanim.core.terms import Binder, Call, Term, Var, bare, in_order
from zanim.runtime.relations import key_at
from zanim.solver.agenda import TEMPORARY
from zanim.solver.choosing import chooser, opener, sifter
from zanim.solver.expressions import Writer
from zanim.solver.recovering import Recovery
from zanim.solver.steps import Bind, Build, Case, Count, Defer, Draw, Goal, Narrow, Pick, Plan, Step, Test, Union, Yield

if TYPE_CHECKING:
    from zanim.solver.compiler import Compiler


class _Loop(NamedTuple):
    """An open loop: the line just before it, and the terms that do not change while it runs."""

    line: int
    invariants: dict[tuple[Term, bool], str]


class Generator(Writer):
    def __init__(self, compiler: Compiler, goal: Goal) -> None:
        super().__init__(compiler)
        self._goal = goal
        self._recovery = Recovery(compiler, self.names)
        self._lines = [f"def run(search{''.join(f', {self.name(variable)}' for variable in goal.known)}):"]
        self._loops: list[_Loop] = []
        self._levels = dict.fromkeys(goal.known, 0)
        self._temporaries = 0

    def source(self, plan: Plan) -> str:
        self._lines.append("    deadline = 0")
        self._block(plan, 1, "return")
        return "\n".join(self._lines) + "\n"

    def _temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def hoisted(self, term: Term, written: bool, write: Callable[[], str]) -> str:
        """A term that a loop does not change is evaluated on first use only, so an undefined one does no harm early."""
        level = max((self._levels[variable] for variable in term.free), default=0)
        inner = bare(term)
        is_costly = isinstance(inner, Binder) or (
            isinstance(inner, Call) and (inner.risky or isinstance(inner.type, Power))
        )
        if level >= len(self._loops) or not is_costly:
            return write()
        loop = self._loops[level]
        if (term, written) not in loop.invariants:
            loop.invariants[term, written] = self._temporary()
            self._lines[loop.line] += f"; {loop.invariants[term, written]} = None"
        name = loop.invariants[term, written]
        return f"({name} if {name} is not None else ({name} := {write()}))"

    def _emit(self, depth: int, text: str, step: Step | None = None) -> None:
        self._lines.append("    " * depth + text)
        if step is not None:
            self._recovery.steps[len(self._lines)] = step

    def _block(self, plan: Plan, depth: int, fail: str) -> None:
        """Write the steps up to the first that opens a loop or ends the plan, and then that one."""
        position = next(i for i, step in enumerate(plan) if not isinstance(step, Test | Bind))
        step, held = plan[position], self._temporary()
        self._emit(depth, "try:")
        for simple in plan[:position]:
            assert isinstance(simple, Test | Bind)
            self._simple(simple, depth + 1, fail)
        self._emit(depth + 1, f"{held} = {self._prepared(step)}", step)
        self._emit(depth, "except Trouble as trouble:")
        self._emit(depth + 1, f"yield from {self.compiler.constant(self._recovery)}(search, trouble, locals()); {fail}")
        match step:
            case Yield():
                self._emit(depth, f"yield {held}")
            case Defer():
                self._emit(depth, f"yield from {held}")
            case Case(_, then, otherwise):
                self._emit(depth, f"if {held}:")
                self._block(then, depth + 1, fail)
                self._emit(depth, "else:")
                self._block(otherwise, depth + 1, fail)
            case Union(arms):
                for arm in arms:
                    self._emit(depth, "for _ in (0,):")
                    self._block(arm, depth + 1, "break")
            case Draw() | Count() | Narrow() | Pick() | Build():
                self._repeat(step, held, plan[position + 1 :], depth)

    def _simple(self, step: Test | Bind, depth: int, fail: str) -> None:
        term = step.term
        if isinstance(step, Test):
            self._emit(
                depth, f"if not {self.shared(term) if term.heavy and term.free else self.text(term)}: {fail}", step
            )
            return
        self._emit(depth, f"{self.name(step.variable)} = {self.kept(term)}", step)
        self._levels[step.variable] = len(self._loops)

    def _prepared(self, step: Step) -> str:
        """What a step evaluates before it takes effect."""
        match step:
            case Yield(output):
                return self.kept(output)
            case Defer(goal):
                return self._invoked(self.compiler.deferred(goal), goal.known)
            case Case(guard):
                return self.text(guard)
            case Count(_, lows, highs):
                return f"range({self._extreme('max', lows)}, {self._extreme('min', highs)} + 1)"
            case Draw():
                return self._candidates(step)
            case Narrow() | Pick() | Build():
                return self._invoked(*chooser(step, self.compiler))
            case Union() | Test() | Bind():
                return "None"
            case _:
                assert_never(step)

    def _invoked(self, function: object, arguments: tuple[Var, ...]) -> str:
        return f"{self.compiler.constant(function)}(search{''.join(f', {self.name(each)}' for each in arguments)})"

    def _extreme(self, function: str, terms: tuple[Term, ...]) -> str:
        texts = list(dict.fromkeys(map(self.text, terms)))
        return texts[0] if len(texts) == 1 else f"{function}({', '.join(texts)})"

    def _candidates(self, step: Draw) -> str:
        elements, subject = self.text(step.elements), self.compiler.constant(subject_of(step))
        if step.keys:
            keys = [self.value(key) for key in step.keys]
            wanted = keys[0] if len(keys) == 1 else f"({', '.join(keys)})"
            key = self.compiler.constant(key_at(step.paths))
            are_pairs = len(components(element_type(step.elements))) == 2
            text = f"matching(search, {elements}, {key}, {wanted}, {subject}, {are_pairs})"
        else:
            if not (step.elements.free or step.sieve):
                elements = self.value(step.elements)
            text = (
                f"({self._listed(step)} if type(held := {elements}) is frozenset else {self._unlisted(step, subject)})"
            )
        return f"stable({text})" if self._goal.ordered else text

    def _listed(self, step: Draw) -> str:
        """The candidates when the set, which is in `held`, is written out."""
        if not step.sieve:
            return "held"
        variable = step.targets[0][0]
        fixed = in_order(step.sieve.key.free - {variable})
        sift = self.compiler.constant(sifter(step.sieve, variable, fixed, self.compiler))
        return f"{sift}(held, {self.value(step.sieve.wanted)}{''.join(f', {self.name(each)}' for each in fixed)})"

    def _unlisted(self, step: Draw, subject: str) -> str:
        (variable, path), *_ = step.targets
        if path or step.source is None or not isinstance(variable.type, Given) or variable.type == INTEGER:
            return f"search.reach(held, {subject})"
        return f"{self.compiler.constant(opener(step, self.names, self.compiler))}(search, held, locals())"

    def _repeat(self, step: Draw | Count | Narrow | Pick | Build, candidates: str, rest: Plan, depth: int) -> None:
        targets = step.targets if isinstance(step, Draw) else ((step.variable, ()),)
        self._emit(depth, "pass")
        self._loops.append(_Loop(len(self._lines) - 1, {}))
        self._levels.update((variable, len(self._loops)) for variable, _ in targets)
        whole = self.name(targets[0][0]) if not targets[0][1] else self._temporary()
        self._emit(depth, f"for {whole} in {candidates}:")
        self._emit(depth + 1, f"if now() > deadline: deadline = renewed({self.compiler.constant(subject_of(step))})")
        for variable, path in targets:
            if path:
                self._emit(depth + 1, f"{self.name(variable)} = {whole}{''.join(f'[{i}]' for i in path)}")
        self._block(rest, depth + 1, "continue")
        self._loops.pop()


def subject_of(step: Draw | Count | Narrow | Pick | Build) -> str:
    """The names of the user's variables that a step chooses."""
    variables = [variable for variable, _ in step.targets] if isinstance(step, Draw) else [step.variable]
    return ", ".join(variable.name for variable in variables if variable.name != TEMPORARY)
