import pytest

from tests.scenarios.stage import Stage


@pytest.fixture
def stage(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ZANIM_TRACEBACK", "1")
    return Stage(tmp_path)
