import pytest

from tests.coverage.desk import Desk
from tests.exports.office import SPECIFICATION


@pytest.fixture
def desk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ZANIM_TRACEBACK", "1")
    desk = Desk(tmp_path, capsys)
    desk.write("office.zed", SPECIFICATION)
    return desk
