"""Long predicates are broken and cut between their parts."""

from zanim.solver.reasons.wrapping import clipped, wrapped

LONG = '∀ visitor : visitors | (visitor, "the front door") ∈ passes • (visitor, host(visitor)) ∈ escorts'


def test_a_line_breaks_outside_brackets_and_strings():
    assert wrapped(LONG, 1) == [
        '  ∀ visitor : visitors | (visitor, "the front door") ∈ passes •',
        "    (visitor, host(visitor)) ∈ escorts",
    ]


def test_a_word_that_is_too_long_is_left_whole():
    assert wrapped(f"x = {'y' * 100} ∧ z", 0) == ["x =", f"  {'y' * 100}", "  ∧ z"]


def test_a_cut_falls_between_parts():
    assert clipped(LONG, 80) == '∀ visitor : visitors | (visitor, "the front door") ∈ passes • ...'
    assert clipped("y" * 100, 20) == "y" * 16 + " ..."
    assert clipped(LONG) == LONG
