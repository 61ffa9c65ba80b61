"""Sections that define the same name."""

DRAFTS = """
section base
[LAMP]
section first parents base
level == 1
Room ≙ [n : ℕ | n = level]
section second parents base
level == {2}
Room ≙ [lamp : LAMP]
"""


def test_sections_that_agree_run_together(z):
    checked = z.check("section a\n[X]\nn == 1\nsection b\n[X, Y]\nn == 1\nm == n")
    assert (checked.codes, [*checked.specification.globals]) == ([], ["X", "n", "Y", "m"])


def test_the_last_section_runs_and_the_other_is_named(z):
    checked = z.check(DRAFTS)
    assert checked.codes == ["section-left-out"]
    assert "section first" in checked.diagnostics[0].message
    assert (checked.type_of("level"), checked.components("Room")) == ("ℙ ℤ", "lamp : LAMP")


def test_a_section_sees_its_own_ancestors(z):
    assert z.accept(DRAFTS + "section third parents first\nnext == level + 1").components("Room") == "n : ℤ"


def test_the_same_words_may_mean_another_thing_in_another_section(z):
    assert z.accept("section a\nn == 1\nm == n\nsection b\nn == {1}\nm == n").type_of("m") == "ℙ ℤ"


def test_every_section_is_checked_and_a_shared_mistake_is_reported_once(z):
    text = DRAFTS.replace("[LAMP]", "[LAMP]\nbad == 1 + {1}").replace("n = level", "n ∈ level")
    assert z.check(text).codes == ["type-mismatch", "section-left-out", "type-mismatch"]


def test_a_name_cannot_be_inherited_twice(z):
    assert z.check(DRAFTS + "section both parents first, second").codes == ["duplicate-name"] * 2
