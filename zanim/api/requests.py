"""Turn a call's arguments into a request, and the request into steps or an exception."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from zanim.animation import steps
from zanim.animation.animation import Animation
from zanim.animation.requests import Request
from zanim.animation.valuations import is_input
from zanim.api.importing import imported
from zanim.api.outcomes import Error, Unknown, accepting, answering, refusal
from zanim.checker.wording import nearest
from zanim.syntax.source import Source, Span


def source_of(text: str) -> Span:
    if not isinstance(text, str):
        raise Error(f"Z is given as a str, not as {type(text).__name__}")
    return Span(Source("<python>", text), 0, len(text))


def requested(
    animation: Animation, schema: str, values: Mapping[str, object], inputs: Mapping[str, object], *, starts: bool
) -> Request:
    """A value of `...` leaves its variable to the solver."""
    with accepting():
        request = animation.request(animation.read(source_of(schema)), starts=starts)
    if not isinstance(values, Mapping):
        raise Error(f"give the inputs of {request.operation} by name, as keywords or in a dict")
    given: dict[str, object] = {}
    for key, value in [*values.items(), *inputs.items()]:
        if (name := _variable(request, str(key))) in given or name in request.given:
            raise Error(f"{name} is given twice")
        given[name] = value
    missing = [name for name in request.missing() if name not in given]
    if missing and request.trouble is None:
        hint = f"give one, or pass {missing[0].removesuffix('?')}=... to leave it to the solver"
        raise Error(f"{request.operation} needs a value for {', '.join(missing)}: {hint}")
    specification, signature = animation.specification, request.signature
    return request.giving(
        {name: imported(specification, one, signature[name], name) for name, one in given.items() if one is not ...}
    )


def _variable(request: Request, key: str) -> str:
    if f"{key}?" in request.signature:
        return f"{key}?"
    if key in request.before.values:
        raise Error(f'{key} is the current state, which only a step can change; the state after it is "{key}\'"')
    if key in request.signature:
        return key
    close = f"{key}!" if f"{key}!" in request.signature else nearest(key, request.signature)
    names = ", ".join(filter(is_input, request.signature))
    hint = f"did you mean {close!r}?" if close else f"its inputs are {names}" if names else "it has no inputs"
    raise Error(f"{request.operation} has no input {key!r}: {hint}")


def first_solution(request: Request) -> steps.Step:
    step = _decided(steps.Alternatives(request), 0)
    if step.solution is None:
        with answering(request.engine):
            refused = refusal(step)
        raise refused
    step.alternatives.release()
    return step


def every_solution(request: Request) -> Iterator[steps.Step]:
    """This ends only when there is certainly no other."""
    alternatives = steps.Alternatives(request)
    for index in count():
        step = _decided(alternatives, index)
        if step.solution is None:
            break
        yield step
    if alternatives.invented:
        raise Unknown("the other solutions differ only in the names of new elements; pass `scopes` to list them")


def _decided(alternatives: steps.Alternatives, index: int) -> steps.Step:
    with answering(alternatives.request.engine):
        step = steps.Step(alternatives, index)
        if step.trouble is not None:
            raise step.trouble
    return step
