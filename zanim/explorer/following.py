"""Taking the steps of a trace in an animation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy

from zanim.animation.animation import Animation
from zanim.animation.enabling import named_request
from zanim.animation.history import History
from zanim.animation.requests import Request
from zanim.animation.steps import Alternatives, Step
from zanim.animation.valuations import Typed, Valuation
from zanim.checker.wording import type_text
from zanim.explorer.findings import Attempt, Trace
from zanim.explorer.problem import Problem
from zanim.explorer.scoping import within_scope
from zanim.explorer.space import held
from zanim.runtime.symbolic import Symbolic
from zanim.runtime.trouble import Trouble
from zanim.syntax.diagnostics import error
from zanim.syntax.printing import print_name


def follow(animation: Animation, problem: Problem, trace: Trace) -> Iterator[Step]:
    """Take each step, starting first if the trace does not begin at the current state.

    A step that the animation takes differently outside the default scopes of the search makes it adopt them.
    """
    if problem.initial is not None or trace.assumed:
        adopt_terms(animation, problem)
        yield _take(animation, problem, _starting(animation, problem, trace), trace.start)
    for operation, inputs, _, after in trace.steps:
        if _leading_to(named_request(animation, operation).giving(inputs.values), problem, after) is None:
            adopt_terms(animation, problem)
        yield _take(animation, problem, named_request(animation, operation).giving(inputs.values), after)


def replayed(animation: Animation, problem: Problem, trace: Trace, attempts: Iterable[Attempt] = ()) -> Animation:
    """A copy of the animation that has followed a trace and then made the attempts, ready to be saved."""
    other = copy(animation)
    other.invariants, other.history = list(animation.invariants), History()
    other.history.entries, other.history.taken = list(animation.history.entries), list(animation.history.taken)
    adopt_terms(other, problem)
    for _ in follow(other, problem, trace):
        pass
    for attempt in attempts:
        other.take(named_request(other, attempt.operation).giving(attempt.inputs.values))
    return other


def adopt_terms(animation: Animation, problem: Problem) -> None:
    """Give the animation the default scopes of a search, and the constants that it chose within them."""
    for given in problem.scopes:
        if given in problem.defaulted and animation.scopes.get(given) != problem.scopes[given]:
            animation.scope(given, problem.scopes[given])
    for name, value in problem.chosen.items():
        if name not in animation.pins.values and animation.engine.chosen.get(name) != value:
            animation.let(name, Typed(value, problem.specification.globals[name].type))


def _starting(animation: Animation, problem: Problem, trace: Trace) -> Request:
    if trace.assumed:
        types = {print_name(name): type_text(each, problem.specification) for name, each in problem.variables.items()}
        declarations = "; ".join(f"{name} : {type_}" for name, type_ in types.items())
        return animation.request(animation.read(f"[{declarations}]"), starts=True).giving(trace.start.values)
    assert problem.initial is not None
    request = named_request(animation, problem.initial, starts=True)
    return request.giving(held(problem.fixed, request.schema.variables.values()))


def _take(animation: Animation, problem: Problem, request: Request, after: Valuation) -> Step:
    leading = _leading_to(request, problem, after)
    if leading is None:
        hint = "set each scope before the first step, and search again"
        raise error("diverged", f"{request.operation} does not lead where it did in the search", None, hint)
    return animation.take(leading)


def _leading_to(request: Request, problem: Problem, after: Valuation) -> Request | None:
    """The request, with as much of the after-state spelt out as it takes to make that its first solution."""
    signature = request.signature
    targets = {name: f"{name}'" for name in after.values if f"{name}'" in signature}
    if request.starts:
        targets = {name: name for name in after.values} | targets
    while (step := Step(Alternatives(request))).solution is not None:
        wrong = [name for name in _differences(step.after, after, problem) if targets.get(name) not in request.given]
        if not wrong:
            return None if _differences(step.after, after, problem) else request
        if wrong[0] not in targets:
            return None
        request = request.giving({targets[wrong[0]]: after.values[wrong[0]]})
    return _spelt_out(request, targets, after, problem)


def _spelt_out(request: Request, targets: dict[str, str], after: Valuation, problem: Problem) -> Request | None:
    """For a step whose first solution cannot be found unaided."""
    request = request.giving({target: after.values[name] for name, target in targets.items()})
    step = Step(Alternatives(request))
    return request if step.solution is not None and not _differences(step.after, after, problem) else None


def _differences(state: Valuation, wanted: Valuation, problem: Problem) -> list[str]:
    if any(isinstance(value, Symbolic) for value in state.values.values()):
        state = within_scope(state, problem.engine())
    try:
        return [name for name, value in wanted.values.items() if state.values[name] != value]
    except Trouble:
        return list(wanted.values)
