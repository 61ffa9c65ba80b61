from pathlib import Path

import pytest

pytest.importorskip("termios")

from tests.docs.transcripts import Player


def test_the_page_on_reports_shows_what_really_happens(tmp_path):
    exchanges = Player(tmp_path).play((Path(__file__).parents[2] / "docs/reports.md").read_text("utf-8"))
    assert exchanges
    assert not [str(exchange) for exchange in exchanges if not exchange.agrees]
