import os
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[2]
SCENARIOS = {
    "holds.zscn": b"expect 1 + 1 = 2\n",
    "false.zscn": b"let n == 41\nexpect n + 1 = 43\n",
    "undecided.zscn": b"set searchsize 20\nexpect exists a, b, c : NAT1 @ a * a * a + b * b * b = c * c * c\n",
    "binary.zscn": b"%PDF-1.7",
    "transcript.jaza": b"checktrue false\n",
}


@pytest.fixture(scope="module")
def failures(tmp_path_factory):
    """What pytest says of each test that it collects, through the plugin that the project declares."""
    folder = tmp_path_factory.mktemp("scenarios")
    for name, text in SCENARIOS.items():
        (folder / name).write_bytes(text)
    plugin = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"]["pytest11"]["zanim"]
    settings = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "pytest", "-p", plugin, "--junit-xml=report.xml"]
    subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True, check=False)
    cases = ElementTree.parse(folder / "report.xml").iter("testcase")
    return {case.get("name"): case.findtext("failure") for case in cases}


def test_only_zscn_files_are_tests(failures):
    assert sorted(failures) == ["binary", "false", "holds", "undecided"]
    assert failures["holds"] is None


def test_a_failure_gives_its_line_and_its_values(failures):
    assert "false.zscn:2: expect n + 1 = 43" in failures["false"]
    assert "42" in failures["false"]


def test_an_undecided_scenario_does_not_pass(failures):
    assert failures["undecided"].startswith("undecided: undecided.zscn")


def test_a_file_that_is_not_text_fails_without_a_traceback(failures):
    assert "not a text file" in failures["binary"]
    assert "Traceback" not in failures["binary"]
