"""Each mistake is reported once, in the user's words, with a hint where the slip is a classic."""

import pytest

from zanim.checker.wording import nearest

OPERATION = r"""
\begin{schema}{Load}
  %s \\ parcel? : PARCEL \\ van? : VAN
\where
  %s
\end{schema}
"""


def errors(checked):
    return [diagnostic for diagnostic in checked.diagnostics if diagnostic.severity == "error"]


def only_error(depot, predicate, state=r"\Delta Depot"):
    [error] = errors(depot.check(OPERATION % (state, predicate)))
    return error


def test_both_sides_are_labelled_in_the_users_words(depot):
    error = only_error(depot, r"loaded' = loaded \cup \{ parcel? \}")
    assert error.message == "the two sides of ∪ hold different things"
    assert [(label.span.text, label.text) for label in error.labels] == [
        ("loaded", "a set of PARCEL × VAN"),
        (r"\{ parcel? \}", "a set of PARCEL"),
    ]
    assert error.span == error.labels[1].span


@pytest.mark.parametrize(
    ("predicate", "hint"),
    [
        (r"loaded' = loaded \cup \{parcel?\}", r"\{parcel? \mapsto van?\}"),
        (r"loaded' = loaded \oplus parcel? \mapsto van?", r"\{parcel? \mapsto van?\}"),
        (r"loaded' = loaded \oplus \{parcel?, van?\}", r"\{parcel? \mapsto van?\}"),
        (r"loaded' = loaded \oplus \{van? \mapsto parcel?\}", "opposite ways round"),
        (r"loaded' = loaded \setminus \{parcel?\}", r"\{parcel?\} \ndres loaded"),
        (r"loaded' = loaded \ndres \{parcel?\}", r"\{parcel?\} \ndres loaded"),
        (r"\{parcel?\} \in stock", r"\{parcel?\} \subseteq stock"),
        (r"parcel? \subseteq stock", r"parcel? \in stock"),
        (r"parcel? \notin loaded", r"parcel? \notin \dom loaded"),
        (r"van? \in queue", r"van? \in \ran queue"),
        (r"stock' = stock \cup parcel?", r"\{parcel?\}"),
        (r"stock' = stock - \{parcel?\}", r"stock \setminus \{parcel?\}"),
        (r"queue' = queue \cat van?", r"\langle van? \rangle"),
        (r"\disjoint \{stock, stock'\}", r"\langle stock, stock' \rangle"),
        (r"queue' = \{van?, van?\}", r"\langle van?, van? \rangle"),
        ("stock' = {parcel?}", "LaTeX hides plain braces"),
        (r"loaded' = loaded \oplus { parcel? \mapsto van? }", "LaTeX hides plain braces"),
        (r"\ran \{1 \mapsto loaded\}~1 = VAN", "application groups to the left"),
        ("stock < 3", r"\# stock"),
        ("fuel' = 2~fuel", "2 * fuel"),
        ("loaded[parcel?] = van?", "loaded(parcel?)"),
        (r"fuel > 0 \rightarrow fuel' = 0", "implication is ⇒"),
        (r"\theta Depot' = Depot", r"\theta Depot"),
        ("parcel \\in stock", "did you mean `parcel?`?"),
        ("stcok' = stock", "did you mean `stock'`?"),
        ('sent = "sent"', "without the quotation marks"),
        (r"\lblot street == 1, flta == 2 \rblot \in Address", "did you mean `flat`?"),
        ("fuel' = fuel\n stock' = stock", r"\\ missing at the end of line 4"),
        ("loaded' = loaded\n stock' = stock", r"\\ missing at the end of line 4"),
        ("queue' = \\langle \\rangle\n fuel' = 0", r"\\ missing at the end of line 4"),
    ],
)
def test_hint(depot, predicate, hint):
    assert hint in "\n".join(only_error(depot, predicate).notes)


def test_lines_that_run_together_and_still_type_check_get_a_warning(depot):
    checked = depot.accept(OPERATION % ("Depot'", "stock' = \\emptyset\n loaded' = \\emptyset"))
    assert checked.codes == ["missing-line-break"]


@pytest.mark.parametrize(
    ("state", "predicate", "hint"),
    [
        ("Depot", r"fuel' = fuel \\ stock' = stock", "include ΔDepot in place of Depot"),
        ("Depot'", r"fuel = 0 \\ stock = \emptyset", "is a prime missing?"),
        ("Address", r"fuel' = fuel \\ stock' = stock", "`fuel` belongs to Depot"),
        (r"\Delta Depo", r"fuel' = fuel \\ count = 0", "did you mean `Depot`?"),
        ("tyres : P~VAN", "tyres = tyres", r"write \power"),
        ("tyre : TYRE", "tyre = tyre", "introduce it with [TYRE]"),
    ],
)
def test_a_wrong_inclusion_is_one_mistake(depot, state, predicate, hint):
    assert hint in "\n".join(only_error(depot, predicate, state).notes)


def test_hints_follow_the_markup(depot):
    assert depot.mistakes("VAN ∈ VAN")[0].notes == ("for a subset, write VAN ⊆ VAN",)
    assert depot.mistakes("VAN in VAN")[0].notes == ("for a subset, write VAN subseteq VAN",)


def test_a_forgotten_variable_is_not_mistaken_for_the_toolkits_function(z):
    assert "no variable `count` is declared" in z.mistakes("count < 3")[0].labels[0].text


def test_independent_mistakes_are_all_reported_in_the_order_of_the_text(z):
    checked = z.check("""
        a == b + {1}
        S ≙ [x : ℕ | x = {1} ∧ x ∈ x]
        b == missing
        T ≙ S ⧹ (y)
    """)
    assert [(each.span.line, each.code) for each in checked.diagnostics] == [
        (1, "type-mismatch"),
        (2, "type-mismatch"),
        (2, "type-mismatch"),
        (3, "undefined-name"),
        (4, "no-such-component"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "S ≙ [x : THING]\nT ≙ [S; y : ℙ THING | x ∈ y ∧ x.a = 1]",
        "S ≙ [Lost; x : ℕ | y < x]\nT ≙ [ΔS | y' = y ∧ θS' = θS]\nU ≙ pre T ⧹ (y)\n⊢? T ⇒ y > 0",
        "S ≙ [x : ℕ | x = ]\nT ≙ [ΞS | x > 0]\nn == # S",
        "a == b\nb == a\nc == a + b",
        "A ::= on | off\nB ::= up | off\nS ≙ [a : A; b : B | a = off ∧ b = off]",
        "S ≙ [x : ℕ | x < ceiling]\nT ≙ [y : ℕ | y < ceiling]",
        "S ≙ [x : ℕ] ∧ [x : ℙ ℕ]\nT ≙ [S | x = 1 ∧ x = {1}]",
        "S ≙ [x : THING]\n⊢? S ⇒ x = x",
    ],
)
def test_one_mistake_causes_no_others(z, text):
    assert len(errors(z.check(text))) == 1


def test_a_schema_with_a_mistake_still_has_its_signature(z):
    assert z.check("S ≙ [x : ℕ | x = {1}]\nT ≙ [S | x ⊆ ℕ]").codes == ["type-mismatch", "type-mismatch"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("balnace", "balance"), ("Balance'", "balance'"), ("amount", "amount?"), ("onwer", "owner"), ("rate", None)],
)
def test_nearest(name, expected):
    assert nearest(name, ["balance", "balance'", "amount?", "owner", "x"]) == expected


def test_an_unquoted_element_at_the_prompt(depot):
    assert depot.mistakes("Bedford ∈ VAN")[0].notes == ('an element of a given set is written in quotes: "Bedford"',)
    assert depot.check("b == {Bedford} ∪ VAN").diagnostics[0].notes == ()
