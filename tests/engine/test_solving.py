"""Solving schemas: the four outcomes, the order of alternatives, scopes and limits."""

import os
import subprocess
import sys
from itertools import pairwise

import pytest

from tests.engine.running import LIMITS, engine_for, predicate, schema, solved
from zanim.runtime.trouble import Trouble

SPECIFICATION = """
[NAME, KEY]
REPLY ::= ok | full | value⟪0 .. 1⟫
Desk ≙ [staff : 𝔽 NAME; holder : KEY ⇸ NAME; held : NAME ⇸ 𝔽 KEY |
  ran holder ⊆ staff ∧
  held = { n : ran holder • n ↦ { k : dom holder | holder k = n } } ∧
  holder = ⋃ { n : dom held • held n × {n} }]
Lend ≙ [ΔDesk; k? : KEY; n? : NAME | staff' = staff ∧ k? ∉ dom holder ∧ holder' = holder ∪ {k? ↦ n?}]
Grant ≙ [ΔDesk; k? : KEY; n? : NAME | staff' = staff ∧
  (n? ∈ dom held ⇒ held' = held ⊕ {n? ↦ held n? ∪ {k?}}) ∧ (n? ∉ dom held ⇒ held' = held ∪ {n? ↦ {k?}})]
Who ≙ [ΞDesk; k? : KEY; n! : NAME | n! = holder k?]
Counter ≙ [n : ℕ]
Add ≙ [ΔCounter; by? : ℕ₁ | n' = n + by?]
Lockers ≙ [used : 1 .. 2 ⤔ NAME]
Hire ≙ [ΔLockers; n? : NAME; locker! : ℕ | locker! ∉ dom used ∧ used' = used ∪ {locker! ↦ n?}]
"""
DESK = {
    "staff": frozenset({"Ann", "Bo"}),
    "holder": frozenset({("k1", "Ann")}),
    "held": frozenset({("Ann", frozenset({"k1"}))}),
}


@pytest.fixture(scope="module")
def engine():
    return engine_for(SPECIFICATION)


def column(answer, name):
    return [solution[name] for solution in answer[0]], answer[1]


def trouble_in(engine, text, **known):
    with pytest.raises(Trouble) as raised:
        list(engine.solve(schema(engine, text), known))
    return engine.describe(raised.value)


@pytest.mark.parametrize("operation", ["Lend", "Grant"])
def test_either_of_two_variables_that_define_each_other_gives_the_other(engine, operation):
    (after,), ending = solved(engine, operation, **DESK, **{"k?": "k2", "n?": "Ann"})
    assert (after["holder'"], after["held'"], ending) == (
        '{"k1" ↦ "Ann", "k2" ↦ "Ann"}',
        '{"Ann" ↦ {"k1", "k2"}}',
        "complete",
    )


def test_inputs_follow_from_the_after_state(engine):
    after = {"holder'": frozenset({("k1", "Ann"), ("k7", "Bo")})}
    (found,), ending = solved(engine, "Lend", **DESK, **after)
    assert (found["k?"], found["n?"], ending) == ('"k7"', '"Bo"', "complete")
    assert column(solved(engine, "Add", n=5, **{"n'": 10**30}), "by?") == ([str(10**30 - 5)], "complete")


def test_a_refusal_is_a_complete_search(engine):
    assert solved(engine, "Lend", **DESK, **{"n?": "Cy"}) == ([], "complete")
    assert solved(engine, "Hire", used=frozenset({(1, "Ann"), (2, "Bo")})) == ([], "complete")


def test_the_before_state_is_never_assumed_to_be_valid(engine):
    assert solved(engine, "Lend", **DESK | {"held": frozenset()}, **{"k?": "k2", "n?": "Ann"}) == ([], "complete")


def test_an_undefined_term_is_named_with_its_values_and_place(engine):
    assert solved(engine, "Who", **DESK, **{"k?": "k9"}) == ([], "undefined")
    message = trouble_in(engine, "Who", **DESK, **{"k?": "k9"})
    assert message.startswith('holder(k?) has no value: the argument is outside the function\'s domain, with k? = "k9"')
    assert message.endswith("(spec.zed:11, in Who)")


def test_a_function_that_cannot_have_a_point_says_why(engine):
    framed = "[ΔDesk; k? : KEY; n? : NAME | staff' = staff ∧ {k?} ⩤ holder' = {k?} ⩤ holder ∧ holder' k? = n?]"
    message = trouble_in(engine, framed, **DESK, **{"k?": "k2", "n?": "Cy"})
    assert message.startswith("holder'(k?) has no value")
    assert "and with k? ∈ dom holder', the new state would break the invariant ran holder' ⊆ staff'" in message


def test_an_endless_choice_does_not_starve_the_one_before_it(engine):
    text = '[a : {"Ann", "Bo"}; s : seq (1 .. 5000) | # (s ⁀ ⟨1⟩) > 0 ∧ ({a} × ran (s ⁀ ⟨1⟩)) ⦇ {"Bo"} ⦈ ≠ ∅]'
    assert column(solved(engine, text, most=1), "a") == (['"Bo"'], "more")


def test_a_false_conjunct_outweighs_an_undefined_one(engine):
    assert solved(engine, "[Who | n! ∈ staff ∧ n! ∉ staff]", **DESK, **{"k?": "k9"}) == ([], "complete")


def test_an_endless_search_is_unknown_and_says_what_to_bound(engine):
    text = "[x : ℕ | x * x mod 4 = 2 ∧ x div (x + 1) = 0]"
    assert solved(engine, text) == ([], "unknown")
    assert trouble_in(engine, text) == "x ranges over infinitely many integers; try `scope ℤ == 0 .. 9`"
    assert "try `scope NAME 3`" in trouble_in(engine, "[s : ℙ NAME | s ∪ s ≠ s]")


def test_an_impossible_part_is_refused_although_another_has_no_end(engine):
    assert solved(engine, "[s : ℙ NAME; q : seq ℕ | # q > 5 ∧ # q < 3]") == ([], "complete")


def test_time_runs_out_as_unknown_and_the_search_stays_open():
    engine = engine_for(limits=LIMITS._replace(timeout=0.05))
    solutions = engine.solve(schema(engine, "[a, b, c : 1 .. 100000 | (a * b * c) mod (a + b + c) < 0]"), {})
    for _ in range(2):
        with pytest.raises(Trouble, match="time limit"):
            next(solutions)


def test_a_set_past_the_size_limit_is_unknown():
    engine = engine_for(limits=LIMITS._replace(setsize=100))
    assert solved(engine, "[n : ℕ | n = # { a, b : 1 .. 20 • 20 * a + b }]") == ([], "unknown")
    engine.limits = LIMITS
    assert solved(engine, "[n : ℕ | n = # { a, b : 1 .. 20 • 20 * a + b }]") == ([{"n": "400"}], "complete")


def test_alternatives_are_lazy_and_do_not_repeat(engine):
    assert column(solved(engine, "Add", most=40, n=0), "n'") == ([str(n) for n in range(1, 41)], "more")
    assert column(solved(engine, "[x : ℕ | x ∈ {1, 2} ∨ x ∈ {2, 3}]"), "x") == (["1", "2", "3"], "complete")
    assert column(solved(engine, "[x : {7} | ∃ y : ℕ • y > x]"), "x") == (["7"], "complete")
    assert column(solved(engine, "[r : REPLY]"), "r") == (["ok", "full", "value(0)", "value(1)"], "complete")


def test_an_open_given_set_offers_the_elements_in_sight_and_a_fresh_one(engine):
    answer = solved(engine, "[Desk; n? : NAME]", **DESK)
    assert column(answer, "n?") == (['"Ann"', '"Bo"', '"NAME1"'], "complete")


def test_so_does_a_variable_that_holds_nearly_all_of_one(engine):
    pool = '[free : ℙ NAME; n! : NAME | free = NAME ∖ {{"Ann"}} ∧ n! ∈ free ∧ {}]'
    assert column(solved(engine, pool.format('{n!} ≠ {"Bo"}')), "n!") == (['"NAME1"'], "complete")
    assert solved(engine, pool.format('# {n!, "Bo", "Cy"} < 2')) == ([], "complete")


def test_a_scope_bounds_the_choices_and_is_reported():
    engine = engine_for(SPECIFICATION, scopes={"NAME": frozenset({"Di"}), "ℤ": frozenset({0, 2, 5})})
    assert column(solved(engine, "Add", n=100), "n'") == (["102", "105"], "complete")
    assert column(solved(engine, "[s : ℙ NAME]"), "s") == (["∅", '{"Di"}'], "complete")
    assert column(solved(engine, "Who", **DESK, **{"k?": "k1"}), "n!") == (['"Ann"'], "complete")
    assert engine.provisos(predicate(engine, '∀ a : NAME • a = "Di"')) == ['within the scope NAME == {"Di"}']


def test_a_scope_does_not_put_existing_values_outside_their_declarations():
    text = "[NAME]\nPerson ≙ [name : NAME]\nAdult ≙ [Person; age : 18 .. 99]"
    engine = engine_for(text, scopes={"NAME": frozenset({"Di"})})
    declared = '[f : Person ⇸ 𝔽 Adult; s : ℙ (NAME ∖ {"Bo"})]'
    known = {"f": frozenset({(("Ann",), frozenset({(20, "Bo")}))}), "s": frozenset({"Ann"})}
    assert len(solved(engine, declared, **known)[0]) == 1
    assert solved(engine, declared, **known | {"f": frozenset({(("Ann",), frozenset({(2, "Bo")}))})}) == (
        [],
        "complete",
    )


def test_a_scope_that_is_in_force_is_not_offered_as_a_remedy():
    engine = engine_for(scopes={"ℤ": frozenset({0, 1})})
    assert trouble_in(engine, "[n : ℕ | n = # { m : ℕ | m mod 7 = 3 }]").endswith("so bound it in the specification")


def test_more_loops_than_python_can_nest(engine):
    names = [f"x{i}" for i in range(25)]
    rising = " ∧ ".join(f"{a} < {b}" for a, b in pairwise(names))
    (found,), ending = solved(engine, f"[{', '.join(names)} : 0 .. 24 | {rising}]")
    assert (found["x24"], ending) == ("24", "complete")


def test_many_branches_are_planned_only_when_taken(engine):
    lines = " ∧ ".join(f"(n > {i} ⇒ y{i} = 1) ∧ (n ≤ {i} ⇒ y{i} = 0)" for i in range(40))
    (found,), _ = solved(engine, f"[n, {', '.join(f'y{i}' for i in range(40))} : ℕ | {lines}]", n=17)
    assert (found["y16"], found["y17"]) == ("1", "0")


def test_a_string_is_data_in_generated_code(engine):
    text = '[a : NAME | a = "\'); raise SystemExit #"]'
    assert solved(engine, text) == ([{"a": '"\'); raise SystemExit #"'}], "complete")


def test_the_plan_is_told_in_z_terms(engine):
    assert engine.plan_text(
        schema(engine, "[x : 1 .. 9; y, n : ℤ | y = x div n ∧ y mod 7 ≠ n]"), ["n"]
    ).splitlines() == [
        "given n",
        "try each x from 1 to 9",
        "  test x ∈ 1 .. 9",
        "  compute y = x div n",
        "  test y mod 7 ≠ n",
        "  solved",
    ]
    assert "f among the sets with f ∈ ℕ ⇸ ℕ; dom f ⊆ {1}; the values {1 ↦ n}" in engine.plan_text(
        schema(engine, "[f : ℕ ⇸ ℕ; n : ℕ | dom f ⊆ {1} ∧ f 1 = n]"), ["n"]
    )
    assert "no bound" in engine.plan_text(engine.named("Add"), ["n"])


def test_the_order_of_alternatives_does_not_depend_on_the_hash_seed():
    program = (
        "from tests.engine.running import *\n"
        'text = \'[a, b : NAME; s : ℙ NAME | (a, b) ∈ {"p", "q", "r"} × {"s", "t"} ∧ s ⊆ {a, b, "u"}]\'\n'
        "print(ascii(solved(engine_for('[NAME]'), text)))"
    )
    runs = [
        subprocess.run(
            [sys.executable, "-c", program],
            env=os.environ | {"PYTHONHASHSEED": seed},
            capture_output=True,
            check=True,
            cwd=os.path.dirname(os.path.dirname(os.path.dirname(__file__))),
        ).stdout
        for seed in "123"
    ]
    assert runs[0] == runs[1] == runs[2]
    assert runs[0].count(b"'a'") == 48


def test_a_composition_too_large_to_open_is_unknown():
    doublings = "\n".join(f"S{i + 1} ≙ S{i} ⨟ S{i}" for i in range(30))
    engine = engine_for(f"S0 ≙ [n, n' : ℤ | n' = n + 1]\n{doublings}")
    assert column(solved(engine, "S5", n=0), "n'") == (["32"], "complete")
    engine.limits = LIMITS._replace(timeout=0.1)
    assert solved(engine, "S30", n=0) == ([], "unknown")
