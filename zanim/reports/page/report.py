"""Fill the page's template. Jinja escapes everything but the page's own style, script and SVG."""

from __future__ import annotations

import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from zanim.exports.naming import legible
from zanim.reports.page.cards import Card, cards_of
from zanim.reports.page.frames import Storyboard
from zanim.reports.page.gallery import Gallery
from zanim.reports.report import Report
from zanim.scenarios.events import Event, Verdict
from zanim.scenarios.exporting import prepare_file, write_file
from zanim.scenarios.session import Session

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


class Story(NamedTuple):
    name: str
    verdict: Verdict
    cards: list[Card]


class PageReport(Report):
    def __init__(self, path: Path) -> None:
        prepare_file(path)
        self._path = path
        self._gallery = Gallery()
        self._stories: list[Story] = []
        self._name, self._board = "", Storyboard(Session())

    def begin(self, name: str, session: Session) -> None:
        self._name, self._board = name, Storyboard(session)

    def add(self, event: Event) -> None:
        self._board.add(event)

    def end(self, verdict: Verdict) -> None:
        self._stories.append(Story(self._name, verdict, list(cards_of(self._board.close(), self._gallery))))

    def close(self) -> None:
        pictures, why_not_drawn = self._gallery.pictures()
        environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
        environment.filters["legible"] = legible
        script = _asset("page.js")
        page = environment.from_string(_asset("page.html")).render(
            stories=self._stories,
            tables=self._gallery.tables,
            pictures=pictures,
            why_not_drawn=why_not_drawn,
            style=_asset("page.css"),
            script=script,
            script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        )
        write_file(self._path, _UNPRINTABLE.sub("\ufffd", page))


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
