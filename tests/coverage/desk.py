"""A folder that holds till.zed, in which a test writes files and runs `zanim`."""

import json
import shutil
from pathlib import Path

from zanim.cli.main import main

START = "load till.zed\ndo InitTill\n"


class Desk:
    def __init__(self, folder, capsys):
        self.folder, self._capsys = folder, capsys
        shutil.copy(Path(__file__).with_name("till.zed"), folder)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def zanim(self, *words):
        """Return the exit status, and keep what was printed."""
        status = main(words)
        self.out, self.err = self._capsys.readouterr()
        return status

    def coverages(self, *paths):
        assert self.zanim("run", "--json", "--coverage", *paths) == 0, self.out + self.err
        return [line["coverage"] for line in map(json.loads, self.out.splitlines()) if "coverage" in line]

    def coverage(self, scenario):
        (found,) = self.coverages(self.write("test.zscn", scenario))
        return found


def guards(coverage):
    return {guard["text"]: guard["refused"] for guard in coverage["guards"]}


def branches(coverage):
    return {(branch["text"], branch["when"]): branch["taken"] for branch in coverage["branches"]}


def operations(coverage):
    return {each["name"]: (each["taken"], each["refused"]) for each in coverage["operations"]}


def covered(statuses):
    return {key for key, status in statuses.items() if status}
