"""Finding paragraphs in each markup, and LaTeX as people write it."""

import pytest

from tests.syntax.shapes import document, paragraphs, zed
from zanim.syntax.reading import is_complete, starts_paragraph

LATEX = r"""
\documentclass{article} \begin{document}
Lamps, at 100\% \begin{zed} [LAMP, ROOM] \also STATE ::= off | dimmed \ldata \nat \rdata. \end{zed}
\begin{schema}{Pool}[X]
  free, used : \power X \\ id : \nat
\where
  free \cap used = \emptyset \\
  \# used < id \lor \\ \t1 id = 0
\end{schema}
\begin{gendef}[X] twice : X \fun \seq X \where \forall x : X @ twice~x = \langle x, x \rangle \end{gendef}
\begin{zed} Idle \defs [\Xi Pool[LAMP]] \\ limit < 10 \end{zed}
\begin{theorem}{rule Safe} Idle \implies true \end{theorem}
\end{document}
"""
UNICODE = """
Lamps ─ and rooms ─ at 100%
──────────────
─ [LAMP, ROOM]
  STATE ::= off | dimmed ⟪ℕ⟫ └
┌═ Pool [X]
  free, used : ℙ X
  id : ℕ
|
  free ∩ used = ∅
  # used < id
    ∨ id = 0
└
╷═ [X]
│ twice : X → seq X
├──────
│ ∀ x : X ⦁ twice x = ⟨x, x⟩
└──────
─ Idle ≙ [ΞPool[LAMP]]
└ ─ limit < 10 └
─ theorem Safe
  ⊢? Idle ⇒ true └
"""
ASCII = """
% Lamps
[LAMP, ROOM]
STATE ::= off
        | dimmed<<NAT>>
schema Pool[X]
  free, used : POW X   -- a comment
  id : NAT
where
  free inter used = emptyset
  # used < id or
    id = 0
end
gendef [X] twice : X -> seq X where forall x : X @ twice x = <<x, x>> end
Idle =^= [Xi Pool[LAMP]]
limit < 10
theorem Safe |-? Idle => true
"""
SCHEMA = ["(Definition box S [] (SchemaText [x : ℕ, y : ℕ] [(∧ (?< x y) (?∉ x A)), (?= y 1)]))"]


@pytest.mark.parametrize("text", [LATEX, UNICODE, ASCII])
def test_the_markups_give_one_tree(text):
    assert paragraphs(text) == [
        "(GivenSets [LAMP, ROOM])",
        "(FreeType STATE [[off, None], [dimmed, ℕ]])",
        "(Definition box Pool [X] (SchemaText [free used : (ℙ X), id : ℕ] "
        "[(?= (∩ free used) ∅), (∨ (?< (# @ used) id) (?= id 0))]))",
        "(Axioms [X] (SchemaText [twice : (→ X (seq X))] "
        "[(Binder ∀ (SchemaText [x : X] []) (?= (twice @ x) (Display sequence [x, x])))]))",
        "(Definition ≙ Idle [] (SchemaText [include ΞPool[LAMP]] []))",
        "(Constraint (?< limit 10))",
        "(Conjecture Safe [] (⇒ Idle True))",
    ]


@pytest.mark.parametrize(
    "body",
    [
        r"x : \nat \\ y : \nat \\ \where x < y \land x \notin A \\ y = 1 \\",
        r"\\ x~:~\nat; \\[2pt] y\,:\;\nat \ST x < y \\ \quad \wedge x \nin A \also y = 1.",
        r"\mathit{x : \mathbb{N}} \\ \textit{y} : \nat \where x < y \land {} \\ \t{2} x \notin A, \\ y = 1",
        r"x &:& \nat \\ y &:& \nat \where \hspace{1cm} \( x < y \\ x \notin A \) \\ y = 1 \label{one}",
        r"x:\nat;y:\nat\where\begin{array}[t]{ll} x<y \land & x \notin A \\ y=1 \end{array}",
        "x : \\nat \\\\ % \\end{schema}\n%% y : \\nat\n\\where x < y \\land x \\notin A \\\\ y = 1",
        "x : \\nat \\\\\n%% this is a note: not Z\ny : \\nat \\where x < y \\land x \\notin A \\\\ y = 1",
    ],
)
def test_typesetting_makes_no_difference(body):
    assert paragraphs(rf"\begin{{schema}}{{S}}{body}\end{{schema}}") == SCHEMA


@pytest.mark.parametrize(
    "heading", ["{schema}{S}[X, Y]", "{schema}{S[X, Y]}", "{genschema}{S}{X, Y}", "{schema}[disabled]{$S$} [X,Y]"]
)
def test_formal_parameters(heading):
    text = rf"\begin{heading} x : X \end{heading[: heading.index('}') + 1]}"
    assert paragraphs(text) == ["(Definition box S [X, Y] (SchemaText [x : X] []))"]


@pytest.mark.parametrize(
    "prose",
    [
        "% " + zed("[B]").replace("\n", " "),
        rf"\begin{{verbatim}}{zed('[B]')}\end{{verbatim}}",
        rf"\begin{{proof}}{zed('[B]')}\end{{proof}}",
        rf"\iffalse \ifx a \fi {zed('[B]')}\fi",
        r"\verb|\begin{zed}| and \lstinline!\begin{schema}!",
        "%%unchecked\n" + zed(r"\ldots"),
        r"\begin{theorem}[Safety] No lamp is ever lost. \end{theorem}",
        r"\begin{theorem}{\bf Safety.} For all $x$, nothing breaks. \end{theorem}",
        r"\begin{theorem}{Safety} No lamp is ever lost. \end{theorem}",
        r"\newenvironment{box}[1]{\begin{schema}{#1}}{\end{schema}}",
        "%% \\begin{zed} half a thought ( \\end{zed}",
        "┌───┐\n│ a │\n└───┘",
        zed("[A]"),
    ],
)
def test_what_is_not_z_is_skipped(prose):
    assert paragraphs(f"{prose}\n{zed('[A]')}\\end{{document}}{zed('[C]')}") == ["(GivenSets [A])"]


def test_fuzz_hides_z_from_latex_behind_two_percent_signs():
    text = "%% \\begin{zed} [A] \\\\\n%% n == 0 \\end{zed}\n" + zed("n == 1")
    assert paragraphs(text) == ["(GivenSets [A])", "(Definition == n [] 1)"]


def test_a_type_in_ordinary_mathematics_counts_if_a_box_needs_it():
    prose = r"\[ [A, B] \] then $T ::= t$, $[A]$ again, $[Unused]$, $[X]$, $[0, 1]$ and $$U ::= u$$"
    assert paragraphs(prose + zed(r"U == 1 \\ pair[X] == A \cross T"))[:3] == [
        "(GivenSets [A, B])",
        "(FreeType T [[t, None]])",
        "(Definition == U [] 1)",
    ]


def test_a_semicolon_composes_schemas_unless_a_paragraph_follows():
    assert paragraphs(zed(r"S \defs A ; B; T \defs C")) == ["(Definition ≙ S [] (⨟ A B))", "(Definition ≙ T [] C)"]


def test_a_line_may_begin_with_a_minus_sign():
    assert paragraphs(zed(r"x = y \\ - 1 \\ -1 < x")) == [
        "(Constraint (?= x (- y 1)))",
        "(Constraint (?< (negate 1) x))",
    ]


def test_keywords_never_capture_names_in_latex_or_unicode():
    expected = "(Axioms [] (SchemaText [in and div : A] [(?= (((f @ in) @ and) @ x) (not @ NAT))]))"
    assert paragraphs("╷ in, and, div : A | f in and x = not NAT └") == [expected]
    assert paragraphs(r"\begin{axdef} in, and, div : A \where f~in~and~x = not~NAT \end{axdef}") == [expected]
    assert paragraphs(zed(r"div == 1 \\ f~div~x = 3 mod 2"))[1] == "(Constraint (?= ((f @ div) @ x) (mod 3 2)))"


def test_constructors_may_be_any_words():
    assert paragraphs("[INT]\nB ::= true | false | id<<INT>>") == [
        "(GivenSets [INT])",
        "(FreeType B [[true, None], [false, None], [id, INT]])",
    ]


def test_free_types_in_a_syntax_environment():
    text = r"\begin{syntax} A & ::= & a \\ & | & b \ldata B \rdata \& B & ::= & c \end{syntax}"
    assert paragraphs(text) == ["(FreeType A [[a, None], [b, B]])", "(FreeType B [[c, None]])"]


@pytest.mark.parametrize(
    ("preamble", "body", "expected"),
    [
        (r"\newcommand{\Max}{10}", r"\Max", "10"),
        (r"\newcommand*\pair[2]{(#1, #2)}", r"\pair{a}b", "(Display tuple [a, b])"),
        (r"\newcommand{\step}[2][1]{#2 + #1}", r"\step{a} * \step[2]{b}", "(+ (+ a (* 1 b)) 2)"),
        (r"\def\set#1{\{#1\}} \def\one{\set{1}}", r"\one", "(Display set [1])"),
        (r"\let\U=\cup", r"a \U b", "(∪ a b)"),
        (r"\DeclareMathOperator{\size}{size}", r"\size a", "(size @ a)"),
        (r"\renewcommand{\pfun}{\mathrel{+\!\!\to}}", r"A \pfun B", "(⇸ A B)"),
        (r"\newcommand{\map}{\mathop{\rm map}}", r"\map f", "(map @ f)"),
        (r"\newcommand{\logo}{\rotatebox{90}{A}}", r"\logo", r"\logo"),
        (r"\newcommand{\lost}{\textsf{not found}}", r"\lost", r"\lost"),
        (r"%%Zinchar \join U+222A", r"a \join b", "(∪ a b)"),
    ],
)
def test_macros(preamble, body, expected):
    assert paragraphs(f"{preamble}\n{zed(f'x == {body}')}") == [f"(Definition == x [] {expected})"]


def test_a_macro_that_is_declared_only_draws_a_name():
    text = r"\def\nil{\langle\rangle}" + zed(r"\nil == 0 \\ \diff == 1") + zed(r"x == \nil + \diff")
    assert paragraphs(text)[2] == r"(Definition == x [] (+ \nil \diff))"


@pytest.mark.parametrize(
    ("declaration", "use", "expected"),
    [
        ("%%inop \\join ** 4", r"a + b \join c ** d", r"(+ a (** (\join b c) d))"),
        ("%%inop plus 1", "a plus b + c", "(plus a (+ b c))"),
        ("%%inrel likes", "a likes b = c", "(Chain [likes, =] [a, b, c])"),
        ("%%prerel odd", "odd n + 1", "(?odd (+ n 1))"),
        ("%%postop \\sq", r"f x \sq", r"(f @ (\sq x))"),
        ("%%ingen \\prod", r"A \prod B \prod' C", r"(\prod A (\prod' B C))"),
        ("%%pregen \\opt", r"\opt A \cross B", r"(Display product [(\opt A), B])"),
        (r"\syndef{\sqcup}{inop3}{x}", r"a \sqcup b * c", "(⊔ a (* b c))"),
        (zed(r"\function 45 \rightassoc (\_ ** \_)"), "a * b ** c ** d", "(* a (** b (** c d)))"),
        (zed(r"\relation (\varg between \varg and \varg)"), "a between b and c", "(?between…and a b c)"),
        (
            zed(r"\function (\lfloor \listarg \rfloor)"),
            r"\lfloor a \rfloor",
            r"(\lfloor…\rfloor (Display sequence [a]))",
        ),
        (r"\begin{axdef} \_ \sim \_ : A \rel A \end{axdef}", r"a \sim b", r"(?\sim a b)"),
        (r"\begin{axdef} \_ <+> \_ : (A \rel A) \fun A \end{axdef}", "a <+> b", "(<+> a b)"),
    ],
)
def test_users_operators(declaration, use, expected):
    assert paragraphs(f"{declaration}\n{zed(use)}")[-1] == f"(Constraint {expected})"


def test_a_generic_operator_is_defined_between_its_parameters():
    assert paragraphs("generic 5 rightassoc (_ both _)\nX both Y == X cross Y") == [
        "(Definition == both [X, Y] (Display product [X, Y]))"
    ]


@pytest.mark.parametrize("text", [r"\begin{class}{Lamp} \end{class}", r"\begin{circus} \circchannel c \end{circus}"])
def test_other_languages_get_one_message(text):
    [diagnostic] = document(zed("(") + text + text).diagnostics
    assert ("Object-Z" if "class" in text else "Circus") in diagnostic.message


def test_lines_that_start_a_paragraph():
    paragraph = [r"\begin{zed}", "┌ S", "schema S", "axdef", "[A, B]", "x == 1", "P[X] == X", "T ::= a", r"S \defs T"]
    commands = ["let x == 1", "do S[x := 1]", "; Op", "eval a ==> b", "% x == 1", "expect (a == 1) in S", "show S"]
    assert all(map(starts_paragraph, [*paragraph, "%%inop + 3", "S =^= T"]))
    assert not any(map(starts_paragraph, commands))


def test_completeness():
    assert all(map(is_complete, ['eval "("', "eval 1 % (", zed("("), "┌ S └", "schema S\nx : X\nend", "eval a < b"]))
    unfinished = ["eval (1", r"; S[x := \{1\}", "\\begin{zed}\n% \\end{zed}", "┌ S", "schema S\nx < end", "eval <<1"]
    assert not any(map(is_complete, unfinished))
