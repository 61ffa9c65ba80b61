"""Places where a short cut could pass for a complete search, each with the answer that Z gives."""

import pytest

from tests.engine.running import LIMITS, engine_for, shown, solved, truth
from zanim.solver.engine import Engine

SPECIFICATION = """
[NAME]
COLOUR ::= red | green | blue
Triple ≙ [a, b, c : ℕ | a + b = c]
"""
HUGE = "1" + "0" * 400


@pytest.fixture(scope="module")
def engine():
    return engine_for(SPECIFICATION)


@pytest.mark.parametrize(
    "text",
    [
        '{ a : NAME • if a = "Ann" then 1 else 2 } = {1, 2}',
        '{ a : NAME • # ({a} ∩ {"Ann"}) } = {0, 1}',
        "∀ s : {ℕ × ℕ × {7}} • ∃ y, z : ℕ • (1, y, z) ∈ s ∧ z > y",
        "∀ s : {ℕ × {7} × ℕ} • ∃ x, z : ℕ • (x, 7, z) ∈ s ∧ z > x",
        "∃ s : ℙ Triple | s = Triple • ∃ y, z : ℕ • ⦉ a == 1, b == y, c == z ⦊ ∈ s ∧ z = 2 * y",
        '∃ f : {1, 2} → {"Ann", "Bo"} • ∃ a : NAME • {a} ∩ {f 1} ≠ ∅',
        f"¬ (∃ x : {HUGE} .. 0; y : 0 .. 5 • x + y = y * y)",
        f"∃ x, y : ℤ • {HUGE} < x < y < {HUGE} + 3",
        "∃ i : ℕ • {1000000000 ↦ red} i = red",
        "∃ s : ℙ ℕ • {{70, 80} ↦ red} s = red",
        "{ x : ℕ | ∀ y : {5, 7} • x < y } = 0 .. 4",
        "∃ x : ℕ • ∀ y : {5, 70000000} • x > y",
        "∃ x : ℕ • ∀ i : 1 .. 2 • x - 1 ≥ ⟨5, 70000000⟩ i",
        "∃ x : ℤ • ∀ y : ℕ • x < y",
        "∃ x : ℕ • ∀ y : 1 .. 0 • x < y",
    ],
)
def test_true(engine, text):
    assert truth(engine, text) is True


@pytest.mark.parametrize("text", ["∃ i : ℕ • ⟨red⟩ i = blue", "∀ i : ℤ • ⟨1, 2⟩ i < 3"])
def test_undefined(engine, text):
    assert truth(engine, text) == "undefined"


@pytest.mark.parametrize(
    "text",
    [
        "{ a, b : ℕ | (a * b) div (a + b + 1) = 100000 } = ∅",
        "NAME ∈ 𝔽 NAME",
        'NAME ∖ {"Ann"} ∈ 𝔽 NAME',
        "NAME × {0} ∈ NAME ⇻ ℕ",
        "∃ f : NAME ↣ COLOUR • true",
        "∃ s : seq COLOUR • # s = 100000000000000000000",
    ],
)
def test_unknown(engine, text):
    assert truth(engine, text) == "unknown"


@pytest.mark.parametrize(
    "text",
    [
        "(1 .. 1000000000000) ∩ ran (succ ⨾ succ ⨾ {0 ↦ 0}) = {1}",
        "# (((1 .. 30000) × (1 .. 30000)) ▷ (ℤ ∖ ℕ)) = 1",
        "iter 1000000000000 succ 0 = 0",
        "∃ s : seq ℕ • s infix (λ n : 1 .. 1400 • n) ∧ s ≠ s ⁀ ⟨⟩",
        "∃ s, t : seq ℕ • s ⁀ t = (λ n : 1 .. 30000 • n) ∧ s ≠ s ⁀ ⟨⟩",
    ],
)
def test_the_time_limit_stops_work_inside_the_toolkit(text):
    assert truth(engine_for(limits=LIMITS._replace(timeout=0.1)), text) in ("unknown", False)


def test_a_bound_variable_says_nothing_of_an_unknown_with_its_name():
    engine = engine_for("Some ≙ [n : {1} | ∀ s : {{0}} • 0 ∈ s]\nEmpty ≙ [s : ℙ ℕ | s ⊆ {0} ∧ # s < 1]")
    assert solved(engine, "[n : {1}; s : ℙ {0}] ∧ ([n : ℤ | n = 1] ⇒ Some ∧ Empty)")[0] == [{"n": "1", "s": "∅"}]


def test_a_long_chain_of_abbreviations():
    chain = "\n".join(f"a{i + 1} == a{i} ∪ a{i} ∪ {{{i + 1}}}" for i in range(80))
    assert truth(engine_for(f"a0 == {{0}}\n{chain}"), "# a80 = 81") is True


def test_a_long_chain_of_inclusions():
    chain = "\n".join(f"S{i + 1} ≙ [S{i} | x ≠ {i + 1}]" for i in range(200))
    assert solved(engine_for(f"S0 ≙ [x : 0 .. 5]\n{chain}"), "S200") == ([{"x": "0"}], "complete")


def test_definitions_that_each_use_the_last_twice(engine):
    definitions = "".join(f"let a{i + 1} == a{i} + a{i} • " for i in range(40))
    assert truth(engine, f"∀ a0 : 1 .. 2 • {definitions} a40 > 0") is True


def test_more_brackets_than_python_can_nest(engine):
    assert truth(engine, f"∀ s : {{ℕ}} • ∀ n : 1 .. 2 • {{{'ℙ (' * 60}s{')' * 60} ↦ n}} ≠ ∅") is True


def test_the_time_limit_stops_planning():
    text = f"[x : ℕ; y : 0 .. 1 | {' ⇔ '.join(f'x = y + {i}' for i in range(40))}]"
    assert solved(engine_for(limits=LIMITS._replace(timeout=0.1)), text, most=1)[1] in ("unknown", "more")


def test_infinite_sets_of_different_types_are_not_taken_for_each_other(engine):
    assert truth(engine, "3 ∈ {1 ↦ ℕ} 1 ∧ 3 ∈ {2 ↦ ℤ} 2") is True
    assert truth(engine, '"b" ∈ {1 ↦ NAME ∖ {"a"}} 1') is True
    assert truth(engine, "# ({2 ↦ NAME} 2) = 1") == "unknown"


def test_an_infinite_set_from_one_engine_is_not_taken_for_its_namesake_in_another():
    first = engine_for("axdef\n  k : ℕ\nend", pins={"k": 1})
    second = Engine(first.specification, LIMITS, pins={"k": 2})
    text = "{0 ↦ (λ n : ℕ • n + k)} 0 0"
    assert (shown(first, text), shown(second, text)) == ("1", "2")
