"""A folder in which tests write files and run zanim."""

import json
import shlex
import shutil
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

from zanim.cli.main import main
from zanim.syntax.bundled import bundled_folder

SAMPLES = Path(__file__).parent / "samples"
SHIPPED = bundled_folder("specs") / "diagrams"


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


class Desk:
    def __init__(self, folder, capsys):
        self.folder = folder
        self.capsys = capsys

    def write(self, name, text):
        (self.folder / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def copy_shipped(self):
        shutil.copytree(SHIPPED, self.folder, dirs_exist_ok=True)

    def run(self, command):
        status = main(shlex.split(command))
        return Result(status, *self.capsys.readouterr())

    def generate(self, diagram, policy=None):
        self.write("model.puml", diagram)
        if policy is not None:
            self.write("model.toml", policy)
        return self.run("generate model.puml -o model.tex" + (" --policy model.toml" if policy is not None else ""))

    def play(self, diagram, scenario, policy=None):
        """Generates the Z, and plays the scenario from `do Init`."""
        generated = self.generate(diagram, policy)
        assert generated.status == 0, generated.err
        self.write("play.zscn", "load model.tex\ndo Init\n" + dedent(scenario))
        played = self.run("run play.zscn")
        assert played.status == 0, played.out[-1500:] + played.err
