"""A folder that holds club.zed, in which a test writes scripts and plays them."""

import shutil
from pathlib import Path

from zanim.reports.json_lines import full_message
from zanim.scenarios.interpreter import perform
from zanim.scenarios.playing import overall, play_file
from zanim.scenarios.scripts import read_line
from zanim.scenarios.session import Session
from zanim.syntax.source import Source

START = "load club.zed\ndo InitClub\n"
TWO_MEMBERS = START + '; Join[who? := "ann", fee? := 2]\n; Join[who? := "bob", fee? := 1]\n'
# Whether some cube is the sum of two others is beyond any bounded search.
UNDECIDED = "∃ a, b, c : ℕ₁ • a * a * a + b * b * b = c * c * c"
SMALL_LIMITS = "set searchsize 50\nset timeout 0.3\n"


class Stage:
    def __init__(self, folder):
        self.folder = folder
        self.session = Session()
        shutil.copy(Path(__file__).with_name("club.zed"), folder)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def edit(self, old, new):
        text = (self.folder / "club.zed").read_text(encoding="utf-8")
        assert old in text
        self.write("club.zed", text.replace(old, new))

    def play(self, text, name="test.zscn"):
        """Play a script in a new session, and return its events."""
        self.session = Session()
        self.events = list(play_file(self.session, self.write(name, text)))
        self.verdict = overall(event.verdict for event in self.events)
        return self.events

    def passes(self, text, name="test.zscn"):
        self.play(text, name)
        problems = [
            (event.command, event.outcome, full_message(event)) for event in self.events if event.verdict != "passed"
        ]
        assert not problems
        return self.events

    def enter(self, command):
        """Type one more command into the session, and return its last event."""
        return list(perform(self.session, read_line(Source("<prompt>", command))))[-1]

    def says(self, command):
        return full_message(self.enter(command))

    @property
    def state(self):
        return dict(self.session.animation.state.values)
