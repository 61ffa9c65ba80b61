"""Representatives are exact, and only elements that nothing tells apart are swapped."""

from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.explorer.asking import LOCKS, animation_of, explored, problem_of
from zanim.animation.valuations import Valuation
from zanim.checker.types import Free, Given, Power, Product
from zanim.explorer.packing import Packing
from zanim.explorer.posing import pose
from zanim.explorer.problem import Peers
from zanim.explorer.renaming import Renamers
from zanim.explorer.symmetry import representative

NODE = Given("NODE")
EDGES = Power(Product((NODE, NODE)))


def chooser(elements, **variables):
    packing = Packing(variables)
    choose = representative([Peers("NODE", tuple(elements))], variables, packing)
    return lambda *values: packing.unpack(choose(packing.pack(values)))


@pytest.mark.parametrize(("nodes", "graphs"), [("abcd", 11), ("abcde", 34)])
def test_there_is_one_representative_for_each_unlabelled_graph(nodes, graphs):
    choose, pairs = chooser(nodes, edges=Power(Power(NODE))), [frozenset(pair) for pair in combinations(nodes, 2)]
    every = (frozenset(edges) for size in range(len(pairs) + 1) for edges in combinations(pairs, size))
    assert len({choose(edges) for edges in every}) == graphs


def test_graphs_that_look_alike_from_every_node_are_still_told_apart():
    choose = chooser("abcdef", edges=EDGES)
    orders = list(permutations("abcdef"))[::37]

    def cycles(order, *lengths):
        rings = [order[sum(lengths[:i]) :][:length] for i, length in enumerate(lengths)]
        return frozenset((ring[i - 1], ring[i]) for ring in rings for i in range(len(ring)))

    shapes = [{choose(cycles(order, *lengths)) for order in orders} for lengths in [(6,), (3, 3), (2, 4), (2, 2, 2)]]
    assert [len(each) for each in shapes] == [1] * 4
    assert len(set().union(*shapes)) == 4


TREE = Free("Tree")
TREE.branches.extend([("tip", None), ("leaf", NODE), ("fork", Product((TREE, Power(NODE))))])
nodes = st.sampled_from("abcdez")
sets = st.frozensets(nodes, max_size=3)
trees = st.recursive(
    st.just(0) | st.tuples(st.just(1), nodes), lambda t: st.tuples(st.just(2), st.tuples(t, sets)), max_leaves=3
)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    st.frozensets(st.tuples(nodes, nodes), max_size=5), st.frozensets(sets, max_size=3), trees, st.permutations("abcde")
)
def test_symmetric_states_share_a_representative_that_is_one_of_them(edges, groups, tree, order):
    types = {"edges": EDGES, "groups": Power(Power(NODE)), "tree": TREE}
    choose, renamers = chooser("abcde", **types), Renamers(["NODE"])

    def permuted(order):
        permutation = {("NODE", old): new for old, new in zip("abcde", order, strict=True)}
        return tuple(renamers[t](v, permutation) for t, v in zip(types.values(), (edges, groups, tree), strict=True))

    assert choose(edges, groups, tree) == choose(*permuted(order))
    assert choose(edges, groups, tree) in map(permuted, permutations("abcde"))


def test_many_peers_are_cheap():
    result = explored(LOCKS, scopes={"CLIENT": 9, "LOCK": 1})
    assert result.states == 10 + 2 * 9


CLUB = """
[NAME, OTHER]
Club ≙ [members : 𝔽 NAME]
Init ≙ [Club' | members' = ∅]
Join ≙ [ΔClub; who? : NAME | members' = members ∪ {who?}]
"""
SCOPE = {"NAME": frozenset("abcd")}


def peers_in(problem):
    return ["".join(each.elements) for each in problem.peers]


@pytest.mark.parametrize(
    ("text", "question", "peers"),
    [
        (CLUB, {}, ["abcd"]),
        (CLUB, {"goal": '"a" ∈ members'}, ["bcd"]),
        (CLUB, {"invariants": ['"b" ∉ members']}, ["acd"]),
        (CLUB, {"final": 'members = {"c", "d"}'}, ["ab"]),
        (CLUB.replace("{who?}]", '{who?} ∧ who? ≠ "d"]'), {}, ["abc"]),
        (CLUB.replace("[NAME, OTHER]", '[NAME]\nbarred == "d"').replace("{who?}]", "{who?} ∖ {barred}]"), {}, ["abc"]),
        (CLUB + 'Elsewhere ≙ [x : OTHER | x = "a"]', {}, ["abcd"]),
    ],
)
def test_named_elements_are_not_peers(text, question, peers):
    assert peers_in(problem_of(text, SCOPE, **question)) == peers


def test_fixed_inputs_and_the_current_state_set_elements_apart():
    animation = animation_of(CLUB, SCOPE)
    assert peers_in(pose(animation, fixed=Valuation({"who?": "a"}, {"who?": Given("NAME")}))) == ["bcd"]
    animation.take(animation.request(animation.read('[members : 𝔽 NAME | members = {"a", "c"}]'), starts=True))
    assert peers_in(pose(animation)) == ["ac", "bd"]


def test_a_constant_sets_its_elements_apart(stage):
    axioms = "\\begin{axdef} boss : NAME \\end{axdef}\n"
    events = stage.passes(
        CLUB + axioms + "scope NAME 4\ndo Init\nfind members = {boss}\nfind boss ∉ members ∧ #members = 3\n"
    )
    assert [len(event.trace) for event in events[-2:]] == [1, 3]
    problem = stage.session.search.result.problem
    assert len(problem.peers[0].elements) == len(problem.scopes["NAME"]) - 1
    assert problem.chosen["boss"] not in problem.peers[0].elements
