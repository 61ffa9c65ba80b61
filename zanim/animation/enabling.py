"""Which operations can happen in the current state, and with which inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from zanim.animation.animation import Animation
from zanim.animation.requests import Request
from zanim.animation.steps import Alternatives, Step
from zanim.animation.valuations import Valuation
from zanim.runtime.trouble import Trouble
from zanim.runtime.values import Value
from zanim.syntax import nodes
from zanim.syntax.source import NOWHERE

_SHARE_OF_TIMEOUT = 0.1
_INPUTS_EACH = 3
_SOLUTIONS_READ = 12


class Option(NamedTuple):
    """An operation, tried with its inputs left to the solver.

    `step` has the outcome and, for a refusal, the explanation. `inputs` are some that work; there may be others
    unless `exhaustive`.
    """

    step: Step
    inputs: tuple[Valuation, ...] = ()
    exhaustive: bool = False


def named_request(animation: Animation, operation: str, *, starts: bool = False) -> Request:
    return animation.request(nodes.Name(NOWHERE, operation), starts=starts)


def options(animation: Animation, fixed: Mapping[str, Value] | None = None) -> list[Option]:
    """Try each top-level operation briefly, without moving. `fixed` holds some inputs at one value."""
    limits = animation.limits
    animation.limits = limits._replace(timeout=limits.timeout * _SHARE_OF_TIMEOUT)
    try:
        return [_option(named_request(animation, name), fixed or {}) for name in animation.structure().operations]
    finally:
        animation.limits = limits


def _option(request: Request, fixed: Mapping[str, Value]) -> Option:
    names = request.missing()
    step = Step(Alternatives(request.giving({name: fixed[name] for name in names if name in fixed})))
    if step.solution is None:
        # The explanation is a search too, so it is made now, within the same short time.
        _ = step.explanation
        return Option(step)
    if not names:
        return Option(step, (step.variables.only(names),), exhaustive=True)
    found: dict[tuple[Value, ...], Valuation] = {}
    read, exhaustive = 0, False
    try:
        for solution in islice(_solutions(step.alternatives), _SOLUTIONS_READ):
            read += 1
            found.setdefault(
                tuple(solution[name] for name in names), Valuation(solution, request.signature).only(names)
            )
            if len(found) > _INPUTS_EACH:
                break
        exhaustive = read < _SOLUTIONS_READ and len(found) <= _INPUTS_EACH and not step.alternatives.invented
    except Trouble:
        pass
    step.alternatives.release()
    return Option(step, tuple(found.values())[:_INPUTS_EACH], exhaustive)


def _solutions(alternatives: Alternatives) -> Iterator[Mapping[str, Value]]:
    index = 0
    while (solution := alternatives.get(index)) is not None:
        yield solution
        index += 1
