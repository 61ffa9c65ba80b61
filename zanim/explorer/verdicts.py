"""From what a search saw to what it may claim, in words and with traces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, get_args

from zanim.animation.quoting import assignments_text
from zanim.animation.valuations import Valuation
from zanim.checker.wording import listed
from zanim.core.conjuncts import Conjunct
from zanim.core.quoting import term_text
from zanim.explorer.conditions import Condition
from zanim.explorer.findings import Attempt, Finding, Outcome, Result, Trace
from zanim.explorer.operations import Operation
from zanim.explorer.packing import State
from zanim.explorer.partition import UNDECIDED, Kind, Sighting
from zanim.explorer.problem import Problem
from zanim.explorer.provisos import provisos
from zanim.explorer.space import Space, held
from zanim.runtime.trouble import Trouble
from zanim.solver.locating import place, shortened
from zanim.solver.recovering import Site
from zanim.syntax.nodes import Markup

_FAULTS = ("violation", "stuck", "undefined")


class Stop(NamedTuple):
    """Why a search ended early. `bound` is the field of `Bounds` that it reached, if that was the reason."""

    reason: str
    bound: str = ""


INTERRUPTED = Stop("it was interrupted")


class Survey:
    """What a search saw. Each sighting comes with a shortest path of representatives, from a start to its state."""

    def __init__(self) -> None:
        self.states = self.transitions = self.deadlocks = self.depth = 0
        self.fired: set[str] = set()
        self.sightings: list[tuple[Sighting, list[State]]] = []
        self.stop: Stop | None = None
        self.is_decided = False
        self.remarks: list[str] = []


def amount(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def verdict(space: Space, survey: Survey, markup: Markup) -> Result:
    problem, stop = space.problem, survey.stop
    sightings = sorted(survey.sightings, key=lambda each: (get_args(Kind).index(each[0].kind), each[0].subject))
    kinds = {sighting.kind for sighting, _ in sightings}
    has_gaps = bool(problem.more_starts) or not kinds.isdisjoint(UNDECIDED)
    complete = stop is None and not survey.is_decided and not has_gaps
    findings = [
        Reporter(space, markup).finding(sighting.kind, sighting.subject, *space.retraced(path))
        for sighting, path in sightings
        if sighting.kind != "unchecked precondition" and (sighting.kind != "unlawful" or "goal" not in kinds)
    ]
    outcome, message = _claim(space, survey, kinds, findings, complete)
    # A way that was found exists whatever the scopes, and only that it is shortest depends on them.
    terms = problem.caveats if outcome == "found" else provisos(problem, markup)
    notes = [*_remarks(space, survey, outcome, complete, has_gaps), *terms, *survey.remarks]
    counts = survey.states, survey.transitions, survey.deadlocks
    bound = stop.bound if stop and outcome == "unknown" else ""
    return Result(
        problem, outcome, message, tuple(findings), tuple(notes), *counts, complete, bound, stop is INTERRUPTED
    )


def _claim(space: Space, survey: Survey, kinds: set[Kind], found: list[Finding], complete: bool) -> tuple[Outcome, str]:
    problem = space.problem
    counts = f"{amount(survey.states, 'state')}, {amount(survey.transitions, 'transition')}"
    if "goal" in kinds:
        return "found", found[0].message
    if problem.goal is None and not kinds.isdisjoint(_FAULTS):
        return "violation", found[0].message
    if not complete:
        gaps = [problem.more_starts, *(finding.message for finding in found if finding.kind == "unknown")]
        reasons = [f"the search stopped because {survey.stop.reason}"] if survey.stop else []
        reasons = [*filter(None, gaps)][:1] + reasons
        return "unknown", "\n".join([*reasons, f"it saw {counts}, to a depth of {amount(survey.depth, 'step')}"])
    within = " within the scope" if problem.scopes else ""
    if problem.goal is not None:
        return "unreachable", f"it holds in no state that can be reached{within}: {counts}"
    deadlocks = amount(survey.deadlocks, "deadlock") if survey.deadlocks else "no deadlock"
    held = {0: "", 1: "; the invariant holds"}.get(len(problem.invariants), "; the invariants hold")
    return "ok", f"{counts}, {deadlocks}{held}{within if held else ''}"


def _remarks(space: Space, survey: Survey, outcome: Outcome, complete: bool, has_gaps: bool) -> Iterator[str]:
    if outcome in ("found", "violation") and has_gaps:
        yield "some steps could not be listed, so there may be a shorter trace"
    if outcome == "violation":
        how_far = "in all" if complete else "before it stopped"
        yield f"the search saw {amount(survey.states, 'state')} {how_far}"
    idle = [name for name in space.problem.operations if name not in survey.fired]
    if idle and not survey.is_decided:
        yield f"{listed(idle)} never fired" + ("" if complete else " in the states that were seen")
    unchecked = [space.operations[s.subject].name for s, _ in survey.sightings if s.kind == "unchecked precondition"]
    if unchecked:
        yield f"not every input of {listed(unchecked)} could be checked for a missing precondition"


class Reporter:
    def __init__(self, space: Space, markup: Markup) -> None:
        self._space, self._markup = space, markup

    def finding(self, kind: Kind, subject: int, trace: Trace, state: State) -> Finding:
        """Say what was seen in `state`, at the end of the trace."""
        space, problem = self._space, self._space.problem
        match kind:
            case "goal":
                steps = amount(len(trace.steps), "step")
                return Finding("goal", f"it holds after {steps}" if trace.steps else "it holds already", trace)
            case "violation" | "undecided invariant":
                name = f"the invariant {problem.invariants[subject].span.text}"
                message = self._not_true(name, space.invariants[subject], state, kind in UNDECIDED)
                return Finding("invariant" if kind == "violation" else "unknown", message, trace)
            case "undefined goal" | "undecided goal":
                message = self._not_true("the goal", space.goal, state, kind in UNDECIDED)
                return Finding("undefined" if kind == "undefined goal" else "unknown", message, trace)
            case "undecided final":
                return Finding("unknown", self._not_true("whether a state is final", space.final, state, True), trace)
            case "stuck" | "deadlock":
                message = "a deadlock: no operation is enabled" + ", and the state is not final" * (kind == "stuck")
                attempts = tuple(Attempt(each.name, each.inputs_of(())) for each in space.operations)
                return Finding("deadlock", message, trace, attempts)
            case "unlawful":
                return Finding("stale", f"a reachable state breaks {self._quoted(space.written[subject])}", trace)
            case "precondition" | "unchecked precondition":
                return self._precondition(space.operations[subject], trace, state)
        return self._troubled(space.operations[subject], kind == "undefined", trace, state)

    def _not_true(self, name: str, condition: Condition | None, state: State, is_undecided: bool) -> str:
        trouble = None if condition is None else condition.trouble(state)
        if trouble is None:
            return f"{name} could not be decided in time" if is_undecided else f"{name} is false"
        return f"{name} has no known value: {self._space.engine.describe(trouble, self._markup)}"

    def _quoted(self, law: Conjunct) -> str:
        term, origin, _ = law
        return shortened(term_text(term, self._markup)) + (f" ({place(origin)})" if origin else "")

    def _troubled(self, operation: Operation, is_undefined: bool, trace: Trace, state: State) -> Finding:
        found = operation.carefully(state)
        trouble = found.trouble or self._space.steps(operation, state).trouble
        reason = self._space.engine.describe(trouble, self._markup) if trouble else "a limit was reached"
        if not is_undefined:
            return Finding("unknown", f"not every step of {operation.name} could be listed: {reason}", trace)
        inputs = _inputs_in(trouble, operation) if found.culprit is None else operation.inputs_of(found.culprit)
        attempt = Attempt(operation.name, inputs)
        return Finding("undefined", f"{self._attempt_text(attempt)} is undefined: {reason}", trace, (attempt,))

    def _precondition(self, operation: Operation, trace: Trace, state: State) -> Finding:
        with self._space.engine.budgeted():
            inputs = next(iter(operation.preconditions.blocked(state).rows), ())
        attempt = Attempt(operation.name, operation.inputs_of(inputs))
        blamed = operation.preconditions.promise_broken(state, inputs) if len(inputs) == len(operation.inputs) else None
        law = "the invariant of the after-state"
        if blamed is not None:
            law = self._quoted(blamed)
        message = f"{self._attempt_text(attempt)} meets its own guards, but would break {law}"
        return Finding("precondition", f"a missing precondition: {message}", trace, (attempt,))

    def _attempt_text(self, attempt: Attempt) -> str:
        return attempt.operation + assignments_text(attempt.inputs, self._markup)


def _inputs_in(trouble: Trouble | None, operation: Operation) -> Valuation:
    """The inputs that had been chosen when a term turned out to have no value."""
    sites: Sequence[Site] = trouble.sites if trouble else ()
    chosen = {variable: value for site in sites for variable, value in site.values.items()}
    values = {each.name: chosen[each] for each in operation.parts.inputs if each in chosen} | dict(operation.fixed)
    return Valuation(values, {each.name: each.type for each in operation.parts.inputs}).only(values)


def without_a_start(problem: Problem, markup: Markup) -> Result:
    """Everything holds of no states, but that is a fault in the specification, not a pass."""
    from zanim.solver.explaining import explain

    assert problem.initial is not None
    notes = tuple(provisos(problem, markup))
    if problem.more_starts:
        return Result(problem, "unknown", problem.more_starts, (), notes, 0, 0, 0)
    engine = problem.engine()
    schema = engine.named(problem.initial)
    reason = explain(engine, schema, held(problem.fixed, schema.variables.values())).summary(markup)
    return Result(problem, "violation", f"{problem.initial} has no solution: {reason}", (), notes, 0, 0, 0, True)
