"""Scripts that both zanim and Jaza can play, made from the shipped scheduler and from searches.tex."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

_SCHEDULER = Path(__file__).parent.parent / "specs" / "scheduler" / "scheduler.tex"
_SEARCHES = Path(__file__).with_name("searches.tex")
_LIMITS = ("set setsize 100000000", "set searchsize 100000000000")
_BOX = re.compile(r"\\input\{(.*?)\}|\\begin\{(zed|schema)\}.*?\\end\{\2\}", re.DOTALL)


class Workload(NamedTuple):
    """`answers` has, for each step, None if it is refused, or else the outputs that it must give."""

    name: str
    specification: str
    steps: list[str]
    answers: list[dict[str, int] | None]

    def written_to(self, folder: Path) -> Path:
        folder.mkdir(parents=True)
        (folder / "workload.zed").write_text(self.specification, encoding="utf-8")
        lines = [*_LIMITS, "load workload.zed"]
        for step, answer in zip(self.steps, self.answers, strict=True):
            lines += [step] if answer is not None else [step, "undo"]
        script = folder / "workload.jaza"
        script.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return script


def _boxes(path: Path) -> str:
    """The Z of a document and of those it takes in, since Jaza does not follow `\\input`."""
    found = _BOX.finditer(path.read_text(encoding="utf-8"))
    return "\n".join(_boxes(path.parent / f"{box[1]}.tex") if box[1] else box[0] for box in found)


# Both tools report these sizes after the last step, which lets their states be compared.
_TALLY = r"""
\begin{schema}{Tally}
  \Xi GlobalView; \Xi PermissionAssignment \\
  people!, meetings!, attending!, rights! : \nat
\where
  people! = \# Person \land meetings! = \# Meeting \land rights! = \# perm\_Assignment \\
  attending! = \# \{ m : Meeting; p : Person | p \in participants(m) \}
\end{schema}
"""
_RIGHTS_OF_A_USER, _RIGHTS_OF_THE_STAFF = 8, 60


def _inserted(text: str, after: str, addition: str) -> str:
    if after not in text:
        raise LookupError(f"the scheduler no longer says {after}")
    return text.replace(after, after + addition, 1)


def scheduler(users: int, meetings: int) -> Workload:
    """Each meeting is created by one user and joined by another, who is refused when they try to cancel it.

    Every other meeting is then cancelled by its owner.
    """
    text = _boxes(_SCHEDULER) + _TALLY
    tables = {
        "accessRights": r'"id{0}" \mapsto "u{0}"',
        r"session\_User": r'"s{0}" \mapsto "u{0}"',
        r"session\_Role": r'SystemUser \mapsto "s{0}"',
    }
    for table, entry in tables.items():
        text = _inserted(text, rf"{table} = \{{ ", "".join(f"{entry.format(user)},\n    " for user in range(users)))
    # This follows from the rest of the guard, but Jaza cannot find the permission without it.
    text = _inserted(text, r"role? \mapsto session? \in session\_Role", r" \land permission? \in permission")

    def person(user: int) -> str:
        return rf'\lblot name == "u{user % users}" \rblot'

    people = min(users, meetings + 1)
    plays = [("do Init", True)]
    plays += [(f'; SecurePersonAddPerson2[session? := "sess3", person? := {person(u)}]', True) for u in range(people)]
    for number in range(meetings):
        meeting = rf"meeting? := \lblot start == {number}, duration == 30 \rblot"
        host, guest = (f'session? := "s{user % users}", {meeting}' for user in (number, number + 1))
        plays += [
            (f"; SecuremeetingcreateMeeting2[{host}, owner? := {person(number)}]", True),
            (f"; SecuremeetingLinkmeetingsOfParticipant2[{host}, person? := {person(number + 1)}]", True),
            (f"; Securemeetingcancel2[{guest}]", False),
            *[(f"; Securemeetingcancel2[{host}]", True)] * (number % 2),
        ]
    left = (meetings + 1) // 2
    rights = _RIGHTS_OF_THE_STAFF + _RIGHTS_OF_A_USER * users
    tally = {"people!": people, "meetings!": left, "attending!": 2 * left, "rights!": rights}
    answers: list[dict[str, int] | None] = [{} if allowed else None for _, allowed in plays]
    name = f"scheduler, {users:,} users, {meetings} meetings"
    return Workload(name, text, [*(step for step, _ in plays), "; Tally"], [*answers, tally])


def searches() -> list[Workload]:
    text = _boxes(_SEARCHES)
    jumbled = r"\langle 31, 4, 15, 9, 26, 5, 35, 8 \rangle"
    return [
        Workload("8 queens, all solutions", text, ["do Queens[n? := 8]"], [{"count!": 92}]),
        Workload("closure of a 1,000-node chain", text, ["do Reach[n? := 1000]"], [{"count!": 499_500}]),
        Workload("sort of 8, as a permutation", text, [f"do Sort[in? := {jumbled}]"], [{"least!": 4, "fourth!": 9}]),
    ]
