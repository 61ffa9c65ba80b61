import pytest

from tests.examples.shipped import ROOT, SPECS, names, operations, zanim, zanim_json

# The kernel is checked within the documents that take it in, since they define its sets.
DOCUMENTS = [name for name in names(SPECS, "*.tex") if not name.startswith(("kernel/", "diagrams/"))]
TWO_USERS = ("--scope", "USER=2", "--invariant", "PolicyInv", "--inductive")


@pytest.mark.parametrize("document", DOCUMENTS)
def test_a_document_checks_without_a_warning(document):
    status, printed = zanim("check", SPECS / document)
    assert status == 0
    assert "warning" not in printed


def test_the_roles_meet_their_obligations():
    status, [result] = zanim_json("explore", SPECS / "marking/roles.tex", *TWO_USERS)
    assert (status, result["outcome"], result["complete"]) == (0, "ok", True)


def test_cover_for_the_headmaster_is_the_one_operation_that_fails_its_obligation():
    status, [result] = zanim_json("explore", SPECS / "marking/cover.tex", *TWO_USERS)
    assert (status, result["outcome"]) == (1, "violation")
    assert [operations(finding) for finding in result["findings"]] == [["AppointCover"]]


def test_the_marks_and_reports_meet_their_obligations():
    scopes = [f"--scope={scope}" for scope in ("USER=1", "UNIT=1", "SUBMISSION=1", "Z=0..1")]
    status, [result] = zanim_json(
        "explore", SPECS / "marking/marking.tex", *scopes, "--invariant", "SchoolInv", "--inductive"
    )
    assert (status, result["outcome"], result["complete"]) == (0, "ok", True)


def test_the_page_of_examples_links_to_every_folder():
    page = (ROOT / "docs/examples.md").read_text("utf-8")
    assert [folder.name for folder in SPECS.iterdir() if f"(../specs/{folder.name}" not in page] == []


def test_the_page_of_examples_loads_the_libraries_by_name(tmp_path):
    pytest.importorskip("termios")
    from tests.docs.transcripts import Player

    exchanges = Player(tmp_path).play((ROOT / "docs/examples.md").read_text("utf-8"))
    assert len(exchanges) == 2
    assert [str(exchange) for exchange in exchanges if not exchange.agrees] == []
