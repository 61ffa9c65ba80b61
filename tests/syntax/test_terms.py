"""Terms: precedence, the three markups, and words that are sometimes keywords."""

import pytest

from tests.syntax.shapes import document, term, zed
from zanim.syntax.reading import read_term
from zanim.syntax.source import Source


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)"),
        ("-1 div 4 .. n - 1", "(.. (div (negate 1) 4) (- n 1))"),
        ("a ∪ b ∩ c ⊕ d ▷ e ↦ f", "(↦ (∪ a (∩ b (⊕ c (▷ d e)))) f)"),
        ("A → B ⇸ C", "(→ A (⇸ B C))"),
        ("A ◁ B ◁ R", "(◁ A (◁ B R))"),
        ("ℙ A × B × C ↔ D", "(↔ (Display product [(ℙ A), B, C]) D)"),
        ("(A × B) × C", "(Display product [(Display product [A, B]), C])"),
        ("¬ a < b ∧ c ∨ d ⇒ e ⇒ f ⇔ g", "(⇔ (⇒ (∨ (∧ (Unary ¬ (?< a b)) c) d) (⇒ e f)) g)"),
        ("0 ≤ x < n", "(Chain [≤, <] [0, x, n])"),
        ("f x y", "((f @ x) @ y)"),
        ("f∼ x", "((∼ f) @ x)"),
        ("f x∼", "(f @ (∼ x))"),
        ("f x ⦇S⦈", "(⦇⦈ (f @ x) S)"),
        ("f (g x).a", "(f @ (Selection (g @ x) a))"),
        ("t.1.2", "(Selection (Selection t 1) 2)"),
        ("θS'.x", "(Selection (Theta S ') x)"),
        ("θS[X]'", "(Theta S[X] ')"),
        ("(S ∧ T)'?", "(Decoration (∧ S T) '?)"),
        ("A ∧ B ⧹ (x) ⨟ C ⨠ D", "(⨠ (⨟ (Hiding (∧ A B) [x]) C) D)"),
        ("pre S ∧ T", "(∧ (Unary pre S) T)"),
        ("S[a/b][x := 1]", "(Assignment (Renaming S [[a, b]]) [[x, 1]])"),
        ("p ∧ ∀ x : X • q ∨ r", "(∧ p (Binder ∀ (SchemaText [x : X] []) (∨ q r)))"),
        ("f = λ x : X • x + 1 ∧ p", "(∧ (?= f (Binder λ (SchemaText [x : X] []) (+ x 1))) p)"),
        ("x = if p then 1 else 2 ∧ q", "(∧ (?= x (Conditional p 1 2)) q)"),
        ("x = if p then true else false ∧ q", "(∧ (?= x (Conditional p True False)) q)"),
        ("x = let y == 1 • y ∧ q", "(∧ (?= x (Let [[y, 1]] y)) q)"),
        ("if p then x = 1 else x = 2 ∧ q", "(Conditional p (?= x 1) (∧ (?= x 2) q))"),
        ("{x, y : X}", "(Binder set (SchemaText [x y : X] []) None)"),
        ("{x, y}", "(Display set [x, y])"),
        ("{λ x : X • x}", "(Display set [(Binder λ (SchemaText [x : X] []) x)])"),
        ("f [x : X]", "(f @ (SchemaText [x : X] []))"),
        ("(_ ∪ _)[X]", "∪[X]"),
        ("(-)", "negate"),
        ("(_ - _)", "-"),
        ("# dom f", "(# @ (dom @ f))"),
        ("# f x", "(# @ (f @ x))"),
        ("# R⦇S⦈", "(# @ (⦇⦈ R S))"),
        ("dom f(x)", "(dom @ (f @ x))"),
        ("ran f x", "((ran @ f) @ x)"),
        ("max a b", "((max @ a) @ b)"),
        ("owner(m).name", "(Selection (owner @ m) name)"),
        ("r = a ⨟ b ∪ c", "(?= r (∪ (⨾ a b) c))"),
        ("a ⨟ b ⊆ c", "(?⊆ (⨾ a b) c)"),
    ],
)
def test_precedence(text, expected):
    assert term(text) == expected


@pytest.mark.parametrize(
    ("unicode", "others"),
    [
        (
            "∀ x : ℕ₁ | x ≠ 0 • x ∈ S",
            [r"\forall x:\nat_1 \mid x \ne 0 \spot x \in S", "forall x:NAT1 | x /= 0 @ x in S"],
        ),
        ("∃₁ x : X • p", [r"\exists_{1} x : X @ p", "exists1 x : X @ p", "∃↘1↖ x : X ⦁ p", "∃! x ∈ X · p"]),
        ("ℙ ℕ", [r"\mathbb{P}\,\mathbb N", r"\pset~\nat", "POW NAT", "ℙℕ"]),
        ("x ∉ S", [r"x \nin S", r"x \not\in S", "x not in S", "x notin S"]),
        ("¬ (a ⊆ b)", [r"a \not\subseteq b", r"a \nsubseteq b", "a ⊈ b"]),
        ("{1 ↦ 2}", [r"\{1 \mapsto 2\}", r"\left\{ 1 \map 2 \right\}", "{1|->2}"]),
        ("⟨1⟩ ⁀ ⟨⟩", [r"\langle 1 \rangle \cat \emptyseq", "<<1>> ++ <<>>", "<1> ^ <>"]),
        ("⟨⟨1⟩⟩ = s", ["<<<<1>>>> = s", "< <1>> = s"]),
        ("⦉ a == 1 ⦊", [r"\lblot a == 1 \rblot", "(a == 1)", r"\langle a \bind 1 \rangle"]),
        ("R∼", [r"R \inv", "R^{-1}", r"R^{\sim}", "R^~", "R~", "R⁻¹"]),
        ("R⁺ ∪ R⋆", [r"R\plus \cup R\star", "R^+ union R^*", "R↗+↙ ∪ R↗*↙"]),
        ("R↗2↙", [r"R \bsup 2 \esup", "R^{2}", "R^2", "R²"]),
        ("R⦇S⦈", [r"R \limg S \rimg", "R(|S|)"]),
        ("A ∖ B", [r"A \setminus B", r"A \ B", r"A\backslash B"]),
        ("a * b", [r"a \cdot b", r"a \ast b"]),
        ("ΔS'", [r"\Delta S'", "Delta S '", r"\Delta\mathit{S}^\prime", "∆ S′"]),
        ("role_User", [r"role\_User", r"\mathit{role}\_User", r"role_{\mathit{User}}"]),
        ("x₁'", ["x_{1}'", r"\mathit{x}_1'", "x↘1↖′"]),
        ("año", [r"a\~no", r"a\~{n}o", "an\u0303o"]),
        ('"a_b"', [r'"a\_b"', "“a_b”", "``a_b''"]),
        ("S[x := 1]", ["S[x == 1]"]),
        ("a ∧ b", [r"a \\ b", r"a \text{ and } b", r"a \land \\ b", "a\n/\\\nb", "a && b % a comment"]),
    ],
)
def test_spellings_agree(unicode, others):
    assert [term(other) for other in others] == [term(unicode)] * len(others)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id X", "(id X)"),
        ("doctor.id = id", "(?= (Selection doctor id) id)"),
        ("id in ids", "(?∈ id ids)"),
        ("id - 1", "(- id 1)"),
        ("in? in in", "(?∈ in? in)"),
        ("div div div", "(div div div)"),
        ("union(a, b)", "(union @ (Display tuple [a, b]))"),
        ("start < end", "(?< start end)"),
        (r'\lblot id == "003" \rblot', "(Binding [[id, '003']])"),
        ("`not` x", "(not @ x)"),
        (r"a \inrel{R'} b", "(?R' a b)"),
        (r"a \underline{knows} b", "(?knows a b)"),
    ],
)
def test_a_word_is_a_keyword_only_where_a_name_could_not_stand(text, expected):
    assert term(text) == expected


def test_the_prompt_prefers_the_specifications_own_names():
    operators = document(zed(r"[INT] \\ not == 1 \\ a\_1 == 2 \\ b_1 == 3")).operators
    assert term("INT × NAT", operators) == "(Display product [INT, ℕ])"
    assert term("not x", operators) == "(not @ x)"
    assert term(r"a_1 \cup b_1", operators) == term("a_1 union b_1", operators) == "(∪ a_1 b₁)"


def test_a_string_may_hold_anything():
    read = read_term(Source("typed", r'"100% \"sure\" \\ \end{zed} \u{e9}\n"'))
    assert read.value == '100% "sure" \\ \\end{zed} é\n'


def test_spans_cover_brackets_around_operands():
    read = read_term(Source("typed", "eval (a + b) * (c) % note"), 5)
    assert (read.span.text, read.operator.span.text, read.operands[0].span.text) == ("(a + b) * (c)", "*", "a + b")
