import shutil

import pytest

pytest.importorskip("fcntl")

from tests.exports.office import HANDOVER, HOSTILE, hiring
from tests.page.browser import PROGRAM, Browser

pytestmark = pytest.mark.skipif(PROGRAM is None, reason="Chromium is not on the PATH")


@pytest.fixture
def browser(tmp_path):
    browser = Browser(tmp_path / "profile")
    yield browser
    browser.close()


def test_a_reader_steps_through_by_buttons_and_keys(desk, browser):
    desk.write("1.zscn", HANDOVER + '; Hire[name? := "Ann"]\nexpect refused\n')
    desk.write("2.zscn", hiring(HOSTILE[0]) + "expect hour' = 0\n")
    assert desk.zanim("run", ".", "--html", "page.html") == 1
    browser.open((desk.folder / "page.html").as_uri() + "#1.2")

    def where():
        return browser.text("h2"), browser.text("#position")

    assert where() == ("Hire", "2 of 6")
    browser.click("#back")
    assert where() == ("InitOffice", "1 of 6")
    assert browser.value("document.getElementById('back').disabled")
    browser.press("ArrowLeft")
    browser.click("#forward")
    browser.press("ArrowRight")
    assert where() == ("Hire", "3 of 6")
    browser.click("nav li:nth-child(5) button")
    assert browser.text(".narration") == "Bob takes the key."
    assert browser.text(".state tr.removed") == '"safe" ann'
    assert browser.value("location.hash") == "#1.5"
    if shutil.which("dot"):
        assert "+ holder" in browser.text(".picture")
    browser.press("End")
    assert "∉ Person" in browser.text(".account")

    browser.press("]")
    browser.press("End")
    assert (browser.text("#verdict"), where()) == ("failed", ("Give", "3 of 3"))
    assert HOSTILE[0] in browser.text(".inputs")
    assert "hour' = 0" in browser.text(".checks .failed")
    assert browser.value("document.title") == "2 scenarios · zanim"
    assert not [event for event in browser.events if event["method"] in ("Runtime.exceptionThrown", "Log.entryAdded")]
