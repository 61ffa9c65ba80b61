"""Whether invariants are inductive: true at the start, and kept by each operation from any state that has them.

Each conjunct is an obligation of its own: to refute  hypotheses ∧ operation ∧ ¬ conjunct'.  Refuting part of a
conjunction refutes it all, so the few conjuncts nearest to the claim are tried first, to spare listing whole states.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from time import monotonic

from zanim.checker.wording import listed
from zanim.core.building import at, conjunction, exists, negation
from zanim.core.conjuncts import flatten
from zanim.core.quoting import term_text
from zanim.core.schemas import Schema
from zanim.core.substitution import substitute
from zanim.core.terms import Call, Datum, Term, Var
from zanim.explorer.conditions import Truth
from zanim.explorer.findings import Finding, Outcome, Result, Trace, Transition
from zanim.explorer.operations import Operation
from zanim.explorer.partition import sightings_in
from zanim.explorer.problem import Bounds, Problem
from zanim.explorer.provisos import provisos
from zanim.explorer.space import Space
from zanim.explorer.verdicts import Reporter, amount
from zanim.runtime.trouble import Trouble, Undecided
from zanim.runtime.values import Value
from zanim.solver.locating import shortened
from zanim.syntax.nodes import Markup

_SECONDS_FOR_A_PART = 2.0


def check_inductive(
    problem: Problem,
    bounds: Bounds = Bounds(),  # noqa: B008
    progress: Callable[[str], None] | None = None,
    markup: Markup = "unicode",
) -> Result:
    """There is a finding for the initial schema, and for each operation, whose obligation fails."""
    problem = problem._replace(peers=())
    prover = _Prover(Space(problem), markup)
    findings, gaps, interrupted = [*prover.at_start()], [*filter(None, [problem.more_starts])], False
    end = monotonic() + bounds.seconds
    for position, operation in enumerate(prover.space.operations):
        if progress is not None:
            progress(f"checking {operation.name}")
        try:
            share = (end - monotonic()) / min(2, len(problem.operations) - position)
            findings += filter(None, [prover.counterexample(operation, monotonic() + share)])
        except Trouble as trouble:
            gaps.append(f"{operation.name} is undecided: {prover.describe(trouble)}")
        except KeyboardInterrupt:
            gaps.append(f"it was interrupted before it had checked {listed(problem.operations[position:])}")
            interrupted = True
            break
    findings.sort(key=lambda finding: finding.kind == "unknown")
    gaps += (finding.message for finding in findings if finding.kind == "unknown")
    notes = tuple(provisos(problem, markup))
    outcome: Outcome
    if findings and findings[0].kind != "unknown":
        outcome, message, notes = "violation", findings[0].message, (*gaps, *notes)
    elif gaps:
        outcome, message = "unknown", "\n".join(gaps)
    else:
        subject = "the invariant" if len(problem.invariants) == 1 else "the invariants"
        preserved = amount(len(problem.operations), "operation")
        outcome, message = "ok", f"inductive: {problem.initial} establishes {subject}, and none of {preserved} breaks"
        message += " it" if len(problem.invariants) == 1 else " them"
    bound = "seconds" if outcome == "unknown" and prover.ran_out_of_time else ""
    return Result(
        problem, outcome, message, tuple(findings), notes, complete=not gaps, bound=bound, interrupted=interrupted
    )


class _Prover:
    def __init__(self, space: Space, markup: Markup) -> None:
        self.space, self._markup = space, markup
        self.ran_out_of_time = False
        self._state = {name: Var(name, type_) for name, type_ in space.problem.variables.items()}
        self._claims = [
            (invariant.span.text, claim)
            for invariant, condition in zip(space.problem.invariants, space.invariants, strict=True)
            for claim in _claims_of(self._over_state(condition.term))
        ]
        self._hypotheses = [
            term for claim in (*self._lasting_laws(), *(c for _, c in self._claims)) for term in _true(claim)
        ]

    def _over_state(self, term: Term) -> Term:
        names = self.space.problem.names.values
        plain = {each: self._state.get(each.name.removesuffix("'")) for each in term.free}
        return substitute(term, {old: new or Datum(names[old.name], old.type) for old, new in plain.items()})

    def _lasting_laws(self) -> Iterator[Term]:
        """The laws that are inductive on their face: true at the start, and each operation has them or leaves them."""
        space = self.space
        for bit, law in enumerate(space.laws):
            names = {each.name for each in law.term.free}
            if all(each.laws >> bit & 1 or names.isdisjoint(each.parts.written) for each in space.operations):
                with space.engine.budgeted():
                    is_established = all(law.of(start) is Truth.TRUE for start in space.starts)
                if is_established:
                    yield self._over_state(law.term)

    def at_start(self) -> Iterator[Finding]:
        space = self.space
        for start in space.starts:
            with space.engine.budgeted():
                sightings = sightings_in(space, start)
            for kind, subject in sightings:
                finding = Reporter(space, self._markup).finding(kind, subject, Trace(space.valuation(start)), start)
                yield finding._replace(message=f"after {space.problem.initial}, {finding.message}")
                return

    def describe(self, trouble: Trouble) -> str:
        return self.space.engine.describe(trouble, self._markup)

    def counterexample(self, operation: Operation, deadline: float) -> Finding | None:
        """Raises `Trouble` if none was found, but there may be one."""
        parts, doubt = operation.parts, None
        given: dict[Var, Term] = {each: self._state[each.name] for each in parts.before}
        given |= {
            each: Datum(operation.fixed[each.name], each.type) for each in parts.inputs if each.name in operation.fixed
        }
        own = [substitute(at(origin, term), given) for term, origin, _ in parts.own]
        laws = [substitute(term, given) for term, _, _ in (*parts.laws, *parts.promises)]
        context = list(dict.fromkeys((*self._hypotheses, *laws)))
        after = {self._state[name]: variable for name, variable in parts.written.items()}
        for invariant, claim in self._claims:
            if claim.free.isdisjoint(after):
                continue
            broken = negation(conjunction(_true(substitute(claim, after))))
            try:
                if not self._is_refuted_in_part(broken, claim, own, context, deadline):
                    variables = {
                        each.name: each
                        for each in (*self._state.values(), *operation.inputs, *parts.outputs, *after.values())
                    }
                    whole = conjunction((*own, broken, *context))
                    if self._first(Schema({}, whole), deadline) is not None:
                        solution = self._first(Schema(variables, whole), deadline)
                        assert solution is not None
                        return self._finding(operation, solution, invariant, claim)
            except Trouble as trouble:
                doubt = doubt or trouble
        if doubt is not None:
            self.ran_out_of_time |= monotonic() > deadline
            raise doubt
        return None

    def _is_refuted_in_part(
        self, broken: Term, claim: Term, own: list[Term], context: list[Term], deadline: float
    ) -> bool:
        changed = broken.free - claim.free
        near = (claim.free | broken.free).union(*(term.free for term in own if not term.free.isdisjoint(changed)))
        tried = 0
        for widening in ([], own, context):
            near = near.union(*(term.free for term in widening if not term.free.isdisjoint(near)))
            part = [term for term in (*own, broken, *context) if term.free <= near]
            if tried < len(part) <= len(own) + len(context):
                tried = len(part)
                with suppress(Trouble):
                    if (
                        self._first(Schema({}, conjunction(part)), min(deadline, monotonic() + _SECONDS_FOR_A_PART))
                        is None
                    ):
                        return True
        return False

    def _first(self, schema: Schema, deadline: float) -> Mapping[str, Value] | None:
        engine, limits = self.space.engine, self.space.engine.limits
        engine.limits = limits._replace(timeout=max(deadline - monotonic(), 0.001))
        try:
            return next(engine.solve(schema, {}), None)
        except Undecided:
            if monotonic() > deadline:
                raise Undecided("its share of the time ran out") from None
            raise
        finally:
            engine.limits = limits

    def _finding(self, operation: Operation, solution: Mapping[str, Value], invariant: str, claim: Term) -> Finding:
        problem, parts = self.space.problem, operation.parts
        before = problem.valuation(tuple(solution[name] for name in problem.variables))
        after = problem.valuation(
            tuple(solution[f"{name}'" if name in parts.written else name] for name in problem.variables)
        )
        row = tuple(solution[each.name] for each in (*operation.inputs, *parts.outputs))
        step = Transition(operation.name, operation.inputs_of(row), operation.outputs_of(row), after)
        is_one_of_several = sum(text == invariant for text, _ in self._claims) > 1
        which = f", at {shortened(term_text(claim, self._markup))}" if is_one_of_several else ""
        message = f"{operation.name} does not preserve {invariant}{which}, from a state that may not be reachable"
        return Finding("invariant", message, Trace(before, (step,), assumed=True))


def _claims_of(invariant: Term) -> Iterable[Term]:
    """The conjuncts; those that share hidden variables stay together under their quantifier."""
    conjuncts, hidden = flatten(invariant)
    closed = [each.term for each in conjuncts if each.term.free.isdisjoint(hidden)]
    rest = [each.term for each in conjuncts if each.term not in closed]
    return [*closed, exists(hidden, conjunction(rest))] if rest else closed


def _true(predicate: Term) -> tuple[Term, ...]:
    """Conjuncts that are false, rather than undefined, where the predicate has no value."""
    return (Call("defined", (predicate,)), predicate) if predicate.partial else (predicate,)
