"""The types of expressions."""

import pytest

from zanim.checker.toolkit import TOOLKIT
from zanim.checker.types import INTEGER, TEXT, Given, Open, Power
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.symbols import SYMBOLS

ROUTE = "(μ r : PARCEL ↔ VAN)"


@pytest.mark.parametrize(
    ("expression", "type_"),
    [
        ("1 + -2 * 3 mod 4", "ℤ"),
        ("1 .. 3", "ℙ ℤ"),
        ("(1, sent, {2})", "ℤ × STATUS × ℙ ℤ"),
        ("PARCEL × (VAN × ℕ)", "ℙ (PARCEL × (VAN × ℤ))"),
        ("⟨sent⟩ ⁀ ⟨⟩", "ℙ (ℤ × STATUS)"),
        ("⟦sent⟧ ⊎ 2 ⊗ items ⟨waiting⟩", "ℙ (STATUS × ℤ)"),
        ("count ⟦sent⟧ sent", "ℤ"),
        ("PARCEL ⤔ VAN", "ℙ (ℙ (PARCEL × VAN))"),
        ("seq₁ VAN", "ℙ (ℙ (ℤ × VAN))"),
        ("bag VAN", "ℙ (ℙ (VAN × ℤ))"),
        ("id VAN", "ℙ (VAN × VAN)"),
        (f"dom {ROUTE}", "ℙ PARCEL"),
        (f"{ROUTE}∼", "ℙ (VAN × PARCEL)"),
        (f"{ROUTE}⦇PARCEL⦈", "ℙ VAN"),
        (f"PARCEL ⩤ {ROUTE} ▷ VAN", "ℙ (PARCEL × VAN)"),
        (f"{ROUTE} ⨾ (VAN × STATUS)", "ℙ (PARCEL × STATUS)"),
        (f"(VAN × STATUS) ∘ {ROUTE}", "ℙ (PARCEL × STATUS)"),
        ("iter 2 succ ∪ succ⁺", "ℙ (ℤ × ℤ)"),
        ("⋃ {{sent}}", "ℙ STATUS"),
        ("⁀/ ⟨⟨sent⟩⟩", "ℙ (ℤ × STATUS)"),
        ("{1} ↿ ⟨sent⟩ ↾ STATUS", "ℙ (ℤ × STATUS)"),
        ("second (1 ↦ sent)", "STATUS"),
        ("(1, sent).2", "STATUS"),
        ("⦉flat == 1, street == 2⦊", "Address"),
        ("⦉a == sent⦊.a", "STATUS"),
        ("if 1 < 2 then ∅ else {sent}", "ℙ STATUS"),
        ("let x == 1 • let x == {x}; y == x • (x, y)", "ℙ ℤ × ℤ"),
        ("{x : ℕ; v : VAN}", "ℙ (ℤ × VAN)"),
        ("{x : ℕ; Address' | x < flat'}", "ℙ (ℤ × Address)"),
        ("λ Address • flat", "ℙ (Address × ℤ)"),
        ("μ x : ℕ | x < 1", "ℤ"),
        ("{x : ℙ ℕ • {x : x; y : x • y}}", "ℙ (ℙ ℤ)"),
        ("{Address}", "ℙ Address"),
        ("{Address'}", "ℙ Address"),
        ("{(Address)}", "ℙ (ℙ Address)"),
        ("{Address[flat := 1]}", "ℙ [street : ℤ]"),
        ("{Address' • θAddress'}", "ℙ Address"),
        ("ΞAddress", "ℙ ΔAddress"),
        ("∅[VAN]", "ℙ VAN"),
        ("(_ ∪ _)[VAN]", "ℙ ((ℙ VAN × ℙ VAN) × ℙ VAN)"),
        ("∅", "ℙ ?"),
        ("# ∅", "ℤ"),
        ('"van 1"', "string"),
        ('{"a"} ∪ VAN', "ℙ VAN"),
        ("{x : ∅ | x.flat = 1 ∧ x ∈ Address}", "ℙ Address"),
    ],
)
def test_type(depot, expression, type_):
    assert depot.type_of(expression) == type_


@pytest.mark.parametrize(
    ("predicate", "code"),
    [
        ("tail ⟨⟩ = 0", "type-mismatch"),
        ('"1" = 1', "type-mismatch"),
        ('"sent" ∈ STATUS', "type-mismatch"),
        ('"a" = {"a"}', "type-mismatch"),
        ('∃ x : {"a"} • x ∈ VAN ∧ x ∈ PARCEL', "type-mismatch"),
        ("∃ x : ∅ • x = {x}", "type-mismatch"),
        ("(1, 2) = (1, 2, 3)", "type-mismatch"),
        ("⦉a == 1⦊ = ⦉b == 1⦊", "type-mismatch"),
        ("1 < 2 < {3}", "type-mismatch"),
        ("(if true then 1 else sent) = 1", "type-mismatch"),
        ("∃ x : ∅ • x.flat = sent ∧ x ∈ Address", "type-mismatch"),
        ("∃ x : ∅ • x.flat = 1", "undetermined-type"),
        ("∃ a : Address • a.floor = 1", "no-such-component"),
        ("(1, 2).0 = 1", "no-such-component"),
        ("⦉a == 1, a == 2⦊ = ⦉a == 1⦊", "duplicate-name"),
        ("ℕ × 1 = ∅", "not-a-set"),
        ("1 ↔ 2 = ∅", "not-a-set"),
        ("∃ x : ℕ; y : 1 .. x • true", "undefined-name"),
        ("(1 = 1) = true", "not-an-expression"),
        ("∃ f : ℕ • f[ℕ] = 1", "generic-parameters"),
    ],
)
def test_mistake(depot, predicate, code):
    assert {mistake.code for mistake in depot.mistakes(predicate)} == {code}


def test_every_operator_of_the_notation_has_a_type():
    kinds = ("NAME", "PREFIX", "INFIX", "POSTFIX", "RELATION", "PREFIX_RELATION", "MINUS", "NEGATE")
    assert {symbol.name for symbol in SYMBOLS if symbol.kind in kinds} - set(TOOLKIT) == {"=", "∈"}


def test_a_given_name_with_an_open_type_takes_a_new_one_at_each_use(depot):
    local = {"name": TEXT, "none": Power(Open())}
    assert depot.type_of("({name} ∪ VAN ∪ none, {name} ∪ PARCEL ∪ none)", local) == "ℙ VAN × ℙ PARCEL"
    assert depot.mistakes("name = 1", local)


def test_an_expected_type_settles_strings_and_is_enforced(depot):
    check = depot.specification.check_expression
    assert check(depot.term('{"a"}'), expected=Power(Given("VAN"))).type == Power(Given("VAN"))
    with pytest.raises(ZanimError, match="a number is needed"):
        check(depot.term("sent"), expected=INTEGER)


def test_a_predicate_is_not_an_expression(z):
    with pytest.raises(ZanimError, match="is a predicate"):
        z.type_of("1 < 2 ∧ 2 < 3")
