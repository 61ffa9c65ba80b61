"""Whether invariants are inductive: true at the start, and kept by each operation from any state that has them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import monotonic

from zanim.checker.wording import listed
from zanim.core.quoting import term_text
from zanim.explorer.findings import Finding, Result, Trace
from zanim.explorer.obligations import Counterexample, Obligations, OutOfShare
from zanim.explorer.operations import Operation
from zanim.explorer.partition import sightings_in
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.provisos import provisos
from zanim.explorer.space import Space
from zanim.explorer.verdicts import Reporter
from zanim.runtime.trouble import Trouble
from zanim.solver.locating import shortened
from zanim.syntax.nodes import Markup


def check_inductive(
    problem: Problem,
    bounds: Bounds = Bounds(),  # noqa: B008
    progress: Callable[[str], None] | None = None,
    markup: Markup = "unicode",
) -> Result:
    """There is a finding for the initial schema, and for each operation, whose obligation fails."""
    space, end = Space(problem._replace(peers=())), monotonic() + bounds.seconds
    obligations, at_start = Obligations(space), list(_at_start(space, markup))
    findings = [each for each in at_start if each.kind != "unknown"][:1]
    gaps = [*filter(None, [problem.more_starts]), *[each.message for each in at_start if each.kind == "unknown"][:1]]
    bound, interrupted = "", False
    for position, operation in enumerate(space.operations):
        if progress is not None:
            progress(f"checking {operation.name}")
        # One hard operation must leave some time for the others.
        share = (end - monotonic()) / min(2, len(space.operations) - position)
        try:
            if (found := obligations.counterexample(operation, monotonic() + share)) is not None:
                findings.append(_finding(space, obligations, operation, found, markup))
        except OutOfShare as late:
            gaps.append(f"{operation.name} is undecided: {late.reason}")
            bound = "seconds"
        except Trouble as trouble:
            gaps.append(f"{operation.name} is undecided: {space.engine.describe(trouble, markup)}")
        except KeyboardInterrupt:
            gaps.append(f"it was interrupted before it had checked {listed(problem.operations[position:])}")
            interrupted = True
            break
    result = Result(problem, "ok", "", tuple(findings), tuple(provisos(space.problem, markup)), interrupted=interrupted)
    if findings:
        notes = (*gaps, *result.notes)
        return result._replace(outcome="violation", message=findings[0].message, notes=notes, complete=not gaps)
    if gaps:
        return result._replace(outcome="unknown", message="\n".join(gaps), bound=bound)
    subject, pronoun = ("the invariant", "it") if len(problem.invariants) == 1 else ("the invariants", "them")
    message = f"inductive: {problem.initial} establishes {subject}, and every operation preserves {pronoun}"
    return result._replace(message=message, complete=True)


def _at_start(space: Space, markup: Markup) -> Iterator[Finding]:
    """The first start, for each invariant, where it fails and where it is undecided."""
    seen = set()
    for start in space.starts:
        with space.engine.budgeted():
            sightings = [each for each in sightings_in(space, start) if each not in seen]
        seen.update(sightings)
        for kind, subject in sightings:
            finding = Reporter(space, markup).finding(kind, subject, Trace(space.valuation(start)), start)
            yield finding._replace(message=f"after {space.problem.initial}, {finding.message}")


def _finding(
    space: Space, obligations: Obligations, operation: Operation, found: Counterexample, markup: Markup
) -> Finding:
    number, term = found.claim
    invariant = space.problem.invariants[number].span.text
    if sum(claim.invariant == number for claim in obligations.claims) > 1:
        invariant += f", at {shortened(term_text(term, markup))}"
    message = f"{operation.name} does not preserve {invariant}, from a state that may not be reachable"
    step = space.transition(operation, found.row, found.after)
    return Finding("invariant", message, Trace(space.valuation(found.before), (step,), assumed=True))
