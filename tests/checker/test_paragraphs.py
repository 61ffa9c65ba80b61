"""Global definitions: their order, their generic parameters, and what happens to those with mistakes."""

import pytest

from zanim.checker.specification import load
from zanim.checker.types import INTEGER, Power, Product
from zanim.syntax.diagnostics import UnreadableError

SWAP = """
    gendef [X, Y]
      swap : X × Y → Y × X
    where
      ∀ x : X; y : Y • swap(x, y) = (y, x)
    end
"""


def test_generic_parameters_are_inferred_or_given(z):
    checked = z.accept(SWAP)
    assert checked.type_of("swap(1, {2})") == "ℙ ℤ × ℤ"
    assert checked.type_of("dom swap[ℕ, ℙ ℕ]") == "ℙ (ℤ × ℙ ℤ)"
    assert checked.mistakes("swap[ℕ, ℕ](1, {2}) = (1, 1)")


def test_a_formal_parameter_is_no_particular_set(z):
    assert z.check("Big[X] == {x : X | x > 1}").codes == ["type-mismatch"]


def test_users_operators(z):
    checked = z.accept(r"""
        %%inop \twice 3
        %%inrel \meets
        %%ingen \both
        %%pregen \opt
        \begin{gendef}[X]
          \_ \twice \_ : X \cross X \fun \seq X \\
          \_ \meets \_ : \power X \rel \power X
        \end{gendef}
        \begin{zed} X \both Y == \power X \cross \power Y \\ \opt X == \{ s : \power X | \# s \leq 1 \} \end{zed}
    """)
    assert checked.type_of(r"1 \twice 2") == "ℙ (ℤ × ℤ)"
    assert checked.type_of(r"\opt \nat \both \nat") == "ℙ (ℙ (ℙ ℤ) × ℙ ℤ)"
    assert not checked.mistakes(r"\{1\} \meets \nat")
    assert checked.mistakes(r"1 \meets \nat")


def test_a_function_operator_defined_by_a_generic_abbreviation_is_applied(z):
    checked = z.accept(r"""
        %%inop \keep 3
        \begin{zed} (\_ \keep \_)[X, Y] == first[X, Y] \end{zed}
    """)
    assert checked.type_of(r"1 \keep \{2\}") == "ℤ"


def test_free_types_may_refer_to_one_another(z):
    found = z.accept("Tree ::= leaf | fork⟪ℕ × Forest⟫\nForest ::= trees⟪seq Tree⟫").specification.globals
    tree, forest = found["Tree"].type.element, found["Forest"].type.element
    assert tree.branches == [("leaf", None), ("fork", Product((INTEGER, forest)))]
    assert forest.branches == [("trees", Power(Product((INTEGER, tree))))]


def test_axiomatic_boxes_may_refer_to_one_another(z):
    box = "axdef\n {0} : ℙ ℕ\nwhere\n ∀ n : ℕ • n + 1 ∈ {0} ⇔ n ∈ {1}\nend\n"
    assert z.accept(box.format("odd", "even") + box.format("even", "odd")).type_of("odd ∪ even") == "ℙ ℤ"


def test_names_from_a_schema_included_in_a_later_box(z):
    assert z.accept("n == top + 1\nLimits ≙ [top : ℕ]\naxdef\n Limits\nend").type_of("n") == "ℤ"


def test_predicates_settle_a_type_that_a_declaration_leaves_open(z):
    assert z.accept("axdef\n some : ℙ ∅\nwhere\n 1 ∉ some\nend").type_of("some") == "ℙ ℤ"
    assert z.check("axdef\n some : ℙ ∅\nend").codes == ["undetermined-type"]


def test_globals_keep_the_order_of_the_text(z):
    assert list(z.accept("a == b\n[C]\nb == C").specification.globals) == ["a", "C", "b"]


def test_a_long_chain_of_forward_references(z):
    text = "\n".join(f"n{index} == n{index + 1} + 1" for index in range(1500)) + "\nn1500 == 0"
    assert z.accept(text).type_of("n0") == "ℤ"


def test_long_runs_of_conjuncts_and_items(z):
    conjuncts = " ∧ ".join(f"x ≠ {index}" for index in range(3000))
    items = ", ".join(f'"n{index}" ↦ {index}' for index in range(3000))
    assert z.accept(f"S ≙ [x : ℕ | {conjuncts}]\ntable == {{{items}}}").type_of("ran table") == "ℙ ℤ"


def test_a_toolkit_name_means_a_later_definition_only_where_it_must(z):
    checked = z.accept("a == max {1}\nb == max + 1\nmax == 10")
    references = checked.specification.findings.references
    assert [found.target.kind for name, found in references.items() if name.text == "max"] == [
        "toolkit",
        "abbreviation",
    ]


def test_a_latex_command_outlives_a_variable_of_its_name(z):
    z.accept(r"\begin{schema}{S} id, dom : \nat \where (id, dom) \in \id (\dom succ) \end{schema}")
    z.accept(r"\begin{schema}{S} \min : \nat \where \min < 3 \end{schema}")


def test_an_open_abbreviation_is_used_at_many_types(depot):
    checked = depot.accept('none == {}\nada == "Ada"\nbadge == ⦉name == "Ada"⦊')
    assert checked.type_of("(VAN ∪ none ∪ {ada}, PARCEL ∪ none ∪ {ada, badge.name})") == "ℙ VAN × ℙ PARCEL"
    assert checked.type_of("{badge}") == "ℙ [name : string]"
    assert checked.mistakes("ada ∈ STATUS")
    assert checked.mistakes("badge.name = 1")


def test_a_set_of_bindings_in_braces_stays_a_display(z):
    assert z.accept("few == {⦉x == 1⦊}").type_of("{few}") == "ℙ (ℙ [x : ℤ])"


@pytest.mark.parametrize("text", ["[VAN]", "[VAN, BIKE]", "STATUS ::= waiting | sent", "Address == [street:ℕ; flat:ℕ]"])
def test_a_repetition_changes_nothing(depot, text):
    checked = depot.check(text)
    assert checked.codes == []
    assert depot.specification.globals.items() <= checked.specification.globals.items()


@pytest.mark.parametrize("text", ["VAN == ℕ", "[STATUS]", "MOOD ::= sent", "Address ≙ [street : ℕ; flat : ℕ₁]"])
def test_a_redefinition_is_refused_and_the_first_stays(depot, text):
    checked = depot.check(text)
    assert checked.codes == ["duplicate-name"]
    assert "first defined at spec:" in checked.diagnostics[0].notes[0]
    assert checked.specification.globals == depot.specification.globals


def test_only_sound_paragraphs_are_kept(z):
    checked = z.check("a == f 1\naxdef\n f : ℕ → ℕ\nwhere\n f = 1\nend\nb == 2\nc == a + b")
    assert checked.codes == ["type-mismatch"]
    assert list(checked.specification.globals) == ["b"]
    assert len(checked.specification.paragraphs) == 1


def test_extending_leaves_the_original_alone(depot):
    before = dict(depot.specification.globals), len(depot.specification.findings.types)
    depot.accept("spare == VAN")
    assert (depot.specification.globals, len(depot.specification.findings.types)) == before


def test_files_are_loaded_as_one_text(tmp_path):
    first, second = tmp_path / "first.tex", tmp_path / "second.tex"
    first.write_text("%%inop \\near 3\n\\begin{axdef} \\_ \\near \\_ : SPOT \\cross SPOT \\fun \\nat \\end{axdef}")
    second.write_text("\\begin{zed} [SPOT] \\\\ \\forall s : SPOT @ s \\near s = 0 \\end{zed}")
    specification, diagnostics = load([first, second])
    assert diagnostics == ()
    assert [file.name for file in specification.files] == ["first.tex", "second.tex"]
    with pytest.raises(UnreadableError):
        load([tmp_path / "absent.tex"], specification)


def test_types_that_square_in_size_are_refused(z):
    text = "P0[X] == X × X\n" + "\n".join(f"P{index + 1}[X] == P{index}[P{index}[X]]" for index in range(9))
    [error] = z.check(text).diagnostics
    assert (error.code, error.span.text) == ("too-deep", "P4")
