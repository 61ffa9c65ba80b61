"""The cache of parser tables saves time and never changes an answer."""

import os
import subprocess
import sys

import pytest

from zanim.syntax import tables as module


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads the tables afresh, and says whether they had to be built."""
    built, builds = module.tables(), []
    monkeypatch.setattr(module, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr(module, "_build", lambda grammar: builds.append(grammar) or built)

    def load():
        builds.clear()
        assert module.tables.__wrapped__().actions == built.actions
        return bool(builds)

    return load


def test_a_damaged_cache_is_rebuilt(load, tmp_path):
    assert (load(), load()) == (True, False)
    [path] = (tmp_path / "zanim").iterdir()
    good = path.read_bytes()
    for damaged in (b"", good[:500], good.replace(b'"NAME":', b'"NAMF":', 1), b"\xff" * 9):
        path.write_bytes(damaged)
        assert (load(), load()) == (True, False)


def test_an_unwritable_cache_is_done_without(load, tmp_path):
    (tmp_path / "zanim").write_text("a file where the folder should be")
    assert (load(), load()) == (True, True)


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME is where Linux keeps caches")
def test_a_warm_start_does_not_import_lark(tmp_path):
    script = (
        "import sys; from zanim.syntax.reading import Source, read_term; "
        "print(read_term(Source('', '1 + 2')).operator.text, 'lark' in sys.modules)"
    )
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}
    outputs = [subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) for _ in range(2)]
    assert outputs == ["+ True\n", "+ False\n"]
