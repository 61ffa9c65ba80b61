"""On random specifications, every way of searching agrees with a plain search that solves each whole operation."""

import pickle
from itertools import permutations
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.explorer.asking import problem_of
from zanim.explorer.crews import Alone, Worker, accepted, portable
from zanim.explorer.problem import Bounds
from zanim.explorer.renaming import Renamers
from zanim.explorer.search import survey_with
from zanim.explorer.space import Space
from zanim.explorer.verdicts import verdict

LAWS = ["true", "a ∩ b = ∅", "#a ≤ 2", "dom f ⊆ a", "n ≤ #b", "b = ran f"]
GUARDS = ["true", "p? ∈ a", "p? ∉ b", "n < 2", "a ≠ ∅", "p? ∈ dom f ∧ f(p?) ≠ p?", 'p? ≠ "x"', "(∃ q : a • q ≠ p?)"]
UPDATES = [
    ["a' = a", "a' = a ∪ {p?}", "a' = a ∖ {p?}", "a' = b"],
    ["b' = b", "b' = b ∪ {p?}", "b' = ∅", "(∃ q : a • b' = {q})", "b' ⊆ a ∧ #b' ≤ 1"],
    ["f' = f", "f' = f", "f' = {p?} ⩤ f", "(∃ q : a • f' = {p? ↦ q})"],
    ["n' = n", "n' = n", "n' = n + 1", "n' = 0", "n' < n"],
]
CLAIMS = ["#a = 3", "#b = 2 ∧ n = 1", "f ≠ ∅ ∧ a = ∅", '"y" ∈ b ∖ a', "n = 2", "#(a ∪ b ∪ ran f) = 3", "f ∩ id P ≠ f"]

branch = st.tuples(st.sampled_from(["Strict", "Loose"]), st.sampled_from(GUARDS), *map(st.sampled_from, UPDATES))


@st.composite
def specifications(draw):
    lines = ["[P]", "Loose ≙ [a, b : 𝔽 P; f : P ⇸ P; n : 0 .. 2]", f"Strict ≙ [Loose | {draw(st.sampled_from(LAWS))}]"]
    lines.append("Init ≙ [Strict' | a' = ∅ ∧ b' = ∅ ∧ f' = ∅ ∧ n' = 0]")
    lines.append("Grow ≙ [ΔStrict; p? : P | a' = a ∪ {p?} ∧ b' = b ∧ f' = f ∧ n' = n]")
    for number, branches in enumerate(draw(st.lists(st.lists(branch, min_size=1, max_size=2), min_size=1, max_size=3))):
        lines.append(
            f"Op{number} ≙ " + " ∨ ".join(f"[Δ{state}; p? : P | {' ∧ '.join(rest)}]" for state, *rest in branches)
        )
    return "\n".join(lines)


class Sharded:
    """Partitions that share nothing but pickles, without the cost of starting processes."""

    def __init__(self, problem, size):
        self.size, self._workers = size, [Worker(portable(problem), number, size) for number in range(size)]

    def call(self, method, arguments):
        replies = [self._workers[n].reply(method, pickle.loads(pickle.dumps(each))) for n, each in arguments.items()]
        return [accepted(pickle.loads(pickle.dumps(reply))) for reply in replies]

    def close(self):
        pass


def searched(problem, partitions=1, factor_after=0):
    space = Space(problem)
    with patch("zanim.explorer.operations.FACTOR_AFTER", factor_after):
        survey = survey_with(Alone(space) if partitions == 1 else Sharded(problem, partitions), space, Bounds())
    return verdict(space, survey, "unicode")._replace(problem=None)


class Plain:
    def __init__(self, problem):
        self.problem, self.engine = problem, problem.engine()
        self.depths, self.steps = dict.fromkeys(problem.starts, 0), {}
        for state in (states := list(problem.starts)):
            self.steps[state] = set(self._steps(state))
            for after in {after for _, _, after in self.steps[state]} - self.depths.keys():
                self.depths[after] = self.depths[state] + 1
                states.append(after)

    def _steps(self, state):
        for name in self.problem.operations:
            for solution in self.engine.solve(self.engine.named(name), self.problem.valuation(state).values):
                yield name, solution["p?"], tuple(solution[f"{each}'"] for each in self.problem.variables)

    def satisfying(self, predicate):
        term = self.problem.lowered(self.engine, predicate)
        return {state for state in self.depths if self.engine.evaluate(term, self.problem.valuation(state).values)}

    def orbits(self):
        peers, renamers = [element for each in self.problem.peers for element in each.elements], Renamers(["P"])
        group = [{("P", a): b for a, b in zip(peers, order, strict=True)} for order in permutations(peers)]
        types = self.problem.variables.values()
        return {
            frozenset(tuple(renamers[t](v, each) for t, v in zip(types, state, strict=True)) for each in group)
            for state in self.depths
        }

    def end_of(self, trace):
        state = tuple(trace.start.values.values())
        assert state in self.problem.starts
        for step in trace.steps:
            after = tuple(step.after.values.values())
            assert (step.operation, step.inputs.values["p?"], after) in self.steps[state]
            state = after
        return state


SCOPE = {"P": frozenset("xyz")}


@settings(derandomize=True, deadline=None, database=None, max_examples=10)
@given(specifications())
def test_counts_are_those_of_a_plain_search_however_it_runs(text):
    problem = problem_of(text, SCOPE)
    plain, whole, reduced = Plain(problem), searched(problem._replace(peers=())), searched(problem)
    assert (whole.outcome, whole.complete, reduced.outcome) == ("ok", True, "ok")
    assert (whole.states, whole.transitions) == (len(plain.depths), sum(map(len, plain.steps.values())))
    assert whole.deadlocks == sum(not steps for steps in plain.steps.values())
    assert reduced.states == len(plain.orbits())
    lengths = [[(each.kind, len(each.trace.steps)) for each in result.findings] for result in (whole, reduced)]
    assert lengths[0] == lengths[1]
    assert all(plain.depths[plain.end_of(each.trace)] == len(each.trace.steps) for each in reduced.findings)
    assert searched(problem, partitions=3, factor_after=1) == reduced


@settings(derandomize=True, deadline=None, database=None, max_examples=10)
@given(specifications(), st.sampled_from(CLAIMS), st.booleans(), st.integers(2, 3))
def test_symmetry_and_parallelism_change_no_verdict_and_no_shortest_length(text, claim, as_goal, partitions):
    problem = problem_of(text, SCOPE, **({"goal": claim} if as_goal else {"invariants": [f"¬ ({claim})"]}))
    plain = Plain(problem)
    wanted = plain.satisfying(problem.goal) if as_goal else plain.depths.keys() - plain.satisfying(*problem.invariants)
    for variant in (problem, problem._replace(peers=())):
        result = searched(variant)
        assert result.outcome == [["ok", "violation"], ["unreachable", "found"]][as_goal][bool(wanted)]
        if wanted:
            assert plain.end_of(result.findings[0].trace) in wanted
            assert len(result.findings[0].trace.steps) == min(plain.depths[state] for state in wanted)
        assert searched(variant, partitions, factor_after=2) == result
