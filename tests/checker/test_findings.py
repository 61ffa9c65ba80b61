"""The tables that the engine lowers the tree by."""

from hypothesis import given, settings
from hypothesis import strategies as st

from zanim.checker.mentions import subterms
from zanim.checker.types import INTEGER, TEXT, Given, Parameter, Power, parts
from zanim.checker.unification import FAULTY
from zanim.syntax import nodes
from zanim.syntax.diagnostics import ZanimError
from zanim.syntax.rendering import render


def by_text(table):
    return {term.span.text: found for term, found in table.items()}


def test_inferred_types_reach_every_term(depot):
    findings = depot.specification.check_predicate(depot.term('{"a"} ∪ ∅ ⊆ VAN ∧ "b" = "b"')).findings
    types = by_text(findings.types)
    assert (types['"a"'], types["∅"], types['"b"']) == (Given("VAN"), Power(Given("VAN")), TEXT)
    assert by_text(findings.references)["∪"].actuals == (Given("VAN"),)


def test_a_predicate_has_no_type_unless_it_is_a_schema(depot):
    checked = depot.specification.check_predicate(depot.term("∀ Address • ¬ Address ∨ flat > 0"))
    assert checked.type is None
    assert {type(term) for term in checked.findings.types} == {nodes.SchemaText, nodes.Name, nodes.Constant}
    assert set(by_text(checked.findings.references)) == {"Address", ">"}


def test_a_reference_takes_a_name_apart(z):
    checked = z.accept("Box[X] ≙ [item : X]")
    term = checked.term("ΞBox'[ℕ]")
    reference = checked.specification.check_schema(term).findings.references[term]
    assert reference == (checked.specification.globals["Box"], (INTEGER,), "Ξ", "'")


def test_a_generic_box_refers_to_its_own_names_at_its_own_parameters(z):
    findings = z.accept("gendef [X]\n none : ℙ X\nwhere\n none = {}\nend").specification.findings
    assert by_text(findings.references)["none"].actuals == (Parameter("X"),)
    assert by_text(findings.types)["{}"] == Power(Parameter("X"))


def test_instantiations_are_told_from_applications(z):
    findings = z.specification.check_expression(z.term("seq (1 .. 2) ∪ (ℕ ⇸ ℕ)")).findings
    assert {term.operator.text for term in findings.instantiations} == {"seq", "⇸"}


def test_a_dialects_term_is_read_as_the_standard_one(z):
    term = z.term("succ ⨟ succ")
    findings = z.specification.check_expression(term).findings
    assert findings.references[findings.readings[term].operator].target.name == "⨾"


def test_a_theorem_is_read_as_closed(depot):
    specification = depot.accept("⊢? fuel ≥ 0 ∨ ¬ Depot").specification
    closed = specification.findings.readings[specification.paragraphs[-1].predicate]
    assert closed.kind == "∀"
    assert specification.findings.types[closed.text].element == specification.signature("Depot")


def test_a_misspelling_in_a_theorem_is_not_a_free_variable(depot):
    assert depot.check("⊢? Depot ⇒ feul ≥ 0").codes == ["undefined-name"]


ATOMS = [
    *("1", "x", "x'", "∅", "⟨⟩", '"a"', "true", "sent", "VAN", "ℕ", "flat", "succ", "dom", "count", "nothing"),
    *("Address", "Address'", "ΞDepot", "θAddress"),
]
FORMS = [
    *(f"(%s {symbol} %s)" for symbol in "∪↦⇸+⊕⩤⁀⨾∖×=∈∉⊆<∧∨⨟⨠⨡,"),
    *("(%s (%s))", "{%s, %s}", "{%s}", "⟨%s⟩", "(%s).flat", "(%s).1", "(ℙ %s)", "(%s)∼", "(¬ %s)", "(pre %s)"),
    *("{x : %s | %s}", "(λ x : %s • %s)", "(μ x : %s)", "(∃ x : %s • %s)", "(∀ Address • %s)", "[x : %s | %s]"),
    *("(let x == %s • %s)", "(if %s then %s else %s)", "⦉flat == %s⦊", "(%s ⧹ (flat))", "(%s)[flat := %s]"),
]


def forms_of(inner):
    return st.sampled_from(FORMS).flatmap(lambda form: st.tuples(*[inner] * form.count("%s")).map(form.__mod__))


@settings(derandomize=True, deadline=None, database=None, max_examples=400)
@given(st.recursive(st.sampled_from(ATOMS), forms_of, max_leaves=6))
def test_any_term_gets_located_errors_or_complete_findings(depot, text):
    term = depot.term(text)
    for check in (depot.specification.check_expression, depot.specification.check_predicate):
        try:
            findings = check(term, {"x": INTEGER}).findings
        except ZanimError as error:
            assert all("term:1:" in render(diagnostic) for diagnostic in error.diagnostics)
            continue
        assert not any(FAULTY in parts(type_) for type_ in findings.types.values())
        waiting = [term]
        while waiting:
            written = waiting.pop()
            part = findings.readings.get(written, written)
            if isinstance(part, nodes.Name) and part.text not in ("=", "∈"):
                assert part in findings.types
            waiting += subterms(part)
