"""Predicates whose truth follows from the Z Reference Manual, one family to a test."""

import pytest

from tests.engine.running import engine_for, shown, truth
from zanim.core.quoting import value_text

SPECIFICATION = """
[NAME]
COLOUR ::= red | green | blue
SHAPE ::= dot | line⟪1 .. 3⟫ | patch⟪COLOUR × COLOUR⟫
LIST ::= cons⟪ℕ × LIST⟫ | nil
Point ≙ [x, y : 0 .. 2 | x ≤ y]
inverse == (λ n : 0 .. 4 • 12 div n)
Twice[X] == X × X
"""


@pytest.fixture(scope="module")
def engine():
    return engine_for(SPECIFICATION)


TRUE = {
    "toolkit": [
        "{1, 2} ⊖ {2, 3} = {1, 3}",
        "⋂ {{1, 2}, {2, 3}} = {2}",
        "⋂ ∅[ℙ COLOUR] = COLOUR",
        "{1 ↦ 2} ∘ {0 ↦ 1} = {0 ↦ 2}",
        "{1 ↦ 2, 2 ↦ 3} ⩥ {3} = {1 ↦ 2}",
        "{red ↦ green, green ↦ red}⁺ = {red, green} × {red, green}",
        "iter 0 {red ↦ green} = id COLOUR",
        "iter 5 {0 ↦ 1, 1 ↦ 2, 2 ↦ 0} = {0 ↦ 2, 1 ↦ 0, 2 ↦ 1}",
        "-7 div 2 = -4 ∧ -7 mod 2 = 1",
        "⁀/ ⟨⟨1⟩, ⟨⟩, ⟨2, 3⟩⟩ = rev ⟨3, 2, 1⟩",
        "⟦1, 1⟧ ⊎ ⟦2⟧ = items ⟨1, 2, 1⟩ ∧ 2 ⋿ ⟦2⟧ ∧ count ⟦2, 2⟧ 2 = 2",
        "⟨{red}, {green, blue}⟩ partition COLOUR",
        "⟨1, 2⟩ ⨾ succ = ⟨2, 3⟩",
        "(_ + _) ⦇ {(1, 2), (3, 4)} ⦈ = {3, 7}",
        "⟨⟩ ∉ dom head[ℕ] ∧ (1, 2) ∈ (_ < _)",
        "⟨⟨1⟩, ⟨2, 3⟩⟩ ⨾ head = ⟨1, 2⟩",
    ],
    "sizes of spaces": [
        "# (COLOUR ⇸ 1 .. 2) = 27 = # { f : COLOUR ⇸ 1 .. 2 | true • f ∪ ∅ }",
        "# (COLOUR ⤔ 1 .. 2) = 13 = # { f : COLOUR ⤔ 1 .. 2 | true • f ∪ ∅ }",
        "# (COLOUR ↠ 1 .. 2) = 6 = # (COLOUR ⤖ COLOUR)",
        "# (COLOUR ⤀ 1 .. 2) = 12",
        "# (iseq COLOUR) = 16 ∧ # SHAPE = 13 ∧ # Twice[COLOUR] = 9",
        "# { b : bag COLOUR | b ⊑ ⟦red, red, blue⟧ } = 6",
    ],
    "infinite sets": [
        "ℕ ∖ {1} ⊆ ℕ ∧ ¬ ℕ ⊆ ℕ ∖ {1}",
        "ℕ₁ ∪ {0} = ℕ",
        "{ n : ℤ | n > 0 } = ℕ₁",
        "{ n : ℕ • 2 * n } ⊂ ℕ",
        "min { n : ℕ | n * n > 50 } = 8",
        "(λ n : ℕ • n + 1) ∈ ℕ → ℕ₁",
        "(λ n : ℕ • n - 1) ∉ ℕ → ℕ",
        "(λ n : ℕ₁ • n) ∉ ℕ → ℕ",
        "(λ t : ℕ • t .. t + 5) ∈ ℕ → ℙ ℕ",
        "(λ n : ℕ • 0) ⊕ {3 ↦ 4} ∈ ℕ → ℕ",
        "ℕ × {0} ∈ ℕ → ℕ",
        "((λ n : ℕ • 0) ⊕ {3 ↦ 4} ⊕ {5 ↦ 6}) ⦇ 3 .. 5 ⦈ = {0, 4, 6}",
        "{1, 2} ◁ (λ n : ℕ • n * n) = ⟨1, 4⟩",
        "(λ n : ℕ • 2 * n)∼ 10 = 5",
        "(3, 7) ∈ (λ n : ℕ • n + 1)⁺",
        "COLOUR × {(λ t : ℕ • t .. t + 5)} ∈ COLOUR → ℕ → ℙ ℕ",
        "∃ s == ℕ • # s > 0 ∨ 1 ∈ s",
        "ℕ ∉ 𝔽 ℤ ∧ ℕ ∈ ℙ ℤ ∧ {ℕ, ℤ} ≠ {ℕ}",
    ],
    "integers": [
        "∀ n : ℕ • n + 1 > n",
        "∀ m, n : ℤ • m + n = n + m",
        "∀ m, n : ℤ | m < n • m + 1 ≤ n",
        "¬ (∃ m, n : ℤ • 2 * m = 2 * n + 1)",
        "∀ n : ℤ • n * n ≥ 0",
        "∀ n : ℤ • n mod 2 ∈ {0, 1}",
        "{ m, n : ℤ | m + n = 10 ∧ m - n = 4 } = {(7, 3)}",
        "{ n : ℤ | n * n - 5 * n + 6 = 0 } = {2, 3}",
        "{ m, n : ℕ | m * n = 6 } = {(1, 6), (2, 3), (3, 2), (6, 1)}",
        "{ n : ℤ | n div 3 = 2 } = 6 .. 8",
        "{ n : ℤ | 3 * n = 3000000000000000000000003 } = {1000000000000000000000001}",
        "max { d : ℕ₁ | 12 mod d = 0 ∧ 18 mod d = 0 } = 6",
        "{ n : ℕ₁; s : ℙ (1 .. 40) | s = 3 .. 2 + n ∧ s ⊆ 1 .. 5 • n } = 1 .. 3",
        "(∀ n : ℕ • n * n mod 4 ≠ 2) ∨ (∃ n : ℕ • n > 5)",
        "∃ a, b, c : ℕ₁ • a * a + b * b = c * c ∧ a > 5",
    ],
    "inversion": [
        "{ s, t : seq ℕ | s ⁀ t = ⟨1, 2⟩ • s } = {⟨⟩, ⟨1⟩, ⟨1, 2⟩}",
        "(μ s : seq ℕ; n : ℕ | s ⁀ ⟨n⟩ = ⟨4, 5, 6⟩ • n) = 6",
        "{ s : seq ℕ | s prefix ⟨1, 2⟩ } = {⟨⟩, ⟨1⟩, ⟨1, 2⟩}",
        "# { s, t : ℙ ℕ | s ∪ t = {1, 2} } = 9",
        "# { a, b : ℙ ℕ | ⟨a, b⟩ partition 1 .. 3 } = 8",
        "(μ n : ℕ | line n = line 2) = 2",
        "{ f : ℕ ⇸ ℕ | dom f = {1, 2} ∧ (∀ n : dom f • f n = n * 10) } = {⟨10, 20⟩}",
        "(μ s : ℙ ℕ | ∀ n : ℕ • n ∈ s ⇔ n < 3) = 0 .. 2",
        "(μ s : seq ℤ | items s = items ⟨3, 1, 2, 1⟩ ∧ (∀ i, j : dom s | i < j • s i ≤ s j)) = ⟨1, 1, 2, 3⟩",
        "∃ s : seq ℤ; p : 1 .. 11 ⤖ 1 .. 11 • s = p ⨾ (λ n : 1 .. 11 • -n) ∧ (∀ i : 1 .. # s - 1 • s i < s (i + 1))",
        "# { q : 1 .. 6 ⤖ 1 .. 6 | ∀ i, j : 1 .. 6 | i < j • q i - q j ∉ {i - j, j - i} } = 4",
        "# { n : ℕ | ∀ m : ℕ | m = n + 1 • m = 10 } = 1",
        "(μ s : seq ℕ | s ≠ ⟨⟩ ∧ front s = ⟨1, 2⟩ ∧ last s = 90) = ⟨1, 2, 90⟩",
        "(μ s : seq₁ ℕ | tail s = ⟨1, 2⟩ ∧ head s = 90) = ⟨90, 1, 2⟩",
        "(μ s : seq ℕ | rev s = ⟨1, 90⟩) = ⟨90, 1⟩",
        "{ f : ℕ ⇸ ℕ | {2} ⩤ f = ⟨70⟩ ∧ 2 ∈ dom f ∧ f 2 = 80 } = {⟨70, 80⟩}",
        "∃ l : LIST • l ≠ nil ∧ second (cons∼ l) ≠ nil",
    ],
    "open given sets": [
        '∃ a, b, c : NAME • a ≠ b ∧ b ≠ c ∧ a ≠ c ∧ "Ann" ∉ {a, b, c}',
        '¬ (∀ a : NAME • a = "Ann")',
        '¬ (∃₁ a : NAME • a ≠ "Ann")',
        '{ a : NAME | a = "Ann" ∨ a = "Bo" } = {"Ann", "Bo"}',
        '"Cy" ∈ { a : NAME | a ≠ "Ann" }',
        '(λ a : NAME • 0) ⊕ {"Ann" ↦ 1} ∈ NAME → ℕ',
        'NAME ∖ (NAME ∖ {"Ann"}) = {"Ann"} ∧ (NAME ∖ {"Ann"}) ∪ {"Ann"} = NAME',
        '∃ f : NAME → ℕ • (∀ a : NAME • f a = 7) ∧ f "Ann" = 7',
        '∃ f : NAME → ℕ • ran f = {7} ∧ f "Ann" = 7',
        '∃ f, g : NAME → COLOUR • f = g ∧ f "Ann" = blue',
        '∃ free : ℙ NAME • ⟨free, {"Ann"}⟩ partition NAME ∧ "Bo" ∈ free',
        '{"Ann" ↦ 1} ∉ NAME → ℕ',
        "∀ s : ℙ NAME | # s = 1 • ∃ a : NAME • s = {a}",
    ],
    "bindings and scope": [
        "{ Point • x + y } = 0 .. 4",
        "{ p : Point | p.x = 2 } = {⦉ x == 2, y == 2 ⦊}",
        "∀ Point • θ Point ∈ Point",
        "∀ x : {1} • { x : {x + 1} • x } = {2}",
        "∀ y : {5} • (let x == y • ∃ y : {6} • x < y)",
        "inverse 3 = 4",
    ],
}


@pytest.mark.parametrize("text", [text for texts in TRUE.values() for text in texts])
def test_true(engine, text):
    assert truth(engine, text) is True
    assert truth(engine, f"¬ ({text})") is False


@pytest.mark.parametrize(
    "text",
    [
        "inverse 0 = 1",
        "line 4 = dot",
        "head {2 ↦ 1} = 1",
        "max ℕ = 0",
        "# ℕ₁ = 0",
        "(μ a : NAME | true) ∈ ∅",
        "{ n : 0 .. 2 | 2 div n = 1 } = {2}",
        "∀ n : 0 .. 2 • 2 div n > 0",
        "(if 1 div 0 = 0 then 1 else 1) = 1",
    ],
)
def test_undefined(engine, text):
    assert truth(engine, text) == "undefined"


@pytest.mark.parametrize(
    "text",
    [
        "∃ a, b, c : ℕ₁ • a * a * a + b * b * b = c * c * c",
        "∀ s : seq COLOUR • rev (rev s) = s",
        "∀ l : LIST • l ≠ cons (0, l)",
        "# NAME = 3",
        "# { n : ℕ | n mod 7 = 3 } = 0",
        "∀ s : ℙ ℕ • s ∪ s = s",
    ],
)
def test_a_search_that_cannot_finish_is_unknown(engine, text):
    assert truth(engine, text) == "unknown"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("{2 ↦ red, 1 ↦ blue}", "⟨blue, red⟩"),
        ("{blue, red}", "{red, blue}"),
        ("cons (1, nil)", "cons (1, nil)"),
        ("ℕ ∖ {0}", "ℕ₁"),
        ("ℕ ∖ {1}", "ℕ ∖ {1}"),
        ("let k == 2 • { n : ℕ • k * n }", "{n : ℕ • 2 * n}"),
        ("(μ f : ℕ → ℕ; k : {3} | f = (λ n : ℕ • n + k) • f)", "λ n : ℕ • n + 3"),
        ("1 .. 10000000000", "1 .. 10000000000"),
        ("1 .. 2000", "1 .. 2000"),
        ("let k == red • { red : ℕ • (red, k) }", "{ red₁ : ℕ • (red₁, red) }"),
        ("let x == 1 • { y : ℤ | ¬ Point }", "{ y : ℤ | ¬ (1 ∈ 0 .. 2 ∧ y ∈ 0 .. 2 ∧ 1 ≤ y) }"),
        ('NAME ∖ {"a"} ∖ {"b"} ∪ {"a"} ∪ {"b"} ∖ {"c"}', 'NAME ∖ {"c"}'),
        ("(μ f == ℕ × {0} • (μ g == f ⊕ {1 ↦ f 1 + 5} • g ⊕ {2 ↦ g 1}))", "(ℕ × {0}) ⊕ ⟨5, 5⟩"),
        ("(μ s == ℕ; t == {1} • ⟨s ∖ t⟩)", "⟨ℕ ∖ {1}⟩"),
    ],
)
def test_a_value_prints_as_z_that_reads_back(engine, text, value):
    printed = shown(engine, text)
    assert printed.replace(" ", "").strip("()") == value.replace(" ", "").strip("()")
    assert truth(engine, f"({printed}) = ({text})") is True


def test_a_value_too_deep_to_print_is_shortened(engine):
    deep = 1
    for _ in range(5000):
        deep = (0, (7, deep))
    text = value_text(deep, engine.specification.globals["nil"].type)
    assert text.startswith("cons(7, cons(7, ")
    assert text.rstrip(")").endswith("cons(…")
