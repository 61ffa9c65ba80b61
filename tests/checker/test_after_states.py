"""Warnings about operations that forget the after-state, and silence about those that do not."""

import pytest


@pytest.fixture(scope="module")
def shop(z):
    return z.accept("""
        Shop ≙ [prices : ℕ ⇸ ℕ; known : ℙ ℕ; till : ℕ | known = {item : dom prices} ∧ till < 100]
        Ok ≙ [ok! : {1}]
    """)


def warned(shop, text):
    return [(each.code, each.span.text) for each in shop.accept(text).diagnostics]


@pytest.mark.parametrize(
    "text",
    [
        "Op ≙ [ΔShop | prices' = ∅ ∧ till' = till]",
        "Op ≙ [ΔShop | prices' ⊆ prices ∧ till' > till]",
        "Op ≙ [ΞShop; till! : ℕ | till! = till]",
        "Op ≙ [ΔShop | θShop' = θShop]",
        "Op ≙ [ΔShop; sum? : ℕ | till = till' + sum? ∧ prices' = prices]",
        "Op ≙ [ΔShop; sum? : ℕ | till = sum? ∧ till' = 0 ∧ prices' = prices]",
        "Pay ≙ [ΔShop | till' = 0]\nOp ≙ Pay ∧ [ΔShop | prices' = prices]",
        "Pay ≙ [ΔShop | till' = 0]\nOp ≙ [ΔShop | Pay ∧ prices' = prices]",
        "Init ≙ [Shop | prices = ∅ ∧ till = 0]\nReset ≙ ΔShop ∧ Init'",
        "Init ≙ [Shop' | till' = 0]",
        "Pay ≙ [ΔShop; n! : ℕ | till' = n!]\nTag ≙ [ΔShop; n? : ℕ | prices' = {1 ↦ n?}]\nOp ≙ Pay ⨠ Tag",
        "ΦShop ≙ [ΔShop; item? : ℕ]",
    ],
)
def test_no_warning(shop, text):
    assert warned(shop, text) == []


def test_a_forgotten_variable_is_named_with_those_derived_from_it(shop):
    [warning] = shop.accept("Pay ≙ [ΔShop | till' = 0]").diagnostics
    assert warning.message.startswith("`Pay` says nothing about `known'` and `prices'`")


@pytest.mark.parametrize(
    "use",
    [
        "Op ≙ Pay ∧ Ok",
        "A ≙ [Pay; x : ℕ]\nB ≙ [Pay; y : ℕ] ⧹ (y)",
        "Op ≙ (Pay ∧ Ok) ∨ ΞShop",
        "Can ≙ pre Pay",
        "Twice ≙ Pay ⨟ Pay",
        "⊢? ∀ Shop • pre Pay",
    ],
)
def test_the_box_that_forgot_is_blamed_once(shop, use):
    assert warned(shop, "Pay ≙ [ΔShop | prices' = prices]\n" + use) == [("unconstrained-after-state", "Pay")]


def test_a_case_that_lacks_the_state_is_blamed(shop):
    [warning] = shop.accept("Op ≙ ΞShop ∨ Ok").diagnostics
    assert warning.message.startswith("the case `Ok` of `Op` says nothing")


@pytest.mark.parametrize(
    ("operation", "meant"),
    [
        ("[ΔShop | prices' = prices ∧ till = till + 1]", "till' = till + 1"),
        ("[ΔShop | prices' = prices ∧ till = till]", "till' = till"),
        ("[ΔShop; sum? : ℕ | prices' = prices ∧ till = sum?]", "till' = sum?"),
        ("[ΞShop | till = till + 1]", "till' = till + 1"),
        ("[ΔShop | prices' = prices ∧ (till' = 0 ∨ (till > 0 ⇒ till = till - 1))]", "till' = till - 1"),
    ],
)
def test_an_assignment_without_its_prime(shop, operation, meant):
    [warning] = shop.accept("Op ≙ " + operation).diagnostics
    assert (warning.code, warning.span.text) == ("missing-prime", "till")
    assert warning.notes[0].endswith(meant)


def test_what_derives_from_a_missing_prime_is_not_reported_too(shop):
    assert warned(shop, "Op ≙ [ΔShop | prices = prices ⊕ {1 ↦ 2} ∧ till' = till]") == [("missing-prime", "prices")]


@pytest.mark.parametrize(
    ("invariant", "warns"),
    [
        ("a ∩ b = ∅", True),
        ("# a = # b", True),
        ("b ⊆ a", True),
        ("a ∪ b = 1 .. 9 ∧ a ∩ b = ∅", False),
        ("⟨a, b⟩ partition 1 .. 9", False),
        ("∀ n : ℕ • n ∈ b ⇔ n + 1 ∈ a", False),
    ],
)
def test_only_an_invariant_that_could_fix_a_variable_excuses_it(z, invariant, warns):
    assert bool(z.accept(f"S ≙ [a, b : ℙ ℕ | {invariant}]\nOp ≙ [ΔS | a' = ∅]").diagnostics) == warns
