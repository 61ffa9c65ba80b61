"""Which predicates a refusal is blamed on, and how it is told."""

import pytest

from tests.explaining.counter import Counter, flowing, texts
from zanim.runtime.budget import Limits
from zanim.solver.explaining import explain


@pytest.mark.parametrize(
    ("step", "kind", "causes", "schemas"),
    [
        ('Open[id? := "a", n? := "cy", limit? := 500]', "input", ["limit? ∈ 0 .. 100"], {"Open"}),
        # Both of these would break an invariant too.
        ('Open[id? := "a", n? := "bob", limit? := 5]', "precondition", ["id? ∉ dom accounts"], {"Open"}),
        ('Withdraw[id? := "z", amount? := 5]', "precondition", ["id? ∈ dom accounts"], {"Promote"}),
        (
            'Open[id? := "c", n? := "bob", limit? := 5]',
            "invariant",
            ["holder' ∈ ID ⤔ NAME", "holder' = holder ∪ {id? ↦ n?}"],
            {"Bank", "Open"},
        ),
    ],
)
def test_the_first_thing_that_a_teacher_would_check_is_blamed(bank, step, kind, causes, schemas):
    explanation = bank.refusal(step)
    assert (explanation.kind, texts(explanation.causes), explanation.schemas) == (kind, causes, schemas)
    assert texts(explanation.culprits) == causes[:1]


def test_a_promoted_operation_is_explained_by_the_local_invariant(bank):
    explanation = bank.refusal('Withdraw[id? := "a", amount? := 60]')
    assert explanation.summary() == (
        "the new state would break the invariant balance' ≥ -limit': balance' = -60, limit' = 50"
        " (bank.zed:9, in Account)"
    )
    assert explanation.text().splitlines() == [
        "refused: Withdraw, as the new state would break an invariant",
        "  bank.zed:9, in Account",
        "    balance' ≥ -limit'",
        "  is false:",
        "    balance' = -60, limit' = 50",
        "  given, in Promote:",
        "    bank.zed:41  θAccount = accounts(id?)",
        "  and in Take:",
        "    bank.zed:47  balance' = balance - amount?, with balance = 0, amount? = 60;",
        "                   limit' = limit",
    ]


def test_each_branch_has_its_own_reason(bank):
    explanation = bank.refusal('RobustWithdraw[id? := "a", amount? := 60]')
    assert explanation.kind == "branches"
    assert texts(explanation.culprits) == ["balance' ≥ -limit'", "id? ∉ dom accounts", "amount? > 500"]
    assert explanation.schemas == {"RobustWithdraw", "Account", "Promote", "Take", "Unknown", "Large"}
    assert "Withdraw ∧ Success needs balance' ≥ -limit'; Unknown needs id? ∉ dom accounts" in explanation.summary()


def test_branches_with_one_reason_are_told_once(bank):
    bank.define("Either ≙ Withdraw ∨ Deposit")
    explanation = bank.refusal('Either[id? := "a", amount? := 0]')
    assert explanation.summary().startswith("an input is outside its declared set, as amount? ∈ ℕ₁ is false")
    assert explanation.text().count("amount? ∈ ℕ₁") == 1
    assert {"Take", "Put"} <= explanation.schemas


def test_a_disjunction_of_effects_is_split_like_one_of_schemas(bank):
    bank.define("Sort ≙ [Queueing; k? : ℤ | (k? > 0 ∧ queue' = queue) ∨ (k? < -5 ∧ queue' = ⟨⟩)]")
    assert texts(bank.refusal("Sort[k? := -1]").culprits) == ["k? > 0", "k? < -5"]


def test_composition_blames_the_second_precondition_in_the_state_between(bank):
    bank.define("ServeTwo ≙ (Serve ⧹ (n!)) ⨟ Serve")
    bank.then('Join[n? := "x"]')
    explanation = bank.refusal("ServeTwo")
    assert explanation.summary().startswith(
        "the precondition queue'' ≠ ⟨⟩ is false: queue'' = ⟨⟩; queue'' is queue between"
    )
    assert "queue'' = tail(queue) queue'' is queue between the composed operations" in flowing(explanation.text())


def test_composition_blames_the_first_invariant_before_the_second_precondition(bank):
    bank.define("Idle ≙ [ΞBank | queue = ⟨⟩]\n\nBoth ≙ Join ⨟ Idle")
    bank.then('Join[n? := "x"]')
    assert bank.refusal('Both[n? := "x"]').summary().startswith("the new state would break the invariant queue'' ∈")


def test_a_promoted_operation_is_followed_through_a_composition(bank):
    bank.define("Twice ≙ Withdraw ⨟ Withdraw")
    explanation = bank.refusal('Twice[id? := "a", amount? := 30]')
    assert "balance' ≥ -limit': balance' = -60, limit' = 50" in explanation.summary()
    assert "balance' = balance₁ - amount?, with balance₁ = -30, amount? = 30" in flowing(explanation.text())


def test_piping_feeds_a_precondition():
    counter = Counter("Half ≙ [x?, y! : ℕ | 2 * y! = x?]\n\nSmall ≙ [y? : ℕ | y? < 3]\n\nBoth ≙ Half ⨠ Small")
    explanation = counter.refusal("Both[x? := 8]", starts=True)
    assert explanation.summary() == "the precondition y! < 3 is false: y! = 4 (spec.zed:3, in Small)"


def test_xi_in_place_of_delta_is_named(bank):
    bank.define("Slip ≙ [ΞBank; n? : NAME | queue' = queue ⁀ ⟨n?⟩]")
    assert "cannot be met: it conflicts with queue' = queue by ΞBank" in bank.refusal('Slip[n? := "x"]').summary()


def test_the_candidates_for_an_unknown_are_shown(bank):
    bank.define("Rich ≙ [ΞBank; id! : ID | id! ∈ dom accounts ∧ (accounts id!).balance > 100]")
    bank.then('Deposit[id? := "b", amount? := 7]')
    assert bank.refusal("Rich").text().splitlines()[3:6] == [
        "  is false for every candidate that came this far:",
        '    - id! = "a", (accounts(id!)).balance = 0',
        '    - id! = "b", (accounts(id!)).balance = 7',
    ]


def test_an_input_that_was_left_open_has_no_value(bank):
    bank.define("Leave ≙ [ΞBank; n? : NAME | n? ∈ ran queue]")
    assert "n? ∈ ran queue is false; no n? satisfies it: ran queue = ∅" in bank.refusal("Leave").summary()


@pytest.mark.parametrize(
    ("schema", "causes"),
    [
        ("[x, y, z : ℕ | x + y = 5 ∧ z > 1 ∧ x > 3 ∧ y > 3]", ["y > 3", "x + y = 5", "x > 3"]),
        (
            '[Bank | accounts = ∅ ∧ queue = ⟨⟩ ∧ holder = {"a" ↦ "ann"}]',
            ["dom holder = dom accounts", "accounts = ∅", 'holder = {"a" ↦ "ann"}'],
        ),
    ],
)
def test_an_unsatisfiable_initial_schema_is_a_contradiction(schema, causes):
    counter = Counter.of_file("bank.zed")
    counter.define(f"Start ≙ {schema}")
    explanation = counter.refusal("Start", starts=True)
    assert (explanation.kind, texts(explanation.causes)) == ("contradiction", causes)


def test_a_guard_is_kept_when_it_protects_a_partial_application():
    counter = Counter("Op ≙ [f : ℕ ⇸ ℕ; x! : 1 .. 2 | x! ∈ dom f ∧ f x! > 5]")
    explanation = counter.refusal("Op[f := {1 ↦ 0}]", starts=True)
    assert texts(explanation.causes) == ["f(x!) > 5", "x! ∈ dom f"]
    assert explanation.minimal


def test_a_predicate_written_twice_counts_for_both_schemas():
    counter = Counter("A ≙ [x? : ℤ | x? > 0]\n\nB ≙ [x? : ℤ | x? > 0]\n\nC ≙ [x? : ℤ | x? < 9]\n\nOp ≙ A ∧ B ∧ C")
    assert counter.refusal("Op[x? := 0]", starts=True).schemas == {"A", "B"}


def test_a_schema_used_as_a_predicate_counts_for_the_schema_that_uses_it():
    counter = Counter("A ≙ [x? : ℤ | x? > 0]\n\nOp ≙ [x? : ℤ | A]")
    assert counter.refusal("Op[x? := 0]", starts=True).schemas == {"A", "Op"}


def test_other_false_preconditions_are_noted_but_are_not_the_reason(bank):
    explanation = bank.refusal('Withdraw[id? := "z", amount? := 0]')
    assert explanation.schemas == {"Take"}
    assert flowing(explanation.text()).endswith("also false: bank.zed:42, in Promote id? ∈ dom accounts")


def test_a_predicate_is_kept_and_marked_when_no_search_shows_that_it_can_go():
    counter = Counter("Op ≙ [b! : ℤ | b! = 7 ∧ (b! * b!) mod 4 = 2]")
    explanation = counter.refusal("Op", starts=True)
    assert not explanation.minimal
    assert "b! = 7 (?)" in flowing(explanation.text())
    assert "may not be minimal" in explanation.text()


def test_without_time_the_reason_is_larger_but_still_true(bank):
    bank.define("Odd ≙ [ΞBank; x! : 0 .. 9 | x! mod 2 = 1 ∧ x! mod 4 = 2]")
    request = bank.take("Odd").request
    request.engine.limits = Limits(timeout=0)
    explanation = explain(request.engine, request.schema, request.known)
    assert {"x! mod 2 = 1", "x! mod 4 = 2"} <= set(texts(explanation.causes))
    assert not explanation.minimal
    assert explanation.summary().startswith("the predicate ")
    assert "may not be minimal" in explanation.text()


def test_an_explanation_never_asks_for_a_constant():
    counter = Counter(
        "axdef\n  c : ℕ₁\nwhere\n  ∃ a, b : ℕ₁ • a * a * a + b * b * b = c * c * c\nend\n\nOp ≙ [x? : ℕ₁ | x? < c]"
    )
    counter.animation.limits = Limits(timeout=0.2, searchsize=20)
    counter.animation.ask = lambda name, _: pytest.fail(f"asked for {name}")
    assert "x? ∈ ℕ₁" in counter.refusal("Op[x? := 0]", starts=True).text()


def test_the_markup_is_the_users(bank):
    explanation = bank.refusal('Withdraw[id? := "z", amount? := 5]')
    assert r"id? \in \dom accounts" in explanation.summary("latex").replace("~", " ")
    assert explanation.text("ascii").isascii()


def test_candidates_are_the_choices_rather_than_what_is_computed_from_them():
    counter = Counter("Op ≙ [side! : 3 .. 4; area! : ℕ | area! = side! * side! ∧ area! mod 5 = 0]")
    assert counter.refusal("Op", starts=True).text().splitlines()[4:6] == [
        "    - side! = 3, area! mod 5 = 4, area! = 9",
        "    - side! = 4, area! mod 5 = 1, area! = 16",
    ]
