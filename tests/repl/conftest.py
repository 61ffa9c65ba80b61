import shutil
from pathlib import Path

import pytest

from zanim.scenarios.interpreter import perform
from zanim.scenarios.scripts import read_line
from zanim.scenarios.session import Session
from zanim.syntax.source import Source


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copy(Path(__file__).with_name("shelf.z"), tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def session(folder):
    return Session()


@pytest.fixture
def play(session):
    def run(*commands):
        return [
            event.outcome for command in commands for event in perform(session, read_line(Source("<test>", command)))
        ]

    return run
