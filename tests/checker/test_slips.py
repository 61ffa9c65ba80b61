"""A slip of the kind that reports are full of gives one error, with advice."""

import pytest

from zanim.checker.ordering import Run
from zanim.syntax.diagnostics import ZanimError

ROOM = r"\begin{schema}{Room} lit : \power \nat; n : \nat \where %s \end{schema}"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (ROOM % r"\forall i : lit @ i > 0 \\ i < 9", "join its lines"),
        (ROOM % r"n > 0 ~and~ n < 9", r"write \land"),
        (ROOM % r"lit = \phi", r"write \emptyset"),
        (ROOM % r"lit = lit \ \{1\}", r"write \setminus"),
        (ROOM % r"n = 2 \times n", "write *"),
        (ROOM % r"lit = \ran lit \dres succ", r"write \ran (lit \dres succ)"),
        (ROOM % r"n = \# succ \rres lit", r"write \# (succ \rres lit)"),
        (ROOM % r"n = succ~succ(n)", "write succ(succ(n))"),
        (ROOM % r"succ = succ \oplus n \mapsto 1", r"write succ \oplus \{n \mapsto 1\}"),
        (ROOM % r"succ = succ \cup \{n, 1\}", r"write \{n \mapsto 1\}"),
        (ROOM % r"\{n, 1\} \in succ", "write (n, 1)"),
        (ROOM % "succ(n)' = 1", "f'(x)"),
        ("S ≙ [x : ℕ]\nT ≙ [ΔS | S' = S]", "include ΞS"),
        (ROOM % "n = n^2", "no powers"),
        (ROOM % r"lit = \{ i : n \in lit \}", "after a bar"),
        ("A ≙ [x : ℕ]\nBoth = A ∨ A\nAgain ≙ Both ∧ A", "to define a name"),
        ("MODE ::= on | off\nMODE ::= on | off | dim⟪ℕ⟫\nS ≙ [m : MODE | m = on]", "first defined at"),
        ("Level ≙ 1 .. 9\nS ≙ [x : Level]", "write =="),
        ("MODE = on | off\nS ≙ [m : MODE | m ∈ {on, off}]", "T ::= a | b"),
        (r"\begin{schema}{S} x : \nat \where x > 0 Next comes \begin{zed} T \defs S \end{zed}", r"add \end{schema}"),
    ],
)
def test_one_error_with_advice(z, text, advice):
    [diagnostic] = z.check(text).diagnostics
    assert advice in " ".join(diagnostic.notes)


def test_quoted_branches_leave_other_strings_alone(z):
    checked = z.accept('[NAME]\nREPORT ::= "ok" | "not found"\nS ≙ [n : NAME | n = "Ada"]')
    assert checked.type_of('{"ok", "not found"}') == "ℙ REPORT"


def test_booleans_are_supplied_once_and_only_if_undefined(z):
    supplied = z.accept(r"\begin{axdef} b : \bool \end{axdef}").accept(r"\begin{axdef} c : \mathbb{B} \end{axdef}")
    assert supplied.type_of("{b, c, true}") == "ℙ 𝔹"
    assert [*z.accept(r"\begin{zed} \bool ::= yes | no \end{zed}").specification.globals] == ["𝔹", "yes", "no"]


def test_a_changed_binding_names_a_component(z):
    assert z.check("S ≙ [x : ℕ]\nf == (λ S • θS[y := 0])").codes == ["no-such-component"]


def test_a_paragraph_with_many_forward_references_is_not_checked_for_each(z, monkeypatch):
    checks, check = [], Run._check
    monkeypatch.setattr(Run, "_check", lambda *arguments: checks.append(check(*arguments)))
    names = [f"a{number}" for number in range(200)]
    text = f"first == all\nall == {{{', '.join(names)}}}\n" + "".join(f"{name} == zero\n" for name in names)
    assert z.accept(text + "zero == 0").type_of("first") == "ℙ ℤ"
    assert len(checks) < 220
    assert z.check(text + "zero == # all").codes == ["circular-definition"]


@pytest.mark.parametrize("text", ["Dpot", "Dpot[fuel := 1]"])
def test_a_misspelt_schema_is_not_taken_for_an_element(depot, text):
    with pytest.raises(ZanimError) as raised:
        depot.components(text)
    assert raised.value.diagnostics[0].notes == ("did you mean `Depot`?",)
