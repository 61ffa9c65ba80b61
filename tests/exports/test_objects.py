import pytest

from zanim.animation.valuations import Valuation
from zanim.checker.types import INTEGER, Free, Given, Power, Product, record
from zanim.exports.diagrams import Diagram
from zanim.exports.objects import Attribute, Link, Tag, facts_of, groups_of
from zanim.runtime.carriers import Interval

A, B, C = Given("A"), Given("B"), Given("C")
MOOD = Free("MOOD", [("calm", None), ("cross", None)])
ACCOUNT = record({"balance": INTEGER})


def relation(source, target):
    return Power(Product((source, target)))


def said(fact):
    match fact:
        case Tag(subject, text):
            return f"{subject.value} in {text}"
        case Attribute(subject, name, value):
            return f"{subject.value}: {name} = {value}"
        case Link(subject, target, _, position):
            return f"{subject.value} -> {target.value}" + (f" at {position}" if position else "")


@pytest.mark.parametrize(
    ("type_", "value", "facts"),
    [
        (Power(A), {"a"}, ["a in v"]),
        (relation(A, B), {("a", "b")}, ["a -> b"]),
        (relation(A, Power(B)), {("a", frozenset("bc")), ("z", frozenset())}, ["a -> b", "a -> c", "z: v = ∅"]),
        (relation(A, relation(INTEGER, B)), {("a", frozenset({(1, "c"), (2, "b")}))}, ["a -> c at 1", "a -> b at 2"]),
        (relation(A, INTEGER), {("a", 3)}, ["a: v = 3"]),
        (relation(A, MOOD), {("a", 1)}, ["a: v = cross"]),
        (relation(A, ACCOUNT), {("a", (5,)), ("b", (5,))}, ["a: v.balance = 5", "b: v.balance = 5"]),
        (relation(INTEGER, A), {(1, "b"), (2, "a")}, ["b in v(1)", "a in v(2)"]),
        (relation(A, Product((B, C))), {("a", ("b", "c"))}, []),
        (Power(INTEGER), {1}, []),
        (Power(Power(A)), {frozenset("a")}, []),
    ],
)
def test_a_variable_is_drawn_by_its_type(type_, value, facts):
    state = Valuation({"v": frozenset(value)}, {"v": type_})
    assert [said(fact) for group in groups_of(state.types) for part in group for fact in facts_of(part, state)] == facts


def test_a_constant_is_an_object_once_a_set_holds_it():
    ((_, part),) = groups_of({"moods": Power(MOOD), "mood": relation(A, MOOD)})
    assert (part.kind, part.target) == ("links", MOOD)


def test_variables_are_grouped_by_the_types_that_they_join():
    types = {"aa": relation(A, A), "cc": relation(C, C), "bs": Power(B), "ab": relation(A, B), "one": B, "n": INTEGER}
    assert [[part.variable for part in group] for group in groups_of(types)] == [["aa", "bs", "ab", "one"], ["cc"]]


def test_a_value_that_is_not_written_out_is_not_drawn():
    state = Valuation({"v": frozenset({("a", Interval(0, float("inf")))})}, {"v": relation(A, Power(INTEGER))})
    ((part,),) = groups_of(state.types)
    assert not list(facts_of(part, state))


def test_a_diagram_tells_what_came_and_went_and_can_keep_to_that():
    types = {"v": relation(A, B)}
    before = Valuation({"v": frozenset({("a", "x"), ("k", "z")})}, types)
    after = Valuation({"v": frozenset({("a", "y"), ("k", "z")})}, types)
    diagram = Diagram(groups_of(types)[0], before, after)
    assert {said(fact): status for fact, status in diagram.facts.items()} == {
        "a -> x": "removed",
        "a -> y": "added",
        "k -> z": "kept",
    }
    diagram.narrow()
    assert {each.value: status for each, status in diagram.objects.items()} == {
        "a": "kept",
        "x": "removed",
        "y": "added",
    }
