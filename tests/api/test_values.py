import dataclasses
import enum
import pickle
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zanim
from zanim import Binding, Relation

Kind = enum.Enum("Kind", ["plain", "urgent"])
Person = enum.StrEnum("Person", {"ANN": "Ann"})


@dataclasses.dataclass(frozen=True)
class Ticket:
    owner: str
    kind: Kind


class Row(NamedTuple):
    owner: str
    kind: str


@pytest.mark.parametrize(
    ("declared", "value", "back"),
    [
        ("PERSON", Person.ANN, "Ann"),
        ("KIND", Kind.urgent, "urgent"),
        ("TREE", ("node", ("leaf", -1, "leaf")), ("node", ("leaf", -1, "leaf"))),
        ("POW INT", range(3), frozenset({0, 1, 2})),
        ("Ticket", {"owner": "Ann", "kind": "plain"}, Binding(kind="plain", owner="Ann")),
        ("Ticket", Row("Ann", "plain"), Binding(kind="plain", owner="Ann")),
        ("POW Ticket", {Ticket("Ann", Kind.plain)}, frozenset({Binding(kind="plain", owner="Ann")})),
        ("PERSON +-> INT", {"Ann": 1}, Relation({("Ann", 1)})),
        ("seq KIND", ["urgent", "plain"], Relation({(1, "urgent"), (2, "plain")})),
        ("seq (INT cross INT)", [(5, 6)], Relation({(1, (5, 6))})),
        ("POW (seq INT)", {(7, 7)}, frozenset({Relation([7, 7])})),
    ],
)
def test_python_values_go_in_and_come_out_in_one_form(echo, declared, value, back):
    result = echo(declared, value)
    assert (type(result), result) == (type(back), back)


PEOPLE = st.sampled_from(["Ann", "Zoë", "", '"\\', "leaf"])
TICKETS = st.builds(Binding, owner=PEOPLE, kind=st.sampled_from(["plain", "urgent"]))
TREES = st.recursive(st.just("leaf"), lambda tree: st.tuples(st.just("node"), st.tuples(tree, st.integers(), tree)))
VALUES = {
    "PERSON <-> POW Ticket": st.frozensets(st.tuples(PEOPLE, st.frozensets(TICKETS, max_size=2)), max_size=3),
    "seq (seq TREE)": st.lists(st.lists(TREES, max_size=2), max_size=2),
    "Ticket +-> (PERSON +-> INT)": st.dictionaries(TICKETS, st.dictionaries(PEOPLE, st.integers()), max_size=2),
}


@pytest.mark.parametrize("declared", VALUES)
@settings(derandomize=True, deadline=None, database=None, max_examples=30)
@given(data=st.data())
def test_what_comes_out_equals_what_went_in_and_can_go_in_again(echo, declared, data):
    value = data.draw(VALUES[declared])
    result = echo(declared, value)
    assert result == value
    assert echo(declared, result) == result == pickle.loads(pickle.dumps(result))
    assert eval(repr(result)) == result


@pytest.mark.parametrize(
    ("declared", "value", "complaint"),
    [
        ("INT", True, "x? is a number: give an int, not True"),
        ("INT", 1.0, "x? is a number: give an int, not 1.0"),
        ("PERSON", None, "x? is an element of PERSON: give a str, not None"),
        ("KIND", 0, "x? is an element of KIND: give one of 'plain', 'urgent', not 0"),
        ("TREE", "node", "x? is an element of TREE: give one of 'leaf', ('node', ...), not 'node'"),
        ("POW PERSON", "Ann", "x? is a set of PERSON: give a set, not 'Ann'"),
        ("POW PERSON", {1}, "an element of x? is an element of PERSON: give a str, not 1"),
        ("INT cross INT", (1,), "x? is a pair in ℤ × ℤ: give a tuple of 2, not (1,)"),
        ("Ticket", {}, "x? is a binding of Ticket: give a dict or dataclass with just kind, owner, not {}"),
        ("seq Ticket", [Row(3, "plain")], "x?[0]['owner'] is an element of PERSON: give a str, not 3"),
    ],
)
def test_a_value_of_the_wrong_type_is_an_error_that_says_where(echo, declared, value, complaint):
    with pytest.raises(zanim.Error) as caught:
        echo(declared, value)
    assert str(caught.value) == complaint


def test_a_value_of_the_right_type_outside_its_declared_set_is_refused(echo):
    with pytest.raises(zanim.Refused):
        echo("NAT", -1)


def test_an_infinite_set_answers_membership_and_is_never_listed(specification, desk):
    evens = specification.evaluate("{n : NAT | n mod 2 = 0}")
    assert (10**30 in evens, 7 in evens) == (True, False)
    with pytest.raises(zanim.Unknown):
        list(evens)
    assert desk.step("[Xi Desk; s? : POW INT; n! : 3 .. 5 | n! in s?]", s=evens).outputs == {"n": 4}
    assert repr(specification.evaluate("NAT")) == "<ℕ>"


def test_a_relation_equals_a_dict_or_a_list_only_if_it_is_one():
    assert Relation(["a", "b"]) == {1: "a", 2: "b"} == Relation({(1, "a"), (2, "b")})
    assert Relation(["a", "b"]) != ["b", "a"]
    assert Relation({2: "a"}) != ["a"]
    assert all(Relation({(1, "a"), (1, "b")}) != other for other in ({1: "a"}, {1: "b"}, ["a", "b"]))
    assert hash(Relation(["a"])) == hash(frozenset({(1, "a")}))


def test_a_relation_is_applied_only_where_it_is_a_function():
    relation = Relation({(1, "a"), (1, "b"), (2, "c")})
    assert relation[2] == "c"
    with pytest.raises(KeyError):
        relation[3]
    for misuse in (lambda: relation[1], relation.as_dict, relation.as_list):
        with pytest.raises(ValueError, match="the relation"):
            misuse()
