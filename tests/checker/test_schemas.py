"""The signatures of the schema calculus."""

import pytest

from zanim.syntax.diagnostics import ZanimError


@pytest.fixture(scope="module")
def tank(z):
    return z.accept("""
        Tank ≙ [level : ℕ]
        Fill ≙ [ΔTank; in? : ℕ; spilt! : ℕ | level' + spilt! = level + in?]
        Mop ≙ [spilt? : ℕ; cloths! : ℙ ℕ]
        Shelf[X] ≙ [things : ℙ X]
    """)


@pytest.mark.parametrize(
    ("schema", "components"),
    [
        ("Tank'", "level' : ℤ"),
        ("Tank₁", "level₁ : ℤ"),
        ("ΞTank", "level : ℤ; level' : ℤ"),
        ("(Tank ∧ Mop)'", "cloths!' : ℙ ℤ; level' : ℤ; spilt?' : ℤ"),
        ("Tank ⇒ ¬ Tank'", "level : ℤ; level' : ℤ"),
        ("pre Fill", "in? : ℤ; level : ℤ"),
        ("Fill ⧹ (in?, spilt!)", "level : ℤ; level' : ℤ"),
        ("Fill ∖ (in?, spilt!)", "level : ℤ; level' : ℤ"),
        ("Fill ⨡ Tank", "level : ℤ"),
        ("Tank' ⨟ Fill", "in? : ℤ; level' : ℤ; spilt! : ℤ"),
        ("Tank' ⨾ Fill", "in? : ℤ; level' : ℤ; spilt! : ℤ"),
        ("Fill ⨠ Mop", "cloths! : ℙ ℤ; in? : ℤ; level : ℤ; level' : ℤ"),
        ("∃ ΔTank; other : ℕ • Fill", "in? : ℤ; spilt! : ℤ"),
        ("Mop[cloths!/spilt?, spilt?/cloths!]", "cloths! : ℤ; spilt? : ℙ ℤ"),
        ("(ΔTank)[level/level']", "level : ℤ"),
        ("Fill[in? := 1, level := 2]", "level' : ℤ; spilt! : ℤ"),
        ("ΔShelf[ℕ]", "things : ℙ ℤ; things' : ℙ ℤ"),
        ("[Shelf | things = {{1}}]", "things : ℙ (ℙ ℤ)"),
        ("[{⦉a == 1⦊}; b == {1} | a ∈ b]", "a : ℤ; b : ℙ ℤ"),
        ("let top == 3 • [level : 0 .. top]", "level : ℤ"),
    ],
)
def test_signature(tank, schema, components):
    assert tank.components(schema) == components


@pytest.mark.parametrize(
    ("schema", "code"),
    [
        ("Tank ∨ [level : ℙ ℕ]", "incompatible-declarations"),
        ("Fill ⨟ [level : ℙ ℕ]", "incompatible-declarations"),
        ("Fill ⨠ [spilt? : ℙ ℕ]", "incompatible-declarations"),
        ("∀ level : ℙ ℕ • Tank", "incompatible-declarations"),
        ("Mop[spilt?/cloths!]", "incompatible-declarations"),
        ("Tank ⧹ (depth)", "no-such-component"),
        ("Tank[a/depth]", "no-such-component"),
        ("Fill[in? := {1}]", "type-mismatch"),
        ("Fill[in? := 1, in? := 2]", "duplicate-name"),
        ("Fill[in? := level]", "undefined-name"),
        ("[x : ℕ | Tank]", "undefined-name"),
        ("[Tank | θTank' = θTank]", "undefined-name"),
        ("[level : ℙ ℕ | Tank]", "type-mismatch"),
        ("ΔNowhere", "undefined-name"),
        ("Shelf[ℕ, ℕ]", "generic-parameters"),
        ("{1}", "not-a-schema"),
        ("Tank ∧ 1 < 2", "not-an-expression"),
    ],
)
def test_mistake(tank, schema, code):
    with pytest.raises(ZanimError) as raised:
        tank.components(schema)
    assert [diagnostic.code for diagnostic in raised.value.diagnostics] == [code]


def test_assigning_to_a_missing_variable_warns_and_names_the_nearest(tank):
    checked = tank.specification.check_schema(tank.term("Fill[in := 1]"))
    [warning] = checked.warnings
    assert (warning.code, warning.notes) == ("ignored-assignment", ("did you mean `in?`?",))
    assert checked.type.element == tank.specification.signature("Fill")


def test_the_nearest_variable_is_named_however_far_it_is(tank):
    [warning] = tank.specification.check_schema(tank.term("Fill[litres? := 1]")).warnings
    assert warning.notes == ("did you mean `in?`?",)


def test_a_schema_as_a_predicate_may_use_global_constants(tank):
    assert tank.mistakes("Tank")
    assert not tank.accept("axdef\n level : ℕ\nend").mistakes("Tank ∧ θTank ∈ Tank")


def test_the_users_own_delta_is_used_even_before_its_definition(z):
    checked = z.accept("S ≙ [x : ℕ]\nOp ≙ [ΔS]\nΔS ≙ [S; S'; who? : ℕ]")
    assert checked.components("Op") == "who? : ℤ; x : ℤ; x' : ℤ"


def test_only_schemas_have_signatures(depot):
    assert [name for name in depot.specification.globals if depot.specification.signature(name)] == ["Address", "Depot"]
