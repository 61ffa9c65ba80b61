import pytest

from tests.coverage.desk import Desk


@pytest.fixture
def desk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ZANIM_TRACEBACK", "1")
    return Desk(tmp_path, capsys)
