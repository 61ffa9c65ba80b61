"""Habits of reports and of other tools, each beside the plain Z that it means."""

import pytest

from tests.syntax.shapes import document, paragraphs, zed
from zanim.syntax.converting import convert

HABITS = [
    (r"n == f<a, b>", "n == f ⟨a, b⟩"),
    (r"f<>=<> \\ <a> = rev <a> \\ g <<a>, <b>> = \# <a>", "f ⟨⟩ = ⟨⟩\n⟨a⟩ = rev ⟨a⟩\ng ⟨⟨a⟩, ⟨b⟩⟩ = # ⟨a⟩"),
    (r"a < b > c \\ a <> b \\ a < b > -c \\ a < b \land c > d", "a < b > c\na ≠ b\na < b > (-c)\n(a < b) ∧ (c > d)"),
    (r"[A] [B], [C, D]", "[A, B, C, D]"),
    (r"[Stra\ss e, Gr{\"o}{\ss}e, Endere\c co, Li\c{c}\~ao, Pa\'\i s]", "[Straße, Größe, Endereço, Lição, País]"),
    (r"\'area == \"{U}bung", "área == Übung"),
    (r"Dim\_ SP\_ 1 == \hat{a} + \bar b + x\textsubscript{2}", "Dim_SP_1 == â + b̄ + x₂"),
    (r"\Phi Room \defs \Phi~Lamp'", "ΦRoom ≙ ΦLamp'"),
    (r"s == \nat^+ \cup \mathbb{Z}^{+} \cup \mathds{N}_0", "s == ℕ₁ ∪ ℕ₁ ∪ ℕ"),
    (r"b \corresponds [\![ r (\!| s |\!) ]\!]", "b ≙ ⟦r⦇s⦈⟧"),
    (r"T ::= \mbox{not lit} | dim \langle\!\langle \nat \rangle\!\rangle", "T ::= not_lit | dim⟪ℕ⟫"),
    (r"T ::= ``All~on'' | `All off' | 'Some\_on'", 'T ::= "All on" | "All off" | "Some_on"'),
    (r"x' = 'a b' \land y ' = z'", "x' = \"a b\" ∧ y' = z'"),
    (r"a == 1 & \mbox{the least level} \\ b == 2 \text{ (in watts)}", "a == 1\nb == 2"),
    (r"a == \rule{1em}{0pt} \tab 1 \pause \\ \uncover<2->{b == \alert{2}}", "a == 1\nb == 2"),
    (
        r"b == \lblot x : 1; y : 2 \rblot \\ c == \langle x \Rrightarrow 1 \rangle",
        "b == ⦉x == 1, y == 2⦊\nc == ⦉x == 1⦊",
    ),
    ("𝑆 ≙ [𝚫𝑇; ℎ ： ℕ │ ℎ ＝ 𝑓（1）]", "S ≙ [ΔT; h : ℕ | h = f(1)]"),
    (r"a == f~\text{full power}", "a == f full power"),
]


@pytest.mark.parametrize(("habit", "plain"), HABITS)
def test_a_habit_is_read_as_meant(habit, plain):
    assert paragraphs(zed(habit)) == paragraphs(plain)
    for markup in ("latex", "unicode", "ascii"):
        assert paragraphs(convert(document(zed(habit)), markup)) == paragraphs(plain)


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        (r"\begin{schema}[X]{AddLamp} x : X \end{schema}", 0),
        (r"\begin{schema}{\textit{Add}Lamp}[X] x : X \end{schema}", 0),
        (r"\begin{schema}{Add Lamp}[X] x : X \end{schema}", 1),
    ],
)
def test_headings(text, warnings):
    read = document(text)
    assert [diagnostic.severity for diagnostic in read.diagnostics] == ["warning"] * warnings
    assert paragraphs(convert(read, "ascii")) == paragraphs("schema AddLamp[X]\nx : X\nend")


def test_a_definition_with_another_symbol_draws_a_warning():
    read = document(zed(r"Level \equiv 1 \upto 9"))
    assert [diagnostic.severity for diagnostic in read.diagnostics] == ["warning"]
    assert paragraphs(convert(read, "ascii")) == paragraphs("Level == 1 .. 9")


def test_definitions_in_prose_are_read_only_if_a_box_needs_them():
    prose = r"Take $[LAMP]$, \(Lit == \power LAMP\), $Spare == 2$ and $N == 3$. "
    box = r"\begin{schema}{Room} lit : Lit \\ N : \nat \end{schema}"
    assert paragraphs(prose + box) == paragraphs(zed(r"[LAMP] \\ Lit == \power LAMP") + box)


@pytest.mark.parametrize(
    "listing",
    [
        r"\begin{spverbatim} \begin{zed} ] \end{zed} \end{spverbatim}",
        r"\lstnewenvironment{code}{}{} \begin{code} \begin{zed} ] \end{zed} \end{code}",
        r"\string\begin{axdef} or \mintinline{tex}{\begin{schema}}",
    ],
)
def test_a_listing_holds_no_z(listing):
    assert paragraphs(listing + zed("[A]")) == paragraphs("[A]")


def test_a_macro_that_draws_signs_is_a_name_where_it_is_introduced():
    macros = r"\def\off{0} \def\dim{-} \def\Lamps{\mathcal{P}} \def\Room{R^{*}} \def\abs#1{|#1|} \def\rest{a | b}"
    text = zed(r"[A, \Lamps] \\ T ::= \off | \dim | \rest") + r"\begin{schema}{\Room} \abs : \{\off\} \end{schema}"
    assert paragraphs(macros + text) == paragraphs(text.replace(r"\rest", "a | b"))


def test_a_theorem_of_plain_words_is_prose():
    assert paragraphs(zed("[A]") + r"\begin{theorem}{One} Dim preserva Inv. \end{theorem}") == paragraphs("[A]")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (r"n = |s|", r"write \# S"),
        (r"t = s / \{a\}", r"\setminus"),
        (r"s = \{1, \ldots, 9\}", r"1 \upto n"),
        (r"n = m \% 2", "write mod"),
        (r"n = 1 // one", "starts with %"),
        (r"n = \begin{cases} 1 & a \\ 2 & b \end{cases}", r"write \IF"),
        ("[A]\n%%inrel _ likes _", "just the operators' words"),
        (r"T := on | off", "T ::= a | b"),
        (r"S \defs [A, A' | true]", "separated by `;`"),
    ],
)
def test_a_habit_that_is_not_z_gets_advice(text, advice):
    [diagnostic] = document(zed(text)).diagnostics
    assert advice in " ".join((diagnostic.message, *diagnostic.notes))
