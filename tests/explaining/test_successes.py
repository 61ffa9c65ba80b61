"""What `why` says after a step that was allowed."""

from tests.explaining.counter import flowing


def test_hidden_variables_are_given_their_values(bank):
    assert flowing(bank.success('Withdraw[id? := "a", amount? := 20]')) == (
        "allowed: hidden variables: balance = 0 limit = 50 balance' = -20 limit' = 50"
    )


def test_the_branch_taken_is_named_with_its_guards(bank):
    assert bank.success('RobustWithdraw[id? := "z", amount? := 5]').splitlines() == [
        "allowed:",
        "  the branch Unknown applies (bank.zed:61, in RobustWithdraw)",
        '    id? ∉ dom accounts holds: id? = "z", dom accounts = {"a", "b"}',
    ]


def test_hidden_variables_are_found_inside_the_branch(bank):
    text = flowing(bank.success('RobustWithdraw[id? := "a", amount? := 5]'))
    assert "the branch Withdraw ∧ Success applies" in text
    assert "balance' = -5" in text


def test_a_composition_shows_what_changed_between_its_operations(bank):
    bank.define("Pass ≙ Join ⨟ Serve")
    assert flowing(bank.success('Pass[n? := "x"]')) == "allowed: between the composed operations: queue'' = ⟨\"x\"⟩"


def test_a_written_existential_is_given_its_witness(bank):
    bank.define("Known ≙ [ΞBank; n? : NAME | ∃ i : dom holder • holder i = n?]")
    assert 'i = "b"' in bank.success('Known[n? := "bob"]')


def test_a_step_with_nothing_to_show_says_so(bank):
    assert bank.success('Join[n? := "x"]') == "allowed: every predicate holds, and nothing is hidden"
