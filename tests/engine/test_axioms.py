"""Constants that axioms declare: solved, chosen, pinned or evaluated on demand."""

import pytest

from tests.engine.running import LIMITS, engine_for, predicate, shown, solved, truth


def axdef(declarations, *lines, formals=""):
    box = "gendef" if formals else "axdef"
    where = "\n\\where\n" + " \\\\\n".join(lines) if lines else ""
    return f"\\begin{{{box}}}{formals}\n{declarations}{where}\n\\end{{{box}}}\n"


TYPES = "\\begin{zed} [NAME] \\\\ COLOUR ::= red | green | blue \\\\ LIST ::= nil | cons⟪ℤ × LIST⟫ \\end{zed}\n"

DEFINED = [
    (axdef("a, b : ℕ", "a + b = 10", "a - b = 2"), "(a, b) = (6, 4)"),
    (axdef("a : ℕ") + axdef("b : ℕ", "b = 2 * a") + "\\begin{zed} a = 21 \\end{zed}", "b = 42"),
    (axdef("cost : COLOUR → ℕ", "cost red = 1", "cost green = 20", "cost blue = 300"), "ran cost = {1, 20, 300}"),
    (axdef("cost : COLOUR → ℕ", "∀ c : COLOUR • cost c = if c = red then 1 else 2"), "cost∼ 1 = red"),
    (axdef("double : ℕ → ℕ", "double = (λ n : ℕ • 2 * n)"), "double 21 = 42"),
    (axdef("f : ℕ → ℕ", "f = (λ n : ℕ • if n = 0 then 1 else n * f (n - 1))"), "f 5 = 120"),
    (axdef("sum : ℕ → ℕ", "sum 0 = 0", "∀ n : ℕ • sum (n + 1) = sum n + n + 1"), "sum 5000 = 12502500"),
    (
        axdef("fib : ℕ → ℕ", "∀ n : ℕ • (n < 2 ⇒ fib n = n) ∧ (n ≥ 2 ⇒ fib n = fib (n - 1) + fib (n - 2))"),
        "fib 90 = 2880067194370816120",
    ),
    (
        axdef("gcd : ℕ × ℕ → ℕ", "∀ m : ℕ • gcd (m, 0) = m", "∀ m : ℕ; n : ℕ₁ • gcd (m, n) = gcd (n, m mod n)"),
        "gcd (1071, 462) = 21",
    ),
    (axdef("add : ℤ → ℤ → ℤ", "∀ m, n : ℤ • add m n = m + n"), "⟨1, 2⟩ ⨾ add 10 = ⟨11, 12⟩"),
    (
        axdef("sum : 𝔽 ℤ → ℤ", "sum ∅ = 0", "∀ n : ℤ; s : 𝔽 ℤ | n ∉ s • sum (\\{n\\} ∪ s) = n + sum s"),
        "sum (1 .. 300) = 45150",
    ),
    (
        axdef("sum : 𝔽 ℤ → ℤ", "sum ∅ = 0", "∀ s : 𝔽₁ ℤ • ∀ n : s • sum s = n + sum (s ∖ \\{n\\})"),
        "sum (1 .. 300) = 45150",
    ),
    (
        axdef("sum : seq ℤ → ℤ", "sum ⟨⟩ = 0", "∀ n : ℤ • sum ⟨n⟩ = n", "∀ s, t : seq ℤ • sum (s ⁀ t) = sum s + sum t"),
        "sum ⟨1, 2, 3, 4, 5, 6, 7, 8⟩ = 36",
    ),
    (
        axdef("sum : bag ℤ → ℤ", "sum ⟦⟧ = 0", "∀ n : ℤ; b : bag ℤ • sum (⟦n⟧ ⊎ b) = n + sum b"),
        "sum ⟦5, 5, 10⟧ = 20",
    ),
    (
        axdef(
            "length : LIST → ℕ; upto : ℕ → LIST",
            "length nil = 0 ∧ upto 0 = nil",
            "∀ n : ℤ; l : LIST • length (cons (n, l)) = 1 + length l",
            "∀ n : ℕ₁ • upto n = cons (n, upto (n - 1))",
        ),
        "length (upto 1500) = 1500",
    ),
    (axdef("root : ℕ → ℕ", "∀ n : ℕ • root n * root n ≤ n < (root n + 1) * (root n + 1)"), "root 1000001 = 1000"),
    (axdef("even : ℙ ℕ", "∀ n : ℕ • n ∈ even ⇔ n mod 2 = 0"), "even ∩ (1 .. 5) = {2, 4}"),
    (
        axdef("even, odd : ℙ ℕ", "∀ n : ℕ • n ∈ even ⇔ n = 0 ∨ n - 1 ∈ odd", "∀ n : ℕ • n ∈ odd ⇔ n - 1 ∈ even"),
        "2001 ∈ odd ∧ 2001 ∉ even",
    ),
    (
        axdef("divides : ℕ₁ ↔ ℕ₁", "∀ m, n : ℕ₁ • (m, n) ∈ divides ⇔ m ≤ n ∧ n mod m = 0"),
        "{ m : ℕ | (m, 12) ∈ divides } = {1, 2, 3, 4, 6, 12}",
    ),
    (axdef("small : ℙ ℕ", "∀ n : ℕ • n ∈ small ⇔ n < 3"), "# small = 3"),
    (axdef("half : ℤ ⇸ ℤ", "dom half = 0 .. 500", "∀ n : dom half • half n = n div 2"), "half 9 = 4 ∧ 501 ∉ dom half"),
    (
        axdef("count : seq X → ℕ", "count ⟨⟩ = 0", "∀ x : X; s : seq X • count (s ⁀ ⟨x⟩) = 1 + count s", formals="[X]"),
        "count ⟨red, red⟩ = 2 ∧ count ⟨{1}⟩ = 1",
    ),
    (
        axdef(
            "total : (X ⇻ ℕ) → ℕ",
            "total ∅ = 0",
            "∀ f : X ⇻ ℕ; x : X | x ∈ dom f • total f = f x + total (\\{x\\} ⩤ f)",
            formals="[X]",
        ),
        'total[NAME] \\{"a" ↦ 1, "b" ↦ 2\\} = 3 ∧ total[ℕ] ⟨4, 5⟩ = 9',
    ),
    (
        axdef(
            "drop : seq ℕ × ℕ → seq ℕ",
            "∀ s : seq ℕ; k : ℕ • dom (drop (s, k)) = 1 .. \\# s - k",
            "∀ s : seq ℕ; k : ℕ • ∀ i : dom (drop (s, k)) • drop (s, k) i = s (i + k)",
        ),
        "drop (⟨10, 200, 3000⟩, 1) = ⟨200, 3000⟩",
    ),
    (
        axdef(
            "sort : seq ℤ → seq ℤ",
            "∀ s : seq ℤ • items (sort s) = items s ∧ (∀ i, j : dom (sort s) | i < j • sort s i ≤ sort s j)",
        ),
        "sort ⟨3, 1, 2, 9, 8, 7, 5⟩ = ⟨1, 2, 3, 5, 7, 8, 9⟩",
    ),
    (
        axdef("f : COLOUR → ℕ → ℕ", "∀ c : COLOUR; n : ℕ • f c n = n + 1", "∀ c : COLOUR • dom (f c) = ℕ"),
        "f red 4 = 5",
    ),
    (axdef("none : ℙ X", "none = ∅", formals="[X]"), "none[COLOUR] = ∅"),
    (axdef("triple : ℕ → ℕ; k : ℕ", "k = 3", "∀ n : ℕ • triple n = k * n") + axdef("m : ℕ", "m = triple 4"), "m = 12"),
    ("\\begin{zed} \\# NAME = 3 \\end{zed}", "# (ℙ NAME) = 8"),
]


@pytest.mark.parametrize(("text", "claim"), DEFINED, ids=[claim for _, claim in DEFINED])
def test_a_constant_that_its_axioms_determine(text, claim):
    engine = engine_for(TYPES + text)
    assert truth(engine, claim) is True
    assert engine.take_notes() == []


def test_a_loose_constant_is_given_a_useful_value_and_reported_once():
    engine = engine_for(TYPES + axdef("most : ℕ; ann, bo : NAME; staff : 𝔽 NAME", "ann ∈ staff"))
    assert truth(engine, "most = 3") is True
    assert engine.take_notes() == ["most is loosely specified; zanim chose 3 (to pin it: let most == ...)"]
    assert truth(engine, "ann ≠ bo ∧ # staff = 2 ∧ most > 0") is True
    assert len(engine.take_notes()) == 3
    assert engine.provisos(predicate(engine, "most > 5")) == ["most is loosely specified; zanim chose 3"]


def test_a_pin_decides_a_loose_constant_and_those_that_depend_on_it():
    text = axdef("most : ℕ", "most > 1") + axdef("twice : ℕ", "twice = 2 * most")
    engine = engine_for(text, pins={"most": 7})
    assert shown(engine, "twice") == "14"
    assert engine.take_notes() == []
    assert truth(engine_for(text, pins={"most": 0}), "twice = 0") == "undefined"


def test_loose_elements_are_distinct_members_of_the_scope():
    engine = engine_for(TYPES + axdef("ann, bo : NAME"), scopes={"NAME": frozenset({"a", "b", "c"})})
    assert shown(engine, "(ann, bo)") == '("a", "b")'


def test_an_earlier_choice_is_kept():
    engine = engine_for(axdef("most : ℕ"), chosen={"most": 9})
    assert shown(engine, "most") == "9"


def test_a_function_with_no_equations_is_chosen_point_by_point():
    engine = engine_for(TYPES + axdef("code : NAME ↣ ℕ"))
    assert truth(engine, 'code "Ann" ≠ code "Bo" ∧ code "Ann" = code "Ann"') is True
    assert "code is loosely specified" in engine.take_notes()[0]


def test_a_constant_that_cannot_be_found_is_asked_for():
    engine = engine_for(axdef("n : ℕ", "n * n mod 1000003 = 4", "n > 2"))
    assert truth(engine, "n > 0") == "unknown"
    engine.ask = lambda name, type_: 1000001
    assert shown(engine, "n") == "1000001"


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (axdef("n : ℕ", "n < 0"), "n = 0"),
        (axdef("f : ℕ → ℕ", "f 0 = 1", "∀ n : ℕ • f n = n"), "f 0 = 1"),
        (axdef("f : ℕ → ℕ", "∀ n : ℕ • f n = n - 1"), "f 0 = -1"),
    ],
)
def test_axioms_that_contradict_each_other_give_no_value(text, claim):
    assert truth(engine_for(text), claim) == "undefined"


@pytest.mark.parametrize("equation", ["f n = f n + 0", "f n = f (n + 1)"])
def test_equations_that_never_bottom_out_are_unknown(equation):
    engine = engine_for(axdef("f : ℕ → ℕ", f"∀ n : ℕ • {equation}"), LIMITS._replace(setsize=10_000))
    assert truth(engine, "f 1 = 1") == "unknown"
    assert solved(engine, "[x : ℕ | x = f 1]") == ([], "unknown")


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (axdef("most : ℕ") + axdef("least : ℕ", "5 < least < most"), "most > 6 ∧ least < most"),
        (axdef("most : ℕ") + axdef("least : 7 .. most"), "most ≥ 7"),
        (axdef("staff : 𝔽 NAME") + axdef("board : 𝔽 staff", "\\# board = 3"), "# staff ≥ 3"),
        (axdef("f : ℕ → ℕ; c : ℕ", "∀ n : ℕ • f n = 2 * n", "f c > 20"), "c > 10"),
        (axdef("f : ℕ → ℕ; c : ℕ", "∀ n : ℕ • f n = 2 * n", "f 5 = c"), "c = 10"),
        (axdef("f : ℕ → ℕ", "∀ m, n : ℕ | m < n • f m < f n"), "f 1 < f 2 < f 3"),
        (axdef("f, g : ℕ → ℕ", "∀ n : ℕ • f n = g n + 1"), "f 3 > g 3"),
        (
            axdef("f : COLOUR → 1 .. 3", "∀ c : \\{red\\} • f c = 1", "f green > f blue", "ran f = 1 .. 3"),
            "f green = 3 ∧ f blue = 2",
        ),
        (axdef("s : seq₁ ℕ", "∀ i : dom s • s i = i"), "s 1 = 1 ∧ last s = # s"),
        (axdef("f : ℕ ↣ ℕ", "f 1 = 0"), "f 2 ≠ f 1"),
        (axdef("next : NAME ↣ NAME"), 'next "b" ≠ next "a"'),
        (axdef("owner : ℕ → NAME"), "∃ a : NAME • ∀ k : 1 .. 2 • a ≠ owner k"),
        (axdef("code : NAME ↣ ℕ") + axdef("n : ℕ", 'n = code "Bo"'), "n ≥ 0 ∧ (∃ a : NAME • code a = n)"),
        (axdef("s : seq ℕ", "\\# s = 4", "∀ i : dom s • s i = i * i"), "s = ⟨1, 4, 9, 16⟩"),
        (axdef("f : ℕ ⇸ ℕ", "∀ i : 1 .. 3 • f i = i * i"), "f = ⟨1, 4, 9⟩ ∧ dom f = 1 .. 3"),
        (axdef("f : ℕ → ℕ", "∀ n : ℕ • f n = 2 * n"), "∃ g : ℕ → ℕ • g = f ∧ g 2 = 4"),
        (axdef("f : ℕ → ℕ", "∀ n : ℕ • f n = 2 * n"), "f ⊕ {1 ↦ 0} ∈ ℕ → ℕ"),
    ],
)
def test_what_follows_from_the_axioms_holds_whatever_is_chosen(text, claim):
    assert truth(engine_for(TYPES + text), claim) is True


def test_a_choice_that_has_run_into_a_corner_is_unknown():
    engine = engine_for(axdef("f : ℕ → ℕ", "∀ m, n : ℕ | m < n • f m < f n"))
    assert shown(engine, "f 500") == "0"
    assert truth(engine, "f 400 < f 500") == "unknown"


def test_a_pin_on_a_later_constant_steers_an_earlier_one():
    engine = engine_for(axdef("most : ℕ") + axdef("least : ℕ", "least < most"), pins={"least": 50})
    assert shown(engine, "most") == "51"


@pytest.mark.parametrize(
    ("text", "claim", "chosen"),
    [
        (axdef("s : ℙ ℕ", "∀ n : 1 .. 5 • n ∈ s ⇔ n mod 2 = 0"), "8 ∉ s", "s"),
        (axdef("s : ℙ ℕ", "∀ n : 1 .. 5 • n ∈ s ⇔ n mod 2 = 0"), "# s = 2", "s"),
        (axdef("s : ℙ ℕ", "ℕ₁ ⊆ s"), "5 ∈ s", "s"),
        (axdef("r : ℕ ↔ ℕ", "(0, 1) ∈ r", "∀ n : 1 .. 3 | (0, n) ∈ r • (1, n) ∈ r"), "r ⦇ {0} ⦈ = {1}", "r"),
        (axdef("most : ℕ") + "\\begin{zed} SLOT ::= slot⟪1 .. most⟫ \\end{zed}", "# SLOT = 3", "most"),
        ("\\begin{zed} \\# NAME < 3 \\end{zed}", "∀ a, b, c : NAME • a = b ∨ b = c ∨ a = c", "NAME"),
        ("\\begin{zed} \\# NAME = 2 \\end{zed}", '# (NAME ∖ {"Ann"}) = 2', "NAME"),
        (axdef("k : ℕ") + axdef("size : 𝔽 X → ℕ", "∀ s : 𝔽 X • size s = k", formals="[X]"), "size {1} = 3", "k"),
    ],
)
def test_a_choice_that_an_answer_rests_on_is_reported(text, claim, chosen):
    engine = engine_for(TYPES + text)
    assert truth(engine, claim) is True
    assert [proviso.split()[0] for proviso in engine.provisos(predicate(engine, claim))] == [chosen]


@pytest.mark.parametrize(
    ("text", "line"), [(axdef("f : ℕ → ℕ", "ran f = ℕ"), 4), (axdef("f : ℕ → ℕ") + axdef("k : \\{1\\}", "f k = 7"), 7)]
)
def test_a_choice_names_the_axioms_that_it_was_not_checked_against(text, line):
    engine = engine_for(text)
    assert truth(engine, "f 1 ≥ 0") is True
    assert f"unchecked in full against spec.zed:{line}" in engine.take_notes()[0]


def test_a_loose_function_keeps_an_axiom_that_links_neighbouring_arguments():
    engine = engine_for(axdef("f : ℕ → ℕ", "∀ n : ℕ • f (n + 1) > f n"))
    assert truth(engine, "f 7 > f 1 ∧ f 30 > f 7") is True


def test_the_declared_domain_of_a_function_is_in_sight():
    text = axdef("staff : 𝔽 NAME", 'staff = \\{"Ann"\\}') + axdef("f : staff × ℕ → ℕ")
    assert truth(engine_for(TYPES + text), "∃ a : NAME • {(a, 0)} ◁ f ≠ ∅") is True


def test_axioms_that_only_a_finite_given_set_could_meet_are_not_called_contradictory():
    text = TYPES + axdef("yes, no : NAME", "∀ a : NAME • a = yes ∨ a = no")
    assert truth(engine_for(text), "yes ≠ no") == "unknown"
    assert truth(engine_for(text, scopes={"NAME": frozenset("ab")}), "yes ≠ no") is True


ORDER = "∀ a, b, c : {0} | (a, b) ∈ r ∧ (b, c) ∈ r • (a, c) ∈ r"


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (
            axdef("r : COLOUR ↔ COLOUR", ORDER.format("COLOUR"), "(red, green) ∈ r ∧ (green, blue) ∈ r"),
            "(blue, red) ∉ r ∧ r = {red ↦ green, red ↦ blue, green ↦ blue}",
        ),
        (
            axdef("r : ℕ ↔ ℕ", ORDER.format("ℕ"), "(1, 2) ∈ r ∧ (2, 1) ∈ r ∧ (3, 1) ∈ r"),
            "r ⦇ {3} ⦈ = {1, 2} ∧ (1, 3) ∉ r",
        ),
    ],
)
def test_a_set_that_its_own_members_add_to_is_the_least_one(text, claim):
    engine = engine_for(TYPES + text)
    assert truth(engine, claim) is True
    assert engine.take_notes()[0].startswith("r is taken to be the least set")


def test_values_that_break_an_axiom_are_not_left_behind():
    engine = engine_for(TYPES + axdef("f : COLOUR → ℕ", "∀ c : COLOUR • f c = 1", "f red < f blue"))
    assert [truth(engine, "f red = 1") for _ in range(2)] == ["unknown", "unknown"]


def test_a_long_chain_of_constants():
    boxes = [axdef(f"c{i + 1} : ℕ", f"c{i + 1} = c{i} + 1") for i in range(60)]
    engine = engine_for(axdef("c0 : ℕ", "c0 = 1") + "".join(boxes))
    assert (shown(engine, "c60"), engine.take_notes()) == ("61", [])


@pytest.mark.parametrize("results", ["NAME", "ℕ"])
def test_an_injection_does_not_depend_on_the_order_of_the_questions(results):
    first, second = (engine_for(TYPES + axdef(f"code : NAME ↣ {results}")) for _ in range(2))
    shown(first, 'code "Ann"')
    assert shown(first, 'code "Bo"') == shown(second, 'code "Bo"')


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (axdef("a : ℕ; f : ℕ → 0 .. 2", "∀ n : ℕ • f n = a"), "f 1 ≤ 2"),
        (axdef("a : ℕ; s : ℙ ℕ", "∀ n : ℕ • n ∈ s ⇔ n < a", "\\# s = 7"), "6 ∈ s"),
    ],
)
def test_a_choice_that_turns_out_badly_is_not_held_against_the_axioms(text, claim):
    assert truth(engine_for(text), claim) == "unknown"
