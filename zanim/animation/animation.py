"""An animation: a specification, the current state, and the means to change either.

A method that raises, even for Ctrl-C, leaves the animation as it was.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from zanim.animation.generics import with_parameters_of
from zanim.animation.history import Defined, History, Loaded, Named, Popped, Scoped, Watched
from zanim.animation.library import Library, defined_names
from zanim.animation.requests import Request, prepare
from zanim.animation.steps import Alternatives, Breach, Step
from zanim.animation.valuations import NOTHING, Typed, Valuation
from zanim.checker.specification import Specification
from zanim.checker.types import Given, Power, Type
from zanim.core.terms import Term
from zanim.runtime.budget import Limits
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.solver.engine import Engine
from zanim.syntax import nodes
from zanim.syntax.diagnostics import Diagnostic, error
from zanim.syntax.reading import read_term
from zanim.syntax.source import NOWHERE, Source, Span

if TYPE_CHECKING:
    from zanim.animation.structure import Structure


class Animation:
    """`names` holds what `let` has named and `pins` the constants it has pinned. `initial`, `state_schema` and
    `operations` override what `structure` would recognise. `ask` supplies a constant that the engine cannot find."""

    def __init__(self, limits: Limits | None = None) -> None:
        self.history = History()
        self.scopes: Mapping[str, frozenset[Value]] = {}
        self.pins = NOTHING
        self.names = NOTHING
        self.invariants: list[nodes.Term] = []
        self.initial: str | None = None
        self.state_schema: str | None = None
        self.operations: tuple[str, ...] | None = None
        self.ask: Callable[[str, Type], Value | None] | None = None
        self._limits = limits or Limits()
        self._library = Library(Specification())
        self._engine: Engine | None = None
        self._chosen: Mapping[str, Value] = {}
        self._lowered: dict[nodes.Term, tuple[Mapping[str, Type], Term]] = {}

    @property
    def specification(self) -> Specification:
        return self._library.specification

    @property
    def engine(self) -> Engine:
        if self._engine is None:
            self._engine = Engine(self.specification, self._limits, self.scopes, self.pins.values, self._chosen)
            self._engine.ask = self._ask_constant
        return self._engine

    @property
    def limits(self) -> Limits:
        return self._limits

    @limits.setter
    def limits(self, limits: Limits) -> None:
        self._limits = limits
        if self._engine is not None:
            self._engine.limits = limits

    @property
    def state(self) -> Valuation | None:
        """The current state, under plain names; None before the first `do`."""
        return None if self.history.current is None else self.history.current.after

    def structure(self) -> Structure:
        """The state, the initial schema and the top-level operations."""
        from zanim.animation.structure import recognise

        return recognise(self.specification, self.state, self.initial, self.state_schema, self.operations, generic=True)

    def take_notes(self) -> list[str]:
        """The loose constants chosen since the last call."""
        return [] if self._engine is None else self._engine.take_notes()

    # The specification

    def load(self, paths: Iterable[Path]) -> tuple[Diagnostic, ...]:
        """Add files, checked as one text, and return their warnings."""
        paths = tuple(paths)
        self._adopt(self._library.load(paths), Loaded(tuple(path.resolve() for path in paths), paths))
        return self._library.warnings

    def define(self, source: Source) -> tuple[Diagnostic, ...]:
        """Add paragraphs, and return their warnings."""
        self._adopt(self._library.define(source), Defined(source))
        return self._library.warnings

    def pop(self) -> str:
        """Remove the last paragraph, and say what it was."""
        library, paragraph = self._library.pop()
        description = ", ".join(defined_names(paragraph)) or f"the predicate at {paragraph.span}"
        self.pins = self.pins.only(name for name in self.pins.values if name in library.specification.globals)
        self._adopt(library, Popped(description))
        return description

    def _adopt(self, library: Library, entry: Loaded | Defined | Popped) -> None:
        self._retire_engine()
        self._library = library
        self.history.entries.append(entry)

    def _retire_engine(self) -> None:
        # The state was reached with the constants chosen so far, so the next engine has to keep to them.
        if self._engine is not None:
            self._chosen = dict(self._engine.chosen) if self.history.taken else {}
        self._engine = None
        self._lowered = {}

    # Terms

    def read(self, text: str | Span) -> nodes.Term:
        span = Span(Source("<input>", text), 0, len(text)) if isinstance(text, str) else text
        return read_term(span.source, span.start, span.end, self.specification.operators)

    def in_scope(self) -> Valuation:
        """What a term may mention: named values, the current state (plain or primed), the last inputs and outputs."""
        step = self.history.current
        if step is None:
            return self.names
        return self.names.overridden(step.after, step.after.primed(), step.inputs, step.outputs)

    def in_last_step(self) -> Valuation:
        """What `expect` may mention: `x` before the last step, `x'` after it, and its inputs and outputs.

        Where there is no state before it, or the step had no solution, `x` is the current state.
        """
        step, state = self.history.latest, self.state or NOTHING
        if step is None:
            return self.names
        return self.names.overridden(state, step.before, step.variables, state.primed())

    def evaluate(self, term: nodes.Term, expected: Type | None = None, scope: Valuation | None = None) -> Typed:
        """The value of an expression. Raises `Trouble` if it has none that is known."""
        scope = scope or self.in_scope()
        checked = self.specification.check_expression(term, scope.types, expected)
        assert checked.type is not None
        return Typed(self.engine.evaluate(self.engine.expression(checked, scope.types), scope.values), checked.type)

    def predicate(self, term: nodes.Term, types: Mapping[str, Type]) -> Term:
        return self.engine.predicate(self.specification.check_predicate(term, types), types)

    # Steps

    def request(self, term: nodes.Term, *, starts: bool = False) -> Request:
        """Prepare `do S` if `starts`, and otherwise `; S`."""
        if not starts and self.state is None:
            initial = self.structure().initial or "Init"
            raise error("no-state", "there is no current state", term.span, f"start with: do {initial}")
        if not starts:
            term = with_parameters_of(self.history.start.request.checked.term, term, self.specification)
        return prepare(self.engine, term, self.in_scope(), None if starts else self.state)

    def take(self, request: Request, leading_to: Mapping[str, Value] | None = None) -> Step:
        """Take a step to its first solution, or to the first whose state is `leading_to`. The solver finds any
        inputs that the request lacks."""
        step = first = self._inspected(Step(Alternatives(request)))
        while leading_to is not None and step.solution is not None and step.after.values != leading_to:
            step = Step(step.alternatives, step.index + 1)
        if step is not first:
            self._inspected(step).first = first
        self.history.add(step)
        return step

    def choose(self, index: int) -> Step:
        """Move to the current step's solution numbered `index` from 0, if it has one."""
        current = self.history.current
        if current is None:
            raise error("no-state", "no step has been taken")
        current.request.engine.limits = self._limits
        step = self._inspected(Step(current.alternatives, index))
        if step.solution is not None:
            step.first = current.first
            self.history.replace_current(step)
        return step

    def _inspected(self, step: Step) -> Step:
        if step.solution is not None:
            step.breaches = self.breaches(step.after)
            step.stale = self._stale(step)
        return step

    def _stale(self, step: Step) -> tuple[str, ...]:
        if step.request.starts or not step.changed:
            return ()
        from zanim.solver.explaining import broken_invariants

        initial, operation = self.history.start.request.schema, step.request.schema
        return tuple(broken_invariants(self.engine, initial, operation, step.before.values, step.after.values))

    # Named values, pins, scopes and invariants

    def constant_type(self, name: str) -> Type | None:
        """The type of `name`, if it is a constant that `let` would pin."""
        found = self.specification.globals.get(name)
        return found.type if found is not None and found.kind == "constant" and not found.formals else None

    def try_pin(self, name: str, value: Value) -> None:
        """Raise `Undefined` if the axioms and the other pins do not allow a constant to have this value."""
        trial = Engine(self.specification, self._limits, self.scopes, {**self.pins.values, name: value})
        trial.evaluate(trial.expression(self.specification.check_expression(nodes.Name(NOWHERE, name))))

    def let(self, name: str, typed: Typed) -> None:
        """Name a value, or pin a constant."""
        if self.constant_type(name) is None:
            self.names = self.names.with_value(name, typed)
        else:
            self._retire_engine()
            self.pins = self.pins.with_value(name, typed)
        self.history.entries.append(Named(name, typed))

    def _ask_constant(self, name: str, type_: Type) -> Value | None:
        value = None if self.ask is None else self.ask(name, type_)
        if value is not None:
            self.pins = self.pins.with_value(name, Typed(value, type_))
            self.history.entries.append(Named(name, Typed(value, type_)))
        return value

    def scope(self, name: str, elements: frozenset[Value] | int | None) -> None:
        """Set the elements of a given set or of ℤ, or just how many there are. None removes the scope."""
        if isinstance(elements, int):
            from zanim.animation.scopes import scope_of_size

            elements = scope_of_size(Given(name), elements, self.specification, [self.state or NOTHING, self.pins])
        self._retire_engine()
        others = {other: held for other, held in self.scopes.items() if other != name}
        self.scopes = others if elements is None else {**others, name: elements}
        self.history.entries.append(Scoped(name, None if elements is None else Typed(elements, Power(Given(name)))))

    def watch(self, invariant: nodes.Term) -> None:
        """Check a predicate over the state after every later step."""
        types = self.structure().variables if self.state is None else self.state.types
        self.specification.check_predicate(invariant, {**self.names.types, **types})
        self.invariants.append(invariant)
        self.history.entries.append(Watched(invariant.span.text))

    def breaches(self, state: Valuation) -> tuple[Breach, ...]:
        """The invariants that are not known to hold in a state."""
        scope, found = self.names.overridden(state), []
        for invariant in self.invariants:
            try:
                if not self.engine.evaluate(self._invariant(invariant, scope.types), scope.values):
                    found.append(Breach(invariant.span.text))
            except Trouble as trouble:
                found.append(Breach(invariant.span.text, trouble))
        return tuple(found)

    def _invariant(self, invariant: nodes.Term, types: Mapping[str, Type]) -> Term:
        if invariant not in self._lowered or self._lowered[invariant][0] != types:
            self._lowered[invariant] = types, self.predicate(invariant, types)
        return self._lowered[invariant][1]
