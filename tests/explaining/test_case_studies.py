"""The refusals of the scheduler and the hospital name their real causes, briefly."""

from pathlib import Path

import pytest

from tests.explaining.counter import flowing
from zanim.scenarios.playing import play_file
from zanim.scenarios.session import Session

ROOT = Path(__file__).parents[2]
SCHEDULER = f"include {ROOT / 'scenarios/scheduler/setup.zscn'}"
HOSPITAL = f"load {ROOT / 'specs/hospital/hospital.tex'}\ndo Init"
CHANGE = 'SecureMRChangeContentsP2[session? := "{}", x? := johnsRecord, newcontents? := "cured"]'


@pytest.mark.parametrize(
    ("start", "step", "culprit", "phrases"),
    [
        (
            SCHEDULER,
            'Securemeetingcancel2[session? := "sess3", meeting? := review]',
            "OwnerOnly",
            ['user? = "John"', '(owner(meeting?)).name = "Alice"'],
        ),
        (
            f"{SCHEDULER}\nAnyRole ≙ (NewSession ⧹ (role?)) ⨟ Securemeetingcancel2",
            'AnyRole[session? := "sess7", user? := "John", meeting? := review]',
            "OwnerOnly",
            ['(owner(meeting?)).name = "Alice"'],
        ),
        (
            SCHEDULER,
            'SecurePersonRemovePerson2[session? := "sess3", person? := alice]',
            "MeetingOwnerRel",
            ['"Alice"', "owner'"],
        ),
        (
            SCHEDULER,
            'AddRole[user? := "John", role? := Supervisor]',
            "RoleAssignment",
            ["roles_SSD'", '"John"', "SystemAdministrator"],
        ),
        (
            SCHEDULER,
            'AddSessionRole[session? := "sess4", role? := SystemUser]',
            "SessionRoles",
            ["roles_DSD'", '"sess4"', "Director"],
        ),
        (HOSPITAL, CHANGE.format("sess2"), "SameHospitalAsPatient", ['"RedCross"', 'userid? = "004"']),
        (
            HOSPITAL,
            CHANGE.format("sess3"),
            "SecureOperation",
            ["role? = Nurse", "to nothing with atm_action? = MRChangeContentsP1"],
        ),
    ],
    ids=["owner", "composition", "no owner", "static", "dynamic", "hospital", "permission"],
)
def test_a_refusal_names_its_real_cause_in_under_twenty_lines(tmp_path, start, step, culprit, phrases):
    script = tmp_path / "case.zscn"
    script.write_text(f"{start}\n; {step}", "utf-8")
    *_, last = play_file(Session(), script)
    explanation = last.step.explanation
    text = explanation.text()
    assert [cause.origins[0].schema for cause in explanation.culprits] == [culprit]
    assert [phrase for phrase in phrases if phrase not in flowing(text)] == [], text
    assert len(text.splitlines()) < 20, text
